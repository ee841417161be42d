"""The record of the rows that a state has learned, so that none is learned twice.

Each row leaves an 8-byte hash of its source, target, sign and time. A row with a time is recognised
by its hash alone, wherever it stands. Without times, an equal row is often a new event, so only the
start of an input is recognised, by its repeating a run of earlier rows in the same order.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.notes import counted
from trollsign._base.saving import ensure
from trollsign.exceptions import InputError
from trollsign.io._rows import Rows

Hashes: TypeAlias = NDArray[np.uint64]
Mask: TypeAlias = NDArray[np.bool_]

#: Two inputs without times may share a run of fewer rows than this by chance.
MIN_RUN = 16
#: The places that are followed up, where a log is so repetitive that a run fits in very many.
_MAX_CANDIDATES = 64
AGAIN = "`again=True` learns every row once more"
_NO_HASHES: Hashes = np.empty(0, np.uint64)


def hashes_of(rows: Rows) -> Hashes:
    times = np.empty(0) if rows.times is None else np.ascontiguousarray(rows.times)
    return _core.row_hashes(rows.sources, rows.targets, rows.signs.astype(float), times)


def diverging_input(name: str, n_rows: int) -> InputError:
    return InputError(
        f"{name} starts with at least {counted(n_rows, 'row')} that the state has learned, but "
        "then differs from the earlier input, so its new rows cannot be told. Pass the new rows "
        f"alone; {AGAIN}.",
        code="diverging_input",
        path=name,
        option="again",
    )


class TimedRows:
    """The rows of inputs that have times, as a multiset.

    Equal rows are counted. If an input has a row three times, and two were learned, one is new.
    """

    def __init__(self, hashes: Hashes = _NO_HASHES) -> None:
        self._earlier = hashes
        self._added: list[Hashes] = []
        #: At the first place of each hash, how often the present input has had it.
        self._occurrences = np.empty(0, np.uint32)

    def hashes(self) -> Hashes:
        return np.concatenate([self._earlier, *self._added])

    def begin_input(self) -> None:
        self._earlier, self._added = np.sort(self.hashes()), []
        self._occurrences = np.zeros(len(self._earlier), np.uint32)

    def recognise(self, hashes: Hashes) -> Mask:
        """Which of the present input's next rows were learned from earlier inputs."""
        is_learned = np.zeros(len(hashes), bool)
        if not len(self._earlier):
            return is_learned
        order = np.argsort(hashes, kind="stable")
        distinct, starts, counts = np.unique(hashes[order], return_index=True, return_counts=True)
        first = np.searchsorted(self._earlier, distinct, "left")
        n_learned = np.searchsorted(self._earlier, distinct, "right") - first
        found = n_learned > 0
        n_learned[found] -= self._occurrences[first[found]]
        self._occurrences[first[found]] += counts[found].astype(np.uint32)
        rank_among_equals = np.arange(len(hashes)) - np.repeat(starts, counts)
        is_learned[order] = rank_among_equals < np.repeat(n_learned, counts)
        return is_learned

    def add(self, hashes: Hashes) -> None:
        self._added.append(hashes)


class _Run(NamedTuple):
    """Rows of an input that repeat those of a log."""

    length: int
    #: Whether it lasts until the log, or the rows at hand, end.
    is_unbroken: bool
    #: The place in the record after its last row.
    stop: int
    log: int


