"""Reads Arrow columns: text ids without a copy, and all others as NumPy arrays.

pyarrow's own conversion turns some nulls into values.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.extras import require
from trollsign.exceptions import InputError

#: From here on, a float does not hold every integer.
EXACT_BELOW = 2**53
_LONG = 1 << 15
#: The types of plain text that can have their nulls filled, in Polars and in pyarrow.
_TEXT_TYPES = ("String", "string", "large_string")


def library_of(values: object) -> str:
    """The package that defines the type of `values`, which is found without importing any."""
    return type(values).__module__.partition(".")[0]


def is_arrow(values: object) -> bool:
    return library_of(values) == "pyarrow" and hasattr(values, "null_count")


def _exporter(values: Any) -> Any:
    """What hands over the Arrow buffers behind `values`, or `None` if it has none."""
    library, dtype = library_of(values), getattr(values, "dtype", None)
    if library == "polars":
        is_text = str(dtype).startswith(("String", "Binary", "Categorical", "Enum"))
        return values if is_text else None
    if library == "pandas":
        if is_held_by_arrow(getattr(getattr(dtype, "categories", None), "dtype", None)):
            values = require("pyarrow", "frames").array(values)
        elif is_held_by_arrow(dtype):
            values = getattr(values, "array", values).__arrow_array__()
    if not is_arrow(values):
        return None
    if hasattr(values, "chunks"):
        return values
    return require("pyarrow", "frames").chunked_array([values])


def is_held_by_arrow(dtype: Any) -> bool:
    return str(getattr(dtype, "storage", "")).startswith("pyarrow")


def _is_long_polars_categorical(values: Any) -> bool:
    """All the series of a process may share their codes, so a short one can have very high ones."""
    is_polars = library_of(values) == "polars"
    is_categorical = is_polars and str(getattr(values, "dtype", "")).startswith("Categorical")
    return is_categorical and len(values) >= _LONG and not values.null_count()


def _polars_codes(values: Any, trims: bool) -> _core.ArrowIds | None:
    """Polars' own export would make a new dictionary for each chunk, by hashing every row."""
    polars = require("polars", "frames")
    codes = values.to_physical().cast(polars.UInt32)
    row_of_code = np.zeros(codes.max() + 1, np.uint32)
    row_of_code[codes.to_numpy()] = np.arange(len(codes), dtype=np.uint32)
    texts = values.gather(row_of_code).cast(polars.String)
    return _core.ArrowIds.coded(
        codes.__arrow_c_stream__(None), texts.__arrow_c_stream__(None), trims
    )


def text_ids(values: Any, trims: bool) -> _core.ArrowIds | None:
    """`values` without a copy, if Arrow buffers hold them as text and none is missing."""
    if _is_long_polars_categorical(values):
        return _polars_codes(values, trims)
    export = getattr(_exporter(values), "__arrow_c_stream__", None)
    # Polars 1.3 has no default for the requested schema.
    return None if export is None else _core.ArrowIds.of(export(None), trims)


def text_cells(values: Any) -> _core.ArrowIds | None:
    """As `text_ids`, but a missing cell is empty, unless the column is categorical."""
    column = _exporter(values)
    kind = str(getattr(column, "type", getattr(column, "dtype", None)))
    return text_ids(column.fill_null("") if kind in _TEXT_TYPES else column, False)


def _with_blanks(values: NDArray[Any], missing: NDArray[np.bool_]) -> NDArray[Any]:
    """`values` with NaN or `None` where they are missing, and no digit lost."""
    if not missing.any():
        return values
    is_exact = values.dtype.kind == "f" or (
        values.dtype.kind in "iu" and values.min() > -EXACT_BELOW and values.max() < EXACT_BELOW
    )
    return np.where(missing, np.nan if is_exact else np.array(None), values)


def _fits_floats(integers: Any) -> bool:
    """Whether floats, with NaN for the nulls, would hold every value exactly."""
    if integers.type.bit_width < 64:
        return True
    extremes = require("pyarrow.compute", "frames").min_max(integers).as_py()
    return all(abs(value or 0) < EXACT_BELOW for value in extremes.values())


def _missing(array: Any) -> NDArray[np.bool_]:
    return np.asarray(array.is_null())


def _decoded(chunk: Any, role: str) -> NDArray[Any]:
    if chunk.null_count == len(chunk):
        return np.full(len(chunk), None)
    values = from_arrow(chunk.dictionary, role)[np.asarray(chunk.indices.fill_null(0))]
    return _with_blanks(values, _missing(chunk.indices))


def _joined(pieces: list[NDArray[Any]]) -> NDArray[Any]:
    if len(pieces) == 1:
        return pieces[0]
    # NumPy would join integers and floats as floats.
    alike = len({piece.dtype for piece in pieces}) == 1
    return np.concatenate(pieces, dtype=None if alike else object)


def from_arrow(array: Any, role: str) -> NDArray[Any]:
    """An array or a chunked array, with NaN or `None` for each null."""
    types = require("pyarrow", "frames").types
    if not len(array):
        return np.empty(0, object)
    if types.is_dictionary(array.type):
        chunks = getattr(array, "chunks", [array])
        return _joined([_decoded(chunk, role) for chunk in chunks if len(chunk)])
    if types.is_run_end_encoded(array.type):
        return from_arrow(require("pyarrow.compute", "frames").run_end_decode(array), role)
    if types.is_nested(array.type) or types.is_temporal(array.type):
        raise InputError(f"{role} cannot be of type {array.type}")
    if types.is_integer(array.type) and array.null_count and not _fits_floats(array):
        return _with_blanks(np.asarray(array.fill_null(0)), _missing(array))
    if getattr(array.type, "extension_name", None) == "arrow.uuid":
        return _with_blanks(np.array(list(map(str, array.to_pylist())), object), _missing(array))
    return np.asarray(array)
