"""The model behind `stream`, and its file, which never holds a row whose answer was not written."""

import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from trollsign._base.arrays import Floats, Signs, blocks
from trollsign.cli._signals import signals_held
from trollsign.exceptions import InputError, OutputError, TrollsignWarning
from trollsign.io import load
from trollsign.io._events import BATCH, time_order
from trollsign.io._read import Rows
from trollsign.models import TrollStream
from trollsign.models._internals import learn_events, memo_of
from trollsign.workflows.streams.fingerprints import Marks

_REMEMBERED_INPUTS = 1000
_JOURNAL_ROWS = 1 << 20


@contextmanager
def sole_use(path: str) -> Iterator[None]:
    """Refuse a state that another command is using, since the later save would undo the other."""
    # Importing it takes longer than some commands do.
    import filelock

    folder, name = os.path.split(os.path.realpath(os.path.expanduser(path)))
    lock = filelock.FileLock(os.path.join(folder, f".{name[:200]}.lock"))
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(
            f"another command is using the state {path!r}; wait until it ends, or name another"
        ) from None
    except OSError as error:
        raise OutputError(f"cannot lock the state {path!r}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


def _opened(path: str | None, bipartite: bool) -> TrollStream:
    if path is None or not os.path.exists(os.path.expanduser(path)):
        return TrollStream(bipartite=bipartite)
    try:
        model = load(path)
    except InputError as error:
        raise InputError(f"`state=` must be a saved TrollStream, or a new name. {error}") from None
    if not isinstance(model, TrollStream):
        raise InputError(
            f"{path} holds a {type(model).__name__}; `state=` must be a saved TrollStream, "
            "or a new name"
        )
    if bipartite and not model.bipartite:
        raise InputError(f"{path} was started without `bipartite=True`; leave that out")
    return model


def _learned(model: TrollStream, rows: Rows, is_unsorted: bool) -> tuple[Signs, Floats]:
    order = time_order(rows.times) if is_unsorted and rows.times is not None else None
    signs, probabilities = np.empty(rows.size, np.int8), np.empty(rows.size)
    for span in blocks(rows.size, BATCH):
        part = rows.span(span.start, span.stop) if order is None else rows.take(order[span])
        # The reader has questioned the scale of the ratings, and knows the options for it.
        with warnings.catch_warnings(action="ignore", category=TrollsignWarning):
            verdicts = learn_events(model, part.sources, part.targets, part.ratings, part.times)
        at = span if order is None else order[span]
        signs[at], probabilities[at] = verdicts.signs, verdicts.probabilities
    return signs, probabilities


class StreamState:
    """Each batch is answered, then written by the caller, then confirmed.

    A model cannot unlearn a batch whose answers were never written. So the confirmed batches since
    the last save are kept, and are then learned again on top of that save.
    """

    def __init__(self, path: str | None, bipartite: bool, interval: float) -> None:
        self.path, self._bipartite, self._interval = path, bipartite, interval
        self.model = _opened(path, bipartite)
        memo = memo_of(self.model)
        #: The fingerprints of each input, oldest first.
        self.fed: list[Marks] = list(memo.get("fed", []))
        #: The output file of a run that did not reach the end of its input.
        self.unfinished: str | None = memo.get("unfinished")
        #: Whether confirmed answers are already in the user's hands.
        self.saves_midway = True
        self._journal: list[tuple[Rows, bool]] = []
        self._unsaved_rows = 0
        self._is_ahead = False
        self._saved_at = time.monotonic()

    def answer(self, rows: Rows, is_unsorted: bool) -> tuple[Signs, Floats]:
        """The predicted signs and the probabilities of +1, in the order of `rows`."""
        self._is_ahead = True
        return _learned(self.model, rows, is_unsorted)

    def confirm(self, rows: Rows, is_unsorted: bool, fed: list[Marks]) -> None:
        """The answers to `rows` are written, and `fed` now describes all that was learned."""
        if self.path is not None:
            if self.saves_midway:
                self._journal.append((rows, is_unsorted))
            self._unsaved_rows += rows.size
        self.fed, self._is_ahead = fed, False

    def save_if_due(self) -> None:
        # A save costs as much as the model is large, so the journal may grow with the model.
        is_full = self._unsaved_rows > max(_JOURNAL_ROWS, self.model.n_events_ // 4)
        if self.saves_midway and (is_full or time.monotonic() - self._saved_at >= self._interval):
            self.save()

    def save(self, *, always: bool = False) -> None:
        """Save what was confirmed, if any of it is new."""
        if self.path is None or not (self._unsaved_rows or always):
            return
        with signals_held():
            if self._is_ahead:
                self.model = _opened(self.path, self._bipartite)
                for rows, is_unsorted in self._journal:
                    _learned(self.model, rows, is_unsorted)
                self._is_ahead = False
            memo: dict[str, Any] = memo_of(self.model)
            memo.update(fed=self.fed[-_REMEMBERED_INPUTS:], unfinished=self.unfinished)
            self.model.save(self.path)
            self._journal, self._unsaved_rows, self._saved_at = [], 0, time.monotonic()
