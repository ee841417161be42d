"""Adds the signs on filled-in sheets to a graph."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Nodes, Positions
from trollsign._base.notes import counted, warn
from trollsign.graph import SignedGraph
from trollsign.graph._internals import parts_of, topology_of
from trollsign.workflows.inputs import listed
from trollsign.workflows.sheet_reading import EDGE_COLUMN, Sheet, read_sheet


def _last_open_edges(graph: SignedGraph) -> Positions:
    """For each pair, its last edge of unknown sign, or else its last edge."""
    topology, unknown = topology_of(graph), graph.unknown_edges
    last_unknown = np.full(len(topology.last_edges), -1)
    np.maximum.at(last_unknown, topology.pairs.of_edge[unknown], unknown)
    return np.where(last_unknown < 0, topology.last_edges, last_unknown)


def _among_repeats(sheet: Sheet, graph: SignedGraph, rows: Positions, pairs: Nodes) -> Positions:
    """The edge of each of the sheet's `rows`, among the edges of its pair in `pairs`."""
    pair_of = topology_of(graph).pairs.of_edge
    numbers = np.full(len(rows), np.nan) if sheet.edge_numbers is None else sheet.edge_numbers[rows]
    in_range = (numbers >= 0) & (numbers < graph.n_edges) & (numbers == np.floor(numbers))
    numbered = np.where(in_range, numbers, 0).astype(np.int64)
    is_numbered = in_range & (pair_of[numbered] == pairs)
    is_guessed = ~is_numbered & (np.bincount(pair_of)[pairs] > 1) & sheet.is_filled[rows]
    if n_guessed := int(is_guessed.sum()):
        warn(
            f"{sheet.name}: for {counted(n_guessed, 'answer')}, the pair has several rows, and no "
            f"{EDGE_COLUMN} names one of them. Each went to its pair's last blank row, or else to "
            "its last row.",
            code="unnumbered_answers",
        )
    return np.where(is_numbered, numbered, _last_open_edges(graph)[pairs])


def _edges_of(sheet: Sheet, graph: SignedGraph) -> Positions:
    """The edge that each row of the sheet is about, or `NONE`."""
    topology = topology_of(graph)
    sources, targets = topology.locate(sheet.rows.sources, sheet.rows.targets)
    edges = topology.find(sources, targets).astype(np.int64)
    if graph.undirected:
        edges = np.where(edges == _core.NONE, topology.find(targets, sources), edges)
    if graph.has_repeats:
        rows = np.flatnonzero(edges != _core.NONE)
        edges[rows] = _among_repeats(sheet, graph, rows, topology.pairs.of_edge[edges[rows]])
    return edges


def _warn_of_unmatched(sheet: Sheet, rows: Positions) -> None:
    first = sheet.rows.take(rows[:3])
    ends = (ids.to_list(False) for ids in (first.sources, first.targets))
    examples = ", ".join(f"{source!r} -> {target!r}" for source, target in zip(*ends, strict=True))
    warn(
        f"{sheet.name}: skipped {counted(len(rows), 'row')} matching no edge, such as {examples}.",
        code="unmatched_answers",
    )


def _answered_rows(sheet: Sheet, edges: Positions) -> Positions:
    """The rows that give an edge its answer. Of several rows for one edge, the last stands."""
    is_filled, is_matched = sheet.is_filled, edges != _core.NONE
    if not is_filled.any():
        warn(f"{sheet.name}: no sign is filled in.", code="empty_sheet")
    if len(unmatched := np.flatnonzero(is_filled & ~is_matched)):
        _warn_of_unmatched(sheet, unmatched)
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
    is_neutral = sheet.is_neutral[rows]
    if is_neutral.any():
        graph = SignedGraph(parts_of(graph).with_neutral(edges[is_neutral]))
        rows, edges = rows[~is_neutral], edges[~is_neutral]
    if sheet.has_ratings:
        ratings = sheet.rows.ratings[rows]
        return SignedGraph(parts_of(graph).with_signed_weights(edges, ratings))
    # A bare sign that confirms a rating leaves its magnitude alone.
    signs = sheet.rows.signs[rows]
    is_new = graph.signs[edges] != signs
    return graph.with_signs(edges[is_new], signs[is_new])


def add_answers(
    graph: SignedGraph, sheets: Sequence[Any], options: Mapping[str, Any]
) -> tuple[SignedGraph, Positions]:
    """The graph with each sheet's signs in turn, and the edges that the sheets left blank."""
    original = graph
    offered = [np.empty(0, np.int64)]
    was_answered = np.zeros(graph.n_edges if sheets else 0, bool)
    for source in sheets:
        sheet = read_sheet(source, original, options)
        edge_of_row = _edges_of(sheet, original)
        offered.append(edge_of_row[edge_of_row != _core.NONE])
        rows = _answered_rows(sheet, edge_of_row)
        edges = edge_of_row[rows]
        signs = graph.signs[edges]
        is_flipped = (signs != 0) & (signs != sheet.rows.signs[rows])
        _warn_of_overruled(sheet, is_flipped & ~was_answered[edges], "the graph")
        _warn_of_overruled(sheet, is_flipped & was_answered[edges], "an earlier sheet")
        was_answered[edges] = True
        graph = _with_rows(graph, sheet, rows, edges)
    edges = np.unique(np.concatenate(offered))
    return graph, edges[graph.signs[edges] == 0]


def with_answers(graph: SignedGraph, sheet: Any, **options: Any) -> SignedGraph:
    """`graph` with the signs of a sheet, or of a list of them. See `SignedGraph.with_answers`."""
    return add_answers(graph, listed(sheet), options)[0]
