"""`infer_schema`: the one place where the columns of a table get their roles."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from trollsign.exceptions import InputError
from trollsign.schema import _column_roles
from trollsign.schema._attributes import require_attributes
from trollsign.schema._column_names import ColumnSpec, best, named
from trollsign.schema._column_values import Sample
from trollsign.schema._direction_column import find_direction
from trollsign.schema._hostile_signs import names_hostility, polarity
from trollsign.schema._notes import Note
from trollsign.schema._schema import Column, Schema
from trollsign.schema._sign_codes import SignCodes
from trollsign.schema._sign_column import ratings_in
from trollsign.schema._sign_pairs import find_flags, find_weight
from trollsign.schema._time_column import find_time
from trollsign.schema._times import EXACT, TimeFormat


class TableSample(NamedTuple):
    """The top of a table, whether it comes from text, another format, a frame or a graph."""

    #: The name of each column, or `None` if the table has no header.
    names: Sequence[str] | None
    width: int
    #: Gives the first cells of the column at a position, as text.
    cells: Sample

    def column(self, at: int | None) -> Column | None:
        """The column at a position, with its name if that is the name of no other."""
        if at is None:
            return None
        name = self.names[at] if self.names and at < len(self.names) else ""
        return Column(at, name if name and self.names and self.names.count(name) == 1 else None)


class SchemaOptions(NamedTuple):
    """What the user has said about a table."""

    wanted: ColumnSpec = ColumnSpec()
    codes: SignCodes | None = None
    midpoint: float | None = None
    #: `False` asks for a note if the two ends look like different kinds of thing.
    bipartite: bool | None = None
    undirected: bool | None = None
    #: The columns that the model may use, by name or position. `None` leaves that to `like`.
    attributes: Sequence[str | int] | None = None
    #: The schema of an earlier table, which settles what the other options leave open.
    like: Schema | None = None
    #: The value of a folder such as `sign=-1`, for the rows of a file that has no signs.
    folder_sign: str | None = None


def completed_spec(wanted: ColumnSpec, like: Schema | None, names: Sequence[str]) -> ColumnSpec:
    """`wanted`, with the columns of `like` for each open role, where `names` has them."""
    if like is None:
        return wanted
    options = like.as_options()
    taken = {choice for choice in wanted[:4] if isinstance(choice, str)}
    found: dict[str, Any] = {
        role: name
        for role in ("source", "target", "sign", "time")
        if getattr(wanted, role) is None
        and isinstance(name := options.get(role), str)
        and len(named(name, names)) == 1
        and name not in taken
    }
    return wanted._replace(**found)


def _codes(options: SchemaOptions, wanted: ColumnSpec) -> SignCodes | None:
    """The user's codes, or else those of the earlier table."""
    like = options.like
    if like is None or options.codes is not None or options.midpoint != like.midpoint:
        return options.codes
    # Codes that follow from a name such as `is_toxic` would invert any other column.
    name = None if like.sign is None else like.sign.name
    is_other_column = name is not None and name != wanted.sign
    return None if is_other_column and names_hostility(name or "") else like.codes


def _attribute_columns(table: TableSample, options: SchemaOptions) -> tuple[Column, ...]:
    choices = options.attributes
    if choices is None:
        choices = [] if options.like is None else [each.choice for each in options.like.attributes]
        needed = [choice for choice in choices if isinstance(choice, str)]
        require_attributes(needed, [name for name in needed if named(name, table.names or [])])
    columns: dict[int, Column] = {}
    for choice in choices:
        at = _column_roles.chosen_column("attributes", choice, table.names, table.width)
        found = Column(at, choice) if isinstance(choice, str) else table.column(at)
        columns.setdefault(at, found or Column(at))
    return tuple(columns.values())


def _hiding(table: TableSample, hidden: Sequence[Column], wanted: ColumnSpec) -> TableSample:
    """`table` with these columns blank and unnamed, so that no guess of a role falls on them."""
    places = {column.at for column in hidden}
    if not places or table.names is None:
        return table
    for choice in wanted[:3]:
        places -= set(named(choice, table.names) if isinstance(choice, str) else [choice])
    if isinstance(wanted.time, str):
        places -= set(named(wanted.time, table.names))
    names = ["" if at in places else name for at, name in enumerate(table.names)]
    return TableSample(names, table.width, lambda at: [] if at in places else table.cells(at))


