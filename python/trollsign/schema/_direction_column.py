"""A column that says whether each edge has a direction, as Gephi's `Type` does."""

import re
from collections.abc import Iterable, Sequence

from trollsign.schema._column_values import Sample
from trollsign.schema._notes import Note

_NAME = re.compile(r"(?i)\s*(?:edge)?[ _]?(?:type|direction)\s*")


def _words(cells: Iterable[object]) -> set[str]:
    return {str(cell).strip().casefold() for cell in set(cells)}


def find_direction(names: Sequence[str] | None, sample: Sample) -> int | None:
    """The column that calls one of the first edges undirected."""
    found = (at for at, name in enumerate(names or []) if _NAME.fullmatch(name))
    return next((at for at in found if "undirected" in _words(sample(at))), None)


def says_undirected(cells: Iterable[object], notes: list[str]) -> bool:
    """Whether that column calls all edges undirected. If it does so of only some, say so."""
    if _words(cells) <= {"undirected", "", "none", "nan", "<na>"}:
        return True
    text = "some edges are undirected among the arcs: each is kept once, one way."
    notes.append(Note(text, "mixed_directions", "undirected"))
    return False
