"""Follows the XML of one xlsx sheet, to find its extent and the cells that have no usable value."""

import re
from collections import Counter
from functools import cache

from trollsign.exceptions import InputError

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_DIGITS = "0123456789"

Attributes = dict[str, str]


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


@cache
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"a cell is in column {letters[:20]!r}")
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def cell_name(row: int, column: int) -> str:
    """`B3` for row 3 and column 2."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


class Survey:
    """What one sheet holds. Rows and columns count from 1."""

    def __init__(self, string_lengths: list[int]) -> None:
        self.values = self.text_length = self.last_row = self.last_column = 0
        self.first_row, self.first_column = LAST_ROW, LAST_COLUMN
        #: For "error" and "formula": how many cells have no usable value, and the first of them.
        self.faults: Counter[str] = Counter()
        self.first_faults: dict[str, str] = {}
        self.text: list[str] = []
        self._is_in_cell = False
        self._string_lengths = string_lengths
        self._row = self._next_column = 0
        self._cell: tuple[int, int, str | None] = (0, 0, None)
        self._has_value = self._has_formula = False

    @property
    def area(self) -> int:
        """The cells from the first row with a value to the last, and from column A."""
        return (self.last_row - self.first_row + 1) * self.last_column if self.values else 0

    def start(self, name: str, attributes: Attributes) -> None:
        if ":" in name:
            name = local_name(name)
        if name == "c":
            self.close_cell()
            self._start_cell(attributes)
            self._is_in_cell = True
        elif name in ("v", "is"):
            self._has_value = True
            self.text.clear()
        elif name == "f":
            self._has_formula = self._is_in_cell
        elif name == "row":
            self.close_cell()
            self._row, self._next_column = int(attributes.get("r", self._row + 1)), 1
            if not 1 <= self._row <= LAST_ROW:
                raise _outside_sheet(self._row, 1)
        elif self._is_in_cell and name not in ("t", "r"):
            # Footers, drop-downs and conditional formats follow the last cell, with text and
            # formulas of their own. A handler for the ends of elements would slow every cell.
            self.close_cell()
            self._is_in_cell = False

    def _start_cell(self, attributes: Attributes) -> None:
        row, column = self._row, self._next_column
        if (reference := attributes.get("r")) is not None:
            letters = reference.rstrip(_DIGITS)
            row, column = int(reference[len(letters) :]), _column_number(letters)
        if not (1 <= row <= LAST_ROW and 1 <= column <= LAST_COLUMN):
            raise _outside_sheet(row, column)
        self._next_column = column + 1
        self._cell = row, column, attributes.get("t")

    def close_cell(self) -> None:
        row, column, kind = self._cell
        if self._has_value:
            self._count_value(row, column, kind)
        if kind == "e":
            self._count_fault("error")
        elif self._has_formula and not (self._has_value and (kind == "str" or self._stored())):
            self._count_fault("formula")
        self.text.clear()
        self._cell, self._has_value, self._has_formula = (row, column, None), False, False

    def _stored(self) -> str:
        return "".join(self.text).strip()

    def _count_value(self, row: int, column: int, kind: str | None) -> None:
        if not self.text and kind in (None, "n"):
            return
        self.values += 1
        if row > self.last_row:
            self.last_row = row
        if row < self.first_row:
            self.first_row = row
        if not self.first_column <= column <= self.last_column:
            self.first_column = min(self.first_column, column)
            self.last_column = max(self.last_column, column)
        if kind == "s":
            self.text_length += self._shared_length()

    def _shared_length(self) -> int:
        spelled, lengths = "".join(self.text), self._string_lengths
        if spelled.isascii() and spelled.isdigit():
            return lengths[int(spelled)]
        # calamine may take a position that it cannot parse for 0.
        return max(sum(lengths[:1]), lengths[int(spelled)] if spelled.strip() else 0)

    def _count_fault(self, fault: str) -> None:
        self.faults[fault] += 1
        self.first_faults.setdefault(fault, cell_name(*self._cell[:2]))


def _outside_sheet(row: int, column: int) -> InputError:
    return InputError(
        f"it has a cell in row {row:,}, column {column:,}, but a sheet has {LAST_ROW:,} rows "
        f"and {LAST_COLUMN:,} columns, so the workbook is damaged. Export it again.",
        code="damaged_file",
    )
