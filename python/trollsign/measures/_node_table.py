"""A row of counts and measures for each node."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base import checks
from trollsign._base.arrays import Positions
from trollsign._base.notes import warn
from trollsign._base.results import Columns, TableResult
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph, topology_of
from trollsign.graph._labels import node_columns
from trollsign.measures import _shares
from trollsign.measures._ranking import RANKINGS, by_distrust, check_trusted, ranking
from trollsign.measures._standing import weighted_ratings

_COUNTS = [f"{way}_{what}" for way in ("out", "in") for what in ("degree", "positive", "negative")]
_ENDINGS = ("", "_low", "_high")
#: Each column that is a share, in the order of the table, and the edges that it is a share of.
_SHARES = {"trollness": "out", "unpleasantness": "in", "consistency": "out"}
_SHARES |= {f"posterior_trollness{ending}": "out" for ending in _ENDINGS}
_SHARES |= {f"posterior_unpleasantness{ending}": "in" for ending in _ENDINGS}
#: What the table can be sorted by.
NODE_ORDERS = (*RANKINGS, *_COUNTS, *_SHARES)

#: A share of fewer known signs than this may well be high by chance.
_FEW_SIGNS = 10
#: Without `top`, this many of the first nodes are checked for that.
_CHECKED_NODES = 20


class NodeMeasures(TableResult):
    """The table that `node_table` gives. `table["trollness"]` is one of its columns."""

    def __init__(self, graph: SignedGraph, nodes: Positions, measures: Columns) -> None:
        self._graph, self._nodes, self._measures = graph, nodes, measures

    def _columns(self) -> Columns:
        measures = {name: column[self._nodes] for name, column in self._measures.items()}
        return node_columns(self._graph, self._nodes) | measures

    def __len__(self) -> int:
        return len(self._nodes)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns()[name]


def _measures_of(graph: SignedGraph) -> Columns:
    topology = topology_of(graph)
    out_degrees, in_degrees = topology.out_degrees, topology.in_degrees
    if graph.undirected:
        out_degrees = in_degrees = out_degrees + in_degrees
    out_negative, out_positive = _shares.node_tallies(graph, "out").T
    in_negative, in_positive = _shares.node_tallies(graph, "in").T
    counts = [out_degrees, out_positive, out_negative, in_degrees, in_positive, in_negative]
    shares = [
        _shares.trollness(graph),
        _shares.unpleasantness(graph),
        _shares.consistency(graph),
        *_shares.posterior_trollness(graph),
        *_shares.posterior_unpleasantness(graph),
    ]
    # Unsigned counts would wrap round when a user subtracts one from another.
    columns: Columns = dict(zip(_COUNTS, (count.astype(np.int64) for count in counts), strict=True))
    return columns | dict(zip(_SHARES, shares, strict=True))


def _by_share(graph: SignedGraph, shares: NDArray[Any], name: str, top: int | None) -> Positions:
    """Equal shares go by their number of known signs, and a node without any comes last."""
    n_signs = _shares.node_tallies(graph, _SHARES[name]).sum(axis=1, dtype=np.int64)
    order = np.lexsort([-n_signs, -shares, n_signs == 0])
    first = n_signs[order[: top or _CHECKED_NODES]]
    n_doubtful = np.count_nonzero(first < _FEW_SIGNS)
    if not name.endswith("_low") and (n_doubtful or top is None):
        better = "trolls" if _SHARES[name] == "out" else "disliked"
        warn(
            f"{name} can be high by chance: {n_doubtful:,} of the first "
            f"{len(first):,} nodes have fewer than {_FEW_SIGNS} known signs. "
            f'`sort="{better}"` ranks by the hostility that is clearly shown.',
            code="thin_evidence",
            option="sort",
        )
    return order


def _order(graph: SignedGraph, measures: Columns, sort: str | None, top: int | None) -> Positions:
    if sort is None:
        return np.arange(graph.n_nodes)
    if sort in RANKINGS:
        return np.asarray(ranking(graph, sort))
    if sort in _SHARES:
        return _by_share(graph, measures[sort], sort, top)
    return np.argsort(-measures[sort], kind="stable")


def node_table(
    graph: SignedGraph, *, sort: str | None = None, top: int | None = None, trusted: Any = None
) -> NodeMeasures:
    """Count each node's edges by sign, and measure the hostility that it sends and receives.

    Args:
        graph: The graph. An undirected edge counts as outgoing and as incoming at both of its ends.
        sort: A `ranking` or a column to sort by, highest first. `NODE_ORDERS` lists them. By
            default the order is that of `graph.nodes`.
        top: Keep only this many of the first nodes. It needs `sort`.
        trusted: For `sort="distrusted"`, the ids that trust flows from, as in `ranking`.

    Returns:
        A table whose `to_frame()` has the `node`, its `side` in a bipartite graph, its degrees and
        counts of signs, its trollness, unpleasantness and consistency, and the posteriors of the
        first two with their 95% intervals. `sort="distrusted"` adds its score as `distrust`, the
        weighted sums of ratings, and each node's `standing` and whether it is `trusted`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 1, 2], [2, 3, 4, 3], [1, -1, -1, 1])
        >>> ts.measures.node_table(graph, sort="trolls", top=1).to_frame()[["node", "out_negative"]]
           node  out_negative
        0     1             2
    """
    sort = checks.choice("sort", sort, (None, *NODE_ORDERS))
    if top is not None:
        top = checks.integer("top", top, 1)
        if sort is None:
            raise InputError(
                '`top=` needs an order, such as `sort="trolls"` or `sort="disliked"`', option="sort"
            )
    check_trusted(sort, trusted)
    measures = _measures_of(checked_graph(graph))
    if sort == "distrusted":
        order, weighted = by_distrust(weighted_ratings(graph, trusted))
        return NodeMeasures(graph, order[:top], measures | weighted)
    return NodeMeasures(graph, _order(graph, measures, sort, top)[:top], measures)
