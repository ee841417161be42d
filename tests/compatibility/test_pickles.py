"""What a release pickled goes on loading. Never regenerate `released`."""

import json
import pickle
from pathlib import Path

import joblib
import numpy as np
import pytest
from sklearn.base import clone

import trollsign as ts
from support import python, rows_of

FOLDERS = {path.name: path / "pickles" for path in Path(__file__).with_name("released").iterdir()}
EXPECTED = {
    release: json.loads((folder / "expected.json").read_text())
    for release, folder in sorted(FOLDERS.items())
}
PAIRS = ["n0", "n1", "n2", "new", "n5"], ["n1", "n0", "n7", "n3", "other"]
each_release = pytest.mark.parametrize("release", EXPECTED)


def unpickled(release, name):
    return pickle.loads((FOLDERS[release] / f"{name}.pickle").read_bytes())


@each_release
def test_a_graph_loads_whole(release):
    graph, facts = unpickled(release, "graph"), EXPECTED[release]["graph"]
    assert [list(row) for row in rows_of(graph)] == facts["rows"]
    assert (graph.weights.tolist(), list(graph.report)) == (facts["weights"], facts["report"])


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, name) for release in EXPECTED for name in EXPECTED[release]["scores"]],
)
def test_a_model_keeps_its_scores_and_can_be_saved_and_fitted_again(release, name, tmp_path):
    model = unpickled(release, name)
    model.save(tmp_path / "model")
    for copy in (model, ts.load(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        scores = copy.decision_function_pairs(*PAIRS)
        # TrollStack rebuilds its features in single precision, with the platform's `exp`.
        assert scores == pytest.approx(EXPECTED[release]["scores"][name], abs=1e-3)
    assert clone(model).get_params() == model.get_params()
    assert len(model.fit(unpickled(release, "graph")).predict()) == len(
        EXPECTED[release]["graph"]["rows"]
    )


@each_release
def test_the_classifier_keeps_its_answers(release):
    classifier, pairs = (
        joblib.load(FOLDERS[release] / "classifier.joblib"),
        np.array(PAIRS, object).T,
    )
    assert classifier.predict(pairs).tolist() == EXPECTED[release]["classifier"]["labels"]
    scores = classifier.decision_function(pairs)
    assert scores == pytest.approx(EXPECTED[release]["classifier"]["scores"], abs=1e-3)


@each_release
def test_unfitted_models_keep_their_parameters(release):
    for model in unpickled(release, "unfitted"):
        assert clone(model).get_params() == model.get_params()


@each_release
def test_results_and_errors_load(release):
    results = unpickled(release, "results")
    assert list(results["report"]) == EXPECTED[release]["graph"]["report"]
    assert results["evaluation"][0].accuracy == EXPECTED[release]["accuracy"]
    assert "blc-tu" in repr(results["evaluation"])
    parts = unpickled(release, "stack").explain([0, 1])
    assert np.allclose(sum(results["explanation"]), sum(parts), atol=1e-3)
    assert all(isinstance(e, ts.TrollsignError | ts.TrollsignWarning) for e in results["errors"])


@each_release
@pytest.mark.parametrize("name", ["stack", "results"])
def test_nothing_has_to_be_imported_first(release, name):
    code = "import pickle, sys; pickle.load(open(sys.argv[1], 'rb'))"
    assert python(code, FOLDERS[release] / f"{name}.pickle").stderr == ""


@pytest.mark.parametrize("name", ["blc-tu", "stack", "stack-boost", "triads"])
def test_a_model_keeps_the_scores_of_its_own_edges(name):
    scores = unpickled("cd0c089", name).decision_function()
    assert scores == pytest.approx(EXPECTED["cd0c089"]["edge_scores"][name], abs=1e-3)


def test_results_keep_what_they_held_beside_their_fields():
    results = unpickled("cd0c089", "results")
    again = unpickled("cd0c089", "stack").explain([0, 1])
    assert np.allclose(results["explanation"].times, again.times, atol=1e-3)
    assert results["evaluation"][1].log_loss > 0
    assert all(repr(result) for result in results.values())
