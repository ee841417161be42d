"""Tells an adjacency matrix from a list of edges."""

import math
import re
from itertools import pairwise

from trollsign.exceptions import InputError
from trollsign.io.formats.text.table import MAX_TITLES, Row, Table, column, is_number
from trollsign.schema._column_names import names_role
from trollsign.schema._notes import Note

#: A list of edges is seldom wider than this, so a table up to this size needs more proof.
_SMALL = 4


def titles_of(table: Table) -> list[Row]:
    """The rows at the top with one cell of words."""
    titles: list[Row] = []
    for row in table.rows[:MAX_TITLES]:
        if row.filled > 1 or not row.cells[0] or table.rating(row.cells[0]) is not None:
            break
        titles.append(row)
    return titles


def column_names(table: Table, first: Row) -> list[str]:
    """The names in the first row, after the corner cell if there is one. R writes none."""
    cells = list(first.cells)
    while cells and not cells[-1]:
        cells.pop()
    below = table.below(first)
    no_corner = bool(below and cells and cells[0]) and len(below[0].cells) == len(first.cells) + 1
    return cells if no_corner else cells[1:]


def _is_empty(table: Table, cell: str) -> bool:
    rating = table.rating(cell)
    return rating is not None and (rating == 0 or math.isnan(rating))


def _spelled_by_r(name: str) -> set[str]:
    """What R calls the column of a row: `V3` or `X3` for 3, and `Ann.Lee` for `Ann Lee`."""
    dotted = re.sub(r"[^\w.]", ".", name)
    return {dotted, f"X{dotted}", *[f"V{name}"] * name.isdecimal()}


def are_respelled(names: list[str], row_names: list[str]) -> bool:
    """Whether the columns are the rows in their order, under the names that R gives them."""
    pairs = list(zip(names, row_names, strict=False))
    respelled = all(name == row or name in _spelled_by_r(row) for name, row in pairs)
    return respelled and len(row_names) <= len(names) and any(name != row for name, row in pairs)


def mostly_shared(names: list[str], row_names: list[str]) -> bool:
    """Whether rows and columns could be one set of nodes, of which some lack a row or a column."""
    return 2 * len(set(names) & set(row_names)) > min(len(names), len(row_names))


def _is_hollow(table: Table, rows: list[Row]) -> bool:
    return all(_is_empty(table, row.cell(at)) for at, row in enumerate(rows))


def lacks_row_names(table: Table) -> bool:
    """Whether names stand above a square of numbers that is no list of edges."""
    rows = table.rows[len(titles_of(table)) :]
    if len(rows) < 3 or table.options.header is False or table.naming:
        return False
    first, *body = rows
    width = len(first.cells)
    if not (first.filled == len(set(first.cells)) == width > 2 and _is_square(table, body, width)):
        return False
    numbered = first.cells in ([*map(str, range(start, start + width))] for start in (0, 1))
    if not numbered and any(map(is_number, first.cells)):
        return False
    if numbered and not (width > 3 and _is_hollow(table, body)):
        return False
    return not names_role("sign", first.cells, table.options.wanted) and _is_bare(
        table, body, width
    )


def is_named(table: Table) -> bool:
    """Whether the names above the columns come again before the rows, or are theirs too."""
    rows = table.rows[len(titles_of(table)) :]
    if len(rows) < 3 or table.options.header is False:
        return False
    first, *body = rows
    names, row_names = column_names(table, first), set(column(body, 0))
    if lacks_row_names(table):
        return True
    if len(row_names) < len(body) or (table.is_whole and len(body) != len(names)):
        return False
    if are_respelled(names, column(body, 0)):
        # R gives the columns and rows of a list of edges such names too.
        values = [row._replace(cells=row.cells[1:]) for row in body]
        return _is_bare(table, values, len(names))
    if not row_names <= set(names):
        return False
    if len(names) > _SMALL or not any(table.rating(name) is not None for name in names):
        return True
    diagonal = [row.cell(1 + names.index(row.cells[0])) for row in body]
    corner = len(names) < len(first.cells) and not is_number(first.cells[0])
    return (corner or len(names) > 2) and all(_is_empty(table, cell) for cell in diagonal)


def _odd_as_edges(rows: list[Row]) -> tuple[bool, int]:
    """Whether the first two cells are ever no plain ids, and how many rows loop or repeat."""
    pairs = [(row.cell(0), row.cell(1)) for row in rows]
    plain = all(cell.removesuffix(".0").isdecimal() for pair in pairs for cell in pair)
    return not plain, len(pairs) - len({pair for pair in pairs if pair[0] != pair[1]})


