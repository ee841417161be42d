"""Graphs of the igraph library, to and from columns."""

from typing import Any

import numpy as np

from trollsign._base.extras import require
from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.graph._parts import Parts
from trollsign.graph._to_foreign import edge_values


def is_undirected(network: Any) -> bool:
    """Whether `network` has no directions, by its type or as `to_igraph` marks it."""
    is_marked = "undirected" in network.attributes() and network["undirected"] is True
    return not network.is_directed() or is_marked


def _sources_first(network: Any, ends: Any) -> Any:
    """The ends of each edge of an undirected bipartite network, with the first side's first."""
    has_sides = "type" in network.vs.attributes()
    sides = np.array(network.vs["type"] if has_sides else [False] * network.vcount(), bool)[ends]
    if np.any(sides[:, 0] == sides[:, 1]):
        raise InputError(
            "each edge of an undirected bipartite graph must join a vertex whose 'type' "
            "attribute is False to one where it is True"
        )
    return np.where(sides[:, :1], ends[:, ::-1], ends)


def edge_table(network: Any, bipartite: bool) -> dict[str, Any]:
    """The columns `source` and `target`, and one for each edge attribute."""
    if not isinstance(network, require("igraph", "frames").Graph):
        raise InputError(f"network must be an igraph graph; got {type(network).__name__}")
    ends = np.array(network.get_edgelist(), np.int64).reshape(-1, 2)
    if bipartite and not network.is_directed():
        ends = _sources_first(network, ends)
    if n_isolated := network.degree().count(0):
        warn(f"left out {counted(n_isolated, 'node')} without an edge.", code="isolated_nodes")
    if "name" in network.vs.attributes():
        names = network.vs["name"]
        if not bipartite and len(set(names)) < len(names):
            raise InputError(
                "two vertices have the same 'name'. If sources and targets are different kinds "
                "of thing, pass `bipartite=True`.",
                option="bipartite",
            )
        ends = np.fromiter(names, object, len(names))[ends]
    table = {"source": ends[:, 0], "target": ends[:, 1]}
    return table | {name: network.es[name] for name in network.es.attributes() if name not in table}


def to_igraph(parts: Parts) -> Any:
    topology = parts.topology
    vertices: dict[str, Any] = {"name": topology.nodes.names.tolist()}
    if topology.nodes.boundary is not None:
        vertices["type"] = (np.arange(len(topology.nodes)) >= topology.nodes.boundary).tolist()
    if parts.node_attributes is not None:
        own = parts.node_attributes.to_columns()
        vertices |= {name: own[name].tolist() for name in own if name not in vertices}
    return require("igraph", "frames").Graph(
        n=len(topology.nodes),
        edges=np.column_stack([topology.sources, topology.targets]).tolist(),
        directed=True,
        graph_attrs={"undirected": True} if parts.undirected else {},
        vertex_attrs=vertices,
        edge_attrs={name: values.tolist() for name, values in edge_values(parts).items()},
    )
