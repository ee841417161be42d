"""Which edge each row of an input became."""

from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Nodes, Positions


class RowMap(NamedTuple):
    """The rows of an input and the edges of its graph. Without arrays, row `i` is edge `i`."""

    n_rows: int
    edge_of_row: Nodes | None = None
    row_of_edge: Nodes | None = None

    def edges_of(self, rows: Positions | None = None) -> Nodes:
        """The edge of each of `rows`, or of every row, with `NONE` for a row that was dropped."""
        if self.edge_of_row is not None:
            return self.edge_of_row if rows is None else self.edge_of_row[rows]
        return np.arange(self.n_rows, dtype=np.uint32) if rows is None else rows.astype(np.uint32)

    def rows_of(self, edges: Positions) -> Positions:
        """For each of `edges`, the row that gave it its sign and its time."""
        return edges if self.row_of_edge is None else self.row_of_edge[edges].astype(np.int64)
