"""Reads the main input of a workflow: files of edges, a saved file, or a named dataset."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from trollsign._base.notes import warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import without_times
from trollsign.graph._node_attributes import id_column, ids_in
from trollsign.io._options import TIMING, refuse
from trollsign.io._own_rows import check_keepable
from trollsign.io._read import Reading, read_input
from trollsign.io._whole_table import read_table
from trollsign.io.sources import spool
from trollsign.io.sources.folders import Sources, as_list, name_of_all
from trollsign.io.sources.streams import Source
from trollsign.schema._frames import is_frame

#: The apostrophe that is written before an id that a spreadsheet would run.
_FORMULA_GUARD = re.compile(r"\A'(?='*[=+\-@\t\r])")


class Input(NamedTuple):
    """An input that has been read."""

    #: How messages call it.
    name: str
    #: The graph or the saved model, and how each file was read.
    reading: Reading
    #: The reading options that were used.
    options: Mapping[str, Any]

    @property
    def raw_ids(self) -> bool:
        return bool(self.options.get("raw_ids"))

    @property
    def graph(self) -> SignedGraph:
        if not isinstance(self.reading.found, SignedGraph):
            raise InputError(f"{self.name} is a saved model, and a graph is needed here")
        return self.reading.found

    def check_keepable(self) -> None:
        """Refuse `keep_columns=` for an input that has no rows and columns of its own."""
        check_keepable(self.name, self.reading.layouts)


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
    return spool.spooled(os.fsdecode(source), stack) if is_path(source) else source


def rewound(source: Any) -> Any:
    """What `rereadable` gave, ready to be read from its start."""
    return source if is_frame(source) else spool.rewound(source)


def _read_dataset(name: str, options: Mapping[str, Any], spare: Collection[str]) -> Input:
    from trollsign import datasets

    skips_times = options.get("time") is False
    unused = options.keys() - ({"raw_ids", "time"} if skips_times else {"raw_ids"})
    refuse(unused - {*spare}, "a named dataset")
    graph = datasets.load(name)
    found = without_times(graph) if skips_times else graph
    return Input(f"dataset:{name}", Reading(found, unused=unused), options)


def _asks_for_times(options: Mapping[str, Any]) -> bool:
    return bool(options.keys() & {*TIMING}) or options.get("duplicates") == "latest"


@contextmanager
def open_input(
    path: Sources,
    options: Mapping[str, Any],
    *,
    needs_times: bool = True,
    keep_columns: bool = False,
    keep_repeats: bool = True,
    spare: Collection[str] = (),
) -> Iterator[Input]:
    """Read `path`. With `keep_columns`, its rows can be read again until the block ends.

    Each row is then an edge of its own, unless `keep_repeats` is off or an option says otherwise.
    Without `needs_times`, times are parsed only if an option asks for them. The options in `spare`
    may be meant for another file, so they are not refused if this one has no use for them.
    """
    options = given_options(options)
    if is_frame(path):
        raise InputError(
            "this function reads files; for a frame, use trollsign.predict, labelling.sheet or "
            "SignedGraph.from_frame",
            code="not_a_path",
        )
    if not (needs_times or _asks_for_times(options)):
        options, spare = options | {"time": False}, [*spare, "time"]
    if keep_columns and keep_repeats and "duplicates" not in options:
        options, spare = options | {"duplicates": "keep"}, [*spare, "duplicates"]
    if (name := dataset_name(path)) is not None:
        yield _read_dataset(name, options, spare)
        return
    with ExitStack() as stack:
        sources = as_list(path)
        if keep_columns:
            sources = [rereadable(source, stack) for source in sources]
        reading = read_input(sources, options, spare=spare, track_rows=keep_columns)
        if reading.note is not None:
            warn(reading.note)
        yield Input(name_of_all(path), reading, options)


def read_ids(path: Source, *, raw_ids: bool = False) -> list[str]:
    """Read a list of accounts, such as those to exclude or to trust.

    Args:
        path: A file with an id on each line, or a table. The ids are in its column with a name
            such as `node` or `id`, or else in its first.
        raw_ids: Keep an apostrophe before an id that a spreadsheet would run as a formula.

    Returns:
        The ids as text, in the order of the file.

    Example:
        >>> from trollsign import workflows
        >>> workflows.write_table({"node": ["ash", "birch"]}, "banned.csv")
        >>> workflows.read_ids("banned.csv")
        ['ash', 'birch']
    """
    try:
        table = read_table(path)
    except InputError as error:
        if error.code == "empty_file":
            return []
        raise
    names = [str(label) for label in table.labels]
    at = id_column(names)
    ids: list[str] = ids_in(table, at, "the ids").to_list(False)
    # The first line is a header only if it has a usual name for ids. Any other line is kept as an
    # id, since a header that is mistaken for one matches no account. `id_column` gives 0 for a
    # table without such a name, so the name is tried in second place.
    is_named_like_an_id = id_column(["", names[at]]) == 1
    if table.names and not is_named_like_an_id:
        ids.insert(0, names[at])
    return ids if raw_ids else [_FORMULA_GUARD.sub("", each) for each in ids]
