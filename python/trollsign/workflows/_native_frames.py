"""A user's table in memory, and the way back to a table of the same kind with more columns."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import narwhals.stable.v2 as nw
import numpy as np
from narwhals.exceptions import DuplicateError
from numpy.typing import NDArray

from trollsign._base.arrays import Positions, with_blank_rows
from trollsign._base.extras import require
from trollsign._base.notes import warn
from trollsign._base.results import Columns
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._row_map import RowMap
from trollsign.io._layout import with_ours
from trollsign.io._read import read_input


class FrameGraph(NamedTuple):
    """The graph of a table, and how its edges relate to the table's rows."""

    graph: SignedGraph
    #: An edge for each row that is not skipped, repeats and self-loops included.
    rows: SignedGraph
    row_map: RowMap
    #: The positions of the rows that lack an id. `rows` and `row_map` do not count them.
    skipped: Positions


class NativeFrame(NamedTuple):
    """A table that can be read any number of times."""

    #: A dict of columns, or an eager frame of the user's library.
    table: Any
    names: list[Any]
    #: Makes a new table of the user's kind, with these columns after the user's own.
    with_columns: Callable[[Columns], Any]

    def read(self, options: Mapping[str, Any]) -> "FrameGraph":
        """The table as a graph. Each row is an edge of its own, unless `options` say otherwise."""
        reading = read_input(self.table, {"duplicates": "keep", **options}, track_rows=True)
        if reading.note is not None:
            warn(reading.note)
        assert isinstance(reading.found, SignedGraph)
        assert reading.row_graph is not None
        assert reading.row_map is not None
        return FrameGraph(reading.found, reading.row_graph, reading.row_map, reading.skipped)

    def with_predictions(self, columns: Columns, skipped: Positions) -> Any:
        """The user's table with `columns`, which lack the ascending `skipped` rows."""
        names = with_ours(self.names, list(columns))[len(self.names) :]
        filled = (with_blank_rows(values, skipped) for values in columns.values())
        return self.with_columns(dict(zip(names, filled, strict=True)))


def _series(name: str, values: NDArray[Any], frame: nw.DataFrame[Any]) -> nw.Series[Any]:
    """`values` for the library of `frame`, with a null for each blank."""
    backend = frame.implementation
    if values.dtype == object:
        return nw.new_series(name, values.tolist(), nw.String, backend=backend)
    series = nw.new_series(name, values, backend=backend)
    return series.fill_nan(None) if np.isnan(values).any() else series


def _extended(frame: nw.DataFrame[Any], columns: Columns) -> nw.DataFrame[Any]:
    return frame.with_columns(**{name: _series(name, columns[name], frame) for name in columns})


def _of_eager(frame: nw.DataFrame[Any]) -> NativeFrame:
    table = frame.to_native()

    def with_columns(columns: Columns) -> Any:
        # Only pandas' own method keeps a subclass, `attrs`, and several levels of column names.
        if frame.implementation.is_pandas_like():
            return table.assign(**columns)
        return _extended(frame, columns).to_native()

    return NativeFrame(table, frame.columns, with_columns)


def _of_lazy(query: nw.LazyFrame[Any]) -> NativeFrame:
    """The query is run once, since a second run might give its rows in another order."""
    frame = query.collect()

    def with_columns(columns: Columns) -> Any:
        return _extended(frame, columns).lazy(backend=query.implementation).to_native()

    return NativeFrame(frame.to_native(), frame.columns, with_columns)


def native_frame(table: Any) -> NativeFrame:
    """`table`, which may be lazy or readable only once, as a table in memory."""
    if isinstance(table, Mapping):
        return NativeFrame(table, list(table), lambda columns: {**table, **columns})
    try:
        frame = nw.from_native(table, pass_through=True)
    except DuplicateError as error:
        raise InputError(
            "two columns of the table have the same name; rename one of them",
            code="duplicate_columns",
        ) from error
    if isinstance(frame, nw.DataFrame):
        return _of_eager(frame)
    if isinstance(frame, nw.LazyFrame) and frame.implementation.value in ("polars", "duckdb"):
        return _of_lazy(frame)
    if hasattr(table, "__arrow_c_stream__") and not nw.dependencies.is_into_series(table):
        return native_frame(require("pyarrow", "frames").table(table))
    raise InputError(
        "table must be a pandas, Polars or Arrow table, a dict of columns, or an object with "
        f"__arrow_c_stream__; got {type(table).__name__}. For a file, use "
        "trollsign.workflows.write_predictions; for a graph, fit a model on it.",
        code="not_a_table",
    )
