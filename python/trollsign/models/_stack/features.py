"""The features of pairs, and the examples to learn from."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._arrays import Floats, Nodes, Signs, rows_at
from trollsign.graph import SignedGraph
from trollsign.models._base import Pairs, sample_edges

Table: TypeAlias = NDArray[np.float32]

#: The columns of the source, the target, the reverse edge and the triads.
GROUPS = [
    slice(end - size, end)
    for size, end in zip(_core.STACK_GROUPS, np.cumsum(_core.STACK_GROUPS), strict=True)
]
WIDTH = sum(_core.STACK_GROUPS)
_FOLDS = 6


def posterior_weights() -> Floats:
    """The weights under which the score is the posterior's log-odds alone."""
    weights = np.zeros(WIDTH)
    weights[[GROUPS[0].start, GROUPS[1].start]] = 1
    return weights


def _arrays(graph: SignedGraph) -> tuple[tuple[Nodes, Nodes, int], Signs, Nodes]:
    return graph._topology.edges, graph.signs, graph._topology.reverse_edges


class Features:
    """What the known signs of `graph` say about any pair."""

    def __init__(self, graph: SignedGraph, evidence: _core.Evidence | None = None) -> None:
        self.graph = graph
        self._evidence = _core.Evidence(_arrays(graph)) if evidence is None else evidence

    def of(self, pairs: Pairs) -> tuple[Table, NDArray[np.bool_]]:
        """A row per pair, and whether the pair is an edge of known sign."""
        graph, topology, (sources, targets, edges) = self.graph, self.graph._topology, pairs
        if edges is None:
            found = topology.find(sources, targets), topology.find(targets, sources)
        else:
            found = edges.astype(np.uint32), _core.gather(topology.reverse_edges, edges)
        table = self._evidence.features(
            _arrays(graph), graph._neighbours, [sources, targets, *found]
        )
        return table, rows_at(graph.signs, found[0]) != 0

    def wanted(self, seed: int) -> Table | None:
        """The rows of a sample of the unknown edges, if there are enough of them to judge by."""
        edges = sample_edges(self.graph, 10_000, seed, known=False)
        return self.of(Pairs.of_edges(self.graph, edges))[0] if len(edges) >= 500 else None


def examples(graph: SignedGraph, limit: int, seed: int) -> tuple[Table, Signs, Features]:
    """Up to `limit` known edges, each described while about a sixth of the signs are hidden."""
    edges = np.random.default_rng(seed).permutation(sample_edges(graph, limit, seed))
    count = max(round(_FOLDS * len(edges) / np.count_nonzero(graph.signs)), 1)
    folds = [np.sort(fold).astype(np.uint32) for fold in np.array_split(edges, count)]
    table, evidence = _core.examples(_arrays(graph), graph._neighbours, folds)
    return table, graph.signs[np.concatenate(folds)], Features(graph, evidence)
