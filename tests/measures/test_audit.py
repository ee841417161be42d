"""Doubtful signs, and the ranking of nodes."""

import numpy as np
import pytest

import trollsign as ts


def flipped(graph, share, seed):
    """`graph` with some signs turned round at the same magnitude, and a mask of those."""
    known = graph.known_edges
    edges = np.random.default_rng(seed).choice(known, int(share * len(known)), replace=False)
    sizes = 1 if graph.weights is None else graph.weights[edges]
    spoiled = graph.with_signs(edges, -graph.signs[edges] * sizes)
    return spoiled, spoiled.signs != graph.signs


@pytest.mark.parametrize("name", ["bitcoin-otc", "wikipedia", "slashdot"])
def test_the_most_doubtful_signs_are_the_flipped_ones(real, name):
    graph, is_flip = flipped(real(name), 0.02, seed=0)
    edges = ts.audit(ts.TrollStack().fit(graph)).edges
    assert is_flip[edges[: len(edges) // 200]].mean() >= 0.8


@pytest.mark.parametrize("objective", ["accuracy", "mcc"])
def test_each_known_sign_comes_once_with_its_own_probability(planted, objective):
    graph = ts.split(planted, 0.5, seed=0)[0]
    model = ts.TrollStack(objective=objective).fit(graph)
    edges, probabilities, scores = ts.audit(model)
    assert sorted(edges) == graph.known_edges.tolist()
    assert (np.diff(probabilities) >= 0).all()
    negative, positive = model.predict_proba(edges).T
    assert probabilities == pytest.approx(np.where(graph.signs[edges] > 0, positive, negative))
    assert np.array_equal(scores, model.decision_function(edges))


def test_a_model_without_probabilities_ranks_by_score(planted):
    edges, probabilities, scores = ts.audit(ts.BLC().fit(planted))
    assert probabilities is None
    assert (np.diff(planted.signs[edges] * scores) >= 0).all()


def test_only_a_fitted_model_is_audited(planted):
    with pytest.raises(ts.InputError, match="takes a fitted model"):
        ts.audit(planted)
    with pytest.raises(ts.NotFittedError):
        ts.audit(ts.TrollStack())


def test_two_edges_do_not_outrank_two_hundred():
    sources = ["thin"] * 2 + ["steady"] * 200 + ["kind"] * 400
    signs = [-1] * 2 + [-1, -1, 1, 1, 1] * 40 + [1] * 400
    targets = [f"n{at}" for at in range(len(signs))]
    for by, ends in (("trolls", (sources, targets)), ("disliked", (targets, sources))):
        graph = ts.SignedGraph.from_edges(*ends, signs)
        assert graph.nodes[ts.measures.ranking(graph, by)[:2]].tolist() == ["steady", "thin"]
