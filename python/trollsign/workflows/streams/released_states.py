"""Recognises the inputs that a state of format version 2 has learned.

Such a state has no record of single rows. It has fingerprints of the first 1, 4, 16, ... rows of
each input, and of all of them. Once an input has been recognised, its rows are recorded one by one
and its fingerprints are dropped.
"""

import hashlib
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from trollsign._base.saving import ensure
from trollsign.io._rows import Rows
from trollsign.workflows.streams.learned_rows import MIN_RUN, diverging_input

#: The fingerprints of one input, by the number of rows that they cover, as JSON holds them.
Fingerprints = dict[str, str]


def checked_fingerprints(saved: Any) -> list[Fingerprints]:
    """The fingerprints of each input, from a file that is not trusted."""
    ensure(isinstance(saved, list), "its fingerprints are not a list")
    for of_input in saved:
        ensure(isinstance(of_input, dict) and of_input, "an input has no fingerprints")
        for count, value in of_input.items():
            is_count = count.isdecimal() and int(count) > 0
            ensure(is_count and isinstance(value, str), "a fingerprint is malformed")
    return list(saved)


class _RunningFingerprint:
    """The fingerprint of the first rows of an input."""

    def __init__(self, batches: Iterator[Rows]) -> None:
        self.batches_read: list[Rows] = []
        self._batches = batches
        self._digests = [hashlib.sha256() for _ in range(4)]
        self._n_rows = self._left_in_batch = 0

    def of_first(self, n_rows: int) -> str | None:
        """`None` if the input is shorter. Each call must ask for more rows than the last."""
        while self._n_rows < n_rows:
            if not self._left_in_batch:
                if (batch := next(self._batches, None)) is None:
                    return None
                self.batches_read.append(batch)
                self._left_in_batch = batch.size
            batch, count = self.batches_read[-1], min(self._left_in_batch, n_rows - self._n_rows)
            start = batch.size - self._left_in_batch
            self._add(batch.span(start, start + count))
            self._n_rows += count
            self._left_in_batch -= count
        return hashlib.sha256(b"".join(each.digest() for each in self._digests)).hexdigest()[:16]

    def _add(self, rows: Rows) -> None:
        times = np.full(rows.size, np.nan) if rows.times is None else rows.times
        times = np.nan_to_num(times, nan=np.inf).astype("<f8")
        columns: list[Any] = [rows.sources.pack(), rows.targets.pack(), rows.signs, times]
        for digest, values in zip(self._digests, columns, strict=True):
            digest.update(values)


class Recognised(NamedTuple):
    """What the fingerprints say about an input."""

    #: All of the input, from its first row.
    batches: Iterator[Rows]
    #: How many of its first rows were learned.
    n_learned: int
    #: The earlier inputs that it starts with.
    inputs: list[Fingerprints]


def recognise(name: str, batches: Iterator[Rows], earlier: list[Fingerprints]) -> Recognised:
    """Read as much of an input as is needed to tell which of `earlier` it starts with."""
    fingerprint, candidates = _RunningFingerprint(batches), earlier
    n_learned, n_agreed, complete = 0, 0, []
    for n_rows in sorted({int(count) for of_input in earlier for count in of_input}):
        key = str(n_rows)
        if not any(key in of_input for of_input in candidates):
            continue
        if (value := fingerprint.of_first(n_rows)) is None:
            break
        candidates = [of_input for of_input in candidates if of_input.get(key, value) == value]
        for of_input in (each for each in candidates if key in each):
            n_agreed = n_rows
            if n_rows == max(map(int, of_input)):
                n_learned = n_rows
                complete.append(of_input)
    has_signs = any(rows.signs.any() for rows in fingerprint.batches_read)
    if has_signs and n_agreed > n_learned and n_agreed >= MIN_RUN:
        raise diverging_input(name, n_agreed)
    return Recognised(itertools.chain(fingerprint.batches_read, batches), n_learned, complete)
