"""TrollStack on graphs in which a pair has several rows, or is asked about again."""

import io
import pickle

import numpy as np
import pytest

import trollsign as ts
from support import ends, quiet, threaded
from trollsign.models._pairs import Pairs
from trollsign.models._stack.examples import described_folds, fold_features
from trollsign.models._stack.features import Features
from trollsign.models._stack.network import Network, Repeats
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import names_of
from trollsign.models._stack.units import time_scales


def kept(sources, targets, signs, times=None, **options):
    with quiet():
        return ts.SignedGraph.from_edges(
            sources, targets, signs, times=times, duplicates="keep", **options
        )


def feuds(timed=False, **options):
    """Eight rows for each pair, which has a sign of its own. With times, that turns once."""
    base, rng = ts.datasets.synthetic(150, 600, seed=0), np.random.default_rng(7)
    pairs = rng.permutation(np.repeat(np.arange(600), 8))
    signs, times = rng.choice([-1, 1], 600)[pairs], None
    if timed:
        times = rng.random(len(pairs)) * 1000
        signs *= np.where(times < rng.random(600)[pairs] * 1000, 1, -1)
    return kept(*ends(base, pairs), signs, times, **options)


def with_rows(graph, source, target, signs, times):
    """`graph` with further rows from `source` to `target`, and times that end before theirs."""
    sources, targets = ends(graph, slice(None))
    own_times = np.random.default_rng(7).random(graph.n_edges) * 1000
    return kept(
        np.append(sources, np.full(len(signs), source)),
        np.append(targets, np.full(len(signs), target)),
        np.append(graph.signs, signs),
        np.append(own_times, times),
    )


@pytest.fixture(scope="module")
def plain():
    return ts.datasets.synthetic(300, 4000, seed=0)


@pytest.fixture(scope="module")
def friends(plain):
    """A pair without an edge, from a source that is seldom negative to such a target."""
    sources, targets = np.divmod(np.arange(10_000), 100)
    scores = ts.TrollStack().fit(plain).decision_function_pairs(sources, targets)
    taken = set(zip(*ends(plain, slice(None)), strict=True))
    best = (at for at in np.argsort(-scores) if (sources[at], targets[at]) not in taken)
    return next((sources[at], targets[at]) for at in best if sources[at] != targets[at])


@pytest.mark.parametrize("undirected", [False, True])
def test_a_pairs_other_rows_tell_its_sign(undirected):
    graph = feuds(undirected=undirected)
    train, test = ts.split(graph, 0.7, seed=0)
    model = ts.TrollStack().fit(train)
    assert ts.metrics.auc(graph.signs[test], model.decision_function(test)) > 0.98
    parts = model.explain(test)
    assert ts.metrics.auc(graph.signs[test], parts.pair) > 0.98
    assert np.allclose(model.explain().total, model.decision_function())


def test_labels_on_whole_pairs_do_not_make_it_sure_of_other_pairs():
    graph = feuds()
    hidden = (graph.sources + graph.targets) % 3 == 0
    chances = ts.TrollStack().fit(graph.hide_signs(hidden)).predict_proba(hidden)
    assert ts.metrics.log_loss(graph.signs[hidden], chances) < 1.1 * np.log(2)


def test_the_nearest_rows_count_most():
    graph = feuds(timed=True)
    train, test = ts.split(graph, 0.8, seed=0)
    timed, untimed = (
        ts.metrics.auc(graph.signs[test], model.fit(train).decision_function(test))
        for model in (ts.TrollStack(), ts.TrollStack(signs_only=True))
    )
    assert timed > 0.93 > 0.88 > untimed


def test_the_rows_of_the_way_back_count_too():
    sources, targets = ends(graph := feuds(), slice(None))
    turned = np.arange(graph.n_edges) % 2 == 0
    graph = kept(
        np.where(turned, targets, sources), np.where(turned, sources, targets), graph.signs
    )
    hidden = (graph.sources < graph.targets) & ((graph.sources + graph.targets) % 3 == 0)
    parts = ts.TrollStack().fit(graph.hide_signs(hidden)).explain(hidden)
    assert ts.metrics.auc(graph.signs[hidden], parts.reverse) > 0.9


@pytest.mark.parametrize("n_rows", [1, 20])
def test_a_later_event_follows_its_pair_where_nothing_else_repeats(plain, friends, n_rows):
    source, target = friends
    graph = with_rows(plain, source, target, [-1] * n_rows, 1000 + np.arange(n_rows))
    model = ts.TrollStack().fit(graph)
    asked = [source], [target], [1050]
    assert model.predict_proba_pairs(*asked)[0, 0] > 0.6
    assert model.explain_pairs(*asked).total == pytest.approx(model.decision_function_pairs(*asked))
    if n_rows == 1:
        # The edge itself is still judged without its sign.
        assert model.predict_pairs([source], [target], [1000]) == 1


def test_a_change_of_heart_outweighs_a_longer_past(plain, friends):
    source, target = friends
    graph = with_rows(plain, source, target, [1] * 20 + [-1] * 5, 1000 + np.arange(25))
    assert ts.TrollStack().fit(graph).predict_pairs([source], [target], [1050]) == -1


def test_many_rows_of_one_pair_are_not_many_partners(plain, friends):
    source, target = friends
    others, chances = np.arange(100, 300), []
    for n_rows in (1, 100_000):
        graph = with_rows(plain, source, target, [-1] * n_rows, np.zeros(n_rows))
        model = ts.TrollStack(signs_only=True).fit(graph)
        chances.append(model.predict_proba_pairs([source] * len(others), others)[:, 0].mean())
    assert chances[1] == pytest.approx(chances[0], abs=0.03)


