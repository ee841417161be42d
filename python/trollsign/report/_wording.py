"""Numbers, dates and users' names as the page spells them. The templates do the escaping."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from trollsign._base.arrays import Floats
from trollsign._base.notes import counted
from trollsign.graph import SignedGraph
from trollsign.graph._internals import time_format_of, topology_of
from trollsign.schema._times import as_dates

#: Persian, Indic scripts and emoji are spelled with these two invisible characters.
_JOINERS = "\u200c\u200d"
_SECONDS = {"year": 31_557_600, "month": 2_629_800, "day": 86_400, "hour": 3600, "minute": 60}
_LONGEST_ODDS = 1_000_000


def names_of(graph: SignedGraph, nodes: ArrayLike) -> list[object]:
    """A few ids, without the cost of spelling out all of `graph.nodes`."""
    table = topology_of(graph).nodes
    return list(table.ids.take(np.asarray(nodes, np.uint32)).to_list(table.integers))


def dates_of(graph: SignedGraph, times: Floats) -> list[str | None]:
    """Some times of `graph` as days, or as numbers if they are no dates. Unknown is `None`."""
    dates = as_dates(times, time_format_of(graph))
    if dates.dtype.kind != "M":
        return [None if math.isnan(time) else f"{time:.15g}" for time in times]
    return [None if np.isnat(date) else str(date.astype("datetime64[D]")) for date in dates]


def duration(length: np.timedelta64 | float) -> str | None:
    """A length of time in a unit that suits it. It is empty for zero, and `None` for unknown."""
    amount = length / np.timedelta64(1, "s") if isinstance(length, np.timedelta64) else length
    if math.isnan(amount):
        return None
    if amount == 0:
        return ""
    if not isinstance(length, np.timedelta64):
        return f"{amount:g} {'unit' if amount == 1 else 'units'} of time"
    unit = next((unit for unit, seconds in _SECONDS.items() if amount >= 2 * seconds), "second")
    return counted(max(round(amount / _SECONDS.get(unit, 1)), 1), unit)


def visible(name: object, longest: int) -> str:
    """`name` without its middle if it is long, and with each unseen character as an escape."""
    text = str(name)
    if len(text) > longest:
        text = f"{text[: longest // 2]}…{text[-(longest // 2) :]}"
    return "".join(
        each if each.isprintable() or each in _JOINERS else ascii(each)[1:-1] for each in text
    )


def percent(share: float) -> str:
    """A whole percentage, which never rounds to none or to all."""
    if 0 < share < 0.01:
        return "<1%"
    return ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def odds(chance: float) -> str:
    """A small chance as "1 in 2,400", to two digits."""
    if chance < 1 / _LONGEST_ODDS:
        return "under 1 in a million"
    return f"1 in {float(f'{1 / chance:.2g}'):,.0f}"


def number(value: float) -> str:
    return f"{value:,.0f}"


def along(share: float) -> str:
    """An SVG length. Drawing in percentages lets a chart stretch while its text keeps its size."""
    return f"{100 * share:.2f}%"


FILTERS: dict[str, Callable[..., str]] = {
    "along": along,
    "counted": counted,
    "number": number,
    "odds": odds,
    "percent": percent,
    "visible": visible,
}
