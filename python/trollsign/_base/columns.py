"""Users' columns of ids and signs, converted without loss."""

import itertools
from collections.abc import Iterable, Mapping, Set, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats
from trollsign._base.arrow import EXACT_BELOW, from_arrow, is_arrow, library_of
from trollsign.exceptions import InputError

#: What the text parser trims from a cell.
_PADDING = " \t\xa0\ufeff"


class CellError(InputError):
    """One cell of a column cannot be used. A reader that knows its line says that instead."""

    def __init__(self, column: str, row: int, cause: str, code: str | None = None) -> None:
        super().__init__(f"{column}[{row}] {cause}", code=code)
        self.column, self.row, self.cause = column, row, cause

    def __reduce__(self) -> tuple[Any, ...]:
        return CellError, (self.column, self.row, self.cause), vars(self)

    def at(self, place: str, line: int | None = None) -> InputError:
        """The same error, for a cell in a `place` such as `line 7`."""
        message = f"{place}: the {self.column.removesuffix('s')} {self.cause}"
        return InputError(message, code=self.code, line=line)


def _from_series(values: Any) -> NDArray[Any]:
    """pandas and Polars turn integers with a null among them into floats, which may round."""
    if library_of(values) == "polars" and hasattr(values, "dtype"):
        is_wide = "Int128" in str(values.dtype)
        column = np.fromiter(values.to_list(), object) if is_wide else values.to_numpy()
    else:
        column = np.asarray(values)
    may_be_rounded = column.dtype.kind == "f" and hasattr(values, "to_list")
    if may_be_rounded and np.any(np.abs(column) >= np.float64(EXACT_BELOW)):
        return np.fromiter(values.to_list(), object)
    return column


def as_column(values: Any, role: str) -> NDArray[Any]:
    """A one-dimensional array. Lists stay objects, since NumPy would turn some ids into floats."""
    if isinstance(values, np.ma.MaskedArray):
        column = np.where(np.ma.getmaskarray(values), np.array(None), values.data)
    elif is_arrow(values):
        column = from_arrow(values, role)
    elif hasattr(getattr(values, "dtype", None), "pyarrow_dtype"):
        column = from_arrow(getattr(values, "array", values).__arrow_array__(), role)
    elif hasattr(values, "__array__"):
        column = _from_series(values)
    elif isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set):
        column = np.fromiter(values, object)
    else:
        raise InputError(f"{role} must be a list or an array; got {type(values).__name__}")
    if column.ndim != 1:
        raise InputError(f"{role} must be one-dimensional; got shape {column.shape}")
    if column.dtype.kind in "cmMV":
        raise InputError(f"{role} cannot be of type {column.dtype}")
    return column


def same_length(**columns: Sized) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{role} has {len(column):,}" for role, column in columns.items())
        raise InputError(f"the lengths differ: {lengths}")


def as_integers(column: NDArray[Any], role: str, first: int = 0) -> NDArray[np.int64] | None:
    """The ids, if the column's type shows that all are 64-bit integers."""
    kind = column.dtype.kind
    if kind == "f":
        exact = (np.abs(column) < 2.0 ** (np.finfo(column.dtype).nmant + 1)) & (
            column == column.round()
        )
        if not exact.all():
            at = int(np.argmin(exact))
            cause = (
                f"is the float {column[at]}, which is missing, not whole, or so large that it may "
                "have lost digits. Load the ids as integers or strings, or pass "
                '`missing_ids="drop"` to leave out rows that lack one.'
            )
            raise CellError(
                role, first + at, cause, "missing_id" if np.isnan(column[at]) else "bad_id"
            )
    if kind in "if" or (kind == "u" and column.max(initial=0) < 2**63):
        return np.require(column, np.int64, ["C", "A"])
    return None


def as_ids(column: NDArray[Any], role: str, first: int = 0) -> tuple[_core.Ids, bool]:
    """The ids, and whether any is text. Errors count positions from `first`."""
    if (numbers := as_integers(column, role, first)) is not None:
        return _core.Ids.from_ints(numbers), False
    return _core.Ids.from_objects(column.tolist(), role, first)


def missing_ids(column: NDArray[Any], trim: bool) -> NDArray[np.bool_]:
    """Which cells of a column of ids are null or empty."""
    if column.dtype.kind in "biuf":
        return np.isnan(column) if column.dtype.kind == "f" else np.zeros(len(column), bool)
    return _core.missing_ids(column.tolist(), trim)


def trimmed(ids: _core.Ids, role: str, first: int = 0) -> _core.Ids:
    """`ids` without the padding that the text parser would trim."""
    packed = b"\0" + ids.pack().tobytes()
    pads = [pad for pad in map(str.encode, _PADDING) if pad[-1:] in packed]
    if not any(b"\0" + pad in packed or pad + b"\0" in packed for pad in pads):
        return ids
    texts = map(str.strip, ids.to_list(False), itertools.repeat(_PADDING))
    return _core.Ids.from_objects(list(texts), role, first)[0]


def as_ratings(column: NDArray[Any], role: str, first: int = 0, midpoint: float = 0.0) -> Floats:
    """The ratings, with NaN for unknown. Booleans and words land one away from `midpoint`."""
    if column.dtype.kind == "b":
        return np.where(column, midpoint + 1.0, midpoint - 1.0)
    if column.dtype.kind in "iuf":
        ratings = np.require(column, np.float64, ["C", "A"])
    else:
        ratings = _core.ratings_of(column.tolist(), midpoint, role, first)
    if column.dtype.kind not in "iu" and np.isinf(ratings).any():
        row = first + int(np.argmax(np.isinf(ratings)))
        raise CellError(role, row, "is infinite", code="bad_sign")
    return ratings
