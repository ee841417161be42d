"""The array types that pass between modules."""

from collections.abc import Iterator
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Signs: TypeAlias = NDArray[np.int8]
Floats: TypeAlias = NDArray[np.float64]
#: Positions of nodes, with `_core.NONE` for a node that the graph lacks.
Nodes: TypeAlias = NDArray[np.uint32]
#: Positions of edges.
Positions: TypeAlias = NDArray[np.int64]
#: A row of `[negative, positive]` counts per node.
Tallies: TypeAlias = NDArray[np.uint32]

_Array = TypeVar("_Array", bound=NDArray[Any])
#: What stands in a blank row, by the kind of the array's type.
_BLANKS: dict[str, Any] = {"i": 0, "f": np.nan, "O": None}


class _Seal:
    """Lends an array's memory. NumPy lets no one unlock an array whose base is not a buffer."""

    def __init__(self, array: NDArray[Any]) -> None:
        self._array = array
        self.__array_interface__ = array.__array_interface__


def frozen(array: _Array) -> _Array:
    """Make `array` read-only, and return a view of it that `setflags` cannot unlock."""
    if isinstance(array.base, _Seal):
        return array
    array.flags.writeable = False
    return cast(_Array, np.asarray(_Seal(array)))


def blocks(length: int, size: int) -> Iterator[slice]:
    """Slices of at most `size` that cover `length` items; one empty slice if there are none."""
    return (slice(start, min(start + size, length)) for start in range(0, max(length, 1), size))


def rows_at(table: NDArray[Any], positions: NDArray[Any]) -> NDArray[Any]:
    """`table[positions]`, with zeros for a position past the end, such as `_core.NONE`."""
    if not len(table):
        return np.zeros((len(positions), *table.shape[1:]), table.dtype)
    rows = table.take(positions, axis=0, mode="clip")
    rows[positions >= len(table)] = 0
    return rows


def with_blank_rows(values: NDArray[Any], rows: Positions) -> NDArray[Any]:
    """`values`, lengthened so that each of the ascending `rows` is blank."""
    if not len(rows):
        return values
    return np.insert(values, rows - np.arange(len(rows)), _BLANKS[values.dtype.kind])


def row_sums(left: NDArray[Any], right: NDArray[Any]) -> Floats:
    """Each row's sum of products. Unlike BLAS, it rounds a row the same wherever it stands."""
    return np.asarray(np.einsum("...k,...k->...", left, right, dtype=np.float64))
