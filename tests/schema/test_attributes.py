"""The user's own columns: their kinds, and their way through slicing, joining and saving."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest

from trollsign import InputError, SignedGraph, TrollsignWarning, _core
from trollsign._base.saving import State
from trollsign._base.text_column import TextColumn
from trollsign.graph._internals import node_attributes_of
from trollsign.schema._attributes import AttributeTable, suggest_attributes

CSV = """score,count,flag,forum,comment,chinese,nothing
0.5,1,true,news,paid at once and was polite,这个卖家非常可靠,
,2,false,sport,never sent the goods,骗子不要相信他,
,,,,,,
-1e3,4,TRUE,news,très bien à tous égards,交易顺利非常感谢,
"""
KINDS = {
    "score": "number",
    "count": "number",
    "flag": "boolean",
    "forum": "category",
    "comment": "text",
    "chinese": "text",
    "nothing": "category",
}


def file_cells():
    names, *rows = (line.split(",") for line in CSV.splitlines())
    return dict(zip(names, map(TextColumn.from_strings, zip(*rows, strict=True)), strict=True))


def arrow_columns():
    table = pyarrow.csv.read_csv(io.BytesIO(CSV.encode()))
    return dict(zip(table.column_names, table.columns, strict=True))


def pandas_columns():
    return dict(pd.read_csv(io.StringIO(CSV)).items())


SOURCES = {
    "file": file_cells,
    "pandas": pandas_columns,
    "pandas objects": lambda: {k: v.astype(object) for k, v in pandas_columns().items()},
    "pandas nullable": lambda: {k: v.convert_dtypes() for k, v in pandas_columns().items()},
    "polars": lambda: pl.read_csv(CSV.encode()).to_dict(),
    "arrow": arrow_columns,
    "lists": lambda: pl.read_csv(CSV.encode()).to_dict(as_series=False),
}


def contents(table):
    return {name: list(map(str, cells.tolist())) for name, cells in table.to_columns().items()}


@pytest.fixture
def table():
    return AttributeTable.from_columns(file_cells())


@pytest.mark.parametrize("source", SOURCES)
def test_every_source_gives_the_same_kinds_and_cells(source, table):
    found = AttributeTable.from_columns(SOURCES[source]())
    assert found.kinds == KINDS
    assert contents(found) == contents(table)
    assert contents(found)["score"] == ["0.5", "nan", "nan", "-1000.0"]
    assert contents(found)["comment"][2:] == ["None", "très bien à tous égards"]


@pytest.mark.parametrize(
    "column",
    [
        pd.Series([3, None, 12], dtype="category"),
        pl.Series(["3", None, "12"], dtype=pl.Categorical),
        pa.array([3, None, 12]).dictionary_encode(),
    ],
)
def test_numbers_that_are_declared_categorical_are_a_category(column):
    found = AttributeTable.from_columns({"forum": column})
    assert (found.kinds, contents(found)) == ({"forum": "category"}, {"forum": ["3", "None", "12"]})


def test_a_slice_of_an_arrow_array_keeps_its_own_cells():
    column = pa.chunked_array([["a", "bb", None], ["ccc", "d"]]).slice(1, 3)
    assert contents(AttributeTable.from_columns({"x": column})) == {"x": ["bb", "None", "ccc"]}


def test_take_gives_a_blank_row_for_none(table):
    taken = contents(table.take(np.array([3, _core.NONE, 0], np.uint32)))
    assert taken == {name: [c[3], c[2], c[0]] for name, c in contents(table).items()}
    assert len(table.take([]).take([_core.NONE])) == 1


def test_like_fixes_the_kinds_and_names_a_missing_column():
    kinds = {"forum": "category", "score": "number"}
    found = AttributeTable.from_columns(
        {"score": [None], "forum": np.array([3.0]), "x": [1]}, kinds
    )
    assert (found.kinds, contents(found)) == (kinds, {"forum": ["3"], "score": ["nan"]})
    with pytest.raises(InputError, match="'forum'") as caught:
        AttributeTable.from_columns({"score": [1]}, kinds)
    assert caught.value.code == "missing_attribute"
    with pytest.raises(InputError, match="'score' held numbers"):
        AttributeTable.from_columns({"score": ["high"], "forum": ["a"]}, kinds)


def test_a_stray_word_among_numbers_is_a_blank_with_a_note():
    with pytest.warns(TrollsignWarning, match="1 other cell, such as 'failed'"):
        found = AttributeTable.from_columns({"score": [*map(str, range(50)), "failed"]})
    assert str(found.describe()[0]) == "score (number, 1 blank)"


@pytest.mark.parametrize("column", [[[1], [2]], pa.array([[1], [2]]), pl.Series([[1], [2]])])
def test_nested_cells_are_refused(column):
    with pytest.raises(InputError, match="'tags' has cells of type"):
        AttributeTable.from_columns({"tags": column})


def test_concatenation_guesses_again_where_a_part_was_all_blank(table):
    blank = AttributeTable.from_columns({name: [None] for name in KINDS})
    joined = AttributeTable.concatenate([table.take([0, 1]), blank, table.take([3])])
    assert (joined.kinds, contents(joined)) == (KINDS, contents(table))


def test_state_restores_the_table_and_refuses_wrong_lengths(table):
    state = table.state()
    assert contents(AttributeTable.from_state(state, 4)) == contents(table)
    damaged = State(state.values, {**state.arrays, "4/lengths": state.arrays["4/lengths"] + 1})
    with pytest.raises(ValueError, match="do not match"):
        AttributeTable.from_state(damaged, 4)


def test_suggestions_leave_out_keys_constants_and_columns_with_a_role():
    columns = {
        "source": ["a", "b"] * 15,
        "postId": list(map(str, range(30))),
        "hash": [f"x{row}f" for row in range(30)],
        "site": ["en"] * 30,
        "toxicity": [str(row / 31) for row in range(30)],
        "body": [f"this is reply number {row}" for row in range(30)],
    }
    cells = list(columns.values())
    assert suggest_attributes(list(columns), cells.__getitem__, {0}) == ["toxicity", "body"]


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_the_index_that_pandas_writes_is_no_attribute_of_the_nodes(suffix, tmp_path):
    accounts = pd.DataFrame({"id": ["a", "b", "c"], "age": [30, 41, 52]}, index=[5, 9, 2])
    path = tmp_path / f"accounts.{suffix}"
    getattr(accounts, f"to_{suffix}")(path)
    edges = {"source": ["a", "b"], "target": ["b", "c"], "sign": [1, -1]}
    graph = SignedGraph.from_frame(edges, node_attributes=path)
    assert list(node_attributes_of(graph).to_columns()) == ["age"]
