"""A graph as TrollStack sees it: directed, with ratings and times free of their units."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Signs, rows_at
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.graph._topology import Topology
from trollsign.models._stack.specs import Specs, core_specs

#: The edges from which the units are judged.
_SAMPLE = 200_000
NO_SCALES = np.empty(0)


def time_scales(graph: SignedGraph) -> Floats:
    """Four lengths of time, from a short pause at one node to an eighth of the graph's span.

    There are none if the graph's times cannot tell any two edges of a node apart.
    """
    if graph.times is None:
        return NO_SCALES
    dated = np.flatnonzero(~np.isnan(graph.times))
    pauses = []
    for nodes in (graph.sources[dated], graph.targets[dated]):
        # Whole nodes are sampled, since a sample of edges would stretch the pauses.
        chosen = nodes % (1 + len(dated) // _SAMPLE) == nodes[:1] % (1 + len(dated) // _SAMPLE)
        nodes, times = nodes[chosen], graph.times[dated[chosen]]
        order = np.lexsort((times, nodes))
        gaps = np.diff(times[order])[np.diff(nodes[order]) == 0]
        pauses.append(gaps[gaps > 0])
    if not sum(map(len, pauses)):
        return NO_SCALES
    shortest = np.quantile(np.concatenate(pauses), 0.15)
    early, late = np.quantile(graph.times[dated[:: 1 + len(dated) // _SAMPLE]], [0.05, 0.95])
    return np.geomspace(shortest, max((late - early) / 8, 8 * shortest), 4)


def _strengths(weights: Floats) -> NDArray[np.float32]:
    """Each magnitude's rank among the known ones, from just above 0 to just below 2."""
    known = weights[weights > 0]
    known = np.sort(known[:: 1 + len(known) // _SAMPLE])
    # Most scales have a few values, and a search among those is far quicker.
    values = np.append(np.unique(known), np.inf)
    below, through = (np.searchsorted(known, values, side) for side in ("left", "right"))
    places = np.searchsorted(values, weights)
    ranks = below[places] + np.where(values[places] == weights, through[places], below[places])
    return np.asarray((ranks + 1) / (len(known) + 1), np.float32)


def is_mirrored(graph: SignedGraph) -> bool:
    return graph.undirected and not graph.bipartite


@dataclass(frozen=True)
class Network:
    """The arrays that the core reads. An array that the model has no use for is empty.

    An undirected graph is `mirrored`: its edges are followed by all of them turned round.
    """

    topology: Topology
    signs: Signs
    strengths: NDArray[np.float32]
    times: Floats
    scales: Floats
    mirrored: bool
    #: The value to predict for each edge with a known sign, unless that is the sign itself.
    labels: NDArray[np.float32]
    #: The position of each edge in the graph, or `None` if it is the same as here.
    origins: Nodes | None = None

    @classmethod
    def of(
        cls,
        graph: SignedGraph,
        rated: bool,
        scales: Floats,
        labels: NDArray[np.float32] | None = None,
    ) -> Self:
        """`graph` with its magnitudes if `rated`, and with its times if there are `scales`."""
        strengths, times = np.empty(0, np.float32), np.empty(0)
        if rated and graph.weights is not None:
            strengths = _strengths(graph.weights)
        if len(scales) and graph.times is not None:
            # Adding 0 turns -0 into 0, which the core's searches would tell apart.
            times = graph.times + 0.0
        labels = np.empty(0, np.float32) if labels is None else labels
        network = cls(topology_of(graph), graph.signs, strengths, times, scales, False, labels)
        return network._both_ways() if is_mirrored(graph) else network

    def _both_ways(self) -> Self:
        sources, targets, _ = self.edges
        ends = np.concatenate([sources, targets]), np.concatenate([targets, sources])
        rows = np.tile(np.arange(len(sources), dtype=np.uint32), 2)
        return replace(self._with_edges(rows, *ends), mirrored=True)

    def _with_edges(self, rows: Nodes, sources: Nodes, targets: Nodes) -> Self:
        """The network of the edges at `rows`, which join `sources` to `targets`."""

        def taken(values: NDArray[Any]) -> NDArray[Any]:
            return values[rows] if len(values) else values

        return replace(
            self,
            topology=Topology(self.topology.nodes, sources, targets),
            signs=self.signs[rows],
            strengths=taken(self.strengths),
            times=taken(self.times),
            labels=taken(self.labels),
            origins=self.origins_of(rows),
        )

    def origins_of(self, edges: Nodes) -> Nodes:
        """The position of each of `edges` in the graph. `NONE` stays `NONE`."""
        if self.origins is None:
            return edges
        return np.where(edges == _core.NONE, edges, rows_at(self.origins, edges))

    @property
    def edges(self) -> tuple[Nodes, Nodes, int]:
        return self.topology.edges

    @property
    def reverse(self) -> Nodes:
        return self.topology.reverse_edges

    @property
    def timed(self) -> bool:
        return len(self.times) > 0

    @cached_property
    def by_time(self) -> Nodes:
        """The edges that have a time, the earliest first."""
        dated = np.count_nonzero(~np.isnan(self.times))
        return np.argsort(self.times, kind="stable")[:dated].astype(np.uint32)

    @cached_property
    def neighbours(self) -> _core.Neighbours:
        return _core.Neighbours(self.edges, self.signs)

    @property
    def specs(self) -> Specs:
        """The features that the core computes from this network."""
        return core_specs(len(self.strengths) > 0, self.timed)

    def touching(self, nodes: Nodes) -> NDArray[np.bool_]:
        """Which edges have an end among `nodes`, and also the first, so that some are left."""
        sources, targets, n_nodes = self.edges
        marked = np.zeros(n_nodes, bool)
        marked[nodes[nodes != _core.NONE]] = True
        found: NDArray[np.bool_] = marked[sources] | marked[targets]
        found[0] = True
        return found

    def keeping(self, kept: NDArray[np.bool_]) -> Self:
        """The same nodes with some of the edges."""
        sources, targets, _ = self.edges
        rows = np.flatnonzero(kept).astype(np.uint32)
        return self._with_edges(rows, sources[rows], targets[rows])

    def hiding(self, edges: Nodes) -> Self:
        """The same network without the signs of `edges`."""
        signs = self.signs.copy()
        signs[edges] = 0
        return replace(self, signs=signs)

    def as_it_was(self, last_sign: float, last_edge: float) -> Self:
        """The network with no sign after the time `last_sign`, and no edge after `last_edge`."""
        signs = np.where(self.times > last_sign, np.int8(0), self.signs)
        return replace(self, signs=signs).keeping(~(self.times > last_edge))
