"""The columns that say which edge or node a row of results is about."""

import numpy as np

from trollsign._base.arrays import Nodes, Positions
from trollsign._base.results import Columns
from trollsign.graph._internals import time_format_of, topology_of
from trollsign.graph._signed_graph import SignedGraph
from trollsign.schema._times import as_dates


def edge_columns(graph: SignedGraph, edges: Positions) -> Columns:
    """The original `source` and `target` of each of `edges`, and its `time` if there are any."""
    columns = {
        "source": graph.nodes[graph.sources[edges]],
        "target": graph.nodes[graph.targets[edges]],
    }
    if graph.times is not None:
        columns["time"] = as_dates(graph.times[edges], time_format_of(graph))
    return columns


def node_columns(graph: SignedGraph, nodes: Positions | Nodes) -> Columns:
    """The original id of each of `nodes`, and in a bipartite graph its `side`, 0 or 1."""
    columns = {"node": graph.nodes[nodes]}
    if (boundary := topology_of(graph).nodes.boundary) is not None:
        columns["side"] = (nodes >= boundary).astype(np.int8)
    return columns
