"""The input's own rows and columns, from any number of files, as the blocks of one table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Positions, blocks
from trollsign._base.arrow import is_arrow
from trollsign._base.extras import require
from trollsign._base.text_column import TextColumn
from trollsign.exceptions import InputError
from trollsign.io._layout import Layout, distinct, free_name
from trollsign.io._multi_file import open_content, reopened
from trollsign.io._options import ReadOptions
from trollsign.io.formats.tables import parquet_batches
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.selection import selected_rows
from trollsign.io.sources.streams import name_of
from trollsign.io.sources.unpacking import Content
from trollsign.io.write.arrow_columns import as_text, as_texts
from trollsign.io.write.table import ArrowValues, Column, NodeIds, Texts
from trollsign.schema._columns import ColumnSource

Own = Texts | ArrowValues
Mask: TypeAlias = NDArray[np.bool_]
#: How many rows were passed, and the columns of the chosen ones among them.
_Run: TypeAlias = tuple[int, list[Own]]

_ROWS_AT_ONCE = 1 << 16


def check_keepable(name: str, layouts: Sequence[Layout]) -> None:
    """Refuse an input that has no rows and columns of its own to keep."""
    for layout in layouts or [Layout()]:
        if not layout.has_rows:
            raise InputError(
                f"{name_of(layout.source) if layouts else name}: "
                "`keep_columns=` needs a table with an edge on each row, such as CSV, xlsx or "
                "Parquet. Export it as one of those, or leave the option out.",
                code="no_own_rows",
                option="keep_columns",
            )


def _aligned_names(layouts: Sequence[Layout]) -> list[list[str]]:
    """Each file's names, with its folders' columns. A role has the first name that it was given."""
    of_role: dict[str, str] = {}
    aligned: list[list[str]] = []
    for layout in layouts:
        names = [*layout.names, *(key for key, _ in layout.partition)]
        for role, at in layout.roles.items():
            earlier = [name for others in aligned for name in others]
            of_role.setdefault(role, free_name(names[at], earlier))
        with_role = {at: of_role[role] for role, at in layout.roles.items()}
        free = iter(
            distinct((n for at, n in enumerate(names) if at not in with_role), of_role.values())
        )
        aligned.append([with_role.get(at) or next(free) for at in range(len(names))])
    return aligned


def own_header(layouts: Sequence[Layout]) -> tuple[list[str], dict[str, int]]:
    """The names of all the files' columns, and the position of each role that any file has."""
    files = list(zip(layouts, _aligned_names(layouts), strict=True))
    header = list(dict.fromkeys(name for each, names in files for name in names[each.margin :]))
    roles = {
        role: header.index(names[at])
        for layout, names in files
        for role, at in layout.roles.items()
    }
    return header, roles


def _text_runs(layout: Layout, text: Text, chosen: Mask) -> Iterator[_Run]:
    selector = _core.RowSelector(layout.dialect, len(layout.names))
    from_sheet = layout.sheet_text is not None
    for n_rows, columns in selected_rows(selector, text.blocks(layout.dialect.offset), chosen):
        yield n_rows, [Texts(cells, numbers=True, dates=from_sheet) for cells in columns]


def _own_column(cells: Any, rows: Positions, is_typed: bool) -> Own:
    """Some rows of a column that is an Arrow array if it `is_typed`, and otherwise any values."""
    if is_arrow(cells):
        taken = cells.take(rows)
        taken = taken.combine_chunks() if hasattr(taken, "chunks") else taken
        return ArrowValues(taken) if is_typed else as_texts(taken)
    values = cells if isinstance(cells, np.ndarray) else np.fromiter(cells, object)
    texts = ["" if value != value else as_text(value) or "" for value in values[rows].tolist()]
    return Texts.of(texts, numbers=True)


def _column_batches(content: Content, options: ReadOptions) -> Iterator[Sequence[Any]]:
    """Every column of a file that is not text, a batch of rows at a time if it is Parquet."""
    if content.format == "parquet":
        yield from (
            batch.columns for batch in parquet_batches(content.stream.as_file(content.stack))
        )
        return
    table = open_content(content, options)
    assert isinstance(table, ColumnSource)
    yield table.load(list(range(len(table.labels))))


def _column_runs(layout: Layout, batches: Iterator[Sequence[Any]], chosen: Mask) -> Iterator[_Run]:
    start = 0
    for columns in batches:
        places = np.arange(len(columns[0]))
        places = places[~np.isin(start + places, layout.skipped)]
        rows = places[np.flatnonzero(chosen[: len(places)])]
        start, chosen = start + len(columns[0]), chosen[len(places) :]
        yield len(places), [_own_column(cells, rows, bool(layout.types)) for cells in columns]


