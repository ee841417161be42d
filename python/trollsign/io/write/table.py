"""A table on its way to a file: its header, and its columns in blocks of rows."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions, Signs
from trollsign._base.columns import as_ids
from trollsign._base.extras import require
from trollsign._base.text_column import TextColumn
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.graph._topology import NodeTable


class NodeIds(NamedTuple):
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


class PlainValues(NamedTuple):
    """A column of a short report: words or numbers, blank for `None`."""

    values: list[Any]


class Texts(NamedTuple):
    """A column of the user's own text."""

    values: TextColumn
    #: Whether a workbook may hold a plainly spelled number, or date, as one.
    numbers: bool = False
    dates: bool = False

    @classmethod
    def of(cls, cells: Sequence[str], numbers: bool = False, dates: bool = False) -> "Texts":
        return cls(TextColumn.from_strings(cells), numbers, dates)


class ArrowValues(NamedTuple):
    """A column of the user's own, as an Arrow array."""

    values: Any
    #: The nodes that it names, which stand in for it in a format without such types.
    ids: NodeIds | None = None


Column: TypeAlias = NodeIds | Numbers | Integers | Dates | PlainValues | Texts | ArrowValues | Signs


class DropDown(NamedTuple):
    """The drop-down that a workbook offers in one column."""

    at: int
    values: Sequence[str]
    #: Whether any other value is refused.
    is_strict: bool


class OutputTable(NamedTuple):
    """A header, and rows that may be computed only as they are written."""

    header: Sequence[str]
    n_rows: int
    #: The columns, for one run of rows after another.
    blocks: Iterable[Sequence[Column]]
    drop_down: DropDown | None = None
    #: Whether it has the user's own columns, whose ratings need not be centred on zero.
    is_own: bool = False


def ends_of(graph: SignedGraph, edges: Positions) -> list[Column]:
    """The sources and the targets of `edges`."""
    nodes = topology_of(graph).nodes
    return [NodeIds(nodes, _core.gather(ends, edges)) for ends in (graph.sources, graph.targets)]


def as_node_ids(values: NDArray[Any], role: str) -> NodeIds:
    """A column of ids that belong to no graph."""
    ids, has_text = as_ids(values, role)
    return NodeIds(NodeTable(ids, not has_text, None), np.arange(len(ids), dtype=np.uint32))


def iso_texts(dates: Dates) -> Texts:
    """The dates in ISO form, with fractions of a second only where they have any."""
    seconds = dates.values.astype("datetime64[s]")
    texts = np.datetime_as_string(seconds).astype(object)
    has_fraction = seconds != dates.values
    texts[has_fraction] = np.datetime_as_string(dates.values[has_fraction])
    texts[np.isnat(seconds)] = ""
    return Texts.of(texts.tolist(), dates=True)


def length(column: Column) -> int:
    """The number of rows in `column`."""
    if isinstance(column, NodeIds):
        return len(column.nodes)
    return len(column.values if isinstance(column, tuple) else column)


def blank_like(column: Column) -> Column:
    """An empty column of the same length and type."""
    if isinstance(column, ArrowValues):
        return ArrowValues(require("pyarrow", "frames").nulls(length(column), column.values.type))
    if isinstance(column, Texts):
        return Texts.of([""] * length(column))
    return np.zeros(length(column), np.int8)


def values_of(
    column: NodeIds | Numbers | Integers | Dates | Texts | Signs, as_text: bool
) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """A column's values, and which of them are missing."""
    if isinstance(column, Numbers):
        return column.values, np.isnan(column.values)
    if isinstance(column, Texts):
        return np.array(column.values.to_list(), object), column.values.lengths == 0
    if isinstance(column, Integers):
        return column.values, None
    if isinstance(column, Dates):
        return column.values, np.isnat(column.values)
    if not isinstance(column, NodeIds):
        return column, column == 0
    if as_text or column.table.names.dtype == object:
        return np.array(column.table.ids.take(column.nodes).to_list(False), object), None
    return column.table.names[column.nodes], None


def _as_list(column: Column, as_text: bool) -> list[Any]:
    if isinstance(column, PlainValues):
        return column.values
    assert not isinstance(column, ArrowValues)
    values, missing = values_of(column, as_text)
    cells: list[Any] = np.ma.array(values, mask=False if missing is None else missing).tolist()
    return cells


def rows_of(block: Sequence[Column], as_text: bool) -> Iterator[tuple[Any, ...]]:
    """A block's rows as Python values, with `None` for a blank. `as_text` spells ids as text."""
    return zip(*(_as_list(column, as_text) for column in block), strict=True)
