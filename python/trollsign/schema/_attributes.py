"""The user's own columns, with a row for each edge or for each node."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from trollsign import _core
from trollsign._base.attribute_cells import Cells, cells_of
from trollsign._base.attribute_kinds import (
    KINDS,
    NUMERIC,
    Attribute,
    Kind,
    as_attribute,
    guess_kind,
)
from trollsign._base.columns import same_length
from trollsign._base.saving import State, ensure
from trollsign._base.text_column import TextColumn
from trollsign.exceptions import InputError

#: The kind of each attribute, by its name.
Kinds: TypeAlias = Mapping[str, Kind]

#: The words of a column's name that mark it as a key, a date, or another form of the label.
_UNLIKELY_WORDS = {
    *("id", "uuid", "guid", "key", "index", "unnamed", "row", "url", "permalink"),
    *("time", "timestamp", "date", "datetime", "created", "updated"),
    *("sign", "label", "labeled", "labelled", "annotator", "predicted", "weight"),
}


class AttributeSummary(NamedTuple):
    """How one attribute was understood."""

    name: str
    kind: Kind
    n_blank: int
    #: The number of distinct values of a category, and `None` for the other kinds.
    n_categories: int | None

    def __str__(self) -> str:
        facts = [str(self.kind)]
        if self.n_categories is not None:
            facts.append(f"{self.n_categories:,} distinct")
        if self.n_blank:
            facts.append(f"{self.n_blank:,} blank")
        return f"{self.name} ({', '.join(facts)})"


class AttributeTable:
    """Named columns of equal length, each a number, a boolean, a category or text. Immutable."""

    def __init__(self, columns: Mapping[str, Attribute]) -> None:
        same_length(**columns)
        self.columns: Mapping[str, Attribute] = dict(columns)

    @classmethod
    def from_columns(
        cls, columns: Mapping[str, Any], like: AttributeTable | Kinds | None = None
    ) -> AttributeTable:
        """The table of these whole columns.

        A column is a `TextColumn`, a list, or an array of NumPy, pandas, Polars or Arrow. With
        `like`, the result has exactly its names and kinds, and other columns are left out.
        """
        if like is None:
            kinds: Mapping[str, Kind | None] = dict.fromkeys(columns)
        else:
            kinds = like.kinds if isinstance(like, AttributeTable) else like
        require_attributes(kinds, columns)
        return cls(
            {
                str(name): as_attribute(cells_of(columns[name], name), name, kind)
                for name, kind in kinds.items()
            }
        )

    @classmethod
    def concatenate(cls, tables: Sequence[AttributeTable]) -> AttributeTable:
        """The rows of one or more tables with the same names, in order."""
        names = tables[0].names
        for table in tables:
            require_attributes(names, table.names)
        return cls(
            {name: _joined([table.columns[name] for table in tables], name) for name in names}
        )

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)

    def __repr__(self) -> str:
        return f"AttributeTable({len(self):,} rows, {self.kinds})"

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.columns)

    @property
    def kinds(self) -> dict[str, Kind]:
        return {name: column.kind for name, column in self.columns.items()}

    def conformed(self, kinds: Kinds) -> AttributeTable:
        """The columns that `kinds` names, in its order and converted to its kinds."""
        require_attributes(kinds, self.names)
        columns = {name: self.columns[name] for name in kinds}
        for name, column in columns.items():
            if column.kind != kinds[name]:
                cells = Cells(column.values, column.kind == "boolean")
                columns[name] = as_attribute(cells, name, kinds[name])
        return AttributeTable(columns)

    def take(self, positions: ArrayLike | slice) -> AttributeTable:
        """The rows at `positions`, in a slice or under a mask. `_core.NONE` gives a blank row."""
        if isinstance(positions, slice):
            positions = np.arange(*positions.indices(len(self)))
        rows = np.asarray(positions)
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows.astype(np.int64, copy=False)
        return AttributeTable({name: column.take(rows) for name, column in self.columns.items()})

    def describe(self) -> list[AttributeSummary]:
        """How each column was understood. `str` of an item is a phrase for people."""
        return [_summary(name, column) for name, column in self.columns.items()]

    def to_columns(self) -> dict[str, Any]:
        """NumPy columns for a frame or a file: floats, or objects with `None` for a blank."""
        return {name: _as_array(column) for name, column in self.columns.items()}

    def state(self) -> State:
        """The table as plain values and arrays."""
        arrays: dict[str, Any] = {}
        for at, column in enumerate(self.columns.values()):
            if isinstance(column.values, TextColumn):
                lengths = column.values.lengths
                arrays[f"{at}/text"] = column.values.data
                arrays[f"{at}/lengths"] = lengths.astype(np.min_scalar_type(lengths.max(initial=0)))
            else:
                arrays[f"{at}/numbers"] = column.values
        return State({"names": [*self.names], "kinds": [*self.kinds.values()]}, arrays)

    @classmethod
    def from_state(cls, state: State, n_rows: int) -> AttributeTable:
        """The inverse of `state`, which checks everything that the kernels rely on."""
        names, kinds = state.values["names"], state.values["kinds"]
        ensure(all(type(name) is str for name in names), "an attribute's name is not text")
        ensure(len(set(names)) == len(names), "two attributes have one name")
        ensure(all(kind in KINDS for kind in kinds), "an attribute has an unknown kind")
        columns = [_restored(state, at, kind, n_rows) for at, kind in enumerate(kinds)]
        return cls(dict(zip(names, columns, strict=True)))


def require_attributes(wanted: Collection[str], present: Collection[str]) -> None:
    """Raise an `InputError` that names each attribute in `wanted` that is not `present`."""
    if missing := [name for name in wanted if name not in present]:
        raise InputError(
            f"the table has no column named {' or '.join(map(repr, missing))}, which is needed "
            "as an attribute. Its cells may be blank, but the column must be there.",
            code="missing_attribute",
            option="attributes",
        )


def suggest_attributes(
    names: Sequence[str], sample: Callable[[int], Sequence[str]], taken: Collection[int]
) -> list[str]:
    """The names of the columns that might help a model. None is ever used without being asked for.

    Args:
        names: The names of all the columns.
        sample: Gives the first cells of the column at a position.
        taken: The positions of the columns that already have a role.
    """
    return [
        name
        for at, name in enumerate(names)
        if at not in taken and _has_likely_name(name) and _has_likely_cells(sample(at))
    ]


def _has_likely_name(name: str) -> bool:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return bool(words) and _UNLIKELY_WORDS.isdisjoint(words)


def _has_likely_cells(sample: Sequence[str]) -> bool:
    """Whether the cells vary, and are not keys that differ on every row."""
    n_distinct = len(set(sample))
    if n_distinct < 2:
        return False
    is_unique = n_distinct == len(sample) >= 20
    return not is_unique or guess_kind(Cells(TextColumn.from_strings(sample))) != "category"


def _joined(parts: Sequence[Attribute], name: str) -> Attribute:
    """The parts as one column. If their kinds differ, the kind is guessed anew from all."""
    kind = parts[0].kind
    if any(part.kind != kind for part in parts):
        return as_attribute(Cells(TextColumn.concatenate([part.as_text() for part in parts])), name)
    if kind in NUMERIC:
        return Attribute(kind, np.concatenate([np.asarray(part.values) for part in parts]))
    return Attribute(kind, TextColumn.concatenate([part.as_text() for part in parts]))


def _summary(name: str, column: Attribute) -> AttributeSummary:
    filled = np.flatnonzero(column.is_filled())
    n_categories = None
    if column.kind == "category":
        n_categories = len(np.unique(_core.hash_texts(column.as_text())[filled]))
    return AttributeSummary(name, column.kind, len(column) - len(filled), n_categories)


def _as_array(column: Attribute) -> Any:
    if isinstance(column.values, TextColumn):
        cells = np.array(column.values.to_list(), object)
    elif column.kind == "boolean":
        cells = column.values != 0
    else:
        return column.values.copy()
    is_filled = column.is_filled()
    return cells if is_filled.all() else np.where(is_filled, cells, np.array(None))


def _restored(state: State, at: int, kind: Kind, n_rows: int) -> Attribute:
    if kind in NUMERIC:
        return Attribute(kind, state.array(f"{at}/numbers", np.float64, n_rows, blanks=True))
    data, dtype = state.array(f"{at}/text", np.uint8, None), state.arrays[f"{at}/lengths"].dtype
    ensure(dtype.kind == "u", "the lengths of an attribute's cells have the wrong type")
    lengths = state.array(f"{at}/lengths", dtype.str, n_rows)
    column = TextColumn.from_lengths(data, lengths)
    is_sound = lengths.max(initial=0) <= len(data) == column.offsets[-1]
    ensure(is_sound, "the lengths of an attribute's cells do not match its text")
    return Attribute(kind, column)
