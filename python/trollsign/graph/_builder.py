"""Collects rows into the parts of a graph, and tells the user what was dropped or assumed."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypedDict

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Positions
from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.graph._batches import AttributeCollector, BatchFeeder
from trollsign.graph._node_attributes import attributes_of_nodes, read_node_attributes
from trollsign.graph._parts import Parts as Parts
from trollsign.graph._parts import Report as Report
from trollsign.graph._row_map import RowMap
from trollsign.graph._topology import NodeTable, Topology
from trollsign.schema import Schema
from trollsign.schema._column_names import ColumnSpec
from trollsign.schema._infer import SchemaOptions
from trollsign.schema._notes import Note, as_warning
from trollsign.schema._scale import ScaleEvidence
from trollsign.schema._sign_codes import SignCodes
from trollsign.schema._two_kinds import note_two_numberings

#: The rules for a repeated pair, each with the words that report it.
DUPLICATES = {
    "last": "the last known sign stands",
    "first": "the first known sign stands",
    "latest": "the known sign with the latest time stands",
    "sum": "their ratings were added",
    "drop": "pairs with both signs were dropped",
    "error": "",
    "keep": "",
}
MISSING_IDS = ("error", "drop")


class BuildOptions(TypedDict, total=False):
    duplicates: str
    bipartite: bool
    undirected: bool | None
    midpoint: float | None
    positive: Any
    negative: Any
    unknown: Any


class TableOptions(BuildOptions, total=False):
    missing_ids: str
    attributes: Any
    node_attributes: Any


def checked_attributes(attributes: object) -> list[str | int] | None:
    """The option `attributes=` as a list, where one name stands for a list of one."""
    if attributes is None:
        return None
    if isinstance(attributes, str) or not isinstance(attributes, Iterable):
        attributes = [attributes]
    choices: list[Any] = list(attributes)
    if isinstance(attributes, Mapping) or not all(
        isinstance(each, str | int | np.integer) for each in choices
    ):
        raise InputError(
            "`attributes=` must be a list of the names or positions of columns",
            code="bad_option",
            option="attributes",
        )
    return choices


class Builder:
    """Takes the rows of one or more tables, and assembles the parts of a graph.

    Beside the reading options of `SignedGraph.from_frame`, it takes these.

    Args:
        name: The name of the file, if there is one.
        strict: Whether an ambiguous scale of ratings is an error, rather than a note.
        track_rows: Whether `assemble` also sets `row_map` and `row_parts`.
        like: The schema of an earlier table, which settles what the options leave open.
    """

    def __init__(
        self,
        *,
        duplicates: str = "last",
        bipartite: bool = False,
        midpoint: float | None = None,
        undirected: bool | None = None,
        positive: Any = None,
        negative: Any = None,
        unknown: Any = None,
        missing_ids: str = "error",
        attributes: Any = None,
        node_attributes: Any = None,
        name: str | None = None,
        strict: bool = False,
        track_rows: bool = False,
        like: Schema | None = None,
    ) -> None:
        self.duplicates = checks.choice("duplicates", duplicates, DUPLICATES)
        self.bipartite = checks.flag("bipartite", bipartite)
        self.midpoint = None if midpoint is None else checks.number("midpoint", midpoint)
        self.undirected = checks.choice("undirected", undirected, (None, True, False))
        self.drops_missing_ids = checks.choice("missing_ids", missing_ids, MISSING_IDS) == "drop"
        self.codes = SignCodes.of(positive, negative, unknown)
        if self.codes is not None and self.codes.closed and midpoint is not None:
            raise InputError(
                "pass either `midpoint=` or codes such as `positive=`, not both",
                code="bad_option",
                option="midpoint",
            )
        if like is not None and midpoint is None and self.codes is None:
            self.midpoint = like.midpoint
        self.name, self.strict, self.like = name, strict, like
        self._attribute_choices = checked_attributes(attributes)
        self._node_attributes = (
            None if node_attributes is None else read_node_attributes(node_attributes)
        )
        asks_attributes = bool(self._attribute_choices or (like and like.attributes))
        self._tracks_rows = track_rows or asks_attributes

        self.notes: list[str] = []
        #: The sign for the rows of the present file, if it has none and its folder gives one.
        self.folder_sign: str | None = None
        #: The schema of the first table, with the times of the first table that has any.
        self.schema: Schema | None = None
        #: The positions of the rows that were left out of the last table for lack of an id.
        self.skipped: Positions = np.empty(0, np.int64)
        #: These three are set by `assemble`. `row_parts` has an edge for each row.
        self.scale = ScaleEvidence()
        self.row_map: RowMap | None = None
        self.row_parts: Parts | None = None
        self._feeder = BatchFeeder(self.midpoint or 0.0, self.drops_missing_ids)
        self._attributes = AttributeCollector()

    @classmethod
    def of(cls, options: Mapping[str, Any], allowed: type = TableOptions) -> "Builder":
        """A builder for the keyword arguments of a public function."""
        for name in options:
            checks.choice("an option", name, allowed.__annotations__)
        return cls(**options)

    @classmethod
    def for_rows(cls, **arguments: Any) -> "Builder":
        """A builder that keeps every row as it stands, repeats and self-loops included."""
        builder = cls(bipartite=True, undirected=False, **arguments)
        builder.duplicates, builder._tracks_rows = "ignore", False
        return builder

    @property
    def lists_rows(self) -> bool:
        """Whether this builder was made by `for_rows`."""
        return self.duplicates == "ignore"

    @cached_property
    def core(self) -> _core.Builder:
        """The Rust builder. It is made on first use, once the source has told its direction."""
        undirected = bool(self.undirected)
        return _core.Builder(
            self.duplicates, self.bipartite, undirected, self.midpoint, self._tracks_rows
        )

    def schema_options(self, wanted: ColumnSpec) -> SchemaOptions:
        """What `infer_schema` must know of the user's options."""
        return SchemaOptions(
            wanted,
            self.codes,
            self.midpoint,
            self.bipartite,
            self.undirected,
            self._attribute_choices,
            self.like,
            self.folder_sign,
        )

    def requires_times(self, wanted: ColumnSpec) -> bool:
        """Whether the user counts on the times, so that an unreadable one is an error."""
        is_asked = wanted.time is not None or wanted.day_first is not None
        was_used = self.like is not None and self.like.time_format.unit is not None
        return is_asked or was_used or self.duplicates == "latest"

    def found_undirected(self) -> None:
        """Call before the first row when the source says that it has no directions."""
        if self.undirected is None:
            self.undirected = True
            text = "the source is undirected, so each edge is kept once, one way."
            self.notes.append(Note(text, "undirected_source", "undirected"))

    def add(
        self,
        sources: Any,
        targets: Any,
        signs: Any = None,
        times: Floats | None = None,
        *,
        schema: Schema | None = None,
        trim: bool = False,
    ) -> None:
        """Add a batch of rows. Their `times` are converted already, which takes a whole column."""
        schema = schema or Schema(codes=self.codes)
        self._feeder.add(self.core, [sources, targets], signs, times, schema, trim)

    def end_table(
        self, schema: Schema, attributes: Sequence[Any] = (), weights: Floats | None = None
    ) -> Schema:
        """Complete the rows of a table with its whole columns of attributes and of weights.

        Gives the schema, without its column of weights if they do not fit the signs.
        """
        self.skipped = self._feeder.end_table()
        if len(self.skipped):
            text = f"left out {counted(len(self.skipped), 'row')} without a source or a target."
            self.notes.append(Note(text, "missing_ids", "missing_ids"))
        if weights is not None:
            weights = np.delete(weights, self.skipped)
        if weights is None or not self.core.weigh_last_rows(weights):
            schema = schema._replace(weight=None)
        if schema.attributes:
            self._attributes.add(attributes, self.skipped)
        if self.schema is None:
            self.schema = schema
        elif self.schema.time is None:
            self.schema = self.schema._replace(time=schema.time, time_format=schema.time_format)
        return schema

    def assemble(self) -> Parts:
        """The parts of the graph. What the user should be told is added to `notes`."""
        built = self.core.finish()
        schema = self.schema or Schema(codes=self.codes, midpoint=self.midpoint)
        parts = self._parts_of(built, Report(*built["counts"]), schema)
        if self.duplicates == "latest" and parts.times is None and len(parts.signs):
            raise InputError(
                '`duplicates="latest"` needs times, and no edge has one. Say where they are, '
                'or pass `duplicates="last"` if the rows are in order of time.',
                code="no_times",
                option="duplicates",
            )
        if self.midpoint is None and not schema.has_codes:
            n_known = int(np.count_nonzero(parts.signs)) or int(built["any_positive"])
            has_zeros = parts.report.zeros > 0
            self.scale = ScaleEvidence(n_known, built["is_centred"], built["largest"], has_zeros)
            self._check_scale()
        self._note_dropped_rows(parts.report, built["outdated"])
        if self.name is not None and schema.source is not None and schema.source.name != "source":
            ends = built["sources"], built["targets"]
            note_two_numberings(built["ids"], *ends, parts.report.self_loops, self.notes)

        parts = parts._replace(attributes=self._attributes.table(schema.attribute_names))
        if self._tracks_rows:
            parts = self._record_rows(built, parts, schema)
        if self._node_attributes is not None:
            table = attributes_of_nodes(
                self._node_attributes, parts.topology.nodes, schema, self.notes
            )
            parts = parts._replace(node_attributes=table)
        return parts

    def finish(self) -> Parts:
        """As `assemble`, and tell the user the notes."""
        parts = self.assemble()
        if (note := as_warning(self.notes, self.name)) is not None:
            warn(note)
        return parts

    def _parts_of(self, built: Mapping[str, Any], report: Report, schema: Schema) -> Parts:
        ids = built["ids"]
        nodes = NodeTable(ids, not self._feeder.any_text and ids.all_integers(), built["n_sources"])
        # The repeats are listed for the edges, but not for the rows that were set aside.
        repeats = built.get("repeats")
        may_repeat = repeats is None or len(repeats) > 0
        return Parts(
            Topology(nodes, built["sources"], built["targets"], may_repeat, repeats),
            built["signs"],
            built["weights"] if len(built["weights"]) else None,
            report,
            times=built["times"],
            # Between two sides that are named apart, `b, a` is another pair than `a, b`.
            undirected=bool(self.undirected) and not self.bipartite,
            schema=schema,
            midpoint=schema.midpoint,
            neutral=built["neutral"] if len(built["neutral"]) else None,
        ).normalised()

    def _record_rows(self, built: Mapping[str, Any], parts: Parts, schema: Schema) -> Parts:
        """Set `row_map` and `row_parts`, and give each edge the attributes of its standing row."""
        self.row_map, self.row_parts = RowMap(parts.report.rows), parts
        if len(parts.signs) == parts.report.rows and not parts.undirected:
            return parts
        edge_of_row, row_of_edge = built["row_map"]
        self.row_map = RowMap(parts.report.rows, edge_of_row, row_of_edge)
        rows = self._parts_of(built["rows"], parts.report, schema)
        self.row_parts = rows._replace(attributes=parts.attributes)
        if parts.attributes is None:
            return parts
        return parts._replace(attributes=parts.attributes.take(row_of_edge))

    def _check_scale(self) -> None:
        if (problem := self.scale.problem()) is None:
            return
        text = f"{problem.cause} {problem.options}"
        if problem.ambiguous and self.strict:
            suggestion = None if problem.midpoint is None else {"midpoint": problem.midpoint}
            raise InputError(text, code="doubtful_scale", option="midpoint", suggestion=suggestion)
        self.notes.append(Note(text, "doubtful_scale", "midpoint"))

    def _note_dropped_rows(self, report: Report, n_outdated: int) -> None:
        if report.self_loops:
            self.notes.append(
                Note(f"dropped {counted(report.self_loops, 'self-loop')}.", "self_loops")
            )
        if not report.repeats or self.duplicates == "keep":
            return
        text = (
            f"merged {counted(report.repeats, 'repeated row')}, with "
            f"{counted(report.conflicts, 'pair')} in conflict; "
            f"{DUPLICATES[self.duplicates]} (see `duplicates=`)."
        )
        self.notes.append(Note(text, "merged_repeats", "duplicates"))
        if report.conflicts:
            text = 'to learn from every row, pass `duplicates="keep"`.'
            self.notes.append(Note(text, "conflicting_repeats", "duplicates"))
        if n_outdated and self.duplicates == "last":
            text = (
                f"for {counted(n_outdated, 'pair')}, the row that stands is older than one that "
                'it replaced; `duplicates="latest"` goes by time.'
            )
            self.notes.append(Note(text, "older_row_stands", "duplicates"))
