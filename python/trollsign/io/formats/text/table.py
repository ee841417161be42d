"""The first rows of a text, split by the delimiter that fits them best."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.text.lines import Text
from trollsign.schema._column_names import names_role
from trollsign.schema._sign_codes import SignCodes

#: Stands for any run of spaces and tabs.
BLANKS = " "
MAX_TITLES = 30
SAMPLE = 200
#: In order of preference.
_DELIMITERS = ("\t", ",", ";", "|", BLANKS, "::")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
_BEYOND_NUMBERS = re.compile(r"[^-+\d\s\0]")
_ANY_DELIMITER = re.compile(r"[,;|\t]")
#: What a header takes off a table's misfit.
_HEADER_BONUS = 0.6
#: The share of rows of one width that makes a table consistent.
_REGULAR = 0.9
_PREAMBLE = re.compile(rb"(?:[ \t]*+(?:[#%][^\r\n]*+)?[\r\n])*+")


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


class Row(NamedTuple):
    """A record with any text: where it is in the head, and its line in the file."""

    offset: int
    line: int
    cells: list[str]

    @property
    def marked(self) -> bool:
        return self.cells[0].startswith(("#", "%"))

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""


def split(data: bytes, first_line: int, delimiter: str, limit: int) -> list[Row]:
    records = _core.sample_records(data, delimiter, limit)
    return [Row(offset, first_line + before, cells) for offset, before, cells in records]


def column(rows: list[Row], at: int) -> list[str]:
    return [cells[at] if at < len(cells) else "" for _, _, cells in rows]


class Table:
    """The head of a text, split by one delimiter."""

    def __init__(
        self, text: Text, delimiter: str, options: ReadOptions, codes: SignCodes | None
    ) -> None:
        self.text, self.delimiter, self.options, self.codes = text, delimiter, options, codes
        preamble = _PREAMBLE.match(text.head)
        limit = SAMPLE + len(preamble[0].splitlines() if preamble else [])
        #: With the comments.
        self.all = split(text.head, text.first_line, delimiter, limit)
        self.is_whole = len(self.all) < limit and not text.is_long
        unmarked = [row for row in self.all if not row.marked or options.comments is False]
        # Where every line starts with a mark, the ids may be hashtags.
        self.rows = unmarked or [row for row in self.all if re.match(r".\w", row.cells[0])]
        later = self.rows[len(self.rows) // 2 :]
        widths = Counter(len(row.cells) for row in later)
        self.width = max(widths, key=lambda width: (widths[width], width), default=0)
        self.numeric = all(is_number(cell) for row in later for cell in row.cells[:2])

    def below(self, row: Row | None) -> list[Row]:
        return [other for other in self.rows if row is None or other.offset > row.offset]

    def quote(self, row: Row) -> str:
        """The start of the row as it was written."""
        line = self.text.line_at(row.offset)[:240].decode(errors="replace").strip()
        return repr(("".join(row.cells) if row.filled == 1 else line)[:40])

    def rating(self, cell: str) -> float | None:
        """What a cell could mean as a sign, by the user's codes or as usual."""
        coded = None if self.codes is None else _core.rating(cell, self.codes)
        return _core.rating(cell) if coded is None else coded

    def _is_rating(self, cell: str) -> bool:
        return self.rating(cell) is not None

    def is_sign(self, cell: str) -> bool:
        rating = self.rating(cell)
        return rating is not None and not math.isnan(rating)

    def has_sign(self, row: Row) -> bool:
        return self.is_sign(row.cell(2))

    def is_edge(self, row: Row) -> bool:
        """Whether the row reads as a source, a target and perhaps a sign."""
        if any(map(is_number, row.cells[:2])) and (row.filled > 1 or self.numeric):
            return self.delimiter != BLANKS or is_number(row.cells[0]) or self.has_sign(row)
        if not (row.cell(0) and row.cell(1)):
            return False
        return self.has_sign(row) or (not self.numeric and self.rating(row.cell(2)) is not None)

    def _uncommented(self, row: Row) -> Row | None:
        """The names in a comment, if there are as many as columns."""
        cells = [row.cells[0].lstrip("#% \t"), *row.cells[1:]]
        cells = re.split(r"\s*[,;|]\s*|\s+", cells[0]) if len(cells) == 1 else cells
        cells = cells if cells[0] else cells[1:]
        return row._replace(cells=cells) if self.width <= len(cells) <= max(self.width, 3) else None

    def _names_ends(self, cells: list[str]) -> bool:
        return all(names_role(end, cells, self.options.wanted) for end in ("source", "target"))

    @cached_property
    def naming(self) -> list[Row]:
        """The early rows that have names for the source and the target, even inside a comment."""
        if self.options.header is False:
            return []
        end = self.rows[MAX_TITLES].offset if len(self.rows) > MAX_TITLES else math.inf
        found = []
        for row in self.all:
            if row.offset >= end:
                break
            commented = row.marked and self.options.comments is not False
            names = self._uncommented(row) if commented else row
            if names and self._names_ends(names.cells):
                found.append(names)
            elif not commented and self.has_sign(row) and len(row.cells) == self.width:
                break
        return [row for row in found if len(row.cells) >= min(self.width - 1, 3)]

    def _misfit_of(self, cells: list[str], ends_first: bool) -> float:
        ids, blanks = "\0".join(cells[:2]), self.delimiter == BLANKS
        misfit = 0.0
        if len(cells) < 2:
            misfit += 1.0
        if ends_first and len(cells) > 2 and not any(map(self._is_rating, cells[2:])):
            misfit += 0.5
        if not blanks and len(cells) != self.width:
            misfit += 0.3
        if _ANY_DELIMITER.search(ids):
            misfit += 0.2
        if " " in ids and (len(cells) == 2 or not _BEYOND_NUMBERS.search(ids)):
            misfit += 0.1
        if blanks and len(cells) not in (2, 3, self.width):
            misfit += 0.05
        return misfit

    @cached_property
    def regularity(self) -> float:
        """The share of the rows that have the usual number of cells, if that is two or more."""
        regular = sum(len(row.cells) == self.width for row in self.rows)
        return regular / len(self.rows) if self.width > 1 else 0.0

    @property
    def is_consistent(self) -> bool:
        """Whether the rows are alike, and their first cells are not whole edges themselves."""
        if self.delimiter == BLANKS or self.width < 3 or self.regularity < _REGULAR:
            return False
        starts = [row.cells[0] for row in self.rows]
        return any(len(cell.split()) < 3 and not _ANY_DELIMITER.search(cell) for cell in starts)

    def misfit(self) -> float:
        """How badly the delimiter fits: 0 if every row is regular, and less with a header."""
        headers = [row for row in self.naming if len(row.cells) >= self.width - 1]
        rows = self.below(headers[0] if headers else None)
        # Below a header in another order, the later cells need not hold the sign.
        ends_first = not headers or self._names_ends(headers[0].cells[:2])
        total = sum(self._misfit_of(row.cells, ends_first) for row in rows)
        return total / max(len(rows), 1) - _HEADER_BONUS * bool(headers)


