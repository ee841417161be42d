"""Graphs to and from other libraries, and the changes that must carry every column along."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pytest

import trollsign as ts
from support import changed, graph_of, rows_of
from trollsign.graph._internals import attributes_of, node_attributes_of, with_attributes
from trollsign.schema._attributes import AttributeTable

ROWS = [("a", "b", 2.5), ("b", "c", -1), ("a", "b", -4), ("c", "a", None)]


@pytest.fixture
def rich():
    """A graph with repeats, weights, times and both kinds of attributes."""
    graph = graph_of(ROWS, duplicates="keep", times=[1, 2, None, 4])
    edges = AttributeTable.from_columns({"<note>": ["fine", None, "awful", "so so"]})
    return with_attributes(graph, edges, AttributeTable.from_columns({"age": [10, 20, 30]}))


def cells(table):
    return [column.tolist() for column in table.to_columns().values()]


@pytest.mark.parametrize(
    "options",
    [{"duplicates": "keep"}, {"bipartite": True}, {"undirected": True}],
    ids=["repeats", "bipartite", "undirected"],
)
def test_a_graph_comes_back_whole_from_igraph(options):
    graph = graph_of(ROWS, times=[1, 2, None, 4], **options)
    told = {name: value for name, value in options.items() if name != "undirected"}
    again = ts.SignedGraph.from_igraph(graph.to_igraph(), **told)
    assert rows_of(again) == rows_of(graph)
    assert (again.undirected, again.bipartite) == (graph.undirected, graph.bipartite)
    np.testing.assert_equal((again.weights, again.times), (graph.weights, graph.times))


def test_an_undirected_bipartite_igraph_is_read_from_its_first_side():
    network = igraph.Graph.Bipartite([True, False, False], [(0, 1), (0, 2)])
    network.es["vote"] = [1, -1]
    graph = ts.SignedGraph.from_igraph(network, "vote", bipartite=True)
    assert rows_of(graph) == [(1, 0, 1), (2, 0, -1)]


def test_igraph_vertices_are_neither_merged_nor_dropped_in_silence():
    network = igraph.Graph(3, [(0, 1)], directed=True, edge_attrs={"sign": [1]})
    with pytest.warns(ts.TrollsignWarning, match="1 node without an edge"):
        ts.SignedGraph.from_igraph(network)
    network.add_edge(1, 2, sign=-1)
    network.vs["name"] = ["a", "b", "a"]
    with pytest.raises(ts.InputError, match="same 'name'"):
        ts.SignedGraph.from_igraph(network)
    with pytest.raises(ts.InputError, match="igraph graph"):
        ts.SignedGraph.from_igraph(nx.DiGraph())


def test_networkx_gets_every_repeat_and_scipy_their_sum(rich):
    network = rich.to_networkx()
    assert isinstance(network, nx.MultiDiGraph)
    assert list(network["a"]["b"].values()) == [
        {"sign": 1, "weight": 2.5, "time": 1, "<note>": "fine"},
        {"sign": -1, "weight": 4, "<note>": "awful"},
    ]
    assert network.nodes["c"] == {"age": 30}
    assert rich.to_scipy()[0, 1] == -1.5


@pytest.mark.parametrize("library", ["pandas", "polars", "arrow"])
def test_a_frame_has_the_attributes(rich, library):
    assert np.asarray(rich.to_frame(library)["<note>"])[[0, 2]].tolist() == ["fine", "awful"]


def test_a_frame_gives_dates_on_request_and_leaves_plain_numbers(rich):
    dated = graph_of(ROWS[:2], times=["2024-05-06 07:08:09", None])
    assert dated.to_frame()["time"].dtype == float
    times = dated.to_frame(dates=True)["time"]
    assert (str(times[0]), times.isna().tolist()) == ("2024-05-06 07:08:09", [False, True])
    assert rich.to_frame(dates=True)["time"].dtype == float


def test_attributes_follow_their_edges_and_nodes(rich):
    rest = rich.hide_signs([1]).reverse().without_nodes({"a", "stranger"})
    assert rows_of(rest) == [("c", "b", 0)]
    assert cells(attributes_of(rest)) == [[None]]
    assert cells(node_attributes_of(rest)) == [[20, 30]]


def test_without_nodes_drops_an_id_from_both_sides():
    graph = graph_of([(1, 2, 1), (2, 3, -1), (4, 3, 1)], bipartite=True)
    assert rows_of(graph.without_nodes(2)) == [(4, 3, 1)]
    assert rows_of(graph.without_nodes([])) == rows_of(graph)


def test_attributes_are_saved_and_pickled(rich, tmp_path):
    rich.save(tmp_path / "graph")
    for copy in (ts.load(tmp_path / "graph"), pickle.loads(pickle.dumps(rich))):
        assert cells(attributes_of(copy)) == cells(attributes_of(rich))
        assert cells(node_attributes_of(copy)) == cells(node_attributes_of(rich))


@pytest.mark.parametrize(
    ("member", "values", "cause"),
    [
        ("neutral", np.array([1, 1, 0], np.uint8), "neutral rating"),
        ("targets", np.array([1, 1, 9], np.uint32), "out of range"),
        ("sources", np.array([0, 1, 1], np.uint32), "pair is repeated|self-loop"),
    ],
)
def test_a_damaged_file_with_repeats_is_refused(tmp_path, member, values, cause):
    rows = [(1, 2, 3), (1, 2, 5), (2, 3, 1)]
    graph_of(rows, duplicates="keep", midpoint=3).save(tmp_path / "graph")
    with pytest.raises(ts.InputError, match=cause):
        ts.load(changed((tmp_path / "graph").read_bytes(), f"{member}.npy", values))


def test_the_html_views_escape_the_users_text(rich):
    assert "&lt;note&gt;" in rich._repr_html_()
    assert "&lt;script&gt;" in ts.BLC("<script>")._repr_html_()
