"""The order in which to label a sampler's edges.

A sampler takes as many edges from a small node as from a hub, so its edges are unlike the graph's.
Sorting them by their probability of selection, times a uniform random number, undoes that bias in
the first part of the list, until the selected edges of the hubs run out.
"""

from typing import Any

import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import Floats, Nodes, Positions
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.models import ALClog, ALCone

_RANDOM_STREAM = 0x5EE7


def _chance_of_a_miss(degrees: Nodes, params: dict[str, Any]) -> Floats:
    """The chance that a node with so many edges does not draw a given one."""
    sizes, draws = degrees.astype(float), np.ones(len(degrees))
    if params.get("draws") == "theorem":
        draws = 4 * np.ceil(np.log(sizes + 1))
    elif params.get("draws") == "capped":
        draws = np.clip(4 * np.ceil(np.log(sizes)), 1, sizes)
    return np.asarray((1 - 1 / sizes) ** draws)


def selection_chances(sampler: ALCone | ALClog, graph: SignedGraph, edges: Positions) -> Floats:
    """The probability that `sampler` selects each of `edges`."""
    params, topology, missed = sampler.get_params(), topology_of(graph), np.ones(len(edges))
    if "t" in params["features"]:
        missed *= _chance_of_a_miss(topology.out_degrees[graph.sources[edges]], params)
    if "u" in params["features"]:
        missed *= _chance_of_a_miss(topology.in_degrees[graph.targets[edges]], params)
    return 1 - missed


def sheet_order(sampler: ALCone | ALClog, graph: SignedGraph, *, seed: int | None = 0) -> Positions:
    """Order a sampler's edges so that the first ones are as typical of the graph as possible.

    Args:
        sampler: An `ALCone` or an `ALClog`.
        graph: The graph to choose from. No sign is read.
        seed: Fixes the order. `None` gives a fresh one.

    Returns:
        The positions of the edges, in the order in which to label them.

    Example:
        >>> import trollsign as ts
        >>> graph, sampler = ts.datasets.synthetic(200, 3000, seed=0), ts.ALCone(seed=0)
        >>> sorted(ts.labelling.sheet_order(sampler, graph)) == sampler.select(graph).tolist()
        True
    """
    if not isinstance(sampler, ALCone | ALClog):
        raise InputError(f"sampler must be an ALCone or an ALClog; got {type(sampler).__name__}")
    rng, edges = np.random.default_rng([_RANDOM_STREAM, checks.seed(seed)]), sampler.select(graph)
    # Think of an edge as selected when a uniform number falls below its probability. Given that it
    # was selected, the number is uniform below that probability, and the edges with the lowest
    # numbers are a uniform sample of the graph.
    return edges[np.argsort(rng.random(len(edges)) * selection_chances(sampler, graph, edges))]
