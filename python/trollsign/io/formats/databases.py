"""SQLite and DuckDB files: one table or view, or the rows of a query. Both are opened read-only."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, Any

from trollsign._base.extras import require
from trollsign._base.threads import get_num_threads
from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.format import parsed_by_library
from trollsign.io.formats.records import compact, joined, part_at
from trollsign.schema._column_names import best, listed
from trollsign.schema._columns import ColumnSource
from trollsign.schema._end_names import kind_of
from trollsign.schema._notes import Note
from trollsign.schema._sign_column import sign_name_rank

_BATCH = 1 << 16
#: The byte of an SQLite header that is 2 if the database keeps a write-ahead log.
_JOURNAL_MODE = 18


@contextmanager
def _path_of(file: IO[bytes]) -> Iterator[Path]:
    """Both libraries need a path, so what came through a pipe or an archive is copied to one."""
    name = getattr(file, "name", None)
    if isinstance(name, str) and os.path.isfile(name):
        yield Path(name).resolve()
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.db")
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        try:
            yield path
        except InputError as error:
            # The libraries' messages name the copy, which means nothing to the user.
            error.args = (str(error).replace(str(path), "the input"),)
            raise


def _quoted(*names: str) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)


def _edge_likeness(names: list[str]) -> tuple[bool, bool]:
    """Whether a table's columns have the names of two ends, and whether also that of a sign."""
    ends = {*best("source", names), *best("target", names)}
    ends |= {at for at, name in enumerate(names) if kind_of(name) is not None}
    has_sign = bool(best("sign", names)) or any(sign_name_rank(name) is not None for name in names)
    return len(ends) > 1, len(ends) > 1 and has_sign


def _table_of_edges(
    tables: dict[str, str], columns_of: Callable[[str], list[str]], notes: list[str]
) -> str:
    """The one table with two ends and a sign."""
    likeness = {name: _edge_likeness(columns_of(table)) for name, table in tables.items()}
    signed = [name for name in tables if all(likeness[name])]
    if len(signed) != 1:
        likeliest = max(tables, key=likeness.__getitem__)
        raise InputError(
            f"it holds several tables ({listed(tables)}). Choose one, such as "
            f'`part="{likeliest}"`, or give a SELECT statement as `query=`.',
            code="several_parts",
            option="part",
            suggestion={"part": likeliest},
        )
    message = f"of {len(tables)} tables, read {signed[0]!r}; `part=` chooses another."
    notes.append(Note(message, "guessed_part", "part"))
    return signed[0]


def _statement(
    connection: Any, tables: dict[str, str], options: ReadOptions, notes: list[str]
) -> str:
    """The SELECT that gives the edges. `tables` has each table's name as SQL spells it."""
    if options.query is not None:
        if options.part is not None:
            raise InputError(
                "pass either `part=` or `query=`, not both", code="option_clash", option="query"
            )
        return options.query

    def columns_of(table: str) -> list[str]:
        try:
            description = connection.execute(f"SELECT * FROM {table} LIMIT 0").description
        except Exception:
            # A view may need a function or an extension that is not here.
            return []
        return [column[0] for column in description]

    if options.part is None and len(tables) > 1:
        name = _table_of_edges(tables, columns_of, notes)
    else:
        name = list(tables)[part_at(list(tables), options.part, "tables")]
    return f"SELECT * FROM {tables[name]}"


def _bad_query(cause: object) -> InputError:
    first_line = str(cause).partition("\n")[0]
    return InputError(
        f"`query=` must be one SELECT statement that reads only this database ({first_line[:200]})",
        code="bad_query",
        option="query",
    )


def _open_sqlite(path: Path) -> Any:
    import sqlite3

    with path.open("rb") as file:
        keeps_log = file.read(_JOURNAL_MODE + 1)[-1] == 2
    # Even a reader would leave two files beside a database that keeps a log and is not in use.
    is_at_rest = keeps_log and not os.path.exists(f"{path}-wal")
    connection = sqlite3.connect(f"{path.as_uri()}?mode=ro&immutable={int(is_at_rest)}", uri=True)

    def authorise(action: int, *_: object) -> int:
        # A read-only connection could still write to a file that it attaches.
        return sqlite3.SQLITE_DENY if action == sqlite3.SQLITE_ATTACH else sqlite3.SQLITE_OK

    connection.set_authorizer(authorise)
    return connection


def _sqlite_columns(cursor: Any) -> list[Any]:
    pieces: list[list[Any]] = [[] for _ in cursor.description]
    while rows := cursor.fetchmany(_BATCH):
        for column, cells in zip(pieces, zip(*rows, strict=True), strict=True):
            column.append(compact(list(cells)))
    return [joined(column) for column in pieces]


def read_sqlite(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    import sqlite3

    notes: list[str] = []
    with _path_of(file) as path, parsed_by_library("SQLite"), closing(_open_sqlite(path)) as db:
        names = db.execute(
            "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') "
            "AND substr(name, 1, 7) != 'sqlite_'"
        )
        statement = _statement(db, {name: _quoted(name) for (name,) in names}, options, notes)
        try:
            cursor = db.execute(statement)
            if cursor.description is None:
                raise _bad_query("it gives no rows")
            columns = _sqlite_columns(cursor)
        except (sqlite3.Error, sqlite3.Warning) as error:
            if options.query is None:
                raise
            raise _bad_query(error) from None
        labels = [column[0] for column in cursor.description]
    return ColumnSource.of_lists(labels, columns, notes=notes)


def _open_duckdb(path: Path) -> Any:
    duckdb = require("duckdb", "frames")
    # A view in the file could otherwise read other files, or fetch extensions.
    settings = {
        "enable_external_access": False,
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "python_enable_replacements": False,
        "threads": get_num_threads(),
    }
    try:
        return duckdb.connect(str(path), read_only=True, config=settings)
    except (duckdb.ConnectionException, duckdb.IOException) as error:
        raise InputError(
            f"DuckDB cannot open it ({str(error).splitlines()[0][:200]}). If it is open elsewhere, "
            "close it there, or pass a relation of that connection in place of the path.",
            code="cannot_open",
        ) from None


def read_duckdb(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    duckdb, arrow = require("duckdb", "frames"), require("pyarrow", "frames")
    notes: list[str] = []
    with _path_of(file) as path, parsed_by_library("DuckDB"), closing(_open_duckdb(path)) as db:
        found = db.execute(
            "SELECT table_schema, table_name FROM information_schema.tables ORDER BY ALL"
        )
        tables = {
            name if schema == "main" else f"{schema}.{name}": _quoted(schema, name)
            for schema, name in found.fetchall()
        }
        statement = _statement(db, tables, options, notes)
        try:
            kinds = [parsed.type for parsed in db.extract_statements(statement)]
            if kinds != [duckdb.StatementType.SELECT]:
                raise _bad_query("it is another kind of statement, or several")
            table = arrow.table(db.sql(statement))
        except (duckdb.Error, arrow.ArrowException, OSError) as error:
            if options.query is None:
                raise
            raise _bad_query(error) from None
    return ColumnSource.of_lists(
        table.column_names, table.columns, notes=notes, types=table.schema.types
    )
