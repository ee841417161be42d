"""Each awkward table gives the same edges by every way in: files, pipes, frames and networkx."""

import io
import os
import threading
import warnings
from typing import NamedTuple

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal

import trollsign as ts
from trollsign.graph._internals import attributes_of
from trollsign.io._rows import Rows
from trollsign.io.formats.text.line_batches import LineBatches
from trollsign.io.sources.streams import BLOCK

NAN = np.nan
DAY = 86_400
MAY_4 = 1_367_625_600


class Case(NamedTuple):
    """A table with three edges, in whose ids `@` marks the place for a copy's number."""

    text: str
    ratings: list
    options: dict = {}  # noqa: RUF012
    times: list | None = None
    attributes: dict | None = None
    #: Some words of the note, if there is one.
    note: str | None = None


def table(names, *rows):
    """The edges a-b, b-c and c-d, with these further cells."""
    ends = ["a@,b@", "b@,c@", "c@,d@"]
    lines = (f"{pair},{cells}" for pair, cells in zip(ends, rows, strict=True))
    return "\n".join([f"source,target,{names}", *lines, ""])


CASES = {
    "a whole weight first": Case(table("sign,weight", "1,2", "-1,2.5", "1,1"), [2, -2.5, 1]),
    "a whole weight last": Case(table("sign,weight", "1,2.5", "-1,2", ",0"), [2.5, -2, 0]),
    "only whole weights": Case(table("sign,weight", "1,2", "-1,3", "1,1"), [2, -3, 1]),
    "flags beside a score": Case(
        table("is_stimulation,is_inhibition,score", "1,0,-4", "0,1,7", "1,1,2"),
        [1, -1, 0],
        note="took the signs from",
    ),
    "a hostile boolean": Case(
        table("is_hostile", "False", "True", "False"), [1, -1, 1], note="taken as negative"
    ),
    "a hostile 0 or 1": Case(table("toxic", "0", "1", ""), [1, -1, 0], note="taken as negative"),
    "a hostile 0 or 1 with a midpoint": Case(
        table("spam", "0", "1", ""), [0.5, -0.5, 0], {"midpoint": 0.5}, note="taken as negative"
    ),
    "a hostile score": Case(
        table("toxicity", "0.25", "1", "0.5"),
        [0.25, -0.5, 0],
        {"midpoint": 0.5},
        note="taken as negative",
    ),
    "words among hostile scores": Case(
        table("toxicity", "1", "friendly", "negative"),
        [-0.5, 1, -1],
        {"midpoint": 0.5},
        note="above 0.5 were taken as negative",
    ),
    "signs under a hostile name": Case(
        table("conflict", "-1", "1", ""), [-1, 1, 0], {"sign": "conflict"}, note="below 0"
    ),
    "a boolean of unknown meaning": Case(
        table("label", "True", "False", "True"), [1, -1, 1], note="false was taken as negative"
    ),
    "stars": Case(table("stars", "5", "1", "3"), [2, -2, 0], {"midpoint": 3}),
    "codes": Case(
        table("tie", "Ally", "rival", "met"),
        [1, -1, 0],
        {"positive": "ally", "negative": "rival", "unknown": "met"},
        note="'tie' as the sign",
    ),
    "words": Case(table("vote", "trust", "distrust", "neutral"), [1, -1, 0]),
    "milliseconds": Case(
        table("sign,time", f"1,{MAY_4}000", f"-1,{MAY_4}250", "1,"),
        [1, -1, 1],
        times=[MAY_4, MAY_4 + 0.25, NAN],
    ),
    "a counter that passes through dates": Case(
        table("sign,time", "1,20000099", "-1,20000101", "1,20000102"),
        [1, -1, 1],
        times=[20_000_099, 20_000_101, 20_000_102],
    ),
    "the day first": Case(
        table("sign,date", "1,14/05/2013", "-1,04/05/2013", "1,"),
        [1, -1, 1],
        times=[MAY_4 + 10 * DAY, MAY_4, NAN],
    ),
    "times under an unusual name": Case(
        table("sign,logged", "1,2013-05-04", "-1,2013-05-05", "1,"),
        [1, -1, 1],
        note="looks like a time",
    ),
    "attributes": Case(
        table("sign,remark,price", '1,"fast, fair",2.5', '-1,"骗子\n""no""",', "1,,7"),
        [1, -1, 1],
        {"attributes": ["price", "remark"]},
        attributes={"price": [2.5, NAN, 7], "remark": ["fast, fair", '骗子\n"no"', None]},
    ),
    "an attribute with a sign's name": Case(
        table("score,mood", "0.5,1", "-2,-1", "3,"),
        [1, -1, 0],
        {"attributes": "score"},
        attributes={"score": [0.5, -2, 3]},
        note="'mood' as the sign",
    ),
}


