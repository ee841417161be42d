"""Precision and recall at every cut through some scores."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions


class Cuts(NamedTuple):
    """What is flagged by each rule "the score is at least this", from the highest score down."""

    scores: Floats
    flagged: Positions
    #: How many of the flagged edges have the wanted sign.
    hits: Positions

    @classmethod
    def of(cls, is_wanted: NDArray[np.bool_], scores: Floats) -> Self:
        """A cut for each distinct score, so that equal scores are flagged together."""
        distinct, counts = np.unique(scores, return_counts=True)
        distinct = distinct[::-1]
        wanted = np.sort(scores[is_wanted])
        hits = len(wanted) - np.searchsorted(wanted, distinct)
        return cls(distinct, np.cumsum(counts[::-1]), hits)

    @property
    def n_wanted(self) -> int:
        return int(self.hits.max(initial=0))

    @property
    def precision(self) -> Floats:
        return self.hits / self.flagged

    @property
    def average_precision(self) -> float:
        if not self.n_wanted:
            return math.nan
        return float(np.sum(np.diff(self.hits, prepend=0) * self.precision) / self.n_wanted)

    def precision_at(self, recalls: Floats) -> Floats:
        """The precision of the highest cut that reaches each of `recalls`."""
        if not self.n_wanted:
            return np.full(len(recalls), np.nan)
        return self.precision[np.searchsorted(self.hits, recalls * self.n_wanted)]
