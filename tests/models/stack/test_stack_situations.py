"""TrollStack with times, ratings, newcomers and undirected edges, on generated graphs."""

import io
import json
import pickle
import zipfile
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

import trollsign as ts
from support import ends, quiet, threaded
from trollsign.models._model import Pairs
from trollsign.models._stack.examples import described_folds
from trollsign.models._stack.features import Features
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import Needs, needing
from trollsign.models._stack.units import time_scales


def bursty(seed=0):
    """Columns in which each target turns hostile for a while, and hostile ratings are strong."""
    graph, rng = ts.datasets.synthetic(300, 9000, seed=seed), np.random.default_rng(seed)
    times = rng.random(graph.n_edges) * 1000
    hostile = np.abs(times - rng.random(300)[graph.targets] * 1000) < 120
    hostile ^= rng.random(graph.n_edges) < 0.03
    ratings = np.where(hostile, -1, 1) * rng.integers(1, 6, graph.n_edges)
    return *ends(graph, slice(None)), ratings, times


def graph_from(sources, targets, ratings, times=None, **options):
    with quiet():
        return ts.SignedGraph.from_edges(sources, targets, ratings, times=times, **options)


@pytest.fixture(scope="module")
def timed():
    return graph_from(*bursty())


@pytest.fixture(scope="module")
def halves(timed):
    return ts.split(timed, 0.8, seed=0)


@pytest.fixture(scope="module")
def model(halves):
    return ts.TrollStack().fit(halves[0])


def test_times_reveal_bursts_and_signs_only_ignores_them(timed, halves, model):
    train, test = halves
    blind = ts.TrollStack(signs_only=True).fit(train)
    bare = ts.TrollStack().fit(graph_from(*ends(train, slice(None)), train.signs))
    assert np.array_equal(blind.decision_function(), bare.decision_function())
    assert ts.metrics.mcc(timed.signs[test], model.predict(test)) > 0.6
    assert ts.metrics.mcc(timed.signs[test], blind.predict(test)) < 0.4


def test_the_units_of_times_and_ratings_change_nothing(halves, model):
    train = halves[0]
    ratings, times = train.signs * train.weights / 64, train.times / 1024 - 5
    other = ts.TrollStack().fit(graph_from(*ends(train, slice(None)), ratings, times))
    assert np.allclose(other.predict_proba(), model.predict_proba(), atol=2e-3)


def test_an_example_depends_on_neither_its_sign_nor_its_magnitude(halves):
    network = Network.of(halves[0], True, time_scales(halves[0]))
    fold = halves[0].known_edges[::9].astype(np.uint32)
    signs, strengths = network.signs.copy(), network.strengths.copy()
    signs[fold], strengths[fold] = -signs[fold], 1.9
    changed = replace(network, signs=signs, strengths=strengths)
    ours, theirs = (described_folds(n, (), [fold])[0].table for n in (network, changed))
    assert np.array_equal(ours, theirs)


def test_a_pair_that_is_an_edge_has_that_edges_time(halves, model):
    train = halves[0]
    for times in (None, train.times):
        scores = model.decision_function_pairs(*ends(train, slice(None)), times)
        assert np.array_equal(scores, model.decision_function())


def test_the_explanation_tells_what_times_and_ratings_add(timed, halves, model):
    parts, test = model.explain(halves[1]), halves[1]
    assert len(parts) == 4
    assert np.allclose(sum(parts), model.decision_function(test))
    assert ts.metrics.auc(timed.signs[test], parts.times) > 0.85
    assert parts.ratings.std() < parts.times.std()
    assert pickle.loads(pickle.dumps(parts)).situation.tolist() == ["ordinary"] * len(test)


def test_recent_blanks_and_blank_nodes_are_told_from_random_ones(timed):
    recent, silent = timed.times > 800, timed.sources % 4 == 0
    for hidden, situation in ((recent, "recent"), (silent, "blank source")):
        model = ts.TrollStack().fit(timed.hide_signs(hidden))
        assert set(model.explain(hidden).situation) == {situation}
        assert set(model.explain(~hidden).situation) == {"ordinary"}
        chances = model.predict_proba(hidden)
        assert ts.metrics.calibration_error(timed.signs[hidden], chances) < 0.08


def test_a_few_signs_among_the_recent_blanks_leave_them_recent(timed):
    hidden = timed.times > 800
    hidden[np.argmax(timed.times)] = False
    model = ts.TrollStack().fit(timed.hide_signs(hidden))
    assert set(model.explain(hidden).situation) == {"recent"}


def test_a_few_misdated_edges_do_not_put_off_the_future():
    sources, targets, ratings, times = bursty()
    times[:5] = 50_000
    graph = graph_from(sources, targets, np.where(abs(times - 900) < 100, 0, ratings), times)
    model = ts.TrollStack().fit(graph)
    assert set(model.explain(graph.unknown_edges).situation) == {"recent"}
    assert model._fitted().learned["horizons"][1] < 1000


def test_an_undated_stranger_is_scored_between_the_past_and_the_future(model):
    sources, targets = [9999, 3, 9999], [5, 9999, 8888]
    future = model.decision_function_pairs(sources, targets, [model.graph_.times.max()] * 3)
    hedged, plain = model.decision_function_pairs(sources, targets), deepcopy(model)
    plain._fitted().learned["later_share"] = np.array(0.0)
    past = plain.decision_function_pairs(sources, targets)
    assert np.abs(past - future).min() > 0.01
    assert hedged == pytest.approx((past + future) / 2)
    known = np.arange(50), np.arange(50, 100)
    assert np.array_equal(
        plain.decision_function_pairs(*known), model.decision_function_pairs(*known)
    )


