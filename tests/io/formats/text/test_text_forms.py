"""SIF, networkx's edge list and adjacency matrices."""

import io

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import trollsign as ts
from support import quiet, read, rows_of

ROWS = [("a", "b", 1), ("a", "c", 1), ("b", "c", -1), ("c", "a", -1)]
MATRIX = [[0, 1, 1], [0, 0, -1], [-1, 0, 0]]
NUMBERED = [(0, 1, 1), (0, 2, 1), (1, 2, -1), (2, 0, -1)]


@pytest.mark.parametrize("format", [None, "sif"])
@pytest.mark.parametrize("gap", [" ", "\t"])
@pytest.mark.parametrize("signs", [("activates", "inhibits"), ("1", "-1")])
def test_sif_has_lists_of_targets_and_lone_nodes(signs, gap, format):
    data = "a {0} b c\nd\nb {1} c\nc {1} a\n".format(*signs).replace(" ", gap)
    with pytest.warns(ts.TrollsignWarning, match=r"no edge \(line 2\)"):
        assert rows_of(read(data, format=format)) == ROWS


def test_sif_with_tabs_keeps_the_spaces_in_names():
    graph = read("a a\tinhibits\tb b\tc\nc\tactivates\ta a\n")
    assert rows_of(graph) == [("a a", "b b", -1), ("a a", "c", -1), ("c", "a a", 1)]


def test_sif_with_other_kinds_asks_for_their_meaning():
    data = "a pp b\na pp c\nb pd c\nc pd a\n"
    with pytest.raises(ts.InputError, match=r'"pp".*`positive=`'):
        read(data)
    assert rows_of(read(data, positive="pp", negative="pd")) == ROWS


def test_citations_after_a_sign_in_the_middle_are_no_targets():
    with pytest.warns(ts.TrollsignWarning, match='format="sif"'):
        assert read("a activates b 101\nb inhibits c 102\n").n_edges == 2


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_networkx_attributes_are_columns(delimiter):
    network = nx.DiGraph()
    network.add_edge("a", "d")
    for a, b, sign in ROWS:
        odd = {"note": "it's {'weight': 9}, \"so\"", "tags": [1, {"weight": 2}]}
        network.add_edge(a, b, **odd, weight=np.float64(sign), other=-sign)
    nx.write_edgelist(network, file := io.BytesIO(), delimiter=delimiter)
    assert rows_of(read(file.getvalue())) == [("a", "d", 0), *ROWS]
    assert read(file.getvalue(), sign="other").signs.tolist() == [0, -1, -1, 1, 1]


@pytest.mark.parametrize("line", ["New York b {'weight': 1}", "b c {'weight': [1}", "b {}"])
def test_a_bad_line_of_attributes_is_refused(line):
    with pytest.raises(ts.InputError, match="line 2: expected two ids"):
        read("a b {'weight': -1}\n" + line)


@pytest.mark.parametrize(
    "data",
    [
        pd.DataFrame(MATRIX, list("abc"), list("abc")).to_csv(),
        '"a" "b" "c"\n"a" 0 1 1\n"b" 0 0 -1\n"c" -1 0 0\n',
        "from/to;a;b;c\na;x;+;+\nb;;x;-\nc;-;;x\n",
        ",c,a,b\na,1,NA,1\nb,-1,0,NA\nc,NA,-1,0\n",
    ],
)
def test_a_matrix_with_names_needs_no_option(data):
    assert sorted(rows_of(read(data))) == ROWS


def test_a_matrix_numbered_by_pandas_needs_no_option():
    assert rows_of(read(pd.DataFrame(MATRIX).to_csv())) == NUMBERED


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("data", ["0,1,1\n0,0,-1\n-1,0,0\n", workbook(MATRIX)], ids=["csv", "xlsx"])
def test_a_matrix_without_names_must_be_asked_for(data):
    with pytest.raises(ts.InputError, match='format="matrix"'):
        read(data)
    assert rows_of(read(data, format="matrix")) == NUMBERED


def test_a_blank_row_of_a_matrix_is_a_node():
    assert rows_of(read(",1,\n,,\n-1,,\n", format="matrix")) == [(0, 1, 1), (2, 0, -1)]


def test_a_matrix_with_two_sides_must_be_asked_for():
    data = ",x,y,z\na,1,0,-1\nb,0,-1,0\n"
    with pytest.raises(ts.InputError, match=r'format="matrix"` and `bipartite=True'):
        read(data)
    graph = read(data, format="matrix", bipartite=True)
    assert rows_of(graph) == [("a", "x", 1), ("a", "z", -1), ("b", "y", -1)]


def test_a_symmetric_matrix_can_be_undirected():
    data = ",a,b,c\na,0,1,-1\nb,1,0,0\nc,-1,0,0\n"
    with pytest.warns(ts.TrollsignWarning, match="undirected=True"):
        assert read(data).n_edges == 4
    assert rows_of(read(data, undirected=True)) == [("a", "b", 1), ("a", "c", -1)]


def test_a_matrix_longer_than_the_head_is_read_whole():
    cells = np.random.default_rng(0).integers(-1, 2, (800, 800))
    with quiet():
        graph = read(pd.DataFrame(cells).to_csv())
    np.fill_diagonal(cells, 0)
    found = np.zeros_like(cells)
    found[graph.nodes[graph.sources], graph.nodes[graph.targets]] = graph.signs
    assert np.array_equal(found, cells)


@pytest.mark.parametrize(
    ("data", "cause"),
    [("0,1,1\n1,0\n1,1,0\n", "line 2: found 2"), ("0,1\nmaybe,0\n", "line 2: the sign")],
)
def test_a_bad_row_of_a_matrix_is_refused(data, cause):
    with pytest.raises(ts.InputError, match=cause):
        read(data, format="matrix")
