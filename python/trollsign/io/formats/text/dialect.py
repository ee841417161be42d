"""What the Rust parser must know about a text, and how a table of plain columns settles it."""

import re
from functools import partial
from typing import NamedTuple

from trollsign import _core
from trollsign.graph._builder import Builder
from trollsign.io.formats.text.header import Start
from trollsign.io.formats.text.table import Row, Table, column, is_number
from trollsign.schema import _column_roles
from trollsign.schema._column_names import names_role
from trollsign.schema._direction_column import apply_directions, find_directions
from trollsign.schema._sign_column import ratings_in
from trollsign.schema._time_column import TimeColumn, find_time

_NO_COLUMN = 2**31
_DIRECTED = re.compile(rb'(?i)[,;|\t\n] ?"?(?:directed|mutual)"? ?[,;|\t\r\n]')

#: The positions of the source, the target and the sign, if there is one.
Roles = tuple[int, int, int | None]


class Dialect(NamedTuple):
    """What `_core.TextReader` needs, and where in the head the rows start."""

    delimiter: str
    columns: tuple[int, int, int]
    width: int
    comments: bool | None
    numeric: tuple[bool, bool]
    guarded: bool
    first_line: int
    offset: int
    #: Whether the sampled rows reach the sign column, so that a shorter one is worth a note.
    full_rows: bool
    #: The header's cells above `columns`, so that it is known when it comes again.
    header: tuple[str, ...] | None
    #: Whether cells beyond `width` are more targets.
    lists: bool = False
    #: The keys of the dict that ends each line, which are the columns after the ids.
    keys: list[str] | None = None
    time_column: TimeColumn | None = None
    #: The name of each plain column, which is empty if it has none.
    names: tuple[str, ...] = ()

    @property
    def time(self) -> int | None:
        return None if self.time_column is None else self.time_column.at

    @property
    def roles(self) -> dict[str, int]:
        """The position of the column for each role that has one."""
        places = zip(("source", "target", "sign", "time"), (*self.columns, self.time), strict=True)
        return {role: at for role, at in places if at is not None and at < len(self.names)}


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


def settled(
    table: Table, start: Start, rows: list[Row], roles: Roles, width: int, names: list[str] | None
) -> Dialect:
    """The dialect that reads `roles` from rows such as `rows`."""
    options, (source, target, sign) = table.options, roles
    columns = (source, target, _NO_COLUMN if sign is None else sign)

    def holds_numbers(at: int) -> bool:
        return options.floats and all(map(_core.is_number_id, filter(None, column(rows, at))))

    numbers_first = bool(rows) and all(map(is_number, column(rows, 0)))
    offset, line = _first_edge(table, start.before)
    return Dialect(
        delimiter=table.delimiter,
        columns=columns,
        width=width,
        comments=(numbers_first or None) if options.comments is None else options.comments,
        numeric=(holds_numbers(source), holds_numbers(target)),
        guarded=options.guarded,
        first_line=line,
        offset=offset,
        full_rows=table.width >= width,
        header=_repeatable(names, columns),
    )


def _looks_like_signs(cells: list[str]) -> bool:
    """Whether the cells are words, negative numbers, or only 0 and 1, as ids seldom are."""
    ratings = ratings_in(cells)
    if not ratings:
        return False
    words = not any(map(is_number, cells))
    return words or min(ratings) < 0 or (len(cells) > 2 and set(ratings) <= {0, 1})


def _has_row_names(names: list[str], rows: list[Row]) -> bool:
    """Whether the rows start with a number that the header leaves out, as R writes them."""
    if not rows or any(
        len(row.cells) != len(names) + 1 or not row.cells[0].isdecimal() for row in rows
    ):
        return False
    last = column(rows, len(names))
    times = ratings_in(last) is None and all(map(is_number, last))
    if len(names) == 2:
        signs_in_place = _looks_like_signs(last)
    else:
        signs_in_place = len(names) == 3 and {"-1"} <= set(column(rows, 2)) <= {"1", "-1", ""}
    distinct = len(set(column(rows, 0))) == len(rows)
    return distinct and any(last) and not signs_in_place and not (times and len(names) <= 3)


def _width(table: Table, names: list[str] | None, rows: list[Row], sign: int | None) -> int:
    """The columns that are accounted for. Text beyond them is worth a note."""
    if names is None:
        return max(table.width, 3)
    if rows and not any(column(rows, len(names))):
        return max(len(names), table.width)
    return max(len(names), 0 if sign is None else sign + 1)


def _apply_directions(table: Table, cells: list[str], builder: Builder) -> None:
    """The parser does not read this column, so an arc below the sample is found by its word."""
    apply_directions(builder, cells)
    if builder.undirected and not table.is_whole:
        table.text.forbid(
            _DIRECTED,
            "its first edges are undirected, but a later row says directed. Pass "
            "`undirected=False` to keep each edge as it is written, or `undirected=True`.",
        )


def of_columns(table: Table, start: Start, builder: Builder) -> Dialect:
    """The dialect of a table with an edge on each row."""
    wanted, top = table.options.wanted, start.header or start.stray
    rows = [row for row in table.below(start.before) if top is None or row.cells != top.cells]
    names = None if start.header is None else start.header.cells
    if names is not None and _has_row_names(names, rows):
        names = ["", *names]
    padded = names and names + [""] * (table.width - len(names))
    n_columns, sample = len(padded) if padded else max(table.width, 3), partial(column, rows)
    roles = _column_roles.choose(
        padded,
        n_columns,
        wanted,
        sample,
        builder.notes,
        codes=builder.codes,
        bipartite=builder.bipartite,
    )
    if (directions := find_directions(builder, padded, sample)) is not None:
        _apply_directions(table, sample(directions), builder)
    time = find_time(builder, padded, n_columns, wanted, roles, sample)
    last = max(*roles[:2], 0 if time is None else time.at)
    width = max(_width(table, names, rows, roles[2]), last + 1)
    if start.stray is not None and names_role("source", start.stray.cells[:1], wanted):
        names = start.stray.cells
    dialect = settled(table, start, rows, roles, width, names)
    shown = padded or names or []
    return dialect._replace(time_column=time, names=(*shown, *[""] * (width - len(shown))))
