"""The tables of edges that someone is asked to label or to check, and that come back as answers."""

from collections.abc import Iterator

import numpy as np

from trollsign._base.arrays import Positions, blocks
from trollsign._base.results import Columns
from trollsign.io._layout import free_name
from trollsign.io.write.files import ROWS_AT_ONCE
from trollsign.io.write.table import Choices, Column, Table, blank_like, columns_of, ends_of, length
from trollsign.schema import Schema
from trollsign.workflows.inputs import Input
from trollsign.workflows.kept_rows import KeptRows, with_ours
from trollsign.workflows.networks import Network
from trollsign.workflows.sheet_reading import PLAIN_HEADER, PLAIN_MARK, has_scale, needs_plain_mark

#: A drop-down's values are separated by commas, and all of them must fit in 255 characters.
_LONGEST_CHOICE = 99


def plain_table(network: Network, schema: Schema, edges: Positions, added: Columns) -> Table:
    """The ids and the sign of each of `edges`, and then the `added` columns."""
    graph = network.graph
    if needs_plain_mark(schema):
        added = added | {PLAIN_MARK: np.full(len(edges), "1 or -1", object)}
    rows = (
        [*ends_of(graph, edges[span]), graph.signs[edges[span]], *columns_of(added, span)]
        for span in blocks(len(edges), ROWS_AT_ONCE)
    )
    return Table([*PLAIN_HEADER, *added], len(edges), rows)


def own_table(network: Network, data: Input, edges: Positions, added: Columns) -> Table:
    """The input's own row for each of the distinct `edges`, and then the `added` columns."""
    kept = KeptRows(data)
    rows = (
        [*cells, *columns_of(added, span)]
        for span, cells in kept.of_edges(network.original_edges(edges))
    )
    return Table(with_ours(kept.own.header, list(added)), len(edges), rows, is_own=True)


def plain_sheet(network: Network, schema: Schema, edges: Positions) -> Table:
    """A sheet of unknown `edges`, with a drop-down for their signs."""
    choices = Choices(PLAIN_HEADER.index("sign"), ["1", "-1"], is_closed=True)
    return plain_table(network, schema, edges, {})._replace(choices=choices)


def _own_choices(schema: Schema) -> list[str]:
    """A value for each sign that cannot be misread beside the input's own scale."""
    if schema.codes is not None:
        codes = [*schema.codes.positive[:1], *schema.codes.negative[:1]]
        if sum("," not in code and len(code) <= _LONGEST_CHOICE for code in codes) == 2:
            return codes
    return ["positive", "negative"] if has_scale(schema) else ["1", "-1"]


def own_sheet(network: Network, data: Input, schema: Schema, edges: Positions) -> Table:
    """The input's own rows for unknown `edges`, with a blank column for their signs."""
    table = own_table(network, data, edges, {})
    header = list(table.header)
    if schema.sign is None:
        header.append(free_name("sign", header))
    sign = len(header) - 1 if schema.sign is None else schema.sign.at

    def rows() -> Iterator[list[Column]]:
        for block in table.blocks:
            cells = list(block)
            if sign == len(cells):
                cells.append(np.zeros(length(cells[0]), np.int8))
            cells[sign] = blank_like(cells[sign])
            yield cells

    choices = Choices(sign, _own_choices(schema), is_closed=False)
    return table._replace(header=header, blocks=rows(), choices=choices)