def test_a_newcomer_is_not_taken_for_a_node_with_one_edge():
    graph = ts.datasets.synthetic(300, 9000, seed=0)
    sources, targets = ends(graph, slice(None))
    # Each target that has a single edge is disliked, and those are few.
    lone = np.arange(1000, 1400)
    columns = [*sources, *lone % 300], [*targets, *lone], [*graph.signs, *[-1] * len(lone)]
    chances = ts.TrollStack().fit(graph_from(*columns)).predict_proba_pairs(sources, targets + 5000)
    # The examples of targets that are never sources count three times.
    expected = np.sum(graph.signs > 0) / (graph.n_edges + 3 * len(lone))
    assert chances[:, 1].mean() == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("boost", [False, True])
def test_an_undirected_pair_has_one_answer(boost):
    sources, targets, ratings, times = bursty()
    train = ts.split(graph_from(sources, targets, ratings, times, undirected=True), 0.5, 0)[0]
    model = ts.TrollStack(boost=boost).fit(train)
    first, second = [*sources, 1, 999], [*targets, 998, 997]
    for when in (None, np.linspace(0, 2000, len(first))):
        forward = model.decision_function_pairs(first, second, when)
        assert np.array_equal(forward, model.decision_function_pairs(second, first, when))
    assert np.array_equal(
        model.decision_function(), model.decision_function_pairs(*ends(train, slice(None)))
    )


def test_an_undirected_example_does_not_see_its_sign_from_the_other_side():
    sources, targets, ratings, times = bursty()
    shuffled = np.random.default_rng(0).permutation(ratings)
    spreads = []
    for undirected in (True, False):
        graph = graph_from(sources, targets, shuffled, times, undirected=undirected)
        train, test = ts.split(graph, 0.5, seed=0)
        model = ts.TrollStack().fit(train)
        for edges in (test, train.known_edges) if undirected else (test,):
            auc = ts.metrics.auc(graph.signs[edges], model.decision_function(edges))
            assert auc == pytest.approx(0.5, abs=0.05)
        spreads.append(model.decision_function(test).std())
    # Weights that had learned from a leak would be confident about this noise.
    assert spreads[0] < spreads[1]


def test_a_known_edge_has_the_features_of_time_that_it_would_have_as_a_blank(timed):
    def features(graph, edges):
        network = Network.of(graph, True, time_scales(timed))
        table = Features(network).of(Queries.of(network, Pairs.of_edges(graph, edges)))
        return table[:, needing(network.specs, Needs.TIMES)]

    edges = np.arange(0, timed.n_edges, 60)
    blank = np.concatenate([features(timed.hide_signs(edge), edge) for edge in edges[:, None]])
    errors, positive = features(timed, edges) - blank, timed.signs[edges] > 0
    leaks = errors[positive].mean(axis=0) - errors[~positive].mean(axis=0)
    assert np.all(np.abs(leaks) <= 0.1 * blank.std(axis=0))


@pytest.mark.parametrize(
    "change",
    [
        lambda times: 0 * times,
        lambda times: np.where(np.arange(len(times)) < 3, times, np.nan),
        lambda times: np.where(np.arange(len(times)) % 2, times, np.nan),
        lambda times: times // 500,
        lambda times: np.append(times[1:], 1e300),
        lambda times: (times - 500) * 1e-200,
    ],
    ids=["equal", "three", "half", "two days", "an outlier", "tiny"],
)
def test_odd_times_give_finite_scores(change):
    *columns, times = bursty()
    model = ts.TrollStack().fit(ts.split(graph_from(*columns, change(times)), 0.8, seed=0)[0])
    assert np.isfinite(model.decision_function()).all()
    scores = model.decision_function_pairs([1] * 4, [999] * 4, [np.nan, -1e300, 0.5, 1e300])
    assert np.abs(scores).max() < 30


def test_threads_saving_and_pickling_keep_the_scores_of_every_situation(timed, tmp_path):
    train = timed.hide_signs((timed.times > 900) | (timed.sources % 4 == 0))
    model = ts.TrollStack(boost=True).fit(train)
    model.save(tmp_path / "model")
    with threaded(3, grain=64):
        again = ts.TrollStack(boost=True).fit(train.subgraph(None))
    pairs = [1, 999, 4, 5] * 4, [2, 3, 999, 8] * 4, np.repeat([np.nan, 500, 950, 2000], 4)
    for copy in (again, ts.load(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        assert np.array_equal(copy.decision_function(), model.decision_function())
        assert np.array_equal(
            copy.decision_function_pairs(*pairs), model.decision_function_pairs(*pairs)
        )


def rewritten(path, change_names, change_weights):
    result = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            with new.open(name, "w") as member:
                if name == "trollsign.json":
                    manifest = json.loads(old.read(name))
                    manifest["state"]["features"] = change_names(manifest["state"]["features"])
                    member.write(json.dumps(manifest).encode())
                elif name == "model/weights.npy":
                    np.save(member, change_weights(np.load(old.open(name))).copy())
                else:
                    member.write(old.read(name))
    return io.BytesIO(result.getvalue())


def test_saved_weights_are_matched_to_features_by_name(model, tmp_path):
    model.save(path := tmp_path / "model")
    turned = ts.load(rewritten(path, lambda names: names[::-1], lambda rows: rows[:, ::-1]))
    assert np.array_equal(turned.decision_function(), model.decision_function())
    with pytest.raises(ts.InputError, match="names a feature"):
        ts.load(rewritten(path, lambda names: ["source.luck", *names[1:]], lambda rows: rows))
