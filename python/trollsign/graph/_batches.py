"""Converts batches of the user's columns into what the Rust builder and the attributes take."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Positions, blocks
from trollsign._base.arrow import text_ids
from trollsign._base.columns import (
    CellError,
    as_column,
    as_ids,
    as_integers,
    as_ratings,
    missing_ids,
    same_length,
    trimmed,
)
from trollsign._base.text_column import TextColumn
from trollsign.exceptions import InputError
from trollsign.schema import Schema
from trollsign.schema._attributes import AttributeTable
from trollsign.schema._sign_codes import inverted

#: The rows that are converted at once.
_BLOCK = 1 << 20
_ENDS = ("sources", "targets")


@contextmanager
def suggesting_drop() -> Iterator[None]:
    """An error about a missing id, within the block, gets the option that would avoid it."""
    try:
        yield
    except InputError as error:
        if error.code == "missing_id":
            error.option, error.suggestion = "missing_ids", {"missing_ids": "drop"}
        raise


class BatchFeeder:
    """Adds the batches of one table after another. Errors count rows from the table's start."""

    def __init__(self, midpoint: float, drops_missing_ids: bool) -> None:
        self._midpoint, self._drops_missing_ids = midpoint, drops_missing_ids
        #: Whether any id was given as text, so that all are shown as text.
        self.any_text = False
        self._n_rows = 0
        self._skipped: list[Positions] = []

    def add(
        self,
        core: _core.Builder,
        ends: Sequence[Any],
        signs: Any,
        times: Floats | None,
        schema: Schema,
        trim: bool,
    ) -> None:
        """Add one batch to `core`. With `trim`, ids lose their padding."""
        columns: dict[str, Any] = {}
        for role, values in zip(_ENDS, ends, strict=True):
            in_place = None if self._drops_missing_ids else text_ids(values, trim)
            columns[role] = in_place or as_column(values, role)
        columns |= {} if signs is None else {"signs": as_column(signs, "signs")}
        columns |= {} if times is None else {"times": times}
        same_length(**columns)
        first, kept = self._n_rows, None
        self._n_rows += len(columns["sources"])
        if self._drops_missing_ids:
            is_missing = np.logical_or(*(missing_ids(columns[role], trim) for role in _ENDS))
            self._skipped.append(first + np.flatnonzero(is_missing))
            kept = np.flatnonzero(~is_missing)
            columns = {role: column[kept] for role, column in columns.items()}
        try:
            for block in blocks(len(columns["sources"]), _BLOCK):
                self._add_block(core, columns, block, schema, trim)
        except CellError as error:
            row = first + (error.row if kept is None else int(kept[error.row]))
            raise CellError(error.column, row, error.cause, error.code) from None

    def end_table(self) -> Positions:
        """The rows of the table that were left out for lack of an id."""
        skipped = np.concatenate([np.empty(0, np.int64), *self._skipped])
        self._n_rows, self._skipped = 0, []
        return skipped

    def _add_block(
        self, core: _core.Builder, columns: dict[str, Any], block: slice, schema: Schema, trim: bool
    ) -> None:
        sources, targets = (self._ids(columns[role], block, role, trim) for role in _ENDS)
        if "signs" in columns:
            ratings = self._ratings(columns["signs"][block], block.start, schema)
        else:
            ratings = np.full(block.stop - block.start, np.nan)
        times = columns["times"][block] if "times" in columns else None
        core.add(sources, targets, ratings, times, block.start)

    def _ids(
        self, column: NDArray[Any] | _core.ArrowIds, block: slice, role: str, trim: bool
    ) -> "_core._IdColumn":
        if isinstance(column, _core.ArrowIds):
            self.any_text = True
            return column, block.start
        if (numbers := as_integers(column[block], role, block.start)) is not None:
            return numbers
        ids, any_text = as_ids(column[block], role, block.start)
        self.any_text |= any_text
        return trimmed(ids, role, block.start) if trim and any_text else ids

    def _ratings(self, column: NDArray[Any], first: int, schema: Schema) -> NDArray[Any]:
        if schema.codes is None and not schema.inverted and column.dtype in (np.int8, np.int64):
            return np.require(column, None, ["C", "A"])
        convert = as_ratings if schema.codes is None else schema.codes.ratings
        ratings = convert(column, "signs", first, self._midpoint)
        return inverted(ratings, column, self._midpoint) if schema.inverted else ratings


class AttributeCollector:
    """Gathers the attribute columns of one table after another."""

    def __init__(self) -> None:
        #: Each table's columns, and the rows of it that are left out.
        self._tables: list[tuple[Sequence[Any], Positions]] = []

    def add(self, columns: Sequence[Any], skipped: Positions) -> None:
        """Add the whole columns of one table."""
        self._tables.append((columns, skipped))

    def table(self, names: Sequence[str]) -> AttributeTable | None:
        """All the rows, under `names`, or `None` if there are no attributes."""
        tables, self._tables = self._tables, []
        if not tables:
            return None
        if all(isinstance(column, TextColumn) for columns, _ in tables for column in columns):
            # Joining the text first lets the whole of each column decide its kind.
            by_name = zip(*(columns for columns, _ in tables), strict=True)
            tables = [([TextColumn.concatenate(pieces) for pieces in by_name], tables[0][1])]
        parts = []
        for columns, skipped in tables:
            part = AttributeTable.from_columns(dict(zip(names, columns, strict=True)))
            parts.append(
                part.take(np.delete(np.arange(len(part)), skipped)) if len(skipped) else part
            )
        return parts[0] if len(parts) == 1 else AttributeTable.concatenate(parts)
