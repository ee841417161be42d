"""Chooses the rows of an input that are to be answered, and tells the user about the others."""

import itertools
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from trollsign._base.arrays import Positions
from trollsign._base.notes import counted, warn
from trollsign.io._rows import Rows
from trollsign.workflows.streams import released_states
from trollsign.workflows.streams.events import EventReader, Events
from trollsign.workflows.streams.learned_rows import AGAIN, Hashes, Mask, hashes_of
from trollsign.workflows.streams.state import Batch, StreamState


class FeedOptions(NamedTuple):
    """How the inputs of one run are taken."""

    #: The options of `read_edges`.
    reading: Mapping[str, Any]
    #: Whether rows are learned even if the state has learned them.
    again: bool
    #: Whether a last line without a line end is known to be finished.
    complete: bool
    #: Whether the answers are added to a file of earlier ones.
    continues_output: bool = False


class Feed:
    """The batches of one input."""

    def __init__(self, source: Any, state: StreamState, options: FeedOptions) -> None:
        self._state, self._options = state, options
        holds_back = state.path is not None and not options.complete
        self._reader = EventReader(source, options.reading, state.engine.time_format, holds_back)
        self._name = self._reader.name
        self._late_before = state.model.late_rows_
        self._warned_codes: set[str] = set()
        self.n_read = self._n_skipped = self._n_skipped_first = 0
        self._has_skipped_signs = self._is_waiting = False

    def batches(self) -> Generator[Batch, None, None]:
        """Each batch must be confirmed before the next is asked for."""
        with ExitStack() as stack:
            events = self._reader.open(stack, self._while_idle)
            for batch in self._all_batches(events):
                if not batch.rows.size:
                    self._state.confirm(batch)
                    continue
                yield batch
                self._warn_of_order(batch)
        self._warn_of_skipped()

    @property
    def dropped_rows(self) -> Positions:
        """The positions in a frame of the rows that were dropped for lack of an id."""
        return self._reader.dropped

    def _all_batches(self, events: Events) -> Iterator[Batch]:
        if self._state.path is not None:
            yield from self._unlearned_batches(events)
            return
        for rows in events.batches:
            nothing = np.zeros(rows.size, bool)
            yield self._batch(rows, nothing, events.is_unsorted, record=lambda: None)

    def _unlearned_batches(self, events: Events) -> Iterator[Batch]:
        state, again = self._state, self._options.again
        self._is_waiting = True
        earlier = [] if again else state.fingerprints
        released = released_states.recognise(self._name, events.batches, earlier)
        state.learned.timed.begin_input()
        state.learned.untimed.begin_input(is_new=again)
        for rows, hashes, is_recorded in self._recognised(released.batches):
            self._is_waiting = False
            is_learned = is_recorded & (not again)
            is_learned[: max(0, released.n_learned - self.n_read)] = True
            record = state.learned.untimed if rows.times is None else state.learned.timed
            add = partial(record.add, hashes[~is_recorded])
            yield self._batch(rows, is_learned, events.is_unsorted, add)
        state.fingerprints = [each for each in state.fingerprints if each not in released.inputs]

    def _recognised(self, batches: Iterator[Rows]) -> Iterator[tuple[Rows, Hashes, Mask]]:
        """Each batch, with its hashes, and which of its rows the record has."""
        first = self._first_batches(batches)
        if not first:
            return
        # The first rows may have come a few at a time, but are compared together.
        hashes = np.concatenate([hashes_of(rows) for rows in first])
        has_sign = np.concatenate([rows.signs != 0 for rows in first])
        is_recorded = self._recognise(first[0], hashes, has_sign)
        cuts = list(itertools.accumulate(rows.size for rows in first[:-1]))
        yield from zip(first, np.split(hashes, cuts), np.split(is_recorded, cuts), strict=True)
        for rows in batches:
            hashes = hashes_of(rows)
            yield rows, hashes, self._recognise(rows, hashes, rows.signs != 0)

    def _first_batches(self, batches: Iterator[Rows]) -> list[Rows]:
        """As many batches as it takes to tell whether the input starts with an overlap."""
        first: list[Rows] = []
        for rows in batches:
            first.append(rows)
            if rows.times is not None or not any(each.signs.any() for each in first):
                break
            hashes = np.concatenate([hashes_of(each) for each in first])
            if not self._state.learned.untimed.is_undecided(hashes):
                break
        return first

    def _recognise(self, like: Rows, hashes: Hashes, has_sign: Mask) -> Mask:
        if like.times is None:
            return self._state.learned.untimed.recognise(self._name, hashes, has_sign)
        return self._state.learned.timed.recognise(hashes)

    def _batch(
        self, rows: Rows, is_learned: Mask, is_unsorted: bool, record: Callable[[], None]
    ) -> Batch:
        is_skipped = is_learned & (rows.signs != 0)
        self._has_skipped_signs |= bool(is_skipped.any())
        if self._has_skipped_signs and self._options.continues_output:
            # A log is being read again into the file that already has these answers.
            is_skipped = is_learned
        kept = np.flatnonzero(~is_skipped)
        if self._n_skipped_first == self.n_read:
            self._n_skipped_first += int(kept[0]) if len(kept) else rows.size
        positions = kept + self.n_read
        self.n_read += rows.size
        self._n_skipped += rows.size - len(kept)
        rows = rows if len(kept) == rows.size else rows.take(kept)
        return Batch(rows, positions, is_learned[kept], is_unsorted, record)

    def _while_idle(self) -> None:
        self._state.save_if_due()
        self._warn_of_skipped()
        if self._is_waiting and self._reader.has_given_rows:
            self._warn_once(
                "answers_wait",
                f"{self._name} starts like an input that the state has learned, so its answers "
                "wait until it differs; `again=True` answers and learns every row at once.",
            )

    def _warn_once(self, code: str, note: str) -> None:
        if code not in self._warned_codes:
            self._warned_codes.add(code)
            warn(note, code=code)

    def _warn_of_skipped(self) -> None:
        if self._n_skipped:
            which = "the first " if self._n_skipped == self._n_skipped_first else ""
            self._warn_once(
                "rows_skipped",
                f"{self._name}: skipped {which}{counted(self._n_skipped, 'row')}, which the state "
                f"has already learned; {AGAIN}.",
            )

    def _warn_of_order(self, batch: Batch) -> None:
        if batch.is_unsorted:
            self._warn_once(
                "unsorted_input",
                f"{self._name} is not in time order; its rows are learned earliest first, and "
                "answered in the order of the file.",
            )
        if n_late := self._state.model.late_rows_ - self._late_before:
            self._warn_once(
                "late_rows",
                f"{self._name}: found at least {counted(n_late, 'row')} older than the latest time "
                "already learned. Such rows count as new events of the present.",
            )
