"""The reader's front door."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base import checks, saving
from trollsign._base.arrays import Floats, Positions, Signs
from trollsign._base.notes import warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._builder import Builder
from trollsign.graph._internals import restored_graph, topology_of, without_times
from trollsign.io import formats
from trollsign.io._layout import Layout
from trollsign.io._multi_file import MultiFileReader
from trollsign.io._options import BUILDING, TIMING, ReadOptions, refuse, without_defaults
from trollsign.io.sources.folders import Sources, files_of, name_of_all
from trollsign.io.sources.streams import Source
from trollsign.io.sources.unpacking import Content, named, opened, unpacked
from trollsign.schema._time_column import check_found

FORMATS = ("text", "csv", "tsv", *formats.FORMATS)
#: The options that say which rows are one edge.
_MERGING = {"duplicates", "undirected", "bipartite"}


def _restorer_for(kind: str) -> saving.Restorer:
    if kind == "SignedGraph":
        return restored_graph
    # The models stand above this layer, and only a saved model needs them.
    from trollsign._loading import model_restorer

    return model_restorer(kind)


class Reading(NamedTuple):
    #: A graph, or whatever a saved file holds.
    found: object
    #: What the user has yet to be told.
    note: str | None = None
    #: The spare options that the input had no use for.
    unused: Collection[str] = ()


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
    return Reading(found, None, unused)


def _read(
    path: Sources,
    builder: Builder,
    options: ReadOptions,
    given: Mapping[str, Any],
    spare: Collection[str] = (),
) -> Reading:
    format = checks.choice("format", given.get("format"), (None, *FORMATS))
    files = files_of(path, builder.notes)
    builder.trims = not given.get("raw_ids")
    reader = MultiFileReader(builder, given, len(files), spare)
    for file in files:
        with unpacked(file.source, format, options.part) as content:
            if content.format == "saved" and len(files) == 1 and builder.duplicates != "keep":
                return _restored(content, given, spare)
            reader.add(file, content, options)
    with named(name_of_all(path)):
        reader.finish()
        if not reader.unused.intersection(TIMING):
            check_found(builder, options.wanted)
        graph = SignedGraph(builder.assemble())
    return Reading(graph, builder.note(), reader.unused)


def read_input(
    path: Sources,
    options: Mapping[str, Any],
    spare: Collection[str] = (),
    layouts: list[Layout] | None = None,
) -> Reading:
    """Read with the options of `read_edges`. Each must be honoured, unless it is `spare`.

    How each file was read is added to `layouts`.
    """
    given = without_defaults(options)
    building = {name: given[name] for name in BUILDING if name in given}
    builder = Builder(name=name_of_all(path), strict=True, **building)
    return _read(path, builder, ReadOptions.of(given)._replace(layouts=layouts), given, spare)


class Rows(NamedTuple):
    """Every row of a file in order, repeats and self-loops included."""

    sources: _core.Ids
    targets: _core.Ids
    signs: Signs
    #: The ratings' magnitudes, or `None` if all known ones are 1.
    weights: Floats | None
    times: Floats | None
    #: What the user has yet to be told.
    note: str | None

    @classmethod
    def of(cls, graph: SignedGraph, note: str | None = None) -> "Rows":
        """The edges of `graph`, in their order."""
        ids = topology_of(graph).nodes.ids
        ends = ids.take(graph.sources), ids.take(graph.targets)
        return cls(*ends, graph.signs, graph.weights, graph.times, note)

    @property
    def size(self) -> int:
        return len(self.signs)

    @property
    def ratings(self) -> Floats:
        """Each sign times its magnitude, and NaN where it is unknown."""
        ratings = self.signs if self.weights is None else self.signs * self.weights
        return np.where(self.signs == 0, np.nan, ratings)

    def take(self, positions: Positions) -> "Rows":
        at = positions.astype(np.uint32)
        weights = None if self.weights is None else self.weights[at]
        times = None if self.times is None else self.times[at]
        ends = self.sources.take(at), self.targets.take(at)
        return Rows(*ends, self.signs[at], weights, times, None)

    def span(self, start: int, stop: int) -> "Rows":
        return self if (start, stop) == (0, self.size) else self.take(np.arange(start, stop))


def row_builder(name: str, given: Mapping[str, Any]) -> Builder:
    """A builder that merges and drops nothing, for the options of `read_edges`."""
    refuse(given.keys() & _MERGING, "rows that are read in turn")
    building = {name: given[name] for name in BUILDING if name in given}
    if given.get("sign") is False:
        # With a midpoint, no cell is questioned for how it looks as a rating.
        building = {"midpoint": 0}
    builder = Builder(name=name, strict=True, bipartite=True, undirected=False, **building)
    builder.duplicates = "keep"
    return builder


def read_rows(
    path: Sources,
    options: Mapping[str, Any],
    *,
    time_is_optional: bool = False,
    layouts: list[Layout] | None = None,
) -> Rows:
    """Read with the options of `read_edges`, but merge and drop nothing.

    With `time_is_optional`, `time=` and `day_first=` count only if the file has such a column.
    """
    given = without_defaults(options)
    builder = row_builder(name_of_all(path), given)
    chosen = ReadOptions.of(given)._replace(layouts=layouts)
    chosen = chosen._replace(wanted=chosen.wanted._replace(time_is_optional=time_is_optional))
    rows, note, _ = _read(path, builder, chosen, given, TIMING if time_is_optional else ())
    assert isinstance(rows, SignedGraph)
    return Rows.of(rows, note)


def read_row_graph(path: Sources, options: Mapping[str, Any]) -> SignedGraph:
    """An edge for every row of an input that has been read as a graph with these `options`."""
    given = without_defaults({name: options[name] for name in options.keys() - _MERGING})
    builder = row_builder(name_of_all(path), given)
    builder.strict = False
    rows = _read(path, builder, ReadOptions.of(given), given, given).found
    assert isinstance(rows, SignedGraph)
    return rows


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
) -> SignedGraph:
    """Read a graph from a file of edges.

    The compression, format, encoding, delimiter, header and columns are found from the content.
    Self-loops are dropped. Whatever is dropped, overruled or assumed is told in one
    `TrollsignWarning`, and a file that is ambiguous raises an `InputError` that names the option
    to pass. So does an option that the file's format cannot honour.

    Args:
        path: A path, `"-"` for standard input, or an open file. A list of them, or a folder of
            parts, is read in order as one graph.
        source: The source column's name, or its position from 0.
        target: The target column's name, or its position from 0.
        sign: The sign column's name, or its position from 0. `False` reads no signs.
        time: The time column's name, or its position from 0. `False` reads no times. By default a
            column with a usual name is read, and left out with a note if it cannot be.
        day_first: Whether 04/05/2013 is in May. By default the other dates must tell.
        delimiter: One character. A space stands for any run of spaces and tabs.
        header: Whether the first row names the columns.
        skip_rows: Lines to skip before anything else is read.
        encoding: The text's encoding, which may be any that Python knows.
        format: `"text"`, `"csv"`, `"tsv"`, `"parquet"`, `"arrow"`, `"xlsx"`, `"mtx"`, `"npz"`,
            `"npy"`, `"mat"`, `"dl"`, `"graphml"`, `"gexf"`, `"gml"`, `"pajek"`, `"json"`, `"rfa"`,
            `"sif"`, or `"matrix"` for an adjacency matrix in text or a workbook.
        duplicates: For a repeated pair, keep the `"last"` or `"first"` known sign or the
            `"latest"` in time, `"sum"` the ratings, `"drop"` the pair if it has both signs, or
            raise an `"error"`.
        bipartite: Sources and targets are named apart, so user 7 is not product 7.
        undirected: `a, b` and `b, a` are one edge. By default, as the file declares.
        midpoint: The rating that divides the signs: 0.5 for 0 and 1, or 3 for five stars.
        positive: The value or word that means +1, or a list of them. Once codes are given, any
            other value but a blank is refused.
        negative: The same for -1.
        unknown: The same for an unknown sign.
        part: The sheet, archive member, network or MATLAB variable, by name or position from 0.
        names: The node attribute of a graph file that holds the ids.
        query: A SELECT statement whose rows are the edges, for a SQLite or DuckDB file.
        comments: Whether lines that start with `#` or `%` are skipped. By default they are, unless
            the ids are names and the line reads as an edge.
        raw_ids: Take ids as they stand: `7.0` is not 7, and a leading apostrophe stays.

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
    graph, note, _ = read_input(options.pop("path"), options)
    if not isinstance(graph, SignedGraph):
        raise InputError(f"{name_of_all(path)}: this is a saved model, not a graph")
    if note is not None:
        warn(note)
    return graph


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
            raise InputError("this is not a saved graph or model; for an edge list, use read_edges")
        return saving.read(stream.as_file(stack), _restorer_for)
