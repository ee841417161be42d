"""How a filled-in sheet is read.

A sheet that has the input's own source, target and sign columns is read as the input was: on its
scale, or with its codes. Any other sheet is plain, with 1 and -1 under `source,target,sign`.
Either kind also accepts the values of the other, where they cannot be mistaken.
"""

import re
from collections.abc import Collection, Mapping
from contextlib import ExitStack, suppress
from typing import Any, NamedTuple

import numpy as np

from trollsign._base.arrays import Floats
from trollsign._base.notes import warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.io._read import Rows, read_rows
from trollsign.io.sources.spool import rewound
from trollsign.io.sources.streams import name_of
from trollsign.schema import Schema
from trollsign.workflows.inputs import rereadable

PLAIN_HEADER = ("source", "target", "sign")
#: Where a pair has several edges, this column says which of them a row of the sheet is.
EDGE_COLUMN = "trollsign_edge"
#: This column marks a plain sheet that would otherwise pass for rows of the input.
PLAIN_MARK = "sign_values"


class Sheet(NamedTuple):
    """The rows of a sheet, with their signs as the graph would hold them."""

    name: str
    rows: Rows
    #: Whether the rows give ratings, rather than bare signs.
    has_ratings: bool
    #: The values of `EDGE_COLUMN`, if the sheet has it.
    edge_numbers: Floats | None


def has_scale(schema: Schema) -> bool:
    """Whether the input's signs are written otherwise than as numbers around zero."""
    has_codes = schema.codes is not None and schema.codes.closed
    return bool(has_codes or schema.midpoint or schema.inverted)


def _own_columns(schema: Schema, names: Collection[str]) -> dict[str, str] | None:
    """The input's own names for the three roles, if a sheet with `names` has them all."""
    columns = {}
    for role in PLAIN_HEADER:
        column = getattr(schema, role)
        columns[role] = role if column is None or column.name is None else column.name
    if schema.sign is None or schema.negative_flag is not None:
        # The sheet was given a column for the signs, after any that had the same name.
        added = [name for name in names if re.fullmatch(r"sign(_\d+)?", name)]
        columns["sign"] = max(added, default="sign")
    return columns if PLAIN_MARK not in names and set(columns.values()) <= {*names} else None


def needs_plain_mark(schema: Schema) -> bool:
    """Whether a plain sheet would be misread, since the input has the same names."""
    own = _own_columns(schema, PLAIN_HEADER)
    return own is not None and (has_scale(schema) or tuple(own.values()) != PLAIN_HEADER)


def _values(rows: Rows | SignedGraph) -> set[float]:
    """The distinct known ratings, counted from the midpoint."""
    ratings = rows.signs if rows.weights is None else rows.signs * rows.weights
    return set(np.unique(ratings[rows.signs != 0]).tolist())


def _has_foreign_minus_one(rows: Rows, graph: SignedGraph, schema: Schema) -> bool:
    """Whether `rows`, read on the input's scale, have the number -1, which the input never has."""
    if not (schema.midpoint or schema.inverted):
        return False
    distance = 1 + (schema.midpoint or 0)
    minus_one = distance if schema.inverted else -distance
    return minus_one in _values(rows) and minus_one not in _values(graph)


def _read_scaled(
    source: Any, options: Mapping[str, Any], graph: SignedGraph, schema: Schema, is_own: bool
) -> tuple[Rows, bool]:
    """The rows, and whether they were read on the input's scale rather than as 1 and -1."""
    plain = scaled = None
    with suppress(InputError):
        rows = read_rows(rewound(source), {**options, "midpoint": 0})
        plain = rows if _values(rows) <= {1, -1} else None
    try:
        scaled = read_rows(rewound(source), {**schema.sign_options(), **options})
    except InputError:
        if plain is None:
            raise
    if plain is None:
        assert scaled is not None
        return scaled, True
    if scaled is None or not is_own or _has_foreign_minus_one(scaled, graph, schema):
        return plain, False
    if _values(plain) == {1} and np.any(scaled.signs != plain.signs):
        warn(
            f"{name_of(source)}: 1 counts as a rating or a code, as it does in the input, and not "
            "as a positive sign. For that, write the word positive.",
            code="one_is_not_positive",
        )
    return scaled, True


def column_names(source: Any, schema: Schema) -> list[str]:
    ends = {k: v for k, v in schema.as_options().items() if k in ("source", "target")}
    for options in (ends, {}):
        with suppress(InputError):
            layouts: list[Any] = []
            read_rows(rewound(source), options | {"sign": False, "time": False}, layouts=layouts)
            return list(layouts[0].names)
    return []


def _read(source: Any, graph: SignedGraph, schema: Schema, given: Mapping[str, Any]) -> Sheet:
    names = column_names(source, schema)
    own = _own_columns(schema, names)
    options = {"time": False, **(own or {}), **given}
    if has_scale(schema):
        rows, is_scaled = _read_scaled(source, options, graph, schema, own is not None)
    else:
        # The input has settled that 0 is unknown, so its own column need not be questioned.
        centred = {"midpoint": 0} if own and schema.sign else {}
        rows = read_rows(rewound(source), centred | schema.sign_options() | options)
        is_scaled = False
    has_ratings = rows.weights is not None or (is_scaled and schema.midpoint is not None)
    return Sheet(name_of(source), rows, has_ratings, None)


def read_sheet(
    source: Any, graph: SignedGraph, schema: Schema, options: Mapping[str, Any]
) -> Sheet:
    """Read a sheet for `graph`, whose input had `schema`. `options` overrule what that implies."""
    with ExitStack() as stack:
        try:
            sheet = _read(rereadable(source, stack), graph, schema, options)
        except InputError as error:
            raise InputError(
                f"{str(error).rstrip('.')}. The input's reading options do not apply to answers, "
                "which need the columns source, target and sign, with 1, -1 or a blank, or else "
                "the input's own columns.",
                code=error.code,
                path=error.path,
                line=error.line,
                option="answers",
            ) from None
    if sheet.rows.note is not None:
        warn(sheet.rows.note)
    return sheet
