"""Ties the input's own rows to the graph's edges, for `--keep-columns`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Nodes, Positions
from trollsign._base.notes import warn
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.io._layout import distinct
from trollsign.io._own_rows import OwnRows
from trollsign.io._read import Rows, read_row_graph
from trollsign.io.sources.spool import rewound
from trollsign.io.write.table import Column, Names
from trollsign.models._pairs import IdPairs
from trollsign.workflows.inputs import Input


def edges_of(graph: SignedGraph, other: SignedGraph) -> Nodes:
    """For each edge of `other`, the edge of `graph` between the same ids, or `NONE`."""
    topology, ids = topology_of(graph), topology_of(other).nodes.ids
    as_source, as_target = topology.locate(ids, ids)
    sources, targets = as_source[other.sources], as_target[other.targets]
    edges = topology.find(sources, targets)
    if graph.undirected:
        edges = np.where(edges == _core.NONE, topology.find(targets, sources), edges)
    return edges


def with_ours(names: Sequence[Any], ours: Sequence[str]) -> list[str]:
    """The input's names, and then `ours`. Where two clash, ours gives way."""
    free = distinct(ours, names)
    if changed := [name for name, wanted in zip(free, ours, strict=True) if name != wanted]:
        warn(
            f"the input has columns with the usual names, so the new ones are {', '.join(changed)}."
        )
    return [*names, *free]


class KeptRows:
    """Every row of an input that has been read as a graph."""

    def __init__(self, data: Input) -> None:
        graph = data.graph
        self._graph = graph
        self._duplicates = data.options.get("duplicates", "last")
        #: An edge for each row, repeats and self-loops included.
        self.rows = graph
        #: The edge of `graph` that each row became, or `NONE`.
        self.edges: Nodes = np.arange(graph.n_edges, dtype=np.uint32)
        if graph.report.rows != graph.n_edges:
            self.rows = read_row_graph([*map(rewound, data.sources)], data.options)
            self.edges = edges_of(graph, self.rows)
        nodes = topology_of(self.rows).nodes
        ends = Names(nodes, self.rows.sources), Names(nodes, self.rows.targets)
        self.own = OwnRows(data.layouts, ends, data.options)

    def _rows_of(self, edges: Positions) -> Positions:
        """For each edge, the row that gave it its sign, or else its last row."""
        if self.rows is self._graph:
            return edges
        rows = np.flatnonzero(np.isin(self.edges, edges))
        owners = self.edges[rows]
        keys = [-rows if self._duplicates == "first" else rows]
        if self._duplicates == "latest" and self.rows.times is not None:
            keys.append(np.nan_to_num(self.rows.times[rows], nan=-np.inf))
        order = np.lexsort([*keys, self.rows.signs[rows] == self._graph.signs[owners], owners])
        return rows[order[np.searchsorted(owners[order], edges, side="right") - 1]]

    def pairs(self, rows: Positions) -> IdPairs:
        found = Rows.of(self.rows.subgraph(rows))
        return IdPairs(found.sources, found.targets, found.times)

    def of_edges(self, edges: Positions) -> Iterator[tuple[slice, list[Column]]]:
        """Blocks with a row for each of the distinct `edges`, in their order, with their spans."""
        return self.own.in_order(self._rows_of(edges))
