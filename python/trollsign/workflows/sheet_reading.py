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
from numpy.typing import NDArray

from trollsign._base.arrays import Floats
from trollsign._base.notes import warn
from trollsign.exceptions import InputError, MissingFileError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import schema_of, signed_weights
from trollsign.io._options import without_defaults
from trollsign.io._read import Rows, read_rows
from trollsign.io._whole_table import column_names
from trollsign.io.sources.streams import name_of
from trollsign.schema import Schema
from trollsign.schema._frames import is_frame
from trollsign.schema._hostile_signs import names_hostility
from trollsign.workflows.inputs import rereadable, rewound

PLAIN_HEADER = ("source", "target", "sign")
#: Where a pair has several edges, this column says which of them a row of the sheet is.
EDGE_COLUMN = "trollsign_edge"
#: This column marks a plain sheet that would otherwise pass for rows of the input.
PLAIN_MARK = "sign_values"
#: The columns that the frame of an `Audit` always has, and those that it may have.
_AUDIT_COLUMNS = {"edge", *PLAIN_HEADER, "score"}
_OPTIONAL_AUDIT_COLUMNS = {"time", "rating", "probability_of_sign"}
_SCALE_OPTIONS = {"midpoint", "positive", "negative", "unknown"}


class Sheet(NamedTuple):
    """The rows of a sheet, with their signs as the graph would hold them."""

    name: str
    rows: Rows
    #: Whether the rows give ratings, rather than bare signs.
    has_ratings: bool
    #: The edge that each row names, if the sheet has a column for that.
    edge_numbers: Floats | None
    #: Whether each row gives the neutral rating of the graph's scale, such as three stars.
    is_neutral: NDArray[np.bool_]

    @property
    def is_filled(self) -> NDArray[np.bool_]:
        """Whether each row has an answer."""
        return np.asarray((self.rows.signs != 0) | self.is_neutral)


def sheet_schema(graph: SignedGraph) -> Schema:
    """How the input of `graph` named its ends and its signs, and wrote the signs."""
    return (schema_of(graph) or Schema())._replace(time=None, attributes=())


def has_scale(schema: Schema) -> bool:
    """Whether the input's signs are written otherwise than as numbers around zero."""
    return bool(schema.has_codes or schema.midpoint or schema.inverted)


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


def _is_audit(names: Collection[str]) -> bool:
    """Whether the columns are those of `Audit.to_frame()`, whose `score` is the model's."""
    others = set(names) - _AUDIT_COLUMNS
    is_recognised = "probability_of_sign" in others or others <= _OPTIONAL_AUDIT_COLUMNS
    return is_recognised and set(names) >= _AUDIT_COLUMNS


def needs_plain_mark(schema: Schema) -> bool:
    """Whether a plain sheet would be misread, since the input has the same names."""
    own = _own_columns(schema, PLAIN_HEADER)
    return own is not None and (has_scale(schema) or tuple(own.values()) != PLAIN_HEADER)


def _values(rows: Rows) -> set[float]:
    """The distinct known ratings, counted from the midpoint."""
    return set(np.unique(rows.ratings[rows.signs != 0]).tolist())


def _has_foreign_minus_one(rows: Rows, graph: SignedGraph, schema: Schema) -> bool:
    """Whether `rows`, read on the input's scale, have the number -1, which the input never has."""
    if not (schema.midpoint or schema.inverted):
        return False
    distance = 1 + (schema.midpoint or 0)
    minus_one = distance if schema.inverted else -distance
    return minus_one in _values(rows) and not np.any(signed_weights(graph) == minus_one)


def _as_plain_signs(source: Any, options: Mapping[str, Any], is_own: bool) -> Rows | None:
    """The rows, if their signs are nothing but 1 and -1, or words for them."""
    # Without explicit codes, a column with a name such as `toxicity` would have its signs inverted.
    codes = {"positive": [1, "positive"], "negative": [-1, "negative"]} if is_own else {}
    with suppress(InputError):
        rows = read_rows(rewound(source), codes | dict(options))
        return rows if _values(rows) <= {1, -1} else None
    return None


def _on_scale(source: Any, options: Mapping[str, Any], schema: Schema) -> Rows:
    """The rows, with their signs read as those of the input were."""
    rows = read_rows(rewound(source), schema.sign_options() | dict(options), schema=schema)
    if schema.inverted and not rows.schema.inverted:
        raise InputError(
            f"{_name_of(source)}: high ratings are hostile in the input's column {schema.sign}, so "
            "a column of such ratings needs that name",
            code="unclear_polarity",
        )
    return rows


