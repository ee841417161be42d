"""A graph's parts to and from plain arrays, for saving and pickling."""

from typing import Any

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.saving import State, ensure
from trollsign.graph._parts import Parts, Report
from trollsign.graph._topology import NodeTable, Topology
from trollsign.schema._attributes import AttributeTable
from trollsign.schema._schema import Schema


def ids_state(ids: _core.Ids) -> State:
    numbers = ids.to_ints()
    return State({}, {"names": ids.pack()} if numbers is None else {"numbers": numbers})


def ids_from(state: State) -> _core.Ids:
    if "numbers" in state.arrays:
        return _core.Ids.from_ints(state.array("numbers", np.int64, None))
    packed = state.array("names", np.uint8, None).tobytes()
    text = "\0" + packed.decode()
    ensure(text.endswith("\0") and "\0\0" not in text, "a name is empty or cut short")
    return _core.Ids.unpack(packed)


def graph_state(parts: Parts) -> State:
    nodes = parts.topology.nodes
    values = {
        "integers": nodes.integers,
        "boundary": nodes.boundary,
        "undirected": parts.undirected,
        "report": parts.report._asdict(),
        "repeats": parts.topology.has_repeats,
        "midpoint": parts.midpoint,
        "schema": None if parts.schema is None else parts.schema.to_plain(),
    }
    arrays: dict[str, Any] = {
        "sources": parts.topology.sources,
        "targets": parts.topology.targets,
        "signs": parts.signs,
        "weights": parts.weights,
        "times": parts.times,
        "neutral": None if parts.neutral is None else parts.neutral.view(np.uint8),
    }
    present = {name: array for name, array in arrays.items() if array is not None}
    state = State(values, present).nested("ids", ids_state(nodes.ids))
    tables = {"attributes": parts.attributes, "node_attributes": parts.node_attributes}
    for name, table in tables.items():
        if table is not None:
            state = state.nested(name, table.state())
    return state


def _has_distinct_names(nodes: NodeTable, side: range) -> bool:
    """Integers are saved in ascending order, which spares building their index."""
    if (numbers := nodes.ids.to_ints()) is not None:
        numbers = numbers[side.start : side.stop]
        if (numbers[:-1] < numbers[1:]).all():
            return True
    return len(nodes.index(side)) == len(side)


def _check_topology(topology: Topology, undirected: bool) -> None:
    """Kernels rely on distinct names, positions in range, and no undeclared repeats."""
    nodes, sources, targets = topology.nodes, topology.sources, topology.targets
    ensure(not nodes.integers or nodes.ids.all_integers(), "an id is not an integer")
    _core.check_edges(topology.pairs.topology.edges, undirected)
    for side in {nodes.side(True), nodes.side(False)}:
        ensure(_has_distinct_names(nodes, side), "two nodes have one name")
    if nodes.boundary is not None and len(sources):
        first, second = (sources, targets) if sources[0] < targets[0] else (targets, sources)
        ensure(first.max() < nodes.boundary <= second.min(), "an edge stays on one side")


def _check_parts(parts: Parts) -> None:
    signs, weights, neutral = parts.signs, parts.weights, parts.neutral
    ensure(-1 <= signs.min(initial=0) <= signs.max(initial=0) <= 1, "a sign is not +1, -1 or 0")
    ensure(weights is None or np.array_equal(np.sign(weights), signs != 0), "a weight is wrong")
    if neutral is not None:
        ensure(parts.midpoint is not None and not signs[neutral].any(), "a neutral rating is wrong")
    _check_topology(parts.topology, parts.undirected)


def _topology_from(state: State) -> Topology:
    ids, boundary = ids_from(state.part("ids")), state.values["boundary"]
    if boundary is not None:
        checks.integer("boundary", boundary, 0, len(ids))
    nodes = NodeTable(ids, checks.flag("integers", state.values["integers"]), boundary)
    sources = state.array("sources", np.uint32, None)
    targets = state.array("targets", np.uint32, len(sources))
    may_repeat = checks.flag("repeats", state.values.get("repeats", False))
    return Topology(nodes, sources, targets, may_repeat)


def parts_from(state: State, *, trusted: bool = False) -> Parts:
    """The inverse of `graph_state`, for every version of the format.

    Version 2 added times and `undirected`. Version 3 added repeats, the schema, the midpoint,
    neutral ratings and attributes.
    """
    topology, values = _topology_from(state), state.values
    n_edges = len(topology.sources)

    def column(name: str, dtype: type, blanks: bool = False) -> Any:
        return state.array(name, dtype, n_edges, blanks=blanks) if name in state.arrays else None

    def table(name: str, n_rows: int) -> AttributeTable | None:
        return AttributeTable.from_state(state.part(name), n_rows) if name in values else None

    counts = {name: checks.integer(name, count, 0) for name, count in values["report"].items()}
    schema, midpoint = values.get("schema"), values.get("midpoint")
    neutral = column("neutral", np.uint8)
    parts = Parts(
        topology=topology,
        signs=state.array("signs", np.int8, n_edges),
        weights=column("weights", np.float64),
        report=Report(**counts),
        times=column("times", np.float64, blanks=True),
        undirected=checks.flag("undirected", values.get("undirected", False)),
        schema=None if schema is None else Schema.from_plain(schema),
        attributes=table("attributes", n_edges),
        node_attributes=table("node_attributes", len(topology.nodes)),
        midpoint=None if midpoint is None else checks.number("midpoint", midpoint),
        neutral=None if neutral is None else neutral != 0,
    )
    if not trusted:
        _check_parts(parts)
    return parts