def test_one_pair_with_very_many_dated_rows_is_scored(plain):
    """Reading all of a pair's rows for each of them would take hours here."""
    graph = with_rows(plain, 1, 2, np.tile([-1, -1, 0], 70_000), np.arange(210_000) // 7)
    scores = ts.TrollStack().fit(graph).decision_function()
    assert np.all(scores[plain.n_edges :] < 0)


@pytest.mark.parametrize("undirected", [False, True])
def test_shuffled_signs_teach_nothing_about_known_rows_either(undirected):
    graph = feuds(timed=True, undirected=undirected)
    graph = graph.with_signs(None, np.random.default_rng(7).permutation(graph.signs))
    train, _ = ts.split(graph, 0.9, seed=0)
    known = train.known_edges
    scores = ts.TrollStack().fit(train).decision_function(known)
    # Four deviations of the Mann-Whitney statistic.
    assert ts.metrics.auc(graph.signs[known], scores) == pytest.approx(0.5, abs=0.035)


def test_an_example_does_not_depend_on_its_own_sign():
    graph = feuds(timed=True)
    fold, tables = np.arange(0, graph.n_edges, 6, dtype=np.uint32), []
    for each in (graph, graph.with_signs(fold, -graph.signs[fold])):
        network = Network.of(each, False, time_scales(graph), repeats=Repeats.LEARNED)
        tables.append(described_folds(network, (), [fold])[0].table)
    assert np.array_equal(*tables)


def test_a_fold_is_described_as_in_a_graph_that_never_had_its_signs():
    graph = feuds(timed=True).keep_signs(np.random.default_rng(0).random(4800) < 0.3)
    network = Network.of(graph, False, time_scales(graph), repeats=Repeats.LEARNED)
    fold = graph.known_edges[::6].astype(np.uint32)
    apart = fold_features(network, (), fold)
    before, after = network.merged.signs, apart.network.merged.signs
    assert np.any((before != 0) & (after == 0))
    assert np.any(before * after < 0)
    shared = described_folds(network, (), [fold])[0].table
    assert shared == pytest.approx(apart.of(Queries.of_edges(apart.network, fold)), abs=1e-4)


def test_a_pair_with_one_row_is_described_like_one_with_a_second_row_that_is_blank_and_undated():
    rows = [0, 1, 2, 2], [1, 0, 3, 3], [-1, 1, 1, 1], [1, 2, 3, 4]
    extra = [0, 1], [1, 0], [0, 0], [np.nan, np.nan]
    described = []
    for columns in (rows, [first + second for first, second in zip(extra, rows, strict=True)]):
        graph = kept(*columns)
        network = Network.of(graph, False, np.array([1.0, 2, 4, 8]), repeats=Repeats.LEARNED)
        further = Pairs(np.uint32([0]), np.uint32([1]), None, np.array([5.0]))
        row = Features(network).of(Queries.of(network, further))[0]
        named = zip(names_of(network.specs), row, strict=True)
        described.append({name: value for name, value in named if not name.endswith("log_rows")})
    assert described[0]["pair.repeats.time.previous_rating"] == -1
    assert described[0]["reverse.repeats.time.previous_rating"] == 1
    assert described[0] == pytest.approx(described[1], abs=1e-6)


def test_the_features_of_repeats_have_the_right_names():
    sources, targets = [0, 0, 0, 0, 1, 1, 0, 0], [1, 1, 1, 1, 0, 0, 2, 2]
    graph = kept(sources, targets, [-1, 1, 1, 0, -1, -1, 1, 1], [1, 2, 3, 4, 0, 9, 5, 6])
    network = Network.of(graph, False, np.array([1.0, 2, 4, 8]), repeats=Repeats.LEARNED)
    row = Features(network).of(Queries.of_edges(network, np.array([1], np.uint32)))[0]
    found = dict(zip(names_of(network.specs), row, strict=True))
    expected = {
        "source.along.log_degree": np.log(2),
        "source.along.repeats.log_rows": np.log(3),
        "source.along.repeats.log_known_discounted": np.log(1 + 2 / 1.2),
        "pair.repeats.log_negatives": np.log(2),
        "pair.repeats.log_positives": np.log(2),
        "pair.repeats.log_rows": np.log(4),
        "pair.repeats.certainty": 1 / 3,
        "reverse.repeats.mean_rating": -2 / 3,
        "pair.repeats.time.previous_rating": -1,
        "pair.repeats.time.next_rating": 1,
        "pair.repeats.time.log_until_last": np.log(3),
        "reverse.repeats.time.sign_run_after": -0.3,
        "reverse.repeats.time.log_until_next": np.log(8),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("undirected", [False, True])
def test_threads_saving_and_pickling_keep_the_scores(tmp_path, undirected):
    graph = feuds(timed=True, undirected=undirected)
    train = graph.hide_signs((graph.times > 900) | (np.arange(graph.n_edges) % 5 == 0))
    model = ts.TrollStack().fit(train)
    model.save(tmp_path / "model")
    with threaded(3, grain=64):
        again = ts.TrollStack().fit(train.subgraph(None))
    pairs = *ends(train, np.arange(9)), np.repeat([np.nan, 500, 1100], 3)
    loaded = ts.load(io.BytesIO((tmp_path / "model").read_bytes()))
    for copy in (again, loaded, pickle.loads(pickle.dumps(model))):
        assert np.array_equal(
            copy.decision_function_pairs(*pairs), model.decision_function_pairs(*pairs)
        )
        assert np.array_equal(copy.decision_function(), model.decision_function())
    as_pairs = model.decision_function_pairs(*ends(train, slice(None)), train.times)
    assert np.array_equal(as_pairs, model.decision_function())
