"""Which columns of a table hold the source, the target and the sign."""

import numbers
from collections.abc import Sequence
from functools import cache

from trollsign.exceptions import InputError
from trollsign.schema._column_names import ROLES, ColumnSpec, listed, named
from trollsign.schema._column_values import Sample
from trollsign.schema._guessed_ends import guess_ends
from trollsign.schema._named_ends import ENDS
from trollsign.schema._notes import Note
from trollsign.schema._positional_ends import UnsureEnds
from trollsign.schema._sign_codes import SignCodes
from trollsign.schema._sign_column import UnsureSign, find_sign, leading_sign, unnamed_sign
from trollsign.schema._suggestions import Advisor
from trollsign.schema._two_kinds import note_two_kinds


def chosen_column(role: str, choice: object, names: Sequence[str] | None, width: int) -> int:
    """The position of the column that the option `role` gives, by name or by position."""
    if isinstance(choice, str):
        if names is None:
            raise InputError(
                f"found no header with the column {choice!r}. Give `{role}=` as a position "
                "from 0, or pass `header=True` or `skip_rows=`.",
                code="no_such_column",
                option=role,
            )
        if len(found := named(choice, names)) != 1:
            how_many = "several columns are" if found else "no column is"
            raise InputError(
                f"{how_many} called {choice!r}; the columns are {listed(names)}",
                code="repeated_column" if found else "no_such_column",
                option=role,
            )
        return found[0]
    if (
        isinstance(choice, bool)
        or not isinstance(choice, numbers.Integral)
        or not 0 <= int(choice) < width
    ):
        raise InputError(
            f"`{role}=` must be a column's name, or its position from 0 to {width - 1}; "
            f"got {choice!r}",
            code="no_such_column",
            option=role,
        )
    return int(choice)


def given_time(names: Sequence[str] | None, width: int, wanted: ColumnSpec) -> int | None:
    """The position of the time column, if the user chose one."""
    if wanted.time is None or wanted.time is False:
        return None
    try:
        return chosen_column("time", wanted.time, names, width)
    except InputError:
        if wanted.time_is_optional:
            return None
        raise


def _given(names: Sequence[str] | None, width: int, wanted: ColumnSpec) -> dict[str, int]:
    """The columns that the user chose."""
    columns = {
        role: chosen_column(role, choice, names, width)
        for role, choice in zip(ROLES, wanted, strict=False)
        if choice is not None and not (role == "sign" and choice is False)
    }
    if len(set(columns.values())) < len(columns):
        raise InputError(
            "`source=`, `target=` and `sign=` must be different columns", code="same_column"
        )
    if (time := given_time(names, width, wanted)) is not None:
        if time in columns.values():
            raise InputError(
                "`time=` must be another column than the ids and the sign",
                code="same_column",
                option="time",
            )
        columns["time"] = time
    return columns


def _guess_sign(
    table: Advisor, width: int, ends: Sequence[int], given: dict[str, int], notes: list[str]
) -> int | None:
    taken = [*ends, *given.values()]
    if table.names is not None:
        return find_sign(table.names, taken, table.sample, notes, table.codes)
    free = [at for at in range(width) if at not in taken]
    after = [at for at in free if at > max(ends)]
    if after:
        before = [at for at in free if at not in after]
        return unnamed_sign(after + before, table.sample, notes, table.codes)
    if free:
        message = "no column follows the ids, so no sign was read (see `sign=`)."
        notes.append(Note(message, "no_signs", "sign"))
    return None


def _ends_refusal(
    table: Advisor, width: int, doubt: UnsureEnds, given: dict[str, int], needs_sign: bool
) -> InputError:
    """The error for ends that are in doubt, which settles the sign too if that would be next."""
    doubtful, sign = dict(zip(ENDS, doubt.likely, strict=True)), given.get("sign")
    if needs_sign:
        try:
            sign = _guess_sign(table, width, doubt.likely, given, [])
        except UnsureSign as error:
            sign = doubtful["sign"] = error.likely
        except InputError:
            sign = None
    return table.refusal(doubt.cause, "unsure_ends", doubtful, doubt.likely, sign)


def choose(
    names: Sequence[str] | None,
    width: int,
    wanted: ColumnSpec,
    sample: Sample,
    notes: list[str],
    codes: SignCodes | None = None,
    bipartite: bool | None = None,
    midpoint: float | None = None,
) -> tuple[int, int, int | None]:
    """The positions of the source, the target and the sign, if there is one.

    `codes` help to find the signs. If `bipartite` is `False`, ends of two kinds get a note.
    A refusal suggests a midpoint only if `midpoint` is `None`.
    """
    sample = cache(sample)
    table = Advisor(names, sample, codes, midpoint, bipartite)
    given = _given(names, width, wanted)
    needs_sign = wanted.sign is None
    is_open = names is None and needs_sign and not given
    if is_open and (sign := leading_sign(width, sample, codes)) is not None:
        given["sign"], needs_sign = sign, False
        message = f"took column {sign} (counting from 0) as the sign (see `sign=`)."
        notes.append(Note(message, "guessed_sign", "sign"))
    try:
        ends = guess_ends(names, width, given, needs_sign, sample, notes)
    except UnsureEnds as doubt:
        raise _ends_refusal(table, width, doubt, given, needs_sign) from None
    if bipartite is False:
        note_two_kinds(names, ends, sample, notes)
    try:
        sign = _guess_sign(table, width, ends, given, notes) if needs_sign else given.get("sign")
    except UnsureSign as doubt:
        raise table.refusal(
            doubt.cause, "unsure_sign", {"sign": doubt.likely}, ends, doubt.likely
        ) from None
    return ends[0], ends[1], sign
