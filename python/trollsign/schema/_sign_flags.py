"""Signs in two columns of flags, such as OmniPath's `is_stimulation` and `is_inhibition`."""

import re
from collections.abc import Sequence

import numpy as np

from trollsign._base.arrays import Floats
from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.schema._column_names import ColumnSpec, best

_FLAGS = (
    re.compile(r"(?i)is[ _.]?(?:stimulation|activation|positive)"),
    re.compile(r"(?i)is[ _.]?(?:inhibition|repression|negative)"),
)


def find_flags(builder: Builder, names: Sequence[str], wanted: ColumnSpec) -> list[int]:
    """The positive and the negative column, if no other column or option gives the signs."""
    if wanted.sign is not None or builder.codes is not None or builder.midpoint is not None:
        return []
    found = [[at for at, name in enumerate(names) if flag.fullmatch(name)] for flag in _FLAGS]
    if any(len(columns) != 1 for columns in found):
        return []
    if any(names[at].casefold() in ("sign", "signs") for at in best("sign", names)):
        return []
    return [columns[0] for columns in found]


def signs_of_flags(names: Sequence[str], flags: Sequence[Floats], notes: list[str]) -> Floats:
    """The signs that the two columns give, once their cells are read as ratings."""
    for name, column in zip(names, flags, strict=True):
        if not np.isin(np.nan_to_num(column), (-1, 0, 1)).all():
            raise InputError(
                f"the column {name!r} holds more than flags. Choose the signs with `sign=`."
            )
    notes.append(
        f"took the signs from {names[0]!r} and {names[1]!r}; an edge with both or neither is "
        "unknown (see `sign=`)."
    )
    positive, negative = (column > 0 for column in flags)
    return np.where(positive == negative, np.nan, np.where(positive, 1.0, -1.0))
