"""What the attributes say about the other edges of a pair's two ends, blank ones included."""

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats
from trollsign.graph import SignedGraph
from trollsign.models._stack.attributes.labels import Bytes, Labels, Singles
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import ENDS, FeatureSpec, Needs, Table

_BOTH_NODES = Needs.SOURCE_NODE | Needs.TARGET_NODE
#: What each end's features need: its known signs, its edges, and the node itself.
_END_NEEDS = {
    "source": (Needs.SOURCE_SIGNS, Needs.SOURCE_EDGES, Needs.SOURCE_NODE),
    "target": (Needs.TARGET_SIGNS, Needs.TARGET_EDGES, Needs.TARGET_NODE),
}


def _spec(group: str, name: str, needs: Needs) -> FeatureSpec:
    return FeatureSpec(f"{group}.attributes.{name}", group, group if group in ENDS else None, needs)


def context_specs(graph: SignedGraph) -> list[FeatureSpec]:
    """The columns of `Context.columns`. Those of the core come first, in its order."""
    specs = []
    for end, (signs, edges, node) in _END_NEEDS.items():
        specs += [
            # It is no mark of a node's identity, so it is spared the penalty on an end's features.
            _spec(end, "mean_score", edges)._replace(end=None),
            _spec(end, "log_odds", signs),
            _spec(end, "other_role_log_odds", node | Needs.DIRECTIONS),
        ]
    specs.append(_spec("reverse", "soft_label", _BOTH_NODES | Needs.DIRECTIONS))
    if graph.times is not None:
        specs += [_spec(end, "nearby", _END_NEEDS[end][0] | Needs.TIMES) for end in ENDS]
    if graph.has_repeats:
        needs = Needs.SOURCE_EDGES | Needs.TARGET_EDGES | Needs.REPEATS
        specs.append(_spec("pair", "nearby", needs))
    return specs


class Context:
    """The soft labels of a network's edges: a known sign, or else what the attributes suggest.

    Args:
        graph: The fitted graph.
        network: Those of its edges that may be used.
        scores: For each edge of the fitted graph, the sum of its attributes' scores in each model.
        labels: Those of the fitted graph.
        hides_signs: Whether to ignore the labels that `network` lacks.
    """

    def __init__(
        self,
        graph: SignedGraph,
        network: Network,
        scores: Singles,
        labels: Labels,
        *,
        hides_signs: bool,
    ) -> None:
        self._network, self.topology = network, network.topology
        targets, masks = labels.targets, labels.masks
        if (origins := network.origins) is not None:
            scores, targets, masks = scores.take(origins, axis=0), targets[origins], masks[origins]
        is_hidden = (network.signs == 0) & hides_signs
        self._sums = _core.AttributeContext(
            network.edges, scores, targets, masks, is_hidden, labels.base_odds
        )
        *ends, n_nodes = network.edges
        # A network has no times if those of the graph tell no two edges of a node apart.
        dated = network.by_time if network.timed else np.empty(0, np.uint32)
        self._by_end = [
            _core.NearbyEdges(nodes, n_nodes, dated, network.times)
            for nodes in (() if graph.times is None else ends)
        ]
        self._by_pair = self._pair_rows() if graph.has_repeats else None

    def _pair_rows(self) -> _core.NearbyEdges:
        """The rows of each pair in order of time, and then any rows without a time in their own."""
        network, (pairs, pair_of_edge) = self._network, self.topology.pairs
        if network.timed:
            undated = np.flatnonzero(np.isnan(network.times)).astype(np.uint32)
            order = np.concatenate([network.by_time, undated])
        else:
            order = np.arange(len(pair_of_edge), dtype=np.uint32)
        times = _undated_last(network.times, len(order))
        return _core.NearbyEdges(pair_of_edge, len(pairs.sources), order, times)

    def columns(self, queries: Queries, models: Bytes) -> list[Table]:
        """The columns of `context_specs`, alone or in tables, each row by its entry of `models`."""
        ends, edges = (queries.sources, queries.targets), queries.edges
        columns = [self._sums.columns(*ends, edges, queries.reverse, models)]
        times = _undated_last(queries.times, len(edges))
        for nearby, nodes in zip(self._by_end, ends, strict=False):
            columns.append(nearby.column(self._sums, nodes, edges, times, models))
        if self._by_pair is not None:
            columns.append(self._by_pair.column(self._sums, queries.pairs, edges, times, models))
        return columns


def _undated_last(times: Floats, length: int) -> Floats:
    """`times` with infinity for each one that is unknown, which all are if there are none."""
    return np.where(np.isnan(times), np.inf, times) if len(times) else np.full(length, np.inf)
