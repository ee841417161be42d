"""A table gives the same graph whatever holds it."""

import decimal
import io
import uuid

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trollsign as ts
from support import quiet

from_frame = ts.SignedGraph.from_frame


def summary(graph):
    ends = (graph.nodes[side].tolist() for side in (graph.sources, graph.targets))
    weights = np.abs(graph.signs) if graph.weights is None else graph.weights
    return [*ends, (graph.signs * weights).tolist()]


def as_text(table, delimiter):
    return table.to_pandas(types_mapper=pd.ArrowDtype).to_csv(index=False, sep=delimiter).encode()


def as_xlsx(table):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(table.column_names)
    for row in table.to_pylist():
        book.active.append(list(row.values()))
    book.save(file)
    return file.getvalue()


def as_parquet(table):
    file = io.BytesIO()
    pq.write_table(table, file, row_group_size=3)
    return file.getvalue()


def as_arrow(table, opener=pa.ipc.new_file, **options):
    file = io.BytesIO()
    with opener(file, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, max_chunksize=3)
    return file.getvalue()


def coded(table):
    return pa.table([column.dictionary_encode() for column in table.columns], table.column_names)


FILES = {
    "csv": lambda table: as_text(table, ","),
    "tsv": lambda table: as_text(table, "\t"),
    "xlsx": as_xlsx,
    "parquet": as_parquet,
    "coded parquet": lambda table: as_parquet(coded(table)),
    "arrow": as_arrow,
    "coded arrow stream": lambda table: as_arrow(
        coded(table), pa.ipc.new_stream, compression="zstd"
    ),
}
FRAMES = {
    "arrow": lambda table: table,
    "coded arrow": coded,
    "dict": pa.Table.to_pydict,
    "pandas": pa.Table.to_pandas,
    "categorical pandas": lambda table: table.to_pandas().astype("category"),
    "nullable pandas": lambda table: table.to_pandas().convert_dtypes(),
    "pandas on arrow": lambda table: coded(table).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.from_arrow,
}


@st.composite
def tables(draw):
    nodes = st.sampled_from(draw(st.sampled_from([[3, 1, 20, -4], ["ash", "b c", "é", "007"]])))
    pairs = st.tuples(nodes, nodes).filter(lambda pair: pair[0] != pair[1])
    edges = draw(st.lists(pairs, min_size=1, max_size=8, unique=True))
    ratings = [-1.0, *(draw(st.sampled_from([1.0, -1.0, 2.5, -7.0, None])) for _ in edges[1:])]
    sources, targets = map(list, zip(*edges, strict=True))
    columns = {"source": sources, "target": targets, "rating": ratings}
    table = pa.table({name: columns[name] for name in draw(st.permutations(list(columns)))})
    return table, [sources, targets, [rating or 0 for rating in ratings]]


@given(tables())
def test_every_holder_gives_the_same_ids_order_weights_and_blanks(example):
    table, expected = example
    for name, write in FILES.items():
        assert summary(ts.read_edges(io.BytesIO(write(table)))) == expected, name
    for name, convert in FRAMES.items():
        assert summary(from_frame(convert(table))) == expected, name


@pytest.mark.parametrize("holder", FILES)
def test_a_sign_beside_its_weight_is_one_rating(holder):
    graph = ts.SignedGraph.from_edges([1, 2, 3, 4], [2, 3, 1, 1], [2.5, -1, None, -3])
    data = FILES[holder](graph.to_frame("arrow"))
    assert summary(ts.read_edges(io.BytesIO(data))) == summary(graph)
    assert ts.read_edges(io.BytesIO(data), sign="sign").weights is None


@pytest.mark.parametrize("holder", FILES)
def test_a_sign_and_its_weight_may_stand_in_any_order(holder):
    table = pa.table({"weight": [4.0, 10.0], "target": [2, 3], "source": [1, 2], "sign": [1, -1]})
    assert summary(ts.read_edges(io.BytesIO(FILES[holder](table)))) == [[1, 2], [2, 3], [4, -10]]


@pytest.mark.parametrize("holder", ["csv", "tsv", "xlsx"])
def test_a_sign_and_its_weight_may_stand_beside_times(holder):
    columns = {"source": [1, 2], "target": [2, 3], "sign": [1, -1], "weight": [4.0, 10.0]}
    data = FILES[holder](pa.table(columns | {"time": [1.5e9, 7.0]}))
    assert summary(ts.read_edges(io.BytesIO(data))) == [[1, 2], [2, 3], [4, -10]]


@pytest.mark.parametrize("holder", FILES)
def test_weights_that_do_not_fit_the_signs_are_left_alone(holder):
    table = pa.table({"source": [1, 2], "target": [2, 3], "sign": [1, -1], "weight": [0.5, -2.0]})
    assert summary(ts.read_edges(io.BytesIO(FILES[holder](table))))[2] == [1, -1]


