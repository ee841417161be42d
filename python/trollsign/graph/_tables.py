"""Feeds a table of columns to a builder, whether it comes from a file or from memory."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from trollsign._base.columns import CellError, as_column
from trollsign._base.overlap import overlap
from trollsign.exceptions import InputError
from trollsign.graph._batches import suggesting_drop
from trollsign.graph._builder import Builder
from trollsign.schema import Schema
from trollsign.schema._column_names import ColumnSpec
from trollsign.schema._columns import ColumnSource
from trollsign.schema._direction_column import says_undirected
from trollsign.schema._infer import TableSample, infer_schema
from trollsign.schema._sign_pairs import as_weights, signs_of_flags
from trollsign.schema._time_column import without_times
from trollsign.schema._times import read_times

#: The argument of `Builder.add` that takes the column of each role.
_ARGUMENTS = {"source": "sources", "target": "targets", "sign": "signs", "time": "times"}


def _schema_of(builder: Builder, table: ColumnSource, wanted: ColumnSpec) -> Schema:
    options = builder.schema_options(wanted)
    if table.spec is not None and not builder.bipartite:
        # The format has fixed the ends, so they are not questioned as two kinds of thing.
        options = options._replace(bipartite=None)
    samples: dict[int, list[str]] = {}

    def cells(at: int) -> list[str]:
        if at not in samples:
            samples[at] = table.sample(at)
        return samples[at]

    return infer_schema(TableSample(table.names, len(table.labels), cells), options, builder.notes)


def _batched_roles(schema: Schema) -> list[str]:
    """The roles whose cells mean the same whatever the other rows hold."""
    has_plain_signs = schema.sign is not None and schema.negative_flag is None
    return ["source", "target", "sign"] if has_plain_signs else ["source", "target"]


def _add_batches(
    builder: Builder,
    schema: Schema,
    batches: Iterator[Sequence[Any]],
    whole: Mapping[str, Any],
    trim: bool,
) -> None:
    """Add batches of the `_batched_roles`, beside the `whole` columns of the other roles."""
    roles, done = _batched_roles(schema), 0

    def add(batch: Sequence[Any]) -> None:
        nonlocal done
        rows = slice(done, done + len(batch[0]))
        columns = dict(zip(roles, batch, strict=True))
        columns |= {role: column[rows] for role, column in whole.items()}
        _add_rows(builder, schema, columns, trim)
        done = rows.stop

    overlap(batches, add, is_long=True)
    if any(len(column) != done for column in whole.values()):
        raise InputError("its columns differ in length", code="damaged_file")


def _add_rows(builder: Builder, schema: Schema, columns: Mapping[str, Any], trim: bool) -> None:
    arguments = {_ARGUMENTS[role]: column for role, column in columns.items()}
    if schema.sign is None and builder.folder_sign is not None:
        arguments["signs"] = np.full(len(columns["source"]), builder.folder_sign, object)
    builder.add(**arguments, schema=schema, trim=trim)


def _located(error: InputError, table: ColumnSource, is_file: bool) -> InputError:
    """An error about one cell, with its line or its record where the file has those."""
    if isinstance(error, CellError) and error.row < len(table.lines):
        return error.at(f"line {table.lines[error.row]}", int(table.lines[error.row]))
    if isinstance(error, CellError) and is_file and not table.types:
        return error.at(f"record {error.row + 1}")
    return error


def _add_columns(builder: Builder, table: ColumnSource, wanted: ColumnSpec, trim: bool) -> Schema:
    schema = _schema_of(builder, table, wanted)
    roles, batched = schema.roles, _batched_roles(schema)
    batches = table.batches([roles[role] for role in batched])
    whole = [role for role in roles if batches is None or role not in batched]
    loaded = table.load([*(roles[role] for role in whole), *(at for at, _ in schema.attributes)])
    columns = dict(zip(whole, loaded, strict=False))

    if "direction" in columns:
        cells = as_column(columns.pop("direction"), "directions").tolist()
        if says_undirected(cells, builder.notes):
            builder.found_undirected()
    if "negative_flag" in columns:
        flags = {
            str(table.labels[roles[role]]): columns.pop(role) for role in ("sign", "negative_flag")
        }
        columns["sign"] = signs_of_flags(flags)
    weights = as_weights(columns.pop("weight")) if "weight" in columns else None
    if "time" in columns:
        try:
            columns["time"], time_format = read_times(columns.pop("time"), schema.time_format)
            schema = schema._replace(time_format=time_format)
        except InputError as error:
            fault, required = _located(error, table, False), builder.requires_times(wanted)
            schema = without_times(schema, fault, required, builder.notes)

    if batches is None:
        _add_rows(builder, schema, columns, trim)
    else:
        _add_batches(builder, schema, batches, columns, trim)
    return builder.end_table(schema, loaded[len(whole) :], weights)


def add_table(
    builder: Builder, table: ColumnSource, wanted: ColumnSpec, trim: bool = False
) -> Schema:
    """Add every row of `table`, and give its schema. With `trim`, ids lose their padding."""
    builder.notes += table.notes
    builder.strict &= not table.centred
    if table.undirected:
        builder.found_undirected()
    with suggesting_drop():
        try:
            return _add_columns(builder, table, table.spec or wanted, trim and not table.exact_ids)
        except CellError as error:
            raise _located(error, table, builder.name is not None) from None


def check_times_found(builder: Builder, wanted: ColumnSpec) -> None:
    """Refuse the options about times if no table had a column of times."""
    if wanted.time_is_optional or (builder.schema is not None and builder.schema.time is not None):
        return
    if wanted.time is not None and wanted.time is not False:
        raise InputError(
            "`time=` does not apply, since this form has no times; leave it out",
            code="option_does_not_apply",
            option="time",
        )
    if wanted.day_first is not None:
        raise InputError(
            "`day_first=` needs times. Choose their column with `time=`.",
            code="option_does_not_apply",
            option="day_first",
        )
