"""Delimited text.

The steps, each in a module: take the first `lines`, split them into a `table`, find its `header`,
tell its form (`networkx_dicts`, `matrix`, `sif` or plain columns), settle the `dialect`, and hand
the text to the Rust parser (`delimited`), whole or in `line_batches`.
"""

import re
from functools import partial

from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.graph._tables import add_table
from trollsign.io._layout import Layout
from trollsign.io._options import ReadOptions
from trollsign.io.formats.text import matrix, matrix_clues, networkx_dicts, sif, sizes
from trollsign.io.formats.text.delimited import parse
from trollsign.io.formats.text.dialect import Dialect, of_columns
from trollsign.io.formats.text.header import Start, find_start
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.other_forms import refuse_other_forms
from trollsign.io.formats.text.table import Table, best_table, column
from trollsign.io.sources.streams import Stream


def _apply_konect_line(builder: Builder, head: bytes) -> None:
    if re.match(rb"% ?sym\b", head):
        builder.found_undirected()
    if re.match(rb"% ?bip\b", head) and not builder.bipartite:
        raise InputError(
            "its first line says that the graph is bipartite; pass `bipartite=True`",
            code="two_kinds_of_node",
            option="bipartite",
            suggestion={"bipartite": True},
        )


def find_table(builder: Builder, text: Text, options: ReadOptions) -> Table:
    """The head of `text`, split into cells. An earlier table's names help to find its header."""
    like, wanted = builder.like, options.wanted
    codes = builder.codes or (None if like is None else like.codes)
    if like is not None and not wanted.has_ends:
        source, target = (end and end.name for end in (like.source, like.target))
        named = options._replace(wanted=wanted._replace(source=source, target=target))
        if source and target and (table := best_table(text, named, codes)).naming:
            return table
    return best_table(text, options, codes)


def find_dialect(builder: Builder, table: Table, is_whole: bool) -> tuple[Dialect, Start] | None:
    """How to parse the text's lines as edges, and where they start; `None` if it is a matrix.

    Unless the text `is_whole`, its first lines may look like a matrix by chance, and pass.
    """
    text, options = table.text, table.options
    if options.form is not None:
        is_sif = options.form == "sif"
        return (sif.dialect_of(sif.table_of(text, table), builder), Start()) if is_sif else None
    if dialect := networkx_dicts.dialect_of(text, table, builder):
        return dialect, Start()
    if not options.wanted.has_ends and matrix_clues.is_named(table):
        return None
    if dialect := sif.recognised(text, table, builder):
        return dialect, Start()
    start = find_start(table)
    if is_whole and not options.wanted.has_ends:
        matrix_clues.validate_two_sided(table)
        if start.header is None:
            matrix_clues.validate_bare(table, builder.notes)
    start = sizes.without_short_line(text, table, start, builder.notes)
    builder.notes += start.notes
    return of_columns(table, start, builder), start


def add_text(builder: Builder, stream: Stream, options: ReadOptions) -> Layout:
    """Add the edges of a text, in the form that `options` ask for or that its content shows."""
    text = Text.of(stream, options, builder.notes)
    _apply_konect_line(builder, text.head)
    refuse_other_forms(text, options)
    table = find_table(builder, text, options)
    matrix_clues.refuse_triangle(table)
    if (found := find_dialect(builder, table, is_whole=True)) is None:
        return Layout(schema=add_table(builder, matrix.read(text, table), options.wanted))
    dialect, start = found
    schema, n_rows = parse(
        builder,
        text,
        dialect,
        requires_times=builder.requires_times(options.wanted),
        notes_marks=options.comments is None,
    )
    if not dialect.names:
        return Layout(schema=schema)
    sizes.validate_first_row(table, start, n_rows)
    sample = partial(column, table.below(start.before))
    return Layout.of(dialect.names, schema, dialect)._replace(sample=sample)
