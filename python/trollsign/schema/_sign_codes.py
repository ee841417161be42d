"""The values that the user says mean each sign: `positive=`, `negative=` and `unknown=`."""

import itertools
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats
from trollsign._base.columns import CellError, as_column, as_ratings
from trollsign.exceptions import InputError


def _is_null(value: object) -> bool:
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _spelled(value: object) -> str:
    """A cell as the text parser would see it."""
    if _is_null(value):
        return ""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.encode(errors="replace").decode()


def _checked(option: str, given: object) -> tuple[str, ...]:
    if given is None:
        return ()
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
    values = list(given) if several and isinstance(given, Iterable) else [given]
    for value in values:
        if not isinstance(value, str | numbers.Real | np.bool_):
            raise InputError(
                f"`{option}=` must be a word, a number or a list of them; got {value!r}"
            )
        missing = not value.strip() if isinstance(value, str) else math.isnan(value)
        if missing and option != "unknown":
            raise InputError(f"`{option}=` cannot be {value!r}, since a blank is always unknown")
    return tuple(map(_spelled, values))


def _distinct(column: NDArray[Any]) -> tuple[list[Any], NDArray[np.intp]]:
    """The different values, and the position among them of each cell."""
    if column.dtype.kind in "biuf":
        values, positions = np.unique(column, return_inverse=True)
        return list(values), positions
    # By their spelling, since True equals 1, NaN equals nothing, and a list has no hash.
    texts = list(map(repr, column.tolist()))
    cells = dict(zip(texts, column.tolist(), strict=True))
    position_of = dict(zip(cells, itertools.count()))
    positions = np.fromiter(map(position_of.__getitem__, texts), np.intp, len(texts))
    return list(cells.values()), positions


def inverted(ratings: Floats, cells: NDArray[Any], midpoint: float) -> Floats:
    """The `ratings` of `cells`, mirrored at `midpoint`. A word such as `foe` keeps its sign."""
    mirrored = 2 * midpoint - ratings
    if cells.dtype.kind in "biuf":
        return mirrored
    values, positions = _distinct(cells)
    is_word = np.array([_core.names_its_sign(_spelled(value)) for value in values], bool)
    return np.where(is_word[positions], ratings, mirrored)


class SignCodes(NamedTuple):
    """Matching ignores case and padding, and compares numbers by value."""

    positive: tuple[str, ...]
    negative: tuple[str, ...]
    unknown: tuple[str, ...]

    @classmethod
    def of(cls, positive: object, negative: object, unknown: object) -> "SignCodes | None":
        """Each is `None`, a value or a list of values. Gives `None` if there are no values."""
        codes = cls(*map(_checked, cls._fields, (positive, negative, unknown)))
        for (option, values), (other, rivals) in itertools.combinations(codes._asdict().items(), 2):
            for value in rivals:
                if values and _core.rating(value, (values, (), ())) == 1:
                    raise InputError(
                        f"{value!r} is given as both `{option}=` and `{other}=`; "
                        "a value can have one meaning only"
                    )
        return codes if any(codes) else None

    @property
    def closed(self) -> bool:
        """Whether a value that is not listed is refused, rather than read as usual."""
        return bool(self.positive or self.negative)

    def ratings(self, column: Any, role: str, first: int = 0, midpoint: float = 0.0) -> Floats:
        """As `as_ratings`: NaN is unknown, and a coded sign lands one away from `midpoint`."""
        cells = as_column(column, role)
        values, positions = _distinct(cells)
        found = [_core.rating(_spelled(value), self) for value in values]
        if not self.closed:
            hidden = np.array([rating is not None and math.isnan(rating) for rating in found], bool)
            blank = np.nan if cells.dtype.kind in "iuf" else np.array(None)
            return as_ratings(np.where(hidden[positions], blank, cells), role, first, midpoint)
        if None in found:
            at = int(np.argmax(np.array([rating is None for rating in found])[positions]))
            cause = (
                f"is {_spelled(cells[at])!r}, which is none of the values given. "
                "Add it to `positive=`, `negative=` or `unknown=`."
            )
            raise CellError(role, first + at, cause, code="bad_sign")
        return np.array(found, np.float64)[positions] + midpoint
