"""A table on its way to a file: its header, and its columns in blocks of rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions, Signs
from trollsign._base.columns import as_ids
from trollsign._base.extras import require
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.graph._topology import NodeTable

#: The names under which results hold ids.
_ID_COLUMNS = ("source", "target", "node")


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


class Integers(NamedTuple):
    """A column of whole numbers, which never pass through a float."""

    values: NDArray[np.int64]


class Dates(NamedTuple):
    """A column of moments in UTC, blank for NaT."""

    values: NDArray[np.datetime64]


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


Column: TypeAlias = Names | Numbers | Integers | Dates | Cells | Texts | Typed | Signs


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


def ends_of(graph: SignedGraph, edges: Positions) -> list[Column]:
    """The sources and the targets of `edges`."""
    nodes = topology_of(graph).nodes
    return [Names(nodes, _core.gather(ends, edges)) for ends in (graph.sources, graph.targets)]


def as_names(values: NDArray[Any], role: str) -> Names:
    """A column of ids that belong to no graph."""
    ids, has_text = as_ids(values, role)
    return Names(NodeTable(ids, not has_text, None), np.arange(len(ids), dtype=np.uint32))


def _text(value: object) -> str:
    is_blank = value is None or type(value).__name__ in ("NAType", "NaTType") or value != value
    return "" if is_blank else str(value)


def texts_of(values: NDArray[Any]) -> Texts:
    """Any values as text, with a blank for each missing one."""
    cells = values.tolist()
    if set(map(type, cells)) - {str}:
        cells = list(map(_text, cells))
    return Texts(np.array(cells, object))


def column_of(name: str, values: NDArray[Any]) -> Column:
    """A column of results as it is written. Fractions get six decimals, and times keep theirs."""
    kind = values.dtype.kind
    if name in _ID_COLUMNS:
        return as_names(values, name)
    if kind == "i" and name.rpartition("_")[2] == "sign" and np.all(np.abs(values) <= 1):
        return np.ascontiguousarray(values, np.int8)
    if kind == "f":
        numbers = np.ascontiguousarray(values, np.float64)
        return Times(numbers) if name.endswith("time") else Numbers(numbers.round(6))
    if np.can_cast(values.dtype, np.int64):
        return Integers(np.ascontiguousarray(values, np.int64))
    if kind == "M":
        return Dates(values.astype("datetime64[us]"))
    return texts_of(values)


def columns_of(
    arrays: Mapping[str, NDArray[Any]], rows: slice | Positions = slice(None)
) -> list[Column]:
    """`column_of` for some `rows` of each of `arrays`."""
    return [column_of(name, values[rows]) for name, values in arrays.items()]


def spelled(dates: Dates) -> Texts:
    """The dates in ISO form, with fractions of a second only where they have any."""
    seconds = dates.values.astype("datetime64[s]")
    texts = np.datetime_as_string(seconds).astype(object)
    has_fraction = seconds != dates.values
    texts[has_fraction] = np.datetime_as_string(dates.values[has_fraction])
    texts[np.isnat(seconds)] = ""
    return Texts(texts, dates=True)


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
    column: Names | Numbers | Integers | Dates | Texts | Signs, as_text: bool
) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """A column's values, and which of them are missing."""
    if isinstance(column, Numbers):
        return column.values, np.isnan(column.values)
    if isinstance(column, Texts):
        return column.values, column.values == ""
    if isinstance(column, Integers):
        return column.values, None
    if isinstance(column, Dates):
        return column.values, np.isnat(column.values)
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
