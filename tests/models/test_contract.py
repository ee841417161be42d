"""What every model promises."""

import pickle

import numpy as np
import pytest

import trollsign as ts
from support import ends, graph_of, quiet, threaded
from trollsign import _registry
from trollsign.models._internals import prediction_columns, uses

make_model = _registry.make_model
every_model = pytest.mark.parametrize(
    "name", [*_registry.MODELS, *_registry.STREAM_MODELS, "rating"]
)
sign_models = pytest.mark.parametrize("name", [*_registry.MODELS, *_registry.STREAM_MODELS])


@pytest.fixture
def halves(name, planted):
    """A graph to learn from and the edges to test. A model of ratings gets magnitudes too."""
    if name in _registry.RATING_MODELS:
        planted = planted.with_signs(None, planted.signs * (1.0 + planted.sources % 4))
    return ts.split(planted, 0.7, seed=0)


def fitted(name, graph):
    return make_model(name, seed=3).fit(graph)


@sign_models
def test_predictions_are_signs_that_follow_the_scores(name, halves):
    train, test = halves
    model = fitted(name, train)
    signs, scores = model.predict(), model.decision_function()
    assert signs.dtype == np.int8
    assert set(signs.tolist()) == {1, -1}
    assert np.isfinite(scores).all()
    assert np.array_equal(signs[scores != 0], np.sign(scores[scores != 0]))
    assert np.array_equal(model.predict(test[::-1]), signs[test[::-1]])
    assert np.array_equal(model.predict(train.signs == 0), signs[test])
    assert model.predict([]).shape == model.predict_pairs([], []).shape == (0,)


@sign_models
def test_it_learns_planted_signs(name, planted):
    # A small camp at odds with a large one is regular both to trollness and to balance theory.
    camp = np.arange(planted.n_nodes) % 7 == 0
    planted = planted.with_signs(None, camp[planted.sources] == camp[planted.targets])
    train, test = ts.split(planted, 0.7, seed=0)
    model = make_model(name, seed=3)
    if hasattr(model, "select"):
        train, test = planted, np.setdiff1d(np.arange(planted.n_edges), model.select(planted))
    # On 1,800 edges or more, the MCC of guessing has a deviation of at most 0.024.
    assert ts.metrics.mcc(planted.signs[test], model.fit(train).predict(test)) > 0.1


@sign_models
def test_pairs_get_one_answer_each_even_when_new(name, halves):
    answers = fitted(name, halves[0]).predict_pairs(
        [0, 0, 5, "x", 10**30, 7], [1, 1, "y", 5, -1, 7]
    )
    assert len(answers) == 6
    assert set(answers.tolist()) <= {1, -1}
    assert answers[0] == answers[1]


@every_model
def test_the_thread_count_changes_nothing(name, halves):
    scores = []
    for threads in (1, 2, 7):
        with threaded(threads, grain=64):
            scores.append(fitted(name, halves[0].subgraph(None)).decision_function())
    assert np.array_equal(scores[0], scores[1])
    assert np.array_equal(scores[0], scores[2])
    assert np.array_equal(scores[0], fitted(name, halves[0]).decision_function())


