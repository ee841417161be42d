"""Which columns hold the source and the target, when the user has not said.

The usual names come first, then the wider names of `_end_names`, and then the first free columns.
Each step is checked against the first rows.
"""

import itertools
from collections.abc import Sequence

from trollsign.exceptions import InputError
from trollsign.schema._column_names import best, is_bystander, listed, plainly_names_ends, words_of
from trollsign.schema._column_values import (
    Sample,
    are_signs,
    could_be_ids,
    distinct,
    is_constant,
    is_counter,
    is_row_key,
    is_scale,
)
from trollsign.schema._end_names import PREFERENCES, Kind, kind_of, names_id, names_row_key
from trollsign.schema._notes import Note
from trollsign.schema._positional_ends import (
    Candidates,
    UnsureEnds,
    apply_twins,
    refuse_joined_ends,
    validate_ends,
)
from trollsign.schema._sign_column import sign_name_rank, usual_signs

ENDS = ("source", "target")
_OTHER = {"source": "target", "target": "source"}

#: For each end, the columns that suit it equally well.
Options = dict[str, list[int]]


def _by_wider_names(role: str, names: Sequence[str], free: list[int], sample: Sample) -> list[int]:
    """The free columns of the kind that suits `role` best, among those that hold ids."""

    def holds_nodes(at: int) -> bool:
        cells = sample(at)
        if kind_of(names[at]) is Kind.MESSAGE and is_row_key(cells):
            return False
        # A column such as `blocked` or `friend` may hold signs.
        return could_be_ids(cells) and (names_id(names[at]) or not are_signs(cells))

    for kind in PREFERENCES[role]:
        if found := [at for at in free if kind_of(names[at]) is kind and holds_nodes(at)]:
            return found
    return []


def _is_category(cells: Sequence[str]) -> bool:
    """Whether the cells are a few values that repeat, as a label or a platform is."""
    return is_constant(cells) or is_scale(cells) or 3 * len(distinct(cells)) <= len(cells)


def _is_misnamed(at: int, names: Sequence[str], free: list[int], sample: Sample) -> bool:
    """Whether a column with a usual name for an end holds something else."""
    if not could_be_ids(sample(at)):
        return True
    if is_counter(sample(at)):
        namesakes = [other for other in free if kind_of(names[other]) is kind_of(names[at])]
        return any(not _all_differ(sample(other)) for other in namesakes)
    # Beside a user and an item, `source` is a platform, `target` a label, and `author` a writer.
    kinds = {kind_of(names[other]) for other in free if other != at}
    if Kind.THING not in kinds or kinds.isdisjoint((Kind.PERSON, Kind.ACTOR)):
        return False
    is_plain = "".join(words_of(names[at])) in ENDS
    return kind_of(names[at]) is Kind.AUTHOR or (is_plain and _is_category(sample(at)))


def _misnamed(names: Sequence[str], free: list[int], roles: list[str], sample: Sample) -> set[int]:
    """The columns with a usual name for an end that hold something else, where another would do."""
    found = _by_usual_names(names, free, roles)
    chosen = [at for columns in found.values() for at in columns]
    if len(chosen) == 2 and plainly_names_ends([names[at] for at in chosen]):
        return set()
    misnamed = set()
    for role, columns in found.items():
        suspects = {at for at in columns if _is_misnamed(at, names, free, sample)}
        others = [at for at in free if at not in suspects]
        if suspects and _by_wider_names(role, names, others, sample):
            misnamed |= suspects
    return misnamed


def _by_usual_names(names: Sequence[str], free: list[int], roles: list[str]) -> Options:
    taken = {*range(len(names))} - {*free}
    return {role: best(role, names, taken) for role in roles}


