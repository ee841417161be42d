"""The nodes in order of the hostility that they give or draw."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base import checks
from trollsign._base.arrays import Positions
from trollsign._base.results import Columns, TableResult
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._labels import node_columns
from trollsign.measures._shares import beta_estimates, beta_prior, node_tallies, posterior
from trollsign.measures._standing import WeightedRatings, weighted_ratings

#: Each ranking, and the edges of a node that it looks at.
RANKINGS = {"trolls": "out", "disliked": "in", "distrusted": "in"}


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


def check_trusted(by: str | None, trusted: Any) -> None:
    """Refuse trusted accounts for an order that has no use for them."""
    if trusted is not None and by != "distrusted":
        raise InputError('`trusted=` applies only to the ranking "distrusted"', option="trusted")


def by_distrust(ratings: WeightedRatings) -> tuple[Positions, Columns]:
    """The order of the ranking `"distrusted"`, and the columns that it rests on."""
    negative, positive = ratings.tallies.T
    is_accused, scores = negative > 0, np.zeros(len(negative))
    parameters = ratings.tallies[is_accused] + beta_prior(ratings.tallies)
    scores[is_accused] = beta_estimates(parameters).low
    return np.lexsort([positive, -scores, ~is_accused]), {
        "distrust": scores,
        "weighted_negative": negative,
        "weighted_positive": positive,
        "standing": ratings.standing,
        "trusted": ratings.is_trusted,
    }


def ranking(graph: SignedGraph, by: str = "trolls", trusted: Any = None) -> Ranking:
    """Rank the nodes by the share of their edges that is negative, highest first.

    The ranking uses the lower end of a 95% interval for that share, so a node with two negative
    edges out of two ranks below one with a hundred out of two hundred. Nodes without a negative
    edge come last.

    To look for fraudsters, use `"distrusted"`. Fake accounts can rig `"disliked"`, and `"trolls"`
    also finds those who warn others.

    Args:
        graph: The graph. Only its known signs count, and an undirected edge counts for both ends.
        by: `"trolls"` for the edges that a node sends, or `"disliked"` for those that it receives.
            `"distrusted"` also uses the edges received, but counts each rater once, and weights
            each rating by its magnitude and by the rater's standing. Standing is the trust that
            reaches an account along positive edges from trusted accounts.
        trusted: For `"distrusted"`, the ids of the trusted accounts. By default they are the 20
            raters that receive the most positive edges, within the largest strongly connected
            component of the positive edges. A small graph has fewer. A bipartite graph has no
            default.

    Returns:
        The positions in `graph.nodes`, in ranked order. Tied nodes keep their order, except that
        `"distrusted"` puts the most praised of them last. Its `to_frame()` has the ids, the ranks,
        the `score` that they are sorted by, and the counts of signs. `"distrusted"` adds their
        weighted sums, each node's own `standing` from 0 to 1, and whether it is `trusted`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> graph.nodes[ts.measures.ranking(graph, "disliked")].tolist()
        [4, 3, 1, 2]
        >>> graph.nodes[ts.measures.ranking(graph, "distrusted", trusted=[1])[:2]].tolist()
        [4, 3]
    """
    tallies = node_tallies(graph, RANKINGS[checks.choice("by", by, RANKINGS)])
    check_trusted(by, trusted)
    negative, positive = tallies.T
    if by == "distrusted":
        order, weighted = by_distrust(weighted_ratings(graph, trusted))
        scores = weighted.pop("distrust")
    else:
        scores = np.where(negative > 0, posterior(tallies, graph).low, 0)
        order, weighted = np.lexsort([-scores, negative == 0]), {}
    evidence = {"score": scores, "negative": negative, "positive": positive}
    return Ranking(graph, order, evidence | weighted)
