"""Tables, matrices and graph files, and the objects of other libraries."""

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from scipy import io as scipy_io
from scipy import sparse

import trollsign as ts
from support import graph_of, quiet, read, rows_of

ROWS = [(1, 2, 1), (2, 3, -1), (3, 1, 0)]
GRAPHS = {
    "integers": ROWS,
    "names": [("007", "7", 1), ("=1+1", "a\tb\x1b", -1), ("NA", "_x000D_", 0)],
    "long": [(2**63 - 1, 10**17 + 1, 1), (10**22, -3, -1)],
    "weights": [(1, 2, 2.5), (2, 3, 1), (3, 1, 0), (1, 3, -0.125)],
    "stars": [(1, 2, 5), (2, 3, 2)],
}


def same(ours, theirs):
    weights = [None if g.weights is None else g.weights.tolist() for g in (ours, theirs)]
    spelled = [[(str(a), str(b), sign) for a, b, sign in rows_of(g)] for g in (ours, theirs)]
    return spelled[0] == spelled[1] and weights[0] == weights[1]


@pytest.mark.parametrize("rows", GRAPHS)
@pytest.mark.parametrize(
    "suffix", ["csv", "tsv.gz", "csv.bz2", "csv.xz", "csv.zst", "xlsx", "parquet", "arrow"]
)
def test_what_is_written_reads_back(here, rows, suffix):
    graph = graph_of(GRAPHS[rows])
    with quiet():
        ts.write_edges(graph, f"g.{suffix}")
        assert same(ts.read_edges(f"g.{suffix}"), graph)


@pytest.mark.parametrize("rows", GRAPHS)
@pytest.mark.parametrize("library", ["pandas", "polars", "arrow"])
def test_frames_go_both_ways(rows, library):
    graph = graph_of(GRAPHS[rows])
    with quiet():
        assert same(ts.SignedGraph.from_frame(graph.to_frame(library)), graph)


@pytest.mark.parametrize("rows", GRAPHS)
def test_scipy_and_networkx_go_both_ways(rows):
    graph = graph_of(GRAPHS[rows])
    with quiet():
        copies = (
            ts.SignedGraph.from_scipy(graph.to_scipy(), graph.nodes),
            ts.SignedGraph.from_networkx(graph.to_networkx()),
        )
    for copy in copies:
        assert sorted(rows_of(copy)) == sorted(rows_of(graph))
        assert (copy.to_scipy() != graph.to_scipy()).nnz == 0


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"From": [1.0, 2.0, 3.0], "To": [2, 3, 1], "Vote": [1, -1, np.nan]}),
        pd.DataFrame({"sign": pd.array([True, False, None]), "src": [1, 2, 3], "dst": [2, 3, 1]}),
        pd.DataFrame([[1, 2, "trust"], [2, 3, "distrust"], [3, 1, None]]).astype("category"),
        pd.DataFrame(
            {"source": [1, 2, 3], "target": [2, 3, 1], "sign": [1, -1, None]}, dtype="Int64"
        ),
        pl.LazyFrame({"source": [1, 2, 3], "target": [2, 3, 1], "sign": [True, False, None]}),
    ],
)
def test_frames_of_any_column_type_are_read(frame):
    assert rows_of(ts.SignedGraph.from_frame(frame)) == ROWS


def test_a_frame_of_zeros_and_ones_only_warns():
    with pytest.warns(ts.TrollsignWarning, match="midpoint=0.5"):
        graph = ts.SignedGraph.from_frame({"source": [1, 2], "target": [2, 3], "sign": [1, 0]})
    assert graph.signs.tolist() == [1, 0]


def test_a_missing_id_in_a_frame_is_refused():
    for frame in (pd.DataFrame, pl.DataFrame):
        with pytest.raises(ts.InputError, match=r"sources\[1\]"):
            ts.SignedGraph.from_frame(frame({"source": [1, None], "target": [2, 3]}))


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "bsr"])
def test_stored_zeros_are_edges_of_unknown_sign(here, form):
    matrix = sparse.coo_array(([1, -1, 0], ([1, 2, 3], [2, 3, 1])), shape=(5, 5))
    sparse.save_npz("g.npz", matrix.asformat(form))
    scipy_io.mmwrite("g.mtx", matrix)
    assert sorted(rows_of(ts.read_edges("g.npz"))) == ROWS
    assert rows_of(ts.read_edges("g.mtx")) == [(a + 1, b + 1, sign) for a, b, sign in ROWS]


def test_opposite_repeats_in_a_matrix_do_not_cancel():
    matrix = sparse.coo_array(([1, -1], ([0, 0], [1, 1])), shape=(2, 2))
    with pytest.warns(ts.TrollsignWarning, match="1 pair in conflict"):
        assert rows_of(ts.SignedGraph.from_scipy(matrix)) == [(0, 1, -1)]


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_gexf, nx.write_pajek])
def test_graph_files_are_read_and_undirected_ones_are_not_doubled(here, write):
    network = nx.DiGraph()
    network.add_weighted_edges_from([("a", "b", 1.0), ("b", "c", -1.0), ("c", "a", 0.0)])
    write(network, "g")
    assert rows_of(ts.read_edges("g")) == [("a", "b", 1), ("b", "c", -1), ("c", "a", 0)]
    write(network.to_undirected(), "g")
    with pytest.warns(ts.TrollsignWarning, match="undirected"):
        assert sorted(ts.read_edges("g").signs) == [-1, 0, 1]


def test_a_sheet_typed_by_hand_is_read(here):
    book = openpyxl.Workbook()
    for row in [["Links"], [], ["Voter", "To", "Vote"], [1, 2.0, True], ["2", 3, "-"], [3, 1]]:
        book.active.append(row)
    book.save("g.xlsx")
    with pytest.warns(ts.TrollsignWarning, match="skipped 1 title row"):
        assert rows_of(ts.read_edges("g.xlsx")) == ROWS


@pytest.mark.parametrize("suffix", ["xlsx", "parquet", "arrow"])
def test_a_truncated_table_is_an_error(here, planted, suffix):
    ts.write_edges(planted, f"g.{suffix}")
    with pytest.raises(ts.InputError, match="cut short"):
        read((here / f"g.{suffix}").read_bytes()[:-30])


@pytest.mark.parametrize(
    ("name", "options", "counts"),
    [
        ("out.ucidata-gama", {}, (16, 58, 29)),
        ("out.moreno_sampson_sampson", {}, (18, 189, 97)),
        ("out.soc-sign-bitcoinalpha", {}, (3783, 24186, 22650)),
        ("Stranke94.mtx", {}, (10, 45, 18)),
        ("tribes.net", {}, (16, 58, 29)),
        ("sampson.graphml", {}, (18, 33, 18)),
        ("senate.txt", {"bipartite": True, "skip_rows": 1}, (145 + 1056, 27083, 14979)),
    ],
)
def test_published_files_load_with_their_counts(formats, name, options, counts):
    with quiet():
        graph = ts.read_edges(formats / name, **options)
    assert (graph.n_nodes, graph.n_edges, np.sum(graph.signs > 0)) == counts


def test_published_oddities_are_reported(formats):
    with quiet():
        assert ts.read_edges(formats / "download.tsv.convote.tar.bz2").report[:4] == (
            764,
            2,
            176,
            1,
        )
        assert ts.read_edges(formats / "out.moreno_sampson_sampson").report.zeros == 5
    with pytest.raises(ts.InputError, match="skip_rows=1"):
        ts.read_edges(formats / "senate.txt", bipartite=True)
