"""A span of time cut into periods of a round length, with labels for its axis."""

import math
from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats

_MOST_PERIODS = 64
#: An axis has room for this many labels, and for this many characters of them in all.
_MOST_TICKS, _MOST_CHARACTERS = 12, 80
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
#: The numbers of periods that may lie between two labels.
_DECIMAL, _DOZENS, _DOUBLINGS = (1, 2, 5, 10, 20), (1, 2, 3, 6, 12), (1, 2, 4, 8)
_ANY = (1, 2, 3, 4, 5, 6)


class _Length(NamedTuple):
    name: str
    #: NumPy's unit, and the number of those units.
    unit: str
    step: int
    strides: tuple[int, ...]


_LENGTHS = [
    _Length("second", "s", 1, _DECIMAL),
    _Length("10 seconds", "s", 10, _DOZENS),
    _Length("minute", "m", 1, _DECIMAL),
    _Length("10 minutes", "m", 10, _DOZENS),
    _Length("hour", "m", 60, _DOZENS),
    _Length("6 hours", "m", 360, _DOUBLINGS),
    _Length("day", "D", 1, _ANY),
    _Length("week", "D", 7, _ANY),
    _Length("month", "M", 1, _DOZENS),
    _Length("quarter", "M", 3, _DOUBLINGS),
    _Length("year", "Y", 1, _DECIMAL),
    _Length("5 years", "Y", 5, _DECIMAL),
    _Length("200 years", "Y", 200, _DECIMAL),
]


class Tick(NamedTuple):
    #: The period at whose start the label stands.
    place: int
    lines: list[str]
    #: Every other label is left out on a narrow screen.
    is_minor: bool


class TimeAxis(NamedTuple):
    length: str
    #: Each period's start, as a number and as text, and the period in words: "in August 2013".
    starts: Floats
    names: list[str]
    phrases: list[str]
    ticks: list[Tick]


def _ticks(first: int, labels: list[list[str]], strides: tuple[int, ...]) -> list[Tick]:
    """Labels at round distances. The first period is number `first`, counted from the origin."""
    widest = max(len(line) for lines in labels for line in lines)
    room = min(_MOST_TICKS, _MOST_CHARACTERS // widest)
    stride = next((each for each in strides if len(labels) <= each * room), strides[-1])
    return [
        Tick(place, lines, is_minor=(first + place) // stride % 2 == 1 and len(labels) > room // 2)
        for place, lines in enumerate(labels)
        if (first + place) % stride == 0
    ]


def _date_label(name: str) -> list[str]:
    """The lines of a short label for a date in ISO form, which may end at its year or month."""
    date, _, time = name.partition(" ")
    year, *rest = date.split("-")
    if not rest:
        return [year]
    month = _MONTHS[int(rest[0]) - 1][:3]
    day = month if len(rest) == 1 else f"{int(rest[1])} {month}"
    return [time, day] if time else [day, year]


def _date_phrase(length: str, name: str) -> str:
    if length == "month":
        year, month = name.split("-")
        return f"in {_MONTHS[int(month) - 1]} {year}"
    preposition = {"year": "in", "day": "on"}.get(length, f"in the {length} from")
    return f"{preposition} {name}"


def calendar(first: float, last: float) -> TimeAxis:
    """The axis for seconds since 1970."""
    span = np.floor([first, last]).astype(np.int64).astype("datetime64[s]")
    for length in _LENGTHS:
        start, stop = span.astype(f"datetime64[{length.unit}]").astype(np.int64).tolist()
        # NumPy counts from a Thursday in 1970. Weeks start on Mondays, and years count from 0.
        origin = 4 if length.name == "week" else -1970 if length.unit == "Y" else 0
        start -= (start - origin) % length.step
        if (stop - start) // length.step < _MOST_PERIODS:
            break
    starts = np.arange(start, stop + 1, length.step).astype(f"datetime64[{length.unit}]")
    names = [str(each).replace("T", " ") for each in starts]
    return TimeAxis(
        length.name,
        starts.astype("datetime64[s]").astype(np.float64),
        names,
        [_date_phrase(length.name, name) for name in names],
        _ticks((start - origin) // length.step, list(map(_date_label, names)), length.strides),
    )


def number_line(first: float, last: float, are_whole: bool) -> TimeAxis:
    """The axis for times that are plain numbers."""
    parts = _MOST_PERIODS - 2
    # Dividing first keeps the largest floats from overflowing.
    least = max(last / parts - first / parts, 1 if are_whole else 1e-300)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in _DECIMAL if power * factor >= least)
    counts = range(math.floor(first / step), math.floor(last / step) + 1)
    names = [f"{count * step:.15g}" for count in counts]
    return TimeAxis(
        "unit of time" if step == 1 else f"{step:g} units of time",
        np.array(names, float),
        names,
        [f"in the period from {name}" for name in names],
        _ticks(counts[0], [[name] for name in names], _DECIMAL),
    )
