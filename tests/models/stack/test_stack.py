import math
import sys

import numpy as np
import pytest

import trollsign as ts
from support import ends, graph_of
from trollsign.graph._internals import neighbours_of, topology_of
from trollsign.models._stack import trees
from trollsign.models._stack.examples import described_folds
from trollsign.models._stack.network import NO_SCALES, Network

both = pytest.mark.parametrize("boost", [False, True])


@pytest.fixture(scope="module")
def halves(planted):
    return ts.split(planted, 0.7, seed=0)


@both
def test_probabilities_follow_the_scores_for_edges_and_pairs_alike(halves, boost):
    train = halves[0]
    model = ts.TrollStack(objective="mcc", boost=boost).fit(train)
    chances = model.predict_proba()
    assert np.allclose(chances.sum(axis=1), 1)
    assert np.array_equal(chances[:, 1] >= model.threshold_, model.predict() > 0)
    assert np.array_equal(model.predict_proba_pairs(*ends(train, slice(None))), chances)
    assert 0 < model.predict_proba_pairs(["new"], ["newer"])[0, 1] < 1


def test_the_explanation_adds_up_and_points_at_the_cause(planted):
    pairs = (
        np.minimum(planted.sources, planted.targets) * 7
        + np.maximum(planted.sources, planted.targets) ** 2
    )
    mutual = planted.with_signs(None, np.random.default_rng(0).random(pairs.max() + 1)[pairs] < 0.5)
    train = ts.split(mutual, 0.8, seed=0)[0]
    model = ts.TrollStack().fit(train)
    parts, twins = model.explain(), topology_of(train).reverse_edges
    assert np.allclose(sum(parts), model.decision_function())
    assert not parts.reverse[twins >= train.n_edges].any()
    told = np.flatnonzero(twins < train.n_edges)
    # A known edge may share its fold with its reverse, whose sign is then hidden too.
    told = told[(train.signs[twins[told]] != 0) & (train.signs[told] == 0)]
    assert np.array_equal(np.sign(parts.reverse[told]), mutual.signs[told])


@both
def test_shuffled_signs_teach_nothing(boost):
    graph = ts.datasets.synthetic(3000, 60_000, seed=0)
    graph = graph.with_signs(None, np.random.default_rng(0).permutation(graph.signs))
    train, test = ts.split(graph, 0.5, seed=0)
    model = ts.TrollStack(boost=boost).fit(train)
    for edges in (test, train.known_edges):
        signs = graph.signs[edges]
        # Five deviations of the Mann-Whitney statistic.
        margin = 5 * math.sqrt((len(signs) + 1) / (12 * np.sum(signs > 0) * np.sum(signs < 0)))
        assert ts.metrics.auc(signs, model.decision_function(edges)) == pytest.approx(
            0.5, abs=margin
        )


def test_an_example_does_not_depend_on_its_own_sign(halves):
    train, fold = halves[0], halves[0].known_edges[::9].astype(np.uint32)
    flipped = train.with_signs(fold, -train.signs[fold])
    networks = (Network.of(graph, False, NO_SCALES) for graph in (train, flipped))
    ours, theirs = (described_folds(net, (), [fold])[0].table for net in networks)
    assert np.array_equal(ours, theirs)


@pytest.mark.parametrize("signs", [[1] * 50, [-1] * 50, [1] * 47 + [-1] * 3])
def test_too_few_signs_fall_back_with_a_note(signs):
    rows = [(int(sign < 0), at + 2, sign) for at, sign in enumerate(signs)]
    graph = graph_of([*rows, (0, 99, 0), (1, 99, 0)])
    with pytest.warns(ts.TrollsignWarning, match="probabilities are rough"):
        model = ts.TrollStack(objective="mcc").fit(graph)
    assert model.predict([50, 51]).tolist() == [max(signs), min(signs)]


def test_two_hubs_are_counted_by_a_sample_and_stay_stable():
    leaves = np.arange(2, 200_002)
    signs = np.concatenate([leaves % 10 > 0, leaves % 10 == 0])
    graph = ts.SignedGraph.from_edges(np.repeat([0, 1], len(leaves)), np.tile(leaves, 2), signs)
    chances = ts.TrollStack().fit(graph).predict_proba_pairs([0, 1] * 5000, [1, 0] * 5000)
    assert np.isfinite(chances).all()
    counts = neighbours_of(graph).triads(*np.array([[0], [1]], np.uint32))
    assert counts[0, -1] == pytest.approx(len(leaves), rel=0.001)


def test_our_walk_of_the_trees_equals_lightgbms():
    import lightgbm

    table = np.random.default_rng(0).normal(size=(3001, 4)).astype(np.float32).round(1)
    data = lightgbm.Dataset(table, table[:, 0] * table[:, 3] > 0)
    booster = lightgbm.train(trees._SETTINGS | {"num_threads": 1}, data, 20)
    forest = trees.flattened(booster.dump_model()["tree_info"])
    assert trees.is_sound(forest, 3)
    ours = trees.corrections(forest, table[:, :3], table[:, 3])
    assert np.allclose(ours, booster.predict(table, raw_score=True), rtol=0, atol=1e-12)
    assert not trees.is_sound(forest | {"links": np.minimum(forest["links"], 1)}, 3)


def test_the_trees_sample_keeps_every_doubt_and_stands_for_all():
    rng = np.random.default_rng(0)
    scores = rng.normal(3, 2, 200_000)
    signs = np.where(rng.logistic(size=len(scores)) < scores, 1, -1).astype(np.int8)
    rows, weights = trees._importance_sample(signs, scores, 0)
    assert len(rows) < len(signs) / 2
    assert np.isin(np.flatnonzero(signs * scores < 1), rows).all()
    assert weights @ signs[rows] == pytest.approx(signs.sum(), rel=0.02)


def test_a_missing_openmp_is_named(halves, tmp_path, monkeypatch):
    (tmp_path / "lightgbm.py").write_text('raise OSError("Library not loaded: libomp.dylib")')
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "lightgbm", raising=False)
    with pytest.raises(ts.exceptions.MissingExtraError, match="brew install libomp"):
        ts.TrollStack(boost=True).fit(halves[0])


def test_only_fitting_trees_needs_lightgbm(halves, here, monkeypatch):
    model = ts.TrollStack(boost=True).fit(halves[0])
    model.save("model")
    monkeypatch.setitem(sys.modules, "lightgbm", None)
    assert np.array_equal(ts.load("model").predict(), model.predict())
    with pytest.raises(ImportError, match=r"trollsign\[boost\]"):
        model.fit(halves[0])
