"""What the rest of the package may use of a graph, beside its public names."""

from typing import Any

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Tallies
from trollsign._base.saving import State
from trollsign.exceptions import InputError
from trollsign.graph._parts import Parts
from trollsign.graph._signed_graph import SignedGraph
from trollsign.graph._state import graph_state, parts_from
from trollsign.graph._topology import Topology
from trollsign.schema import Schema, TimeFormat
from trollsign.schema._attributes import AttributeTable


def checked_graph(graph: object) -> SignedGraph:
    """`graph`, if it is one."""
    if not isinstance(graph, SignedGraph):
        raise InputError(
            f"graph must be a SignedGraph; got {type(graph).__name__}. "
            "Make one with read_edges or a SignedGraph.from_ method."
        )
    return graph


def topology_of(graph: SignedGraph) -> Topology:
    """The names, edges and indexes that `graph` shares with those that differ only in signs."""
    return graph._parts.topology


def parts_of(graph: SignedGraph) -> Parts:
    """All that `graph` holds. `SignedGraph(parts._replace(...))` makes a changed graph."""
    return graph._parts


def schema_of(graph: SignedGraph) -> Schema | None:
    """How the input's columns were read, if that is known."""
    return graph._parts.schema


def time_format_of(graph: SignedGraph) -> TimeFormat:
    """How to read further times so that they agree with those of `graph`."""
    return graph._time_format


def attributes_of(graph: SignedGraph) -> AttributeTable | None:
    """The user's own columns, with a row for each edge."""
    return graph._parts.attributes


def node_attributes_of(graph: SignedGraph) -> AttributeTable | None:
    """The user's own columns, with a row for each node."""
    return graph._parts.node_attributes


def with_attributes(
    graph: SignedGraph, edges: AttributeTable | None = None, nodes: AttributeTable | None = None
) -> SignedGraph:
    """`graph` with these tables as its only attributes. `None` leaves it without that table."""
    for table, n_rows, noun in ((edges, graph.n_edges, "edges"), (nodes, graph.n_nodes, "nodes")):
        if table is not None and len(table) != n_rows:
            raise InputError(f"the attributes have {len(table):,} rows for {n_rows:,} {noun}")
    return SignedGraph(graph._parts._replace(attributes=edges, node_attributes=nodes))


def signed_weights(graph: SignedGraph, edges: Any = slice(None)) -> Floats:
    """A new array of sign times weight for `edges`, with 0 where the sign is unknown."""
    return graph._parts.signed_weights(edges)


def merged_graph(graph: SignedGraph) -> SignedGraph:
    """`graph` with an edge for each of its topology's `pairs`, which has its last known sign."""
    return graph._merged if graph.has_repeats else graph


def without_times(graph: SignedGraph) -> SignedGraph:
    """`graph`, with no edge's time known."""
    return SignedGraph(graph._parts._replace(times=None))


def tallies_of(graph: SignedGraph, direction: str) -> Tallies:
    """Each node's known negative and positive edges, among its `"out"` or `"in"` edges."""
    incoming = checks.choice("direction", direction, ("out", "in")) == "in"
    return _core.tallies(topology_of(checked_graph(graph)).edges, graph.signs)[incoming]


def neighbours_of(graph: SignedGraph) -> _core.Neighbours:
    """Each node's neighbours with the signs of the edges to them in `merged_graph`."""
    return merged_graph(graph)._neighbours


def usual_sign(graph: SignedGraph) -> int:
    """The more frequent known sign, or +1 on a tie."""
    return graph._usual_sign


def state_of_graph(graph: SignedGraph) -> State:
    """`graph` as it is saved."""
    return graph_state(graph._parts)


def restored_graph(state: State) -> SignedGraph:
    """The inverse of `state_of_graph`, which trusts nothing in `state`."""
    return SignedGraph(parts_from(state))
