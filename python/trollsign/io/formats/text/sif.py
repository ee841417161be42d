"""Cytoscape's SIF: a source, the kind of interaction, and any number of targets."""

import re
from functools import partial

from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io.formats.text.dialect import Dialect, dialect_for
from trollsign.io.formats.text.header import Start
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.table import BLANKS, Row, Table, column, is_number
from trollsign.schema._column_names import ROLES, ColumnSpec, names_role
from trollsign.schema._infer import TableSample, infer_schema
from trollsign.schema._notes import Note

_SUFFIX = re.compile(r"(?i)\.sif(?:\.(?:gz|bz2|xz|zst|zip))?$")
#: Fewer rows than this can show a pattern by chance.
_ENOUGH = 4


def table_of(text: Text, table: Table) -> Table:
    """Where there is a tab, spaces are part of the names."""
    may_differ = table.options.delimiter is None and table.delimiter == BLANKS
    if may_differ and any(b"\t" in text.line_at(row.offset).strip() for row in table.rows):
        return Table(text, "\t", table.options, table.codes)
    return table


def _has_kinds_in_the_middle(table: Table, rows: list[Row]) -> bool:
    """Whether the second column holds signs or kinds, and the third holds nodes."""
    sources, kinds, targets = (set(column(rows, at)) for at in range(3))
    if all(table.rating(cell) is not None for cell in targets):
        # Among numbers, only what no id would be gives the signs away.
        nodes = all(map(str.isdecimal, targets)) and not targets <= {"0", "1"}
        words = all(table.is_sign(cell) and not is_number(cell) for cell in kinds)
        both = kinds == {"1", "-1"} and len(rows) >= _ENOUGH
        return nodes and all(map(str.isdecimal, sources)) and (words or both)
    linked = not sources.isdisjoint(targets)
    if any(map(is_number, kinds)):
        signs = all(table.rating(cell) in (1, -1, 0) for cell in kinds)
        return signs and (linked or "-1" in kinds or table.options.wanted.sign is None)
    if not kinds.isdisjoint(sources | targets):
        return False
    signs_found = 2 * sum(map(table.is_sign, column(rows, 1))) > len(rows)
    return signs_found or (linked and len(rows) >= _ENOUGH and 2 * len(kinds) <= len(rows))


def _has_names(table: Table) -> bool:
    first, wanted = table.rows[0].cells, table.options.wanted
    named = sum(names_role(role, first, wanted) for role in ROLES)
    return bool(table.naming) or (named > 0 and not table.is_sign(table.rows[0].cell(1)))


def _header(table: Table) -> Row | None:
    """A first row that alone has no sign in the middle, and whose cells never come back."""
    first, rows = table.rows[0], [row for row in table.rows[1:] if row.filled > 2]
    if table.options.header is not None:
        return first if table.options.header else None
    alone = table.rating(first.cell(1)) is None and all(map(table.is_sign, column(rows, 1)))
    cells = {cell for row in rows for cell in row.cells}
    return first if rows and first.filled > 2 and alone and cells.isdisjoint(first.cells) else None


def dialect_of(table: Table, builder: Builder) -> Dialect:
    """The dialect that reads each line as a source, a sign and its targets."""
    wanted = table.options.wanted
    if wanted.has_ends or not (wanted.sign is None or wanted.sign is False or wanted.sign == 1):
        raise InputError(
            "SIF has no columns to choose. To use `source=`, `target=` or `sign=`, "
            'pass `format="text"`.',
            code="option_does_not_apply",
            option="format",
        )
    header = _header(table) if table.rows else None
    if header is not None and not table.options.header:
        text = f"took line {header.line}, {table.quote(header)}, as the header (see `header=`)."
        builder.notes.append(Note(text, "guessed_header", "header"))
    rows, spec = table.below(header), ColumnSpec(0, 2, False if wanted.sign is False else 1, False)
    sample = TableSample(None, 3, partial(column, rows))
    schema = infer_schema(sample, builder.schema_options(spec), builder.notes)
    names = None if header is None else header.cells
    dialect = dialect_for(builder, table, Start(header, header), schema, 3, rows=rows, names=names)
    return dialect._replace(lists=True)


def _has_more_columns(rows: list[Row]) -> bool:
    """Whether all rows go on alike with cells that are no nodes, such as a citation."""
    nodes = {row.cell(at) for row in rows for at in (0, 2)}
    alike = len({len(row.cells) for row in rows}) == 1 and len(rows[0].cells) > 3
    return alike and len(rows) > 1 and nodes.isdisjoint(column(rows, 3))


def recognised(text: Text, table: Table, builder: Builder) -> Dialect | None:
    """The dialect, if the file's name or its content shows the sign to be in the middle."""
    wanted = table.options.wanted
    if wanted.has_ends or not (wanted.sign is None or wanted.sign is False) or not table.rows:
        return None
    table = table_of(text, table)
    if not table.rows or table.options.header or _has_names(table):
        return None
    rows = [row for row in table.below(_header(table)) if row.filled > 1]
    full = [row for row in rows if row.filled > 2]
    if not full or len(full) < len(rows):
        return None
    if not _has_kinds_in_the_middle(table, full):
        by_name = _SUFFIX.search(builder.name or "") and not all(map(table.has_sign, full))
        return dialect_of(table, builder) if by_name else None
    dialect = dialect_of(table, builder)
    if _has_more_columns(full) and not _SUFFIX.search(builder.name or ""):
        note = (
            "read the first three columns as source, sign and target; "
            'if the others are more targets, pass `format="sif"`.'
        )
        builder.notes.append(Note(note, "sign_in_middle", "format"))
        return dialect._replace(lists=False, width=len(full[0].cells))
    if all(map(is_number, column(full, 1) + column(full, 2))):
        note = "took the middle column as the sign (see `sign=`)."
        builder.notes.append(Note(note, "sign_in_middle", "sign"))
    return dialect
