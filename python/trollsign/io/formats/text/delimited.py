"""Feeds a text to the Rust parser, a block at a time, and tells of the lines that were odd."""

from collections.abc import Iterator

import numpy as np

from trollsign import _core
from trollsign._base.notes import counted
from trollsign._base.overlap import overlap
from trollsign.graph._builder import Builder
from trollsign.io._options import ReadOptions
from trollsign.io.formats.text.dialect import Dialect
from trollsign.io.formats.text.lines import Text, on_lines
from trollsign.io.sources.streams import Block
from trollsign.schema._time_column import TimeColumn

#: How many lines are of some kind, and the numbers of the first few.
_Lines = tuple[int, list[int]]


def _notes(dialect: Dialect, options: ReadOptions, odd: list[_Lines]) -> Iterator[str]:
    marked, short, long, headers, lone = (count for count, _ in odd)
    at_marked, at_short, at_long, at_headers, at_lone = (on_lines(at, count) for count, at in odd)
    if marked and options.comments is None:
        lines = f"{counted(marked, 'line')} starting with # or %"
        if dialect.comments:
            yield f"skipped {lines} that could be edges ({at_marked}); `comments=False` reads them."
        else:
            yield f"read {lines} as edges ({at_marked}); `comments=True` skips them."
    if short and dialect.full_rows:
        yield f"{counted(short, 'row')} had too few columns, and may lack a sign ({at_short})."
    if long:
        yield f"{counted(long, 'row')} had extra columns, which were ignored ({at_long})."
    if headers:
        yield f"skipped {counted(headers, 'header')} among the edges ({at_headers})."
    if lone:
        yield f"left out {counted(lone, 'line')} with a node but no edge ({at_lone})."


def _settle_times(builder: Builder, reader: _core.TextReader, column: TimeColumn) -> None:
    builder.has_time_column = True
    _, fault = reader.settle_times(builder.core, column.format)
    if fault is not None:
        line, cause = fault
        place = "" if line is None else f"line {line}: "
        column.give_up(f"{place}the time {cause}", builder.notes)


def parse(builder: Builder, text: Text, dialect: Dialect, options: ReadOptions) -> int:
    """Add every edge of `text`, and give the number of records that held any."""
    reader = _core.TextReader(dialect, builder.codes)

    def feed(block: Block) -> None:
        reader.feed(builder.core, np.frombuffer(block, np.uint8))

    overlap(text.blocks(dialect.offset), feed, text.is_long)
    builder.notes += _notes(dialect, options, reader.finish(builder.core))
    if dialect.time_column is not None:
        _settle_times(builder, reader, dialect.time_column)
    return reader.rows
