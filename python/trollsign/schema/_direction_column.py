"""A column that says whether each edge has a direction, as Gephi's `Type` does."""

import re
from collections.abc import Iterable, Sequence

from trollsign.graph._builder import Builder
from trollsign.schema._sign_column import Sample

_NAME = re.compile(r"(?i)\s*(?:edge)?[ _]?(?:type|direction)\s*")


def _words(cells: Iterable[object]) -> set[str]:
    return {str(cell).strip().casefold() for cell in set(cells)}


def find_directions(builder: Builder, names: Sequence[str] | None, sample: Sample) -> int | None:
    """The column that calls one of the first edges undirected, unless the user has decided."""
    if names is None or builder.undirected is not None or builder.bipartite:
        return None
    found = (at for at, name in enumerate(names) if _NAME.fullmatch(name))
    return next((at for at in found if "undirected" in _words(sample(at))), None)


def apply_directions(builder: Builder, cells: Iterable[object]) -> None:
    """Take the column as the table's declaration. Call before the first row is added."""
    if _words(cells) <= {"undirected", "", "none", "nan", "<na>"}:
        builder.found_undirected()
    else:
        builder.notes.append(
            "some edges are undirected among the arcs: each is kept once, one way."
        )
