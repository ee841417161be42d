"""The array types that pass between modules."""

from collections.abc import Iterator
from typing import Any, TypeAlias, TypeVar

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


def frozen(array: _Array) -> _Array:
    """Make `array` read-only, in place."""
    array.flags.writeable = False
    return array


def blocks(length: int, size: int) -> Iterator[slice]:
    """Slices of at most `size` that cover `length` items; one empty slice if there are none."""
    return (slice(start, min(start + size, length)) for start in range(0, max(length, 1), size))
