"""A graph as TrollStack sees it: directed, with ratings and times free of their units."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Signs, rows_at
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.graph._topology import Topology
from trollsign.models._stack.merged import Merged, RepeatedPairs, merge
from trollsign.models._stack.specs import Specs, core_specs
from trollsign.models._stack.units import NO_SCALES as NO_SCALES
from trollsign.models._stack.units import NO_STAMP, strengths_of, trusted_times

_MOST_SKIPPED = 1000


class Repeats(IntEnum):
    """How a score takes account of the other rows of its pair."""

    #: Not at all, as in the models of earlier releases.
    IGNORED = 0
    #: By a fixed rule, since too few pairs repeat to learn from.
    ASSUMED = 1
    #: By features with learned weights.
    LEARNED = 2


def is_mirrored(graph: SignedGraph) -> bool:
    return graph.undirected and not graph.bipartite


@dataclass(frozen=True)
class Network:
    """The arrays that the core reads. An array that the model has no use for is empty.

    Its edges are the graph's rows, and `merged` has the distinct pairs. An undirected graph is
    `mirrored`: its edges are followed by all of them turned round.
    """

    topology: Topology
    signs: Signs
    strengths: NDArray[np.float32]
    times: Floats
    scales: Floats
    #: The value to predict for each edge with a known sign, unless that is the sign itself.
    labels: NDArray[np.float32]
    repeats: Repeats
    #: The first and last time of a period in which the times of blank edges are not believed.
    stamp: Floats
    mirrored: bool = False
    #: The position of each edge in the graph, or `None` if it is the same as here.
    origins: Nodes | None = None

    @classmethod
    def of(
        cls,
        graph: SignedGraph,
        rated: bool,
        scales: Floats,
        labels: NDArray[np.float32] | None = None,
        repeats: Repeats = Repeats.ASSUMED,
        stamp: Floats = NO_STAMP,
    ) -> Self:
        """`graph` with its magnitudes if `rated`, and with its times if there are `scales`."""
        nothing = np.empty(0, np.float32)
        strengths = strengths_of(graph.weights) if rated and graph.weights is not None else nothing
        times = trusted_times(graph, stamp) if len(scales) else np.empty(0)
        labels = nothing if labels is None else labels
        topology = topology_of(graph)
        network = cls(topology, graph.signs, strengths, times, scales, labels, repeats, stamp)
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
            topology=Topology(self.topology.nodes, sources, targets, self.topology.has_repeats),
            signs=self.signs[rows],
            strengths=taken(self.strengths),
            times=taken(self.times),
            labels=taken(self.labels),
            origins=self.origins_of(rows),
        )

    def origins_of(self, edges: Nodes) -> Nodes:
        """The position of each of `edges` in the graph. `NONE` stays `NONE`."""
        return edges if self.origins is None else positions_at(self.origins, edges)

    @property
    def edges(self) -> tuple[Nodes, Nodes, int]:
        return self.topology.edges

    @property
    def reverse(self) -> Nodes:
        return self.topology.reverse_edges

    @property
    def timed(self) -> bool:
        return len(self.times) > 0

    @property
    def learns_repeats(self) -> bool:
        return self.repeats == Repeats.LEARNED

    @property
    def specs(self) -> Specs:
        """The features that the core computes from this network."""
        return core_specs(len(self.strengths) > 0, self.timed, self.learns_repeats)

    @cached_property
    def _repeated_pairs(self) -> RepeatedPairs:
        return RepeatedPairs.of(self.topology)

    @cached_property
    def merged(self) -> Merged:
        return merge(self.topology, self._repeated_pairs, self.signs, self.strengths)

    @cached_property
    def neighbours(self) -> _core.Neighbours:
        return _core.Neighbours(self.merged.edges, self.merged.signs)

    @cached_property
    def time_index(self) -> _core.TimeIndex | None:
        return _core.TimeIndex(self) if self.timed else None

    @cached_property
    def by_time(self) -> Nodes:
        """The edges that have a time, the earliest first."""
        dated = np.count_nonzero(~np.isnan(self.times))
        return np.argsort(self.times, kind="stable")[:dated].astype(np.uint32)

    @cached_property
    def _by_pair_and_time(self) -> tuple[Nodes, NDArray[np.complex128]]:
        """The dated edges in order of pair and time, with blank ones first, and those two keys."""
        dated = np.flatnonzero(~np.isnan(self.times)).astype(np.uint32)
        edges = dated[np.argsort(self.signs[dated] != 0, kind="stable")]
        # NumPy orders complex numbers by their real parts, and then by their imaginary parts.
        keys = self.merged.of_row[edges] + 1j * self.times[edges]
        order = np.argsort(keys, kind="stable")
        return edges[order], keys[order]

    def edges_at(self, pairs: Nodes, times: Floats) -> Nodes:
        """An edge of each of the merged `pairs` at exactly that time, or `NONE`."""
        edges, keys = self._by_pair_and_time
        wanted = pairs + 1j * times
        places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where(keys[places] == wanted, edges[places], np.uint32(_core.NONE))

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

    def hiding(self, edges: Nodes | NDArray[np.bool_]) -> Self:
        """The same network without the signs of `edges`."""
        signs = self.signs.copy()
        signs[edges] = 0
        hidden = replace(self, signs=signs)
        vars(hidden)["_repeated_pairs"] = repeated = self._repeated_pairs
        # The core steps over the hidden signs in an index of times, so it need not be built again,
        # unless so many are hidden in one pair that this would take long.
        hidden_rows = repeated.sums(signs[repeated.rows] != self.signs[repeated.rows])
        if hidden_rows.max(initial=0) <= _MOST_SKIPPED:
            vars(hidden)["time_index"] = self.time_index
        return hidden


def positions_at(table: Nodes, positions: Nodes) -> Nodes:
    """`table[positions]`, in which `NONE` stays `NONE`."""
    return np.where(positions == _core.NONE, positions, rows_at(table, positions))
