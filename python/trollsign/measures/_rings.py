"""Groups of accounts that give the same signs to the same targets in lockstep."""

from typing import NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base import checks, progress
from trollsign._base.arrays import Nodes, Positions, Signs
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph, merged_graph, topology_of
from trollsign.measures._ring_evidence import Ring, Rings

#: No group is reported below this score, however little the shuffled graphs produce. Small
#: generated graphs have chance groups that score up to 14, which a few shuffles can miss.
_LEAST_SCORE = 15.0
#: A ring must score this many times the best group of any shuffled graph.
_MARGIN = 1.5
#: A large graph has so many chance groups that one shuffle shows their best. A small one gets more.
_EDGES_TO_SHUFFLE, _MOST_SHUFFLES = 2_000_000, 9


class _Activity(NamedTuple):
    """A graph as the search takes it: one edge per pair, both ways if undirected, in time order."""

    sources: Nodes
    targets: Nodes
    signs: Signs
    n_dated: int
    #: The pair that each of these edges stands for.
    pairs: Positions

    @classmethod
    def of(cls, graph: SignedGraph, seed: int) -> "_Activity":
        merged = merged_graph(graph)
        sources, targets, signs = merged.sources, merged.targets, merged.signs
        pairs, n_dated = np.arange(merged.n_edges), 0
        if merged.times is not None and np.nanmin(merged.times) < np.nanmax(merged.times):
            # Rows of one moment may be sorted by id, which must not look like lockstep.
            pairs = np.random.default_rng(seed).permutation(merged.n_edges)
            pairs = pairs[np.argsort(merged.times[pairs])]
            sources, targets, signs = sources[pairs], targets[pairs], signs[pairs]
            n_dated = int(np.count_nonzero(~np.isnan(merged.times)))
        if not graph.undirected:
            return cls(sources, targets, signs, n_dated, pairs)
        ends = np.column_stack([sources, targets])
        return cls(
            ends.ravel(), ends[:, ::-1].ravel(), signs.repeat(2), 2 * n_dated, pairs.repeat(2)
        )


def _rows_of_pairs(graph: SignedGraph, groups: list[Positions]) -> list[Positions]:
    """For each group of pairs, the edges of `graph` that are rows of those pairs."""
    if not graph.has_repeats or not groups:
        return [np.unique(pairs) for pairs in groups]
    of_edge = topology_of(graph).pairs.of_edge
    rows = np.flatnonzero(np.isin(of_edge, np.concatenate(groups)))
    return [rows[np.isin(of_edge[rows], pairs)] for pairs in groups]


def _ring(activity: _Activity, score: float, entries: Nodes, edges: Positions) -> Ring:
    targets, places = np.unique(activity.targets[entries], return_inverse=True)
    signs = np.sign(np.bincount(places, activity.signs[entries])).astype(np.int8)
    return Ring(score, np.unique(activity.sources[entries]), targets, signs, edges)


def rings(graph: SignedGraph, *, seed: int | None = 0) -> Rings:
    """Find groups of four or more accounts that give the same signs to the same targets.

    A group is reported only if it is clearly more surprising than any in shuffled copies of the
    graph, which keep every node's degrees, signs and activity over time. Times are used if there
    are any. An unknown sign counts as agreeing with either sign, and a repeated pair counts once.

    Args:
        graph: The graph to search.
        seed: Fixes the shuffles. `None` draws a fresh one.

    Returns:
        The rings, the strongest first. `members` has the ids of each, and `to_frame()` a row of
        evidence for each: its targets by sign, its time span, and how new its accounts were.

    Example:
        >>> import numpy as np, trollsign as ts
        >>> forum = ts.datasets.synthetic(500, 5000, seed=0)
        >>> fakes, victims = np.repeat(np.arange(900, 908), 3), np.tile([101, 202, 303], 8)
        >>> graph = ts.SignedGraph.from_edges(
        ...     [*forum.sources, *fakes], [*forum.targets, *victims], [*forum.signs, *[-1] * 24]
        ... )
        >>> ts.rings(graph).members[0].tolist()
        [900, 901, 902, 903, 904, 905, 906, 907]
    """
    graph, seed = checked_graph(graph), checks.seed(seed)
    activity = _Activity.of(graph, seed)
    arrays = (activity.sources, activity.targets, graph.n_nodes), activity.signs, activity.n_dated
    n_shuffles = min(max(_EDGES_TO_SHUFFLE // max(graph.n_edges, 1), 1), _MOST_SHUFFLES)
    with progress.task("searching for rings"):
        groups = _core.ring_groups(arrays, _LEAST_SCORE)
        # Without a candidate there is nothing for the shuffles to rule out.
        seeds = np.random.SeedSequence(seed).generate_state(n_shuffles if groups else 0).tolist()
        chance = max((_core.ring_chance_score(arrays, each) for each in seeds), default=0)
    cut = max(_LEAST_SCORE, _MARGIN * chance)
    groups = [(score, entries) for score, entries in groups if score > cut]
    rows = _rows_of_pairs(graph, [activity.pairs[entries] for _, entries in groups])
    found = [_ring(activity, *group, edges) for group, edges in zip(groups, rows, strict=True)]
    return Rings(graph, found, cut)
