"""The two forms in which a model is asked about pairs of nodes: by position, and by id."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Nodes, Positions, blocks
from trollsign._base.saving import State
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import attributes_of, topology_of
from trollsign.graph._state import ids_from, ids_state
from trollsign.schema._attributes import AttributeTable


class Pairs(NamedTuple):
    """Pairs of node positions, with `NONE` for a node that the graph lacks."""

    sources: Nodes
    targets: Nodes
    #: Their positions, if they are edges of the graph, which then has their times and attributes.
    edges: Positions | None = None
    #: NaN where unknown.
    times: Floats | None = None
    #: A row for each pair. `None` is a blank in every column.
    attributes: AttributeTable | None = None

    @classmethod
    def of_edges(cls, graph: SignedGraph, edges: Positions) -> Pairs:
        return cls(_core.gather(graph.sources, edges), _core.gather(graph.targets, edges), edges)

    @classmethod
    def edge_blocks(cls, graph: SignedGraph, edges: Any, size: int) -> Iterator[Pairs]:
        """The `edges` that a user names, or all for `None`, in runs of at most `size`."""
        if edges is None:
            for block in blocks(graph.n_edges, size):
                positions = np.arange(block.start, block.stop, dtype=np.int64)
                yield cls(graph.sources[block], graph.targets[block], positions)
        else:
            positions = checks.edges(edges, graph.n_edges)
            for block in blocks(len(positions), size):
                yield cls.of_edges(graph, positions[block])

    def blocks(self, size: int) -> Iterator[Pairs]:
        """Runs of at most `size` pairs; one empty run if there are no pairs."""
        if len(self.sources) <= size:
            yield self
            return
        for span in blocks(len(self.sources), size):
            rows = np.arange(span.start, span.stop, dtype=np.uint32)
            yield Pairs(
                self.sources[span],
                self.targets[span],
                None if self.edges is None else self.edges[span],
                None if self.times is None else self.times[span],
                None if self.attributes is None else self.attributes.take(rows),
            )


class IdPairs(NamedTuple):
    """Pairs of original ids, which need not be nodes of the graph."""

    sources: _core.Ids
    targets: _core.Ids
    #: In the unit of the model's times, with NaN where unknown.
    times: Floats | None = None
    attributes: AttributeTable | None = None

    @classmethod
    def of_edges(cls, graph: SignedGraph, edges: Positions | slice) -> IdPairs:
        """Edges of `graph`, as they would be put to a model that does not have that graph."""
        ids, attributes = topology_of(graph).nodes.ids, attributes_of(graph)
        return cls(
            ids.take(graph.sources[edges]),
            ids.take(graph.targets[edges]),
            None if graph.times is None else graph.times[edges],
            None if attributes is None else attributes.take(edges),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # An explanation keeps its pairs, and the core's ids cannot be pickled as they are.
        ends = ids_state(self.sources), ids_state(self.targets)
        return _restored_id_pairs, (*ends, self.times, self.attributes)

    def take(self, rows: Nodes) -> IdPairs:
        """The pairs at the positions `rows`."""
        return IdPairs(
            self.sources.take(rows),
            self.targets.take(rows),
            None if self.times is None else self.times[rows],
            None if self.attributes is None else self.attributes.take(rows),
        )

    def located(self, graph: SignedGraph) -> Pairs:
        """The same pairs, as positions among the nodes of `graph`."""
        sources, targets = topology_of(graph).locate(self.sources, self.targets)
        return Pairs(sources, targets, None, self.times, self.attributes)


def _restored_id_pairs(
    sources: State, targets: State, times: Floats | None, attributes: AttributeTable | None
) -> IdPairs:
    return IdPairs(ids_from(sources), ids_from(targets), times, attributes)


def pair_attributes(columns: Any, n_pairs: int, like: AttributeTable | None) -> AttributeTable:
    """A user's frame or dict with a row per pair, read with the names and kinds of `like`."""
    if like is None:
        raise InputError(
            "`attributes=` was given, but the model was fitted without any", option="attributes"
        )
    names = getattr(columns, "column_names", getattr(columns, "columns", columns))
    if names is columns and not isinstance(columns, Mapping):
        raise InputError(
            f"attributes must be a frame or a dict of columns; got {type(columns).__name__}",
            option="attributes",
        )
    wanted = {str(name): columns[name] for name in names if str(name) in like.names}
    table = AttributeTable.from_columns(wanted, like=like)
    if len(table) != n_pairs:
        raise InputError(
            f"the lengths differ: pairs has {n_pairs:,}, attributes has {len(table):,}"
        )
    return table
