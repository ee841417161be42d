"""A first line that gives the numbers of nodes and edges, and is no edge."""

import re

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.io.formats.text.header import Start
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.table import Row, Table
from trollsign.schema._notes import Note

_ROW = re.compile(rb"[^\s,;|][^\r\n]*+")
_COMMENT = re.compile(rb"(?<![^\r\n])[ \t]*+[#%][^\r\n]*+")
#: Fewer rows than this can match their first line by chance.
_ENOUGH = 4


def _first_numbers(table: Table, start: Start) -> tuple[list[int], list[Row]]:
    """The first row, if it holds only counts and may be passed over, and the rows below it."""
    rows = table.below(start.before)
    if start.header is not None or table.options.header is False or len(rows) < 2:
        return [], []
    cells = " ".join(rows[0].cells).split()
    counts = all(re.fullmatch(r"[0-9]{1,12}", cell) for cell in cells)
    return ([*map(int, cells)] if counts else []), rows


def _ids(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells[:2]}


def _count_rows(data: bytes) -> int:
    if b"#" in data or b"%" in data:
        data = _COMMENT.sub(b"", data)
    return _ROW.subn(b"", data)[1]


def _is_narrower(text: Text, first: Row, edges: list[Row]) -> bool:
    """Whether `first` lacks the sign that the edges have."""
    signed = sum(row.filled > 2 for row in edges)
    # A row that ends in its delimiter has a blank sign, unless a spreadsheet padded it.
    if len(first.cells) > 2 or text.is_long:
        return signed == len(edges) >= _ENOUGH
    return 2 * signed > len(edges)


def _counts_agree(numbers: list[int], n_edges: int, n_nodes: int) -> bool:
    """Whether two numbers are, in either order, that of the edges and at least that of nodes."""
    other = numbers[0] if numbers[1] == n_edges else numbers[1]
    return n_edges in numbers and other >= n_nodes


def _skipping(table: Table, start: Start, row: Row) -> Start:
    note = Note(
        f"skipped line {row.line}, {table.quote(row)}, which gives the graph's size; "
        "`header=False` reads it as an edge.",
        "size_line",
        "header",
    )
    return start._replace(before=row, notes=(*start.notes, note))


def without_short_line(text: Text, table: Table, start: Start, notes: list[str]) -> Start:
    """Pass over a line such as `6 9` that is narrower than every edge, and agrees with them."""
    numbers, rows = _first_numbers(table, start)
    if not numbers:
        return start
    first, *edges = rows
    if len(numbers) == 1:
        return _skipping(table, start, first) if edges[0].filled > 1 else start
    n_nodes = len(_ids(edges))
    if len(numbers) != 2 or not _is_narrower(text, first, edges) or max(numbers) < n_nodes:
        return start
    n_rows = _count_rows(text.peek_all(edges[0].offset))
    if _counts_agree(numbers, n_rows, n_nodes):
        return _skipping(table, start, first)
    *signed, last = edges
    if any(row.filled < 3 for row in signed) or len(first.cells) > 2:
        return start
    if table.is_whole and last.filled < 3 and _counts_agree(numbers, n_rows - 1, n_nodes):
        notes.append(
            Note(
                f"read line {last.line}, {table.quote(last)}, as an edge without a sign, though "
                f"line {first.line} does not count it; if it is no edge, delete it.",
                "uncounted_line",
            )
        )
        return _skipping(table, start, first)
    if len(edges) >= _ENOUGH:
        notes.append(
            Note(
                f"read line {first.line}, {table.quote(first)}, as an edge without a sign; if it "
                f"gives sizes, pass `skip_rows={first.line}`.",
                "possible_size_line",
                "skip_rows",
            )
        )
    return start


def _gives_nodes_and_edges(numbers: list[int], edges: list[Row], whole: bool) -> bool:
    """`6 9` above nine pairs of six nodes, none of which is 9."""
    ids = _ids(edges)
    largest = max((int(cell) for cell in ids if re.fullmatch(r"[0-9]{1,12}", cell)), default=0)
    fits = numbers[0] in (len(ids), largest, largest + 1) if whole else numbers[0] >= largest
    return fits and len(edges) >= _ENOUGH and str(numbers[1]) not in ids


def _gives_sides_and_edges(numbers: list[int], edges: list[Row]) -> bool:
    """`145 1056 27083`: the count stands out among the ratings, or follows the matrix's shape."""
    largest = max(1.0, *(abs(_core.rating(row.cell(2)) or 0) for row in edges))
    within = all(
        re.fullmatch(r"[0-9]{1,12}", row.cell(side)) and int(row.cell(side)) <= numbers[side]
        for row in edges
        for side in (0, 1)
    )
    return numbers[2] > 10 * largest or (within and numbers[2] > largest and len(edges) >= _ENOUGH)


def validate_first_row(table: Table, start: Start, rows_read: int) -> None:
    """Refuse a first row as wide as an edge that holds the number of the rows below it."""
    numbers, rows = _first_numbers(table, start)
    if len(numbers) not in (2, 3) or numbers[-1] != rows_read - 1 or table.options.midpoint == 0:
        return
    if len(numbers) == 2:
        gives_sizes = _gives_nodes_and_edges(numbers, rows[1:], table.is_whole)
    else:
        gives_sizes = _gives_sides_and_edges(numbers, rows[1:])
    if gives_sizes:
        raise InputError(
            f"line {rows[0].line}: {table.quote(rows[0])} ends in the number of rows, so it seems "
            f"to give sizes, not an edge. Pass `skip_rows={rows[0].line}`, or `header=False` to "
            "read it as an edge.",
            code="size_line",
            line=rows[0].line,
            option="skip_rows",
            suggestion={"skip_rows": rows[0].line},
        )
