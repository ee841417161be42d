"""Tables that are read as they stand, with no roles: a header alone, or a table about nodes."""

import io
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from trollsign import _core
from trollsign._base.notes import warn
from trollsign._base.text_column import TextColumn
from trollsign.exceptions import InputError
from trollsign.io._content import unpacked
from trollsign.io._multi_file import open_content
from trollsign.io._options import ReadOptions, without_defaults
from trollsign.io.formats.format import SheetText
from trollsign.io.formats.text.dialect import Dialect
from trollsign.io.formats.text.header import find_start
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.selection import selected_rows
from trollsign.io.formats.text.table import SAMPLE, Row, best_table, split
from trollsign.io.sources.streams import Stream, name_of
from trollsign.schema import Column, Schema
from trollsign.schema._columns import ColumnSource
from trollsign.schema._frames import frame_source, is_frame
from trollsign.schema._notes import as_warning

_DELIMITERS = ("\t", ",", ";", "|")


def _text_of(source: SheetText | Stream, options: ReadOptions, notes: list[str]) -> Text:
    if isinstance(source, SheetText):
        return Text.of(Stream(io.BytesIO(source.text).read), source.options, notes)
    return Text.of(source, options, notes)


def column_names(source: Any, options: Mapping[str, Any] | None = None) -> list[str]:
    """The names in the header of a file or a frame of edges; none if it has no header."""
    if is_frame(source):
        return frame_source(source).names or []
    given = without_defaults(options or {})
    chosen = ReadOptions.of(given)
    with unpacked(source, given.get("format"), chosen.part) as content:
        found = open_content(content, chosen._replace(part=content.part))
        if isinstance(found, ColumnSource):
            return found.names or []
        chosen = found.options if isinstance(found, SheetText) else chosen
        header = find_start(best_table(_text_of(found, chosen, []), chosen, chosen.codes)).header
    return [] if header is None else header.cells


def _regularity(rows: list[Row]) -> tuple[int, int]:
    """How many rows have the usual number of cells, if that is two or more, and that number."""
    width, count = Counter(len(row.cells) for row in rows).most_common(1)[0]
    return (count if width > 1 else 0), width


def _columns_of(text: Text) -> ColumnSource:
    """The columns below the first row that is not a title, which names them."""
    marks = [text.declared] if text.declared else _DELIMITERS
    samples = {mark: split(text.head, text.first_line, mark, SAMPLE) for mark in marks}
    if not all(samples.values()):
        raise InputError("it is empty", code="empty_file")
    delimiter = max(samples, key=lambda mark: _regularity(samples[mark]))
    header = next((row for row in samples[delimiter] if row.filled > 1), samples[delimiter][0])
    dialect = Dialect(Schema(Column(0), Column(1)), delimiter, len(header.cells), comments=False)
    lines = text.peek_all(header.offset)
    # No row is shorter than two bytes. The header is the first of them.
    chosen = np.ones(len(lines) // 2 + 1, bool)
    chosen[0] = False
    selector = _core.RowSelector(dialect, dialect.width)
    runs = [columns for _, columns in selected_rows(selector, [lines], chosen)]
    if selector.n_pending:
        line = header.line + lines.count(b"\n", 0, -selector.n_pending)
        raise InputError(f"line {line}: a quote is not closed properly.", code="bad_row", line=line)
    if b"\0" in lines:
        raise InputError("it holds NUL bytes, so it is not text", code="not_text")
    columns = [TextColumn.concatenate(pieces) for pieces in zip(*runs, strict=True)]
    return ColumnSource.of_lists(header.cells, columns)


def read_table(source: Any) -> ColumnSource:
    """Every column of a file that has a header, in memory."""
    notes: list[str] = []
    with unpacked(source) as content:
        found = open_content(content, ReadOptions())
        if isinstance(found, ColumnSource):
            table = ColumnSource.of_lists(found.labels, found.load([*range(len(found.labels))]))
        else:
            table = _columns_of(_text_of(found, ReadOptions(), notes))
    if (note := as_warning(notes, name_of(source))) is not None:
        warn(note)
    return table
