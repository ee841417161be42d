"""The row and the column of totals that a pivot table adds to a matrix."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign.schema._notes import Note

_NAMES = ("all", "sum", "total", "totals", "grand total")


def _last_is_sum(places: NDArray[Any], across: NDArray[Any], values: Any, last: int) -> bool:
    excess = np.bincount(across, np.where(places == last, -values, values))
    return bool(np.allclose(excess, 0))


def in_totals(
    names: tuple[list[str], list[str]],
    places: tuple[NDArray[Any], NDArray[Any]],
    texts: NDArray[Any],
    notes: list[str],
) -> NDArray[np.bool_]:
    """Which entries are totals. `names` and `places` are those of the rows, then the columns."""
    found = np.zeros(len(texts), bool)
    for at, side in enumerate(("row", "column")):
        name, last = names[at][-1], len(names[at]) - 1
        if name.lower() not in _NAMES:
            continue
        ratings = {text: _core.rating(text) or 0.0 for text in set(texts)}
        values = np.nan_to_num(np.fromiter(map(ratings.__getitem__, texts), float))
        if _last_is_sum(places[at], places[1 - at], values, last):
            notes.append(
                Note(f"skipped the {side} {name!r}, which holds the sums of the others.", "totals")
            )
            found |= places[at] == last
        else:
            notes.append(
                Note(
                    f"read the {side} {name!r} as a node; if it holds totals, delete it.",
                    "possible_totals",
                )
            )
    return found
