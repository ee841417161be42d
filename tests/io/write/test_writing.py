import json

import pytest

import trollsign as ts
from support import graph_of, quiet, rows_of


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_two_sides_are_noted_with_the_option_that_reads_them_back(here, suffix):
    graph = ts.SignedGraph.from_edges([1, 2], [1, 1], [1, -1], bipartite=True)
    with pytest.warns(ts.TrollsignWarning, match="`bipartite=True`"):
        ts.write_edges(graph, f"g.{suffix}")
    assert rows_of(ts.read_edges(f"g.{suffix}", bipartite=True)) == rows_of(graph)


def test_an_apostrophe_that_the_reader_would_remove_is_noted(here):
    rows = [("'=a", "b", 1), ("b", "c", -1)]
    with pytest.warns(ts.TrollsignWarning, match="`raw_ids=True`"):
        ts.write_edges(graph_of(rows), "g.csv", raw_ids=True)
    assert rows_of(ts.read_edges("g.csv", raw_ids=True)) == rows


def test_json_keeps_blanks_and_text_ids(here):
    ts.write_edges(graph_of([("007", 'é"', -1), ("7", "007", 0)]), "g.json")
    assert json.loads((here / "g.json").read_bytes()) == [
        {"source": "007", "target": 'é"', "sign": -1},
        {"source": "7", "target": "007", "sign": None},
    ]


def test_a_delimiter_is_refused_where_there_is_none(here, planted):
    with pytest.raises(ts.InputError, match="`delimiter=`"):
        ts.write_edges(planted, "g.parquet", delimiter=";")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "json"])
def test_repeats_and_attributes_come_back_with_the_noted_options(here, suffix):
    frame = {"source": [1, 1, 2], "target": [2, 2, 1], "sign": [1, -1, None]}
    frame |= {"note": ["a, b", None, "c"], "paid": [1e-9, None, 2.5], "new": [True, False, None]}
    options = {"duplicates": "keep", "attributes": ["note", "paid", "new"]}
    with quiet():
        graph = ts.SignedGraph.from_frame(frame, **options)
    with pytest.warns(ts.TrollsignWarning, match=r"`duplicates=\"keep\"` and `attributes=\['note'"):
        ts.write_edges(graph, f"g.{suffix}")
    with quiet():
        assert ts.read_edges(f"g.{suffix}", **options).to_frame().equals(graph.to_frame())
