"""What follows from the definitions, whatever the graph."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import strategies
import trollsign as ts
from strategies import multigraph_of
from support import threaded
from trollsign.graph._internals import neighbours_of


@given(strategies.partly_labelled(repeats=True), st.sampled_from(["accuracy", "mcc"]))
def test_no_threshold_beats_k_star_on_the_training_edges(rows, objective):
    graph = multigraph_of(rows)
    known = graph.known_edges

    def merit(model):
        predicted = model.fit(graph).predict(known).tolist()
        return reference.merit(graph.signs[known].tolist(), predicted, objective)

    cuts = [float((a + b) / 2) for a, b in pairwise(sorted({-1, 3, *reference.sums(rows)}))]
    best = max(merit(ts.BLC(threshold=cut)) for cut in cuts)
    assert merit(ts.BLC(objective=objective)) == best


@given(strategies.partly_labelled(repeats=True))
def test_reversing_the_graph_swaps_t_and_u(rows):
    graph = multigraph_of(rows)
    assert np.array_equal(ts.measures.trollness(graph.reverse()), ts.measures.unpleasantness(graph))
    for ours, theirs in [("t", "u"), ("u", "t"), ("tu", "tu")]:
        forward, backward = ts.BLC(ours).fit(graph), ts.BLC(theirs).fit(graph.reverse())
        assert np.array_equal(forward.decision_function(), backward.decision_function())


@given(
    strategies.partly_labelled(repeats=True), strategies.features, st.randoms(use_true_random=False)
)
def test_names_and_row_order_change_no_prediction(rows, features, random):
    names = {node: f"n{rank}" for rank, node in enumerate(random.sample(range(200), 200))}
    order = random.sample(range(len(rows)), len(rows))
    moved = [(names[rows[at][0]], names[rows[at][1]], rows[at][2]) for at in order]
    before, after = (ts.BLC(features).fit(multigraph_of(r)).predict() for r in (rows, moved))
    assert np.array_equal(before[order], after)


@pytest.mark.parametrize("family", [ts.BLC, ts.ALCone, ts.ALClog])
@given(strategies.labelled(repeats=True), st.sampled_from(["t", "u"]), strategies.seeds)
def test_psi_zero_gives_no_mistakes(family, rows, feature, seed):
    end = "tu".index(feature)
    own = {row[end]: row[2] for row in rows}
    graph = multigraph_of([(*row[:2], own[row[end]]) for row in rows])
    model = family(feature) if family is ts.BLC else family(feature, seed=seed)
    assert [ts.measures.psi_out, ts.measures.psi_in][end](graph) == 0
    assert np.array_equal(model.fit(graph).predict(), graph.signs)


@given(strategies.partly_labelled(), st.randoms(use_true_random=False))
def test_triad_counts_equal_the_reference(rows, random):
    graph = multigraph_of(rows)
    pairs = [random.sample(range(graph.n_nodes), 2) for _ in range(12)]
    with threaded():
        counts = neighbours_of(graph).triads(*np.array(pairs, np.uint32).T.copy())
    assert counts.tolist() == [reference.triads(rows, *graph.nodes[pair]) for pair in pairs]