def once(case):
    return case.text.replace("@", "").encode()


def small_file(case, folder):
    (folder / "edges.csv").write_bytes(once(case))
    return ts.read_edges(folder / "edges.csv", **case.options)


def large_file(case, folder):
    """Copies of the rows under other ids fill more than one block."""
    header, rows = case.text.split("\n", 1)
    n_copies = BLOCK // len(rows.replace("@", "0" * 30)) + 100
    copies = (rows.replace("@", f"{copy:030}" if copy else "") for copy in range(n_copies))
    (folder / "edges.csv").write_text("".join([header, "\n", *copies]), "utf-8", newline="")
    graph = ts.read_edges(folder / "edges.csv", **case.options)
    assert_array_equal(graph.signs, np.tile(graph.signs[:3], n_copies))
    return graph.subgraph([0, 1, 2])


def pipe(case, folder):
    reading, writing = os.pipe()

    def write():
        with open(writing, "wb") as file:
            file.write(once(case))

    threading.Thread(target=write).start()
    with open(reading, "rb") as file:
        return ts.read_edges(file, **case.options)


def frame_of(case):
    return pd.read_csv(io.BytesIO(once(case)))


def arrow_of(case):
    return pa.Table.from_pandas(frame_of(case))


class ArrowStream:
    """A table of some library that offers nothing but the protocol."""

    def __init__(self, table):
        self._table = table

    def __arrow_c_stream__(self, requested_schema=None):
        return self._table.__arrow_c_stream__(requested_schema)


def from_frame(convert):
    return lambda case, folder: ts.SignedGraph.from_frame(convert(case), **case.options)


def parquet(case, folder):
    frame_of(case).to_parquet(folder / "edges.parquet")
    return ts.read_edges(folder / "edges.parquet", **case.options)


def networkx(case, folder):
    network = nx.from_pandas_edgelist(frame_of(case), edge_attr=True, create_using=nx.DiGraph)
    return ts.SignedGraph.from_networkx(network, **case.options)


WAYS = {
    "small file": small_file,
    "large file": large_file,
    "pipe": pipe,
    "Parquet": parquet,
    "pandas": from_frame(frame_of),
    "lazy Polars": from_frame(lambda case: pl.from_arrow(arrow_of(case)).lazy()),
    "DuckDB": from_frame(lambda case: duckdb.from_arrow(arrow_of(case))),
    "Arrow stream": from_frame(lambda case: ArrowStream(arrow_of(case))),
    "networkx": networkx,
}


def check_rows(batches, case):
    assert [name for rows in batches for name in rows.sources.to_list(False)] == ["a", "b", "c"]
    assert [name for rows in batches for name in rows.targets.to_list(False)] == ["b", "c", "d"]
    assert (
        np.nan_to_num(np.concatenate([rows.ratings for rows in batches])).tolist() == case.ratings
    )
    times = [np.full(rows.size, NAN) if rows.times is None else rows.times for rows in batches]
    assert_array_equal(np.concatenate(times), case.times or [NAN] * 3)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", CASES)
def test_every_way_in_gives_the_same_graph_and_the_same_note(name, way, tmp_path):
    case = CASES[name]
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", ts.TrollsignWarning)
        graph = WAYS[way](case, tmp_path)
    check_rows([Rows.of(graph)], case)
    assert [case.note in str(note.message) for note in notes] == [True] * bool(case.note)
    if case.attributes is None:
        assert attributes_of(graph) is None
    else:
        found = {name: list(cells) for name, cells in attributes_of(graph).to_columns().items()}
        np.testing.assert_equal(found, case.attributes)


@pytest.mark.parametrize("is_live", [True, False], ids=["a pipe", "a large file"])
@pytest.mark.parametrize("name", CASES)
def test_a_stream_that_comes_line_by_line_gives_the_same_rows(name, is_live):
    case = CASES[name]
    lines = once(case).splitlines(keepends=True)
    batches = list(LineBatches("log", case.options, is_live=is_live).rows(iter(lines)))
    assert len(batches) == 3
    check_rows(batches, case)
