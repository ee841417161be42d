"""The intervals of time after each of which a model is fitted again."""

import datetime
import math
import numbers
import re

import numpy as np

from trollsign._base.arrays import Floats, Positions
from trollsign.exceptions import InputError

#: Without `every`, the tested edges are divided into this many intervals of about equal size.
_USUAL_INTERVALS = 10
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}
_SECONDS |= {"month": 2_629_800, "year": 31_557_600}
_SHORT_UNITS = {"s": "second", "min": "minute", "h": "hour", "d": "day", "w": "week", "y": "year"}
_DURATION = re.compile(r"\s*(?P<count>\d+(?:\.\d*)?)?\s*(?P<unit>[a-z]*)\s*")


def _length(every: object) -> tuple[float, bool]:
    """The length of `every`, or NaN, and whether it names a unit of time."""
    if isinstance(every, np.timedelta64):
        return float(every.astype("timedelta64[ms]") / np.timedelta64(1, "s")), True
    if isinstance(every, datetime.timedelta):
        return every.total_seconds(), True
    if isinstance(every, numbers.Real) and not isinstance(every, bool):
        return float(every), False
    if isinstance(every, str) and (found := _DURATION.fullmatch(every.lower())):
        if not found["unit"]:
            return float(found["count"] or math.nan), False
        unit = _SHORT_UNITS.get(found["unit"], found["unit"].removesuffix("s"))
        return float(found["count"] or 1) * _SECONDS.get(unit, math.nan), True
    return math.nan, False


def interval_length(every: object, has_dates: bool) -> float:
    """`every` in the unit of a graph's times, which is seconds if they are dates."""
    length, has_unit = _length(every)
    if not 0 < length < math.inf:
        raise InputError(
            '`every=` must be a length of time, such as "1d", "12h", "week" or a timedelta, '
            f"or a positive number in the unit of the graph's times; got {every!r}",
            option="every",
        )
    if has_unit and not has_dates:
        raise InputError(
            "this graph's times are plain numbers and not dates, so `every=` must be a number in "
            f"their unit; got {every!r}",
            option="every",
        )
    return length


def intervals(
    edges: Positions, times: Floats, start: float, length: float | None
) -> list[tuple[float, Positions]]:
    """Divide `edges`, whose `times` are all after `start`, into intervals.

    Each interval that holds any edge is given as the moment after which it begins, and its edges.
    """
    if length is None:
        shares = np.arange(1, _USUAL_INTERVALS) / _USUAL_INTERVALS
        starts = np.unique([start, *np.quantile(times, shares, method="lower")])
    else:
        starts = start + length * np.unique(np.ceil((times - start) / length) - 1)
    # Searching keeps each edge strictly after its start, however the division above was rounded.
    starts = np.unique(np.append(starts, start))
    places = np.searchsorted(starts, times) - 1
    return [(float(starts[place]), edges[places == place]) for place in np.unique(places)]