def _runs_of(layout: Layout, chosen: Mask) -> Iterator[_Run]:
    """One file's rows, a run at a time. `chosen` starts at its first row, and may go on beyond."""
    if layout.sheet_text is not None:
        text = Text(iter([layout.sheet_text]), layout.options.skip_rows)
        yield from _text_runs(layout, text, chosen)
        return
    with reopened(layout) as (content, options):
        if layout.dialect is not None:
            yield from _text_runs(layout, Text.of(content.stream, options, []), chosen)
        else:
            yield from _column_runs(layout, _column_batches(content, options), chosen)


def _constant(value: str, n_rows: int) -> Texts:
    return Texts.of([value] * n_rows, numbers=True)


def _joined(pieces: Sequence[Own]) -> Own:
    first = pieces[0]
    if isinstance(first, ArrowValues):
        arrays = [piece.values for piece in pieces]
        return ArrowValues(require("pyarrow", "frames").chunked_array(arrays))
    return first._replace(values=TextColumn.concatenate([piece.values for piece in pieces]))


class OwnRows:
    """Reads the files of `layouts` again. Rows are numbered from 0, through all of them.

    Args:
        ends: The source and the target of every row, as they were read.
    """

    def __init__(self, layouts: Sequence[Layout], ends: Sequence[NodeIds]) -> None:
        self._layouts, self._ends = layouts, ends
        self._names = _aligned_names(layouts)
        self.header, self.roles = own_header(layouts)
        # A column that has another type in another file can only be text.
        files = zip(layouts, self._names, strict=True)
        kinds = [dict(zip(names, layout.types, strict=False)) for layout, names in files]
        self._typed = {
            name for name, kind in kinds[0].items() if all(k.get(name) == kind for k in kinds)
        }

    def _column(self, name: str, found: Mapping[str, Own], n_rows: int) -> Own:
        column = found[name] if name in found else _constant("", n_rows)
        is_mixed = isinstance(column, ArrowValues) and name not in self._typed
        return as_texts(column.values) if is_mixed else column

    def _runs(self, chosen: Mask) -> Iterator[tuple[Positions, list[Own]]]:
        start = 0
        for layout, names in zip(self._layouts, self._names, strict=True):
            for n_rows, columns in _runs_of(layout, chosen[start:]):
                rows = start + np.flatnonzero(chosen[start : start + n_rows])
                columns += [_constant(value, len(rows)) for _, value in layout.partition]
                found = dict(zip(names, columns, strict=True))
                yield rows, [self._column(name, found, len(rows)) for name in self.header]
                start += n_rows
        if start != len(chosen):
            raise InputError(
                "the input changed while it was being read; run this on a copy",
                code="input_changed",
            )

    def _with_ids(self, rows: Positions, cells: Sequence[Own]) -> list[Column]:
        """Ids are written as everywhere else, so that they read back as the same nodes."""
        columns: list[Column] = list(cells)
        for role, end in zip(("source", "target"), self._ends, strict=True):
            ids, own = end._replace(nodes=end.nodes[rows]), cells[self.roles[role]]
            columns[self.roles[role]] = (
                own._replace(ids=ids) if isinstance(own, ArrowValues) else ids
            )
        return columns

    def in_input_order(self, chosen: Mask) -> Iterator[tuple[Positions, list[Column]]]:
        """Blocks of the `chosen` rows, with their numbers. There is at least one, if only empty."""
        is_first = True
        for rows, cells in self._runs(chosen):
            if len(rows) or is_first:
                yield rows, self._with_ids(rows, cells)
            is_first = False

    def in_order(self, rows: Positions) -> Iterator[tuple[slice, list[Column]]]:
        """Blocks of the distinct `rows`, with their spans in it. Those rows are held in memory."""
        chosen = np.zeros(len(self._ends[0].nodes), bool)
        chosen[rows] = True
        runs = [cells for _, cells in self._runs(chosen)]
        columns = [_joined(pieces) for pieces in zip(*runs, strict=True)]
        places = np.searchsorted(np.sort(rows), rows)
        for span in blocks(len(rows), _ROWS_AT_ONCE):
            cells = [own._replace(values=own.values.take(places[span])) for own in columns]
            yield span, self._with_ids(rows[span], cells)
