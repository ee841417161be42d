"""Which columns of a table hold the source, the target and the sign."""

import numbers
from collections.abc import Sequence

from trollsign.exceptions import InputError
from trollsign.schema._column_names import (
    ROLES,
    best,
    is_bystander,
    listed,
    name_two_kinds,
    named,
    only,
)
from trollsign.schema._column_names import ColumnSpec as ColumnSpec
from trollsign.schema._column_names import names_role as names_role
from trollsign.schema._guessed_ends import paired, refuse_joined_ends, validate_guess
from trollsign.schema._sign_codes import SignCodes
from trollsign.schema._sign_column import Sample, unnamed_sign
from trollsign.schema._sign_column import find_sign as find_sign

_ENDS = ("source", "target")


def _chosen(role: str, choice: object, names: Sequence[str] | None, width: int) -> int:
    if isinstance(choice, str):
        if names is None:
            raise InputError(
                f"found no header with the column {choice!r}. Give `{role}=` as a position "
                "from 0, or pass `header=True` or `skip_rows=`."
            )
        if len(found := named(choice, names)) != 1:
            how_many = "several columns are" if found else "no column is"
            raise InputError(f"{how_many} called {choice!r}; the columns are {listed(names)}")
        return found[0]
    if (
        isinstance(choice, bool)
        or not isinstance(choice, numbers.Integral)
        or not 0 <= int(choice) < width
    ):
        raise InputError(
            f"`{role}=` must be a column's name, or its position from 0 to {width - 1}; "
            f"got {choice!r}"
        )
    return int(choice)


def given_time(names: Sequence[str] | None, width: int, wanted: ColumnSpec) -> int | None:
    """The position of the time column, if the user chose one."""
    if wanted.time is None or wanted.time is False:
        return None
    try:
        return _chosen("time", wanted.time, names, width)
    except InputError:
        if wanted.time_is_optional:
            return None
        raise


def _refuse_rival_ends(names: Sequence[str], taken: list[int]) -> None:
    """Ask for both ends at once, where each has several columns, such as an id and a name."""
    sources, targets = (best(role, names, taken) for role in _ENDS)
    if len(sources) > 1 and len(targets) > 1:
        raise InputError(
            f"the source could be in any of {listed([names[at] for at in sources])}, and the "
            f"target in any of {listed([names[at] for at in targets])}. Choose two that name "
            "the nodes in the same way, with `source=` and `target=`."
        )


def _given(names: Sequence[str] | None, width: int, wanted: ColumnSpec) -> dict[str, int]:
    """The columns that the user chose, and the ends that have usual names."""
    columns = {
        role: _chosen(role, choice, names, width)
        for role, choice in zip(ROLES, wanted, strict=False)
        if choice is not None and not (role == "sign" and choice is False)
    }
    if len(set(columns.values())) < len(columns):
        raise InputError("`source=`, `target=` and `sign=` must be different columns")
    if (time := given_time(names, width, wanted)) is not None:
        if time in columns.values():
            raise InputError("`time=` must be another column than the ids and the sign")
        columns["time"] = time
    if names is not None and not wanted.has_ends:
        _refuse_rival_ends(names, [*columns.values()])
    for role in _ENDS:
        if role not in columns and names is not None:
            found = only(role, best(role, names, [*columns.values()]), names)
            columns |= {} if found is None else {role: found}
    return columns


def _spare(names: Sequence[str], free: list[int], wanted: ColumnSpec, needed: int) -> list[int]:
    """The free columns that could hold ids, going by their names."""
    signs = best("sign", names) if wanted.sign is None else []
    free = [at for at in free if at not in signs]
    useful = [at for at in free if not is_bystander(names[at])]
    return useful if len(useful) >= needed else free


def _note_two_kinds(source: str, target: str, notes: list[str]) -> None:
    if name_two_kinds(source, target):
        notes.append(
            f"{source!r} and {target!r} seem to be different kinds of thing, but equal ids were "
            "read as one node; `bipartite=True` keeps them apart."
        )


def choose(
    names: Sequence[str] | None,
    width: int,
    wanted: ColumnSpec,
    sample: Sample,
    notes: list[str],
    codes: SignCodes | None = None,
    bipartite: bool | None = None,
) -> tuple[int, int, int | None]:
    """The positions of the source, the target and the sign, if there is one.

    `codes` help to find the signs. If `bipartite` is `False`, names that suggest it get a note.
    """
    columns = _given(names, width, wanted)
    free = [at for at in range(width) if at not in columns.values()]
    if missing := [role for role in _ENDS if role not in columns]:
        if not wanted.has_ends:
            refuse_joined_ends(names, width, sample)
        free = free if names is None else _spare(names, free, wanted, len(missing))
        if len(free) < len(missing):
            raise InputError(
                "found no columns for the source and the target; each row needs two ids"
            )
        columns |= dict(zip(missing, free, strict=False))
        free = free[len(missing) :]
        guess = ends_at = [columns[role] for role in _ENDS]
        if names is not None and free:
            ends_at = paired(names, guess, free, sample, may_move=len(missing) == 2)
            columns |= dict(zip(_ENDS, ends_at, strict=True))
            free = sorted({*free, *guess} - {*ends_at})
        for role in missing if free else ():
            validate_guess(role, columns, free, names, sample)
        if names is not None and (
            ends_at != guess or len(free) > (wanted.sign is None and not best("sign", names))
        ):
            ends = " -> ".join(repr(names[columns[role]]) for role in _ENDS)
            notes.append(f"took {ends} as the edges (see `source=` and `target=`).")
    if names is not None and bipartite is False:
        _note_two_kinds(names[columns["source"]], names[columns["target"]], notes)

    sign = columns.get("sign")
    if wanted.sign is None and names is not None:
        sign = find_sign(names, [*columns.values()], sample, notes, codes)
    elif wanted.sign is None:
        last = max(columns[role] for role in _ENDS)
        free = sorted(free, key=lambda at: at < last)
        sign = unnamed_sign(free, sample, notes, codes) if free and free[0] > last else None
        if sign is None and free:
            notes.append("no column follows the ids, so no sign was read (see `sign=`).")
    return columns["source"], columns["target"], sign


def named_sign(choice: object, names: Sequence[str]) -> int:
    """The position of the sign column that the user chose."""
    return _chosen("sign", choice, names, len(names))
