"""Files of every format version go on opening. Never regenerate those under `saved`."""

import json
from pathlib import Path

import numpy as np
import pytest

import trollsign as ts
from support import rows_of
from trollsign._base.saving import VERSION

SAVED = Path(__file__).with_name("saved")
VERSIONS = sorted(int(folder.name) for folder in SAVED.iterdir() if folder.is_dir())
PAIRS = ["n0", "n1", "n2", "new", "n5"], ["n1", "n0", "n7", "n3", "other"]


def expected(version):
    return json.loads((SAVED / str(version) / "expected.json").read_text())


@pytest.mark.parametrize("version", VERSIONS)
def test_a_saved_graph_opens_whole(version):
    graph, facts = ts.load(SAVED / str(version) / "graph.zip"), expected(version)["graph"]
    assert [list(row) for row in rows_of(graph)] == facts["rows"]
    assert (graph.weights.tolist(), list(graph.report)) == (facts["weights"], facts["report"])
    assert (graph.bipartite, graph.undirected) == (version == 1, facts.get("undirected", False))
    times = np.array(facts["times"], float) if "times" in facts else None
    np.testing.assert_equal(graph.times, times)
    assert graph.has_repeats == facts.get("repeats", False)
    if version >= 3:
        np.testing.assert_equal(graph.ratings, np.array(facts["ratings"], float))
        assert graph.to_frame("arrow")["note"].to_pylist() == facts["notes"]


@pytest.mark.parametrize(
    ("version", "name"),
    [(v, name) for v in VERSIONS for name in expected(v).get("scores", ())],
)
def test_a_saved_model_gives_its_old_scores(version, name):
    model = ts.load(SAVED / str(version) / f"{name}.zip")
    scores = model.decision_function_pairs(*PAIRS, expected(version).get("times"))
    # TrollStack rebuilds its features in single precision, with the platform's `exp`.
    assert scores == pytest.approx(expected(version)["scores"][name], abs=1e-3)


@pytest.mark.parametrize(
    ("version", "name"),
    [(v, name) for v in VERSIONS for name in expected(v).get("columns", ())],
)
def test_a_saved_model_reads_a_table_as_it_did(version, name):
    """From version 3 on, a file also holds the columns' names, the unit of time and attributes."""
    facts = expected(version)
    scored = ts.load(SAVED / str(version) / f"{name}.zip").predict_frame(facts["table"])
    for column, values in facts["columns"][name].items():
        assert scored[column] == pytest.approx(values, abs=1e-3)


def test_every_version_has_its_files():
    assert list(range(1, VERSION + 1)) == VERSIONS, "run tests/io/record_saved.py"
