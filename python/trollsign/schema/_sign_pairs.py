"""Ratings that take two columns: a pair of flags, or a sign beside its weight."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from trollsign._base.arrays import Floats
from trollsign._base.columns import as_column, as_ratings
from trollsign.exceptions import InputError
from trollsign.schema._column_names import INDEX_NAMES, best
from trollsign.schema._notes import Note

#: The names of the positive and the negative flag, such as OmniPath's.
_FLAGS = (
    re.compile(r"(?i)is[ _.]?(?:stimulation|activation|positive)"),
    re.compile(r"(?i)is[ _.]?(?:inhibition|repression|negative)"),
)


def find_flags(names: Sequence[str], notes: list[str]) -> tuple[int, int] | None:
    """The positive and the negative column, unless another column is called `sign`."""
    found = [[at for at, name in enumerate(names) if flag.fullmatch(name)] for flag in _FLAGS]
    if any(len(columns) != 1 for columns in found):
        return None
    if any(names[at].casefold() in ("sign", "signs") for at in best("sign", names)):
        return None
    (positive,), (negative,) = found
    text = (
        f"took the signs from {names[positive]!r} and {names[negative]!r}; an edge with both or "
        "neither is unknown (see `sign=`)."
    )
    notes.append(Note(text, "sign_from_flags", "sign"))
    return positive, negative


def signs_of_flags(columns: Mapping[str, Any]) -> Floats:
    """The signs that the positive and the negative column give, each under its name."""
    flags = []
    for name, cells in columns.items():
        values = np.nan_to_num(as_ratings(as_column(cells, name), name))
        if not np.isin(values, (-1, 0, 1)).all():
            raise InputError(
                f"the column {name!r} holds more than flags. Choose the signs with `sign=`.",
                code="bad_sign",
                option="sign",
            )
        flags.append(values > 0)
    positive, negative = flags
    return np.where(positive == negative, np.nan, np.where(positive, 1.0, -1.0))


def find_weight(names: Sequence[str], roles: Mapping[str, int]) -> int | None:
    """The column `weight`, if the table has the columns that `to_frame` writes and no others."""
    others = [
        name for at, name in enumerate(names) if name not in INDEX_NAMES and at != roles.get("time")
    ]
    is_ours = sorted(others) == ["sign", "source", "target", "weight"]
    return names.index("weight") if is_ours and roles.get("sign") == names.index("sign") else None


def as_weights(cells: Any) -> Floats | None:
    """The numbers in a column of weights, or `None` if it holds anything else."""
    try:
        return as_ratings(as_column(cells, "weights"), "weights")
    except InputError:
        return None
