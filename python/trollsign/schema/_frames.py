"""Data frames of any library, as a `ColumnSource`."""

from collections.abc import Mapping
from typing import Any

from trollsign._base.extras import require
from trollsign.exceptions import InputError
from trollsign.schema._columns import ColumnSource


def is_frame(source: object) -> bool:
    """Whether `source` is a table in memory, rather than a path or an open file."""
    marks = ("__arrow_c_stream__", "columns", "collect_schema")
    # Asking the type, since a lazy frame would run its query to list its columns.
    return isinstance(source, Mapping) or any(hasattr(type(source), mark) for mark in marks)


def _from_stream(frame: Any) -> ColumnSource:
    try:
        table = require("pyarrow", "frames").table(frame)
    except (TypeError, ValueError) as error:
        raise _not_a_frame(frame) from error
    return ColumnSource.of_lists(table.column_names, table.columns)


def _not_a_frame(frame: object) -> InputError:
    return InputError(
        "frame must be a pandas, Polars or Arrow table, a table with __arrow_c_stream__, or a "
        f"dict of columns; got {type(frame).__name__}",
        code="wrong_type",
    )


def frame_source(frame: Any) -> ColumnSource:
    """The columns of `frame`, each in its library's own type, so that nothing is copied."""
    if isinstance(frame, Mapping):
        return ColumnSource.of(frame)
    import narwhals as nw

    try:
        table = nw.from_native(frame, pass_through=True)
    except nw.exceptions.DuplicateError:
        # narwhals refuses columns that share a name, though they may be ones that are not needed.
        if not hasattr(frame, "items"):
            return _from_stream(frame)
        return ColumnSource.of_lists(*map(list, zip(*frame.items(), strict=True)))
    if isinstance(table, nw.LazyFrame):
        table = table.collect()
    if isinstance(table, nw.DataFrame):
        columns = [column.to_native() for column in table.iter_columns()]
        return ColumnSource.of_lists(table.columns, columns)
    if hasattr(frame, "__arrow_c_stream__"):
        return _from_stream(frame)
    raise _not_a_frame(frame)
