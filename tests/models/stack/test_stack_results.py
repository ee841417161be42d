"""TrollStack's held-out scores, explanations and features, with and without attributes."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import trollsign as ts
from support import ends
from trollsign.models._stack import learning
from trollsign.models._stack.heads import Trainer


@pytest.fixture(scope="module")
def table():
    graph, rng = ts.datasets.synthetic(300, 4000, seed=0), np.random.default_rng(0)
    sources, targets = ends(graph, slice(None))
    is_shown = rng.random(graph.n_edges) < 0.7
    columns = {
        "source": sources,
        "target": targets,
        "sign": np.where(is_shown, graph.signs, 0),
        "time": rng.random(graph.n_edges) * 1000,
        "outside": graph.signs + rng.normal(size=graph.n_edges),
        "noise": rng.normal(size=graph.n_edges),
        "truth": graph.signs,
    }
    return pd.DataFrame(columns)


def graph_of(table, *attributes):
    roles = {role: role for role in ("source", "target", "sign", "time")}
    return ts.SignedGraph.from_frame(table, **roles, attributes=list(attributes) or None)


@pytest.fixture(scope="module")
def model(table):
    return ts.TrollStack().fit(graph_of(table, "outside", "noise"))


def test_each_attribute_has_its_part(table, model):
    parts = model.explain()
    assert np.allclose(parts.total, model.decision_function())
    assert ts.metrics.auc(table.truth, parts.attributes["outside"]) > 0.9
    assert parts.attributes["noise"].std() < 0.1 * parts.attributes["outside"].std()
    frame = parts.to_frame()
    assert frame[["source", "target"]].equals(table[["source", "target"]])
    assert np.allclose(frame.filter(like="from_").sum(axis=1), parts.total)


def test_a_new_pair_is_scored_with_its_own_attributes(table, model):
    sources, targets = table.source[:1].repeat(2), table.target[:1].repeat(2)
    attributes = {"outside": [-3.0, 3.0], "noise": [0.0, 0.0]}
    parts = model.explain_pairs(sources, targets, attributes=attributes)
    assert np.diff(parts.attributes["outside"]) > 4
    assert parts.to_frame().source.tolist() == sources.tolist()


def test_attributes_are_saved_and_pickled(model, tmp_path):
    model.save(tmp_path / "model")
    asked, attributes = ([1, 2], [5, 999]), {"outside": [-1.0, None], "noise": [0.0, 1.0]}
    for copy in (ts.load(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        assert np.array_equal(copy.decision_function(), model.decision_function())
        assert np.array_equal(
            copy.decision_function_pairs(*asked, attributes=attributes),
            model.decision_function_pairs(*asked, attributes=attributes),
        )


def test_an_attribute_that_the_blanks_lack_is_done_without(table):
    graph = graph_of(table.assign(outside=table.outside.where(table.sign != 0)), "outside")
    with pytest.warns(ts.TrollsignWarning) as notes:
        model = ts.TrollStack().fit(graph)
    assert "attribute_shift" in [note.message.code for note in notes]
    assert not model.explain().attributes["outside"].any()


def test_an_explanation_stays_whole(model):
    parts = model.explain([0, 1])
    changed = pickle.loads(pickle.dumps(parts._replace(source=parts.source + 1)))
    assert np.allclose(changed.total, parts.total + 1)
    assert list(changed.to_frame()) == list(parts.to_frame())
    assert {"pair", "attributes", "times", "ratings", "situation"} < set(parts._asdict())
    assert all(word in repr(parts) for word in ("outside", "times", "ordinary"))


def test_the_features_of_a_known_edge_do_not_depend_on_its_sign(table):
    graph = graph_of(table)
    edges = graph.known_edges[:30]
    flipped = graph.with_signs(edges[:1], -graph.signs[edges[:1]])
    ours, theirs = (ts.TrollStack().fit(each).edge_features(edges) for each in (graph, flipped))
    assert ours.iloc[0].equals(theirs.iloc[0])
    assert not ours.equals(theirs)


def test_features_do_not_depend_on_which_edges_are_asked_for(table, model):
    every, some = model.edge_features(), model.edge_features([7, 3, 7, 100])
    assert some.equals(every.iloc[[7, 3, 7, 100]])
    assert ts.metrics.auc(table.truth, every["source.log_odds"] + every["target.log_odds"]) > 0.7
    assert model.edge_features([]).shape == (0, every.shape[1])


def test_known_edges_score_like_unseen_ones(real):
    graph, gaps = real("bitcoin-otc"), []
    # One split's gap has a deviation of 0.01, since it has only a hundred negative signs.
    for seed in range(12):
        train, test = ts.split(graph, 0.03, seed)
        scores, known = ts.TrollStack().fit(train).decision_function(), train.known_edges
        gaps.append(np.diff([ts.metrics.auc(graph.signs[e], scores[e]) for e in (test, known)]))
    assert abs(np.mean(gaps)) <= 0.01


def test_heads_are_the_same_whenever_and_wherever_they_are_learned(table, tmp_path):
    asked = [(999, 1, 500), (1, 999, np.nan), (1, 2, 1100), (998, 999, np.nan)] * 2
    early, late = (ts.TrollStack().fit(graph_of(table)) for _ in range(2))
    early.save(tmp_path / "early")
    with ThreadPoolExecutor(4) as pool:
        scores = list(pool.map(lambda pair: late.decision_function_pairs(*zip(pair)), asked))
    late.save(tmp_path / "late")
    assert np.array_equal(
        np.ravel(scores), early.decision_function_pairs(*zip(*asked, strict=True))
    )
    assert (tmp_path / "early").read_bytes() == (tmp_path / "late").read_bytes()


def test_an_interrupted_fit_leaves_the_earlier_one_whole(table, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    model, twin = (ts.TrollStack(objective="mcc").fit(graph_of(table)) for _ in range(2))
    monkeypatch.setattr(learning, "mcc_cut", interrupt)
    with pytest.raises(KeyboardInterrupt):
        model.fit(graph_of(table[:500]))
    assert model.decision_function_pairs([999], [1]) == twin.decision_function_pairs([999], [1])


def test_nothing_is_left_to_learn_after_a_warm_up(table, monkeypatch):
    warm, cold = (ts.TrollStack().fit(graph_of(table)) for _ in range(2))
    warm.warm_up()
    for method in ("head", "head_without", "forecasting_head"):
        monkeypatch.setattr(Trainer, method, None)
    warm.predict()
    warm.predict_pairs([999, 1], [1, 2], [np.nan, 1100])
    with pytest.raises(TypeError):
        cold.predict_pairs([999], [1])
