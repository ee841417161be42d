"""The options that say how to read a file."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from trollsign._base import checks
from trollsign.exceptions import InputError
from trollsign.graph._builder import TableOptions, checked_attributes
from trollsign.schema._column_names import ColumnSpec
from trollsign.schema._sign_codes import SignCodes

#: The options of `read_edges` that the builder takes, and those that all formats honour.
BUILDING = tuple(TableOptions.__annotations__)
EVERY_FORMAT = (*BUILDING, "format", "raw_ids")
#: Those that other formats honour too.
TIMING = ("time", "day_first")
COLUMNS = ("source", "target", "sign", *TIMING)
MATRIX_TEXT = ("delimiter", "header", "skip_rows", "encoding", "comments")
TEXT = (*COLUMNS, *MATRIX_TEXT)

_DEFAULTS = {
    "skip_rows": 0,
    "duplicates": "last",
    "bipartite": False,
    "raw_ids": False,
    "missing_ids": "error",
}


class ReadOptions(NamedTuple):
    wanted: ColumnSpec = ColumnSpec()
    delimiter: str | None = None
    header: bool | None = None
    skip_rows: int = 0
    encoding: str | None = None
    comments: bool | None = None
    #: Whether `7.0` among numbers is 7, and whether an apostrophe before a formula is undone.
    floats: bool = True
    guarded: bool = True
    #: The sheet, archive member, network or variable, by name or position from 0.
    part: str | int | None = None
    #: The node attribute of a graph file that holds the ids.
    names: str | None = None
    #: The statement that gives the rows of a database.
    query: str | None = None
    bipartite: bool = False
    undirected: bool | None = None
    midpoint: float | None = None
    codes: SignCodes | None = None
    drops_missing_ids: bool = False
    #: The names or positions of the attributes' columns.
    attributes: Sequence[str | int] = ()
    #: `"matrix"` or `"sif"`, if the user has asked for that form of text.
    form: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "ReadOptions":
        """The options of `read_edges` that concern a reader, checked."""
        raw_ids = checks.flag("raw_ids", given.get("raw_ids", False))
        part, names = given.get("part"), given.get("names")
        if not isinstance(names, str | None):
            raise InputError(
                f"`names=` must be the name of a node attribute; got {names!r}",
                code="bad_option",
                option="names",
            )
        query, midpoint = given.get("query"), given.get("midpoint")
        if not isinstance(query, str | None):
            raise InputError(f"`query=` must be a SELECT statement; got {query!r}", option="query")
        checks.choice("day_first", given.get("day_first"), (None, True, False))
        return cls(
            ColumnSpec(**{name: given[name] for name in COLUMNS if name in given}),
            given.get("delimiter"),
            checks.choice("header", given.get("header"), (None, True, False)),
            checks.integer("skip_rows", given.get("skip_rows", 0), 0),
            given.get("encoding"),
            checks.choice("comments", given.get("comments"), (None, True, False)),
            floats=not raw_ids,
            guarded=not raw_ids,
            part=part if isinstance(part, str | None) else checks.integer("part", part, 0),
            names=names,
            query=query,
            bipartite=checks.flag("bipartite", given.get("bipartite", False)),
            undirected=checks.choice("undirected", given.get("undirected"), (None, True, False)),
            midpoint=None if midpoint is None else checks.number("midpoint", midpoint),
            codes=SignCodes.of(*map(given.get, SignCodes._fields)),
            drops_missing_ids=given.get("missing_ids") == "drop",
            attributes=checked_attributes(given.get("attributes")) or (),
            form=given["format"] if given.get("format") in ("matrix", "sif") else None,
        )


def _is_default(name: str, value: object) -> bool:
    default = _DEFAULTS.get(name)
    if name == "skip_rows" and value is None:
        return True
    return type(value) is type(default) and value == default


def without_defaults(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that ask for something."""
    return {name: value for name, value in options.items() if not _is_default(name, value)}


def refuse(unused: Collection[str], what: str) -> None:
    """Refuse the options that nothing honours."""
    if unused:
        spelled = " and ".join(f"`{name}=`" for name in sorted(unused))
        verb, them = ("does", "it") if len(unused) == 1 else ("do", "them")
        raise InputError(
            f"{spelled} {verb} not apply to {what}; leave {them} out",
            code="option_does_not_apply",
            option=min(unused),
        )
