"""How a file was read: its format, its columns, and their roles."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from trollsign._base.notes import warn
from trollsign.io.sources.streams import Source
from trollsign.schema import Schema
from trollsign.schema._column_values import Sample


def free_name(name: str, taken: Collection[str]) -> str:
    """`name`, or else the first of `name_2`, `name_3` and so on that is not taken."""
    free, number = name, 1
    while free in taken:
        number += 1
        free = f"{name}_{number}"
    return free


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, each changed as far as it takes to differ from the others and from `taken`."""
    used, chosen = set(taken), []
    for name in names:
        chosen.append(free_name(name, used))
        used.add(chosen[-1])
    return chosen


def with_ours(names: Sequence[Any], ours: Sequence[str]) -> list[Any]:
    """The input's names, and then `ours`. Where two clash, ours is given a number."""
    free = distinct(ours, names)
    if changed := [name for name, wanted in zip(free, ours, strict=True) if name != wanted]:
        shown = ", ".join(changed)
        warn(
            f"the input has columns with the usual names, so the new ones are {shown}.",
            code="renamed_columns",
        )
    return [*names, *free]


class Layout(NamedTuple):
    """What a reader found in one file, which is enough to go through its rows again."""

    #: A distinct name for each column. There are none unless the file is a table of edges.
    names: Sequence[str] = ()
    schema: Schema = Schema()
    #: The dialect of a text or a sheet.
    dialect: Any = None
    #: A workbook's sheet, as the text that was parsed.
    sheet_text: bytes | None = None
    #: The empty columns to the left of the sheet's cells.
    margin: int = 0
    #: The Arrow type of each column, if the file stores them.
    types: Sequence[Any] = ()
    #: The rows that were left out for lack of an id, unless the file is text.
    skipped: Any = ()
    #: Gives the first cells of the column at a position, if the file can be asked.
    sample: Sample | None = None
    format: str = "text"
    source: Source = ""
    #: The columns that folders such as `day=3` hold for all of its rows.
    partition: tuple[tuple[str, str], ...] = ()
    #: The `ReadOptions` with which it was read.
    options: Any = None

    @classmethod
    def of(cls, header: Sequence[str], schema: Schema, dialect: Any = None) -> "Layout":
        """A column without a name is called after its role, or else after its position."""
        role_at = {at: role for role, at in schema.roles.items()}
        names = (name or role_at.get(at, f"column_{at}") for at, name in enumerate(header))
        return cls(distinct(names), schema, dialect)

    @property
    def roles(self) -> dict[str, int]:
        """The position of the `source` and the `target`, and of any `sign` and `time`."""
        # Neither of two columns of flags holds the sign by itself.
        shown = {"source", "target", "time", *["sign"] * (self.schema.negative_flag is None)}
        roles = self.schema.roles.items()
        return {role: at for role, at in roles if role in shown and at < len(self.names)}

    @property
    def has_rows(self) -> bool:
        """Whether the file's rows can be gone through again, with all their columns."""
        return bool(self.names) and self.format != "frame"

    def name(self, role: str) -> str | None:
        """The name of the column with this role, if there is one."""
        return self.names[self.roles[role]] if role in self.roles else None
