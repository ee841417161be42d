"""Where the edges start: below any titles and any header."""

import re
from typing import NamedTuple

from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.io.formats.text.lines import on_lines
from trollsign.io.formats.text.node_lists import lines_of_nodes
from trollsign.io.formats.text.table import BLANKS, MAX_TITLES, Row, Table, column, is_number
from trollsign.schema._column_names import ROLES, may_name_signs, names_role, plainly_names_ends
from trollsign.schema._end_names import kind_of
from trollsign.schema._notes import Note
from trollsign.schema._sign_column import ratings_in


class Start(NamedTuple):
    """The top of a table."""

    header: Row | None = None
    #: The last row before the edges.
    before: Row | None = None
    notes: tuple[str, ...] = ()
    #: A header further down, as when a file without one was joined to a file with one.
    stray: Row | None = None


def _other_ids(row: Row, rows: list[Row]) -> set[str]:
    others = (other for other in rows if other.cells != row.cells)
    return {cell for other in others for cell in other.cells[:2]} - {""}


def _could_be_names(table: Table, row: Row) -> bool:
    """Names are not numbers, and do not come back as ids."""
    ids = _other_ids(row, table.below(row))
    return not any(map(is_number, row.cells)) and ids.isdisjoint(row.cells[:2])


def _resembles_ids(table: Table, row: Row) -> bool:
    """Whether the row's first cells stand elsewhere as ids, or do so but for their digits."""
    shapes = {re.sub(r"\d+", "0", cell) for cell in _other_ids(row, table.rows)}
    return any(re.sub(r"\d+", "0", cell) in shapes for cell in row.cells[:2])


def _names_a_sign(table: Table, row: Row) -> bool:
    """Whether the row has a name for the signs that is not one of them, as `trust` may be."""
    if not names_role("sign", row.cells, table.options.wanted):
        return False
    if not table.has_sign(row):
        return True
    others = column([other for other in table.rows if other.cells != row.cells], 2)
    words_below = any(table.is_sign(cell) and not is_number(cell) for cell in others)
    return any(map(is_number, others)) and not words_below


def _is_header(table: Table, row: Row) -> bool:
    """Whether the data agree that a row with the usual names is no edge."""
    wanted = table.options.wanted
    if _names_a_sign(table, row) or isinstance(wanted.source, str) or row not in table.rows:
        return True
    if any(map(is_number, row.cells)):
        return False
    if table.has_sign(row) and names_role("sign", row.cells, wanted):
        return plainly_names_ends(row.cells) or not _resembles_ids(table, row)
    if table.rating(row.cell(2)) is None:
        return _could_be_names(table, row)
    return not _resembles_ids(table, row)


def _is_edge_above(table: Table, row: Row, header: Row) -> bool:
    """Whether a row above `header` is an edge, and no title."""
    if not (row.cell(0) and row.cell(1)) or table.rating(row.cell(2)) is None:
        return False
    if table.numeric:
        return all(map(is_number, row.cells[:2]))
    if len(row.cells) != table.width and not (len(row.cells) == 2 and table.width == 3):
        return False
    ids = _other_ids(row, table.below(header))
    if any(" " in cell or cell.endswith(":") for cell in set(row.cells[:2]) - ids):
        return table.has_sign(row)
    sure = plainly_names_ends(header.cells) or _names_a_sign(table, header)
    return not sure or table.has_sign(row) or _resembles_ids(table, row)


def titles_note(table: Table, titles: list[Row]) -> tuple[str, ...]:
    if not titles:
        return ()
    where = on_lines([row.line for row in titles])
    return (f"skipped {counted(len(titles), 'title row')} ({where}): {table.quote(titles[0])}.",)


def _count_titles(table: Table) -> int:
    """The rows at the top that are too narrow or too wordy to be a header or an edge."""
    rows, titles = table.rows[: MAX_TITLES + 2], 0
    while titles + 1 < len(rows) and not table.is_edge(row := rows[titles]):
        fits = table.delimiter != BLANKS or len(row.cells) in (table.width - 1, table.width)
        if row.filled > 1 and fits:
            break
        titles += 1
    return titles if any(map(table.is_edge, rows[titles:])) else 0


def _heads_chosen_signs(table: Table, first: Row, following: list[Row]) -> bool:
    """Whether the column that `sign=` gives by position has a word above its signs."""
    at = table.options.wanted.sign
    if type(at) is not int or at < 0 or table.rating(first.cell(at)) is not None:
        return False
    return any(table.is_sign(row.cell(at)) for row in following)


