"""The paper's measures of how regular the signs are, and the bounds that follow from them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base import checks
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph, tallies_of, topology_of
from trollsign.models import BLC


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
        The sum over all nodes, which equals the number of mistakes of BLC(t) on its training set.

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
        The sum over all nodes, which equals the number of mistakes of BLC(u) on its training set.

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
        The number of known edges that the best threshold on `t + u` gets wrong; 0 without any.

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

    Mistakes are counted on the edges that were not queried. Edges with an unknown sign are left
    out.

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
    mean_degree = graph.n_edges / max(graph.n_nodes, 1)
    return Bounds(
        psi=int(psi.sum()),
        alcone_queries=graph.n_nodes,
        alcone_mistakes=2 * int(psi.sum()),
        alcone_expected_mistakes=float(np.sum(2 * psi * (1 - psi / degrees))),
        alclog_queries=4 * graph.n_nodes * (1 + float(np.log1p(mean_degree))),
        alclog_mistakes=float(np.sum(psi + 10 * psi / np.sqrt(np.log1p(4 * psi)))),
    )


def lower_bound(graph: SignedGraph, negatives: int, queries: int) -> float:
    """Compute Theorem 1's lower bound on the expected mistakes of any learner.

    The bound assumes that the negative edges are placed at random.

    The paper's proof has a gap when `negatives` is close to half of the edges. The bound is tested
    for up to a quarter of them.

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
