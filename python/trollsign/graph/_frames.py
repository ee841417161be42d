"""Named columns into a builder: the one place where tables, in memory or in files, get roles."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from trollsign._base.columns import as_column, as_ratings
from trollsign._base.overlap import overlap
from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.schema import _column_roles
from trollsign.schema._column_roles import ColumnSpec
from trollsign.schema._direction_column import apply_directions, find_directions
from trollsign.schema._sign_flags import find_flags, signs_of_flags
from trollsign.schema._time_column import TimeColumn, find_time
from trollsign.schema._times import EXACT

#: The rows by which roles are chosen.
SAMPLE = 200
_OWN_COLUMNS = {"source", "target", "sign", "weight"}
#: What may stand beside those: an index, and the times.
_OPTIONAL_COLUMNS = {"", "Unnamed: 0", "__index_level_0__", "time", EXACT}


class Columns(NamedTuple):
    """A table whose columns are loaded only once they have a role."""

    labels: Sequence[Any]
    #: The column at this position, or at least its first `SAMPLE` cells.
    head: Callable[[int], Any]
    #: The whole columns at these positions.
    load: Callable[[list[int]], Sequence[Any]]
    #: The line of the file on which each row starts, if that is known.
    lines: Sequence[int] = ()
    #: The columns at these positions a batch of rows at a time, or `None` if whole is better.
    batches: Callable[[list[int]], Iterator[Sequence[Any]] | None] = lambda positions: None


def _labelled_columns(frame: Any) -> tuple[Sequence[Any], Sequence[Any]]:
    if hasattr(frame, "collect_schema") and hasattr(frame, "collect"):
        frame = frame.collect()
    if isinstance(frame, Mapping):
        return list(frame), list(frame.values())
    if hasattr(frame, "column_names"):
        return frame.column_names, frame.columns
    if hasattr(frame, "get_columns"):
        return frame.columns, frame.get_columns()
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):
        return list(frame.columns), [column for _, column in frame.items()]
    raise InputError(
        "frame must be a pandas, Polars or Arrow table, or a dict of columns; "
        f"got {type(frame).__name__}"
    )


def _first_cells(column: Any) -> list[str]:
    head = getattr(column, "iloc", column)[:SAMPLE]
    try:
        cells = as_column(head, "a column").tolist()
    except InputError:
        # Dates and lists are neither ids nor signs, but they may stand beside them.
        cells = list(head)
    return list(map(str, cells))


def roles_of(
    builder: Builder, table: Columns, wanted: ColumnSpec
) -> tuple[dict[str, int], TimeColumn | None]:
    """The position of the column for each role that has one, and the column of times."""
    labels = list(table.labels)
    names = None if labels == list(range(len(labels))) else list(map(str, labels))

    def sample(at: int) -> list[str]:
        return _first_cells(table.head(at))

    flags = find_flags(builder, names or [], wanted)
    if flags:
        wanted = wanted._replace(sign=flags[0])
    source, target, sign = _column_roles.choose(
        names,
        len(labels),
        wanted,
        sample,
        builder.notes,
        builder.codes,
        builder.bipartite if builder.name else None,
    )
    roles = {"sources": source, "targets": target}
    if sign is not None:
        roles["signs"] = sign
    if flags:
        roles["negatives"] = flags[1]
    if (directions := find_directions(builder, names, sample)) is not None:
        roles["directions"] = directions
    if names is not None and wanted.sign is None and builder.codes is None:
        named = set(names) - _OPTIONAL_COLUMNS
        if named == _OWN_COLUMNS and sign == names.index("sign"):
            roles["weights"] = names.index("weight")
    return roles, find_time(builder, names, len(labels), wanted, roles.values(), sample)


def weighted(signs: Any, weights: Any) -> Any:
    """Ratings from the two columns that `to_frame` and `to_networkx` write; else just `signs`."""
    try:
        sizes = as_column(weights, "weights")
        if sizes.dtype.kind in "biu" or (sizes.dtype == object and float not in map(type, sizes)):
            return signs
        plain = np.nan_to_num(as_ratings(as_column(signs, "signs"), "signs"))
        sizes = np.nan_to_num(as_ratings(sizes, "weights"))
    except InputError:
        return signs
    if not np.array_equal(np.sign(sizes), np.abs(plain)):
        return signs
    return plain * sizes


def _add_batches(
    builder: Builder, roles: list[str], batches: Iterator[Sequence[Any]], whole: dict[str, Any]
) -> None:
    """Add batches of the columns with these `roles`, beside the `whole` columns of the others."""
    others, done = {role: as_column(column, role) for role, column in whole.items()}, 0

    def add(batch: Sequence[Any]) -> None:
        nonlocal done
        rows = slice(done, done + len(batch[0]))
        columns = dict(zip(roles, batch, strict=True))
        columns |= {role: column[rows] for role, column in others.items()}
        builder.add(**columns, trim=builder.trims)
        done = rows.stop

    overlap(batches, add, is_long=True)
    if any(len(column) != done for column in others.values()):
        raise InputError("its columns differ in length")


def _streamable(roles: Mapping[str, int]) -> list[str]:
    """The roles whose cells mean the same whatever the other rows hold."""
    has_plain_signs = "signs" in roles and not roles.keys() & {"negatives", "weights"}
    return ["sources", "targets", "signs"] if has_plain_signs else ["sources", "targets"]


def add_columns(builder: Builder, table: Columns, wanted: ColumnSpec) -> None:
    roles, time = roles_of(builder, table, wanted)
    if time is not None:
        roles["times"] = time.at
    streamed = _streamable(roles)
    batches = table.batches([roles[role] for role in streamed])
    loaded = {role: at for role, at in roles.items() if batches is None or role not in streamed}
    columns = dict(zip(loaded, table.load(list(loaded.values())), strict=True))
    if "directions" in columns:
        apply_directions(builder, as_column(columns.pop("directions"), "directions").tolist())
    if "negatives" in columns:
        names = [str(table.labels[roles[role]]) for role in ("signs", "negatives")]
        flags = [
            as_ratings(as_column(cells, name), name)
            for name, cells in zip(names, (columns["signs"], columns.pop("negatives")), strict=True)
        ]
        columns["signs"] = signs_of_flags(names, flags, builder.notes)
    if "weights" in columns:
        columns["signs"] = weighted(columns["signs"], columns.pop("weights"))
    if time is not None:
        columns["times"] = time.times(columns["times"], builder.notes, table.lines)
    if batches is None:
        builder.add(**columns, trim=builder.trims)
    else:
        _add_batches(builder, streamed, batches, columns)


def add_frame(builder: Builder, frame: Any, wanted: ColumnSpec, lines: Sequence[int] = ()) -> None:
    """Add a pandas, Polars or Arrow table, or a dict of columns."""
    labels, columns = _labelled_columns(frame)
    table = Columns(
        labels, columns.__getitem__, lambda positions: [columns[at] for at in positions], lines
    )
    add_columns(builder, table, wanted)
