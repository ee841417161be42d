"""What the columns of one table mean: decided once, stored with the graph, and reused."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from trollsign._base import checks
from trollsign.exceptions import InputError
from trollsign.schema._sign_codes import SignCodes
from trollsign.schema._times import TimeFormat

#: The fields of a `Schema` that hold a column.
_COLUMN_FIELDS = ("source", "target", "sign", "negative_flag", "weight", "time", "direction")


class Column(NamedTuple):
    """One column of a table."""

    #: Its position, from 0.
    at: int
    #: Its name, or `None` if it has none that tells it from the others.
    name: str | None = None

    @property
    def choice(self) -> str | int:
        """The value by which an option such as `source=` chooses this column."""
        return self.at if self.name is None else self.name

    def __str__(self) -> str:
        return f"column {self.at} (counting from 0)" if self.name is None else repr(self.name)


class Schema(NamedTuple):
    """The column of each role, and how its cells are read.

    A graph that was built from arrays or from a matrix has no columns, but may have the rest.
    """

    source: Column | None = None
    target: Column | None = None
    #: The signs or ratings. Beside a `negative_flag`, it flags the positive edges.
    sign: Column | None = None
    negative_flag: Column | None = None
    #: The magnitudes, where they have a column of their own.
    weight: Column | None = None
    time: Column | None = None
    #: A column that says whether each edge has a direction.
    direction: Column | None = None
    attributes: tuple[Column, ...] = ()
    codes: SignCodes | None = None
    midpoint: float | None = None
    #: Whether a rating above the midpoint is negative, as in a column called `toxicity`.
    inverted: bool = False
    time_format: TimeFormat = TimeFormat()

    @property
    def roles(self) -> dict[str, int]:
        """The position of the column for each role that has one, apart from the attributes."""
        columns = {role: getattr(self, role) for role in _COLUMN_FIELDS}
        return {role: column.at for role, column in columns.items() if column is not None}

    @property
    def attribute_names(self) -> tuple[str, ...]:
        """The names under which the graph holds its attributes."""
        return tuple(column.name or f"column_{column.at}" for column in self.attributes)

    @property
    def has_codes(self) -> bool:
        """Whether the signs are listed values, which leaves no doubt about their scale."""
        return self.codes is not None and self.codes.closed

    def as_options(self) -> dict[str, Any]:
        """The reading options that read a table with the same columns in the same way."""
        roles = ["source", "target", "time"]
        # A pair of columns is found by its names, and `sign=` would choose one of them alone.
        if self.negative_flag is None and self.weight is None:
            roles.append("sign")
        columns = {role: getattr(self, role) for role in roles}
        options = {role: column.choice for role, column in columns.items() if column is not None}
        if self.time is not None and self.time_format.day_first is not None:
            options["day_first"] = self.time_format.day_first
        if self.attributes:
            options["attributes"] = [column.choice for column in self.attributes]
        return options | self.sign_options()

    def sign_options(self) -> dict[str, Any]:
        """The options among `as_options` that say what a sign's cell means."""
        codes = {} if self.codes is None else self.codes._asdict()
        options: dict[str, Any] = {name: list(values) for name, values in codes.items() if values}
        return options if self.midpoint is None else options | {"midpoint": self.midpoint}

    def to_plain(self) -> dict[str, Any]:
        """The schema as dicts, lists and scalars, which JSON can hold."""
        columns = {role: getattr(self, role) for role in _COLUMN_FIELDS}
        return {
            **{role: None if column is None else list(column) for role, column in columns.items()},
            "attributes": [list(column) for column in self.attributes],
            "codes": None if self.codes is None else [list(values) for values in self.codes],
            "midpoint": self.midpoint,
            "inverted": self.inverted,
            "time_format": list(self.time_format),
        }

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "Schema":
        """The inverse of `to_plain`. It raises `InputError` if anything in `plain` is malformed."""
        try:
            columns: dict[str, Any] = {
                role: _checked_column(*plain[role])
                for role in _COLUMN_FIELDS
                if plain[role] is not None
            }
            midpoint = plain["midpoint"]
            return cls(
                **columns,
                attributes=tuple(_checked_column(*column) for column in plain["attributes"]),
                codes=None if plain["codes"] is None else SignCodes.of(*plain["codes"]),
                midpoint=None if midpoint is None else checks.number("midpoint", midpoint),
                inverted=checks.flag("inverted", plain["inverted"]),
                time_format=TimeFormat.checked(*plain["time_format"]),
            )
        except (KeyError, TypeError) as error:
            raise InputError("the schema is malformed", code="damaged") from error


def _checked_column(at: object, name: object) -> Column:
    if not isinstance(name, str | None):
        raise TypeError("a column's name must be text")
    return Column(checks.integer("a column's position", at, 0), name)
