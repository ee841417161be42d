"""A first line that gives the numbers of nodes and edges, and is no edge."""

import re

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io.formats.text.header import Start
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.table import Row, Table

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


def without_short_line(text: Text, table: Table, start: Start, notes: list[str]) -> Start:
    """Pass over a line such as `6 9` that is narrower than every edge, and agrees with them."""
    numbers, rows = _first_numbers(table, start)
    edges = rows[1:]
    signed = sum(row.filled > 2 for row in edges)
    # A row that ends in its delimiter has a blank sign, unless a spreadsheet padded it.
    padded = bool(rows) and len(rows[0].cells) > 2
    if padded or text.is_long:
        rows_differ = signed == len(edges) >= _ENOUGH
    else:
        rows_differ = 2 * signed > len(edges)
    if len(numbers) == 2 and rows_differ and max(numbers) >= len(_ids(edges)):
        count = _count_rows(text.peek_all(edges[0].offset))
        nodes = numbers[0] if numbers[1] == count else numbers[1]
        if count not in numbers or nodes < len(_ids(edges)):
            if signed == len(edges) >= _ENOUGH and not padded:
                notes.append(
                    f"read line {rows[0].line}, {table.quote(rows[0])}, as an edge without a "
                    f"sign; if it gives sizes, pass `skip_rows={rows[0].line}`."
                )
            return start
    elif len(numbers) != 1 or edges[0].filled < 2:
        return start
    note = (
        f"skipped line {rows[0].line}, {table.quote(rows[0])}, which gives the graph's size; "
        "`header=False` reads it as an edge."
    )
    return start._replace(before=rows[0], notes=(*start.notes, note))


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


def validate_first_row(table: Table, start: Start, rows_read: int, builder: Builder) -> None:
    """Refuse a first row as wide as an edge that holds the number of the rows below it."""
    numbers, rows = _first_numbers(table, start)
    if len(numbers) not in (2, 3) or numbers[-1] != rows_read - 1 or builder.midpoint == 0:
        return
    if len(numbers) == 2:
        gives_sizes = _gives_nodes_and_edges(numbers, rows[1:], table.is_whole)
    else:
        gives_sizes = _gives_sides_and_edges(numbers, rows[1:])
    if gives_sizes:
        raise InputError(
            f"line {rows[0].line}: {table.quote(rows[0])} ends in the number of rows, so it seems "
            f"to give sizes, not an edge. Pass `skip_rows={rows[0].line}`, or `header=False` to "
            "read it as an edge."
        )
