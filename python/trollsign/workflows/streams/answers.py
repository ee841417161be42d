"""Writes a stream's answers to a file or to standard output, and saves the state behind them."""

import itertools
import os
import sys
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats, blocks
from trollsign._base.notes import warn
from trollsign._base.odds import sigmoid
from trollsign._base.output import is_written_directly
from trollsign._base.signals import signals_held
from trollsign.exceptions import InputError, OutputError
from trollsign.graph._topology import NodeTable
from trollsign.io._rows import Rows
from trollsign.io.write.files import ROWS_AT_ONCE, write_table
from trollsign.io.write.suffixes import suffixes, table_format
from trollsign.io.write.table import Column, NodeIds, Numbers, OutputTable, Times, length
from trollsign.workflows.streams.answer_file import AnswerFile
from trollsign.workflows.streams.state import Batch, StreamState

#: How long a signal waits for a batch whose reader has stopped reading.
_SIGNAL_TIMEOUT_SECONDS = 2


def continues_output(output: str, state: StreamState) -> bool:
    """Whether `output` is a file that may hold the state's earlier answers."""
    path = os.path.expanduser(output)
    is_file = output != "-" and not is_written_directly(path) and os.path.exists(path)
    return state.is_resumed and is_file and os.path.getsize(path) > 0


def write_answers(
    batches: Iterator[Batch], state: StreamState, output: str, *, is_live: bool, raw_ids: bool
) -> None:
    """Answer and learn `batches`. With `is_live`, a reader may be waiting for each answer."""
    if (first := next(batches, None)) is None:
        warn("there are no new rows, so nothing was learned or written.", code="no_new_rows")
        return
    has_times = first.rows.times is not None
    header = ["source", "target", *["time"] * has_times, "sign", "probability"]
    with ExitStack() as stack:
        file = _open_growing(output, state, is_live, stack)
        columns = _answer_blocks(itertools.chain([first], batches), state, has_times, file)
        try:
            with closing(columns):
                _write(output, file, OutputTable(header, 0, columns), raw_ids)
        except BaseException:
            if file is not None:
                state.save()
            raise
        state.save()


def _open_growing(output: str, state: StreamState, is_live: bool, stack: ExitStack) -> Any:
    """The file that takes answers as they are made, or `None` if it must appear whole."""
    if output == "-":
        state.sync_answers = lambda: None
        return sys.stdout
    if table_format(output) not in ("csv", "tsv") or suffixes(output).compression:
        if continues_output(output, state):
            raise InputError(
                f"{output} may hold answers that the state will not give again, and only a plain "
                ".csv or .tsv file can be added to; give the output another name",
                code="cannot_append",
                path=output,
                option="output",
            )
        return None
    if state.path is None and not is_live:
        return None
    path = os.path.expanduser(output)
    is_direct = is_written_directly(path)
    mode = "ab" if is_direct else "r+b" if state.is_resumed and os.path.exists(path) else "w+b"
    try:
        file = stack.enter_context(open(path, mode))  # noqa: SIM115
    except OSError as error:
        message = f"cannot write {output}: {error.strerror}"
        raise OutputError(message, code="cannot_write", path=output) from error
    if is_direct:
        state.sync_answers = lambda: None
        return file
    answer_file = AnswerFile(output, file, state.output)
    state.sync_answers = answer_file.sync
    return answer_file


def _answer_blocks(
    batches: Iterator[Batch], state: StreamState, has_times: bool, file: Any
) -> Generator[list[Column], None, None]:
    """The writer asks for the next block only after it has written the last."""
    for batch in batches:
        with signals_held(_SIGNAL_TIMEOUT_SECONDS):
            yield from _columns(batch.rows, state.answer(batch), has_times)
            if file is not None:
                file.flush()
            state.confirm(batch)
        state.save_if_due()


def _columns(rows: Rows, scores: Floats, has_times: bool) -> Iterator[list[Column]]:
    names = [NodeTable(ids, False, None) for ids in (rows.sources, rows.targets)]
    times = np.full(rows.size, np.nan) if rows.times is None else rows.times
    for span in blocks(rows.size, ROWS_AT_ONCE):
        positions = np.arange(span.start, span.stop, dtype=np.uint32)
        columns: list[Column] = [NodeIds(table, positions) for table in names]
        if has_times:
            columns.append(Times(times[span]))
        probabilities = sigmoid(scores[span]).round(6)
        yield [*columns, _core.signs_of(scores[span], 1), Numbers(probabilities)]


def _write(output: str, file: Any, table: OutputTable, raw_ids: bool) -> None:
    format = "csv" if output == "-" else table_format(output)
    if format == "xlsx":
        # A sheet has a limit on its rows, which is checked before it is written.
        held = list(table.blocks)
        table = OutputTable(table.header, sum(length(block[0]) for block in held), held)
    delimiter = "\t" if format == "tsv" else None
    write_table(file or output, table, delimiter=delimiter, raw_ids=raw_ids)