def _checked(delimiter: object) -> str:
    spelled = {"\\t": "\t", "tab": "\t", "space": BLANKS, "whitespace": BLANKS, r"\s+": BLANKS}
    text = spelled.get(delimiter, delimiter) if isinstance(delimiter, str) else ""
    if text != "::" and (len(text) != 1 or not text.isascii() or text in '"\r\n\0'):
        raise InputError(
            "`delimiter=` must be one ASCII character, '::', 'tab' or 'space'",
            code="bad_option",
            option="delimiter",
        )
    return text


def _best_fitting(tables: Iterator[Table]) -> Table:
    """The first with the least misfit. Those after a perfect one are never split.

    Free text, split at its spaces or commas, may by chance look like a header and some edges. So
    a ragged table never beats a consistent one.
    """
    judged = []
    for table in tables:
        judged.append((table.misfit(), table))
        if judged[-1][0] == -_HEADER_BONUS:
            break
    if consistent := [table.regularity for _, table in judged if table.is_consistent]:
        judged = [
            (misfit, table)
            for misfit, table in judged
            if table.regularity >= (max(consistent) if table.delimiter == BLANKS else _REGULAR)
        ]
    return min(judged, key=lambda pair: pair[0])[1]


def best_table(text: Text, options: ReadOptions, codes: SignCodes | None) -> Table:
    given = text.declared if options.delimiter is None else options.delimiter
    if given is None:
        # Delimiters are looked for only near the start, and nearest in the slow search for `::`.
        present = {mark for mark in "\t,;|" if text.head.find(mark.encode(), 0, 1 << 20) >= 0}
        present |= {BLANKS, "::"} if b"::" in text.head[: 1 << 16] else {BLANKS}
        delimiters = [mark for mark in _DELIMITERS if mark in present]
    else:
        delimiters = [_checked(given)]
    table = _best_fitting(Table(text, mark, options, codes) for mark in delimiters)
    if not table.rows and not table.naming:
        raise InputError("there are no edges in it", code="no_edges")
    return table
