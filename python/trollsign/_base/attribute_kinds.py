"""One attribute, and the guess of its kind: a number, a boolean, a category or free text.

The guess reads the values, so a column has the same kind in a CSV file as in a frame. The one
exception is a column of numbers that a frame declares to be categorical.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats
from trollsign._base.attribute_cells import Cells, numbers_as_text
from trollsign._base.notes import counted, warn
from trollsign._base.text_column import TextColumn
from trollsign.exceptions import InputError

Kind: TypeAlias = Literal["number", "boolean", "category", "text"]
KINDS: tuple[Kind, ...] = get_args(Kind)
NUMERIC: tuple[Kind, ...] = ("number", "boolean")

#: What a cell of text turns out to hold, as the core numbers it.
_BLANK, _NUMBER, _BOOLEAN, _OTHER = range(4)
#: The number of filled cells, evenly spaced, from which a kind is guessed.
_SAMPLE = 2000
#: A column is still one of numbers if at most this share of its filled cells is something else.
_STRAY_SHARE = 0.05
#: Infinities are stored as this, since a saved file holds none.
_LARGEST = 1e300
#: A run of letters, or up to two characters of a script that is written without spaces.
_WORD = re.compile(r"[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u9fff]{1,2}|[^\s]+")


@dataclass(frozen=True, eq=False)
class Attribute:
    """A column of a known kind."""

    kind: Kind
    #: Floats with NaN for a blank if the kind is numeric, and text otherwise.
    values: Floats | TextColumn

    def __len__(self) -> int:
        return len(self.values)

    def take(self, positions: NDArray[Any]) -> Attribute:
        """The cells at `positions`, with a blank for a position past the end."""
        if isinstance(self.values, TextColumn):
            return Attribute(self.kind, self.values.take(positions))
        if not len(self):
            return Attribute(self.kind, np.full(len(positions), np.nan))
        numbers = self.values.take(positions, mode="clip")
        numbers[positions >= len(self)] = np.nan
        return Attribute(self.kind, numbers)

    def is_filled(self) -> NDArray[np.bool_]:
        """Whether each cell holds a value."""
        if isinstance(self.values, TextColumn):
            return _core.filled_texts(self.values)
        return ~np.isnan(self.values)

    def as_text(self) -> TextColumn:
        """The cells as a file would spell them."""
        if isinstance(self.values, TextColumn):
            return self.values
        return numbers_as_text(self.values, self.kind == "boolean")


def as_attribute(cells: Cells, name: str, kind: Kind | None = None) -> Attribute:
    """`cells` as an attribute of this kind, or of the kind that they look like."""
    kind = kind or guess_kind(cells)
    values = cells.values
    if kind not in NUMERIC:
        if isinstance(values, TextColumn):
            return Attribute(kind, values)
        return Attribute(kind, numbers_as_text(values, cells.is_boolean))
    numbers = _numbers_of(values, name, kind) if isinstance(values, TextColumn) else values
    return Attribute(kind, np.clip(numbers, -_LARGEST, _LARGEST))


def guess_kind(cells: Cells) -> Kind:
    """The kind of these cells. A column of blanks is a category, which accepts any later value."""
    if not isinstance(cells.values, TextColumn):
        if np.isnan(cells.values).all():
            return "category"
        if cells.is_boolean:
            return "boolean"
        return "category" if cells.is_categorical else "number"
    sample = _sample_of(cells.values)
    counts = np.bincount(_core.numbers_in_texts(sample)[1], minlength=4)
    enough = (1 - _STRAY_SHARE) * len(sample)
    if not len(sample):
        return "category"
    if counts[_BOOLEAN] == len(sample):
        return "boolean"
    if counts[_NUMBER] >= enough and not cells.is_categorical:
        return "number"
    return "text" if _is_free_text(sample.to_list()) else "category"


def _sample_of(column: TextColumn) -> TextColumn:
    """Up to `_SAMPLE` filled cells, from all over the column."""
    rows = np.flatnonzero(_core.filled_texts(column))
    return column.take(rows[:: max(1, -(-len(rows) // _SAMPLE))])


def _is_free_text(cells: list[str]) -> bool:
    """Whether the cells are sentences, or short phrases that seldom repeat."""
    words = np.array([len(_WORD.findall(cell[:200])) for cell in cells])
    is_varied = len(set(cells)) > max(20, len(cells) / 10)
    return bool(words.mean() >= (1.3 if is_varied else 2.5))


def _numbers_of(column: TextColumn, name: str, kind: Kind) -> Floats:
    """The cells as numbers. A few that are something else become blanks, with a note."""
    numbers, contents = _core.numbers_in_texts(column)
    strays = np.flatnonzero(contents == _OTHER)
    if not len(strays):
        return numbers
    example = column.take(strays[:1]).to_list()[0][:60]
    if np.isnan(numbers).all():
        raise InputError(
            f"the attribute {name!r} held {kind}s when the model was fitted, but here it holds "
            f"text, such as {example!r}",
            code="attribute_kind",
            option="attributes",
        )
    warn(
        f"the attribute {name!r} holds {kind}s, so {counted(len(strays), 'other cell')}, such as "
        f"{example!r}, counted as blank",
        code="attribute_stray_cells",
        option="attributes",
    )
    return numbers
