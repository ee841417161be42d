"""Users' columns of times, as floats: seconds since 1970 for dates, and NaN for unknown."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, blocks
from trollsign._base.arrow import is_arrow, text_cells
from trollsign._base.columns import CellError, as_column
from trollsign._base.extras import require
from trollsign.exceptions import InputError

#: The name of a column whose numbers are read as they stand, whatever their size.
EXACT = "exact_time"
UNITS = ("plain", "seconds", "milliseconds", "microseconds", "nanoseconds", "digits", "dates")
#: From 1979 to 2103, in seconds. Numbers are taken for epoch seconds only within this span.
RECENT = (3e8, 4.2e9)
#: From the year 1 to the year 9999, in seconds.
_CALENDAR = (-62_135_596_800, 253_402_300_800)
_TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
#: The dates that are converted at once, few enough to stay in the cache.
_BLOCK = 1 << 14


class TimeFormat(NamedTuple):
    """How a column of times is written. Whatever is `None` is left for its cells to tell."""

    #: One of `UNITS`: plain numbers, an epoch unit, digits such as 20130419, or dates.
    unit: str | None = None
    #: Whether 04/05/2013 is in May.
    day_first: bool | None = None

    @classmethod
    def checked(cls, unit: object = None, day_first: object = None) -> "TimeFormat":
        """The format with these fields, which may come from the user or from a saved file."""
        return cls(
            checks.choice("the unit of time", unit, (None, *UNITS)),
            checks.choice("day_first", day_first, (None, True, False)),
        )

    @classmethod
    def of_times(cls, times: Floats | None) -> "TimeFormat":
        """The format for times that were converted already, where none was stored with them."""
        known = np.empty(0) if times is None else times[np.abs(times) > 0]
        if not len(known):
            return cls()
        return cls("seconds" if RECENT[0] <= np.median(np.abs(known)) < RECENT[1] else "plain")

    @property
    def is_dates(self) -> bool:
        """Whether the converted times are seconds since 1970."""
        return self.unit not in (None, "plain")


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
    unit = np.datetime_data(dates.dtype)[0]
    if unit not in _TICKS_PER_SECOND:
        unit = "ns" if unit in ("ps", "fs", "as") else "s"
    per_second, seconds = _TICKS_PER_SECOND[unit], np.empty(len(dates))
    for span in blocks(len(dates), _BLOCK):
        block = dates[span].astype(f"datetime64[{unit}]", copy=False)
        ticks = block.view(np.int64)
        whole = ticks // per_second
        seconds[span] = whole + (ticks - whole * per_second) / per_second
        seconds[span][np.isnat(block)] = np.nan
    return seconds


def _cells_of(values: Any) -> Floats | _core.ArrowIds | list[Any]:
    """A column of numbers or text, in a form that the core takes."""
    if (texts := text_cells(values)) is not None:
        return texts
    column = as_column(values, "times")
    if column.dtype.kind in "iuf":
        return np.require(column, np.float64, ["C", "A"])
    return list(column.tolist())


def read_times(values: Any, time_format: TimeFormat | None = None) -> tuple[Floats, TimeFormat]:
    """The times in a whole column, and `time_format` as the column completes it.

    Once the format has a unit, no time depends on the others in its column.
    """
    time_format = time_format or TimeFormat()
    if (dates := _dates_in(values)) is not None:
        return _seconds(dates), time_format._replace(unit=time_format.unit or "dates")
    times, (found, fault) = _core.times_of(_cells_of(values), time_format)
    if fault is not None:
        row, cause = fault
        if row is None:
            raise InputError(f"the time {cause}", code="bad_time", option="time")
        raise CellError("times", row, cause, code="bad_time")
    return times, TimeFormat(*found)


def settle_pair_times(
    times: Any, n_pairs: int, time_format: TimeFormat | None
) -> tuple[Floats | None, TimeFormat]:
    """As `pair_times`, with the format as the times complete it, for a model that learns it."""
    if times is None:
        return None, time_format or TimeFormat()
    is_array_scalar = isinstance(times, np.ndarray) and times.ndim == 0
    if is_array_scalar or isinstance(times, str | bytes) or not isinstance(times, Iterable):
        one, found = read_times(times.reshape(1) if is_array_scalar else [times], time_format)
        return np.repeat(one, n_pairs), found
    column, found = read_times(times, time_format)
    if len(column) != n_pairs:
        raise InputError(f"the lengths differ: pairs has {n_pairs:,}, times has {len(column):,}")
    return column, found


def pair_times(times: Any, n_pairs: int, time_format: TimeFormat | None = None) -> Floats | None:
    """The times of some pairs, from a column or from one value for them all.

    `time_format` is that of the graph or the model which the pairs are put to.
    """
    return settle_pair_times(times, n_pairs, time_format)[0]


def as_dates(times: Floats, time_format: TimeFormat) -> NDArray[Any]:
    """Converted times as NumPy's dates, in UTC, or as they are if they are plain numbers."""
    if not time_format.is_dates:
        return times
    is_date = (times >= _CALENDAR[0]) & (times < _CALENDAR[1])
    microseconds = np.round(np.where(is_date, times, 0) * 1e6).astype(np.int64)
    return np.where(is_date, microseconds.view("datetime64[us]"), np.datetime64("NaT", "us"))


def column_name(times: Floats) -> str:
    """The name under which `times` read back as they are."""
    again, _ = _core.times_of(times, TimeFormat())
    return "time" if np.array_equal(again, times, equal_nan=True) else EXACT
