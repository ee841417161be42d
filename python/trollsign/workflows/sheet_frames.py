"""A round of labelling on a frame or a graph in memory, behind `labelling.sheet`."""

from collections.abc import Mapping
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import Positions
from trollsign._base.extras import require
from trollsign._base.notes import counted, warn
from trollsign._base.results import Columns
from trollsign.graph import SignedGraph
from trollsign.graph._labels import edge_columns
from trollsign.io._layout import free_name
from trollsign.io._options import refuse
from trollsign.labelling import suggest
from trollsign.workflows._native_frames import NativeFrame, native_frame
from trollsign.workflows.inputs import given_options
from trollsign.workflows.networks import Network, prepare
from trollsign.workflows.sheet_reading import sheet_schema
from trollsign.workflows.sheet_tables import edge_numbers, plain_columns
from trollsign.workflows.sheets import labelling_pool


def _next_edges(network: Network, n: int, seed: int | None) -> Positions:
    edges = suggest(network.graph, n, among=labelling_pool(network), seed=seed)
    if len(edges) < n:
        warn(
            f"the sheet has {counted(len(edges), 'row')} and not {n:,}, since every other row has "
            "a sign or was offered before.",
            code="short_sheet",
        )
    return edges


def _graph_sheet(network: Network, edges: Positions) -> Any:
    """A plain sheet, indexed by the edges' positions."""
    labels = edge_columns(network.graph, edges)
    columns = {"source": labels.pop("source"), "target": labels.pop("target")}
    columns["sign"] = np.full(len(edges), np.nan)
    columns |= labels | plain_columns(network, edges, {})
    return require("pandas", "frames").DataFrame(columns, index=edges)


def _rows_of(frame: NativeFrame, rows: Positions) -> Any:
    """A new table of the same kind, with these rows in this order."""
    if not isinstance(frame.table, Mapping):
        chosen = nw.from_native(frame.table, eager_only=True)[rows]
        # pandas warns of assignments to a selection, unless it is a copy.
        return chosen.clone().to_native()
    columns = {name: list(values) for name, values in frame.table.items()}
    return {name: [values[row] for row in rows] for name, values in columns.items()}


def _frame_sheet(
    frame: NativeFrame, n: int, answers: Any, seed: int | None, options: Mapping[str, Any]
) -> Any:
    """The frame's own rows, with a column for the signs if it has none."""
    graph, _, row_map, skipped = frame.read(options)
    network = prepare(graph, answers)
    edges = _next_edges(network, n, seed)
    rows = np.delete(np.arange(row_map.n_rows + len(skipped)), skipped)[row_map.rows_of(edges)]
    added: Columns = {}
    schema = sheet_schema(network.graph)
    if schema.sign is None or schema.negative_flag is not None:
        added[free_name("sign", frame.names)] = np.full(len(edges), np.nan)
    added |= edge_numbers(network, edges)
    sheet = _rows_of(frame, rows)
    return native_frame(sheet).with_columns(added) if added else sheet


def sheet_of(table: Any, n: int, answers: Any, seed: int | None, options: Mapping[str, Any]) -> Any:
    """See `labelling.sheet`."""
    n, options = checks.integer("n", n, 0), given_options(options)
    if not isinstance(table, SignedGraph):
        return _frame_sheet(native_frame(table), n, answers, seed, options)
    refuse(options, "a graph, which has been read already")
    network = prepare(table, answers)
    return _graph_sheet(network, _next_edges(network, n, seed))
