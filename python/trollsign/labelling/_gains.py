"""The edges whose labels would teach the most.

A label shrinks the posterior's variance at its two ends, by more when its sign is in doubt. That is
worth more, the more doubt there is in the unknown edges that hang on those ends. The doubt is
TrollStack's, since the posterior alone doubts many edges that degrees or triads settle.
"""

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions
from trollsign.models import TrollStack
from trollsign.models._internals import predict_edges, unknown_edge_blocks
from trollsign.models._stack.network import NO_SCALES, Network

#: The scale of the Gumbel noise on each gain's logarithm. Without it the labels gather in one kind
#: of edge, from which TrollStack learns weights that do not suit the rest.
_NOISE = 0.5
#: A doubtful edge also teaches TrollStack's weights, which the posterior knows nothing of. So its
#: doubt counts this many more times, and its ends' stakes only by their square root.
_DOUBT_POWER = 2
_STREAM = 0x6A15


def _doubts(model: TrollStack) -> Floats:
    """p(1 - p) for each unknown edge, and 0 for the others."""
    doubts = np.zeros(model.graph_.n_edges)
    for edges in unknown_edge_blocks(model, model.graph_):
        chances = predict_edges(model, edges).probabilities
        assert chances is not None
        doubts[edges] = chances * (1 - chances)
    return doubts


def _effects(model: TrollStack) -> tuple[Nodes, Nodes, NDArray[np.float32]]:
    """The effects at each edge's two ends, and each effect's variance."""
    graph = model.graph_
    network = Network.of(graph, False, NO_SCALES)
    variances = _core.effect_variances(network.edges, network.signs)
    if network.mirrored:
        return graph.sources, graph.targets, variances[: graph.n_nodes]
    return graph.sources, graph.targets + np.uint32(graph.n_nodes), variances


def most_informative(
    model: TrollStack, candidates: Positions, pending: Positions, count: int, seed: int
) -> Positions:
    """The best `count` of the `candidates`, given that the `pending` edges will be labelled too."""
    sources, targets, variances = _effects(model)

    def at_both_ends(values: Floats, edges: Positions | slice) -> Floats:
        ends = sources[edges], targets[edges]
        return np.add(*(np.bincount(end, values[edges], len(variances)) for end in ends))

    doubts = _doubts(model)
    information = doubts / (1 + np.pi / 8 * (variances[sources] + variances[targets]))
    stakes = np.sqrt(at_both_ends(doubts, slice(None)))
    expected_variances = 1 / (1 / variances + at_both_ends(information, pending))
    # Each round has luck of its own.
    rng = np.random.default_rng([_STREAM, seed, len(model.graph_.known_edges)])
    luck = np.exp(_NOISE * rng.gumbel(size=len(candidates)))
    appeal = luck * (4 * doubts[candidates]) ** _DOUBT_POWER
    chosen = _core.best_labels(
        (sources[candidates], targets[candidates], len(variances)),
        [values.astype(np.float32) for values in (information[candidates], appeal)],
        [values.astype(np.float32) for values in (expected_variances, stakes)],
        count,
    )
    return candidates[chosen]
