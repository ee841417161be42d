"""Ends that no name points to are taken by position. These are the checks on that guess."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.schema._column_names import listed, may_name_signs, time_ranks, twins
from trollsign.schema._column_values import (
    FEW_ROWS,
    SEVERAL,
    Sample,
    are_signs,
    could_be_ids,
    distinct,
    is_constant,
    is_counter,
    is_row_key,
    is_scale,
    shared,
)
from trollsign.schema._columns import SAMPLE
from trollsign.schema._end_names import Kind, kind_of

_CYTOSCAPE_EDGE = re.compile(r".+ \(.*\) .+")
#: Pairs of columns are compared among this many at most.
_MOST_COMPARED = 12


def refuse_joined_ends(names: Sequence[str] | None, width: int, sample: Sample) -> None:
    """Refuse Cytoscape's edge table, which has both ends in one cell."""
    for at in range(width if names is None else len(names)):
        if names is not None and names[at] not in ("name", "shared name"):
            continue
        name, *cells = [*([] if names is None else [names[at]]), *sample(at)] or [""]
        if name in ("name", "shared name") and cells and all(map(_CYTOSCAPE_EDGE.fullmatch, cells)):
            raise InputError(
                f"this is Cytoscape's edge table, with both ends in the column {name!r}, as in "
                f"{cells[0][:60]!r}. Export the network instead, as SIF or GraphML; if two "
                "columns do hold the ends, pass `source=` and `target=`.",
                code="joined_ends",
            )


class UnsureEnds(Exception):
    """The ends cannot be told. `choose` turns this into an error with the options to try."""

    def __init__(self, cause: str, likely: Sequence[int]) -> None:
        super().__init__(cause, likely)
        self.cause, self.likely = cause, likely


class Candidates(NamedTuple):
    """The columns of a table that could be its ends, since they have no other role."""

    names: Sequence[str] | None
    positions: Sequence[int]
    sample: Sample

    def shown(self, at: int) -> str:
        return repr(self.names[at]) if self.names else str(at)

    def kind(self, at: int) -> Kind | None:
        return kind_of(self.names[at]) if self.names else None

    def overlap(self, pair: Sequence[int]) -> int:
        """The number of ids that two columns share."""
        return len(shared(self.sample(pair[0]), self.sample(pair[1])))

    def varying_ids(self) -> list[int]:
        """The columns whose cells could be ids and are not all the same."""
        times = time_ranks(self.names or [])
        return [
            at
            for at in self.positions
            if at not in times and could_be_ids(cells := self.sample(at)) and not is_constant(cells)
        ]

    def twins(self) -> list[tuple[int, int]]:
        return [pair for pair in twins(self.names or []) if {*pair} <= {*self.positions}]

    def best_twins(self, pairs: Sequence[tuple[int, int]]) -> tuple[int, int]:
        """Of pairs such as `geneA, geneB` and `typeA, typeB`, the likeliest to hold the nodes."""

        def merit(pair: tuple[int, int]) -> tuple[bool, int, int]:
            is_category = self.names is not None and may_name_signs(self.names[pair[0]][:-1])
            return not is_category, self.overlap(pair), len(distinct(self.sample(pair[0])))

        return max(pairs, key=merit)

    def likeliest(self, ends: Sequence[int], suspect: Sequence[int]) -> list[int] | None:
        """Other ends to try, in which the columns that are `suspect` have been replaced."""
        usable = [at for at in self.varying_ids() if at not in suspect]
        if pairs := [pair for pair in self.twins() if {*pair} <= {*usable}]:
            return list(self.best_twins(pairs))
        kept = [at for at in ends if at not in suspect]
        others = [at for at in usable if at not in ends][:_MOST_COMPARED]
        # Small numbers are likelier to be ratings than ids, and they overlap by chance.
        solid = [at for at in others if not is_scale(self.sample(at))]
        needed = 2 - len(kept)
        choices = itertools.combinations(solid if len(solid) >= needed else others, needed)

        def merit(choice: Sequence[int]) -> tuple[int, int, int]:
            n_named = sum(self.kind(at) is not None for at in choice)
            return n_named, sum(at in solid for at in choice), self.overlap([*kept, *choice])

        chosen = max(choices, key=merit, default=None)
        if chosen is None:
            return None
        replacements = iter(chosen)
        return [next(replacements) if at in suspect else at for at in ends]


def _holds_names(cells: Sequence[str], known: set[str]) -> bool:
    """Whether the cells vary, and are single words or mostly among the `known` ids."""
    values = set(cells)
    if len(values) < 2 or "" in values or all(_core.rating(cell) is not None for cell in values):
        return False
    words = all(re.fullmatch(r"[^\W\d]\S*", cell) for cell in values) and len(values) > 2
    return words or 2 * len(values & known) > len(values)


