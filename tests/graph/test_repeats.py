"""Graphs that keep each row as an edge, and the map between rows and edges."""

import pickle

import numpy as np
import pytest

import trollsign as ts
from support import quiet, threaded
from trollsign import _core
from trollsign.graph._builder import Builder
from trollsign.graph._internals import merged_graph, topology_of

NONE = _core.NONE


def random_rows(seed, n_rows=400):
    random = np.random.default_rng(seed)
    sources, targets = random.integers(0, 12, (2, n_rows))
    ratings = random.choice([1, 2, 3, 4, 5, np.nan], n_rows)
    return sources, targets, ratings, random.permutation(n_rows).astype(float)


def kept(sources, targets, signs, **options):
    with quiet():
        return ts.SignedGraph.from_edges(sources, targets, signs, duplicates="keep", **options)


def test_each_row_but_a_self_loop_is_an_edge():
    graph = kept([1, 1, 2, 2, 1], [2, 2, 2, 1, 2], [1, -1, 1, 1, None], times=[5, 6, 7, 8, 9])
    assert graph.has_repeats
    assert graph.signs.tolist() == [1, -1, 1, 0]
    assert graph.times.tolist() == [5, 6, 8, 9]
    assert graph.report == (5, 1, 2, 1, 0)
    assert not graph.subgraph([0, 2]).has_repeats
    assert merged_graph(graph).signs.tolist() == [-1, 1]


@pytest.mark.parametrize("seed", range(3))
def test_the_indexes_give_a_pairs_last_edge(seed):
    graph = kept(*random_rows(seed, 150)[:3], midpoint=3)
    with threaded(3, grain=16):
        topology = topology_of(graph)
        distinct, of_edge = topology.pairs
    pairs = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    last = {pair: edge for edge, pair in enumerate(pairs)}
    assert list(zip(distinct.sources, distinct.targets, strict=True)) == list(last)
    assert [list(last)[pair] for pair in of_edge] == pairs
    assert topology.find(graph.sources, graph.targets).tolist() == [last[pair] for pair in pairs]
    assert topology.reverse_edges.tolist() == [last.get(pair[::-1], NONE) for pair in pairs]


def test_an_undirected_pairs_edges_point_one_way():
    graph = kept([1, 2, 3], [2, 1, 1], [1, -1, 1], undirected=True)
    assert graph.has_repeats
    assert graph.nodes[graph.sources].tolist() == [1, 1, 3]


@pytest.mark.parametrize("duplicates", ["keep", "last", "first", "latest", "drop", "sum"])
def test_the_row_map_ties_each_row_to_its_edge(duplicates):
    sources, targets, ratings, times = random_rows(0)
    builder = Builder(duplicates=duplicates, midpoint=3, track_rows=True)
    with threaded(3, grain=16):
        for rows in np.array_split(np.arange(len(sources)), 3):
            builder.add(sources[rows], targets[rows], ratings[rows], times[rows])
        graph = ts.SignedGraph(builder.assemble())
    edge_of_row = builder.row_map.edges_of()
    row_of_edge = builder.row_map.rows_of(np.arange(graph.n_edges))
    ends = graph.nodes[graph.sources], graph.nodes[graph.targets]
    pairs = set(zip(*ends, strict=True))
    is_edge = edge_of_row != NONE
    assert is_edge.tolist() == [pair in pairs for pair in zip(sources, targets, strict=True)]
    assert np.array_equal(ends[0][edge_of_row[is_edge]], sources[is_edge])
    assert np.array_equal(ends[1][edge_of_row[is_edge]], targets[is_edge])
    assert np.array_equal(edge_of_row[row_of_edge], np.arange(graph.n_edges))
    assert np.array_equal(graph.times, times[row_of_edge])
    if duplicates != "sum":
        known = graph.known_edges
        assert np.array_equal(graph.ratings[known], ratings[row_of_edge][known])


def test_a_neutral_rating_is_known_in_arrays_and_in_text(tmp_path):
    sources, targets, ratings, _ = random_rows(1)
    lines = (f"{a},{b},{r:g}" for a, b, r in zip(sources, targets, ratings, strict=True))
    path = tmp_path / "rows.csv"
    path.write_text("source,target,rating\n" + "\n".join(lines).replace("nan", ""))
    with quiet(), threaded(3, grain=64):
        from_text = ts.read_edges(path, duplicates="keep", midpoint=3)
        from_arrays = kept(sources, targets, ratings, midpoint=3)
    for graph in (from_text, from_arrays):
        assert np.array_equal(graph.ratings, ratings[sources != targets], equal_nan=True)


def test_hiding_or_replacing_a_sign_takes_its_rating_away():
    graph = kept([1, 1, 1], [2, 3, 4], [3, 3, 5], midpoint=3)
    assert np.isnan(graph.hide_signs([0]).ratings).tolist() == [True, False, False]
    assert np.isnan(graph.with_signs([1, 2], None).ratings).tolist() == [False, True, True]
    assert graph.subgraph([1, 2]).reverse().ratings.tolist() == [3, 5]
    assert np.isnan(kept([1, 1], [2, 3], [0, -2]).ratings).tolist() == [True, False]


def test_saving_and_pickling_keep_repeats_and_neutral_ratings(tmp_path):
    graph = kept(*random_rows(2)[:3], midpoint=3)
    graph.save(tmp_path / "graph")
    for copy in (ts.load(tmp_path / "graph"), pickle.loads(pickle.dumps(graph))):
        assert copy.has_repeats
        assert np.array_equal(copy.ratings, graph.ratings, equal_nan=True)
        assert np.array_equal(copy.sources, graph.sources)


def test_merging_pairs_with_both_signs_suggests_keeping_them():
    with pytest.warns(ts.TrollsignWarning, match='duplicates="keep"'):
        ts.SignedGraph.from_edges([1, 1], [2, 2], [1, -1])


def test_a_standing_row_older_than_one_it_replaced_is_noted():
    with pytest.warns(ts.TrollsignWarning, match="1 pair, the row that stands is older"):
        ts.SignedGraph.from_edges([1, 1, 3, 3], [2, 2, 4, 4], [1, -1, 1, 1], times=[9, 5, 1, 2])


@pytest.mark.parametrize("model", [ts.BLC(reciprocal=True), ts.ALClog(seed=0, reciprocal=True)])
def test_one_pair_may_be_repeated_a_million_times(model):
    """Quadratic work would never finish."""
    sources = np.arange(1_000_000) % 2
    graph = kept(sources, 1 - sources, np.where(sources, 1, -1))
    assert len(topology_of(graph).last_edges) == 2
    assert ts.measures.psi_out(graph) == 0
    assert np.array_equal(model.fit(graph).predict(), -graph.signs)
