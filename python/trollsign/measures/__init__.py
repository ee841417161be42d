"""How regular a graph's known signs are. Per-node arrays follow the order of `graph.nodes`."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Positions, Tallies
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph, tallies_of, topology_of
from trollsign.models._blc import BLC, negative_shares

__all__ = [
    "Bounds",
    "Estimates",
    "bounds",
    "consistency",
    "lower_bound",
    "node_psi",
    "posterior_trollness",
    "posterior_unpleasantness",
    "psi_in",
    "psi_out",
    "psi_tu",
    "ranking",
    "summary",
    "trollness",
    "unpleasantness",
]


def trollness(graph: SignedGraph) -> Floats:
    """Each node's negative share of known outgoing edges, or 1/2 without any.

    Args:
        graph: The graph. Only its known signs count.

    Returns:
        A share from 0 to 1 for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.trollness(graph).round(2).tolist()
        [0.67, 0.0, 0.5, 0.5]
    """
    return negative_shares(tallies_of(graph, "out"))


def unpleasantness(graph: SignedGraph) -> Floats:
    """Each node's negative share of known incoming edges, or 1/2 without any.

    Args:
        graph: The graph. Only its known signs count.

    Returns:
        A share from 0 to 1 for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.unpleasantness(graph).tolist()
        [0.5, 0.0, 0.5, 1.0]
    """
    return negative_shares(tallies_of(graph, "in"))


class Estimates(NamedTuple):
    """Each node's posterior mean, and the ends of its central 95% interval.

    Attributes:
        mean: The posterior mean for each of `graph.nodes`.
        low: The 2.5% quantile for each node.
        high: The 97.5% quantile for each node.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> mean, low, high = ts.measures.posterior_trollness(graph)
        >>> bool(low[0] < mean[0] < high[0])
        True
    """

    mean: Floats
    low: Floats
    high: Floats


def _posterior(tallies: Tallies) -> Estimates:
    from scipy.special import betaincinv

    negative, positive = tallies.sum(axis=0, dtype=float) + 1
    usual = min(negative / (negative + positive), 0.5)
    # Few distinct tallies occur, and a quantile is slow.
    distinct, places = np.unique(tallies.view(np.uint64).ravel(), return_inverse=True)
    against, for_ = (distinct.view(np.uint32).reshape(-1, 2) + 2 * np.array([usual, 1 - usual])).T
    ends = (betaincinv(against, for_, level) for level in (0.025, 0.975))
    return Estimates(*(values[places] for values in (against / (against + for_), *ends)))


def posterior_trollness(graph: SignedGraph) -> Estimates:
    """Trollness that allows for how few edges it rests on, and so is fit for ranking nodes.

    The Beta prior is worth two edges, with the graph's negative share, or 1/2 if that is less.

    Args:
        graph: The graph. Only its known signs count.

    Returns:
        The `mean`, and the `low` and `high` ends of a 95% interval, for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.posterior_trollness(graph).mean.round(2).tolist()
        [0.6, 0.33, 0.5, 0.5]
    """
    return _posterior(tallies_of(graph, "out"))


def posterior_unpleasantness(graph: SignedGraph) -> Estimates:
    """Unpleasantness that allows for how few edges it rests on, and so is fit for ranking nodes.

    The Beta prior is worth two edges, with the graph's negative share, or 1/2 if that is less.

    Args:
        graph: The graph. Only its known signs count.

    Returns:
        The `mean`, and the `low` and `high` ends of a 95% interval, for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.posterior_unpleasantness(graph).mean.round(2).tolist()
        [0.5, 0.33, 0.5, 0.67]
    """
    return _posterior(tallies_of(graph, "in"))


def ranking(graph: SignedGraph, by: str = "trolls") -> Positions:
    """Order the nodes by the negative share that their edges clearly show, highest first.

    That share is the low end of the posterior's 95% interval, so a node with two negative edges
    stands below one with a hundred in two hundred. Nodes without a negative edge come last.

    Args:
        graph: The graph. Only its known signs count.
        by: `"trolls"` for the edges that a node sends, or `"disliked"` for those that it receives.
            In an undirected graph both count all of its edges.

    Returns:
        Every position in `graph.nodes`. Ties are in that order.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> graph.nodes[ts.measures.ranking(graph, "disliked")].tolist()
        [4, 3, 1, 2]
    """
    directions = {"trolls": "out", "disliked": "in"}
    tallies = tallies_of(graph, directions[checks.choice("by", by, directions)])
    if graph.undirected:
        tallies = tallies_of(graph, "out") + tallies_of(graph, "in")
    shown = np.where(tallies[:, 0] > 0, _posterior(tallies).low, -1)
    return np.argsort(-shown, kind="stable")


def consistency(graph: SignedGraph) -> Floats:
    """Each node's preference for consistency, |1/2 - trollness|.

    Args:
        graph: The graph. Only its known signs count.

    Returns:
        A value from 0 to 1/2 for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.consistency(graph).round(2).tolist()
        [0.17, 0.5, 0.0, 0.0]
    """
    return np.abs(0.5 - trollness(graph))


def node_psi(graph: SignedGraph, direction: str = "out") -> NDArray[np.int64]:
    """Each node's count of its rarer sign, among `"out"` or `"in"` edges.

    Args:
        graph: The graph. Only its known signs count.
        direction: `"out"` counts among outgoing edges, and `"in"` among incoming ones.

    Returns:
        A count for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.node_psi(graph).tolist()
        [1, 0, 0, 0]
    """
    tallies = tallies_of(graph, direction)
    return np.minimum(tallies[:, 0], tallies[:, 1]).astype(np.int64)


def psi_out(graph: SignedGraph) -> int:
    """Count the edges that have the rarer sign among their source's outgoing edges.

    Args:
        graph: The graph. Only its known signs count.

    Returns:
        The sum over all nodes, which is the mistakes of BLC(t) on its training set.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.psi_out(graph)
        1
    """
    return int(node_psi(graph, "out").sum())


def psi_in(graph: SignedGraph) -> int:
    """Count the edges that have the rarer sign among their target's incoming edges.

    Args:
        graph: The graph. Only its known signs count.

    Returns:
        The sum over all nodes, which is the mistakes of BLC(u) on its training set.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.psi_in(graph)
        1
    """
    return int(node_psi(graph, "in").sum())


def psi_tu(graph: SignedGraph) -> int:
    """The mistakes of BLC(t,u) on its training set.

    Args:
        graph: The graph. Only its known signs count.

    Returns:
        The number of known edges that the best cut on `t + u` gets wrong; 0 without any.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.psi_tu(graph)
        0
    """
    if not checked_graph(graph).signs.any():
        return 0
    return int(np.count_nonzero(BLC("tu").fit(graph).predict() == -graph.signs))


class Bounds(NamedTuple):
    """What the theorems promise for the one-feature samplers, in expectation over their draws.

    Mistakes are those on the edges not queried, if the known signs are all there are.

    Attributes:
        psi: The sum over nodes of Psi(i), a node's count of its rarer sign.
        alcone_queries: Theorem 2: at most one per node.
        alcone_mistakes: Theorem 2: at most 2 Psi.
        alcone_expected_mistakes: The exact expectation, the sum of 2 Psi(i) (1 - Psi(i) / d(i)).
        alclog_queries: Theorem 3: at most 4 |V| (1 + ln(mean degree + 1)).
        alclog_mistakes: Theorem 3: at most the sum of Psi(i) + 10 Psi(i) / sqrt(ln(4 Psi(i) + 1)).

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> promised = ts.measures.bounds(graph)
        >>> promised.psi, promised.alcone_queries
        (1, 4)
    """

    psi: int
    alcone_queries: int
    alcone_mistakes: int
    alcone_expected_mistakes: float
    alclog_queries: float
    alclog_mistakes: float


def bounds(graph: SignedGraph, direction: str = "out") -> Bounds:
    """What the paper's theorems promise for ALCone and ALClog with one feature.

    Args:
        graph: The graph. Only its known signs count.
        direction: `"out"` for outgoing edges and trollness, or `"in"` for incoming ones and
            unpleasantness.

    Returns:
        Psi, and the bounds on each sampler's queries and expected mistakes.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.bounds(graph, "out").alcone_mistakes
        2
    """
    tallies = tallies_of(graph, direction)
    mixed = tallies[(tallies[:, 0] > 0) & (tallies[:, 1] > 0)].astype(float)
    psi, degrees = mixed.min(axis=1), mixed.sum(axis=1)
    return Bounds(
        psi=int(psi.sum()),
        alcone_queries=graph.n_nodes,
        alcone_mistakes=2 * int(psi.sum()),
        alcone_expected_mistakes=float(np.sum(2 * psi * (1 - psi / degrees))),
        alclog_queries=4
        * graph.n_nodes
        * (1 + float(np.log1p(graph.n_edges / max(graph.n_nodes, 1)))),
        alclog_mistakes=float(np.sum(psi + 10 * psi / np.sqrt(np.log1p(4 * psi)))),
    )


def lower_bound(graph: SignedGraph, negatives: int, queries: int) -> float:
    """Theorem 1: the mistakes that any learner must expect if `negatives` are placed at random.

    The paper's proof has a gap as `negatives` nears half of the edges; up to a quarter is tested.

    Args:
        graph: The graph. Only its number of edges counts.
        negatives: The number of negative edges, up to half of all.
        queries: The number of signs that the learner may ask for.

    Returns:
        The bound, max(0, negatives (|E| - queries) / |E| - 1).

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> ts.measures.lower_bound(graph, negatives=750, queries=1000)
        499.0
    """
    n_edges = checked_graph(graph).n_edges
    share = checks.integer("negatives", negatives, 0, n_edges // 2) / max(n_edges, 1)
    return max(0.0, share * (n_edges - checks.integer("queries", queries, 0, n_edges)) - 1)


def summary(graph: SignedGraph) -> dict[str, Any]:
    """Sizes, counts by sign, the three Psi measures, and reciprocity.

    Args:
        graph: The graph to describe.

    Returns:
        A dict. `nodes` and `edges` are the sizes; `positive`, `negative` and `unknown` count the
        signs; `psi_out`, `psi_in` and `psi_tu` are the training mistakes of BLC(t), BLC(u) and
        BLC(t,u). `reciprocity` is the share of edges whose reverse exists. `reciprocal_agreement`
        is the share of such pairs with both signs known that agree, or `None` if there is none.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> facts = ts.measures.summary(graph)
        >>> facts["negative"], facts["reciprocity"]
        (2, 0.0)
    """
    signs, reverse = checked_graph(graph).signs, topology_of(graph).reverse_edges
    paired = reverse != _core.NONE
    products = signs[paired] * signs[reverse[paired]]
    both_known = int(np.count_nonzero(products))
    return {
        "nodes": graph.n_nodes,
        "edges": graph.n_edges,
        "positive": int(np.count_nonzero(signs > 0)),
        "negative": int(np.count_nonzero(signs < 0)),
        "unknown": int(np.count_nonzero(signs == 0)),
        "psi_out": psi_out(graph),
        "psi_in": psi_in(graph),
        "psi_tu": psi_tu(graph),
        "reciprocity": len(products) / max(graph.n_edges, 1),
        "reciprocal_agreement": int(np.sum(products > 0)) / both_known if both_known else None,
    }
