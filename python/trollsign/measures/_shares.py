"""The negative share of each node's edges, as counted and as estimated."""

from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats, Tallies
from trollsign._base.results import Columns, ExtendedTuple, TableResult
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph, tallies_of
from trollsign.graph._labels import node_columns
from trollsign.models._blc import negative_shares


def node_tallies(graph: SignedGraph, direction: str) -> Tallies:
    """Each node's known negative and positive edges, among its `"out"` or `"in"` edges.

    An undirected edge is stored one way round, by chance, so it counts in both directions.
    """
    if checked_graph(graph).undirected:
        return tallies_of(graph, "out") + tallies_of(graph, "in")
    return tallies_of(graph, direction)


def trollness(graph: SignedGraph) -> Floats:
    """The share of each node's known outgoing edges that is negative, or 1/2 if it has none.

    Args:
        graph: The graph. Only its known signs count, and an undirected edge counts both ways.

    Returns:
        A share from 0 to 1 for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.trollness(graph).round(2).tolist()
        [0.67, 0.0, 0.5, 0.5]
    """
    return negative_shares(node_tallies(graph, "out"))


def unpleasantness(graph: SignedGraph) -> Floats:
    """The share of each node's known incoming edges that is negative, or 1/2 if it has none.

    Args:
        graph: The graph. Only its known signs count, and an undirected edge counts both ways.

    Returns:
        A share from 0 to 1 for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.unpleasantness(graph).tolist()
        [0.5, 0.0, 0.5, 1.0]
    """
    return negative_shares(node_tallies(graph, "in"))


def consistency(graph: SignedGraph) -> Floats:
    """How consistently each node gives one sign, measured as |1/2 - trollness|.

    Args:
        graph: The graph. Only its known signs count, and an undirected edge counts both ways.

    Returns:
        A value from 0 to 1/2 for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.consistency(graph).round(2).tolist()
        [0.17, 0.5, 0.0, 0.0]
    """
    return np.abs(0.5 - trollness(graph))


class _Interval(NamedTuple):
    mean: Floats
    low: Floats
    high: Floats


class Estimates(TableResult, ExtendedTuple, _Interval):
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

    _graph: SignedGraph | None = None

    def _columns(self) -> Columns:
        if self._graph is None:
            return self._asdict()
        return node_columns(self._graph, np.arange(self._graph.n_nodes)) | self._asdict()


def beta_prior(tallies: Tallies | Floats) -> Floats:
    """A prior worth two edges, with the negative share of all `tallies`, or 1/2 if that is less."""
    negative, positive = tallies.sum(axis=0, dtype=float) + 1
    usual = min(negative / (negative + positive), 0.5)
    return np.array([2 * usual, 2 * (1 - usual)])


def beta_estimates(parameters: Floats) -> Estimates:
    """The mean and the 95% interval of a Beta distribution for each row of two `parameters`."""
    from scipy.special import betaincinv

    alpha, beta = parameters.T
    low, high = (betaincinv(alpha, beta, level) for level in (0.025, 0.975))
    return Estimates(alpha / (alpha + beta), low, high)


def posterior(tallies: Tallies, graph: SignedGraph) -> Estimates:
    """The Beta posterior of the negative share behind each row of `tallies`."""
    # Few distinct tallies occur, and a quantile is slow.
    distinct, places = np.unique(tallies.view(np.uint64).ravel(), return_inverse=True)
    mean, low, high = beta_estimates(distinct.view(np.uint32).reshape(-1, 2) + beta_prior(tallies))
    return Estimates(mean[places], low[places], high[places], _graph=graph)


def posterior_trollness(graph: SignedGraph) -> Estimates:
    """Estimate trollness with an interval, so that nodes with few edges can be ranked fairly.

    The prior is a Beta distribution with the weight of two edges. Its mean is the graph's share of
    negative signs, but at most 1/2.

    Args:
        graph: The graph. Only its known signs count, and an undirected edge counts both ways.

    Returns:
        The `mean`, and the `low` and `high` ends of a 95% interval, for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.posterior_trollness(graph).mean.round(2).tolist()
        [0.6, 0.33, 0.5, 0.5]
    """
    return posterior(node_tallies(graph, "out"), graph)


def posterior_unpleasantness(graph: SignedGraph) -> Estimates:
    """Estimate unpleasantness with an interval, so that nodes with few edges can be ranked fairly.

    The prior is a Beta distribution with the weight of two edges. Its mean is the graph's share of
    negative signs, but at most 1/2.

    Args:
        graph: The graph. Only its known signs count, and an undirected edge counts both ways.

    Returns:
        The `mean`, and the `low` and `high` ends of a 95% interval, for each of `graph.nodes`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.posterior_unpleasantness(graph).mean.round(2).tolist()
        [0.5, 0.33, 0.5, 0.67]
    """
    return posterior(node_tallies(graph, "in"), graph)
