"""From the user's ratings to the signs and the labels that the stack learns from, and back.

The stack needs a sign for every known rating, neutral ones included, and both signs in fair number.
So the ratings are split at a *pivot*, which is the user's midpoint if that divides them well.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import parts_of

#: The midpoint is the pivot if its split explains this share of what the best split explains.
_GOOD_SPLIT = 0.7
#: The distance between the two sides' mean labels. A difference in labels then means about as much
#: as the same difference in log-odds, so that one feature can serve for both.
_SIDE_DISTANCE = 6.0
_SAMPLE = 200_000


def require_ratings(graph: SignedGraph) -> None:
    """Raise an error unless `graph` has ratings beyond the signs."""
    parts = parts_of(graph)
    if parts.weights is None and parts.midpoint is None:
        raise InputError(
            "the graph has signs alone, so there is no rating to predict; name a column of ratings "
            "with `sign=`, or predict the signs with the model stack",
            code="no_ratings",
            option="model",
        )


def _pivot(values: Floats) -> float:
    """Where to split `values`, which are 0 at the midpoint. It lies between two of them."""
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) == 1:
        return float(distinct[0]) - 1
    below = np.cumsum(counts)[:-1]
    deviations = np.cumsum(counts * (distinct - values.mean()))[:-1]
    explained = deviations**2 / (below * (len(values) - below))
    at_midpoint = explained * ((distinct[:-1] <= 0) & (distinct[1:] >= 0))
    best = np.argmax(
        at_midpoint if at_midpoint.max() >= _GOOD_SPLIT * explained.max() else explained
    )
    return float(distinct[best : best + 2].mean())


class Scale(NamedTuple):
    """How the ratings of one graph are split and scaled.

    A *score* is a rating's distance from the midpoint, and is positive on the friendly side. A
    *label* is its distance from the pivot, in the scale's `unit`.
    """

    midpoint: float
    #: -1 if a high rating is hostile, and otherwise +1.
    direction: int
    lowest: float
    highest: float
    pivot: float
    unit: float

    @classmethod
    def of(cls, graph: SignedGraph) -> "Scale":
        """The scale of a graph with at least one known rating."""
        parts, ratings = parts_of(graph), graph.ratings
        direction = -1 if parts.schema is not None and parts.schema.inverted else 1
        known = np.flatnonzero(~np.isnan(ratings))
        scores = parts.signed_weights(known[:: 1 + len(known) // _SAMPLE])
        # This keeps the squares of very large or very small ratings finite.
        size = float(np.abs(scores).max()) or 1.0
        pivot = _pivot(scores / size)
        distances = scores / size - pivot
        sides = distances[distances < 0], distances[distances >= 0]
        gap = sum(np.abs(side).mean() for side in sides if len(side))
        lowest, highest = float(np.nanmin(ratings)), float(np.nanmax(ratings))
        unit = float(size * gap / _SIDE_DISTANCE)
        return cls(parts.midpoint or 0.0, direction, lowest, highest, size * pivot, unit)

    def split(self, graph: SignedGraph) -> tuple[SignedGraph, NDArray[np.float32]]:
        """`graph` with the side of the pivot as each known rating's sign, and each edge's label."""
        parts, is_known = parts_of(graph), ~np.isnan(graph.ratings)
        labels = np.where(is_known, (parts.signed_weights() - self.pivot) / self.unit, 0.0)
        signs = np.where(labels < 0, np.int8(-1), is_known.view(np.int8))
        # A rating that the sample lacked may lie on the pivot, and needs a weight all the same.
        weights = np.abs(labels) + 1e-9 * is_known
        split = SignedGraph(parts._replace(signs=signs, weights=weights, neutral=None))
        return split, labels.astype(np.float32)

    def scores_of(self, labels: Floats) -> Floats:
        """The scores of predicted `labels`, within the range of the known ratings."""
        ends = [self.direction * (end - self.midpoint) for end in (self.lowest, self.highest)]
        return np.clip(self.pivot + self.unit * labels, min(ends), max(ends))

    def ratings_of(self, scores: Floats) -> Floats:
        return np.clip(self.midpoint + self.direction * scores, self.lowest, self.highest)
