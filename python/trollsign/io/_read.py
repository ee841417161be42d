"""The reader's front door."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trollsign._base import checks, saving
from trollsign._base.arrays import Positions
from trollsign._base.notes import warn
from trollsign.exceptions import InputError, TrollsignWarning
from trollsign.graph import SignedGraph
from trollsign.graph._builder import Builder
from trollsign.graph._internals import restored_graph, without_times
from trollsign.graph._row_map import RowMap
from trollsign.graph._tables import add_table, check_times_found
from trollsign.io import formats
from trollsign.io._content import opened, unpacked
from trollsign.io._layout import Layout
from trollsign.io._multi_file import MultiFileReader
from trollsign.io._options import BUILDING, COLUMNS, TIMING, ReadOptions, refuse, without_defaults
from trollsign.io._rows import Rows as Rows
from trollsign.io._rows import row_builder
from trollsign.io.sources.folders import Sources, files_of, name_of_all
from trollsign.io.sources.streams import Source
from trollsign.io.sources.unpacking import Content, named
from trollsign.schema import Schema
from trollsign.schema._frames import frame_source, is_frame
from trollsign.schema._notes import as_warning

FORMATS = ("text", "csv", "tsv", *formats.FORMATS)


def _restorer_for(kind: str) -> saving.Restorer:
    if kind == "SignedGraph":
        return restored_graph
    # The models stand above this layer, and only a saved model needs them.
    from trollsign._loading import model_restorer

    return model_restorer(kind)


@dataclass(frozen=True)
class Reading:
    """What an input holds, and how it was read."""

    #: A graph, or whatever a saved file holds.
    found: object
    #: What the user has yet to be told.
    notes: Sequence[str] = ()
    #: The spare options that the input had no use for.
    unused: Collection[str] = ()
    #: How each file was read.
    layouts: Sequence[Layout] = ()
    #: If rows were tracked, the edge of each row and the row of each edge.
    row_map: RowMap | None = None
    #: If rows were tracked, an edge for every row, repeats and self-loops included.
    row_graph: SignedGraph | None = None
    #: The positions in a frame of the rows that count as none, because they lack an id.
    skipped: Positions = field(default_factory=lambda: np.empty(0, np.int64))
    #: How messages call the input, or `None` for a frame.
    name: str | None = None

    @property
    def note(self) -> TrollsignWarning | None:
        """All the notes as one warning, if there are any."""
        return as_warning(self.notes, self.name)


def _restored(content: Content, given: Mapping[str, Any], spare: Collection[str]) -> Reading:
    found = saving.read(content.stream.as_file(content.stack), _restorer_for)
    graph = found if isinstance(found, SignedGraph) else getattr(found, "graph_", None)
    # A saved file has its ids as they stand, and may be bipartite already.
    unused = set(given) - {"raw_ids"}
    if graph is not None and graph.bipartite:
        unused.discard("bipartite")
    if isinstance(found, SignedGraph) and given.get("time") is False:
        found = graph = without_times(found)
        unused.discard("time")
    if content.chose_member:
        unused.discard("part")
    refuse(unused - {*spare}, "a saved graph" if graph is found else "a saved model")
    return Reading(found, unused=unused)


def _assembled(builder: Builder, unused: Collection[str], layouts: Sequence[Layout]) -> Reading:
    parts = builder.assemble()
    graph = SignedGraph(parts)
    rows = builder.row_parts
    row_graph = None if rows is None else graph if rows is parts else SignedGraph(rows)
    return Reading(
        graph,
        builder.notes,
        unused,
        layouts,
        builder.row_map,
        row_graph,
        builder.skipped,
        builder.name,
    )


def _read_frame(
    frame: Any, builder: Builder, options: ReadOptions, unused: set[str], spare: Collection[str]
) -> Reading:
    unused -= {*BUILDING, *COLUMNS}
    refuse(unused - {*spare}, "a frame")
    table = frame_source(frame)
    schema = add_table(builder, table, options.wanted)
    check_times_found(builder, options.wanted)
    layout = Layout.of([*map(str, table.labels)], schema)._replace(format="frame")
    return _assembled(builder, unused, [layout])


def _read(
    source: Any,
    builder: Builder,
    options: ReadOptions,
    given: Mapping[str, Any],
    spare: Collection[str],
) -> Reading:
    if is_frame(source):
        return _read_frame(source, builder, options, set(given), spare)
    format = checks.choice("format", given.get("format"), (None, *FORMATS))
    files = files_of(source, builder.notes)
    reader = MultiFileReader(builder, given, len(files), spare)
    for file in files:
        with unpacked(file.source, format, options.part) as content:
            if content.format == "saved" and len(files) == 1 and not builder.lists_rows:
                return _restored(content, given, spare)
            reader.add(file, content, options)
    with named(name_of_all(source)):
        reader.finish()
        if not reader.unused.intersection(TIMING):
            check_times_found(builder, options.wanted)
        return _assembled(builder, reader.unused, reader.layouts)


def _name_of(source: Any) -> str | None:
    return None if is_frame(source) else name_of_all(source)


def read_input(
    source: Any,
    options: Mapping[str, Any],
    *,
    spare: Collection[str] = (),
    schema: Schema | None = None,
    track_rows: bool = False,
) -> Reading:
    """Read files, a pipe or a frame as a graph, with the options of `read_edges`.

    Args:
        spare: The options that the input need not honour.
        schema: The schema of an earlier table, which settles what `options` leave open.
        track_rows: Whether the result has a `row_map` and a `row_graph`.
    """
    given, name = without_defaults(options), _name_of(source)
    building = {option: given[option] for option in BUILDING if option in given}
    strict = name is not None
    builder = Builder(name=name, strict=strict, track_rows=track_rows, like=schema, **building)
    return _read(source, builder, ReadOptions.of(given), given, spare)


def read_rows(
    source: Any,
    options: Mapping[str, Any],
    *,
    schema: Schema | None = None,
    time_is_optional: bool = False,
) -> Rows:
    """As `read_input`, but merge and drop nothing.

    With `time_is_optional`, `time=` and `day_first=` count only if the input has such a column.
    """
    given = without_defaults(options)
    builder = row_builder(_name_of(source), given, schema)
    chosen = ReadOptions.of(given)
    chosen = chosen._replace(wanted=chosen.wanted._replace(time_is_optional=time_is_optional))
    reading = _read(source, builder, chosen, given, TIMING if time_is_optional else ())
    assert isinstance(reading.found, SignedGraph)
    rows = Rows.of(reading.found, reading.note)
    return rows._replace(layouts=reading.layouts, skipped=reading.skipped)


def read_edges(
    path: Sources,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    sign: str | int | None = None,
    time: str | int | None = None,
    day_first: bool | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    skip_rows: int = 0,
    encoding: str | None = None,
    format: str | None = None,
    duplicates: str = "last",
    bipartite: bool = False,
    undirected: bool | None = None,
    midpoint: float | None = None,
    comments: bool | None = None,
    raw_ids: bool = False,
    positive: Any = None,
    negative: Any = None,
    unknown: Any = None,
    part: str | int | None = None,
    names: str | None = None,
    query: str | None = None,
    missing_ids: str = "error",
    attributes: Any = None,
    node_attributes: Any = None,
) -> SignedGraph:
    """Read a graph from a file of edges.

    The compression, format, encoding, delimiter, header and columns are found from the content.
    Self-loops are dropped. One `TrollsignWarning` reports whatever was dropped or assumed. An
    ambiguous file raises an `InputError` that names the option to pass. An option that does not
    apply to the file's format is also an error.

    Args:
        path: A path, `"-"` for standard input, or an open file. A list of them, or a folder of
            parts, is read in order as one graph.
        source: The source column's name, or its position from 0.
        target: The target column's name, or its position from 0.
        sign: The sign column's name, or its position from 0. `False` reads no signs.
        time: The time column's name, or its position from 0. `False` reads no times. By default a
            column with a usual name is read, or is left out with a note if its values are
            unreadable.
        day_first: Whether dates have the day first, so that 04/05/2013 is in May. By default this
            is inferred from the other dates.
        delimiter: One character. A space stands for any run of spaces and tabs.
        header: Whether the first row names the columns.
        skip_rows: Lines to skip before anything else is read.
        encoding: The text's encoding, which may be any that Python knows.
        format: `"text"`, `"csv"`, `"tsv"`, `"parquet"`, `"arrow"`, `"xlsx"`, `"mtx"`, `"npz"`,
            `"npy"`, `"mat"`, `"dl"`, `"graphml"`, `"gexf"`, `"gml"`, `"pajek"`, `"json"`,
            `"sqlite"`, `"duckdb"`, `"rfa"`, `"sif"`, or `"matrix"` for an adjacency matrix in text
            or a workbook.
        duplicates: What to do with a pair that has several rows. `"keep"` makes each row an edge.
            `"last"`, `"first"` and `"latest"` (in time) keep one known rating, and `"sum"` adds
            them up. `"drop"` removes a pair that has both signs, and `"error"` raises an error.
        bipartite: Treat sources and targets as separate sets of nodes, so user 7 is not product 7.
        undirected: Treat `a, b` and `b, a` as the same edge. By default they are two edges, unless
            the file declares itself undirected.
        midpoint: The rating that divides the signs: 0.5 for 0 and 1, or 3 for five stars.
        positive: The value or word that means +1, or a list of them. If you give this or
            `negative`, every value that is not blank must be listed.
        negative: The value or word that means -1, or a list of them.
        unknown: The value or word that means an unknown sign, or a list of them.
        part: Which sheet, database table, archive member, network or MATLAB variable to read, by
            name or by position from 0.
        names: The node attribute of a graph file that holds the ids.
        query: A SELECT statement whose rows are the edges, for a SQLite or DuckDB file.
        missing_ids: What to do with a row that lacks a source or a target: `"error"` or `"drop"`.
        attributes: The columns that a model may use: numbers, booleans, categories or text.
        node_attributes: A frame, or the path of a table, with a row for each account. Its ids are
            in the column that is named like an id, or else in the first column.
        comments: Whether lines that start with `#` or `%` are skipped. By default they are, unless
            the ids are text and the line looks like an edge.
        raw_ids: Take ids exactly as written, so that `7.0` is not 7 and a leading apostrophe stays.

    Returns:
        The graph, with its edges in the order of the file. Its `report` counts the rows that were
        dropped or merged.

    Example:
        >>> import trollsign as ts
        >>> with open("votes.csv", "w") as file:
        ...     for row in ["voter,candidate,vote", "a,b,1", "b,c,-1", "c,a,"]:
        ...         print(row, file=file)
        >>> ts.read_edges("votes.csv")
        <SignedGraph: 3 nodes, 3 edges (1 positive, 1 negative, 1 unknown)>
    """
    options = dict(locals())
    reading = read_input(options.pop("path"), options)
    if not isinstance(reading.found, SignedGraph):
        name = name_of_all(path)
        raise InputError(
            f"{name}: this is a saved model, not a graph", code="saved_file", path=name
        )
    if (note := reading.note) is not None:
        warn(note)
    return reading.found


def load(path: Source) -> Any:
    """Open a graph or a model that `save` wrote. Nothing in the file is executed.

    Args:
        path: A path, `"-"` for standard input, or a file open in binary mode.

    Returns:
        The `SignedGraph`, or the fitted model, that the file holds.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, -1])
        >>> ts.BLC("t").fit(graph).save("trolls.model")
        >>> ts.load("trolls.model").predict().tolist()
        [1, -1]
    """
    with opened(path) as (stream, kind, stack):
        if kind != "saved":
            raise InputError(
                "this is not a saved graph or model; for an edge list, use read_edges",
                code="not_saved",
            )
        return saving.read(stream.as_file(stack), _restorer_for)
