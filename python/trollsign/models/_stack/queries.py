"""Pairs of nodes in the form that features are computed from."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions, rows_at
from trollsign.models._pairs import Pairs
from trollsign.models._stack.network import Network

if TYPE_CHECKING:
    from trollsign.schema._attributes import AttributeTable


class Queries(NamedTuple):
    """Pairs to describe. Any position may be `NONE`."""

    sources: Nodes
    targets: Nodes
    #: The network's edge that each query asks about, whose own sign no feature may use.
    edges: Nodes
    #: The network's edge from the target back to the source.
    reverse: Nodes
    #: NaN where unknown, and empty if the network has no times.
    times: Floats
    #: The position of the same edge in the fitted graph. A forecasting example has one although
    #: the network of the past lacks the edge.
    origins: Nodes
    #: The queries' own attributes. Without these, a query has those of its origin, or blanks.
    attributes: AttributeTable | None = None

    @classmethod
    def of(cls, network: Network, pairs: Pairs) -> Queries:
        """A pair without a time of its own takes that of its edge, if it is one."""
        sources, targets = pairs.sources, pairs.targets
        if pairs.edges is None:
            edges = network.topology.find(sources, targets)
            reverse = network.topology.find(targets, sources)
        else:
            edges = pairs.edges.astype(np.uint32)
            reverse = _core.gather(network.reverse, pairs.edges)
        times = network.times
        if network.timed:
            times = np.where(edges == _core.NONE, np.nan, rows_at(network.times, edges))
            if pairs.times is not None:
                times = np.where(np.isnan(pairs.times), times, pairs.times)
        origins = network.origins_of(edges)
        return cls(sources, targets, edges, reverse, times, origins, pairs.attributes)

    @classmethod
    def of_edges(cls, network: Network, edges: Nodes) -> Queries:
        sources, targets, _ = network.edges
        return cls.of(network, Pairs(sources[edges], targets[edges], edges.astype(np.int64)))

    def take(self, rows: Positions) -> Queries:
        return Queries(
            self.sources[rows],
            self.targets[rows],
            self.edges[rows],
            self.reverse[rows],
            self.times[rows] if len(self.times) else self.times,
            self.origins[rows],
            None if self.attributes is None else self.attributes.take(rows),
        )

    def turned(self) -> Queries:
        """The same queries of an undirected network, from target to source."""
        return self._replace(
            sources=self.targets, targets=self.sources, edges=self.reverse, reverse=self.edges
        )
