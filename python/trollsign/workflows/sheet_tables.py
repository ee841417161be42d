"""The tables of edges that someone is asked to label or to check, and that come back as answers."""

from collections.abc import Iterator

import numpy as np

from trollsign._base.arrays import Positions, blocks
from trollsign._base.results import Columns
from trollsign.graph._internals import attributes_of, time_format_of
from trollsign.io._layout import distinct, free_name, with_ours
from trollsign.io.write.files import ROWS_AT_ONCE
from trollsign.io.write.from_arrays import columns_of
from trollsign.io.write.table import Column, DropDown, OutputTable, blank_like, ends_of, length
from trollsign.schema import Schema
from trollsign.schema._times import as_dates
from trollsign.workflows.kept_rows import KeptRows
from trollsign.workflows.networks import Network
from trollsign.workflows.sheet_reading import (
    EDGE_COLUMN,
    PLAIN_HEADER,
    PLAIN_MARK,
    has_scale,
    needs_plain_mark,
    sheet_schema,
)

#: A drop-down's values are separated by commas, and all of them must fit in 255 characters.
_LONGEST_CHOICE = 99


def edge_numbers(network: Network, edges: Positions) -> Columns:
    """The column that tells the edges of one pair apart, if any pair has several."""
    return {EDGE_COLUMN: network.original_edges(edges)} if network.original.has_repeats else {}


def plain_columns(network: Network, edges: Positions, predictions: Columns) -> Columns:
    """All that follows the ids and the sign on a plain sheet."""
    graph, context = network.graph, {}
    if graph.has_repeats and graph.times is not None:
        context["time"] = as_dates(graph.times[edges], time_format_of(graph))
    ours = edge_numbers(network, edges)
    if needs_plain_mark(sheet_schema(graph)):
        ours[PLAIN_MARK] = np.full(len(edges), "1 or -1", object)
    if (attributes := attributes_of(graph)) is not None:
        names = distinct(attributes.names, [*PLAIN_HEADER, *context, *predictions, *ours])
        context |= dict(zip(names, attributes.take(edges).to_columns().values(), strict=True))
    return predictions | context | ours


def plain_table(network: Network, edges: Positions, predictions: Columns) -> OutputTable:
    """The ids and the sign of each of `edges`, with any predictions and attributes."""
    graph, added = network.graph, plain_columns(network, edges, predictions)
    rows = (
        [*ends_of(graph, edges[span]), graph.signs[edges[span]], *columns_of(added, span)]
        for span in blocks(len(edges), ROWS_AT_ONCE)
    )
    return OutputTable([*PLAIN_HEADER, *added], len(edges), rows)


def own_table(kept: KeptRows, edges: Positions, added: Columns) -> OutputTable:
    """The input's own row for each of the distinct `edges`, and then the `added` columns."""
    header = kept.own.header
    # An input that was once a sheet has edge numbers of its own, which no longer hold.
    if EDGE_COLUMN in header:
        header = [free_name(name, header) if name == EDGE_COLUMN else name for name in header]
    rows = ([*cells, *columns_of(added, span)] for span, cells in kept.cells_of(edges))
    return OutputTable(with_ours(header, list(added)), len(edges), rows, is_own=True)


def plain_sheet(network: Network, edges: Positions) -> OutputTable:
    """A sheet of unknown `edges`, with a drop-down for their signs."""
    drop_down = DropDown(PLAIN_HEADER.index("sign"), ["1", "-1"], is_strict=True)
    return plain_table(network, edges, {})._replace(drop_down=drop_down)


def _own_choices(schema: Schema) -> list[str]:
    """A value for each sign that cannot be misread beside the input's own scale."""
    if schema.codes is not None:
        codes = [*schema.codes.positive[:1], *schema.codes.negative[:1]]
        if sum("," not in code and len(code) <= _LONGEST_CHOICE for code in codes) == 2:
            return codes
    return ["positive", "negative"] if has_scale(schema) else ["1", "-1"]


def own_sheet(kept: KeptRows, network: Network, edges: Positions) -> OutputTable:
    """The input's own rows for unknown `edges`, with a blank column for their signs."""
    table, n_own = own_table(kept, edges, edge_numbers(network, edges)), len(kept.own.header)
    header, sign = list(table.header), kept.own.roles.get("sign", n_own)
    if sign == n_own:
        header.insert(sign, free_name("sign", header))

    def rows() -> Iterator[list[Column]]:
        for cells in map(list, table.blocks):
            if sign == n_own:
                cells.insert(sign, np.zeros(length(cells[0]), np.int8))
            cells[sign] = blank_like(cells[sign])
            yield cells

    drop_down = DropDown(sign, _own_choices(sheet_schema(network.graph)), is_strict=False)
    return table._replace(header=header, blocks=rows(), drop_down=drop_down)
