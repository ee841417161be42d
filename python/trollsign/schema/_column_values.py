"""What the first cells of a column say about the roles that it could have."""

import re
from collections.abc import Callable, Sequence

from trollsign import _core

#: Gives the first cells of the column at a position, as text.
Sample = Callable[[int], Sequence[str]]

#: Fewer rows than this can have one value by chance.
FEW_ROWS = 3
#: Fewer ids than this can all differ by chance, or be the letters of a code.
SEVERAL = 5
#: A title or a name seldom has more words than this.
_LONGEST_NAME = 8

#: The spellings of a flag.
TRUE, FALSE = ("1", "true", "yes", "t", "y"), ("0", "false", "no", "f", "n")

_BLANKS = {"", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "\\n"}
_TRUTHS = {"true", "false", "yes", "no"}
_WHOLE_FLOAT = re.compile(r"(?<=\d)\.0$")
#: A fraction, a date, or a nested value.
_NO_ID = re.compile(
    r"[-+]?\d*\.\d+|(?:\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4})(?:[T ].*)?|\{.*\}|\[.*\]", re.DOTALL
)


def filled(cells: Sequence[str]) -> list[str]:
    """The cells that are not blank, with `7.0` spelled as `7`."""
    return [_WHOLE_FLOAT.sub("", cell) for cell in cells if cell.casefold() not in _BLANKS]


def distinct(cells: Sequence[str]) -> set[str]:
    return set(filled(cells))


def shared(first: Sequence[str], second: Sequence[str]) -> set[str]:
    return distinct(first) & distinct(second)


def has_truths(cells: Sequence[str]) -> bool:
    """Whether any cell is true, false, yes or no."""
    return any(cell.casefold() in _TRUTHS for cell in cells)


def are_flags(cells: Sequence[str]) -> bool:
    """Whether the cells hold only flags, such as true and false or 1 and 0, beside blanks."""
    values = {cell.casefold() for cell in filled(cells)}
    return bool(values) and values <= {*TRUE, *FALSE}


def are_signs(cells: Sequence[str]) -> bool:
    """Whether the cells hold only -1, 0, 1 and words for signs, beside blanks."""
    values = distinct(cells)
    return bool(values) and all(_core.rating(cell) in (-1, 0, 1) for cell in values)


def could_be_ids(cells: Sequence[str]) -> bool:
    """Whether the cells are not all blank, and few are flags, fractions, dates or prose."""
    values = filled(cells)
    unlike = sum(
        cell.casefold() in _TRUTHS
        or _NO_ID.fullmatch(cell) is not None
        or len(cell.split()) > _LONGEST_NAME
        for cell in values
    )
    return not cells or 2 * unlike < len(values)


def is_constant(cells: Sequence[str]) -> bool:
    return len(cells) >= FEW_ROWS and len(set(cells)) == 1


def all_differ(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def is_row_key(cells: Sequence[str]) -> bool:
    """Whether each row has a value of its own."""
    return len(distinct(cells)) == len(cells) >= SEVERAL


def is_counter(cells: Sequence[str]) -> bool:
    """Whether each row's number is one more than that of the row above."""
    if not is_row_key(cells) or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
        return False
    return all(int(cell) == number for number, cell in enumerate(cells, int(cells[0])))


def is_scale(cells: Sequence[str]) -> bool:
    """Whether the cells are signs, or small numbers such as stars."""
    ratings = [_core.rating(cell) for cell in distinct(cells)]
    return all(rating is not None and not abs(rating) > 10 for rating in ratings)
