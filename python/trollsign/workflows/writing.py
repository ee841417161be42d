"""Writes results to the file, and in the format, that a name asks for."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base import checks
from trollsign._base.arrays import blocks
from trollsign._base.arrow import EXACT_BELOW
from trollsign._base.columns import as_column, same_length
from trollsign._base.output import atomic_output
from trollsign._base.results import Columns, TableResult
from trollsign.exceptions import InputError
from trollsign.io.write import files
from trollsign.io.write.from_arrays import DECIMALS, columns_of
from trollsign.io.write.table import OutputTable, PlainValues
from trollsign.workflows.outputs import Output, picture_format, results_format


def _array_of(column: Any, name: str) -> NDArray[Any]:
    array = np.asarray(column)
    # NumPy makes floats of integers beside a blank, which would alter the long ones.
    may_be_rounded = array.dtype.kind == "f" and np.any(np.abs(array) >= EXACT_BELOW)
    return as_column(column, name) if may_be_rounded or array.ndim != 1 else array


def _arrays_of(table: Any) -> Columns:
    if isinstance(table, TableResult):
        return table._columns()  # noqa: SLF001
    names = table.keys() if isinstance(table, Mapping) else getattr(table, "columns", None)
    if names is None or not len(names):
        raise InputError(
            "table must be a result, a frame or a dict, with at least one column; "
            f"got {type(table).__name__}"
        )
    arrays = {str(name): _array_of(table[name], str(name)) for name in names}
    same_length(**arrays)
    return arrays


def write_table(table: Any, output: Output = "-", *, raw_ids: bool = False) -> None:
    """Write a table so that it is safe to open in a spreadsheet, and appears whole or not at all.

    The floats of a result are written with six decimals. The columns `source`, `target` and `node`
    are written as ids, and in a column of signs 0 is blank.

    Args:
        table: A result that has `to_frame`, a pandas or Polars frame, or a dict of columns.
        output: The file, whose suffix chooses the format, or `"-"` for standard output.
        raw_ids: Leave out the apostrophe before text that a spreadsheet would run as a formula.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> ts.workflows.write_table(ts.measures.node_table(graph), "nodes.csv.gz")
    """
    arrays = _arrays_of(table)
    n_rows = len(next(iter(arrays.values())))
    is_own = not isinstance(table, TableResult)
    decimals = None if is_own else DECIMALS
    rows = (columns_of(arrays, span, decimals) for span in blocks(n_rows, files.ROWS_AT_ONCE))
    written = OutputTable(list(arrays), n_rows, rows, is_own=is_own)
    files.write_table(output, written, raw_ids=checks.flag("raw_ids", raw_ids))


def _cell(value: Any, decimals: int | None) -> Any:
    if not isinstance(value, float):
        return value
    if math.isnan(value):
        return None
    return value if decimals is None else f"{value:.{decimals}f}"


def write_results(
    records: Sequence[Mapping[str, Any]],
    output: Output = "-",
    *,
    text: str,
    document: object = None,
    format: str | None = None,
    decimals: int | None = None,
) -> None:
    """Write a short set of results: as text for people, or as the table that the name asks for.

    Args:
        records: The rows of the table, such as those of `Evaluation.to_records`.
        output: The file, or `"-"` for standard output. The suffix of a table chooses that format.
        text: The Markdown that is written if no other format is chosen.
        document: What to write as JSON, in place of `records`.
        format: `"json"` or `"csv"`, for an output whose name chooses no format.
        decimals: A fixed number of decimals for the floats in CSV and TSV.

    Example:
        >>> import trollsign as ts
        >>> results = ts.evaluate(ts.datasets.synthetic(200, 3000, seed=0), ["blc-t"], 0.5)
        >>> ts.workflows.write_results(results.to_records(), "results.csv", text=str(results))
    """
    format = results_format(output, format)
    decimals = decimals if format in ("csv", "tsv") else None
    rows = [{name: _cell(value, decimals) for name, value in row.items()} for row in records]
    if format == "markdown":
        files.write_text(output, text)
    elif format == "json":
        files.write_text(output, json.dumps(document or rows, indent=2))
    elif not rows:
        raise InputError("there are no records to write as a table")
    else:
        header = list(rows[0])
        columns = [PlainValues([row[name] for row in rows]) for name in header]
        files.write_table(output, OutputTable(header, len(rows), [columns]))


def write_figure(figure: Any, output: Output) -> None:
    """Write a matplotlib figure, so that the file appears whole or not at all.

    Args:
        figure: A figure, such as one from `trollsign.plot`.
        output: The file, whose suffix chooses the format. Without a suffix it is PNG.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> ts.workflows.write_figure(ts.plot.consistency(graph), "consistency.png")
    """
    format = picture_format(os.fsdecode(output))
    with atomic_output(output) as file:
        figure.savefig(file, format=format, dpi=110)
