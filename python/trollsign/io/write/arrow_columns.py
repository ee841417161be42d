"""Arrow columns, for the formats that have no such types."""

import json
from typing import Any

import numpy as np

from trollsign._base.attribute_cells import cells_of
from trollsign._base.extras import require
from trollsign._base.text_column import TextColumn
from trollsign.io.write.table import (
    ArrowValues,
    Column,
    Dates,
    Numbers,
    PlainValues,
    Texts,
    iso_texts,
)


def as_text(value: Any) -> str | None:
    """One cell as text. Lists and records become JSON."""
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return None if value is None else str(value)


def as_texts(values: Any) -> Texts:
    """Each value as text. Lists and records become JSON."""
    arrow = require("pyarrow", "frames")
    try:
        texts = values.cast(arrow.large_string())
    except (arrow.ArrowInvalid, arrow.ArrowNotImplementedError):
        texts = arrow.array(map(as_text, values.to_pylist()), arrow.large_string())
    cells = cells_of(texts, "text").values
    assert isinstance(cells, TextColumn)
    kinds, kind = arrow.types, values.type
    return Texts(
        cells,
        numbers=kinds.is_integer(kind) or kinds.is_floating(kind) or kinds.is_decimal(kind),
        dates=kinds.is_timestamp(kind) or kinds.is_date(kind),
    )


def as_plain_column(column: Column) -> Column:
    """`column`, as text if it holds dates or is an Arrow column."""
    if isinstance(column, Dates):
        return iso_texts(column)
    if not isinstance(column, ArrowValues):
        return column
    return as_texts(column.values) if column.ids is None else column.ids


def for_json(column: Column) -> Column:
    """`as_plain_column`, but numbers and booleans stay what they are."""
    if isinstance(column, ArrowValues) and column.ids is None:
        kinds, values = require("pyarrow", "frames").types, column.values
        if kinds.is_integer(values.type) or kinds.is_boolean(values.type):
            return PlainValues(values.to_pylist())
        if kinds.is_floating(values.type):
            numbers = values.to_numpy(zero_copy_only=False).astype(float)
            return Numbers(np.where(np.isfinite(numbers), numbers, np.nan))
    return as_plain_column(column)
