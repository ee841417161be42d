"""Paths into nested JSON values, such as `user.id` or `votes.0`, as columns of their own."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

from trollsign.io._options import ReadOptions
from trollsign.io.formats.records import compact
from trollsign.schema._columns import SAMPLE, ColumnSource

#: An object with more keys than this is likelier a mapping from ids than a group of fields.
_MOST_KEYS = 64
#: Fields that lie deeper than this are reached only by a path that the user gives.
_DEEPEST = 3

_Path = tuple[str, ...]
_ABSENT = object()


def _child(value: Any, step: str) -> Any:
    if isinstance(value, dict):
        return value.get(step, _ABSENT)
    if not isinstance(value, list):
        return _ABSENT
    if step.isdecimal() and len(step) < 10:
        return value[int(step)] if int(step) < len(value) else _ABSENT
    return _child(value[0], step) if len(value) == 1 else _ABSENT


def _follow(value: Any, path: _Path) -> Any:
    """The value at `path`, or `_ABSENT`. A key may itself hold dots, and so span several steps."""
    if not path:
        return value
    for size in range(1, len(path) + 1):
        child = _child(value, ".".join(path[:size]))
        if child is not _ABSENT and (found := _follow(child, path[size:])) is not _ABSENT:
            return found
    return _ABSENT


def _cell(value: Any, path: _Path) -> Any:
    """The value at `path`, where a list of one item is that item, and an empty list is blank."""
    found = _follow(value, path)
    while isinstance(found, list) and len(found) <= 1:
        found = found[0] if found else None
    return None if found is _ABSENT else found


def _field_paths(values: Sequence[Any], path: _Path = ()) -> Iterator[_Path]:
    """The paths to the fields of the objects among `values`, or `path` itself if there are none."""
    objects = [cell for value in values if isinstance(cell := _cell(value, path), dict)]
    keys = dict.fromkeys(key for found in objects for key in found)
    if not keys or len(keys) > _MOST_KEYS or len(path) >= _DEEPEST:
        yield path
        return
    for key in keys:
        yield from _field_paths(values, (*path, str(key)))


def _is_nested(column: Any) -> bool:
    return column.dtype == object and not {list, dict}.isdisjoint(map(type, column))


def _asked_path(name: str, nested: Mapping[Any, Any]) -> tuple[Any, _Path] | None:
    """The column in which the path `name` starts, and the rest of it, if any record has it."""
    for label, column in nested.items():
        if name == label or name.startswith(f"{label}."):
            path = () if name == label else tuple(name[len(str(label)) + 1 :].split("."))
            if any(_follow(value, path) is not _ABSENT for value in column):
                return label, path
    return None


def nested_source(
    columns: Mapping[Any, Any], options: ReadOptions, **declared: Any
) -> ColumnSource:
    """The columns, with one for each field of nested objects and for each path in `options`."""
    nested = {label: column for label, column in columns.items() if _is_nested(column)}
    places: dict[Any, tuple[Any, _Path]] = {}
    for label, column in columns.items():
        has_fields = label in nested and isinstance(label, str)
        for path in _field_paths(column[:SAMPLE]) if has_fields else [()]:
            name = ".".join((label, *path)) if path else label
            if not path or name not in columns:
                places[name] = label, path
    for name in (*options.wanted, *options.attributes):
        if isinstance(name, str) and name not in places and (place := _asked_path(name, nested)):
            places[name] = place
    found = list(places.values())

    def cells(at: int, limit: int | None = None) -> NDArray[Any]:
        label, path = found[at]
        column: NDArray[Any] = columns[label][:limit]
        return compact([_cell(value, path) for value in column]) if label in nested else column

    def load(positions: list[int]) -> list[Any]:
        return [cells(at) for at in positions]

    return ColumnSource(list(places), lambda at: cells(at, SAMPLE), load, **declared)


def arrays_in(document: Mapping[str, Any], prefix: str = "") -> dict[str, list[Any]]:
    """The arrays among the values of `document` and of the objects in it, by their paths."""
    arrays = {}
    for key, value in document.items():
        if isinstance(value, list):
            arrays[prefix + key] = value
        elif isinstance(value, dict) and prefix.count(".") < _DEEPEST:
            arrays |= arrays_in(value, f"{prefix}{key}.")
    return arrays