def _same_nodes(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two columns name the same nodes row by row, as an id and a name do."""
    pairs = {pair for pair in zip(first, second, strict=True) if all(map(distinct, zip(pair)))}
    return len(pairs) <= 1.1 * min(len(distinct(first)), len(distinct(second)))


def _preferred(names: Sequence[str], rivals: list[int], sample: Sample) -> int:
    """Of several columns for one end, the one that is called an id, or is the most varied."""
    return max(rivals, key=lambda at: (names_id(names[at]), len(distinct(sample(at)))))


def _settled(table: Candidates, names: Sequence[str], options: Options) -> dict[str, int]:
    """One column for each end that has any. Rivals are refused unless they come to the same."""
    if all(len(rivals) <= 1 for rivals in options.values()):
        return {role: rivals[0] for role, rivals in options.items() if rivals}
    sample = table.sample
    ends = {role: _preferred(names, rivals, sample) for role, rivals in options.items() if rivals}
    is_sure = all(
        _same_nodes(sample(ends[role]), sample(at))
        or _is_display_name(names[at], names[ends[role]])
        for role, rivals in options.items()
        for at in rivals
    )
    if len(ends) == 2:
        # The two ends may have ids from separate lists, and share only their names.
        pair = max(itertools.product(*map(options.__getitem__, ENDS)), key=table.overlap)
        if table.overlap(pair) > table.overlap([*ends.values()]):
            ends, is_sure = dict(zip(ENDS, pair, strict=True)), False
    if is_sure:
        return ends
    doubts = [
        f"the {role} could be in any of {listed([names[at] for at in rivals])}"
        for role, rivals in options.items()
        if len(rivals) > 1
    ]
    others = iter(at for at in [*table.varying_ids(), *table.positions] if at not in ends.values())
    likely = [ends[role] if role in ends else next(others) for role in ENDS]
    raise UnsureEnds(", and ".join(doubts), likely)


def _is_display_name(name: str, chosen: str) -> bool:
    """Whether `name` is to `chosen` as `reviewerName` is to `reviewerID`."""
    *stem, last = words_of(name) or [""]
    return names_id(chosen) and last in ("name", "title") and stem == words_of(chosen)[:-1]


def _all_differ(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def _could_be_ends(
    names: Sequence[str], free: list[int], needs_sign: bool, needed: int, sample: Sample
) -> list[int]:
    """The free columns that could hold ids, going by their names."""
    signs = usual_signs(names, [], sample) if needs_sign else []
    free = [at for at in free if at not in signs]
    useful = [at for at in free if not is_bystander(names[at])]
    likely = [at for at in useful if not (names_row_key(names[at]) and _all_differ(sample(at)))]
    likely = [at for at in likely if not needs_sign or sign_name_rank(names[at]) is None]
    return next(some for some in (likely, useful, free) if len(some) >= needed or some is free)


def _are_linked(first: int, second: int, sample: Sample) -> bool:
    """Whether two columns share so many ids that they must list the same nodes."""
    ours, theirs = distinct(sample(first)), distinct(sample(second))
    # Small numbers overlap by chance.
    if all(map(str.isdecimal, ours)) and is_scale(sample(first)) != is_scale(sample(second)):
        return False
    return len(ours & theirs) > max(1, min(len(ours), len(theirs)) / 4)


def _keeps_its_place(at: int, other: int, names: Sequence[str], sample: Sample) -> bool:
    """Whether the first free column, whose name says nothing, is plainly the end beside `other`."""
    if kind_of(names[at]) is not None or not could_be_ids(sample(at)) or is_counter(sample(at)):
        return False
    is_classic_layout = at == other + 1 and at + 1 in best("sign", names)
    return _are_linked(at, other, sample) or (is_classic_layout and not _is_category(sample(at)))


def _with_wider_names(options: Options, table: Candidates, names: Sequence[str]) -> Options:
    """The `options`, with the ends that have no usual name filled in, unless position says more."""
    found, sample = dict(options), table.sample
    if len(sources := found["source"]) > 1 and not found["target"]:
        # Of a reviewer and an author, the first rates the second.
        kinds = [kind_of(names[at]) for at in sources]
        first = next((kind for kind in PREFERENCES["source"] if kind in kinds), None)
        found["source"] = [at for at in sources if kind_of(names[at]) is first]
    for role in ENDS:
        other = found[_OTHER[role]]
        free = [at for at in table.positions if at not in other]
        if (
            found[role]
            or not free
            or (other and _keeps_its_place(free[0], other[0], names, sample))
        ):
            continue
        found[role] = _by_wider_names(role, names, free, sample)
    if any(options.values()) or len(table.positions) < 2:
        return found
    first_two = tuple(table.positions[:2])
    if any(at in first_two for columns in found.values() for at in columns):
        return found
    # The names that were found may belong to details of an edge between the first two columns.
    is_paired = first_two in table.twins() or _keeps_its_place(
        first_two[1], first_two[0], names, sample
    )
    return found if all(found.values()) and not is_paired else options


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
    misnamed = _misnamed(names, free, roles, sample)
    free = [at for at in free if at not in misnamed]
    options = {role: [at] for role, at in ends.items()} | _by_usual_names(names, free, roles)
    if all(len(rivals) == 1 for rivals in options.values()):
        return [options[role][0] for role in ENDS]
    if not ends and not all(options.values()):
        refuse_joined_ends(names, width, sample)
    named = [at for rivals in options.values() for at in rivals]
    n_open = sum(not rivals for rivals in options.values())
    spare = _could_be_ends(
        names, [at for at in free if at not in named], needs_sign, n_open, sample
    )
    table = Candidates(names, sorted({*spare, *named}), sample)
    options = _with_wider_names(options, table, names)
    source, target = _by_position(table, _settled(table, names, options))
    has_named_sign = not needs_sign or bool(best("sign", names))
    if (
        misnamed
        or (source > target and not named)
        or len(table.positions) > (2 if has_named_sign else 3)
    ):
        edges = f"{names[source]!r} -> {names[target]!r}"
        message = f"took {edges} as the edges (see `source=` and `target=`)."
        notes.append(Note(message, "guessed_ends", "source"))
    return [source, target]
