"""Ties the input's own rows to the edges of a network, for `keep_columns=`."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Nodes, Positions
from trollsign.graph._internals import topology_of
from trollsign.io._own_rows import OwnRows
from trollsign.io._read import Reading
from trollsign.io.write.table import Column, NodeIds
from trollsign.workflows.networks import Network


class KeptRows:
    """Every row of an input that was read with its rows tracked, and became `network`."""

    def __init__(self, reading: Reading, network: Network) -> None:
        assert reading.row_graph is not None
        assert reading.row_map is not None
        self._row_map, self._network = reading.row_map, network
        #: An edge for each row, repeats and self-loops included.
        self.graph = reading.row_graph
        self._nodes = topology_of(self.graph).nodes
        ends = NodeIds(self._nodes, self.graph.sources), NodeIds(self._nodes, self.graph.targets)
        self.own = OwnRows(reading.layouts, ends)

    def is_included(self) -> NDArray[np.bool_]:
        """Whether neither end of each row is an excluded account."""
        if self._network.excluded is None:
            return np.ones(self.graph.n_edges, bool)
        is_excluded = self._network.is_excluded(self._nodes.ids)
        return np.asarray(~(is_excluded[self.graph.sources] | is_excluded[self.graph.targets]))

    def edges_of(self, rows: Positions) -> Nodes:
        """The network's edge for each of these included rows, or `NONE` if it became no edge."""
        edges = self._row_map.edges_of(rows)
        if (kept := self._network.kept_edges) is not None:
            is_edge = edges != _core.NONE
            edges[is_edge] = np.searchsorted(kept, edges[is_edge])
        return edges

    def cells_of(self, edges: Positions) -> Iterator[tuple[slice, list[Column]]]:
        """Blocks with a row for each of the distinct `edges`, in their order, with their spans."""
        return self.own.in_order(self._row_map.rows_of(self._network.original_edges(edges)))
