"""The arrays and facts that make up a graph, and the changes that must keep them in step."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions, Signs, blocks, frozen
from trollsign.graph._topology import Topology
from trollsign.schema import Schema, TimeFormat
from trollsign.schema._attributes import AttributeTable

_BLOCK = 1 << 16


def signed(signs: Signs, weights: Floats | None) -> Floats:
    """A new array of sign times weight, where no weights mean that all are 1."""
    return signs.astype(np.float64) if weights is None else signs * weights


class Report(NamedTuple):
    """What became of the input's rows.

    Attributes:
        rows: Rows read.
        self_loops: Rows from a node to itself, which are dropped.
        repeats: Rows whose pair stood on an earlier row.
        conflicts: Pairs that were given both signs.
        zeros: Ratings of zero, or equal to the midpoint, whose sign counts as unknown.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, -1])
        >>> graph.report
        Report(rows=2, self_loops=0, repeats=0, conflicts=0, zeros=0)
    """

    rows: int = 0
    self_loops: int = 0
    repeats: int = 0
    conflicts: int = 0
    zeros: int = 0


def _rows(column: NDArray[Any] | None, positions: Positions) -> NDArray[Any] | None:
    return None if column is None else column[positions]


def _frozen(column: NDArray[Any] | None) -> NDArray[Any] | None:
    return None if column is None else frozen(column)


def _are_bare(weights: Floats, signs: Signs) -> bool:
    """Whether every known rating has magnitude 1. If not, the first block usually shows it."""
    spans = blocks(len(signs), _BLOCK)
    return all(np.array_equal(weights[span], signs[span] != 0) for span in spans)


def _are_unknown(times: Floats) -> bool:
    return all(np.isnan(times[span]).all() for span in blocks(len(times), _BLOCK))


class Parts(NamedTuple):
    """Everything that a `SignedGraph` holds."""

    topology: Topology
    signs: Signs
    weights: Floats | None
    report: Report
    times: Floats | None = None
    undirected: bool = False
    #: How the input's columns were read. A graph from an older file has none.
    schema: Schema | None = None
    #: The user's own columns, with a row for each edge.
    attributes: AttributeTable | None = None
    #: The same, with a row for each node.
    node_attributes: AttributeTable | None = None
    #: The rating that divides the signs, if the user named one.
    midpoint: float | None = None
    #: Whether each edge's rating equals that midpoint: it is then known, although its sign is not.
    neutral: NDArray[np.bool_] | None = None

    def normalised(self) -> Parts:
        """The same parts, read-only, and with `None` for each column that says nothing."""
        weights, times, neutral = self.weights, self.times, self.neutral
        if weights is not None and _are_bare(weights, self.signs):
            weights = None
        if times is not None and _are_unknown(times):
            times = None
        if neutral is not None and not neutral.any():
            neutral = None
        return self._replace(
            signs=frozen(self.signs),
            weights=_frozen(weights),
            times=_frozen(times),
            neutral=_frozen(neutral),
        )

    def time_format(self) -> TimeFormat:
        """How the input's times were written. Without a record of that, the times must tell."""
        stored = TimeFormat() if self.schema is None else self.schema.time_format
        return stored if stored.unit is not None else TimeFormat.of_times(self.times)

    def signed_weights(self, edges: Any = slice(None)) -> Floats:
        """A new array of sign times weight for `edges`, with 0 where the sign is unknown."""
        return signed(self.signs[edges], None if self.weights is None else self.weights[edges])

    def ratings(self) -> Floats:
        """Each edge's rating on the user's own scale, or NaN."""
        ratings = self.signed_weights()
        if self.schema is not None and self.schema.inverted:
            ratings = -ratings
        ratings += self.midpoint or 0.0
        is_unknown = self.signs == 0
        ratings[is_unknown if self.neutral is None else is_unknown & ~self.neutral] = np.nan
        return ratings

    def masked(self, keep: NDArray[np.bool_]) -> Parts:
        """The parts in which only the edges under `keep` still have a sign and a rating."""
        return self._replace(
            signs=self.signs * keep.view(np.int8),
            weights=None if self.weights is None else self.weights * keep,
            neutral=None if self.neutral is None else self.neutral & keep,
        )

    def with_signed_weights(self, edges: Positions, values: Floats) -> Parts:
        """The parts in which `edges` have the signs and the magnitudes of `values`."""
        signs, weights, neutral = self.signs.copy(), None, None
        signs[edges] = np.sign(values)
        if self.weights is not None or np.any(values != np.sign(values)):
            weights = np.abs(self.signed_weights())
            weights[edges] = np.abs(values)
        if self.neutral is not None:
            neutral = self.neutral.copy()
            neutral[edges] = False
        return self._replace(signs=signs, weights=weights, neutral=neutral)

    def with_neutral(self, edges: Positions) -> Parts:
        """The parts in which the ratings of `edges` equal the midpoint."""
        neutral = np.zeros(len(self.signs), bool) if self.neutral is None else self.neutral.copy()
        neutral[edges] = True
        return self.with_signed_weights(edges, np.zeros(len(edges)))._replace(neutral=neutral)

    def with_edges(self, edges: Positions, topology: Topology) -> Parts:
        """The columns of `edges` alone, over a `topology` that has one edge for each of them."""
        return self._replace(
            topology=topology,
            signs=self.signs[edges],
            weights=_rows(self.weights, edges),
            times=_rows(self.times, edges),
            neutral=_rows(self.neutral, edges),
            attributes=None if self.attributes is None else self.attributes.take(edges),
        )

    def subgraph(self, edges: Positions) -> Parts:
        """The parts of `edges` alone, and of the nodes that they touch."""
        topology, nodes = self.topology.subgraph_and_nodes(edges)
        table = None if self.node_attributes is None else self.node_attributes.take(nodes)
        return self.with_edges(edges, topology)._replace(node_attributes=table)

    def reversed(self) -> Parts:
        """The parts with every edge turned round, as if the two columns of ids were exchanged."""
        schema = self.schema
        if schema is not None:
            schema = schema._replace(source=schema.target, target=schema.source)
        return self._replace(topology=self.topology.reversed(), schema=schema)

    def merged(self) -> Parts:
        """The parts with one edge per pair: its last edge of known sign, or else its last."""
        if not self.topology.has_repeats:
            return self
        pairs, known = self.topology.pairs, np.flatnonzero(self.signs)
        last_known = np.full(len(pairs.topology.sources), -1)
        np.maximum.at(last_known, pairs.of_edge[known], known)
        edges = np.where(last_known < 0, self.topology.last_edges, last_known)
        return self.with_edges(edges, pairs.topology)
