"""The graphs of other libraries, as a `ColumnSource`."""

from collections.abc import Mapping, Sequence
from typing import Any

from trollsign._base.extras import require
from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.schema._column_names import ColumnSpec
from trollsign.schema._column_roles import chosen_column
from trollsign.schema._columns import SAMPLE, ColumnSource
from trollsign.schema._notes import Note

_ENDS = ("source", "target")
#: An edge of networkx: its two nodes and its attributes.
_Edge = tuple[Any, Any, Mapping[Any, Any]]


def _spec(wanted: ColumnSpec, names: Sequence[str], has_edges: bool) -> ColumnSpec:
    """The choice of columns, where a position counts only the attributes, which `names` lists."""
    if not has_edges:
        return ColumnSpec(0, 1, False, False)
    positions: dict[str, Any] = {
        role: len(_ENDS) + chosen_column(role, choice, names, len(names))
        for role, choice in {"sign": wanted.sign, "time": wanted.time}.items()
        if choice is not None and choice is not False
    }
    return wanted._replace(source=0, target=1, **positions)


def _leaving_first_side(network: Any, edges: list[_Edge]) -> list[_Edge]:
    sides = dict(network.nodes(data="bipartite"))
    if any({sides[a], sides[b]} != {0, 1} for a, b, _ in edges):
        raise InputError(
            "each edge of an undirected bipartite graph must join a node whose "
            "'bipartite' attribute is 0 to one where it is 1",
            code="not_bipartite",
            option="bipartite",
        )
    return [(b, a, data) if sides[a] else (a, b, data) for a, b, data in edges]


def _untagged(node: Any) -> Any:
    """The id in a node that `to_networkx` tagged with its side."""
    return node[1] if isinstance(node, tuple) and len(node) == 2 and node[0] in (0, 1) else node


def networkx_source(network: Any, wanted: ColumnSpec, bipartite: bool) -> ColumnSource:
    """The edges of a networkx graph: the two ends, and then a column for each attribute."""
    if not isinstance(network, require("networkx", "frames").Graph):
        kind = type(network).__name__
        raise InputError(f"network must be a networkx graph; got {kind}", code="wrong_type")
    edges = list(network.edges(data=True))
    if bipartite and not network.is_directed():
        edges = _leaving_first_side(network, edges)
    defaults = network.graph.get("edge_default", {})
    keys = list(dict.fromkeys([*defaults, *(key for *_, data in edges for key in data)]))

    def column(at: int, limit: int | None = None) -> list[Any]:
        if at < len(_ENDS):
            return [_untagged(edge[at]) if bipartite else edge[at] for edge in edges[:limit]]
        key = keys[at - len(_ENDS)]
        return [data.get(key, defaults.get(key)) for *_, data in edges[:limit]]

    notes = []
    if n_isolated := sum(degree == 0 for _, degree in network.degree):
        text = f"left out {counted(n_isolated, 'node')} without an edge."
        notes.append(Note(text, "isolated_nodes"))
    names = [str(key) for key in keys]
    return ColumnSource(
        [*_ENDS, *(f"{name} (attribute)" if name in _ENDS else name for name in names)],
        head=lambda at: column(at, SAMPLE),
        load=lambda positions: [column(at) for at in positions],
        spec=_spec(wanted, names, bool(edges)),
        undirected=not network.is_directed() or network.graph.get("undirected") is True,
        notes=notes,
    )
