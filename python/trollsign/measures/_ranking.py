"""The nodes in order of the hostility that they give or draw."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base import checks
from trollsign._base.arrays import Positions
from trollsign._base.results import Columns, TableResult
from trollsign.graph import SignedGraph
from trollsign.graph._labels import node_columns
from trollsign.measures._shares import node_tallies, posterior

#: Each ranking, and the edges of a node that it looks at.
RANKINGS = {"trolls": "out", "disliked": "in"}


class Ranking(TableResult, np.ndarray[tuple[int], np.dtype[np.int64]]):
    """An array of positions in `graph.nodes` that can also show itself as a table.

    A slice of it, such as `ranking[:10]`, can too.
    """

    _graph: SignedGraph | None
    #: The columns beside the ids, with a row for each of `graph.nodes`.
    _evidence: Columns

    def __new__(cls, graph: SignedGraph, order: Positions, evidence: Columns) -> "Ranking":
        ranks = np.empty(len(order), np.int64)
        ranks[order] = np.arange(1, len(order) + 1)
        ranked = order.view(cls)
        vars(ranked).update(_graph=graph, _evidence={"rank": ranks} | evidence)
        return ranked

    def __array_finalize__(self, parent: object) -> None:
        self._graph = getattr(parent, "_graph", None)
        self._evidence = getattr(parent, "_evidence", {})

    def __array_wrap__(
        self, array: NDArray[Any], context: object = None, return_scalar: bool = False, /
    ) -> Any:
        """What is computed from positions is no longer a ranking."""
        plain = array.view(np.ndarray)
        return plain[()] if return_scalar else plain

    def __reduce__(self) -> Any:
        return np.asarray(self).__reduce__()

    def argsort(self, *arguments: Any, **options: Any) -> Any:
        """As for any array. The result holds places in the ranking, so it is a plain array."""
        return np.asarray(self).argsort(*arguments, **options)

    def _columns(self) -> Columns:
        nodes = np.asarray(self).ravel()
        if self._graph is None or nodes.dtype.kind not in "iu":
            return {"position": nodes}
        evidence = {name: column[nodes] for name, column in self._evidence.items()}
        return node_columns(self._graph, nodes) | evidence


def ranking(graph: SignedGraph, by: str = "trolls") -> Ranking:
    """Order the nodes by the negative share that their edges clearly show, highest first.

    That share is the low end of the posterior's 95% interval, so a node with two negative edges
    stands below one with a hundred in two hundred. Nodes without a negative edge come last.

    Args:
        graph: The graph. Only its known signs count.
        by: `"trolls"` for the edges that a node sends, or `"disliked"` for those that it receives.
            In an undirected graph both count all of its edges.

    Returns:
        Every position in `graph.nodes`. Ties are in that order. Its `to_frame()` has the ids, the
        ranks, the counts of signs, and the `score` that they are sorted by.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> graph.nodes[ts.measures.ranking(graph, "disliked")].tolist()
        [4, 3, 1, 2]
    """
    tallies = node_tallies(graph, RANKINGS[checks.choice("by", by, RANKINGS)])
    negative, positive = tallies.T
    scores = np.where(negative > 0, posterior(tallies, graph).low, 0)
    order = np.lexsort([-scores, negative == 0])
    evidence = {"score": scores, "negative": negative, "positive": positive}
    return Ranking(graph, order, evidence)
