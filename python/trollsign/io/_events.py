"""The rows of a file or a pipe as batches of events, in the order of the input."""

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
from trollsign.exceptions import InputError
from trollsign.io._line_batches import LineBatches, NotLinesError
from trollsign.io._options import without_defaults
from trollsign.io._read import Rows, read_rows
from trollsign.io.formats.recognition import format_of
from trollsign.io.formats.text.decoding import decoded
from trollsign.io.sources import pipes
from trollsign.io.sources.streams import Stream, decompressed, name_of
from trollsign.io.sources.unpacking import named, unpacked

#: A file of this many bytes is read twice, if that spares holding its rows.
LARGE = 16 << 20
BATCH = 1 << 16
_TEXT = ("text", "csv", "tsv")


class Events(NamedTuple):
    batches: Iterator[Rows]
    #: Whether the one batch is a whole input that is out of time order.
    is_unsorted: bool = False


def time_order(times: Floats) -> Positions:
    """Earliest first. Equal times keep their order, and a row without one follows the row above."""
    last_dated = np.maximum.accumulate(np.where(np.isnan(times), 0, np.arange(len(times))))
    return np.argsort(np.nan_to_num(times[last_dated], nan=-math.inf), kind="stable")


def _goes_back(times: Floats | None, since: float = -math.inf) -> bool:
    return times is not None and bool(np.any(times < np.fmax.accumulate(np.fmax(times, since))))


def events_of(rows: Rows) -> Events:
    """A whole input, in batches if it is in time order."""
    if rows.note is not None:
        warn(rows.note)
    if _goes_back(rows.times):
        return Events(iter([rows]), is_unsorted=True)
    return Events(rows.span(span.start, span.stop) for span in blocks(rows.size, BATCH))


def _told(batches: Iterator[Rows]) -> Iterator[Rows]:
    for rows in batches:
        if rows.note is not None:
            warn(rows.note)
        yield rows


def _file_batches(path: str, given: Mapping[str, Any]) -> Iterator[Rows]:
    with unpacked(path, given.get("format")) as content:
        if content.format not in _TEXT:
            raise NotLinesError
        parser, notes = LineBatches(name_of(path), given, is_live=False), list[str]()
        yield from parser.rows(decoded(content.stream, given.get("encoding"), notes))
        if parser.scale_doubt is not None or notes:
            raise NotLinesError


def _count_if_sorted(path: str, given: Mapping[str, Any]) -> int:
    """The rows of a file that can be read in turn, or else 0."""
    count, latest = 0, -math.inf
    try:
        for rows in _file_batches(path, given):
            if _goes_back(rows.times, latest):
                return 0
            if rows.times is not None:
                latest = np.fmax.reduce(rows.times, initial=latest)
            count += rows.size
    except InputError:
        # The reader of whole files may do better, or else explains the fault.
        return 0
    return count


def _first_rows(batches: Iterator[Rows], count: int) -> Iterator[Rows]:
    """No more than were checked, though the file be growing."""
    for rows in batches:
        yield rows.span(0, min(count, rows.size))
        if (count := count - rows.size) <= 0:
            return


def _is_lines(head: bytes, given: Mapping[str, Any]) -> bool:
    stream = Stream(io.BytesIO(head).read)
    is_packed = decompressed(Stream(io.BytesIO(head).read)) or head.startswith(b"PK\x03\x04")
    if is_packed or (b"\0" in head[:512] and "encoding" not in given):
        return False
    return (given.get("format") or format_of(stream)) in _TEXT


def _pipe_batches(name: str, arrived: Iterator[bytes], given: Mapping[str, Any]) -> Iterator[Rows]:
    with named(name):
        parser = LineBatches(name, given, is_live=True)
        yield from parser.rows(pipes.as_utf8(arrived, given.get("encoding")))


def open_events(
    path: str, options: Mapping[str, Any], stack: ExitStack, on_idle: Callable[[], None]
) -> Events:
    """Read with the options of `read_edges`. `on_idle` is called while a pipe is silent.

    A file is checked to its end first. Delimited text on a pipe is given as it arrives.
    """
    given, name = without_defaults(options), name_of(path)
    if not pipes.is_pipe(path):
        file = os.path.expanduser(path)
        is_large = os.path.isfile(file) and os.path.getsize(file) >= LARGE
        if is_large and (count := _count_if_sorted(path, given)):
            return Events(_first_rows(_told(_file_batches(path, given)), count))
        return events_of(read_rows(path, given))
    with named(name):
        arrived = pipes.arrivals(pipes.open_pipe(path, stack), on_idle)
        head = pipes.first_line(arrived)
        arrived, is_lines = itertools.chain([head], arrived), _is_lines(head, given)
    if is_lines:
        return Events(_told(_pipe_batches(name, arrived, given)))
    warn(f"{name} is not plain delimited text, so it is answered only once it has ended.")
    return events_of(read_rows(io.BufferedReader(pipes.Replayed(arrived, name)), given))