def _with_polarity(
    schema: Schema, table: TableSample, options: SchemaOptions, notes: list[str]
) -> Schema:
    """The schema, changed if the name of the sign column says that high values are hostile."""
    sign, like = schema.sign, options.like or Schema()
    if sign is None or sign.name is None or schema.negative_flag is not None:
        return schema
    has_same_scale = (like.codes, like.midpoint) == (schema.codes, schema.midpoint)
    if like.sign is not None and like.sign.name == sign.name and has_same_scale:
        return schema._replace(inverted=like.inverted)
    cells, was_chosen = table.cells(sign.at), options.wanted.sign is not None
    found = polarity(sign.name, cells, schema.codes, schema.midpoint, notes, was_chosen=was_chosen)
    return schema._replace(codes=found.codes, midpoint=found.midpoint, inverted=found.inverted)


def _takes_folder_sign(sign: int | None, table: TableSample, options: SchemaOptions) -> bool:
    """Whether a folder's name gives the signs, because the file has none of its own."""
    if options.folder_sign is None:
        return False
    if sign is None or ratings_in(table.cells(sign)) == []:
        return True
    if options.codes is not None or options.midpoint is not None:
        raise InputError(
            "both a column and the folder's name could hold the signs; choose one with `sign=`",
            code="ambiguous_column",
            option="sign",
        )
    return False


def _ends_and_signs(table: TableSample, options: SchemaOptions, notes: list[str]) -> Schema:
    wanted, codes = options.wanted, options.codes
    is_sign_open = wanted.sign is None and codes is None and options.midpoint is None
    flags = find_flags(table.names or [], notes) if is_sign_open else None
    if flags is not None:
        wanted = wanted._replace(sign=flags[0])
    source, target, sign = _column_roles.choose(
        table.names,
        table.width,
        wanted,
        table.cells,
        notes,
        codes,
        options.bipartite,
        options.midpoint,
    )
    if _takes_folder_sign(sign, table, options):
        if wanted.sign is None:
            text = "took the signs from the folders' names (see `sign=`)."
            notes.append(Note(text, "sign_from_folder", "sign"))
        sign = None
    return Schema(
        source=table.column(source),
        target=table.column(target),
        sign=table.column(sign),
        negative_flag=None if flags is None else table.column(flags[1]),
        codes=codes,
        midpoint=options.midpoint,
    )


def _time_format(time: Column | None, options: SchemaOptions) -> TimeFormat:
    day_first = options.wanted.day_first
    earlier = TimeFormat() if options.like is None else options.like.time_format
    if time is not None and time.name == EXACT and day_first is None:
        return TimeFormat("plain")
    return TimeFormat.checked(earlier.unit, earlier.day_first if day_first is None else day_first)


def _refuse_leaks(attributes: Sequence[Column], schema: Schema, options: SchemaOptions) -> None:
    """Refuse an attribute that holds the signs, or would if it had not been asked for."""
    signs = {column.at for column in (schema.sign, schema.negative_flag) if column is not None}
    lacks_signs = not signs and options.wanted.sign is None and options.like is None
    for column in attributes:
        if column.at in signs or (lacks_signs and best("sign", [column.name or ""])):
            raise InputError(
                f"{column} holds the signs, so it cannot be an attribute as well. If they are in "
                "another column, pass `sign=`.",
                code="sign_as_attribute",
                option="attributes",
            )


def infer_schema(table: TableSample, options: SchemaOptions, notes: list[str]) -> Schema:
    """Decide what each column means. Every assumption is appended to `notes`."""
    wanted = completed_spec(options.wanted, options.like, table.names or [])
    options = options._replace(wanted=wanted, codes=_codes(options, wanted))
    attributes = _attribute_columns(table, options)
    rest = _hiding(table, attributes, wanted)
    schema = _with_polarity(_ends_and_signs(rest, options, notes), rest, options, notes)
    _refuse_leaks(attributes, schema, options)

    time = find_time(table.names, table.width, wanted, schema.roles.values(), table.cells, notes)
    schema = schema._replace(time=table.column(time), attributes=attributes)
    if wanted.sign is None and schema.codes is None and schema.midpoint is None:
        schema = schema._replace(weight=table.column(find_weight(rest.names or [], schema.roles)))
    if options.undirected is None and not options.bipartite:
        schema = schema._replace(direction=table.column(find_direction(table.names, table.cells)))
    return schema._replace(time_format=_time_format(schema.time, options))
