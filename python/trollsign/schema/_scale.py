"""Ratings without a negative one, which may be labels, codes or stars instead of signs."""

from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats
from trollsign._base.notes import warn


class Doubt(NamedTuple):
    cause: str
    #: The way forward where the reading options apply, and where the caller must convert.
    options: str
    conversion: str
    #: Whether reading all signs as positive is likelier wrong than right.
    ambiguous: bool = True


def scale_doubt(largest: float, zeros: bool) -> Doubt | None:
    """What is suspect, given the largest rating other than 1 (or 0), and whether any is 0."""
    if not largest and zeros:
        return Doubt(
            "the signs are all 0 or 1.",
            "If 0 is negative, pass `midpoint=0.5`; if it is unknown, pass `midpoint=0`.",
            "Here 0 means unknown; write a negative sign as -1, or subtract the midpoint 0.5.",
        )
    if largest == 2:
        return Doubt(
            "the ratings go up to 2 and none is negative.",
            "If they are codes, say which is which, such as `positive=1` `negative=2`"
            f"{' `unknown=0`' if zeros else ''}. If they are a scale, pass its middle as "
            "`midpoint=`; if all are positive, pass `midpoint=0`.",
            "If they are codes, write them as 1 and -1; if they are stars, subtract the midpoint.",
        )
    if 1 < largest <= 5:
        return Doubt(
            f"the ratings go up to {largest:g} and none is negative.",
            "If they are stars, pass the neutral value, such as `midpoint=3`; if they are codes, "
            "pass `positive=` and `negative=`; if all are positive, pass `midpoint=0`.",
            "If they are stars, subtract the midpoint, such as 3.",
        )
    if largest:
        return Doubt(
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
    doubt = scale_doubt(float(largest), bool(np.any(ratings == 0)))
    if doubt is not None:
        warn(f"{doubt.cause} {doubt.conversion}")
    return doubt is not None
