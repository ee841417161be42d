"""Which columns hold the source and the target, when the user has not said.

The usual names come first, then the wider names of `_end_names`, and then the first free columns.
Each step is checked against the first rows.
"""

from collections.abc import Sequence

from trollsign.exceptions import InputError
from trollsign.schema._column_names import best, is_incidental
from trollsign.schema._column_values import (
    Sample,
    all_differ,
)
from trollsign.schema._end_names import names_row_key
from trollsign.schema._named_ends import (
    ENDS,
    by_usual_names,
    misnamed_ends,
    settle_rivals,
    with_wider_names,
)
from trollsign.schema._notes import Note
from trollsign.schema._positional_ends import (
    Candidates,
    apply_twins,
    refuse_joined_ends,
    validate_ends,
)
from trollsign.schema._sign_column import sign_name_rank, usual_signs


def _could_be_ends(
    names: Sequence[str], free: list[int], needs_sign: bool, needed: int, sample: Sample
) -> list[int]:
    """The free columns that could hold ids, going by their names."""
    signs = usual_signs(names, [], sample) if needs_sign else []
    free = [at for at in free if at not in signs]
    useful = [at for at in free if not is_incidental(names[at])]
    likely = [at for at in useful if not (names_row_key(names[at]) and all_differ(sample(at)))]
    likely = [at for at in likely if not needs_sign or sign_name_rank(names[at]) is None]
    return next((some for some in (likely, useful) if len(some) >= needed), free)


def _by_position(table: Candidates, ends: dict[str, int]) -> list[int]:
    """Take the first free columns for the ends that are still open."""
    free = [at for at in table.positions if at not in ends.values()]
    missing = [role for role in ENDS if role not in ends]
    if len(free) < len(missing):
        raise InputError(
            "found no columns for the source and the target; each row needs two ids",
            code="no_ends",
        )
    columns = ends | dict(zip(missing, free, strict=False))
    guess = [columns[role] for role in ENDS]
    if missing and len(free) > len(missing):
        guess = apply_twins(table, guess, may_move=len(missing) == 2)
        validate_ends(table, guess, [at for at in guess if at not in ends.values()])
    return guess


def guess_ends(
    names: Sequence[str] | None,
    width: int,
    given: dict[str, int],
    needs_sign: bool,
    sample: Sample,
    notes: list[str],
) -> list[int]:
    """The positions of the source and the target. `given` has the columns that the user chose.

    Raises:
        UnsureEnds: The names or the first rows leave the ends in doubt.
    """
    ends = {role: given[role] for role in ENDS if role in given}
    free = [at for at in range(width) if at not in given.values()]
    if len(ends) == 2:
        return [ends[role] for role in ENDS]
    if names is None:
        if not ends:
            refuse_joined_ends(names, width, sample)
        return _by_position(Candidates(None, sorted([*free, *ends.values()]), sample), ends)

    roles = [role for role in ENDS if role not in ends]
    misnamed = misnamed_ends(names, free, roles, sample)
    free = [at for at in free if at not in misnamed]
    options = {role: [at] for role, at in ends.items()} | by_usual_names(names, free, roles)
    if all(len(rivals) == 1 for rivals in options.values()):
        return [options[role][0] for role in ENDS]
    if not ends and not all(options.values()):
        refuse_joined_ends(names, width, sample)
    named = [at for rivals in options.values() for at in rivals]
    n_open = sum(not rivals for rivals in options.values())
    unnamed = [at for at in free if at not in named]
    spare = _could_be_ends(names, unnamed, needs_sign, n_open, sample)
    table = Candidates(names, sorted({*spare, *named}), sample)
    options = with_wider_names(options, table, names)
    source, target = _by_position(table, settle_rivals(table, names, options))
    has_named_sign = not needs_sign or bool(best("sign", names))
    had_choice = len(table.positions) > (2 if has_named_sign else 3)
    is_reversed = source > target and not named
    if misnamed or had_choice or is_reversed:
        edges = f"{names[source]!r} -> {names[target]!r}"
        message = f"took {edges} as the edges (see `source=` and `target=`)."
        notes.append(Note(message, "guessed_ends", "source"))
    return [source, target]
