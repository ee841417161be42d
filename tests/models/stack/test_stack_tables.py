"""The tables that TrollStack fits and saves give the same scores however they are reached."""

import io
import pickle

import numpy as np
import pytest

import trollsign as ts
from support import changed, ends, quiet, threaded
from trollsign import _core
from trollsign.models._stack import reopened
from trollsign.models._stack.examples import described_folds
from trollsign.models._stack.network import NO_SCALES, Network
from trollsign.models._stack.tables import Tables


def camps(n_nodes, n_edges, **options):
    """Friendly within two camps and hostile between them, which only the affinity can learn."""
    graph, rng = ts.datasets.synthetic(n_nodes, n_edges, seed=0), np.random.default_rng(0)
    sources, targets = ends(graph, slice(None))
    signs = np.where(sources % 2 == targets % 2, 1, -1) * rng.integers(1, 4, graph.n_edges)
    with quiet():
        return ts.SignedGraph.from_edges(sources, targets, signs, **options)


def saved(model, path):
    model.save(path / "model")
    return (path / "model").read_bytes()


@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("timed", [False, True])
def test_a_glance_after_loading_gives_the_scores_of_the_whole(tmp_path, undirected, timed):
    times = np.random.default_rng(1).random(5000) * 100 if timed else None
    train = ts.split(camps(500, 5000, undirected=undirected, times=times), 0.7, seed=0)[0]
    model = ts.TrollStack().fit(train)
    file, edges = saved(model, tmp_path), np.arange(0, train.n_edges, 400)
    pairs = [7, 8, 9999, 5], [9, 9999, 3, 6], [20, 150, np.nan, 50]
    loaded = ts.load(io.BytesIO(file))
    assert np.array_equal(loaded.decision_function(edges), model.decision_function(edges))
    assert np.array_equal(
        loaded.decision_function_pairs(*pairs), model.decision_function_pairs(*pairs)
    )
    assert np.allclose(loaded.explain(edges), model.explain(edges), rtol=0, atol=1e-12)
    assert "_whole" not in vars(loaded._fit.learned.scorer)


def test_many_small_questions_end_in_one_index(planted):
    model = pickle.loads(pickle.dumps(ts.TrollStack().fit(planted)))
    answers = {model.decision_function([3])[0] for _ in range(reopened._SMALL_CALLS + 1)}
    assert len(answers) == 1
    assert "_whole" in vars(model._fit.learned.scorer)


def test_blocks_learn_the_camps_alike_on_any_number_of_threads():
    graph = camps(10_000, 260_000)
    train, test = ts.split(graph, 0.9, seed=0)
    scores = []
    for threads in (1, 3):
        with threaded(threads, grain=4096):
            model = ts.TrollStack().fit(train.subgraph(None))
            scores.append(model.decision_function(test))
    assert np.array_equal(*scores)
    affinity = model._fit.learned["affinity"].reshape(-1, 2, 16)
    sources, targets = affinity[graph.sources[test], 0], affinity[graph.targets[test], 1]
    assert ts.metrics.auc(graph.signs[test], (sources * targets).sum(axis=1)) > 0.9


@pytest.mark.parametrize("lanes", [8, 16])
def test_wide_vectors_give_the_numbers_of_the_plain_path(lanes):
    times = np.random.default_rng(1).random(5000)
    train = ts.split(camps(500, 5000, times=times), 0.7, seed=0)[0]
    events = *ends(train, slice(None)), train.signs, np.sort(train.times)

    def answers(lanes):
        usual = _core.set_lanes(lanes)
        try:
            stack = ts.TrollStack().fit(train.subgraph(None)).decision_function()
            return stack, ts.TrollStream().predict_proba_and_learn(*events)
        finally:
            _core.set_lanes(usual)

    np.testing.assert_equal(answers(lanes), answers(4))


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("affinity", lambda table: table[1:], "affinity has the wrong type or shape"),
        ("profiles", lambda table: table * np.nan, "profiles is not finite"),
        ("source_messages", lambda table: table[1:], "source_messages has the wrong"),
        ("profiles", lambda table: np.full_like(table, 3e38), "out of range"),
        ("slots", lambda slots: slots[::-1].copy(), "do not fit the known edges"),
    ],
)
def test_tables_that_do_not_fit_are_refused(planted, tmp_path, name, change, cause):
    model = ts.TrollStack().fit(ts.split(planted, 0.7, seed=0)[0])
    table = change(model._fit.learned[name])
    with pytest.raises(ts.InputError, match=cause):
        ts.load(changed(saved(model, tmp_path), f"model/{name}.npy", table))


def test_a_small_fold_is_taken_in_as_a_new_fit_would(planted):
    network, fold = Network.of(planted, False, NO_SCALES), np.arange(0, 6000, 30, dtype=np.uint32)
    hidden = Network.of(planted.hide_signs(fold), False, NO_SCALES)
    went_on = described_folds(network, (), [fold])[1]
    before, wanted = Tables.fitted_to(hidden), Tables.fitted_to(network)

    def error(tables):
        return np.abs(tables.profiles[:, :2] - wanted.profiles[:, :2]).mean()

    assert error(went_on) < error(before) / 2
