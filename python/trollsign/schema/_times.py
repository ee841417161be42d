"""Users' columns of times, as floats: seconds since 1970 for dates, and NaN for unknown."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats
from trollsign._base.arrow import is_arrow
from trollsign._base.columns import as_column
from trollsign._base.extras import require
from trollsign.exceptions import InputError

#: The name of a column whose numbers are read as they stand, whatever their size.
EXACT = "exact_time"
_STYLES = {None: "detect", True: "day first", False: "month first"}


def style_of(day_first: object, name: str | None = None) -> str:
    """What the parser is told of the column called `name`."""
    order = checks.choice("day_first", day_first, (None, True, False))
    return "exact" if name == EXACT and order is None else _STYLES[order]


def _dates_in(values: Any) -> NDArray[np.datetime64] | None:
    """A column of a type for dates as NumPy's, in UTC. Else `None`."""
    dtype = getattr(values, "dtype", None)
    if hasattr(dtype, "pyarrow_dtype"):
        values = getattr(values, "array", values).__arrow_array__()
    if is_arrow(values):
        types = require("pyarrow", "frames").types
        kind = values.type.value_type if types.is_dictionary(values.type) else values.type
        is_date = types.is_timestamp(kind) or types.is_date(kind)
        return np.asarray(values.cast(kind)) if is_date else None
    if isinstance(values, np.ma.MaskedArray):
        return values.filled(np.datetime64("NaT")) if values.dtype.kind == "M" else None
    if getattr(dtype, "kind", None) == "M":
        # The base of pandas' type with a zone is the same type without one.
        return np.asarray(values, values.dtype.base)
    is_categorical = hasattr(getattr(dtype, "categories", None), "dtype")
    if is_categorical or str(dtype).startswith("Date"):
        column = np.asarray(values)
        return column if column.dtype.kind == "M" else None
    return None


def _seconds(dates: NDArray[np.datetime64]) -> Floats:
    """Whole seconds plus a fraction, which rounds as the text parser does."""
    if dates.ndim != 1:
        raise InputError(f"times must be one-dimensional; got shape {dates.shape}")
    whole = dates.astype("datetime64[s]")
    fraction = (dates - whole) / np.timedelta64(1, "s")
    seconds: Floats = whole.astype(np.int64) + fraction
    return seconds


def as_times(values: Any, style: str = "detect") -> Floats:
    """The times in a whole column, which alone can tell their unit and their order."""
    if (dates := _dates_in(values)) is not None:
        return _seconds(dates)
    column = as_column(values, "times")
    is_numeric = column.dtype.kind in "iuf"
    cells = np.require(column, np.float64, ["C", "A"]) if is_numeric else column.tolist()
    times = _core.times_of(cells, style)
    if isinstance(times, tuple):
        at, cause = times
        raise InputError(f"the time {cause}" if at is None else f"times[{at}] {cause}")
    return times


def pair_times(times: Any, n_pairs: int) -> Floats | None:
    """The times of some pairs, from a column or from one value for them all."""
    if times is None:
        return None
    if isinstance(times, np.ndarray) and times.ndim == 0:
        return np.repeat(as_times(times.reshape(1)), n_pairs)
    if isinstance(times, str | bytes) or not isinstance(times, Iterable):
        return np.repeat(as_times([times]), n_pairs)
    column = as_times(times)
    if len(column) != n_pairs:
        raise InputError(f"the lengths differ: pairs has {n_pairs:,}, times has {len(column):,}")
    return column


def column_name(times: Floats) -> str:
    """The name under which `times` read back as they are."""
    again = _core.times_of(times, "detect")
    is_stable = not isinstance(again, tuple) and np.array_equal(again, times, equal_nan=True)
    return "time" if is_stable else EXACT