def apply_twins(table: Candidates, guess: Sequence[int], may_move: bool) -> list[int]:
    """The ends, where names such as geneA and geneB may speak against the `guess`.

    One such pair that shares ids is taken, if the guess `may_move`. Of several, the user chooses.
    """
    pairs, names = table.twins(), table.names
    if names is None or not pairs or any(set(pair) == set(guess) for pair in pairs):
        return list(guess)
    likely = [pair for pair in pairs if set(pair) & set(guess)]
    if not likely and not table.overlap(guess):
        likely = [
            pair
            for pair in pairs
            if table.overlap(pair) >= SEVERAL and _holds_names(table.sample(pair[0]), set())
        ]
    if not likely or (len(pairs) == 1 and table.overlap(guess)):
        return list(guess)
    ends = table.best_twins(likely)
    # A bare A or B may be no more than the letter of a column.
    if may_move and len(names[ends[0]]) > 1 and len(pairs) == 1 and table.overlap(ends):
        return list(ends)
    raise UnsureEnds(f"no columns are called source and target, among {listed(names)}", ends)


def _outdone(table: Candidates, at: int, other: int, is_source: bool) -> bool:
    """Whether a column looks like a category or a key, and a spare one has the other end's ids."""
    cells, others = table.sample(at), set(table.sample(other))
    values, has_names = set(cells), table.names is not None
    is_word = not any(re.search(r"\d", cell) for cell in values)
    is_scarce = is_word and len(values) <= max(1, len(cells) // 20)
    is_odd = (at < other and is_row_key(cells)) or (is_word and 3 * len(values) <= len(cells))
    if not (is_scarce or (is_odd and has_names)):
        return False
    spare = [table.sample(rival) for rival in table.positions if rival not in (at, other)]
    rivals = [set(rival) for rival in spare if _holds_names(rival, others)]
    needed = 0 if is_scarce else len(others) / 2
    # A file that is sorted by its sources starts with few of them, so more proof is needed.
    is_one_target = has_names and len(values) == 1 and not is_source
    return any(is_one_target or len(others & rival) > needed for rival in rivals)


def _fault(table: Candidates, at: int, other: int, is_source: bool) -> str | None:
    """What the column holds, if that speaks against its being an end."""
    cells, others = table.sample(at), table.sample(other)
    has_names = table.names is not None
    if has_names and not could_be_ids(cells) and not set(cells) & set(others):
        return "no ids"
    if len(cells) < FEW_ROWS:
        return None
    key, few = "a new value on each row", f"only {listed(sorted(set(cells)))}"
    spare = [rival for rival in table.varying_ids() if rival not in (at, other)]
    solid = [rival for rival in spare if not is_scale(table.sample(rival))]
    # Without names, the sign is among the spare columns, and must follow the new end.
    if is_counter(cells) and solid and (has_names or _rating_follows(table, solid[0])):
        steps_along = len(shared(cells, others)) >= len(cells) - 2
        return None if steps_along or at > other else key
    if has_names and spare and are_signs(cells) and not all(map(str.isdecimal, cells)):
        return "signs"
    if set(cells) & set(others) and not (is_constant(cells) and is_constant(others)):
        return None
    # Where a file is sorted by one end, that end may start with one value, but pairs do not repeat.
    if has_names and is_constant(cells) and spare:
        is_whole_table = len(cells) < SAMPLE - SEVERAL
        if 2 * len(set(others)) <= len(others) or (is_whole_table and solid):
            return few
    if _outdone(table, at, other, is_source):
        return key if is_row_key(cells) else few
    return None


def _rating_follows(table: Candidates, at: int) -> bool:
    """Whether the third column is as varied as ids are, and the fourth is a scale."""
    cells = table.sample(at)
    is_varied = 2 * len(distinct(cells)) > len(cells) and not any(c.startswith("-") for c in cells)
    return at == 2 and is_varied and 3 in table.positions and is_scale(table.sample(3))


def validate_ends(table: Candidates, ends: Sequence[int], guessed: Sequence[int]) -> None:
    """Refuse the `guessed` among the ends if they hold a row's key, a constant, or no ids."""
    source, target = ends
    faults = {
        at: fault
        for at, other in ((source, target), (target, source))
        if at in guessed and (fault := _fault(table, at, other, at == source))
    }
    if not faults or (likely := table.likeliest(ends, list(faults))) is None:
        return
    at, fault = next(iter(faults.items()))
    rival = next(place for place in likely if place not in ends)
    if len(guessed) == 2:
        likely.sort(key=lambda place: (table.kind(place) is Kind.THING, place))
    raise UnsureEnds(
        f"in the first rows, column {table.shown(at)} holds {fault}, so it is hardly the "
        f"{'source' if at == source else 'target'}; column {table.shown(rival)} may be an end",
        likely,
    )