@every_model
def test_saving_and_pickling_keep_every_score(name, halves, tmp_path):
    model = fitted(name, halves[0])
    model.save(tmp_path / "model")
    for copy in (ts.load(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        assert repr(copy) == repr(model)
        assert np.array_equal(copy.decision_function(), model.decision_function())
        pairs = [0, 1, 999], [1, 999, 0]
        assert np.array_equal(
            copy.decision_function_pairs(*pairs), model.decision_function_pairs(*pairs)
        )


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("size", [1, 5])
@sign_models
def test_one_sign_alone_is_learned(name, sign, size):
    with quiet():
        model = fitted(name, graph_of([(node, node + 1, sign) for node in range(size)]))
    assert model.predict().tolist() == [sign] * size


@every_model
def test_bipartite_ids_are_kept_apart(name, halves):
    train = halves[0]
    sources, targets = train.nodes[train.sources], train.nodes[train.targets]
    overlapping = ts.SignedGraph.from_edges(sources, targets, train.ratings, bipartite=True)
    shifted = ts.SignedGraph.from_edges(sources, targets + 1000, train.ratings)
    ours, theirs = fitted(name, overlapping), fitted(name, shifted)
    assert np.array_equal(ours.decision_function(), theirs.decision_function())
    assert np.array_equal(
        ours.decision_function_pairs(sources, sources),
        theirs.decision_function_pairs(sources, sources + 1000),
    )


@every_model
def test_misuse_raises_a_typed_error(name, halves):
    model = make_model(name)
    assert model.set_params(**model.get_params()) is model
    with pytest.raises(ts.NotFittedError, match="call fit"):
        model.predict()
    with pytest.raises(ts.InputError, match="colour"):
        model.set_params(colour=1)
    for nothing in (graph_of([]), halves[0].hide_signs(None)):
        with pytest.raises(ts.InputError, match=r"known (sign|rating)"):
            model.fit(nothing)
    with pytest.raises(ts.InputError, match="must be a SignedGraph"):
        model.fit([(0, 1, 1)])
    model.fit(halves[0])
    for edges, cause in [
        ([6000], "out of range"),
        ([-1], "out of range"),
        ([True], "mask"),
        ([0.5], "positions"),
    ]:
        with pytest.raises(ts.InputError, match=cause):
            model.predict(edges)
    with pytest.raises(ts.InputError, match="lengths differ"):
        model.predict_pairs([1, 2], [1])


@every_model
def test_a_fitted_model_prints_what_it_learned_from(name, halves):
    model = make_model(name, seed=3)
    unfitted, unfitted_view = repr(model), model._repr_html_()
    assert unfitted.startswith(f"{type(model).__name__}(")
    model.fit(halves[0])
    assert unfitted in repr(model) != unfitted
    assert model._repr_html_() != unfitted_view


@sign_models
def test_probabilities_and_explanations_come_for_edges_and_for_pairs(name, halves):
    train, test = halves
    model, pairs = fitted(name, train), ends(train, test[:50])
    assert hasattr(model, "predict_proba") == hasattr(model, "predict_proba_pairs")
    if not hasattr(model, "predict_proba"):
        for explain in (model.explain, lambda: model.explain_pairs(*pairs)):
            with pytest.raises(ts.InputError) as refusal:
                explain()
            assert refusal.value.code == "cannot_explain"
        return
    for both in (model.predict_proba(test[:50]), model.predict_proba_pairs(*pairs)):
        assert both.sum(axis=1) == pytest.approx(np.ones(50))
    assert len(model.explain(test[:50]).source) == len(model.explain_pairs(*pairs).source) == 50
    for parts in (model.explain(test[:50]), model.explain_pairs(*pairs)):
        assert pickle.loads(pickle.dumps(parts)).to_frame().equals(parts.to_frame())


@sign_models
def test_known_edges_of_random_sign_are_not_recognised_in_a_table(name, planted):
    signs = np.random.default_rng(0).choice([-1, 1], planted.n_edges)
    model = fitted(name, planted.with_signs(None, signs))
    scores = prediction_columns(model, np.arange(planted.n_edges))["predicted_score"]
    # On 6,000 edges, the AUC of guessing has a deviation of 0.0075.
    assert ts.metrics.auc(signs, scores) == pytest.approx(0.5, abs=0.035)


@every_model
def test_repeated_pairs_are_learned_or_refused(name, halves, tmp_path):
    rows = list(zip(*ends(halves[0], slice(1500)), halves[0].ratings[:1500], strict=True))
    graph = graph_of(rows + rows[:700] + [(0, 1, -1)] * 300, duplicates="keep")
    model = make_model(name, seed=3)
    if not uses(model).repeats:
        for call in (model.fit, getattr(model, "select", model.fit)):
            with pytest.raises(ts.InputError, match="one edge per pair"):
                call(graph)
        return
    scores = model.fit(graph).decision_function()
    assert scores.shape == (graph.n_edges,)
    assert np.isfinite(scores).all()
    model.save(tmp_path / "model")
    assert np.array_equal(ts.load(tmp_path / "model").decision_function(), scores)


@every_model
def test_a_frame_of_new_rows_gets_what_its_pairs_get(name, halves):
    model, (sources, targets) = fitted(name, halves[0]), ends(halves[0], halves[1][:50])
    scored = model.predict_frame({"source": sources, "target": targets})
    column = "predicted_rating" if name in _registry.RATING_MODELS else "predicted_sign"
    assert np.array_equal(scored[column], model.predict_pairs(sources, targets))
