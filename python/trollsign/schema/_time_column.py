"""Which column holds the times, and what happens if they cannot be read."""

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats
from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.schema._column_names import ColumnSpec, listed, time_ranks
from trollsign.schema._column_roles import given_time
from trollsign.schema._sign_column import Sample
from trollsign.schema._times import EXACT, RECENT, TimeFormat, as_times

#: A name of this rank or a later one is no rival to a better name.
_WEAK = 3


class TimeColumn(NamedTuple):
    at: int
    #: How a message refers to it.
    label: str
    format: TimeFormat
    #: Whether the user counts on it, so that a bad time is an error.
    required: bool

    def give_up(self, cause: str, notes: list[str]) -> None:
        """Raise `cause`, or else note that the edges go without times."""
        if self.required:
            raise InputError(cause)
        notes.append(
            f"read no times from {self.label} (see `time=` and `time=False`): {cause.rstrip('.')}."
        )

    def times(self, values: Any, notes: list[str], lines: Sequence[int] = ()) -> Floats | None:
        """The times in this column's `values`, whose rows may come from `lines` of a file."""
        try:
            return as_times(values, self.format)
        except InputError as error:
            cause = str(error)
        if (cell := re.match(r"times\[(\d+)\]", cause)) and int(cell[1]) < len(lines):
            cause = f"line {lines[int(cell[1])]}: the time{cause[cell.end() :]}"
        self.give_up(cause, notes)
        return None


def _known_times(cells: Sequence[str]) -> Floats:
    """The times among a column's first cells, in whichever order fits; none if one is no time."""
    for day_first in (True, False):
        times, (_, fault) = _core.times_of(list(cells), TimeFormat(day_first=day_first))
        if fault is None:
            return times[~np.isnan(times)]
    return np.empty(0)


def _by_name(
    names: Sequence[str], taken: Collection[int | None], sample: Sample, notes: list[str]
) -> int | None:
    ranks = {at: rank for at, rank in time_ranks(names).items() if at not in taken}
    found = sorted(ranks, key=ranks.__getitem__)
    if len(found) < 2:
        return found[0] if found else None
    chosen = next((at for at in found if len(_known_times(sample(at)))), found[0])
    worst_rival = max(ranks[chosen], _WEAK - 1)
    if rivals := [names[at] for at in found if at != chosen and ranks[at] <= worst_rival]:
        notes.append(f"took {names[chosen]!r} as the time, not {listed(rivals)} (see `time=`).")
    return chosen


def _by_content(width: int, taken: Collection[int | None], sample: Sample) -> int | None:
    """The third or fourth column of a table without names, if it plainly holds times."""
    for at in range(2, min(width, 4)):
        times = np.empty(0) if at in taken else _known_times(sample(at))
        if len(times) and RECENT[0] <= times.min() and times.max() <= RECENT[1]:
            return at
    return None


def find_time(
    builder: Builder,
    names: Sequence[str] | None,
    width: int,
    wanted: ColumnSpec,
    taken: Collection[int | None],
    sample: Sample,
) -> TimeColumn | None:
    """The column that the user chose, or else the one that holds times and is not `taken`."""
    if wanted.time is False:
        return None
    at = given = given_time(names, width, wanted)
    if at is None and names is not None:
        at = _by_name(names, taken, sample, builder.notes)
    elif at is None:
        at = _by_content(width, taken, sample)
    if at is None:
        return None
    name = names[at] if names else None
    required = given is not None or wanted.day_first is not None or builder.duplicates == "latest"
    label = repr(name) if name else f"column {at} (counting from 0)"
    unit = "plain" if name == EXACT and wanted.day_first is None else None
    return TimeColumn(at, label, TimeFormat.checked(unit, wanted.day_first), required)


def check_found(builder: Builder, wanted: ColumnSpec) -> None:
    """Refuse the options about times if no column of times was read."""
    if builder.has_time_column or wanted.time_is_optional:
        return
    if wanted.time is not None and wanted.time is not False:
        raise InputError("`time=` does not apply, since this form has no times; leave it out")
    if wanted.day_first is not None:
        raise InputError("`day_first=` needs times. Choose their column with `time=`.")
