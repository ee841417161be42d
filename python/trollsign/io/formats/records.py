"""Records with named fields, as the columns of a `ColumnSource`."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign.exceptions import InputError
from trollsign.io.sources.decoding import decoded
from trollsign.io.sources.streams import Stream
from trollsign.schema._column_names import listed

Record: TypeAlias = dict[Any, Any]

#: Every field takes a cell in every row, so a small file with many would fill the memory.
MAX_FIELDS = 1000


def text_of(file: IO[bytes], encoding: str | None, notes: list[str]) -> str:
    return b"".join(decoded(Stream(file.read), encoding, notes)).decode()


def line_batches(file: IO[bytes], encoding: str | None, notes: list[str]) -> Iterator[list[str]]:
    """The file's lines, a few megabytes at a time."""
    waiting: list[bytes] = []
    for block in decoded(Stream(file.read), encoding, notes):
        whole, newline, rest = block.rpartition(b"\n")
        if newline:
            yield b"".join([*waiting, whole]).decode().split("\n")
            waiting = []
        waiting.append(rest)
    yield [b"".join(waiting).decode()]


def _check_width(names: Mapping[Any, Any]) -> None:
    if len(names) > MAX_FIELDS:
        raise InputError(
            f"the edges have over {MAX_FIELDS:,} different fields ({listed(names)}). "
            "Export only their source, target and sign.",
            code="too_large",
        )


def columns_of(records: Sequence[Record], defaults: Record | None = None) -> dict[Any, list[Any]]:
    """A column for each field, with its default or `None` where a record lacks it."""
    defaults = defaults or {}
    names = dict.fromkeys(chain(defaults, chain.from_iterable(records))) | defaults
    _check_width(names)
    return {
        name: [record.get(name, default) for record in records] for name, default in names.items()
    }


def compact(values: list[Any]) -> NDArray[Any]:
    """Numbers of one type as an array, and equal texts as one object."""
    kinds = set(map(type, values))
    if kinds == {float}:
        return np.array(values, np.float64)
    if kinds == {int} and min(values) >= -(2**63) and max(values) < 2**63:
        return np.array(values, np.int64)
    return np.fromiter(map(sys.intern, values) if kinds == {str} else values, object, len(values))


def joined(pieces: list[NDArray[Any]]) -> NDArray[Any]:
    """The pieces as one column. The list is emptied, to free their memory."""
    if not pieces:
        return np.empty(0, object)
    # Left to NumPy, integers beside floats would become floats.
    alike = len({piece.dtype for piece in pieces}) == 1
    column = np.concatenate(pieces, dtype=None if alike else object)
    pieces.clear()
    return column


class RecordColumns:
    """Gathers batches of records without keeping an object for each."""

    def __init__(self) -> None:
        self._pieces: dict[Any, list[NDArray[Any]]] = {}
        self._rows = 0

    def extend(self, records: Sequence[Record]) -> None:
        if not records:
            return
        columns = columns_of(records)
        for name in columns:
            if name not in self._pieces:
                self._pieces[name] = [np.full(self._rows, None)] if self._rows else []
                _check_width(self._pieces)
        for name, pieces in self._pieces.items():
            pieces.append(compact(columns.get(name) or [None] * len(records)))
        self._rows += len(records)

    def columns(self) -> dict[Any, NDArray[Any]]:
        return {name: joined(pieces) for name, pieces in self._pieces.items()}


def part_at(names: Sequence[str], part: str | int | None, plural: str, likeliest: int = 0) -> int:
    """The position of the one part to read. A refusal suggests the one at `likeliest`."""
    if part is None and len(names) == 1:
        return 0
    if not names:
        raise InputError(f"it holds no {plural}", code="no_edges")
    if isinstance(part, str) and names.count(part) == 1:
        return names.index(part)
    if re.fullmatch(r"[0-9]{1,9}", str(part)) and int(str(part)) < len(names):
        return int(str(part))
    name = names[likeliest]
    shown = listed(name or at for at, name in enumerate(names))
    found = f"several {plural}" if part is None else f"no single part {part!r} among its {plural}"
    raise InputError(
        f"it holds {found} ({shown}). Choose one with `part=`, by name or position from 0.",
        code="several_parts" if part is None else "no_such_part",
        option="part",
        suggestion={"part": name if name and names.count(name) == 1 else likeliest},
    )
