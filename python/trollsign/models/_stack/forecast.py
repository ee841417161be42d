"""Examples for forecasting: the edges after a moment of the past, described from before it."""

from collections.abc import Sequence

import numpy as np

from trollsign._base.arrays import Floats, Nodes
from trollsign.models._pairs import Pairs
from trollsign.models._stack.examples import Examples
from trollsign.models._stack.features import Features
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.task import FeatureSource

_EXAMPLES = 60_000
#: The moments, as shares of the known signs that lie before them. The latest are used first.
_CUTS = (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)
#: How far a forecast looks ahead, as such a share.
_WINDOW = 0.2


def _described(
    network: Network, sources: Sequence[FeatureSource], edges: Nodes, moment: float, stop: float
) -> Examples:
    """`edges`, in the network with no sign after `moment` and no edge after `stop`."""
    kept = ~(network.times > stop)
    past = network.hiding(network.times > moment).keeping(kept)
    starts, ends, _ = network.edges
    positions = np.cumsum(kept)[edges] - 1 if stop > moment else None
    queries = Queries.of(past, Pairs(starts[edges], ends[edges], positions, network.times[edges]))
    queries = queries._replace(origins=network.origins_of(edges))
    return Examples.of(network, edges, Features(past, sources, wanted=queries).of(queries))


def _window(network: Network, last_sign: float, as_blanks: bool) -> float:
    """How far the examples look ahead. For recent blanks, as far as those do in the graph."""
    if not as_blanks:
        return _WINDOW
    recent = np.count_nonzero(network.times > last_sign)
    return float(np.clip(recent / (len(network.by_time) - recent), 0.05, 0.25))


def _moment(times: Floats, share: float) -> float:
    return float(times[min(int(share * len(times)), len(times) - 1)])


def later_examples(
    network: Network, sources: Sequence[FeatureSource], last_sign: float, seed: int, as_blanks: bool
) -> Examples | None:
    """Known edges, each described without any sign after an earlier moment; or `None`.

    With `as_blanks` the edges that follow the moment are in the graph, and otherwise new pairs.
    """
    known = network.by_time[network.signs[network.by_time] != 0]
    times, window = network.times[known], _window(network, last_sign, as_blanks)
    # Each cut costs a pass over the graph, and a large one has enough examples after two.
    cuts = _CUTS[: max(2, round(_EXAMPLES / (window * len(known))))]
    rng, parts = np.random.default_rng(seed), []
    for cut in cuts:
        moment = _moment(times, cut)
        if len(later := known[times > moment]):
            stop = max(_moment(times, cut + window), network.times[later[0]])
            edges = rng.permutation(later[network.times[later] <= stop])[: _EXAMPLES // len(cuts)]
            last_edge = stop if as_blanks else moment
            parts.append(_described(network, sources, np.sort(edges), moment, last_edge))
    return Examples(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
