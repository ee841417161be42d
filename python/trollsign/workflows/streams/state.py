"""A stream's model and its file, which never holds a row whose answer was not written."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import Floats, Positions, blocks
from trollsign._base.output import real_path, remove_leftovers
from trollsign._base.saving import ensure
from trollsign._base.signals import signals_held
from trollsign.exceptions import InputError, OutputError
from trollsign.io import load
from trollsign.io._rows import Rows
from trollsign.models import TrollStream
from trollsign.models._pairs import IdPairs
from trollsign.models._stream import engine_of
from trollsign.models._stream_engine import StreamEngine
from trollsign.models._streaming import time_order
from trollsign.workflows.streams.events import BATCH
from trollsign.workflows.streams.learned_rows import LearnedRows, Mask
from trollsign.workflows.streams.released_states import checked_fingerprints

#: A save is due after this many rows, or a quarter of all rows if that is more.
_MAX_UNSAVED_ROWS = 1 << 20


class Batch(NamedTuple):
    """Rows to answer."""

    rows: Rows
    #: Their positions in their input.
    positions: Positions
    #: The rows without a sign that the state has seen before. They must not move its clock again.
    is_asked_again: Mask
    #: Whether the rows must be put in time order to be learned.
    is_unsorted: bool
    #: Adds the rows to the record of learned ones.
    record: Callable[[], None]


class OutputMark(NamedTuple):
    """The file that answers were last added to, and its size at the last save."""

    path: str
    size: int

    @classmethod
    def checked(cls, saved: Any) -> OutputMark:
        is_valid = isinstance(saved, list) and len(saved) == 2 and isinstance(saved[0], str)
        ensure(is_valid, "its note of the output is malformed")
        return cls(saved[0], checks.integer("the size of the output", saved[1], 0))


@contextmanager
def locked(path: str) -> Iterator[None]:
    """Refuse a state that is in use elsewhere, since the later save would undo the other."""
    # Importing it takes longer than some commands do.
    import filelock

    folder, name = os.path.split(real_path(path))
    lock = filelock.FileLock(os.path.join(folder, f".{name[:200]}.lock"))
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(
            f"another command is using the state {path!r}; wait until it ends, or name another",
            code="state_in_use",
            path=path,
        ) from None
    except OSError as error:
        message = f"cannot lock the state {path!r}: {error.strerror}"
        raise OutputError(message, code="cannot_lock", path=path) from None
    try:
        remove_leftovers(path)
        yield
    finally:
        lock.release()


def _load_model(path: str) -> TrollStream:
    requirement = "`state=` must be a saved TrollStream, or a new name"
    try:
        model = load(path)
    except InputError as error:
        code = error.code or "not_a_state"
        raise InputError(f"{requirement}. {error}", code=code, path=path) from None
    if not isinstance(model, TrollStream):
        message = f"{path} holds a {type(model).__name__}; {requirement}"
        raise InputError(message, code="not_a_state", path=path)
    return model


def _pairs_of(rows: Rows) -> IdPairs:
    return IdPairs(rows.sources, rows.targets, rows.times)


def _score_and_learn(engine: StreamEngine, batch: Batch) -> Floats:
    rows, scores = batch.rows, np.empty(batch.rows.size)
    if rows.schema.time_format.unit is not None:
        # The reader started from the engine's format, and may have completed it.
        engine.time_format = rows.schema.time_format
    if rows.schema.source is not None and rows.schema.source.name is not None:
        engine.schema = rows.schema
    if len(asked := np.flatnonzero(batch.is_asked_again)):
        scores[asked] = engine.parts(_pairs_of(rows.take(asked))).sum(axis=1)
    order = np.arange(rows.size)
    if batch.is_unsorted and rows.times is not None:
        order = time_order(rows.times)
    order = order[~batch.is_asked_again[order]]
    for span in blocks(len(order), BATCH):
        is_whole = not batch.is_unsorted and span.stop - span.start == rows.size
        part = rows if is_whole else rows.take(order[span])
        scores[order[span]] = engine.learn(_pairs_of(part), part.ratings)
    return scores


class StreamState:
    """Each batch is answered, then written by the caller, then confirmed.

    A model cannot unlearn a batch whose answers were never written. So the batches that were
    confirmed since the last save are kept, and in that case are learned again on top of that save.
    """

    def __init__(
        self, path: str | None, bipartite: bool, ties: str | None, interval: float
    ) -> None:
        self.path, self._bipartite, self._ties, self._interval = path, bipartite, ties, interval
        self.is_resumed = self._has_file()
        self.model = self._open_model()
        memo = self.engine.memo
        try:
            self.learned = LearnedRows.from_arrays(self.engine.memo_arrays)
            #: The inputs that were learned under format version 2, and have not been seen since.
            self.fingerprints = checked_fingerprints(memo.get("fed", []))
            self.output = None if memo.get("output") is None else OutputMark.checked(memo["output"])
        except ValueError as error:
            message = f"{path}: the saved file is damaged: {error}"
            raise InputError(message, code="damaged", path=path) from None
        #: Makes the confirmed answers durable. While it is `None`, they reach the user only when
        #: the run ends, and so nothing is saved sooner.
        self.sync_answers: Callable[[], OutputMark | None] | None = None
        self._journal: list[Batch] = []
        self._unsaved_rows = 0
        self._has_unconfirmed_rows = False
        self._saved_at = time.monotonic()

    @property
    def engine(self) -> StreamEngine:
        return engine_of(self.model)

    def _has_file(self) -> bool:
        return self.path is not None and os.path.exists(os.path.expanduser(self.path))

    def _open_model(self) -> TrollStream:
        if self.path is None or not self._has_file():
            return TrollStream(bipartite=self._bipartite, ties=self._ties or "in_order")
        model = _load_model(self.path)
        if self._bipartite and not engine_of(model).bipartite:
            raise InputError(
                f"{self.path} was started without `bipartite=True`; leave that out",
                code="state_not_bipartite",
                option="bipartite",
            )
        if self._ties is not None:
            engine_of(model.set_params(ties=self._ties)).set_ties(self._ties)
        return model

    def answer(self, batch: Batch) -> Floats:
        """Each row's log-odds of a positive sign, from before it was learned."""
        self._has_unconfirmed_rows = True
        scores = _score_and_learn(self.engine, batch)
        if self._ties is None:
            self.engine.warn_of_costly_ties()
        return scores

    def confirm(self, batch: Batch) -> None:
        """The answers to `batch` are written."""
        with signals_held():
            batch.record()
            if self.path is not None and self.sync_answers is not None:
                self._journal.append(batch)
            self._unsaved_rows += batch.rows.size
            self._has_unconfirmed_rows = False

    def save_if_due(self) -> None:
        # A save costs as much as the model is large, so the journal may grow with the model.
        is_full = self._unsaved_rows > max(_MAX_UNSAVED_ROWS, self.model.n_events_ // 4)
        is_overdue = time.monotonic() - self._saved_at >= self._interval
        if self.sync_answers is not None and (is_full or is_overdue):
            self.save()

    def save(self) -> None:
        """Save what was confirmed, if any of it is new."""
        if self.path is None or not self._unsaved_rows:
            return
        with signals_held():
            if self._has_unconfirmed_rows:
                self._forget_unconfirmed_rows()
            if self.sync_answers is not None:
                self.output = self.sync_answers() or self.output
            # Saved files call the fingerprints "fed".
            self.engine.memo = {"fed": self.fingerprints, "output": self.output and [*self.output]}
            self.engine.memo_arrays = self.learned.to_arrays()
            self.model.save(self.path)
            self._journal, self._unsaved_rows, self._saved_at = [], 0, time.monotonic()

    def _forget_unconfirmed_rows(self) -> None:
        self.model = self._open_model()
        for batch in self._journal:
            _score_and_learn(self.engine, batch)
        self._has_unconfirmed_rows = False
