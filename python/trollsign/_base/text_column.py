"""A column of text as UTF-8 bytes and offsets, so that no cell needs a Python string."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Cell `i` is `data[offsets[i]:offsets[i + 1]]`. An empty cell is a blank."""

    data: NDArray[np.uint8]
    #: One more than there are cells, rising from 0 to `len(data)`.
    offsets: NDArray[np.int64]

    @classmethod
    def from_lengths(cls, data: Any, lengths: NDArray[Any]) -> TextColumn:
        """The cells that lie end to end in the buffer `data`, with these lengths in bytes."""
        offsets = np.zeros(len(lengths) + 1, np.int64)
        np.cumsum(lengths, dtype=np.int64, out=offsets[1:])
        return cls(np.frombuffer(data, np.uint8), offsets)

    @classmethod
    def from_strings(cls, cells: Sequence[str]) -> TextColumn:
        """Python's strings, without those halves of surrogate pairs that UTF-8 cannot hold."""
        joined = "".join(cells)
        lengths = np.fromiter(map(len, cells), np.int64, len(cells))
        column = cls.from_lengths(joined.encode(errors="replace"), lengths)
        if joined.isascii():
            return column
        # The offsets count characters so far. A character starts at any byte but 10xxxxxx.
        starts = np.append(np.flatnonzero(column.data & 0xC0 != 0x80), len(column.data))
        return cls(column.data, starts[column.offsets])

    @classmethod
    def concatenate(cls, columns: Sequence[TextColumn]) -> TextColumn:
        """The cells of one or more columns, in order."""
        if len(columns) == 1:
            return columns[0]
        data = np.concatenate([column.data for column in columns])
        return cls.from_lengths(data, np.concatenate([column.lengths for column in columns]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The number of bytes in each cell."""
        return np.diff(self.offsets)

    def take(self, positions: NDArray[Any]) -> TextColumn:
        """The cells at `positions`, with a blank for a position past the end."""
        return TextColumn(*_core.take_texts(self, np.ascontiguousarray(positions, np.int64)))

    def to_list(self) -> list[str]:
        """The cells as Python's strings."""
        bounds = self.offsets.tolist()
        cells = map(self.data.tobytes().__getitem__, map(slice, bounds, bounds[1:]))
        return [cell.decode(errors="replace") for cell in cells]
