"""The strongest rings, with their evidence and a grid of who gave what to whom."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Nodes
from trollsign.graph import SignedGraph
from trollsign.measures._internals import ring_details
from trollsign.measures._ring_evidence import Ring
from trollsign.measures._rings import rings
from trollsign.report._timeline import Period, Timeline
from trollsign.report._wording import dates_of, duration, names_of

#: The page has a picture of the first few rings, and lists some more.
_PICTURED, _LISTED = 3, 10
#: A grid of this size still fits a phone.
_MOST_ROWS, _MOST_COLUMNS = 20, 18


class Grid(NamedTuple):
    members: list[object]
    targets: list[object]
    #: For each member and target, the more frequent sign of their links, or `None` without any.
    signs: list[list[int | None]]


class Burst(NamedTuple):
    """A ring's part in the period in which it gave the most links of its main kind."""

    period: Period
    kind: str
    links: int


class RingSummary(NamedTuple):
    number: int
    n_members: int
    n_targets: int
    hostile: int
    blank: int
    friendly: int
    share_of_activity: float
    #: How many of its targets are members of each ring, by that ring's number.
    targets_in_rings: dict[int, int]
    grid: Grid
    #: The remaining fields need times. Dates and lengths of time are in words.
    first: str | None = None
    last: str | None = None
    began_within: str | None = None
    median_age: str | None = None
    periods: tuple[Period, ...] = ()
    burst: Burst | None = None

    @property
    def links(self) -> int:
        return self.hostile + self.blank + self.friendly


class RingFindings(NamedTuple):
    listed: list[RingSummary]
    total: int
    #: For each node, the number of the strongest ring that it belongs to, or 0.
    ring_of_node: NDArray[np.int64]

    @property
    def pictured(self) -> list[RingSummary]:
        return self.listed[:_PICTURED]

    @property
    def n_members(self) -> int:
        return int(np.count_nonzero(self.ring_of_node))


def _busiest(nodes: Nodes, ends: Nodes, most: int) -> Nodes:
    """Those of the ascending `nodes` that occur most often in `ends`."""
    counts = np.bincount(np.searchsorted(nodes, ends), minlength=len(nodes))
    return nodes[np.argsort(-counts, kind="stable")[:most]]


def _grid(graph: SignedGraph, ring: Ring) -> Grid:
    sources, targets = graph.sources[ring.edges], graph.targets[ring.edges]
    signs = graph.signs[ring.edges]
    if graph.undirected:
        sources, targets = np.concatenate([sources, targets]), np.concatenate([targets, sources])
        signs = np.tile(signs, 2)
    inside = np.isin(sources, ring.members) & np.isin(targets, ring.targets)
    sources, targets, signs = sources[inside], targets[inside], signs[inside]
    rows = _busiest(ring.members, sources, _MOST_ROWS)
    columns = _busiest(ring.targets, targets, _MOST_COLUMNS)
    # Targets of one sign stand together.
    columns = columns[np.argsort(ring.signs[np.searchsorted(ring.targets, columns)], kind="stable")]

    def cell(member: int, target: int) -> int | None:
        given = signs[(sources == member) & (targets == target)]
        return int(np.sign(given.sum())) if len(given) else None

    cells = [[cell(member, target) for target in columns] for member in rows]
    return Grid(names_of(graph, rows), names_of(graph, columns), cells)


def _burst(timeline: Timeline, periods: tuple[Period, ...]) -> Burst | None:
    """`None` unless the ring gave at least a tenth of that period's links of that kind."""
    counts = {
        kind: [getattr(period, kind) for period in periods]
        for kind in ("hostile", "friendly", "blank")
    }
    kind = max(counts, key=lambda kind: sum(counts[kind]))
    place = int(np.argmax(counts[kind]))
    burst = Burst(timeline.periods[place], kind, counts[kind][place])
    return burst if burst.links > 0.1 * getattr(burst.period, kind) else None


def _with_times(
    summary: RingSummary, graph: SignedGraph, ring: Ring, row: dict[str, Any], timeline: Timeline
) -> RingSummary:
    assert graph.times is not None
    times = graph.times[ring.edges]
    drawn = timeline.covers(times)
    if not drawn.any():
        return summary
    first, last = dates_of(graph, np.array([times[drawn].min(), times[drawn].max()]))
    periods = timeline.counted(times, graph.signs[ring.edges])
    return summary._replace(
        first=first,
        last=last,
        began_within=duration(row["began_within"]),
        median_age=duration(row["median_age"]),
        periods=periods,
        burst=_burst(timeline, periods),
    )


def rings_in(graph: SignedGraph, timeline: Timeline | None, seed: int) -> RingFindings:
    found = list(enumerate(ring_details(rings(graph, seed=seed)), 1))
    ring_of_node = np.zeros(graph.n_nodes, np.int64)
    for number, (ring, _) in reversed(found):
        ring_of_node[ring.members] = number
    listed = []
    for number, (ring, row) in found[:_LISTED]:
        hostile, blank, friendly = np.bincount(graph.signs[ring.edges] + 1, minlength=3).tolist()
        in_rings = np.bincount(ring_of_node[ring.targets]).tolist()
        summary = RingSummary(
            number=number,
            n_members=len(ring.members),
            n_targets=len(ring.targets),
            hostile=hostile,
            blank=blank,
            friendly=friendly,
            share_of_activity=row["share_of_activity"],
            targets_in_rings={other: n for other, n in enumerate(in_rings) if other and n},
            grid=_grid(graph, ring),
        )
        if timeline and timeline.periods:
            summary = _with_times(summary, graph, ring, row, timeline)
        listed.append(summary)
    return RingFindings(listed, len(found), ring_of_node)
