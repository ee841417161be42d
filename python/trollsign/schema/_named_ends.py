"""The ends that the names of the columns point to, checked against the first rows."""

import itertools
from collections.abc import Sequence

from trollsign.schema._column_names import (
    best,
    listed,
    may_name_signs,
    plainly_names_ends,
    words_of,
)
from trollsign.schema._column_values import (
    SEVERAL,
    Sample,
    all_differ,
    are_signs,
    could_be_ids,
    distinct,
    filled,
    is_constant,
    is_counter,
    is_row_key,
    is_scale,
)
from trollsign.schema._end_names import PREFERENCES, Kind, kind_of, names_id
from trollsign.schema._positional_ends import (
    Candidates,
    UnsureEnds,
)

ENDS = ("source", "target")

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


def _has_better_namesake(at: int, names: Sequence[str], free: list[int], sample: Sample) -> bool:
    """Whether another column of the same kind has ids that repeat. Display names do not count."""
    kind = kind_of(names[at])
    return kind is not None and any(
        kind_of(names[other]) is kind and not all_differ(sample(other))
        for other in free
        if "name" not in names[other].casefold()
    )


def _is_misnamed(at: int, names: Sequence[str], free: list[int], sample: Sample) -> bool:
    """Whether a column with a usual name for an end holds something else."""
    if not could_be_ids(sample(at)):
        return True
    if is_counter(sample(at)):
        return _has_better_namesake(at, names, free, sample)
    # Beside a user and an item, `source` is a platform, `target` a label, and `author` a writer.
    kinds = {kind_of(names[other]) for other in free if other != at}
    if Kind.THING not in kinds or kinds.isdisjoint((Kind.PERSON, Kind.ACTOR)):
        return False
    is_plain = "".join(words_of(names[at])) in ENDS
    return kind_of(names[at]) is Kind.AUTHOR or (is_plain and _is_category(sample(at)))


def misnamed_ends(
    names: Sequence[str], free: list[int], roles: list[str], sample: Sample
) -> set[int]:
    """The columns that have an end's usual name but hold something else, if another would do."""
    found = by_usual_names(names, free, roles)
    chosen = [at for columns in found.values() for at in columns]
    if len(chosen) == 2 and plainly_names_ends([names[at] for at in chosen]):
        return set()
    # A sample may cost a read, which is wasted if no other column could be an end.
    if all(kind_of(names[at]) is None for at in free if at not in chosen):
        return set()
    misnamed = set()
    for role, columns in found.items():
        suspects = {at for at in columns if _is_misnamed(at, names, free, sample)}
        others = [at for at in free if at not in suspects]
        if suspects and _by_wider_names(role, names, others, sample):
            misnamed |= suspects
    return misnamed


def by_usual_names(names: Sequence[str], free: list[int], roles: list[str]) -> Options:
    taken = {*range(len(names))} - {*free}
    return {role: best(role, names, taken) for role in roles}


def _same_nodes(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two columns name the same nodes row by row, as an id and a name do."""
    pairs = {pair for pair in zip(first, second, strict=True) if len(filled(pair)) == 2}
    return len(pairs) <= 1.1 * min(len(distinct(first)), len(distinct(second)))


def _preferred(names: Sequence[str], rivals: list[int], sample: Sample) -> int:
    """Of several columns for one end, the one that is called an id, or is the most varied."""
    return max(rivals, key=lambda at: (names_id(names[at]), len(distinct(sample(at)))))


def settle_rivals(table: Candidates, names: Sequence[str], options: Options) -> dict[str, int]:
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
    others = (at for at in [*table.varying_ids(), *table.positions] if at not in ends.values())
    likely = [ends[role] if role in ends else next(others) for role in ENDS]
    raise UnsureEnds(", and ".join(doubts), likely)


def _is_display_name(name: str, chosen: str) -> bool:
    """Whether `name` is to `chosen` as `reviewerName` is to `reviewerID`."""
    *stem, last = words_of(name) or [""]
    return names_id(chosen) and last in ("name", "title") and stem == words_of(chosen)[:-1]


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
    following = names[at + 1 : at + 2]
    sign_follows = best("sign", following) or any(map(may_name_signs, following))
    is_classic_layout = at == other + 1 and bool(sign_follows)
    is_varied = len(distinct(sample(at))) > SEVERAL or not _is_category(sample(at))
    return _are_linked(at, other, sample) or (is_classic_layout and is_varied)


def _likeliest_sources(sources: list[int], names: Sequence[str]) -> list[int]:
    """Of a reviewer and an author, the first is the source, and the second is left to be rated."""
    kinds = [kind_of(names[at]) for at in sources]
    first = next((kind for kind in PREFERENCES["source"] if kind in kinds), None)
    return [at for at, kind in zip(sources, kinds, strict=True) if kind is first] or sources


def _both_by_wider_names(table: Candidates, names: Sequence[str]) -> Options:
    """Both ends, or neither if the first two columns are as likely."""
    free, sample = list(table.positions), table.sample
    sources = _by_wider_names("source", names, free, sample)
    targets = _by_wider_names("target", names, [at for at in free if at not in sources], sample)
    neither: Options = {"source": [], "target": []}
    is_second = bool(sources) and sources == free[1:2]
    if is_second and not targets and kind_of(names[sources[0]]) is Kind.ACTOR:
        # A voter or a rater is the source even if it stands second.
        return {"source": sources, "target": []}
    if not (sources and targets):
        return neither
    first, second = free[:2]
    if first in sources and second in targets:
        return {"source": [first], "target": [second]}
    # The names that were found may belong to details of an edge between the first two columns.
    is_paired = (first, second) in table.twins() or _keeps_its_place(second, first, names, sample)
    if is_paired and {first, second}.isdisjoint(sources + targets):
        return neither
    return {"source": sources, "target": targets}


def with_wider_names(options: Options, table: Candidates, names: Sequence[str]) -> Options:
    """The `options`, with the ends that have no usual name filled in, unless position says more."""
    if not any(options.values()):
        return _both_by_wider_names(table, names)
    if all(options.values()):
        return options
    known, missing = ENDS if options["source"] else reversed(ENDS)
    others = _likeliest_sources(options[known], names) if known == "source" else options[known]
    free = [at for at in table.positions if at not in others]
    if not free or _keeps_its_place(free[0], others[0], names, table.sample):
        return {known: others, missing: []}
    found = _by_wider_names(missing, names, free, table.sample)
    return {known: others, missing: free[:1] if free[0] in found else found}
