"""Text ids that are read from Arrow buffers give the graph that the same ids give as lists."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import trollsign as ts
from support import quiet, rows_of, threaded
from trollsign._base import arrow
from trollsign._base.arrow import text_ids
from trollsign.graph import _batches
from trollsign.io.formats import tables
from trollsign.schema._times import read_times

#: A view holds up to 12 bytes in place, and a key up to 27.
NAMES = ["7", "007", "é", "ann", "x" * 12, "x" * 13, "y" * 27, "y" * 28, "y" * 27 + "z"]
NAMES += [f"user {number}" for number in range(40)]
KEYS = [getattr(pa, f"{sign}int{bits}")() for sign in ("", "u") for bits in (8, 16, 32, 64)]
TEXTS = [pa.string(), pa.large_string(), pa.string_view()]
BINARIES = [pa.binary(), pa.large_binary(), pa.binary_view()]


def coded(names, key=KEYS[2]):
    return pa.array(names).dictionary_encode().cast(pa.dictionary(key, pa.string()))


def in_chunks(make):
    """Each chunk is made apart, so it has a dictionary of its own."""
    return lambda names: pa.chunked_array(
        [make(names[:3]), make(names)[:0], make(names[3:50]), make(names[50:])]
    )


def sliced(make):
    """The rows around the slice are no ids."""
    return lambda names: make([None, "", None, *names, None])[3:-1]


def in_slices(names):
    whole = coded(names)
    return pa.chunked_array([whole[:7], whole[7:]])


def unaligned(names):
    _, offsets, data = pa.array(names).buffers()
    shifted = pa.py_buffer(b"\0" + offsets.to_pybytes())[1:]
    return pa.Array.from_buffers(pa.string(), len(names), [None, shifted, data])


LAYOUTS = {
    **{str(kind): lambda names, kind=kind: pa.array(names, kind) for kind in TEXTS + BINARIES},
    **{f"{key} codes": lambda names, key=key: coded(names, key) for key in KEYS},
    "chunks": in_chunks(pa.array),
    "chunks of codes": in_chunks(coded),
    "slices of one dictionary": in_slices,
    "a slice": sliced(pa.array),
    "a slice of views": sliced(lambda names: pa.array(names, pa.string_view())),
    "a slice of codes": sliced(coded),
    "unaligned offsets": unaligned,
    "pandas": lambda names: pd.Series(names, dtype="string[pyarrow]"),
    "pandas, an index": lambda names: pd.Index(names, dtype="string[pyarrow]"),
    "pandas, an Arrow type": lambda names: pd.Series(names, dtype=pd.ArrowDtype(pa.string())),
    "pandas categories": lambda names: pd.Series(names, dtype="string[pyarrow]").astype("category"),
    "Polars": pl.Series,
    "Polars, a slice": sliced(pl.Series),
    "Polars chunks": lambda names: pl.Series(names[:9]).append(pl.Series(names[9:])),
    "Polars categories": lambda names: pl.Series(names, dtype=pl.Categorical),
    "Polars categories, a slice": sliced(lambda names: pl.Series(names, dtype=pl.Categorical)),
}


def polars_exports_categories():
    """Older versions export only the codes, so their categories may be copied instead."""
    try:
        pa.chunked_array(pl.Series(["a"], dtype=pl.Categorical))
    except OSError:
        return False
    return True


def random_rows(count=300):
    """Columns with self-loops and repeats, and a name that only a self-loop has."""
    random = np.random.default_rng(0)
    sources, targets = ([NAMES[at] for at in random.integers(len(NAMES), size=count)] for _ in "st")
    sources[5] = targets[5] = "alone"
    return sources, targets, random.integers(-2, 3, count)


def built(*columns, **options):
    with quiet():
        graph = ts.SignedGraph.from_edges(*columns, **options)
    return graph.nodes.tolist(), rows_of(graph), graph.weights.tolist(), graph.report


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(_batches, "_BLOCK", 64)
    monkeypatch.setattr(arrow, "_LONG", 100)
    monkeypatch.setattr(tables, "_ID_BATCH_ROWS", 100)


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_read_in_place_and_gives_the_graph_of_lists(layout, bipartite, small_blocks):
    sources, targets, signs = random_rows()
    expected = built(sources, targets, signs, bipartite=bipartite)
    starts, ends = map(LAYOUTS[layout], (sources, targets))
    if not layout.startswith("Polars categories") or polars_exports_categories():
        assert text_ids(starts, trims=False) is not None
    assert built(starts, ends, signs, bipartite=bipartite) == expected
    with threaded(grain=16):
        assert built(starts, targets, signs, bipartite=bipartite) == expected


def test_nodes_are_in_order_of_appearance_and_a_self_loop_makes_none():
    sources, targets = coded(["z", "c", "b", "a"]), pa.array(["z", "a", "c", "d"])
    assert built(sources, targets, [1, 2, -1, 1])[0] == ["c", "a", "b", "d"]


def test_a_number_and_its_text_are_one_node():
    nodes, rows, _, report = built(np.array([1, 2, 3]), pa.array(["2", "2", "01"]), [2, 1, -1])
    assert (nodes, report.self_loops) == (["1", "2", "3", "01"], 1)
    assert rows == [("1", "2", 1), ("3", "01", -1)]


@pytest.mark.parametrize("cell", [None, "", "a\0b"])
@pytest.mark.parametrize("layout", sorted(set(LAYOUTS) - {"unaligned offsets"}))
def test_a_cell_that_is_no_id_is_refused_by_its_position(layout, cell, small_blocks):
    sources, targets, signs = random_rows()
    targets[200] = cell
    with pytest.raises(ts.InputError, match=r"targets\[200\] is .*an id must be"):
        built(sources, LAYOUTS[layout](targets), signs)


def test_a_null_in_a_dictionary_is_refused_only_where_it_is_used():
    values = pa.array(["a", None, "b"])
    used, unused = (pa.DictionaryArray.from_arrays(codes, values) for codes in ([0, 1], [0, 2]))
    assert built(unused, ["c", "c"], [2, -1])[0] == ["a", "c", "b"]
    with pytest.raises(ts.InputError, match=r"sources\[1\] is None"):
        built(used, ["c", "c"], [2, -1])


@pytest.mark.parametrize("kind", [*BINARIES, pa.string()], ids=str)
def test_bytes_that_are_not_utf8_are_refused(kind):
    cells = [b"ann", b"caf\xe9"]
    column = pa.array(cells).view(kind) if kind in TEXTS else pa.array(cells, kind)
    with pytest.raises(ts.InputError, match=r"sources\[1\] is b'caf\\xe9'"):
        built(column, ["c", "c"], [2, -1])


def parquet_of(sources, targets, signs, **options):
    file = io.BytesIO()
    table = {"source": sources, "target": targets, "sign": signs, "time": np.arange(len(signs))}
    pq.write_table(pa.table(table), file, row_group_size=130, **options)
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize("use_dictionary", [False, True])
@pytest.mark.parametrize("layout", ["string", "large_string", "binary", "int32 codes"])
def test_parquet_in_batches_gives_the_graph_of_lists(layout, use_dictionary, small_blocks):
    sources, targets, signs = random_rows()
    padded = [f" {name}\xa0" for name in sources]
    ends = map(LAYOUTS[layout], (padded, targets))
    with quiet(), threaded(grain=16):
        graph = ts.read_edges(parquet_of(*ends, signs, use_dictionary=use_dictionary))
        expected = ts.SignedGraph.from_edges(sources, targets, signs, times=np.arange(len(signs)))
    assert rows_of(graph) == rows_of(expected)
    assert (graph.times.tolist(), graph.report) == (expected.times.tolist(), expected.report)


def test_parquet_may_keep_its_dictionary_in_one_row_group_and_give_it_up_in_the_next(small_blocks):
    few, many = [f"u{row % 7}" for row in range(1000)], [f"user {row}" for row in range(1000)]
    columns = {"source": few + many + few, "target": ["x"] * 3000, "sign": [1, -1, 2] * 1000}
    file = io.BytesIO()
    small_pages = {"dictionary_pagesize_limit": 200, "write_batch_size": 50, "compression": "none"}
    pq.write_table(pa.table(columns), file, row_group_size=1000, **small_pages)
    chunks = [pq.read_metadata(file).row_group(group).column(0) for group in range(3)]
    assert list(map(tables._is_wholly_coded, chunks)) == [True, False, True]
    graph = ts.read_edges(io.BytesIO(file.getvalue()), duplicates="keep")
    assert rows_of(graph) == rows_of(ts.SignedGraph.from_frame(columns, duplicates="keep"))


@pytest.mark.parametrize("layout", ["string", "string_view", "chunks", "pandas", "Polars chunks"])
def test_dates_in_arrow_text_are_read_as_those_of_a_list(layout):
    cells = ["2013-04-19 23:13:07", None, "", "19/04/2013", "04/05/2013 10:00"] * 20
    with threaded(grain=8):
        times, time_format = read_times(LAYOUTS[layout](cells))
        with pytest.raises(ts.InputError, match=r"times\[100\] is \"soon\""):
            read_times(LAYOUTS[layout]([*cells, "soon", "later"]))
    assert np.array_equal(times, read_times(cells)[0], equal_nan=True)
    assert time_format == ("dates", True)


def test_a_graph_with_weights_comes_back_from_parquet_in_batches(here, small_blocks):
    with quiet():
        graph = ts.SignedGraph.from_edges(*random_rows())
    graph.to_frame().to_parquet("edges.parquet")
    copy = ts.read_edges("edges.parquet")
    assert (rows_of(copy), copy.weights.tolist()) == (rows_of(graph), graph.weights.tolist())


@pytest.mark.parametrize(("cell", "cause"), [(None, r"sources\[250\]"), (b"caf\xe9", "UTF8")])
def test_a_bad_id_in_a_later_batch_of_parquet_is_refused(cell, cause, small_blocks):
    sources, targets, signs = random_rows()
    cells = pa.array([*sources[:250], cell, *sources[251:]], pa.binary())
    with pytest.raises(ts.InputError, match=cause), threaded():
        ts.read_edges(parquet_of(cells.view(pa.string()), targets, signs))
