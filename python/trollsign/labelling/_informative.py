"""The edges whose labels would teach the most.

A label shrinks the posterior's variance at its two ends, by more when its sign is uncertain. An end
is more important, the more uncertainty there is in its unknown edges. The uncertainty is
TrollStack's, since the posterior alone is unsure of many edges that the other features settle.
"""

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.models import TrollStack
from trollsign.models._internals import predict_edges, unknown_edge_blocks
from trollsign.models._stack.network import Network
from trollsign.models._stack.units import NO_SCALES

#: The scale of the Gumbel noise on each gain's logarithm. Without it the labels gather in one kind
#: of edge, from which TrollStack learns weights that do not suit the rest.
_NOISE = 0.5
#: An uncertain edge also teaches TrollStack's weights, which the posterior knows nothing of. So a
#: gain is multiplied by this power of the edge's own uncertainty.
_UNCERTAINTY_POWER = 2
#: A further row of a pair says little new about its ends, so the gain falls with this power.
_REPEAT_POWER = 2
_RANDOM_STREAM = 0x6A15


def _uncertainties(model: TrollStack) -> Floats:
    """p(1 - p) for each unknown edge, and 0 for the others."""
    uncertainties = np.zeros(model.graph_.n_edges)
    for edges in unknown_edge_blocks(model, model.graph_):
        probabilities = predict_edges(model, edges).probabilities
        assert probabilities is not None
        uncertainties[edges] = probabilities * (1 - probabilities)
    return uncertainties


def _effects(model: TrollStack) -> tuple[Nodes, Nodes, NDArray[np.float32]]:
    """The effects at each edge's two ends, and each effect's variance."""
    graph = model.graph_
    network = Network.of(graph, False, NO_SCALES)
    # The rows of one pair are not independent evidence about its ends, so they count as one.
    variances = _core.effect_variances(network.merged.edges, network.merged.signs)
    if network.mirrored:
        return graph.sources, graph.targets, variances[: graph.n_nodes]
    return graph.sources, graph.targets + np.uint32(graph.n_nodes), variances


def _repeat_discounts(graph: SignedGraph, candidates: Positions, priorities: Floats) -> Floats:
    """A factor for each candidate, which falls with the rows of its pair that go before it.

    Those are the pair's known rows, and its candidates of higher priority.
    """
    pair_of_edge = topology_of(graph).pairs.of_edge
    pairs = pair_of_edge[candidates]
    order = np.lexsort((-priorities, pairs))
    rows_before = np.bincount(pair_of_edge, graph.signs != 0)[pairs]
    rows_before[order] += np.arange(len(order)) - np.searchsorted(pairs[order], pairs[order])
    return np.asarray((1 + rows_before) ** -_REPEAT_POWER)


def most_informative(
    model: TrollStack, candidates: Positions, pending: Positions, count: int, seed: int
) -> Positions:
    """The best `count` of the `candidates`, given that the `pending` edges will be labelled too."""
    sources, targets, variances = _effects(model)

    def sum_at_both_ends(values: Floats, edges: Positions | slice) -> Floats:
        ends = sources[edges], targets[edges]
        return np.add(*(np.bincount(end, values[edges], len(variances)) for end in ends))

    uncertainties = _uncertainties(model)
    information = uncertainties / (1 + np.pi / 8 * (variances[sources] + variances[targets]))
    importances = np.sqrt(sum_at_both_ends(uncertainties, slice(None)))
    expected_variances = 1 / (1 / variances + sum_at_both_ends(information, pending))
    # The number of known signs gives each round noise of its own.
    rng = np.random.default_rng([_RANDOM_STREAM, seed, len(model.graph_.known_edges)])
    noise = np.exp(_NOISE * rng.gumbel(size=len(candidates)))
    priorities = noise * (4 * uncertainties[candidates]) ** _UNCERTAINTY_POWER
    if model.graph_.has_repeats:
        priorities *= _repeat_discounts(model.graph_, candidates, priorities)
    chosen = _core.best_labels(
        (sources[candidates], targets[candidates], len(variances)),
        [values.astype(np.float32) for values in (information[candidates], priorities)],
        [values.astype(np.float32) for values in (expected_variances, importances)],
        count,
    )
    return candidates[chosen]
