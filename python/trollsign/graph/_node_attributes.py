"""Matches a table about the accounts to the nodes of a graph."""

import re
from collections.abc import Sequence

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Nodes
from trollsign._base.columns import as_column, as_ids, trimmed
from trollsign._base.notes import counted
from trollsign._base.text_column import TextColumn
from trollsign.exceptions import InputError
from trollsign.graph._topology import NodeTable
from trollsign.schema import Schema
from trollsign.schema._attributes import AttributeTable
from trollsign.schema._column_names import INDEX_NAMES
from trollsign.schema._columns import ColumnSource
from trollsign.schema._frames import frame_source, is_frame
from trollsign.schema._notes import Note

#: The names of a column of ids. An earlier pattern beats a later one.
_ID_NAMES = (
    re.compile(r"(?i)(?:node|user|account|member|vertex)[ _.]?id|id"),
    re.compile(r"(?i)(?:node|user|account|member|vertex)(?:[ _.]?name)?"),
)


def _refusal(cause: str, code: str) -> InputError:
    return InputError(f"`node_attributes=` {cause}", code=code, option="node_attributes")


def id_column(names: Sequence[str], ends: Sequence[str | None] = ()) -> int:
    """The column that is named like one of the graph's `ends` or like an id, or else the first."""
    found = [at for at, name in enumerate(names) if name in ends]
    for pattern in _ID_NAMES:
        found += [at for at, name in enumerate(names) if pattern.fullmatch(name)]
    return found[0] if found else 0


def ids_in(table: ColumnSource, at: int, role: str) -> _core.Ids:
    """The ids in one column of a table about nodes."""
    (cells,) = table.load([at])
    column = as_column(cells.to_list() if isinstance(cells, TextColumn) else cells, role)
    ids, any_text = as_ids(column, role)
    return trimmed(ids, role) if any_text and not table.exact_ids else ids


def read_node_attributes(source: object) -> ColumnSource:
    """The columns of a frame, or of the file at a path."""
    if is_frame(source):
        return frame_source(source)._replace(exact_ids=True)
    # Files are read a layer above this one, and only a path needs that layer.
    from trollsign.io._whole_table import read_table

    return read_table(source)


def _sides(nodes: NodeTable, id_name: str, ends: Sequence[str | None]) -> list[range]:
    """The nodes that the table is about: one side if its ids are named after that end."""
    if nodes.boundary is not None and id_name not in ends:
        return [nodes.side(True), nodes.side(False)]
    return [nodes.side(id_name == ends[0])]


def _row_of_each_node(nodes: NodeTable, ids: _core.Ids, sides: list[range]) -> Nodes:
    if len(_core.IdIndex(ids, 0, len(ids))) < len(ids):
        raise _refusal("has several rows for one id; keep one row for each", "repeated_id")
    matches = [nodes.index(side).find(ids) for side in sides]
    if len(matches) > 1 and np.any(np.maximum(*matches) != _core.NONE):
        raise _refusal(
            "has an id that is both a source and a target, which are different nodes here. "
            "Give its column of ids the name of the source column or of the target column.",
            "ambiguous_id",
        )
    row_of_node = np.full(len(nodes), _core.NONE, np.uint32)
    for found in matches:
        rows = np.flatnonzero(found != _core.NONE)
        row_of_node[found[rows]] = rows
    return row_of_node


def attributes_of_nodes(
    table: ColumnSource, nodes: NodeTable, schema: Schema, notes: list[str]
) -> AttributeTable:
    """The table's other columns, with a row for each of `nodes`, which is blank if it has none."""
    names = table.names or [f"column_{at}" for at in range(len(table.labels))]
    ends = [None if end is None else end.name for end in (schema.source, schema.target)]
    id_at = id_column(names, ends)
    others = [at for at, name in enumerate(names) if at != id_at and name not in INDEX_NAMES]
    if not others:
        raise _refusal("needs a column of ids and at least one other", "no_attributes")
    if len({names[at] for at in others}) < len(others):
        raise _refusal("has two columns with the same name", "ambiguous_column")
    ids, sides = ids_in(table, id_at, "node_attributes"), _sides(nodes, names[id_at], ends)
    rows = _row_of_each_node(nodes, ids, sides)
    n_found, n_nodes = int(np.count_nonzero(rows != _core.NONE)), sum(map(len, sides))
    if n_nodes and not n_found:
        cause = f"has none of the graph's ids in its column {names[id_at]!r}"
        raise _refusal(f"{cause}; put the ids first, or call their column 'id'", "no_known_ids")
    if n_found < n_nodes:
        text = f"`node_attributes=` has no row for {counted(n_nodes - n_found, 'node')}."
        notes.append(Note(text, "nodes_without_attributes", "node_attributes"))
    columns = dict(zip((names[at] for at in others), table.load(others), strict=True))
    return AttributeTable.from_columns(columns).take(rows)
