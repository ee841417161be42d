"""One writer per format of table."""

import csv
import io
import json
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import IO, Any

from trollsign import _core
from trollsign._base.extras import require
from trollsign._base.notes import counted, warn
from trollsign._base.overlap import overlap
from trollsign.io.formats.format import CENTRED
from trollsign.io.write.arrow_columns import as_plain_column, for_json
from trollsign.io.write.table import (
    ArrowValues,
    Column,
    Integers,
    NodeIds,
    OutputTable,
    PlainValues,
    Texts,
    as_node_ids,
    length,
    rows_of,
    values_of,
)

#: A table with more rows is worth a second thread.
_MANY_ROWS = 1 << 15


def _for_core(column: Column) -> Any:
    if isinstance(column, Integers):
        column = as_node_ids(column.values, "integers")
    if isinstance(column, NodeIds):
        return column.table.ids, column.nodes
    return column.values if isinstance(column, Texts) else column


def _delimited(block: Sequence[Column], delimiter: str, raw_ids: bool) -> tuple[list[bytes], int]:
    """A block as pieces of text, and how many of its cells were given an apostrophe."""
    if any(isinstance(column, PlainValues) for column in block):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows_of(block, True))
        return [text.getvalue().encode()], 0
    columns = [_for_core(as_plain_column(column)) for column in block]
    return _core.format_rows(columns, length(block[0]), ord(delimiter), not raw_ids)


def write_delimited(
    write: Callable[[bytes], object],
    table: OutputTable,
    delimiter: str,
    raw_ids: bool,
    may_stall: bool = True,
) -> None:
    """Unless `write` may stall, as a pipe can, a block is written while the next is made."""
    guards = 0

    def write_block(block: Sequence[Column]) -> None:
        nonlocal guards
        pieces, guarded = _delimited(block, delimiter, raw_ids)
        guards += guarded
        for piece in pieces:
            write(piece)

    write_block([Texts.of([name]) for name in table.header])
    overlap(table.blocks, write_block, is_long=table.n_rows > _MANY_ROWS and not may_stall)
    if guards:
        what = counted(guards, "cell" if table.is_own else "id")
        warn(
            f"put an apostrophe before {what} that a spreadsheet would run as a "
            "formula. trollsign reads such ids back without it; `raw_ids=True` turns this off.",
            code="guarded_formulas",
            option="raw_ids",
        )


def write_json(file: IO[bytes], table: OutputTable, lines: bool) -> None:
    """One record per row: each on a line of its own, and in one array unless `lines`."""
    opening, between, closing = ("", "\n", "\n") if lines else ("[\n", ",\n", "\n]\n")
    encode = json.JSONEncoder(ensure_ascii=False).encode
    file.write(opening.encode())
    before = ""
    for block in table.blocks:
        rows = rows_of([for_json(column) for column in block], False)
        records = (dict(zip(table.header, row, strict=True)) for row in rows)
        if text := between.join(map(encode, records)):
            file.write((before + text).encode())
            before = between
    if before or not lines:
        file.write(closing.encode())


def _arrow_array(arrow: Any, column: Column) -> Any:
    if isinstance(column, ArrowValues):
        return column.values
    if isinstance(column, PlainValues):
        return arrow.array(column.values)
    values, missing = values_of(column, False)
    return arrow.array(values, arrow.string() if values.dtype == object else None, missing)


def write_arrow(file: IO[bytes], table: OutputTable, parquet: bool) -> None:
    arrow = require("pyarrow", "frames")
    opener = require("pyarrow.parquet", "frames").ParquetWriter if parquet else arrow.ipc.new_file
    marks = {} if table.is_own else {CENTRED: b""}
    with ExitStack() as stack:
        writer = None
        for block in table.blocks:
            arrays = [_arrow_array(arrow, column) for column in block]
            part = arrow.table(arrays, list(table.header), metadata=marks)
            writer = writer or stack.enter_context(opener(file, part.schema))
            writer.write_table(part)
