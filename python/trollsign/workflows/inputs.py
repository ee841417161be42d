"""Reads the main input of a workflow: files of edges, a saved file, or a named dataset."""

import csv
import io
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from trollsign import datasets
from trollsign._base.notes import warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import without_times
from trollsign.io._layout import Layout
from trollsign.io._options import TIMING, refuse
from trollsign.io._read import read_input
from trollsign.io.sources.folders import Sources, as_list, name_of_all
from trollsign.io.sources.spool import spooled
from trollsign.io.sources.streams import Source, name_of, open_source
from trollsign.io.sources.unpacking import named


class Input(NamedTuple):
    """An input that has been read."""

    #: How messages call it.
    name: str
    #: A graph, or the model that a saved file holds.
    found: object
    #: The reading options that were used.
    options: Mapping[str, Any]
    #: The spare options that it had no use for.
    unused: Collection[str]
    sources: list[Source]
    #: How each file was read. A named dataset and a saved file have no layout.
    layouts: list[Layout]

    @property
    def raw_ids(self) -> bool:
        return bool(self.options.get("raw_ids"))

    @property
    def graph(self) -> SignedGraph:
        if not isinstance(self.found, SignedGraph):
            raise InputError(f"{self.name} is a saved model, and a graph is needed here")
        return self.found


def given_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set."""
    return {name: value for name, value in options.items() if value is not None}


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def listed(sources: Any) -> list[Any]:
    """One source, several, or `None`, as a list."""
    if sources is None:
        return []
    return list(sources) if isinstance(sources, list | tuple) else [sources]


def paths_among(sources: Any) -> list[str]:
    """The names of the files and folders among `sources`."""
    return [os.fsdecode(source) for source in listed(sources) if is_path(source)]


def all_inputs(path: Sources, answers: Any, exclude: Any, options: Mapping[str, Any]) -> list[Any]:
    """Everything that a workflow with these arguments reads."""
    return [*listed(path), *listed(answers), exclude, options.get("node_attributes")]


def dataset_name(path: Sources) -> str | None:
    """The NAME of an input that is given as `dataset:NAME`, unless a file is called that."""
    sources = as_list(path)
    for source in sources:
        if isinstance(source, str) and source.startswith("dataset:") and not os.path.exists(source):
            if len(sources) > 1:
                raise InputError(f"{source} is a whole graph, so it must be the only input")
            return source.removeprefix("dataset:")
    return None


def rereadable(source: Any, stack: ExitStack) -> Any:
    """`source`, or for a pipe a temporary copy that lasts as long as `stack`."""
    return spooled(os.fsdecode(source), stack) if is_path(source) else source


def _read_dataset(name: str, options: Mapping[str, Any], spare: Collection[str]) -> Input:
    skips_times = options.get("time") is False
    unused = options.keys() - ({"raw_ids", "time"} if skips_times else {"raw_ids"})
    refuse(unused - {*spare}, "a named dataset")
    graph = datasets.load(name)
    found = without_times(graph) if skips_times else graph
    return Input(f"dataset:{name}", found, options, unused, [], [])


def _asks_for_times(options: Mapping[str, Any]) -> bool:
    return bool(options.keys() & {*TIMING}) or options.get("duplicates") == "latest"


@contextmanager
def open_input(
    path: Sources,
    options: Mapping[str, Any],
    *,
    needs_times: bool = True,
    keep_columns: bool = False,
    spare: Collection[str] = (),
) -> Iterator[Input]:
    """Read `path`. With `keep_columns`, its rows can be read again until the block ends.

    Without `needs_times`, times are parsed only if an option asks for them. The options in `spare`
    may be meant for another file, so they are not refused if this one has no use for them.
    """
    options = given_options(options)
    if not (needs_times or _asks_for_times(options)):
        options, spare = options | {"time": False}, [*spare, "time"]
    if (name := dataset_name(path)) is not None:
        yield _read_dataset(name, options, spare)
        return
    with ExitStack() as stack:
        sources = as_list(path)
        if keep_columns:
            sources = [rereadable(source, stack) for source in sources]
        layouts: list[Layout] = []
        found, note, unused = read_input(sources, options, spare, layouts)
        if note is not None:
            warn(note)
        yield Input(name_of_all(path), found, options, unused, sources, layouts)


def read_ids(path: Source) -> list[str]:
    """Read a list of accounts, such as those to exclude or to trust.

    Args:
        path: A file with an id on each line, or a table whose first column holds the ids.

    Returns:
        The ids as text, in the order of the file.

    Example:
        >>> from trollsign import workflows
        >>> workflows.write_table({"node": ["ash", "birch"]}, "banned.csv")
        >>> workflows.read_ids("banned.csv")
        ['ash', 'birch']
    """
    with named(name_of(path)), ExitStack() as stack:
        text = b"".join(open_source(path, stack).blocks()).decode("utf-8-sig")
    ids = [row[0].strip() for row in csv.reader(io.StringIO(text)) if row]
    return ids[1:] if ids[:1] in (["node"], ["id"]) else ids
