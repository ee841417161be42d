"""Measuring a graph's ratings and times in its own terms, so that their units do not matter."""

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Nodes, blocks
from trollsign.graph import SignedGraph

#: The edges from which the units are judged.
_SAMPLE = 200_000
#: The magnitudes that are ranked at once, so that the working arrays stay in the cache.
_BLOCK = 1 << 16
NO_SCALES = NO_STAMP = np.empty(0)


def within(times: Floats, stamp: Floats) -> NDArray[np.bool_]:
    """Which of `times` lie between the two times of `stamp`."""
    return np.asarray((times >= stamp[0]) & (times <= stamp[1]))


def trusted_times(graph: SignedGraph, stamp: Floats) -> Floats:
    """The graph's times, without those of the blank edges within any `stamp`; or nothing."""
    if graph.times is None:
        return np.empty(0)
    if not len(stamp):
        return graph.times
    return np.where(within(graph.times, stamp) & (graph.signs == 0), np.nan, graph.times)


def _pauses(nodes: Nodes, times: Floats) -> Floats:
    """The positive gaps between one node's consecutive edges, for a sample of the nodes."""
    # Whole nodes are sampled, since a sample of edges would stretch the pauses.
    step = np.uint32(1 + len(nodes) // _SAMPLE)
    remainders = nodes - nodes // step * step
    chosen = np.flatnonzero(remainders == remainders[:1])
    by_time = chosen[np.argsort(times[chosen])]
    keys = np.sort(nodes[by_time].astype(np.uint64) << 32 | np.arange(len(chosen), dtype=np.uint64))
    gaps = np.diff(times[by_time][keys.astype(np.uint32)])[np.diff(keys >> 32) == 0]
    return np.asarray(gaps[gaps > 0])


def time_scales(graph: SignedGraph, stamp: Floats = NO_STAMP) -> Floats:
    """Four lengths of time, from a short pause at one node to an eighth of the graph's span.

    There are none if the graph's times cannot tell any two edges of a node apart.
    """
    if graph.times is None:
        return NO_SCALES
    times = trusted_times(graph, stamp)
    undated = np.isnan(times)
    dated = np.flatnonzero(~undated) if undated.any() else slice(None)
    times = times[dated]
    pauses = np.concatenate([_pauses(end[dated], times) for end in (graph.sources, graph.targets)])
    if not len(pauses):
        return NO_SCALES
    shortest = np.quantile(pauses, 0.15)
    early, late = np.quantile(times[:: 1 + len(times) // _SAMPLE], [0.05, 0.95])
    return np.geomspace(shortest, max((late - early) / 8, 8 * shortest), 4)


def strengths_of(weights: Floats) -> NDArray[np.float32]:
    """Each magnitude's rank among the known ones, from just above 0 to just below 2."""
    known = weights[weights > 0]
    known = np.sort(known[:: 1 + len(known) // _SAMPLE])
    # Most scales have a few values, and a search among those is far quicker. Each is followed by
    # the next float, so that one search tells a magnitude that is among them from one between them.
    values = np.unique(known)
    bounds = np.column_stack([values, np.nextafter(values, np.inf)]).ravel()
    below = np.append(np.searchsorted(known, values), len(known))
    ranks = np.empty(len(bounds) + 1)
    ranks[::2], ranks[1::2] = 2 * below, below[:-1] + below[1:]
    levels = ((ranks + 1) / (len(known) + 1)).astype(np.float32)
    strengths = np.empty(len(weights), np.float32)
    for block in blocks(len(weights), _BLOCK):
        strengths[block] = levels[_count_not_above(bounds, weights[block])]
    return strengths


def _count_not_above(bounds: Floats, values: Floats) -> NDArray[np.integer]:
    """How many of the ascending `bounds` are at most each of `values`."""
    if len(bounds) > 64:
        return np.searchsorted(bounds, values, "right")
    # A binary search mispredicts its branches, and is slower than a few dozen comparisons.
    counts = np.zeros(len(values), np.uint8)
    for bound in bounds:
        counts += (values >= bound).view(np.uint8)
    return counts
