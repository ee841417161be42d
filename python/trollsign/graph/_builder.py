"""Collects rows into the parts of a graph, and tells the user what was dropped or assumed."""

from functools import cached_property
from typing import Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Nodes, blocks
from trollsign._base.arrow import text_ids
from trollsign._base.columns import as_column, as_ids, as_integers, as_ratings, same_length, trimmed
from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.graph._parts import Parts as Parts
from trollsign.graph._parts import Report as Report
from trollsign.graph._topology import NodeTable, Topology
from trollsign.schema._scale import Doubt, scale_doubt
from trollsign.schema._scale import validate_scale as validate_scale
from trollsign.schema._sign_codes import SignCodes

#: The rows that are converted at once.
_BLOCK = 1 << 20

DUPLICATES = {
    "last": "the last known sign stands",
    "first": "the first known sign stands",
    "latest": "the known sign with the latest time stands",
    "sum": "their ratings were added",
    "drop": "pairs with both signs were dropped",
    "error": "",
    "keep": "",
}


class RowMap(NamedTuple):
    """The correspondence between the input's rows and the graph's edges."""

    #: Each row's edge, or `NONE` for a row that was dropped.
    edge_of_row: Nodes
    #: For each edge, the row that gave it its sign and its time.
    row_of_edge: Nodes


class BuildOptions(TypedDict, total=False):
    duplicates: str
    bipartite: bool
    undirected: bool | None
    midpoint: float | None
    positive: Any
    negative: Any
    unknown: Any


