"""The rows of a file, a pipe or a frame as batches of events, in the order of the input."""

import io
import itertools
import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np

from trollsign._base.arrays import Floats, Positions, blocks
from trollsign._base.notes import warn
from trollsign.exceptions import InputError, TrollsignWarning
from trollsign.io._content import unpacked
from trollsign.io._options import without_defaults
from trollsign.io._read import read_rows
from trollsign.io._rows import Rows
from trollsign.io.formats.text.line_batches import LineBatches, NotLinesError
from trollsign.io.sources import pipes
from trollsign.io.sources.decoding import decoded
from trollsign.io.sources.streams import name_of
from trollsign.io.sources.unpacking import named
from trollsign.schema import Schema, TimeFormat
from trollsign.workflows.inputs import dataset_name, is_path
from trollsign.workflows.networks import read_graph
from trollsign.workflows.streams import lines

#: From this many bytes, a file in time order is checked in one pass and learned in a second, so
#: that its rows are never all in memory.
LARGE = 16 << 20
BATCH = 1 << 16


class Events(NamedTuple):
    batches: Iterator[Rows]
    #: Whether the one batch is a whole input that is out of time order.
    is_unsorted: bool = False


def _is_out_of_order(times: Floats | None, since: float = -math.inf) -> bool:
    return times is not None and bool(np.any(times < np.fmax.accumulate(np.fmax(times, since))))


class EventReader:
    """Reads one input with the options of `read_edges`.

    A file is checked to its end first. Delimited text on a pipe is given as it arrives. With
    `holds_back`, a last line that has no line end is left out, since it may be half written.
    """

    def __init__(
        self, source: Any, options: Mapping[str, Any], time_format: TimeFormat, holds_back: bool
    ) -> None:
        self._source = os.fsdecode(source) if is_path(source) else source
        self.name = name_of(source) if is_path(source) or hasattr(source, "read") else "the table"
        self._options = without_defaults(options)
        self._schema = Schema(time_format=time_format)
        self._holds_back = holds_back
        #: How much of a file is read, if not all of it.
        self._size: int | None = None
        self._given_notes: set[str] = set()
        self.has_given_rows = False
        #: The positions in a frame of the rows that were dropped for lack of an id.
        self.dropped: Positions = np.empty(0, np.int64)

    def open(self, stack: ExitStack, on_idle: Callable[[], None]) -> Events:
        """`on_idle` is called now and then while a pipe is silent."""
        if not is_path(self._source):
            return self._read_whole(self._source)
        if dataset_name(self._source) is not None:
            return self._in_batches(Rows.of(read_graph(self._source, **self._options)))
        if pipes.is_pipe(self._source):
            return self._open_pipe(stack, on_idle)
        return self._open_file(stack)

    def _read_whole(self, source: Any) -> Events:
        try:
            return self._in_batches(read_rows(source, self._options, schema=self._schema))
        except InputError as error:
            # A log that is still being written may have no finished row yet.
            if self._holds_back and error.code == "no_edges":
                return Events(iter(()))
            raise

    def _in_batches(self, rows: Rows) -> Events:
        self._warn_once(rows.note)
        self.dropped = rows.skipped
        if _is_out_of_order(rows.times):
            return Events(iter([rows]), is_unsorted=True)
        spans = blocks(rows.size, BATCH) if rows.size else ()
        return Events(rows.span(span.start, span.stop) for span in spans)

    def _warn_once(self, note: TrollsignWarning | None) -> None:
        """Give a note, unless an earlier batch had one that differs only in its numbers."""
        wording = "".join(filter(str.isalpha, str(note)))
        if note is not None and wording not in self._given_notes:
            self._given_notes.add(wording)
            warn(note)

    def _with_warnings(self, batches: Iterator[Rows]) -> Iterator[Rows]:
        for rows in batches:
            self._warn_once(rows.note)
            self.has_given_rows = True
            yield rows

    def _warn_of_held_line(self) -> None:
        warn(
            f"{self.name}: held back the last line, which has no line end and may be half "
            "written. If the input is finished, pass `complete=True`.",
            code="unfinished_line",
            option="complete",
        )

    def _open_file(self, stack: ExitStack) -> Events:
        path = os.path.expanduser(self._source)
        is_file = os.path.isfile(path) and os.access(path, os.R_OK)
        if is_file and self._holds_back:
            with named(self.name):
                self._size, is_cut = lines.finished_size(path, self._options)
            if is_cut:
                self._warn_of_held_line()
        if is_file and os.path.getsize(path) >= LARGE and (count := self._count_if_sorted()):
            return Events(_first_rows(self._with_warnings(self._file_batches()), count))
        return self._read_whole(self._finished_part(stack))

    def _finished_part(self, stack: ExitStack) -> Any:
        """The file as far as it was finished when first seen, though it may be growing."""
        if self._size is None:
            return self._source
        file = pipes.open_pipe(self._source, stack)
        return io.BufferedReader(pipes.Replayed(lines.first_bytes(file, self._size), self.name))

    def _file_batches(self) -> Iterator[Rows]:
        with ExitStack() as stack:
            source = self._finished_part(stack)
            content = stack.enter_context(unpacked(source, self._options.get("format")))
            if content.format not in lines.DELIMITED:
                raise NotLinesError
            parser = LineBatches(self.name, self._options, is_live=False, schema=self._schema)
            notes: list[str] = []
            yield from parser.rows(decoded(content.stream, self._options.get("encoding"), notes))
            if parser.scale_doubt is not None or notes:
                raise NotLinesError

    def _count_if_sorted(self) -> int:
        """The rows of a file that can be read batch by batch, or else 0."""
        count, latest = 0, -math.inf
        try:
            for rows in self._file_batches():
                if _is_out_of_order(rows.times, latest):
                    return 0
                if rows.times is not None:
                    latest = np.fmax.reduce(rows.times, initial=latest)
                count += rows.size
        except InputError:
            # The reader of whole files may still succeed, and otherwise reports the error.
            return 0
        return count

    def _open_pipe(self, stack: ExitStack, on_idle: Callable[[], None]) -> Events:
        with named(self.name):
            arrived = pipes.arrivals(pipes.open_pipe(self._source, stack), on_idle)
            head = pipes.first_line(arrived)
            arrived = itertools.chain([head], arrived)
            if self._holds_back and lines.has_row_per_line(head, self._options):
                arrived = lines.finished_lines(arrived, self._warn_of_held_line)
            if lines.is_delimited(head, self._options):
                return Events(self._with_warnings(self._pipe_batches(arrived)))
        warn(
            f"{self.name} is not plain delimited text, so it is answered only once it has ended.",
            code="answered_at_end",
        )
        return self._read_whole(io.BufferedReader(pipes.Replayed(arrived, self.name)))

    def _pipe_batches(self, arrived: Iterator[bytes]) -> Iterator[Rows]:
        with named(self.name):
            parser = LineBatches(self.name, self._options, is_live=True, schema=self._schema)
            yield from parser.rows(pipes.as_utf8(arrived, self._options.get("encoding")))


def _first_rows(batches: Iterator[Rows], count: int) -> Iterator[Rows]:
    """The `count` rows that were checked, even if the file has grown since."""
    for rows in batches:
        yield rows.span(0, min(count, rows.size))
        if (count := count - rows.size) <= 0:
            return
