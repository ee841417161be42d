"""Fingerprints of what a stream's state was fed, so that no input is learned twice unnoticed.

A fingerprint covers the first rows of an input as they were parsed, so neither the format nor the
batching changes it. Each input leaves one for all its rows, and one at each power of four.
"""

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.io._read import Rows

#: Two inputs may start with fewer equal rows than this by chance.
_BEYOND_CHANCE = 16
_AGAIN = "`again=True` learns every row once more"

#: Fingerprints by the number of rows that they cover, as text, since the memo is JSON.
Marks = dict[str, str]


class Fingerprint:
    """Follows one input, row by row."""

    def __init__(self) -> None:
        self.n_rows = 0
        self._columns = [hashlib.sha256() for _ in range(4)]
        self._powers: Marks = {}

    def copy(self) -> "Fingerprint":
        other = Fingerprint()
        other.n_rows, other._powers = self.n_rows, dict(self._powers)
        other._columns = [column.copy() for column in self._columns]
        return other

    @property
    def value(self) -> str:
        digests = b"".join(column.digest() for column in self._columns)
        return hashlib.sha256(digests).hexdigest()[:16]

    @property
    def marks(self) -> Marks:
        return self._powers | {str(self.n_rows): self.value}

    def add(self, rows: Rows) -> None:
        start = 0
        while start < rows.size:
            power = 4 ** len(self._powers)
            part = rows.span(start, min(rows.size, start + power - self.n_rows))
            times = np.full(part.size, np.nan) if part.times is None else part.times
            # NaN has many spellings in bytes.
            times = np.nan_to_num(times, nan=np.inf).astype("<f8")
            columns: list[Any] = [part.sources.pack(), part.targets.pack(), part.signs, times]
            for column, values in zip(self._columns, columns, strict=True):
                column.update(values)
            start, self.n_rows = start + part.size, self.n_rows + part.size
            if self.n_rows == power:
                self._powers[str(power)] = self.value


class Repeats:
    """Passes over the start of an input, as far as it is an input that was learned before."""

    def __init__(self, name: str, earlier: list[Marks]) -> None:
        self._name = name
        #: The earlier inputs that this one may yet turn out to repeat.
        self._rivals = [{int(n): mark for n, mark in marks.items()} for marks in earlier]
        self._seen = Fingerprint()
        self._agreed = 0
        self._held: list[Rows] = []
        #: Of the rows that were passed over.
        self.skipped = Fingerprint()

    @property
    def is_undecided(self) -> bool:
        """Whether rows are being held back."""
        return bool(self._rivals and self._seen.n_rows)

    @property
    def _is_partly_learned(self) -> bool:
        return self._agreed > self.skipped.n_rows and self._agreed >= _BEYOND_CHANCE

    def new_rows(self, batches: Iterator[Rows]) -> Iterator[Rows]:
        """The rows that are to be learned. `skipped` is final before the first of them."""
        while self._rivals and (rows := next(batches, None)) is not None:
            self._compare(rows)
        self._rivals = []
        if self._is_partly_learned:
            raise InputError(
                f"{self._name} starts with at least {counted(self._agreed, 'row')} that the state "
                "has learned, but then ends early or differs, so its new rows cannot be told. "
                f"Pass the new rows alone; {_AGAIN}."
            )
        if self.skipped.n_rows:
            warn(
                f"{self._name}: skipped the first {counted(self.skipped.n_rows, 'row')}, which the "
                f"state has already learned; {_AGAIN}."
            )
        yield from self._held
        self._held = []
        yield from batches

    def _compare(self, rows: Rows) -> None:
        start = first_new = 0
        while self._rivals and start < rows.size:
            done = self._seen.n_rows
            goal = min(n for marks in self._rivals for n in marks if n > done)
            stop = min(rows.size, start + goal - done)
            self._seen.add(rows.span(start, stop))
            start = stop
            if self._seen.n_rows == goal and self._completes_a_rival(goal):
                self.skipped, self._held, first_new = self._seen.copy(), [], stop
        if self._is_partly_learned:
            # These rows will be skipped or refused, so they need no memory.
            self._held = []
        elif first_new < rows.size:
            self._held.append(rows.span(first_new, rows.size))

    def _completes_a_rival(self, n_rows: int) -> bool:
        value = self._seen.value
        alike = [marks for marks in self._rivals if marks.get(n_rows, value) == value]
        if any(n_rows in marks for marks in alike):
            self._agreed = n_rows
        self._rivals = [marks for marks in alike if max(marks) > n_rows]
        return len(self._rivals) < len(alike)
