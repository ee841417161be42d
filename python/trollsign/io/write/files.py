"""Writes tables and reports to the file that a name asks for."""

import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import IO, Any, TypeAlias

import numpy as np

from trollsign._base import checks, display, progress
from trollsign._base.arrays import blocks
from trollsign._base.output import atomic_output, is_written_directly
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import attributes_of, checked_graph, signed_weights, topology_of
from trollsign.io._layout import distinct
from trollsign.io.write.from_arrays import texts_of
from trollsign.io.write.losses import warn_of_losses
from trollsign.io.write.suffixes import COMPRESSORS, suffixes, table_format
from trollsign.io.write.table import Column, NodeIds, Numbers, OutputTable, Times, length
from trollsign.io.write.writers import write_arrow, write_delimited, write_json
from trollsign.schema._times import column_name

Destination: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

ROWS_AT_ONCE = 1 << 19


def _blocks(table: OutputTable) -> Iterator[Sequence[Column]]:
    with progress.task("writing", table.n_rows) as advance:
        for block in table.blocks:
            yield block
            advance(length(block[0]))


def _writer_for(file: Any) -> Callable[[bytes], object]:
    """A function that writes UTF-8 to an open file. A terminal gets control characters escaped."""
    if isinstance(file, io.TextIOBase) and hasattr(file, "buffer") and file is sys.stdout:
        file.flush()
        file = file.buffer
    is_terminal = hasattr(file, "isatty") and file.isatty()
    is_text = isinstance(file, io.TextIOBase)

    def write(data: bytes) -> None:
        if is_terminal:
            data = display.inert(data.decode(), keep_tabs=True).encode()
        file.write(data.decode() if is_text else data)

    return write


@contextmanager
def _output(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A file that appears whole or not at all, compressed if its name says so."""
    with atomic_output(path) as file:
        compressor = COMPRESSORS.get(suffixes(path).compression, nullcontext)
        with compressor(file) as compressed:
            yield compressed


def _format_of(path: Destination) -> str:
    return table_format(path) if isinstance(path, str | os.PathLike) else "csv"


def write_table(
    path: Destination, table: OutputTable, *, delimiter: str | None = None, raw_ids: bool = False
) -> None:
    """Write `table` in the format that the name ends in; `-` is standard output."""
    checks.choice("delimiter", delimiter, (None, ",", "\t", ";", "|"))
    if hasattr(path, "write") or path == "-":
        stream = sys.stdout if path == "-" else path
        return write_delimited(_writer_for(stream), table, delimiter or ",", raw_ids)
    format = _format_of(path)
    if delimiter is not None and format not in ("csv", "tsv"):
        raise InputError(f"`delimiter=` does not apply to {format} files")
    table = table._replace(blocks=_blocks(table))
    with _output(path) as file:
        if format == "xlsx":
            from trollsign.io.write.xlsx import write_xlsx

            write_xlsx(file, table)
        elif format in ("parquet", "arrow"):
            write_arrow(file, table, format == "parquet")
        elif format in ("json", "jsonl"):
            write_json(file, table, format == "jsonl")
        else:
            usual = "\t" if format == "tsv" else ","
            may_stall = is_written_directly(os.path.expanduser(os.fsdecode(path)))
            write_delimited(_writer_for(file), table, delimiter or usual, raw_ids, may_stall)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write a report to a file, or to standard output for `-`."""
    with nullcontext(sys.stdout) if path == "-" else _output(path) as file:
        _writer_for(file)(f"{text}\n".encode())


def _edge_columns(graph: SignedGraph, span: slice) -> list[Column]:
    nodes, signs = topology_of(graph).nodes, graph.signs[span]
    columns: list[Column] = [
        NodeIds(nodes, graph.sources[span]),
        NodeIds(nodes, graph.targets[span]),
    ]
    if graph.weights is None:
        columns.append(signs)
    else:
        ratings = np.where(signs == 0, np.nan, signed_weights(graph, span))
        columns.append(Numbers(ratings, ratings=True))
    if graph.times is not None:
        columns.append(Times(graph.times[span]))
    if (attributes := attributes_of(graph)) is not None:
        for values in attributes.take(span).to_columns().values():
            columns.append(Numbers(values) if values.dtype.kind == "f" else texts_of(values))
    return columns


def write_edges(
    graph: SignedGraph, path: Destination, *, delimiter: str | None = None, raw_ids: bool = False
) -> None:
    """Write `source,target,sign` for every edge, so that `read_edges` gives the graph back.

    An unknown sign is blank, and a weighted graph has its ratings in the sign column. The numbers
    of `graph.times` follow as a fourth column, and then any attributes. Where the file cannot hold
    something, such as the two sides of a bipartite graph, a `TrollsignWarning` names the option to
    read it back with. Nodes without an edge are left out.

    Args:
        graph: The graph to write.
        path: A path, an open file, or `"-"` for standard output. The name decides the format:
            `.xlsx`, `.parquet`, `.arrow`, `.json`, `.jsonl`, `.tsv`, or else CSV, with `.gz`,
            `.bz2`, `.xz` or `.zst` to compress it. The suffix of any other format is refused.
        delimiter: A comma, a tab, a semicolon or a pipe. By default a tab for `.tsv`, else a comma.
        raw_ids: Leave out the apostrophe before an id that a spreadsheet would run as a formula.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, -1])
        >>> ts.write_edges(graph, "edges.csv.gz")
        >>> ts.read_edges("edges.csv.gz").signs.tolist()
        [1, -1]
    """
    header = ["source", "target", "sign"]
    if (times := checked_graph(graph).times) is not None:
        header.append(column_name(times))
    attributes = attributes_of(graph)
    attribute_names = [] if attributes is None else distinct(attributes.names, header)
    rows = (_edge_columns(graph, span) for span in blocks(graph.n_edges, ROWS_AT_ONCE))
    table = OutputTable([*header, *attribute_names], graph.n_edges, rows)
    write_table(path, table, delimiter=delimiter, raw_ids=checks.flag("raw_ids", raw_ids))
    warn_of_losses(graph, _format_of(path), raw_ids, attribute_names)
