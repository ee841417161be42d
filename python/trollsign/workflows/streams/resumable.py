"""ResumableStream: a TrollStream that lives in a file, and learns each row once."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import with_blank_rows
from trollsign._base.output import is_written_directly
from trollsign.exceptions import InputError
from trollsign.io._options import refuse
from trollsign.io.sources import pipes
from trollsign.models import TrollStream
from trollsign.models._internals import score_columns
from trollsign.models._stream import attributes_refusal
from trollsign.models._stream_engine import TIES
from trollsign.workflows.inputs import given_options, is_path, listed, paths_among
from trollsign.workflows.outputs import check_output
from trollsign.workflows.streams.answers import continues_output, write_answers
from trollsign.workflows.streams.feed import Feed, FeedOptions
from trollsign.workflows.streams.state import Batch, StreamState, locked

_SAVE_EVERY_SECONDS = 60


class ResumableStream:
    """Predict each row from the earlier ones and then learn it, with the model kept in a file.

    The file is called the state. A row that has already been learned is skipped, so you can pass a
    log again as it grows, or exports that overlap. A row without a sign is predicted every time.
    Each call locks the file, loads it, and saves it, so there is nothing to close.

    Args:
        path: The state: a saved `TrollStream`, which is created if it does not exist. With `None`,
            the model is kept in memory and every row is learned.
        ties: `"in_order"` lets a row see the rows above it that have the same time, and `"unseen"`
            does not. `None` keeps the state's rule, which is `"in_order"` for a new state.
        bipartite: Treat sources and targets as separate sets of nodes. It is settled when the state
            is created.
        save_every: The longest time between saves during a long call, in seconds. `None` is 60.

    Example:
        >>> import pandas as pd
        >>> import trollsign as ts
        >>> log = pd.DataFrame({"source": ["ann", "ann"], "target": ["bo", "cy"], "sign": [-1, -1]})
        >>> scored = ts.ResumableStream("queue.model").predict_and_learn(log)
        >>> scored["predicted_sign"].tolist()
        [1, -1]
        >>> ts.ResumableStream("queue.model").model.n_events_
        2
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | None,
        *,
        ties: str | None = None,
        bipartite: bool = False,
        save_every: float | None = None,
    ) -> None:
        if path is not None and not is_path(path):
            raise InputError(f"path must be a file name; got {type(path).__name__}", option="path")
        self._path = None if path is None else os.fsdecode(path)
        if self._path is None:
            refuse(["save_every"] * (save_every is not None), "a run without `state=`")
        elif self._path == "-" or is_written_directly(os.path.expanduser(self._path)):
            raise InputError(f"`state=` must name a regular file; got {path!r}", option="state")
        self._ties = checks.choice("ties", ties, (None, *TIES))
        self._bipartite = checks.flag("bipartite", bipartite)
        # An endless interval is allowed, and means that only the end of a call saves.
        interval = _SAVE_EVERY_SECONDS if save_every is None else save_every
        self._interval = (
            interval if interval == np.inf else checks.number("save_every", interval, 0)
        )
        self._state_in_memory = self._load_state() if self._path is None else None

    def __repr__(self) -> str:
        return f"ResumableStream({self._path!r})"

    @property
    def model(self) -> TrollStream:
        """The model as it was last saved, for questions such as `predict_proba_pairs`."""
        return (self._state_in_memory or self._load_state()).model

    def predict_and_learn(self, table: Any, *, again: bool = False, **options: Any) -> Any:
        """Predict each row of a frame from the earlier ones, learn it, and save the state.

        Args:
            table: A pandas, Polars or Arrow table, or a dict of columns. It is not changed.
            again: Learn rows even if the state has learned them.
            **options: The reading options of `SignedGraph.from_frame`, such as `source=`.

        Returns:
            The same kind of table, with the same rows, and the columns `predicted_sign`,
            `predicted_score` and `predicted_probability`. A row that was skipped has the sign 0,
            and blanks in the other two.
        """
        # narwhals is slow to import, and a command has no use for it.
        from trollsign.workflows._native_frames import native_frame

        frame = native_frame(table)
        feed_options = self._feed_options(options, again, complete=True)
        with self._using_state(inputs=[]) as state:
            feed, answered = Feed(frame.table, state, feed_options), []
            for batch in feed.batches():
                answered.append((batch.positions, state.answer(batch)))
                state.confirm(batch)
            scores = np.full(feed.n_read, np.nan)
            for positions, batch_scores in answered:
                scores[positions] = batch_scores
            scores = with_blank_rows(scores, feed.dropped_rows)
            is_skipped = np.isnan(scores)
            columns = score_columns(state.model, scores[~is_skipped])
            scored = frame.with_predictions(columns, np.flatnonzero(is_skipped))
            state.save()
        return scored

    def write_predictions(
        self,
        path: Any,
        output: str | os.PathLike[str] = "-",
        *,
        again: bool = False,
        complete: bool = False,
        **options: Any,
    ) -> None:
        """Predict each new row of files or a pipe, write its answer, and learn it.

        A row is saved as learned only after its prediction has been written. When a state is
        resumed, the predictions are appended to `output`.

        Args:
            path: A file, a folder, `"-"` for standard input, a frame, or a list of them, which
                are learned one after another. A pipe's lines are answered as they arrive.
            output: The table of `source`, `target`, `time`, the predicted `sign` and the
                `probability` of +1. Its suffix chooses the format, and `"-"` is standard output.
            again: Learn rows even if the state has learned them.
            complete: Also read a last line that has no line ending. By default, with a state file,
                such a line is left for the next call, since it may still be incomplete.
            **options: The reading options of `read_edges`, but not `duplicates` or `undirected`.
        """
        sources, paths = listed(path), paths_among(path)
        feed_options = self._feed_options(options, again, complete)
        check_output(output, "table", inputs=paths, outputs=paths_among(self._path))
        output = os.fsdecode(output)
        is_live, raw_ids = any(map(pipes.is_pipe, paths)), bool(options.get("raw_ids"))
        with self._using_state(inputs=paths) as state:
            feed_options = feed_options._replace(continues_output=continues_output(output, state))
            with closing(_batches_of(sources, state, feed_options)) as batches:
                write_answers(batches, state, output, is_live=is_live, raw_ids=raw_ids)

    def _feed_options(self, options: dict[str, Any], again: bool, complete: bool) -> FeedOptions:
        options = given_options(options)
        refuse(options.keys() & {"duplicates", "undirected"}, "a stream, where each row counts")
        if options.get("attributes") or "node_attributes" in options:
            raise attributes_refusal()
        if "bipartite" in options:
            raise InputError("pass `bipartite=` to ResumableStream itself", option="bipartite")
        if self._path is None:
            refuse(["again"] * bool(again), "a run without `state=`")
        return FeedOptions(options, checks.flag("again", again), checks.flag("complete", complete))

    def _load_state(self) -> StreamState:
        return StreamState(self._path, self._bipartite, self._ties, self._interval)

    @contextmanager
    def _using_state(self, inputs: list[str]) -> Iterator[StreamState]:
        if self._path is None:
            assert self._state_in_memory is not None
            yield self._state_in_memory
            return
        check_output(self._path, "model", inputs=inputs)
        with locked(self._path):
            yield self._load_state()


def _batches_of(
    sources: list[Any], state: StreamState, options: FeedOptions
) -> Generator[Batch, None, None]:
    for source in sources:
        yield from Feed(source, state, options).batches()
