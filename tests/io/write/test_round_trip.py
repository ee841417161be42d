"""Any graph, written in any dialect, reads back equal wherever the blocks end."""

import csv
import io
from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

import trollsign as ts
from support import graph_of, quiet, read, rows_of, threaded
from trollsign.io.formats.text import lines
from trollsign.io.sources import streams as _streams

AWKWARD = "ab7 0,;|\t\r\n\"'#%=+-.é\N{NO-BREAK SPACE}😀"
names = st.text(AWKWARD, min_size=1, max_size=6) | st.sampled_from(["NA", "7.0", "007", "source"])
numbers = st.integers(0, 30) | st.integers(-(10**22), 10**22)
many = settings(max_examples=5 * settings().max_examples)


def graphs(ids, ratings):
    rows = st.lists(st.tuples(ids, ids, ratings), min_size=1, max_size=25)
    return rows.map(graph_of).filter(lambda graph: graph.n_edges)


def read_in_blocks(data, size):
    """Small blocks follow a head that holds the first lines, as in a large file."""
    with (
        mock.patch.object(_streams.Stream.read, "__defaults__", (size,)),
        mock.patch.object(lines, "_HEAD", 120),
        threaded(),
    ):
        return read(data)


def spelled(graph):
    return [(str(a), str(b), sign) for a, b, sign in rows_of(graph)]


@many
@given(
    graphs(names, st.sampled_from([1, -1, 0])) | graphs(numbers, st.floats(-1e6, 1e6)),
    st.sampled_from(",\t;|"),
    st.integers(1, 50),
)
def test_our_own_files_read_back(graph, delimiter, size):
    with quiet():
        ts.write_edges(graph, file := io.BytesIO(), delimiter=delimiter)
    for copy in (read(file.getvalue()), read_in_blocks(file.getvalue(), size)):
        assert spelled(copy) == spelled(graph)
        assert (copy.to_scipy().data.tolist()) == graph.to_scipy().data.tolist()


@many
@given(
    graphs(names.map("n{}n".format), st.sampled_from([1, -1, 0]))
    | graphs(numbers, st.sampled_from([1, -1, 0])),
    st.sampled_from(",\t;|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.permutations(range(3)),
    st.integers(1, 50),
)
def test_other_writers_files_read_back(graph, delimiter, ending, quoting, encoding, order, size):
    writer = csv.writer(
        file := io.StringIO(), delimiter=delimiter, lineterminator=ending, quoting=quoting
    )
    rows = [("Source", "Target", "Sign"), *((a, b, sign or "") for a, b, sign in rows_of(graph))]
    writer.writerows([row[at] for at in order] for row in rows)
    assert rows_of(read_in_blocks(file.getvalue().encode(encoding), size)) == rows_of(graph)
