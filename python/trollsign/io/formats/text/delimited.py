"""Feeds a text to the Rust parser, a block at a time, and tells of the lines that were odd."""

from collections.abc import Iterator

import numpy as np

from trollsign import _core
from trollsign._base.notes import counted
from trollsign._base.overlap import overlap
from trollsign._base.text_column import TextColumn
from trollsign.exceptions import InputError
from trollsign.graph._batches import suggesting_drop
from trollsign.graph._builder import Builder
from trollsign.io.formats.text.dialect import Dialect
from trollsign.io.formats.text.lines import Text, on_lines
from trollsign.io.sources.streams import Block
from trollsign.schema import Schema, TimeFormat
from trollsign.schema._notes import Note
from trollsign.schema._time_column import without_times

#: How many lines are of some kind, and the numbers of the first few.
_Lines = tuple[int, list[int]]


def _notes(dialect: Dialect, notes_marks: bool, odd: list[_Lines]) -> Iterator[Note]:
    marked, short, long, headers, lone, missing = (count for count, _ in odd)
    at_marked, at_short, at_long, at_headers, at_lone, at_missing = (
        on_lines(numbers, count) for count, numbers in odd
    )
    if marked and notes_marks:
        lines = f"{counted(marked, 'line')} starting with # or %"
        if dialect.comments:
            text = (
                f"skipped {lines} that could be edges ({at_marked}); `comments=False` reads them."
            )
        else:
            text = f"read {lines} as edges ({at_marked}); `comments=True` skips them."
        yield Note(text, "marked_lines", "comments")
    if short and dialect.full_rows:
        text = f"{counted(short, 'row')} had too few columns, and may lack a sign ({at_short})."
        yield Note(text, "short_rows")
    if long:
        text = f"{counted(long, 'row')} had extra columns, which were ignored ({at_long})."
        yield Note(text, "long_rows")
    if headers:
        text = f"skipped {counted(headers, 'header')} among the edges ({at_headers})."
        yield Note(text, "repeated_header")
    if lone:
        text = f"left out {counted(lone, 'line')} with a node but no edge ({at_lone})."
        yield Note(text, "isolated_nodes")
    if missing:
        text = f"left out {counted(missing, 'row')} without a source or a target ({at_missing})."
        yield Note(text, "missing_ids", "missing_ids")


def _settle_times(
    builder: Builder, reader: _core.TextReader, schema: Schema, required: bool
) -> Schema:
    found, fault = reader.settle_times(builder.core, schema.time_format)
    if fault is None:
        return schema._replace(time_format=TimeFormat(*found))
    line, cause = fault
    place = "" if line is None else f"line {line}: "
    error = InputError(f"{place}the time {cause}", code="bad_time", line=line, option="time")
    return without_times(schema, error, required, builder.notes)


def parse(
    builder: Builder, text: Text, dialect: Dialect, *, requires_times: bool, notes_marks: bool
) -> tuple[Schema, int]:
    """Add every edge of `text`. Gives the schema as the rows completed it, and their number.

    Args:
        requires_times: Whether an unreadable time is an error, rather than a note.
        notes_marks: Whether a line that could be a comment or an edge is worth a note.
    """
    reader, schema = _core.TextReader(dialect), dialect.schema

    def feed(block: Block) -> None:
        reader.feed(builder.core, np.frombuffer(block, np.uint8))

    with suggesting_drop():
        overlap(text.blocks(dialect.offset), feed, text.is_long)
        builder.notes += _notes(dialect, notes_marks, reader.finish(builder.core))
    if schema.time is not None:
        schema = _settle_times(builder, reader, schema, requires_times)
    attributes = [TextColumn.from_lengths(*cells) for cells in reader.take_attributes()]
    weights = None if schema.weight is None else reader.take_weights()
    return builder.end_table(schema, attributes, weights), reader.rows
