"""How the features are gathered into the parts of a score."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats
from trollsign.models._stack.specs import Needs, Specs, needing

#: The position of each part. Those of the attributes follow, and older files end before `PAIR`.
SOURCE, TARGET, REVERSE, TRIADS, TIMES, RATINGS, PAIR, FIRST_ATTRIBUTE = range(8)


def total_of(parts: Floats) -> Floats:
    """The sum over a row for each part. Times and ratings cut across the other parts."""
    total = np.zeros(parts.shape[1:])
    for part in (*parts[:TIMES], *parts[PAIR:]):
        total += part
    return total


def with_ends_swapped(parts: NDArray[Any]) -> NDArray[Any]:
    """A row for each part, with those of the source and the target exchanged."""
    return parts[[TARGET, SOURCE, *range(REVERSE, len(parts))]]


class Parts:
    """Which of the features that `specs` declare belong to each part."""

    def __init__(self, specs: Specs) -> None:
        named = (spec.attribute for spec in specs if spec.attribute is not None)
        self.attributes = list(dict.fromkeys(named))

        def of_group(group: str) -> list[bool]:
            return [spec.group == group and spec.attribute is None for spec in specs]

        #: A row for each part, and a column for each feature.
        self.columns = np.array(
            [
                *map(of_group, ("source", "target", "reverse", "triads")),
                needing(specs, Needs.TIMES),
                needing(specs, Needs.RATINGS),
                of_group("pair"),
                *([spec.attribute == name for spec in specs] for name in self.attributes),
            ]
        )

    def bases(self, weights: Floats, intercept: float, means: Floats) -> Floats:
        """The constant term of each part, given the features' `means` over the examples.

        Times, ratings and attributes add nothing to the average example. The two ends share what
        is left of the intercept, so that they weigh the same on average.
        """
        averages = self.columns @ (means * weights)
        bases: Floats = -averages
        bases[[REVERSE, TRIADS, PAIR]] = 0
        shared = intercept + averages[[SOURCE, TARGET]].sum() + averages[FIRST_ATTRIBUTE:].sum()
        bases[[SOURCE, TARGET]] += shared / 2
        return bases
