"""Files as R, pandas, Network Repository and drawing programs write them."""

import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import trollsign as ts
from support import quiet, read, rows_of


def ring(size):
    """A matrix, and the positions and signs of its edges."""
    matrix = np.roll(np.eye(size, dtype=int), 1, axis=1) - np.roll(np.eye(size, dtype=int), 2, 1)
    return matrix, [(a, b, matrix[a, b]) for a, b in zip(*np.nonzero(matrix), strict=True)]


@pytest.mark.parametrize("size", [3, 4, 9, 230])
@pytest.mark.parametrize(("row", "column"), [("{}", "V{}"), ("{}", "X{}"), ("No {}", "No.{}")])
def test_columns_that_r_renamed_are_the_rows(row, column, size):
    matrix, edges = ring(size)
    rows, columns = ([name.format(at + 1) for at in range(size)] for name in (row, column))
    with pytest.warns(ts.TrollsignWarning, match="as R renames them"):
        graph = read(pd.DataFrame(matrix, rows, columns).to_csv())
    found = [(str(a), str(b), sign) for a, b, sign in rows_of(graph)]
    assert found == [(rows[a], rows[b], sign) for a, b, sign in edges]


def test_three_edges_from_r_are_no_matrix():
    with quiet():
        graph = read('"","V1","V2","V3"\n"1",1,2,1\n"2",2,3,-1\n"3",3,1,1\n')
    assert rows_of(graph) == [(1, 2, 1), (2, 3, -1), (3, 1, 1)]


@pytest.mark.parametrize("format", [None, "matrix"])
@pytest.mark.parametrize(("size", "name"), [(3, "n{}"), (4, "{}"), (9, "V{}"), (230, "{}")])
def test_a_matrix_may_name_only_its_columns(size, name, format):
    matrix, edges = ring(size)
    names = [name.format(at) for at in range(size)]
    with pytest.warns(ts.TrollsignWarning, match="in the order of its columns"):
        graph = read(pd.DataFrame(matrix, columns=names).to_csv(index=False), format=format)
    found = [(str(a), str(b), sign) for a, b, sign in rows_of(graph)]
    assert found == [(names[a], names[b], sign) for a, b, sign in edges]


def test_a_banner_with_one_percent_sign_is_matrix_market():
    with pytest.warns(ts.TrollsignWarning, match="undirected"):
        graph = read("%MatrixMarket matrix coordinate real symmetric \n3 3 2\n2 1 1\n3 2 -1\n")
    assert rows_of(graph) == [(2, 1, 1), (3, 2, -1)]


@pytest.mark.parametrize("field", ["pattern", "integer"])
def test_values_outweigh_the_field_in_the_banner(field):
    with quiet():
        graph = read(f"%%MatrixMarket matrix coordinate {field} general\n3 3 2\n1 2 2\n2 3 -0.5\n")
    assert rows_of(graph) == [(1, 2, 1), (2, 3, -1)]
    assert graph.weights.tolist() == [2, 0.5]


def test_edges_below_a_banner_and_commented_sizes_can_be_read_as_text():
    data = "%%MatrixMarket matrix coordinate integer general\n% 3 3 2\n1 2 1\n2 3 -1\n"
    with pytest.raises(ts.InputError, match='format="text"'):
        read(data)
    assert rows_of(read(data, format="text")) == [(1, 2, 1), (2, 3, -1)]


@pytest.mark.parametrize("size", [3, 300])
@pytest.mark.parametrize(
    ("top", "node", "bottom"),
    [
        ("*node data\nID age\n", "{} 30\n", "*tie data\nfrom to strength\n1 2 1\n2 3 -1\n"),
        ("nodedef>name,label\n", "{},ash\n", "edgedef>node1,node2,weight\n1,2,1\n2,3,-1\n"),
        ("", "{} ash\n", "#\n1 2 +\n2 3 -\n"),
    ],
    ids=["vna", "gdf", "tgf"],
)
def test_a_list_of_nodes_gives_no_edges(top, node, bottom, size):
    data = top + "".join(node.format(at + 1) for at in range(size)) + bottom
    with quiet():
        try:
            graph = read(data)
        except ts.InputError as error:
            graph = read(data, skip_rows=int(re.search(r"skip_rows=(\d+)", str(error))[1]))
    assert rows_of(graph) == [(1, 2, 1), (2, 3, -1)]


def test_a_bare_comment_among_edges_ends_no_list_of_nodes():
    assert rows_of(read("1 2 1\n#\n2 3 -1\n")) == [(1, 2, 1), (2, 3, -1)]


VOTES = [("a", "b", 1), ("a", "d", -1), ("b", "c", 2), ("c", "b", -1), ("c", "d", 3), ("e", "c", 1)]
SIGNS = [(a, b, np.sign(rating)) for a, b, rating in VOTES]


def pivoted(**options):
    frame = pd.DataFrame(VOTES, columns=["source", "target", "rating"])
    return frame.pivot_table("rating", "source", "target", "sum", **options).to_csv()


def test_a_pivot_table_has_no_column_for_a_node_that_only_rates():
    with pytest.warns(ts.TrollsignWarning, match="only a row or only a column for 3 names"):
        assert rows_of(read(pivoted(), format="matrix")) == SIGNS


def test_a_pivot_table_of_signs_is_not_called_bipartite():
    with pytest.raises(ts.InputError, match=r'Pass `format="matrix"`, and'):
        read("source,b,c,d\na,1,,-1\nb,,1,\nc,-1,,1\n")


def test_the_totals_of_a_pivot_table_are_no_edges():
    with pytest.warns(ts.TrollsignWarning, match="(?i)skipped the row 'All'"):
        assert rows_of(read(pivoted(margins=True), format="matrix")) == SIGNS


def test_a_node_may_be_called_all():
    with pytest.warns(ts.TrollsignWarning, match="the row 'All' as a node"):
        graph = read(",a,b,All\na,0,1,0\nb,0,0,-1\nAll,1,0,0\n")
    assert rows_of(graph) == [("a", "b", 1), ("b", "All", -1), ("All", "a", 1)]


def test_the_adjacency_json_of_networkx_is_read():
    network = nx.DiGraph()
    network.add_weighted_edges_from(VOTES)
    assert sorted(rows_of(read(json.dumps(nx.adjacency_data(network))))) == SIGNS


def test_a_word_above_the_chosen_signs_is_a_header():
    data = "1)one\t2)other\t3)kind\t4)function\nash\telm\tgene\t-\nelm\toak\tgene\t+\n"
    with pytest.warns(ts.TrollsignWarning, match="as the header"):
        assert rows_of(read(data, sign=3)) == [("ash", "elm", -1), ("elm", "oak", 1)]
