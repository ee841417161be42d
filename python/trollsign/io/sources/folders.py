"""The files that make up one graph: those named, and the parts in folders."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.io.sources.streams import Source, name_of
from trollsign.io.sources.unpacking import SIDE_FILE
from trollsign.schema._notes import Note

Sources: TypeAlias = Source | Sequence[Source]

_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


class File(NamedTuple):
    source: Source
    #: Whether it was found in a folder.
    is_part: bool = False
    #: The columns that folders such as `sign=-1` hold for all of its rows.
    partition: tuple[tuple[str, str], ...] = ()


def _natural(name: str) -> tuple[list[str | int], str]:
    """Orders `part-2` before `part-10`."""
    pieces = re.split(r"([0-9]+)", name)
    return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)], name


def _partition_of(folder: str) -> tuple[tuple[str, str], ...]:
    key, equals, value = folder.partition("=")
    return ((unquote(key), "" if value == _HIVE_NULL else unquote(value)),) if equals else ()


def _parts(folder: str, partition: tuple[tuple[str, str], ...], seen: set[str]) -> Iterator[File]:
    seen.add(os.path.realpath(folder))
    names = sorted(os.listdir(folder), key=_natural)
    if "_delta_log" in names or ".hoodie" in names:
        raise InputError(
            f"{name_of(folder)}: this is a Delta or Hudi table, whose files also hold deleted "
            "rows; write its rows as plain Parquet",
            code="foreign_format",
            path=folder,
        )
    if "_temporary" in names and "_SUCCESS" not in names:
        raise InputError(
            f"{name_of(folder)}: it holds _temporary, so the job that writes it has not finished; "
            "to read the parts that are there, name them",
            code="unfinished_folder",
            path=folder,
        )
    for name in names:
        path = os.path.join(folder, name)
        if name.startswith(".") or (name.startswith("_") and "=" not in name):
            continue
        if os.path.isdir(path):
            if os.path.realpath(path) not in seen:
                yield from _parts(path, partition + _partition_of(name), seen)
        elif not SIDE_FILE.search(name) and not name.endswith(".crc"):
            yield File(path, True, partition)


def _folder(folder: str, notes: list[str]) -> list[File]:
    try:
        parts = list(_parts(folder, (), set()))
    except OSError as error:
        raise InputError(
            f"{name_of(error.filename)}: cannot be opened: {error.strerror}",
            code="cannot_open",
            path=error.filename,
        ) from None
    if not parts:
        raise InputError(
            f"{name_of(folder)}: this directory holds no file of edges",
            code="no_edges",
            path=folder,
        )
    names = [os.path.basename(str(part.source)) for part in parts]
    if len(parts) > 1 and not all(re.match(r"part[-._]?\d", name) for name in names):
        shown = ", ".join(map(repr, names[:5])) + ", ..." * (len(names) > 5)
        notes.append(
            Note(
                f"read the folder's {counted(len(parts), 'file')} as one graph: {shown}.",
                "several_files",
            )
        )
    return parts


def as_list(sources: Sources) -> list[Source]:
    listed = list(sources) if isinstance(sources, list | tuple) else [sources]
    if not listed:
        raise InputError("the list of files to read is empty", code="no_files")
    return listed  # type: ignore[return-value]


def files_of(sources: Sources, notes: list[str]) -> list[File]:
    """Every file to read, in order."""
    files = []
    for source in as_list(sources):
        is_path = isinstance(source, str | os.PathLike) and source != "-"
        path = os.path.expanduser(os.fsdecode(source)) if is_path else ""  # type: ignore[arg-type]
        files += _folder(path, notes) if os.path.isdir(path) else [File(source)]
    return files


def name_of_all(sources: Sources) -> str:
    """How messages call the whole input."""
    return and_others([name_of(source) for source in as_list(sources)])


def and_others(names: list[str]) -> str:
    if len(names) <= 2:
        return " and ".join(names)
    return f"{names[0]} and {len(names) - 1:,} other files"
