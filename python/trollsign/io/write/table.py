"""A table on its way to a file: its header, and its columns in blocks of rows."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Nodes, Signs
from trollsign._base.extras import require
from trollsign.graph._topology import NodeTable


class Names(NamedTuple):
    """A column of nodes."""

    table: NodeTable
    nodes: Nodes


class Numbers(NamedTuple):
    """A column of numbers, blank for NaN. Positive ratings are written with their `+`."""

    values: Floats
    ratings: bool = False


class Times(Numbers):
    """A column of numbers that must read back to the last digit."""


class Cells(NamedTuple):
    """A column of a short report: words or numbers, blank for `None`."""

    values: list[Any]


class Texts(NamedTuple):
    """A column of the user's own text, as an array of strings."""

    values: NDArray[Any]
    #: Whether a workbook may hold a plainly spelled number, or date, as one.
    numbers: bool = False
    dates: bool = False


class Typed(NamedTuple):
    """A column of the user's own, as an Arrow array."""

    values: Any
    #: The nodes that it names, which stand in for it in a format without such types.
    ids: Names | None = None


Column: TypeAlias = Names | Numbers | Cells | Texts | Typed | Signs


class Choices(NamedTuple):
    """The drop-down that a workbook offers in one column."""

    at: int
    values: Sequence[str]
    #: Whether any other value is turned away.
    is_closed: bool


class Table(NamedTuple):
    header: Sequence[str]
    n_rows: int
    #: The columns, for one run of rows after another.
    blocks: Iterable[Sequence[Column]]
    choices: Choices | None = None
    #: Whether it has the user's own columns, whose ratings need not be centred on zero.
    is_own: bool = False


def length(column: Column) -> int:
    if isinstance(column, Names):
        return len(column.nodes)
    return len(column.values if isinstance(column, tuple) else column)


def blank_like(column: Column) -> Column:
    """An empty column of the same length and type."""
    if isinstance(column, Typed):
        return Typed(require("pyarrow", "frames").nulls(length(column), column.values.type))
    if isinstance(column, Texts):
        return Texts(np.full(length(column), "", object))
    return np.zeros(length(column), np.int8)


def values_of(
    column: Names | Numbers | Texts | Signs, as_text: bool
) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """A column's values, and which of them are missing."""
    if isinstance(column, Numbers):
        return column.values, np.isnan(column.values)
    if isinstance(column, Texts):
        return column.values, column.values == ""
    if not isinstance(column, Names):
        return column, column == 0
    if as_text or column.table.names.dtype == object:
        return np.array(column.table.ids.take(column.nodes).to_list(False), object), None
    return column.table.names[column.nodes], None


def _as_list(column: Column, as_text: bool) -> list[Any]:
    if isinstance(column, Cells):
        return column.values
    assert not isinstance(column, Typed)
    values, missing = values_of(column, as_text)
    cells: list[Any] = np.ma.array(values, mask=False if missing is None else missing).tolist()
    return cells


def rows_of(block: Sequence[Column], as_text: bool) -> Iterator[tuple[Any, ...]]:
    """A block's rows as Python values, with `None` for a blank. `as_text` spells ids as text."""
    return zip(*(_as_list(column, as_text) for column in block), strict=True)
