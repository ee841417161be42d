"""Signs that the sources and the targets are different kinds of thing, such as users and items."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign.schema._column_names import plainly_names_ends
from trollsign.schema._column_values import SEVERAL, Sample, distinct, filled, shared
from trollsign.schema._end_names import name_two_kinds
from trollsign.schema._notes import Note

#: The share of a range of numbers that must be in use, if a side is numbered on its own.
_FULL = 0.9
#: How far the other side's numbers must run beyond that range.
_BEYOND = 1.25


def _note(cause: str) -> Note:
    return Note(
        f"{cause}, but equal ids were read as one node; `bipartite=True` keeps them apart.",
        "two_kinds_of_node",
        "bipartite",
    )


def _shape(cells: Sequence[str]) -> str | None:
    """What all the ids have in common, if they differ only in their digits, as u1 and u27 do."""
    values = filled(cells)
    shapes = {re.sub(r"\d+", "0", cell) for cell in values}
    return shapes.pop() if len(shapes) == 1 and len({*values}) >= SEVERAL else None


def _never_meet(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether the ids of both columns come again and again, yet none is in both."""
    sizes = len(distinct(first)), len(distinct(second))
    return min(sizes) >= SEVERAL and 2 * max(sizes) <= len(first) and not shared(first, second)


def are_two_kinds(names: Sequence[str] | None, ends: Sequence[int], sample: Sample) -> bool:
    """Whether the names of the two columns, or their first ids, tell them apart."""
    if names is not None:
        source, target = (names[at] for at in ends)
        if name_two_kinds(source, target):
            return True
        if plainly_names_ends([source, target]):
            return False
    shapes = {_shape(sample(at)) for at in ends}
    return len(shapes - {None}) == 2 or _never_meet(*map(sample, ends))


def note_two_kinds(
    names: Sequence[str] | None, ends: Sequence[int], sample: Sample, notes: list[str]
) -> None:
    if are_two_kinds(names, ends, sample):
        both = [repr(names[at]) for at in ends] if names else ["the sources", "the targets"]
        notes.append(_note(f"{' and '.join(both)} seem to be different kinds of thing"))


def _used(numbers: NDArray[np.int64], nodes: NDArray[Any]) -> NDArray[np.int64]:
    is_used = np.zeros(len(numbers), bool)
    is_used[nodes] = True
    return numbers[is_used]


def note_two_numberings(
    ids: _core.Ids, sources: NDArray[Any], targets: NDArray[Any], self_loops: int, notes: list[str]
) -> None:
    """Say so if the sources and the targets of a whole graph seem to be numbered separately.

    Then one side uses nearly every number from 0 or 1 up to its last, the other side's numbers go
    on further, and some rows pair a number with itself by chance.
    """
    is_noted = any(getattr(note, "code", None) == "two_kinds_of_node" for note in notes)
    if self_loops < 2 or not len(sources) or is_noted or (numbers := ids.to_ints()) is None:
        return
    shorter, longer = sorted((_used(numbers, side) for side in (sources, targets)), key=np.max)
    size = int(shorter.max()) + (0 in shorter)
    is_full = shorter.min() in (0, 1) and len(shorter) >= _FULL * size
    if is_full and int(longer.max()) + (0 in longer) >= _BEYOND * size:
        notes.append(_note("the sources and the targets seem to be numbered separately"))
