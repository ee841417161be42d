"""NumPy, MATLAB and Matrix Market matrices; JSON and wiki-RfA records."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

import trollsign as ts
from support import quiet, read, rows_of

MATRIX = np.array([[0, 1, 0], [0, 0, -1], [0, 0, 0]])
NUMBERED = [(1, 2, 1), (2, 3, -1)]
ROWS = [("a", "b", 1), ("b", "c", -1)]
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "sign"])
NETWORK = nx.DiGraph([(a, b, {"sign": sign}) for a, b, sign in ROWS])


def saved(save, thing, **options):
    save(file := io.BytesIO(), thing, **options)
    return file.getvalue()


@pytest.mark.parametrize("dtype", ["i1", ">f8", "f2"])
def test_a_zero_in_a_dense_matrix_is_no_edge(dtype):
    assert rows_of(read(saved(np.save, MATRIX.astype(dtype)))) == [(0, 1, 1), (1, 2, -1)]


def test_nan_in_a_dense_matrix_is_an_unknown_sign():
    with pytest.warns(ts.TrollsignWarning, match="1 NaN"):
        assert rows_of(read(saved(np.save, [[0, np.nan], [-1, 0]]))) == [(0, 1, 0), (1, 0, -1)]


@pytest.mark.parametrize("array", [np.array(NUMBERED), np.array(NUMBERED, float)])
def test_an_array_of_edges_is_no_matrix(array):
    with pytest.warns(ts.TrollsignWarning, match="read as an edge"):
        assert rows_of(read(saved(np.save, array))) == NUMBERED


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize(
    "variables",
    [
        {"A": MATRIX, "n": 3, "title": "votes", "cells": np.array([1, "a"], object)},
        {"A": sparse.csc_array(MATRIX * 1.0)},
        {"Problem": {"name": "x", "A": sparse.csc_array(MATRIX * 1.0), "aux": {"xy": MATRIX}}},
    ],
)
def test_matlab_numbers_nodes_from_one(variables, compressed):
    assert rows_of(read(saved(scipy_io.savemat, variables, do_compression=compressed))) == NUMBERED


def test_one_of_several_matlab_variables_is_chosen():
    data = saved(scipy_io.savemat, {"A": -MATRIX, "B": MATRIX})
    with pytest.raises(ts.InputError, match=r"'A', 'B'.*part="):
        read(data)
    assert rows_of(read(data, part="B")) == rows_of(read(data, part=1)) == NUMBERED


def test_a_skew_symmetric_array_has_both_directions():
    text = "%%MatrixMarket matrix array real skew-symmetric\n3 3\n2\n0\n-1\n"
    assert sorted(rows_of(read(text))) == [(1, 2, -1), (2, 1, 1), (2, 3, 1), (3, 2, -1)]


JSON_FORMS = {
    **{
        orient: FRAME.to_json(orient=orient, indent=indent)
        for indent, orient in enumerate(["records", "columns", "index", "split", "values", "table"])
    },
    "lines": FRAME.to_json(orient="records", lines=True),
    "lists": json.dumps(FRAME.to_dict("list")),
    "lines of rows": '["a","b",1]\r\n\r\n["b","c",-1]\r\n',
    "header": json.dumps([["from", "to", "vote"], *ROWS]),
    "stream": "".join(json.dumps(row, indent=1) for row in FRAME.to_dict("records")),
    "node-link": json.dumps(nx.node_link_data(nx.MultiDiGraph(NETWORK))),
    "cytoscape": json.dumps(nx.cytoscape_data(NETWORK)),
    "d3": '{"nodes":[{"name":"a"},{"name":"b"},{"name":"c"}],"links":['
    '{"source":0,"target":1,"value":1},{"source":1,"target":2,"value":-1}]}',
}


@pytest.mark.parametrize("name", JSON_FORMS)
def test_each_form_of_json_gives_the_graph(name):
    assert rows_of(read(JSON_FORMS[name])) == ROWS


def test_json_ids_keep_their_digits_beside_floats_and_across_batches():
    rows = [f'{{"source":{2**53 + 1},"target":{at},"sign":-1}}' for at in range(100_000)]
    rows.append('{"source":7.0,"target":1,"sign":1,"late":0}')
    found = rows_of(read("\n".join(rows)))
    assert (found[0], found[-1]) == ((2**53 + 1, 0, -1), (7, 1, 1))


def test_the_only_part_of_a_node_link_document_is_its_graph():
    assert rows_of(read(JSON_FORMS["d3"], part=0)) == ROWS


def test_an_undirected_node_link_graph_is_noted():
    with pytest.warns(ts.TrollsignWarning, match="undirected"):
        read(json.dumps(nx.node_link_data(NETWORK.to_undirected())))


def test_rfa_records_without_a_voter_are_dropped_and_neutral_votes_are_unknown():
    votes = [("a", 1), ("", 1), ("c", 0), ("d", -1)]
    text = "".join(f"SRC:{voter}\nTGT:b\nVOT:{vote}\nRES:1\nTXT:x: y\n\n" for voter, vote in votes)
    with pytest.warns(ts.TrollsignWarning, match="1 record with an empty SRC.*line 7"):
        assert rows_of(read(text)) == [("a", "b", 1), ("c", "b", 0), ("d", "b", -1)]


MAT = saved(scipy_io.savemat, {"A": MATRIX * 1.0})
REFUSED = [
    (saved(np.save, np.array([{}])), "pickle"),
    (saved(np.save, MATRIX).replace(b"(3, 3), }" + b" " * 9, b"(9999999999, 3), }"), "claims"),
    (saved(np.save, np.zeros((2, 2, 2))), "shape"),
    (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "-v7"),
    (MAT.replace(b"\x09\0\0\0\x48", b"\x63\0\0\0\x48"), "header claims"),
    (b"%%MatrixMarket matrix array real general\n99999 99999\n1\n", "claims"),
    (b'{"source":1,"target":2}\n\n{"source":1,"target"}\n', "line 3: .*JSON"),
    (b'{"source":1,"target":2}\n\n{"source":1}\n', "line 3: .*target"),
    (b'[{"source":1,"target":2},3]', "record 2"),
    (b'{"name":"x","version":"1"}', "no edges in the JSON"),
    (b"%%MatrixMarket matrix array real symmetric\n3 3\n0\n-1\n", "holds 2"),
    (b'{"a":' * 100_000, "nested too deeply"),
    (b"[[0,1,0],[0,0,-1],[1,0,0]]", "adjacency matrix"),
    (b"SRC:a\nTGT:b\nVOT:1\n\nSRC:c\nVOT:1\n", "line 5: .*no TGT"),
]


@pytest.mark.parametrize(("data", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_bad_file_gives_its_cause(data, cause):
    with pytest.raises(ts.InputError, match=cause), quiet():
        read(data)


def test_a_matrix_has_no_column_to_choose():
    with pytest.raises(ts.InputError, match="sign="):
        read(MAT, sign=2)


def test_lack_of_memory_is_not_called_damage(monkeypatch):
    def exhausted(_):
        raise MemoryError

    monkeypatch.setattr(scipy_io, "loadmat", exhausted)
    with pytest.raises(MemoryError):
        read(MAT)


@pytest.mark.parametrize("save", [np.save, np.savez])
@pytest.mark.parametrize("as_records", [False, True])
def test_an_array_with_an_impossible_character_is_refused(save, as_records):
    codes = np.array([[97, 0x110000, 49]], "<u4")
    array = codes.view("<U1,<U1,<U1").ravel() if as_records else codes.view("<U1")
    save(file := io.BytesIO(), array)
    with pytest.raises(ts.InputError, match="not valid Unicode"):
        ts.read_edges(io.BytesIO(file.getvalue()))
