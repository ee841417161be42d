"""A column from pandas, Polars, Arrow, NumPy or a list, as either numbers or text."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats
from trollsign._base.arrow import EXACT_BELOW, is_arrow, is_held_by_arrow, library_of
from trollsign._base.columns import as_column
from trollsign._base.extras import require
from trollsign._base.text_column import TextColumn
from trollsign.exceptions import InputError

_NESTED = (list, tuple, set, dict, np.ndarray)


class Cells(NamedTuple):
    """A column's values, and what its type declares about them."""

    #: Numbers have NaN for a blank.
    values: Floats | TextColumn
    is_boolean: bool = False
    is_categorical: bool = False


def cells_of(column: Any, name: str) -> Cells:
    """The cells of the attribute `name`. Dates and durations become seconds."""
    if isinstance(column, TextColumn):
        return Cells(column)
    if is_arrow(column):
        return _from_arrow(column, name)
    library = library_of(column)
    if library == "polars":
        return _from_polars(column, name)
    if library == "pandas":
        return _from_pandas(column, name)
    if isinstance(column, np.ndarray) and column.dtype.kind in "mM" and column.ndim == 1:
        return _from_numpy(column, name)
    return _from_numpy(as_column(column, f"the attribute {name!r}"), name)


def numbers_as_text(numbers: Floats, is_boolean: bool) -> TextColumn:
    """The numbers as a file would spell them, so that 3.0 and "3" are one category."""
    distinct, positions = np.unique(numbers, return_inverse=True)
    if is_boolean:
        words = np.where(distinct == 1, "true", "false")
    else:
        is_whole = (np.abs(distinct) < EXACT_BELOW) & (distinct == np.trunc(distinct))
        integers = np.where(is_whole, distinct, 0).astype(np.int64)
        words = np.where(is_whole, integers.astype(str), distinct.astype(str))
    words[np.isnan(distinct)] = ""
    return TextColumn.from_strings(words.tolist()).take(positions)


def _unusable(name: str, type_name: object) -> InputError:
    return InputError(
        f"the attribute {name!r} has cells of type {type_name}; expected numbers, booleans, "
        "dates or text",
        code="attribute_type",
        option="attributes",
    )


def _from_arrow(column: Any, name: str) -> Cells:
    arrow = require("pyarrow", "frames")
    types, dtype = arrow.types, column.type
    if types.is_dictionary(dtype):
        return _from_arrow(column.cast(dtype.value_type), name)._replace(is_categorical=True)
    if types.is_nested(dtype):
        raise _unusable(name, dtype)
    if types.is_timestamp(dtype) or types.is_date(dtype) or types.is_duration(dtype):
        return _from_numpy(np.asarray(column), name)
    is_boolean = types.is_boolean(dtype)
    if is_boolean or types.is_integer(dtype) or types.is_floating(dtype):
        return Cells(np.array(column.cast(arrow.float64(), safe=False)), is_boolean)
    try:
        texts = column.cast(arrow.large_string()).fill_null("")
    except arrow.ArrowException:
        raise _unusable(name, dtype) from None
    chunks = [_arrow_texts(chunk) for chunk in getattr(texts, "chunks", [texts]) if len(chunk)]
    return Cells(TextColumn.concatenate(chunks or [TextColumn.from_strings([])]))


def _arrow_texts(chunk: Any) -> TextColumn:
    """A `large_string` array without nulls. Its bytes are not copied."""
    _, offsets, data = chunk.buffers()
    bounds = np.frombuffer(offsets, np.int64, len(chunk) + 1, 8 * chunk.offset)
    return TextColumn(
        np.frombuffer(data or b"", np.uint8)[bounds[0] : bounds[-1]], bounds - bounds[0]
    )


def _from_polars(column: Any, name: str) -> Cells:
    type_name = str(column.dtype)
    if column.dtype.is_nested():
        raise _unusable(name, type_name)
    if type_name.startswith(("Date", "Duration", "Object")):
        return _from_numpy(column.to_numpy(), name)
    if type_name == "Boolean" or column.dtype.is_numeric():
        return Cells(np.array(column.cast(float).to_numpy()), type_name == "Boolean")
    texts = column.cast(str)
    # Polars 1.3 has no default for the requested schema.
    packed = _core.pack_string_views(texts.__arrow_c_stream__(None))
    cells = (
        TextColumn(*packed) if packed else TextColumn.from_strings(texts.fill_null("").to_list())
    )
    return Cells(cells, is_categorical=type_name.startswith(("Categorical", "Enum")))


def _from_pandas(column: Any, name: str) -> Cells:
    array, dtype = getattr(column, "array", column), column.dtype
    if hasattr(dtype, "categories"):
        cells = _from_pandas(dtype.categories, name)
        codes = np.where(array.codes < 0, len(cells.values), array.codes.astype(np.int64))
        if isinstance(cells.values, TextColumn):
            return Cells(cells.values.take(codes), is_categorical=True)
        return Cells(np.append(cells.values, np.nan)[codes], cells.is_boolean, True)
    if is_held_by_arrow(dtype):
        return _from_arrow(array.__arrow_array__(), name)
    if dtype.kind in "biuf":
        numbers = array.to_numpy(np.float64, copy=True, na_value=np.nan)
        return Cells(numbers, dtype.kind == "b")
    if dtype.kind in "mM":
        return _from_numpy(array.to_numpy(f"{dtype.kind}8[us]"), name)
    return _from_numpy(np.where(array.isna(), "", np.asarray(array, object)), name)


def _from_numpy(column: NDArray[Any], name: str) -> Cells:
    kind = column.dtype.kind
    if kind in "mM":
        durations = column - np.datetime64(0, "s") if kind == "M" else column
        return Cells(durations / np.timedelta64(1, "s"))
    if kind in "biuf":
        return Cells(column.astype(np.float64), kind == "b")
    cells = column.tolist()
    types = set(map(type, cells))
    if nested := [cell_type for cell_type in types if issubclass(cell_type, _NESTED)]:
        raise _unusable(name, nested[0].__name__)
    if types <= {str}:
        return Cells(TextColumn.from_strings(cells))
    # Mixed objects are spelled out and then read as a file's cells are, where "None" is a blank.
    spell = _spelled if bytes in types else str
    return Cells(TextColumn.from_strings(list(map(spell, cells))))


def _spelled(cell: object) -> str:
    return cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
