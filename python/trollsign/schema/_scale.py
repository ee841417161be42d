"""Ratings without a negative one, which may be labels, codes or stars instead of signs."""

from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats
from trollsign._base.notes import warn


class ScaleProblem(NamedTuple):
    """Why some ratings may not be centred on zero, and what the user can do."""

    cause: str
    #: The way forward where the reading options apply.
    options: str
    #: The way forward where the caller must convert the ratings.
    conversion: str
    #: Whether reading all signs as positive is more likely wrong than right.
    ambiguous: bool = True
    #: The likeliest midpoint, if the ratings look like a usual scale.
    midpoint: float | None = None


class ScaleEvidence(NamedTuple):
    """What the ratings that were read so far show of their scale."""

    n_known: int = 0
    #: Whether a negative number, a plus sign or a word shows that zero divides the signs.
    is_centred: bool = False
    #: The largest rating other than 1, or 0 if there is none.
    largest: float = 0.0
    has_zeros: bool = False

    def joined(self, other: "ScaleEvidence") -> "ScaleEvidence":
        """The evidence of two batches together."""
        return ScaleEvidence(
            self.n_known + other.n_known,
            self.is_centred or other.is_centred,
            max(self.largest, other.largest),
            self.has_zeros or other.has_zeros,
        )

    def problem(self) -> ScaleProblem | None:
        """What is suspect about the ratings, if anything."""
        if self.is_centred or not self.n_known:
            return None
        return _problem(self.largest, self.has_zeros)


def _problem(largest: float, zeros: bool) -> ScaleProblem | None:
    if not largest and zeros:
        return ScaleProblem(
            "the signs are all 0 or 1.",
            "If 0 is negative, pass `midpoint=0.5`; if 1 is, pass `negative=1` `positive=0`; "
            "if 0 is unknown, pass `midpoint=0`.",
            "Here 0 means unknown; write a negative sign as -1, or subtract the midpoint 0.5.",
            midpoint=0.5,
        )
    if largest == 2:
        return ScaleProblem(
            "the ratings go up to 2 and none is negative.",
            "If they are codes, say which is which, such as `positive=1` `negative=2`"
            f"{' `unknown=0`' if zeros else ''}. If they are a scale, pass its middle as "
            "`midpoint=`; if all are positive, pass `midpoint=0`.",
            "If they are codes, write them as 1 and -1; if they are stars, subtract the midpoint.",
        )
    if 1 < largest <= 5:
        return ScaleProblem(
            f"the ratings go up to {largest:g} and none is negative.",
            "If they are stars, pass the neutral value, such as `midpoint=3`; if they are codes, "
            "pass `positive=` and `negative=`; if all are positive, pass `midpoint=0`.",
            "If they are stars, subtract the midpoint, such as 3.",
            midpoint=3,
        )
    if largest:
        return ScaleProblem(
            f"no rating is negative (the largest is {largest:g}), so all known signs are positive.",
            "Pass `midpoint=` for the value that divides the signs, or `sign=` if they are in "
            "another column.",
            "If they are a scale, subtract its midpoint.",
            ambiguous=False,
        )
    return None


def validate_scale(ratings: Floats) -> bool:
    """Warn of ratings that look like 0/1 labels or stars, and say so. NaN is an unknown sign."""
    if np.any(ratings < 0) or not np.any(positive := ratings > 0):
        return False
    largest = ratings.max(initial=0, where=positive & (ratings != 1))
    problem = _problem(float(largest), bool(np.any(ratings == 0)))
    if problem is not None:
        warn(f"{problem.cause} {problem.conversion}", "doubtful_scale")
    return problem is not None
