"""What the Rust parser must know about a text, and how a table of plain columns settles it."""

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io.formats.text.header import Start, has_row_names
from trollsign.io.formats.text.table import Row, Table, column, is_number
from trollsign.schema import Column, Schema
from trollsign.schema._column_names import names_role
from trollsign.schema._direction_column import says_undirected
from trollsign.schema._infer import TableSample, infer_schema
from trollsign.schema._sign_codes import SignCodes

_NO_COLUMN = 2**31
_DIRECTED = re.compile(rb'(?i)[,;|\t\n] ?"?(?:directed|mutual)"? ?[,;|\t\r\n]')


def _position(found: Column | None) -> int | None:
    return None if found is None else found.at


def _main_columns(schema: Schema) -> tuple[int, int, int]:
    roles = schema.roles
    return roles["source"], roles["target"], roles.get("sign", _NO_COLUMN)


class Dialect(NamedTuple):
    """What `_core.TextReader` reads, by these names, and where in the head the rows start."""

    schema: Schema
    delimiter: str
    width: int
    comments: bool | None = None
    #: Whether the source and the target hold numbers, so that `7.0` is 7.
    numeric: tuple[bool, bool] = (False, False)
    #: Whether an apostrophe before a formula is undone.
    guarded: bool = False
    drops_missing_ids: bool = False
    #: The sign of every row, if the text has no column of signs and its folder gives one.
    fixed_sign: str | None = None
    first_line: int = 1
    offset: int = 0
    #: Whether the sampled rows reach the sign column, so that a shorter one is worth a note.
    full_rows: bool = False
    #: The header's cells above `columns`, so that it is known when it comes again.
    header: tuple[str, ...] | None = None
    #: Whether cells beyond `width` are more targets.
    lists: bool = False
    #: The keys of the dict that ends each line, which are the columns after the ids.
    keys: list[str] | None = None
    #: The name of each column, which is empty if it has none. Only plain columns have these.
    names: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[int, int, int]:
        """The positions of the source, the target and the sign."""
        return _main_columns(self.schema)

    @property
    def time(self) -> int | None:
        return _position(self.schema.time)

    @property
    def negative_flag(self) -> int | None:
        return _position(self.schema.negative_flag)

    @property
    def weight(self) -> int | None:
        return _position(self.schema.weight)

    @property
    def attributes(self) -> list[int]:
        return [attribute.at for attribute in self.schema.attributes]

    @property
    def codes(self) -> SignCodes | None:
        return self.schema.codes

    @property
    def inverted_at(self) -> float | None:
        """The midpoint, if the ratings above it are the negative ones."""
        return (self.schema.midpoint or 0.0) if self.schema.inverted else None


def _first_edge(table: Table, before: Row | None) -> tuple[int, int]:
    """The offset and the line at which parsing starts."""
    if before is None:
        return 0, table.text.first_line
    after = [(row.offset, row.line) for row in table.all if row.offset > before.offset]
    return after[0] if after else (len(table.text.head), before.line + 1)


def _repeatable(names: list[str] | None, columns: tuple[int, int, int]) -> tuple[str, ...] | None:
    """The names above `columns`, unless an edge could be spelled the same."""
    if names is None:
        return None
    source, target, sign = (names[at].strip() if at < len(names) else "" for at in columns)
    if not (source and target) or is_number(source) or is_number(target):
        return None
    return source, target, sign


def dialect_for(
    builder: Builder,
    table: Table,
    start: Start,
    schema: Schema,
    width: int,
    *,
    rows: list[Row],
    names: list[str] | None = None,
) -> Dialect:
    """The dialect that reads `schema` from rows such as `rows`, below a header of `names`."""
    options, columns = table.options, _main_columns(schema)

    def holds_numbers(at: int) -> bool:
        return options.floats and all(map(_core.is_number_id, filter(None, column(rows, at))))

    numbers_first = bool(rows) and all(map(is_number, column(rows, 0)))
    offset, line = _first_edge(table, start.before)
    return Dialect(
        schema=schema,
        delimiter=table.delimiter,
        width=width,
        comments=(numbers_first or None) if options.comments is None else options.comments,
        numeric=(holds_numbers(columns[0]), holds_numbers(columns[1])),
        guarded=options.guarded,
        drops_missing_ids=builder.drops_missing_ids,
        fixed_sign=builder.folder_sign if schema.sign is None else None,
        first_line=line,
        offset=offset,
        full_rows=table.width >= width,
        header=_repeatable(names, columns),
    )


def _width(table: Table, names: list[str] | None, rows: list[Row], sign: int | None) -> int:
    """The columns that are accounted for. Text beyond them is worth a note."""
    if names is None:
        return max(table.width, 3)
    if rows and not any(column(rows, len(names))):
        return max(len(names), table.width)
    return max(len(names), 0 if sign is None else sign + 1)


def _apply_directions(table: Table, cells: Sequence[str], builder: Builder) -> None:
    """The parser does not read this column, so an arc below the sample is found by its word."""
    if not says_undirected(cells, builder.notes):
        return
    builder.found_undirected()
    if not table.is_whole:
        error = InputError(
            "its first edges are undirected, but a later row says directed. Pass "
            "`undirected=False` to keep each edge as it is written, or `undirected=True`.",
            code="mixed_directions",
            option="undirected",
        )
        table.text.forbid(_DIRECTED, error)


def of_columns(table: Table, start: Start, builder: Builder) -> Dialect:
    """The dialect of a table with an edge on each row."""
    wanted, top = table.options.wanted, start.header or start.stray
    rows = [row for row in table.below(start.before) if top is None or row.cells != top.cells]
    names = None if start.header is None else start.header.cells
    if names is not None and has_row_names(names, rows):
        names = ["", *names]
    padded = names and names + [""] * (table.width - len(names))
    sample = TableSample(
        padded, len(padded) if padded else max(table.width, 3), partial(column, rows)
    )
    schema = infer_schema(sample, builder.schema_options(wanted), builder.notes)
    if schema.direction is not None:
        _apply_directions(table, sample.cells(schema.direction.at), builder)
    last = max(at for role, at in schema.roles.items() if role != "sign")
    width = max(_width(table, names, rows, _position(schema.sign)), last + 1)
    if start.stray is not None and names_role("source", start.stray.cells[:1], wanted):
        names = start.stray.cells
    dialect = dialect_for(builder, table, start, schema, width, rows=rows, names=names)
    shown = padded or names or []
    return dialect._replace(names=(*shown, *[""] * (width - len(shown))))