class Builder:
    """Rows in, parts out.

    `name` is that of the file, if there is one. `strict` refuses an ambiguous scale of ratings.
    With `track_rows`, `assemble` also sets `row_map`.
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
        name: str | None = None,
        strict: bool = False,
        track_rows: bool = False,
    ) -> None:
        self.duplicates = checks.choice("duplicates", duplicates, DUPLICATES)
        self.bipartite = checks.flag("bipartite", bipartite)
        self.midpoint = None if midpoint is None else checks.number("midpoint", midpoint)
        self.undirected = checks.choice("undirected", undirected, (None, True, False))
        self.codes = SignCodes.of(positive, negative, unknown)
        self._coded = self.codes is not None and self.codes.closed
        if self._coded and midpoint is not None:
            raise InputError("pass either `midpoint=` or codes such as `positive=`, not both")
        self.name = name
        self.strict = strict and midpoint is None
        #: Whether the ids in named columns lose their padding, as those in text do.
        self.trims = False
        self.notes: list[str] = []
        #: Whether any rows came with a column of times.
        self.has_time_column = False
        self.track_rows = track_rows
        self.row_map: RowMap | None = None
        self._any_text = False
        self._rows = 0

    @classmethod
    def of(cls, options: BuildOptions) -> "Builder":
        for name in options:
            checks.choice("an option", name, BuildOptions.__annotations__)
        return cls(**options)

    @classmethod
    def for_rows(cls, name: str | None, codes: SignCodes | None = None) -> "Builder":
        """A builder that keeps every row as it stands, repeats and self-loops included."""
        builder = cls(bipartite=True, undirected=False, midpoint=0, name=name)
        builder.duplicates, builder.codes = "keep", codes
        return builder

    @cached_property
    def core(self) -> _core.Builder:
        return _core.Builder(
            self.duplicates, self.bipartite, bool(self.undirected), self.midpoint, self.track_rows
        )

    def start_file(self, strict: bool, trims: bool, undirected: bool | None) -> None:
        """Forget what an earlier file said of itself, and count rows and notes anew."""
        self.strict, self.trims, self.undirected = strict, trims, undirected
        self.notes, self._rows = [], 0

    def found_undirected(self) -> None:
        """Call before the first row when the source says that it has no directions."""
        if self.undirected is None:
            self.undirected = True
            self.notes.append("the source is undirected, so each edge is kept once, one way.")

    def _ids(
        self, column: NDArray[Any] | _core.ArrowIds, block: slice, role: str, trim: bool
    ) -> "_core._IdColumn":
        if isinstance(column, _core.ArrowIds):
            self._any_text = True
            return column, block.start
        if (numbers := as_integers(column[block], role, self._rows)) is not None:
            return numbers
        ids, any_text = as_ids(column[block], role, self._rows)
        self._any_text |= any_text
        return trimmed(ids, role, self._rows) if trim and any_text else ids

    def _ratings(self, column: NDArray[Any]) -> NDArray[Any]:
        if self.codes is None and column.dtype in (np.int8, np.int64):
            return np.require(column, None, ["C", "A"])
        convert = as_ratings if self.codes is None else self.codes.ratings
        return convert(column, "signs", self._rows, self.midpoint or 0)

    def add(
        self,
        sources: Any,
        targets: Any,
        signs: Any = None,
        times: Floats | None = None,
        *,
        trim: bool = False,
    ) -> None:
        """Add rows. Their `times` are converted already, since that takes a whole column."""
        ends = {
            role: text_ids(values, trim) or as_column(values, role)
            for role, values in {"sources": sources, "targets": targets}.items()
        }
        others = {} if signs is None else {"signs": as_column(signs, "signs")}
        same_length(**ends, **others, **({} if times is None else {"times": times}))
        self.has_time_column |= times is not None
        for block in blocks(len(ends["sources"]), _BLOCK):
            starts, stops = (self._ids(column, block, role, trim) for role, column in ends.items())
            if signs is None:
                ratings = np.full(block.stop - block.start, np.nan)
            else:
                ratings = self._ratings(others["signs"][block])
            self.core.add(
                starts, stops, ratings, None if times is None else times[block], self._rows
            )
            self._rows += len(ratings)

    def _question(self, doubt: Doubt | None) -> None:
        if doubt is None:
            return
        if doubt.ambiguous and self.strict:
            raise InputError(f"{doubt.cause} {doubt.options}")
        self.notes.append(f"{doubt.cause} {doubt.options}")

    def assemble(self) -> Parts:
        built = self.core.finish()
        report = Report(*built["counts"])
        times = None if np.isnan(built["times"]).all() else built["times"]
        if self.duplicates == "latest" and times is None and len(built["signs"]):
            raise InputError(
                '`duplicates="latest"` needs times, and no edge has one. Say where they are, '
                'or pass `duplicates="last"` if the rows are in order of time.'
            )
        if self.midpoint is None and not self._coded and built["only_positive"]:
            self._question(scale_doubt(built["largest"], report.zeros > 0))
        weights = built["weights"] if len(built["weights"]) else None
        if report.self_loops:
            self.notes.append(f"dropped {counted(report.self_loops, 'self-loop')}.")
        keeps_repeats = self.duplicates == "keep" and report.repeats > 0
        if report.repeats and not keeps_repeats:
            self._note_merges(report, built["outdated"])
        if built["row_map"] is not None:
            self.row_map = RowMap(*built["row_map"])
        ids = built["ids"]
        nodes = NodeTable(ids, not self._any_text and ids.all_integers(), built["n_sources"])
        topology = Topology(nodes, built["sources"], built["targets"], keeps_repeats)
        # Between two sides that are named apart, `b, a` is another pair than `a, b`.
        undirected = bool(self.undirected) and not self.bipartite
        parts = Parts(topology, built["signs"], weights, report, times, undirected)
        neutral = built["neutral"] if len(built["neutral"]) else None
        return parts._replace(midpoint=self.midpoint, neutral=neutral)

    def _note_merges(self, report: Report, n_outdated: int) -> None:
        self.notes.append(
            f"merged {counted(report.repeats, 'repeated row')}, with "
            f"{counted(report.conflicts, 'pair')} in conflict; "
            f"{DUPLICATES[self.duplicates]} (see `duplicates=`)."
        )
        if report.conflicts:
            self.notes.append('to learn from every row, pass `duplicates="keep"`.')
        if n_outdated and self.duplicates == "last":
            self.notes.append(
                f"for {counted(n_outdated, 'pair')}, the row that stands is older than one that "
                'it replaced; `duplicates="latest"` goes by time.'
            )

    def note(self) -> str | None:
        """All notes as one message."""
        if not self.notes:
            return None
        first, *others = self.notes
        text = " ".join([first, *(note[0].upper() + note[1:] for note in others)])
        return f"{self.name}: {text}" if self.name else text

    def finish(self) -> Parts:
        parts = self.assemble()
        if (note := self.note()) is not None:
            warn(note)
        return parts
