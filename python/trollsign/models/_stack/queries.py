"""Pairs of nodes in the form that features are computed from."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions, rows_at
from trollsign.models._pairs import Pairs
from trollsign.models._stack.network import Network, Repeats, positions_at
from trollsign.models._stack.units import within

if TYPE_CHECKING:
    from trollsign.schema._attributes import AttributeTable


def _edges_meant(network: Network, pairs: Nodes, times: Floats | None) -> Nodes:
    """The edge that a query about each of the merged `pairs` means, or `NONE` for a further event.

    Where pairs repeat, only the same time identifies an edge. Where they do not, a query means the
    pair's one edge unless it is dated later.
    """
    times = times if network.timed else None
    if network.topology.has_repeats:
        none = np.full_like(pairs, _core.NONE)
        return none if times is None else network.edges_at(pairs, times)
    if times is None or network.repeats == Repeats.IGNORED:
        return pairs
    return np.where(times > rows_at(network.times, pairs), np.uint32(_core.NONE), pairs)


def _reverse_edges(network: Network, edges: Nodes, reverse_pairs: Nodes) -> Nodes:
    """The last edge of each of `reverse_pairs`, or in a mirrored network the edge's own copy."""
    has_repeats, no_edge = network.topology.has_repeats, edges == _core.NONE
    if not network.mirrored:
        last_edges = network.topology.last_edges if has_repeats else None
        return reverse_pairs if last_edges is None else positions_at(last_edges, reverse_pairs)
    half = np.uint32(len(network.signs) // 2)
    copies = np.where(edges < half, edges + half, edges - half) if has_repeats else reverse_pairs
    return np.where(no_edge, edges, copies)


class Queries(NamedTuple):
    """Pairs to describe. Any position may be `NONE`."""

    sources: Nodes
    targets: Nodes
    #: The network's edge that each query asks about, whose own sign no feature may use.
    edges: Nodes
    #: The network's edge from the target back to the source, or the last of them.
    reverse: Nodes
    #: The same two among the network's merged pairs. A query about a further event between two
    #: nodes has a pair, but no edge.
    pairs: Nodes
    reverse_pairs: Nodes
    #: NaN where unknown, and empty if the network has no times.
    times: Floats
    #: The position of the same edge in the fitted graph. A forecasting example has one although
    #: the network of the past lacks the edge.
    origins: Nodes
    #: The queries' own attributes. Without these, a query has those of its origin, or blanks.
    attributes: AttributeTable | None = None

    @classmethod
    def of(cls, network: Network, pairs: Pairs) -> Queries:
        """The queries that `pairs` stand for. One without a time takes that of its edge."""
        sources, targets, merged = pairs.sources, pairs.targets, network.merged
        if len(network.stamp) and pairs.times is not None:
            is_stamped = within(pairs.times, network.stamp)
            pairs = pairs._replace(times=np.where(is_stamped, np.nan, pairs.times))
        if pairs.edges is None:
            forth = merged.topology.find(sources, targets)
            back = merged.topology.find(targets, sources)
            edges = _edges_meant(network, forth, pairs.times)
        else:
            edges = pairs.edges.astype(np.uint32)
            forth = merged.of_row[edges] if len(merged.of_row) else edges
            back = merged.reverse.take(forth)
        times = network.times
        if network.timed:
            times = np.where(edges == _core.NONE, np.nan, rows_at(network.times, edges))
            if pairs.times is not None:
                times = np.where(np.isnan(pairs.times), times, pairs.times)
        reverse, origins = _reverse_edges(network, edges, back), network.origins_of(edges)
        return cls(sources, targets, edges, reverse, forth, back, times, origins, pairs.attributes)

    @classmethod
    def of_edges(cls, network: Network, edges: Nodes) -> Queries:
        sources, targets, _ = network.edges
        return cls.of(network, Pairs(sources[edges], targets[edges], edges.astype(np.int64)))

    def take(self, rows: Positions | slice) -> Queries:
        return Queries(
            self.sources[rows],
            self.targets[rows],
            self.edges[rows],
            self.reverse[rows],
            self.pairs[rows],
            self.reverse_pairs[rows],
            self.times[rows] if len(self.times) else self.times,
            self.origins[rows],
            None if self.attributes is None else self.attributes.take(rows),
        )

    def turned(self) -> Queries:
        """The same queries of an undirected network, from target to source."""
        return self._replace(
            sources=self.targets,
            targets=self.sources,
            edges=self.reverse,
            reverse=self.edges,
            pairs=self.reverse_pairs,
            reverse_pairs=self.pairs,
        )