def _is_square(table: Table, rows: list[Row], width: int) -> bool:
    return len(rows) == width or (not table.is_whole and len(rows) < width)


def _block_values(table: Table, rows: list[Row], width: int) -> list[float] | None:
    """The distinct values, if the rows are a block of numbers that could be a matrix."""
    if width < 3 or any(len(row.cells) != width for row in rows):
        return None
    if not (_is_square(table, rows, width) or width > _SMALL):
        return None
    ratings = [table.rating(cell) for cell in {cell for row in rows for cell in row.cells}]
    return None if None in ratings else [rating or 0 for rating in ratings]


def _is_bare(table: Table, rows: list[Row], width: int) -> bool:
    """Whether a block of numbers makes more sense as a matrix than as a list of edges."""
    if (values := _block_values(table, rows, width)) is None:
        return False
    square, unit = _is_square(table, rows, width), not any(abs(value) > 1 for value in values)
    no_ids, lost = _odd_as_edges(rows)
    hollow = square and _is_hollow(table, rows)
    if width > _SMALL:
        return hollow or (unit and len(rows) > 2) or (square and 2 * lost >= len(rows))
    return (hollow and (no_ids or lost > 0)) or (unit and no_ids)


def validate_bare(table: Table, notes: list[str]) -> None:
    """Refuse a matrix without names, and tell of a list of edges that could be one."""
    rows, width = table.rows, table.width
    square = _is_square(table, rows, width)
    if _is_bare(table, rows, width):
        both = "" if square else " and `bipartite=True`"
        raise InputError(
            f'it looks like an adjacency matrix without names. Pass `format="matrix"`{both}; '
            "if it is a list of edges, pass `source=0` and `target=1`.",
            code="looks_like_matrix",
            option="format",
            suggestion={"format": "matrix"} | ({} if square else {"bipartite": True}),
        )
    if square and _block_values(table, rows, width) and _is_hollow(table, rows):
        notes.append(
            Note(
                'read it as a list of edges; if it is a matrix, pass `format="matrix"`.',
                "looks_like_matrix",
                "format",
            )
        )


def refuse_triangle(table: Table) -> None:
    """Refuse rows of signs that each have one cell more than the last, or one fewer."""
    if table.naming or table.options.wanted.has_ends:
        return
    for rows in (table.rows, table.rows[1:]):
        steps = {len(below.cells) - len(above.cells) for above, below in pairwise(rows)}
        if len(rows) < _SMALL or steps not in ({1}, {-1}):
            continue
        if all(table.rating(cell) is not None for row in rows for cell in row.cells[1:]):
            raise InputError(
                "it looks like one triangle of a matrix. Fill the other and the diagonal with "
                'zeros, so that it is square, and pass `format="matrix"` and `undirected=True`; '
                "if it is a list of edges, pass `source=` and `target=`.",
                code="looks_like_matrix",
                option="format",
            )


def validate_two_sided(table: Table) -> None:
    """Refuse a table of signs whose rows and columns have different names."""
    rows = table.rows[len(titles_of(table)) :]
    if table.naming or len(rows) < 3 or table.width < _SMALL:
        return
    first, *body = rows
    row_names = column(body, 0)
    values = {table.rating(cell) for row in body for cell in row.cells[1:]}
    unit = None not in values and not any(abs(value or 0) > 1 for value in values)
    headed = all(table.rating(cell) is None for cell in first.cells[1:])
    if unit and headed and len(set(row_names)) == len(body) and _odd_as_ids(body):
        if mostly_shared(first.cells[1:], row_names):
            raise InputError(
                'it looks like a matrix whose rows and columns differ. Pass `format="matrix"`, '
                "and `bipartite=True` too if equal names are different things; if it is a list "
                "of edges, pass `source=` and `target=`.",
                code="looks_like_matrix",
                option="format",
                suggestion={"format": "matrix"},
            )
        raise InputError(
            "it looks like a matrix whose rows and columns are different things. Pass "
            '`format="matrix"` and `bipartite=True`; if it is a list of edges, pass `source=` '
            "and `target=`.",
            code="looks_like_matrix",
            option="format",
            suggestion={"format": "matrix", "bipartite": True},
        )


def _odd_as_ids(rows: list[Row]) -> bool:
    """Ids that are only 0 and 1 are possible in a short list; blank or negative ones are not."""
    return len(rows) > _SMALL or not all(map(str.isdecimal, column(rows, 1) + column(rows, 2)))
