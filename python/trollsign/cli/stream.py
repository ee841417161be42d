"""Scoring events as they come: `stream`."""

import itertools
import os
import sys
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from typing import IO, Any

import click
import numpy as np

from trollsign._base.arrays import Floats, Signs, blocks
from trollsign._base.notes import warn
from trollsign._base.output import is_written_directly
from trollsign.cli import _options
from trollsign.cli._options import Input
from trollsign.cli._outputs import check_distinct, check_output
from trollsign.cli._signals import signals_held
from trollsign.evaluation._repeated_notes import each_note_once
from trollsign.exceptions import InputError, OutputError
from trollsign.graph._topology import NodeTable
from trollsign.io._options import refuse
from trollsign.io._read import Rows
from trollsign.io.sources.pipes import is_pipe
from trollsign.io.write.files import ROWS_AT_ONCE, Column, Names, Numbers, Table, write_table
from trollsign.io.write.suffixes import suffixes, table_format
from trollsign.io.write.table import Times
from trollsign.workflows.streams.feed import Batch, Feed
from trollsign.workflows.streams.state import StreamState, sole_use

#: How long a signal waits for a batch whose reader has stopped reading.
_PATIENCE_SECONDS = 2


def _columns(
    rows: Rows, signs: Signs, probabilities: Floats, timed: bool
) -> Iterator[list[Column]]:
    tables = [NodeTable(ids, False, None) for ids in (rows.sources, rows.targets)]
    times = np.full(rows.size, np.nan) if rows.times is None else rows.times
    for span in blocks(rows.size, ROWS_AT_ONCE):
        at = np.arange(span.start, span.stop, dtype=np.uint32)
        ends = [Names(table, at) for table in tables]
        when = [Times(times[span])] * timed
        yield [*ends, *when, signs[span], Numbers(probabilities[span].round(6))]


def _answers(
    batches: Iterator[Batch], state: StreamState, timed: bool, file: IO[Any] | None
) -> Generator[list[Column], None, None]:
    """The writer asks for more only after it has written what it got."""
    for rows, is_unsorted, fed in batches:
        with signals_held(_PATIENCE_SECONDS):
            yield from _columns(rows, *state.answer(rows, is_unsorted), timed)
            if file is not None:
                file.flush()
            with signals_held():
                state.confirm(rows, is_unsorted, fed)
        state.save_if_due()


def _is_gradual(output: str, given: Input, state: StreamState) -> bool:
    """Whether answers are handed over as they are made, and not as a whole file at the end."""
    if output == "-":
        return True
    is_plain = table_format(output) in ("csv", "tsv") and not suffixes(output).compression
    return is_plain and (state.path is not None or any(map(is_pipe, given.paths)))


def _open_output(output: str, state: StreamState, is_resumed: bool, stack: ExitStack) -> IO[Any]:
    if output == "-":
        state.unfinished = None
        return sys.stdout
    path = os.path.expanduser(output)
    is_direct = is_written_directly(path)
    if is_resumed and state.unfinished == os.path.realpath(path) and os.path.exists(path):
        raise InputError(
            f"{output} holds the answers of the run that was interrupted, and only the remaining "
            "rows will be answered; give the output another name"
        )
    state.unfinished = None if is_direct else os.path.realpath(path)
    try:
        return stack.enter_context(open(path, "ab" if is_direct else "wb"))
    except OSError as error:
        raise OutputError(f"cannot write {output}: {error.strerror}") from error


def _run(given: Input, state: StreamState, output: str, again: bool, stack: ExitStack) -> None:
    feed = Feed(given, state, again)
    batches = stack.enter_context(closing(feed.batches()))
    if (first := next(batches, None)) is None:
        warn("there are no new rows, so nothing was learned or written.")
        return
    timed = first.rows.times is not None
    header = ["source", "target", *["time"] * timed, "sign", "probability"]
    state.saves_midway = _is_gradual(output, given, state)
    file = _open_output(output, state, feed.has_skipped, stack) if state.saves_midway else None
    columns = _answers(itertools.chain([first], batches), state, timed, file)
    try:
        with closing(columns):
            _write(output, file, header, columns, given.raw_ids)
    except BaseException:
        if state.saves_midway:
            state.save()
        raise
    state.unfinished = None
    state.save(always=True)


def _write(
    output: str,
    file: IO[Any] | None,
    header: list[str],
    columns: Iterator[list[Column]],
    raw_ids: bool,
) -> None:
    format = "csv" if output == "-" else table_format(output)
    table = Table(header, 0, columns)
    if format == "xlsx":
        # A sheet has a limit, which is checked before it is written.
        held: list[Any] = list(columns)
        table = Table(header, sum(len(block[0].nodes) for block in held), held)
    delimiter = "\t" if format == "tsv" else None
    write_table(file or output, table, delimiter=delimiter, raw_ids=raw_ids)


@click.command(
    epilog="""
    \b
    Example:
      trollsign stream edges.csv -o scores.csv
      trollsign stream edges.csv --state queue.model -o scores.csv
    """
)
@click.option(
    "--state",
    "state_path",
    metavar="FILE",
    help="Resume from this model if it exists, and save to it. Rows learned before are skipped.",
)
@click.option("--again", is_flag=True, help="Learn rows even if the state has learned them.")
@click.option(
    "--save-every",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help="How long new rows may stay unsaved.  [default: 60]",
)
@_options.output
@_options.reads_graph
def stream(
    given: Input, state_path: str | None, again: bool, save_every: float | None, output: str
) -> None:
    """Predict each row from the earlier ones, and then learn its sign.

    Writes the predicted sign and the probability of +1 for every row, in the order of the input.
    On a pipe, each line is answered as it arrives. Several files are learned one after another.
    """
    refuse(given.options.keys() & {"duplicates", "undirected"}, "a stream, where each row counts")
    if given.paths.count("-") > 1:
        raise InputError("standard input can be read only once")
    check_output(output, given.paths, "table")
    with ExitStack() as stack, each_note_once():
        if state_path is None:
            asked = ["again"] * again + ["save_every"] * (save_every is not None)
            refuse(asked, "a run without `state=`")
        else:
            if state_path == "-" or is_written_directly(os.path.expanduser(state_path)):
                raise InputError(f"`state=` must name a regular file; got {state_path!r}")
            check_output(state_path, given.paths, "model")
            check_distinct(output, state_path)
            stack.enter_context(sole_use(state_path))
        interval = 60 if save_every is None else save_every
        state = StreamState(state_path, bool(given.options.get("bipartite")), interval)
        _run(given, state, output, again, stack)
