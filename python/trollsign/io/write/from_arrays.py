"""Turns named NumPy arrays into the columns of a table that is to be written."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign.exceptions import InputError
from trollsign.io.write.table import Column, Dates, Integers, Numbers, Texts, Times, as_node_ids

#: The names under which results hold ids.
_ID_COLUMNS = ("source", "target", "node")
#: The decimals of a score, a probability or a share.
DECIMALS = 6


def _text(value: object) -> str:
    is_blank = value is None or type(value).__name__ in ("NAType", "NaTType") or value != value
    return "" if is_blank else str(value)


def texts_of(values: NDArray[Any]) -> Texts:
    """Any values as text, with a blank for each missing one."""
    cells = values.tolist()
    if set(map(type, cells)) - {str}:
        cells = list(map(_text, cells))
    return Texts.of(cells)


def _column_of(name: str, values: NDArray[Any], decimals: int | None) -> Column:
    kind = values.dtype.kind
    if name in _ID_COLUMNS:
        # A column with a blank, or with fractions, is written by its type like any other.
        with suppress(InputError):
            return as_node_ids(values, name)
    if kind == "i" and name.rpartition("_")[2] == "sign" and np.all(np.abs(values) <= 1):
        return np.ascontiguousarray(values, np.int8)
    if kind == "f":
        numbers = np.ascontiguousarray(values, np.float64)
        if name.endswith("time"):
            return Times(numbers)
        return Numbers(numbers if decimals is None else numbers.round(decimals))
    if np.can_cast(values.dtype, np.int64):
        return Integers(np.ascontiguousarray(values, np.int64))
    if kind == "M":
        return Dates(values.astype("datetime64[us]"))
    return texts_of(values)


def columns_of(
    arrays: Mapping[str, NDArray[Any]], rows: slice = slice(None), decimals: int | None = DECIMALS
) -> list[Column]:
    """Some `rows` of each of `arrays`. Ids, signs and times are known by their names."""
    return [_column_of(name, values[rows], decimals) for name, values in arrays.items()]
