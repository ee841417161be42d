"""`Rows`: every row of an input in order, where a graph would merge or drop some."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Positions, Signs
from trollsign.exceptions import TrollsignWarning
from trollsign.graph import SignedGraph
from trollsign.graph._builder import Builder
from trollsign.graph._internals import attributes_of, parts_of, schema_of, topology_of
from trollsign.graph._parts import signed
from trollsign.io._layout import Layout
from trollsign.io._options import BUILDING, refuse
from trollsign.schema import Schema
from trollsign.schema._attributes import AttributeTable

#: The options that concern a graph's edges and nodes, and not rows.
GRAPH_OPTIONS = {"duplicates", "undirected", "bipartite", "node_attributes"}


class Rows(NamedTuple):
    """Every row of an input in order, repeats and self-loops included."""

    sources: _core.Ids
    targets: _core.Ids
    signs: Signs
    #: The ratings' magnitudes, or `None` if all known ones are 1.
    weights: Floats | None
    times: Floats | None
    #: What the user has yet to be told.
    note: TrollsignWarning | None = None
    attributes: AttributeTable | None = None
    schema: Schema = Schema()
    #: How each file was read.
    layouts: Sequence[Layout] = ()
    #: The positions in a frame of the rows that are not here, because they lack an id.
    skipped: Positions = np.empty(0, np.int64)
    #: Whether each row's rating equals the midpoint, or `None` if none does.
    neutral: NDArray[np.bool_] | None = None

    @classmethod
    def of(cls, graph: SignedGraph, note: TrollsignWarning | None = None) -> "Rows":
        """The edges of `graph`, in their order."""
        ids = topology_of(graph).nodes.ids
        return cls(
            ids.take(graph.sources),
            ids.take(graph.targets),
            graph.signs,
            graph.weights,
            graph.times,
            note,
            attributes_of(graph),
            schema_of(graph) or Schema(),
            neutral=parts_of(graph).neutral,
        )

    @property
    def size(self) -> int:
        return len(self.signs)

    @property
    def ratings(self) -> Floats:
        """Each sign times its magnitude, and NaN where it is unknown."""
        return np.where(self.signs == 0, np.nan, signed(self.signs, self.weights))

    def take(self, positions: Positions) -> "Rows":
        """The rows at `positions`, without the note."""
        at = positions.astype(np.uint32)
        return Rows(
            self.sources.take(at),
            self.targets.take(at),
            self.signs[at],
            None if self.weights is None else self.weights[at],
            None if self.times is None else self.times[at],
            attributes=None if self.attributes is None else self.attributes.take(at),
            schema=self.schema,
            neutral=None if self.neutral is None else self.neutral[at],
        )

    def span(self, start: int, stop: int) -> "Rows":
        """The rows from `start` up to `stop`."""
        return self if (start, stop) == (0, self.size) else self.take(np.arange(start, stop))


def row_builder(name: str | None, given: Mapping[str, Any], like: Schema | None) -> Builder:
    """A builder that merges and drops nothing, for the options of `read_edges`."""
    refuse(given.keys() & GRAPH_OPTIONS, "rows that are read in turn")
    building = {option: given[option] for option in BUILDING if option in given}
    if given.get("sign") is False:
        for option in ("midpoint", "positive", "negative", "unknown"):
            building.pop(option, None)
    return Builder.for_rows(name=name, strict=name is not None, like=like, **building)
