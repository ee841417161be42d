"""Delimited text.

The steps, each in a module: take the first `lines`, split them into a `table`, find its `header`,
tell its form (`attributes`, `matrix`, `sif` or plain columns), settle the `dialect`, and hand the
whole text to the Rust parser (`delimited`), minding a first line of `sizes`.
"""

import re

from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io._layout import Layout
from trollsign.io._options import ReadOptions
from trollsign.io.formats.text import attributes, matrix, matrix_clues, sif, sizes
from trollsign.io.formats.text.delimited import parse
from trollsign.io.formats.text.dialect import of_columns
from trollsign.io.formats.text.header import find_start
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.other_forms import refuse_other_forms
from trollsign.io.formats.text.table import Table, best_table
from trollsign.io.sources.streams import Stream


class AsMatrix(ReadOptions):
    """Options that make `add_text` read a matrix, for a format that hands its cells on as text."""


def _apply_konect_line(builder: Builder, head: bytes) -> None:
    if re.match(rb"% ?sym\b", head):
        builder.found_undirected()
    if re.match(rb"% ?bip\b", head) and not builder.bipartite:
        raise InputError("its first line says that the graph is bipartite; pass `bipartite=True`")


def _opened(builder: Builder, stream: Stream, options: ReadOptions) -> tuple[Text, Table]:
    text = Text.of(stream, options, builder.notes)
    _apply_konect_line(builder, text.head)
    refuse_other_forms(text, options)
    table = best_table(text, options, builder.codes)
    matrix_clues.refuse_triangle(table)
    return text, table


def _add_columns(builder: Builder, text: Text, table: Table) -> None:
    start = find_start(table)
    if not table.options.wanted.has_ends:
        matrix_clues.validate_two_sided(table)
        if start.header is None:
            matrix_clues.validate_bare(table, builder.notes)
    start = sizes.without_short_line(text, table, start, builder.notes)
    builder.notes += start.notes
    dialect = of_columns(table, start, builder)
    rows = parse(builder, text, dialect, table.options)
    sizes.validate_first_row(table, start, rows, builder)
    if table.options.layouts is not None:
        table.options.layouts.append(Layout.of(dialect.names, dialect.roles, dialect))


def add_text(builder: Builder, stream: Stream, options: ReadOptions) -> None:
    """Read a text of any form that its content shows."""
    text, table = _opened(builder, stream, options)
    if isinstance(options, AsMatrix):
        matrix.add(builder, text, table)
    elif dialect := attributes.dialect_of(text, table, builder):
        parse(builder, text, dialect, options)
    elif not options.wanted.has_ends and matrix_clues.is_named(table):
        matrix.add(builder, text, table)
    elif dialect := sif.recognised(text, table, builder):
        parse(builder, text, dialect, options)
    else:
        _add_columns(builder, text, table)


def add_matrix_text(builder: Builder, stream: Stream, options: ReadOptions) -> None:
    """Read an adjacency matrix, with or without names."""
    matrix.add(builder, *_opened(builder, stream, options))


def add_sif_text(builder: Builder, stream: Stream, options: ReadOptions) -> None:
    """Read lines of a source, a sign and any number of targets."""
    text, table = _opened(builder, stream, options)
    parse(builder, text, sif.dialect_of(sif.table_of(text, table), builder.notes), options)
