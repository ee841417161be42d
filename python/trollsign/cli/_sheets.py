"""The sheet of edges that someone is asked to label."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Positions, blocks
from trollsign._base.notes import warn
from trollsign.cli._answers import PLAIN_HEADER
from trollsign.cli._kept import KeptRows
from trollsign.cli._options import Input
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.io._layout import free_name
from trollsign.io.write.files import ROWS_AT_ONCE, write_table
from trollsign.io.write.table import Choices, Column, Names, Table, blank_like


def _spreadsheets_alter(ids: _core.Ids) -> bool:
    """Whether some id would come back from a spreadsheet as another number."""
    return re.search(rb"\0(?:0\d+|-?\d{12,})\0", b"\0" + ids.pack().tobytes()) is not None


def _plain_sheet(graph: SignedGraph, edges: Positions) -> Table:
    nodes = topology_of(graph).nodes

    def columns(span: slice) -> list[Column]:
        part = edges[span]
        ends = Names(nodes, graph.sources[part]), Names(nodes, graph.targets[part])
        return [*ends, np.zeros(len(part), np.int8)]

    rows = map(columns, blocks(len(edges), ROWS_AT_ONCE))
    return Table(PLAIN_HEADER, len(edges), rows, Choices(2, ["1", "-1"], is_closed=True))


def _own_choices(options: Mapping[str, Any]) -> list[str]:
    """A value for each sign that cannot be misread beside the user's own scale."""
    codes = [options[sign][0] for sign in ("positive", "negative") if sign in options]
    if len(codes) == 2 and all("," not in code and len(code) < 100 for code in codes):
        return codes
    return ["positive", "negative"] if codes or options.get("midpoint") else ["1", "-1"]


def _own_sheet(given: Input, edges: Positions) -> Table:
    kept = KeptRows(given)
    header = list(kept.own.header)
    if (sign := kept.own.roles.get("sign", len(header))) == len(header):
        header.append(free_name("sign", header))

    def rows() -> Iterator[list[Column]]:
        for span, columns in kept.of_edges(edges):
            if sign == len(columns):
                columns.append(np.zeros(len(edges[span]), np.int8))
            columns[sign] = blank_like(columns[sign])
            yield columns

    choices = Choices(sign, _own_choices(given.options), is_closed=False)
    return Table(header, len(edges), rows(), choices, is_own=True)


def write_sheet(output: str, given: Input, graph: SignedGraph, edges: Positions) -> None:
    """Write the distinct `edges` in their order, with a blank sign, for `--answers` to read back.

    `graph` is the one that `given` has read, with or without answers. With `--keep-columns`, each
    edge is shown as its row of the input.
    """
    table = _own_sheet(given, edges) if given.keeps_columns else _plain_sheet(graph, edges)
    if given.keeps_columns and set(table.header) == set(PLAIN_HEADER):
        # Answers take these names at their word, whatever roles the options gave them in GRAPH.
        table = _plain_sheet(graph, edges)
    write_table(output, table, raw_ids=given.raw_ids)
    if not output.lower().endswith(".xlsx") and _spreadsheets_alter(topology_of(graph).nodes.ids):
        warn(
            "a spreadsheet would alter ids that are long numbers or start with 0; "
            "an .xlsx sheet keeps them."
        )
