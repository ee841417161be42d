"""The signs, counted in periods of a round length."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Signs
from trollsign._base.far_times import usual_span
from trollsign.graph import SignedGraph
from trollsign.graph._internals import time_format_of
from trollsign.report._time_axis import TimeAxis, calendar, number_line
from trollsign.schema._times import as_dates

#: A share of fewer known signs than this is mostly chance, and is not drawn.
_FEWEST_FOR_A_SHARE = 10


class Period(NamedTuple):
    start: str
    #: The period in words, such as "in August 2013".
    phrase: str
    hostile: int
    blank: int
    friendly: int

    @property
    def links(self) -> int:
        return self.hostile + self.blank + self.friendly

    @property
    def hostile_share(self) -> float | None:
        known = self.hostile + self.friendly
        return self.hostile / known if known >= _FEWEST_FOR_A_SHARE else None


class Timeline(NamedTuple):
    #: The first and the last time that is drawn.
    span: tuple[float, float]
    is_dated: bool
    undated: int
    #: `None` if the times are too close together to draw. There are then no periods either.
    axis: TimeAxis | None
    periods: tuple[Period, ...] = ()
    far_off: int = 0

    @property
    def with_shares(self) -> list[Period]:
        return [period for period in self.periods if period.hostile_share is not None]

    def covers(self, times: Floats) -> NDArray[np.bool_]:
        return (times >= self.span[0]) & (times <= self.span[1])

    def counted(self, times: Floats, signs: Signs) -> tuple[Period, ...]:
        """The periods of the axis, each with the counts of these edges alone."""
        if (axis := self.axis) is None:
            return ()
        drawn = self.covers(times)
        places = np.searchsorted(axis.starts[1:], times[drawn], side="right")
        counts = np.bincount(3 * places + signs[drawn] + 1, minlength=3 * len(axis.starts))
        rows = zip(axis.names, axis.phrases, *counts.reshape(-1, 3).T.tolist(), strict=True)
        return tuple(Period(*row) for row in rows)


def timeline_of(graph: SignedGraph) -> Timeline | None:
    if graph.times is None:
        return None
    times = graph.times[~np.isnan(graph.times)]
    first, last = span = usual_span(times)
    ends = as_dates(np.array(span), time_format_of(graph))
    is_dated = ends.dtype.kind == "M" and not np.isnat(ends).any()
    if first == last:
        axis = None
    elif is_dated:
        axis = calendar(first, last)
    else:
        axis = number_line(first, last, are_whole=bool(np.all(times % 1 == 0)))
    timeline = Timeline(span, is_dated, graph.n_edges - len(times), axis)
    return timeline._replace(
        periods=timeline.counted(graph.times, graph.signs),
        far_off=int(np.count_nonzero(~timeline.covers(times))),
    )
