"""Measures as tables."""

import pickle

import numpy as np
import pytest

import trollsign as ts
from support import graph_of

ROWS = [("a", "b", -1), ("c", "a", -1), ("d", "a", -1), ("b", "c", 1), ("c", "d", 1)]


def test_an_undirected_table_shows_the_counts_that_it_is_sorted_by():
    table = ts.measures.node_table(graph_of(ROWS, undirected=True), sort="trolls").to_frame()
    first = table.iloc[0]
    assert (first.node, first.out_degree, first.out_negative, first.trollness) == ("a", 3, 3, 1)
    assert table.posterior_trollness_low.is_monotonic_decreasing
    assert table.trollness.equals(table.unpleasantness)


def test_every_table_of_nodes_tells_the_sides_apart():
    graph = graph_of([(7, 7, -1), (8, 7, 1)], bipartite=True)
    results = ts.measures.node_table, ts.measures.posterior_trollness, ts.measures.ranking
    for result in results:
        frame = result(graph).to_frame()
        assert sorted(zip(frame.side, frame.node, strict=True)) == [(0, 7), (0, 8), (1, 7)]


def test_a_ranking_is_still_an_array_and_its_slices_are_tables():
    graph = graph_of(ROWS)
    ranked = ts.measures.ranking(graph, "disliked")
    assert graph.nodes[ranked[:2]].tolist() == ["a", "b"]
    assert ranked[1:2].to_frame()[["node", "rank", "negative"]].values.tolist() == [["b", 2, 1]]
    for derived in (
        ranked + 1,
        ranked == 0,
        np.argsort(ranked),
        pickle.loads(pickle.dumps(ranked)),
    ):
        assert type(derived) is np.ndarray
    assert isinstance(ranked.max(), np.integer)
    assert str(ranked) == str(np.asarray(ranked))


def test_an_audit_names_its_edges():
    audit = ts.audit(ts.BLC("t").fit(graph_of(ROWS)))
    frame = audit.to_frame()
    assert list(zip(frame.source, frame.target, frame.sign, strict=True)) == [
        ROWS[edge] for edge in audit.edges
    ]


def test_top_needs_an_order():
    with pytest.raises(ts.InputError, match="sort="):
        ts.measures.node_table(graph_of(ROWS), top=2)


def test_the_figure_of_consistency_counts_both_ends_of_an_undirected_edge():
    star = graph_of([("hub", leaf, 1) for leaf in "abcd"], undirected=True)
    (axes,) = ts.plot.consistency(star).axes
    assert axes.get_xlabel() == "Percentile of 5 nodes"
