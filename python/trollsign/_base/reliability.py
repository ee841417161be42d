"""The predicted and the observed share of positive signs, in bins of probability."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats

_BINS = 15


class Reliability(NamedTuple):
    """Three sums for each bin of equal width. Those of several runs can be added."""

    edges: Floats
    #: The sum of the probabilities of +1.
    expected: Floats
    positives: Floats

    @classmethod
    def of(cls, positive: NDArray[np.bool_], probabilities: Floats) -> Self:
        bins = np.minimum(probabilities * _BINS, _BINS - 1).astype(np.intp)
        sums = [np.bincount(bins, weights, _BINS) for weights in (None, probabilities, positive)]
        return cls(*np.array(sums, float))

    @property
    def error(self) -> float:
        total = self.edges.sum()
        return float(np.abs(self.positives - self.expected).sum() / total) if total else math.nan
