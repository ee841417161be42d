"""Ends that have no usual name are taken by position. These are the checks on that guess."""

import re
from collections.abc import Sequence

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.schema._column_names import listed, twins
from trollsign.schema._sign_column import Sample

#: Fewer rows than this can have one value by chance.
_ENOUGH = 3
#: Fewer ids than this can all differ by chance, or be the letters of a code.
_MANY = 5
_CYTOSCAPE_EDGE = re.compile(r".+ \(.*\) .+")


def _holds_ids(cells: Sequence[str], known: set[str]) -> bool:
    """Whether the cells vary, and are single words or mostly among the `known` ids."""
    values = set(cells)
    if len(values) < 2 or "" in values or all(_core.rating(cell) is not None for cell in values):
        return False
    words = all(re.fullmatch(r"[^\W\d]\S*", cell) for cell in values) and len(values) > 2
    return words or 2 * len(values & known) > len(values)


def _shared(pair: Sequence[int], sample: Sample) -> set[str]:
    return (set(sample(pair[0])) & set(sample(pair[1]))) - {""}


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
                "columns do hold the ends, pass `source=` and `target=`."
            )


def paired(
    names: Sequence[str], guess: Sequence[int], free: Sequence[int], sample: Sample, may_move: bool
) -> list[int]:
    """The ends, where names such as geneA and geneB may speak against the `guess`.

    One such pair that shares ids is taken, if the guess `may_move`. Of several, the user chooses.
    """
    usable = {*guess, *free}
    pairs = [pair for pair in twins(names) if usable.issuperset(pair)]
    if any(set(pair) == set(guess) for pair in pairs):
        return list(guess)
    likely = [pair for pair in pairs if set(pair) & set(guess)]
    if not likely and not _shared(guess, sample):
        likely = [
            pair
            for pair in pairs
            if len(_shared(pair, sample)) >= _MANY and _holds_ids(sample(pair[0]), set())
        ]
    if not likely or (len(pairs) == 1 and _shared(guess, sample)):
        return list(guess)
    source, target = max(likely, key=lambda pair: len(_shared(pair, sample)))
    # A bare A or B may be no more than the letter of a column.
    if may_move and len(names[source]) > 1 and len(pairs) == 1 and _shared(pairs[0], sample):
        return [source, target]
    raise InputError(
        f"no columns are called source and target, among {listed(names)}. Choose them, likely "
        f'with `source="{names[source]}"` and `target="{names[target]}"`.'
    )


def validate_guess(
    role: str,
    columns: dict[str, int],
    spare: list[int],
    names: Sequence[str] | None,
    sample: Sample,
) -> None:
    """Refuse an end that holds a kind of node, such as `protein`, or a key for each row."""
    other = columns["target" if role == "source" else "source"]
    cells = sample(columns[role])
    values, others = set(cells), set(sample(other))
    if len(cells) < _ENOUGH or values & others:
        return
    is_kind = not any(re.search(r"\d", cell) for cell in values)
    is_scarce = is_kind and len(values) <= max(1, len(cells) // 20)
    is_key = role == "source" and len(values) == len(cells) >= _MANY
    is_odd = names is not None and (is_key or (is_kind and 3 * len(values) <= len(cells)))
    if not (is_scarce or is_odd):
        return
    rivals = [at for at in spare if _holds_ids(sample(at), others)]
    linked = [at for at in rivals if others & set(sample(at))]
    if not is_scarce:
        linked = [at for at in linked if 2 * len(others & set(sample(at))) > len(others)]
    # A file that is sorted by one end starts with few values of it, so more proof is needed.
    if not (linked or (rivals and names is not None and len(values) == 1 and role == "target")):
        return
    taken, rival = (
        repr(names[at]) if names else at for at in (columns[role], (linked or rivals)[0])
    )
    held = "a new value on each of" if is_key else f"only {listed(sorted(values))} in"
    raise InputError(
        f"column {taken} holds {held} the first rows, so it is hardly "
        f"the {role}; column {rival} may be. Pass `source=` and `target=`."
    )
