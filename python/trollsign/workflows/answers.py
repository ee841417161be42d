"""Adds the signs on filled-in sheets to a graph."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Positions
from trollsign._base.notes import counted, warn
from trollsign.graph import SignedGraph
from trollsign.graph._internals import parts_of, schema_of, topology_of
from trollsign.schema import Schema
from trollsign.workflows.inputs import listed
from trollsign.workflows.sheet_reading import Sheet, read_sheet


def _edges_of(sheet: Sheet, graph: SignedGraph) -> Positions:
    """The edge that each row of the sheet is about, or `NONE`."""
    topology = topology_of(graph)
    sources, targets = topology.locate(sheet.rows.sources, sheet.rows.targets)
    edges = topology.find(sources, targets)
    if graph.undirected:
        edges = np.where(edges == _core.NONE, topology.find(targets, sources), edges)
    return edges.astype(np.int64)


def _warn_of_unmatched(sheet: Sheet, rows: Positions, graph: SignedGraph) -> None:
    first = sheet.rows.take(rows[:3])
    ends = (ids.to_list(False) for ids in (first.sources, first.targets))
    examples = ", ".join(f"{source!r} -> {target!r}" for source, target in zip(*ends, strict=True))
    warn(
        f"{sheet.name}: skipped {counted(len(rows), 'row')} matching no edge, such as {examples}.",
        code="unmatched_answers",
    )


def _answered_rows(sheet: Sheet, edges: Positions, graph: SignedGraph) -> Positions:
    """The rows that give an edge its sign. Of several rows for one edge, the last stands."""
    is_filled, is_matched = sheet.rows.signs != 0, edges != _core.NONE
    if not is_filled.any():
        warn(f"{sheet.name}: no sign is filled in.", code="empty_sheet")
    if len(unmatched := np.flatnonzero(is_filled & ~is_matched)):
        _warn_of_unmatched(sheet, unmatched, graph)
    backwards = np.flatnonzero(is_filled & is_matched)[::-1]
    _, last, same_edge = np.unique(edges[backwards], return_index=True, return_inverse=True)
    signs = sheet.rows.signs[backwards]
    _warn_of_overruled(sheet, signs != signs[last][same_edge], "another row for the same edge")
    return backwards[last]


def _warn_of_overruled(sheet: Sheet, is_overruled: NDArray[np.bool_], whose: str) -> None:
    if count := int(is_overruled.sum()):
        warn(
            f"{sheet.name}: {counted(count, 'answer')} overruled a sign of {whose}.",
            code="overruled_signs",
        )


def _with_rows(graph: SignedGraph, sheet: Sheet, rows: Positions, edges: Positions) -> SignedGraph:
    if sheet.has_ratings:
        ratings = sheet.rows.ratings[rows]
        return SignedGraph(parts_of(graph).with_signed_weights(edges, ratings))
    # A bare sign that confirms a rating leaves its magnitude alone.
    signs = sheet.rows.signs[rows]
    is_new = graph.signs[edges] != signs
    return graph.with_signs(edges[is_new], signs[is_new])


def add_answers(
    graph: SignedGraph, sheets: Sequence[Any], options: Mapping[str, Any], schema: Schema
) -> tuple[SignedGraph, Positions]:
    """The graph with each sheet's signs in turn, and the edges that the sheets left blank."""
    original = graph
    offered = [np.empty(0, np.int64)]
    was_answered = np.zeros(graph.n_edges if sheets else 0, bool)
    for source in sheets:
        sheet = read_sheet(source, original, schema, options)
        edge_of_row = _edges_of(sheet, original)
        offered.append(edge_of_row[edge_of_row != _core.NONE])
        rows = _answered_rows(sheet, edge_of_row, graph)
        edges = edge_of_row[rows]
        is_flipped = graph.signs[edges] == -sheet.rows.signs[rows]
        _warn_of_overruled(sheet, is_flipped & ~was_answered[edges], "the graph")
        _warn_of_overruled(sheet, is_flipped & was_answered[edges], "an earlier sheet")
        was_answered[edges] = True
        graph = _with_rows(graph, sheet, rows, edges)
    edges = np.unique(np.concatenate(offered))
    return graph, edges[graph.signs[edges] == 0]


def with_answers(graph: SignedGraph, sheet: Any, **options: Any) -> SignedGraph:
    """`graph` with the signs of a sheet, or of a list of them. See `SignedGraph.with_answers`."""
    return add_answers(graph, listed(sheet), options, schema_of(graph) or Schema())[0]
