"""The random share of the labels, which can be recognised again without a record of the rounds.

The seed puts all edges in one random order, and each round takes the first unknown ones. So the
edges before the first one that is still unknown are a random sample, whatever else was labelled.
"""

from typing import Any

import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import Floats, Positions
from trollsign.graph import SignedGraph

#: Keeps this order apart from others that are drawn from the same seed, such as a split's.
_RANDOM_STREAM = 0x1ABE1


def pool_of(graph: SignedGraph, among: Any) -> Positions:
    """The distinct positions that `among` names, in ascending order."""
    is_among = np.zeros(graph.n_edges, bool)
    is_among[checks.edges(among, graph.n_edges)] = True
    return np.flatnonzero(is_among)


def _sort_keys(graph: SignedGraph, seed: int) -> Floats:
    """A number from 0 to 1 for each edge, which gives its place in the seed's order."""
    return np.random.default_rng([_RANDOM_STREAM, seed]).random(graph.n_edges)


def next_drawn(graph: SignedGraph, unknown: Positions, count: int, seed: int) -> Positions:
    """The first `count` of the `unknown` edges in the seed's order."""
    keys = _sort_keys(graph, seed)[unknown]
    first = np.argpartition(keys, count - 1)[:count]
    return unknown[first[np.argsort(keys[first])]]


def already_drawn(graph: SignedGraph, pool: Positions, seed: int) -> Positions:
    """The edges of `pool` that come before its first unknown one."""
    keys = _sort_keys(graph, seed)[pool]
    first_unknown: float = keys[graph.signs[pool] == 0].min(initial=1)
    return pool[keys < first_unknown]