def _warn_of_signs_in_hostile_column(source: Any, rows: Rows, schema: Schema) -> None:
    """Under a name such as `is_toxic`, whoever wrote 1 and -1 may have meant yes and no."""
    name = None if schema.sign is None else schema.sign.name
    if name is not None and names_hostility(name) and _values(rows) == {1, -1}:
        warn(
            f"{_name_of(source)}: the column {name!r} holds signs and not the input's own values, "
            "so 1 was taken as friendly and -1 as hostile.",
            code="signs_in_hostile_column",
        )


def _read_scaled(
    source: Any, options: Mapping[str, Any], graph: SignedGraph, is_own: bool
) -> tuple[Rows, bool]:
    """`_read_signs` for an input whose signs are codes, or ratings around a midpoint."""
    schema = sheet_schema(graph)
    if (plain := _as_plain_signs(source, options, is_own)) is None:
        return _on_scale(source, options, schema), True
    if not is_own:
        return plain, False
    try:
        scaled = _on_scale(source, options, schema)
    except InputError:
        scaled = None
    if scaled is not None and np.array_equal(plain.signs, scaled.signs):
        return plain, False
    if scaled is None or _has_foreign_minus_one(scaled, graph, schema):
        _warn_of_signs_in_hostile_column(source, plain, schema)
        return plain, False
    if _values(plain) == {1}:
        warn(
            f"{_name_of(source)}: 1 counts as a rating or a code, as it does in the input, and not "
            "as a positive sign. For that, write the word positive.",
            code="one_is_not_positive",
        )
    return scaled, True


def _name_of(source: Any) -> str:
    return "the sheet" if is_frame(source) else name_of(source)


def _read_signs(
    source: Any, options: Mapping[str, Any], graph: SignedGraph, is_own: bool
) -> tuple[Rows, bool]:
    """The rows, and whether they were read on the input's scale rather than as 1 and -1."""
    schema = sheet_schema(graph)
    if options.keys() & _SCALE_OPTIONS:
        return read_rows(rewound(source), options), False
    if has_scale(schema):
        return _read_scaled(source, options, graph, is_own)
    # In the input 0 is an unknown sign, so a sheet of zeros and ones is not taken for flags.
    centred = {"midpoint": 0} if is_own and schema.sign else {}
    return _on_scale(source, centred | dict(options), schema), False


def _edge_numbers(rows: Rows, column: str | None) -> Floats | None:
    if column is None or rows.attributes is None:
        return None
    return np.asarray(rows.attributes.conformed({column: "number"}).to_columns()[column])


def _read(source: Any, graph: SignedGraph, given: Mapping[str, Any]) -> Sheet:
    schema, names = sheet_schema(graph), column_names(rewound(source), given)
    is_audit = _is_audit(names)
    own = None if is_audit else _own_columns(schema, names)
    plain = {role: role for role in PLAIN_HEADER} if set(PLAIN_HEADER) <= {*names} else {}
    options: dict[str, Any] = {"time": False, **(own or plain)}
    edge_column = "edge" if is_audit else EDGE_COLUMN
    is_numbered = graph.has_repeats and edge_column in names
    options["attributes"] = [edge_column] if is_numbered else None
    rows, is_scaled = _read_signs(source, options | dict(given), graph, own is not None)

    has_midpoint = schema.midpoint is not None
    has_ratings = rows.weights is not None or (is_scaled and has_midpoint)
    is_neutral = np.zeros(rows.size, bool)
    if rows.neutral is not None and has_midpoint and (is_scaled or own):
        is_neutral = rows.neutral
    numbers = _edge_numbers(rows, edge_column if is_numbered else None)
    return Sheet(_name_of(source), rows, has_ratings, numbers, is_neutral)


def read_sheet(source: Any, graph: SignedGraph, options: Mapping[str, Any]) -> Sheet:
    """Read a file or a frame of answers for `graph`. `options` overrule what its input implies."""
    if is_frame(source):
        # narwhals is slow to import, and a command has no use for it.
        from trollsign.workflows._native_frames import native_frame

        source = native_frame(source).table
    with ExitStack() as stack:
        try:
            sheet = _read(rereadable(source, stack), graph, without_defaults(options))
        except MissingFileError:
            raise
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
