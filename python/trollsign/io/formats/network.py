"""What the readers of graph files find, and how that becomes named columns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.nested import nested_source
from trollsign.io.formats.records import Record, columns_of, compact
from trollsign.schema._column_names import ColumnSpec, listed
from trollsign.schema._columns import ColumnSource
from trollsign.schema._matrices import keeps_one_triangle
from trollsign.schema._notes import Note

#: The attributes that say when an edge exists, and are never its sign.
TIMES = ("start", "end", "timestamp", "time")

_LIKELY_NAMES = ("name", "label", "id")


@dataclass
class Network:
    """Nodes and edges in the order of the file."""

    name: str = ""
    nodes: dict[Any, Record] = field(default_factory=dict)
    #: The number of nodes that a header gives, since a file need not list them.
    size: int = 0
    #: The node attribute that names the nodes in this format, if it tells them apart.
    label: str | None = None
    sources: list[Any] = field(default_factory=list)
    targets: list[Any] = field(default_factory=list)
    attributes: list[Record] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    n_undirected: int = 0
    #: The values of the edges that lack an attribute.
    defaults: Record = field(default_factory=dict)
    #: Whether the edges are the cells of a matrix, which cannot say that it is undirected.
    is_matrix: bool = False

    def add_edge(self, ends: Sequence[Any], attributes: Record, directed: bool, line: int) -> None:
        self.sources.append(ends[0])
        self.targets.append(ends[1])
        self.attributes.append(attributes)
        self.lines.append(line)
        self.n_undirected += not directed

    def weigh_the_rest_one(self) -> None:
        """An edge without a weight weighs 1, unless none has one: that is a graph without signs."""
        if any("weight" in attributes for attributes in self.attributes):
            self.defaults.setdefault("weight", 1.0)


def _tells_apart(network: Network, attribute: str, nodes: Iterable[Any], sided: bool) -> bool:
    seen = set()
    for node in nodes:
        attributes = network.nodes.get(node, {})
        name = attributes.get(attribute)
        key = (str(name), sided and str(attributes.get("bipartite")))
        if name in (None, "") or isinstance(name, list | dict) or key in seen:
            return False
        seen.add(key)
    return True


def _naming_attribute(
    network: Network, linked: set[Any], options: ReadOptions, notes: list[str]
) -> str | None:
    """The node attribute that holds the ids, or `None` for those that the edges use."""
    known = list(dict.fromkeys(key for node in network.nodes.values() for key in node))
    if (asked := options.names) is not None:
        if asked == "id" and asked not in known:
            return None
        if asked not in known:
            raise InputError(
                f"the nodes have no attribute {asked!r}; `names=` may be "
                f"{listed(dict.fromkeys([*known, 'id']))}",
                code="no_such_attribute",
                option="names",
            )
        if not _tells_apart(network, asked, linked, options.bipartite):
            raise InputError(
                f"the attribute {asked!r} is missing from a node, or the same for two. "
                "Pass other `names=`, or none.",
                code="unusable_names",
                option="names",
            )
        return asked
    if network.label is not None and network.label in known:
        if _tells_apart(network, network.label, linked | set(network.nodes), options.bipartite):
            return network.label
        notes.append(
            Note(
                "the labels do not tell the nodes apart, so their numbers are the ids.",
                "unusable_names",
                "names",
            )
        )
    for key in known:
        if (
            key.lower() in _LIKELY_NAMES
            and _tells_apart(network, key, linked, options.bipartite)
            and any(str(network.nodes[node][key]) != str(node) for node in linked)
        ):
            notes.append(
                Note(
                    f'to name the nodes by their {key!r}, pass `names="{key}"`.',
                    "unused_names",
                    "names",
                )
            )
            break
    return None


def _orient(network: Network) -> None:
    """Turn each edge of a bipartite graph so that it leaves the first side."""
    for attribute in ("bipartite", "type"):
        sides = {node: values.get(attribute) for node, values in network.nodes.items()}
        ends = list(zip(network.sources, network.targets, strict=True))
        if all((sides.get(a), sides.get(b)) in ((0, 1), (1, 0)) for a, b in ends):
            network.sources = [b if sides[a] else a for a, b in ends]
            network.targets = [a if sides[a] else b for a, b in ends]
            return
    if not set(network.sources).isdisjoint(network.targets):
        raise InputError(
            "each edge of an undirected bipartite graph must join a node whose 'bipartite' "
            "attribute is 0 to one where it is 1. Add that, or leave out `bipartite=`.",
            code="no_sides",
            option="bipartite",
        )


def _settle_direction(network: Network, options: ReadOptions, notes: list[str]) -> bool:
    """Orient or thin out the edges as need be, and say whether the file is undirected."""
    if network.n_undirected and options.bipartite and options.undirected is not False:
        _orient(network)
    elif 0 < network.n_undirected == len(network.sources):
        return True
    elif network.n_undirected and not options.undirected:
        notes.append(
            Note(
                f"{counted(network.n_undirected, 'undirected edge')} among the arcs: "
                "each is kept once, one way.",
                "mixed_directions",
                "undirected",
            )
        )
    elif network.is_matrix:
        _settle_symmetry(network, options, notes)
    return False


def _settle_symmetry(network: Network, options: ReadOptions, notes: list[str]) -> None:
    ends = network.sources, network.targets
    number = {node: at for at, node in enumerate({*network.sources, *network.targets})}
    sources, targets = (np.array([number[node] for node in side]) for side in ends)
    values = np.array(network.attributes, object)
    if not keeps_one_triangle(
        sources, targets, values, options.undirected, options.bipartite, notes
    ):
        return
    pairs = list(zip(*ends, strict=True))
    place = {pair: at for at, pair in enumerate(pairs)}
    kept = [at for at, (a, b) in enumerate(pairs) if place[a, b] <= place[b, a]]
    columns: list[list[Any]] = [network.sources, network.targets, network.attributes, network.lines]
    for column in columns:
        column[:] = [column[at] for at in kept]


def _positions_as_names(wanted: ColumnSpec, attributes: list[Any]) -> ColumnSpec:
    """The ends are no attributes, so the position of a sign or a time does not count them."""
    for role in ("sign", "time"):
        if type(at := getattr(wanted, role)) is not int:
            continue
        is_there = 0 <= at < len(attributes)
        if not is_there and not (role == "time" and wanted.time_is_optional):
            raise InputError(
                f"the edges have no attribute number {at}; give `{role}=` as a name. "
                f"They have {listed(attributes) or 'none'}.",
                code="no_such_column",
                option=role,
            )
        name: dict[str, Any] = {role: attributes[at] if is_there else None}
        wanted = wanted._replace(**name)
    return wanted


def network_source(network: Network, options: ReadOptions, notes: list[str]) -> ColumnSource:
    """The edges as the columns `source` and `target`, and a column for each attribute."""
    undirected = _settle_direction(network, options, notes)
    linked = {*network.sources, *network.targets}
    if isolated := max(network.size, len(linked | set(network.nodes))) - len(linked):
        notes.append(
            Note(f"left out {counted(isolated, 'node')} without an edge.", "isolated_nodes")
        )
    columns = {"source": network.sources, "target": network.targets}
    if (key := _naming_attribute(network, linked, options, notes)) is not None:
        names = {node: network.nodes[node][key] for node in linked}
        columns = {role: [names[node] for node in ends] for role, ends in columns.items()}

    attributes = columns_of(network.attributes, network.defaults)
    for name, values in attributes.items():
        columns[f"{name} (attribute)" if name in ("source", "target") else name] = values
    wanted = options.wanted
    if wanted.source is None and wanted.target is None:
        wanted = wanted._replace(source="source", target="target")
    wanted = _positions_as_names(wanted, list(columns)[2:])
    if linked and wanted.sign is None and set(attributes) <= set(TIMES):
        wanted = wanted._replace(sign=False)
        notes.append(
            Note("no edge has a weight or a sign, so all signs are unknown.", "no_signs", "sign")
        )
    return nested_source(
        {name: compact(values) for name, values in columns.items()},
        options,
        lines=network.lines,
        spec=wanted,
        undirected=undirected,
        centred=True,
        notes=notes,
    )
