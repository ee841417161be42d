"""Which column holds the times, and what happens if they cannot be read."""

from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats
from trollsign.exceptions import InputError
from trollsign.schema._column_names import ColumnSpec, listed, time_ranks
from trollsign.schema._column_roles import given_time
from trollsign.schema._column_values import Sample
from trollsign.schema._notes import Note
from trollsign.schema._schema import Schema
from trollsign.schema._times import RECENT, TimeFormat

#: A name of this rank or a later one is no rival to a better name.
_WEAK = 3
#: The most columns that are searched for times under an unusual name.
_SEARCHED = 100


def _known_times(cells: Sequence[str]) -> Floats:
    """The times among a column's first cells, in whichever order fits; none if one is no time."""
    for day_first in (True, False):
        times, (_, fault) = _core.times_of(list(cells), TimeFormat(day_first=day_first))
        if fault is None:
            return times[~np.isnan(times)]
    return np.empty(0)


def _holds_recent_times(cells: Sequence[str]) -> bool:
    times = _known_times(cells)
    return bool(len(times) and RECENT[0] <= times.min() and times.max() <= RECENT[1])


def _by_name(
    names: Sequence[str], taken: Collection[int], sample: Sample, notes: list[str]
) -> int | None:
    ranks = {at: rank for at, rank in time_ranks(names).items() if at not in taken}
    found = sorted(ranks, key=ranks.__getitem__)
    if len(found) < 2:
        return found[0] if found else None
    chosen = next((at for at in found if len(_known_times(sample(at)))), found[0])
    worst_rival = max(ranks[chosen], _WEAK - 1)
    if rivals := [names[at] for at in found if at != chosen and ranks[at] <= worst_rival]:
        text = f"took {names[chosen]!r} as the time, not {listed(rivals)} (see `time=`)."
        notes.append(Note(text, "chose_time", "time"))
    return chosen


def _note_unused_times(
    names: Sequence[str], taken: Collection[int], sample: Sample, notes: list[str]
) -> None:
    """Point to the first column that holds times under a name that does not say so."""
    for at, name in enumerate(names[:_SEARCHED]):
        # A column that cannot even be sampled is no concern of a table that does not use it.
        with suppress(InputError):
            if at not in taken and not _is_key_name(name) and _holds_recent_times(sample(at)):
                shown, choice = (repr(name), f'"{name}"') if name else (f"column {at}", at)
                text = (
                    f"{shown} looks like a time, but was not used; to use it, pass `time={choice}`."
                )
                notes.append(Note(text, "unused_time", "time"))
                return


def _is_key_name(name: str) -> bool:
    """Whether a name such as `post_id` marks large numbers as ids."""
    return name.casefold() == "id" or name.endswith(("_id", " id", "Id", "ID"))


def find_time(
    names: Sequence[str] | None,
    width: int,
    wanted: ColumnSpec,
    taken: Collection[int],
    sample: Sample,
    notes: list[str],
) -> int | None:
    """The column that the user chose, or else the one that holds times and is not `taken`."""
    if wanted.time is False:
        return None
    if (given := given_time(names, width, wanted)) is not None:
        return given
    if names is None:
        # Without a header, the times are in the third or the fourth column, if anywhere.
        spare = (at for at in range(2, min(width, 4)) if at not in taken)
        return next((at for at in spare if _holds_recent_times(sample(at))), None)
    if (found := _by_name(names, taken, sample, notes)) is None:
        _note_unused_times(names, taken, sample, notes)
    return found


def without_times(schema: Schema, fault: InputError, required: bool, notes: list[str]) -> Schema:
    """Raise the `fault` in the times if they are `required`, or else go on without them."""
    if required:
        raise fault
    cause = str(fault).rstrip(".")
    text = f"read no times from {schema.time} (see `time=` and `time=False`): {cause}."
    notes.append(Note(text, "unreadable_times", "time"))
    return schema._replace(time=None, time_format=TimeFormat())