def _heads_effects(table: Table, first: Row) -> bool:
    """Whether a name such as `effect` stands above signs, in a row that has none."""
    kinds = [at for at, name in enumerate(first.cells) if may_name_signs(name)]
    above_signs = any(table.is_sign(row.cell(at)) for at in kinds for row in table.below(first))
    return above_signs and not any(map(table.is_sign, first.cells))


def _heads_numbers(table: Table, first: Row) -> bool:
    """Whether a word that is no sign stands above a column of nothing but numbers."""
    rows = table.below(first)
    return len(rows) > 1 and any(
        table.rating(name) is None and all(map(is_number, column(rows, at)))
        for at, name in enumerate(first.cells)
    )


def _by_position(table: Table) -> Start:
    """The first row after the titles is the header if it cannot be an edge."""
    options, titles = table.options, _count_titles(table)
    notes = titles_note(table, table.rows[:titles])
    first, following = table.rows[titles], table.rows[titles + 1 : titles + 2]
    named = any(names_role(role, first.cells, options.wanted) for role in ROLES)
    named = named or sum(kind_of(name) is not None for name in first.cells) > 1
    plausible = not table.is_edge(first) and _could_be_names(table, first)
    above_edges = any(map(table.is_edge, following)) or _heads_chosen_signs(table, first, following)
    is_header = plausible and (
        named or above_edges or _heads_effects(table, first) or _heads_numbers(table, first)
    )
    if options.header or is_header:
        if not (options.header or named or table.numeric):
            message = (
                f"took line {first.line}, {table.quote(first)}, as the header (see `header=`)."
            )
            notes += (Note(message, "guessed_header", "header"),)
        return Start(first, first, notes)
    return Start(None, table.rows[titles - 1] if titles else None, notes)


def _below_nodes(table: Table, lines: int) -> Start:
    """Pass over a list of nodes, or say how to unless a header follows within the sample."""
    last = table.text.first_line + lines - 1
    header = next((row for row in table.naming if row.line == last + 1), None)
    if header is None:
        raise InputError(
            f"it lists nodes down to line {last}, and edges only below that. "
            f"Pass `skip_rows={last}`.",
            code="list_of_nodes",
            option="skip_rows",
            suggestion={"skip_rows": last},
        )
    return Start(header, header, (f"skipped the list of nodes, down to line {last}.",))


def find_start(table: Table) -> Start:
    if lines := lines_of_nodes(table.text):
        return _below_nodes(table, lines)
    if table.options.header is False:
        return Start()
    header = next((row for row in table.naming if _is_header(table, row)), None)
    if header is None:
        return _by_position(table)
    above = [row for row in table.rows if row.offset < header.offset]
    if not any(_is_edge_above(table, row, header) for row in above):
        return Start(header, header, titles_note(table, above))
    sure = plainly_names_ends(header.cells) or _names_a_sign(table, header)
    return _by_position(table)._replace(stray=header if sure else None)


def _looks_like_signs(cells: list[str]) -> bool:
    """Whether the cells are words, negative numbers, or only 0 and 1, as ids seldom are."""
    ratings = ratings_in(cells)
    if not ratings:
        return False
    words = not any(map(is_number, cells))
    return words or min(ratings) < 0 or (len(cells) > 2 and set(ratings) <= {0, 1})


def _ends_follow_first_column(names: list[str], rows: list[Row]) -> bool:
    """Whether the second and third columns hold the nodes, and the first holds something else."""
    first, second, third = (set(column(rows, at)) for at in range(3))
    signs_moved = len(names) > 2 and ratings_in([*third]) is None and ratings_in(column(rows, 3))
    return first.isdisjoint(second | third) and bool(signs_moved or second & third)


def has_row_names(names: list[str], rows: list[Row]) -> bool:
    """Whether each row starts with a name that the header leaves out, as R writes them."""
    if not rows or any(len(row.cells) != len(names) + 1 for row in rows):
        return False
    first, last = column(rows, 0), column(rows, len(names))
    if len(set(first)) < len(rows) or not any(last):
        return False
    if not all(map(str.isdecimal, first)):
        return _ends_follow_first_column(names, rows)
    times = ratings_in(last) is None and all(map(is_number, last))
    if len(names) == 2:
        signs_in_place = _looks_like_signs(last)
    else:
        signs_in_place = len(names) == 3 and {"-1"} <= set(column(rows, 2)) <= {"1", "-1", ""}
    return not signs_in_place and not (times and len(names) <= 3)