class UntimedRows:
    """The rows of inputs that have no times, in order.

    They form logs, which are stored end to end. An input that runs past the end of a log extends
    that log, and any other starts a new one.
    """

    def __init__(self, hashes: Hashes = _NO_HASHES, ends: Hashes = _NO_HASHES) -> None:
        self._hashes, self._ends = hashes, ends.astype(np.int64)
        ensure(np.all(np.diff(self._ends, prepend=0) > 0), "its logs are out of order")
        ensure(self._ends.max(initial=0) == len(hashes), "its logs have the wrong length")
        self._added: list[Hashes] = []
        #: The present input's latest run, with the length that it has had over all batches.
        self._run: _Run | None = None
        self._is_past_overlap = self._run_has_signs = False

    def arrays(self) -> tuple[Hashes, Hashes]:
        """The hashes, and the end of each log."""
        added, ends = np.concatenate([_NO_HASHES, *self._added]), self._ends.copy()
        at = len(self._hashes)
        if self._run is not None and self._run.stop == ends[self._run.log]:
            at = self._run.stop
            ends[self._run.log :] += len(added)
        elif len(added):
            ends = np.append(ends, at + len(added))
        return np.concatenate([self._hashes[:at], added, self._hashes[at:]]), ends.astype(np.uint64)

    def begin_input(self, *, is_new: bool) -> None:
        """With `is_new`, nothing in the input is recognised."""
        self._hashes, ends = self.arrays()
        self._ends, self._added, self._run = ends.astype(np.int64), [], None
        self._is_past_overlap, self._run_has_signs = is_new, False

    def is_undecided(self, first_hashes: Hashes) -> bool:
        """Whether only more rows can tell if an input's first rows repeat a log by chance."""
        if self._is_past_overlap or len(first_hashes) >= MIN_RUN:
            return False
        return not all(map(self._ends_log, self._first_runs(first_hashes)))

    def recognise(self, name: str, hashes: Hashes, has_sign: Mask) -> Mask:
        """Which of the present input's next rows were learned from earlier inputs."""
        n_learned = 0
        while not self._is_past_overlap and n_learned < len(hashes):
            if (run := self._next_run(hashes[n_learned:])) is None:
                self._is_past_overlap = True
                break
            self._run_has_signs |= bool(has_sign[n_learned : n_learned + run.length].any())
            n_before = 0 if self._run is None or self._run.log != run.log else self._run.length
            if run.is_unbroken:
                n_learned += run.length
                self._run = run._replace(length=n_before + run.length)
            elif self._run_has_signs and n_before + run.length >= MIN_RUN:
                raise diverging_input(name, n_before + run.length)
            else:
                self._is_past_overlap = True
        return np.arange(len(hashes)) < n_learned

    def add(self, hashes: Hashes) -> None:
        self._added.append(hashes)

    def _ends_log(self, run: _Run) -> bool:
        return bool(run.stop == self._ends[run.log])

    def _run_from(self, start: int, hashes: Hashes) -> _Run:
        log = int(np.searchsorted(self._ends, start, "right"))
        earlier = self._hashes[start : self._ends[log]][: len(hashes)]
        differences = np.flatnonzero(earlier != hashes[: len(earlier)])
        length = int(differences[0]) if len(differences) else len(earlier)
        return _Run(length, not len(differences), start + length, log)

    def _next_run(self, hashes: Hashes) -> _Run | None:
        if self._run is None:
            return max(self._first_runs(hashes), default=None)
        if self._run.stop == len(self._hashes):
            return None
        # A run may go on into the next log, as when two days' files are joined.
        return self._run_from(self._run.stop, hashes)

    def _first_runs(self, hashes: Hashes) -> list[_Run]:
        """The runs that an input starts with, but for those that may well be there by chance."""
        starts = np.flatnonzero(self._hashes == hashes[0])
        ends = self._ends[np.searchsorted(self._ends, starts, "right")]
        if len(hashes) == 1:
            # A single row from the middle of a log is more likely a new event than an overlap.
            starts_log = (starts == 0) | np.isin(starts, self._ends)
            is_kept = starts_log | (starts + 1 == ends)
            starts, ends = starts[is_kept], ends[is_kept]
        for offset, wanted in enumerate(hashes[:MIN_RUN]):
            places = np.minimum(starts + offset, ends - 1)
            is_kept = (starts + offset >= ends) | (self._hashes[places] == wanted)
            starts, ends = starts[is_kept], ends[is_kept]
        return [self._run_from(int(start), hashes) for start in starts[:_MAX_CANDIDATES]]


class LearnedRows(NamedTuple):
    """Both records, as they are saved with a model."""

    timed: TimedRows
    untimed: UntimedRows

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Hashes]) -> LearnedRows:
        if not arrays:
            return cls(TimedRows(), UntimedRows())
        ensure(arrays.keys() == {"timed", "untimed", "log_ends"}, "its record of rows is malformed")
        return cls(TimedRows(arrays["timed"]), UntimedRows(arrays["untimed"], arrays["log_ends"]))

    def to_arrays(self) -> dict[str, Hashes]:
        untimed, log_ends = self.untimed.arrays()
        return {"timed": self.timed.hashes(), "untimed": untimed, "log_ends": log_ends}