def test_tabs_win_over_blanks_when_the_sign_is_not_last():
    graph = ts.read_edges(io.BytesIO(b"target\trating\tsource\nb c\t-1\tash\n"))
    assert summary(graph) == [["ash"], ["b c"], [-1]]


@pytest.mark.parametrize("holder", FILES)
def test_ids_in_files_are_trimmed(holder):
    table = pa.table({"source": ["a ", "b"], "target": ["\xa0b", " a"], "sign": [1, -1]})
    assert ts.read_edges(io.BytesIO(FILES[holder](table))).nodes.tolist() == ["a", "b"]
    assert from_frame(table).n_nodes == 4


def test_raw_ids_keeps_the_padding_in_a_typed_file():
    table = pa.table({"source": ["a "], "target": ["a"], "sign": [-1]})
    assert ts.read_edges(io.BytesIO(as_parquet(table)), raw_ids=True).n_nodes == 2


@pytest.mark.parametrize("ids", [["a", None, "b"], [1, None, 2], [2**60 + 1, None, 2]])
def test_a_null_id_is_refused(ids):
    table = pa.table({"source": ids, "target": [ids[2]] * 3, "sign": [1, -1, 1]})
    for write in FILES.values():
        with pytest.raises(ts.InputError, match="source"):
            ts.read_edges(io.BytesIO(write(table)))
    for name in ("arrow", "coded arrow", "pandas on arrow", "polars"):
        with pytest.raises(ts.InputError, match=r"sources\[1\]"):
            from_frame(FRAMES[name](table))


def test_long_nullable_integers_keep_their_digits():
    ids = [2**60 + 1, 2**60 + 2]
    for column in (
        pd.array(ids, "Int64"),
        pl.Series(ids, dtype=getattr(pl, "Int128", pl.Int64)),
        pa.array(ids),
    ):
        assert ts.SignedGraph.from_edges(column, column[::-1], [1, -1]).nodes.tolist() == ids


SIGNS = [
    pa.array([True, None, False]),
    pa.array([1, None, -1], pa.int8()),
    pa.array([decimal.Decimal("1.0"), None, decimal.Decimal("-1.0")]),
    *(pa.array(["+", None, "-"], kind) for kind in (pa.large_string(), pa.string_view())),
    pa.array(["+", None, "-"]).dictionary_encode(null_encoding="encode"),
    pa.array([True, None, False]).dictionary_encode(),
    pa.RunEndEncodedArray.from_arrays([1, 2, 3], [1, None, -1]),
    pa.chunked_array(
        [pa.array(cells, pa.int8()).dictionary_encode() for cells in ([1], [None], [-1])]
    ),
]


@pytest.mark.parametrize("signs", SIGNS, ids=lambda signs: str(signs.type))
def test_a_null_of_any_arrow_type_is_a_blank(signs):
    table = pa.table({"source": [1, 2, 3], "target": [2, 3, 1], "sign": signs})
    assert from_frame(table).signs.tolist() == [1, 0, -1]
    data = as_arrow(table, pa.ipc.new_stream)
    assert ts.read_edges(io.BytesIO(data)).signs.tolist() == [1, 0, -1]


def test_polars_files_with_categories_and_views_are_read():
    frame = pl.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "sign": ["-", None]})
    frame = frame.cast({"source": pl.Categorical, "sign": pl.Categorical})
    for write in (frame.write_parquet, frame.write_ipc, frame.write_ipc_stream):
        write(file := io.BytesIO(), compression="zstd")
        graph = ts.read_edges(io.BytesIO(file.getvalue()))
        assert summary(graph) == [["a", "b"], ["b", "c"], [-1, 0]]


def test_uuids_are_ids():
    names = [uuid.UUID(int=1), uuid.UUID(int=2)]
    ids = pa.array([name.bytes for name in names], pa.uuid())
    graph = ts.SignedGraph.from_edges(ids[:1], ids[1:], [-1])
    assert graph.nodes.tolist() == list(map(str, names))


@pytest.mark.parametrize("write", [as_parquet, as_arrow])
def test_columns_without_a_role_may_be_of_any_type(write):
    others = {"tags": [[1], []], "when": pa.array([1, 2], pa.timestamp("ns")), "a": [{"b": 1}] * 2}
    table = pa.table({**others, "from": [1, 2], "to": [2, 3], "mood": [1, -1]})
    with quiet():
        assert summary(ts.read_edges(io.BytesIO(write(table)))) == [[1, 2], [2, 3], [1, -1]]


def test_parquet_columns_may_share_a_name():
    table = pa.table([[1, 2], [2, 3], [1, -1]], ["id", "id", "sign"])
    graph = ts.read_edges(io.BytesIO(as_parquet(table)), source=1, target=0)
    assert summary(graph) == [[2, 3], [1, 2], [1, -1]]
