"""What graphs that differ only in signs share: names, edges, and indexes built on first use."""

from collections.abc import Set
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Nodes, Positions, frozen
from trollsign._base.columns import as_column, as_ids, same_length


class NodeTable:
    """The nodes' names. `integers` tells whether they are shown as numbers.

    In a bipartite graph the nodes before `boundary` and those from it on are named apart.
    """

    def __init__(self, ids: _core.Ids, integers: bool, boundary: int | None) -> None:
        self.ids = ids
        self.integers = integers
        self.boundary = boundary
        self._indexes: dict[range, _core.IdIndex] = {}

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def names(self) -> NDArray[Any]:
        return frozen(self.names_of(self.ids))

    def names_of(self, ids: _core.Ids) -> NDArray[Any]:
        """Some of the ids, as an array of the type that users gave."""
        if self.integers and (numbers := ids.to_ints()) is not None:
            return numbers
        names = ids.to_list(self.integers)
        if self.integers:
            for dtype in (np.int64, np.uint64):
                if np.iinfo(dtype).min <= min(names) and max(names) <= np.iinfo(dtype).max:
                    return np.array(names, dtype)
        return np.array(names, object)

    def side(self, first: bool) -> range:
        """The first or second side of a bipartite graph; otherwise all nodes."""
        if self.boundary is None:
            return range(len(self))
        return range(self.boundary) if first else range(self.boundary, len(self))

    def index(self, side: range) -> _core.IdIndex:
        if side not in self._indexes:
            self._indexes[side] = _core.IdIndex(self.ids, side.start, side.stop)
        return self._indexes[side]

    def mask_of(self, ids: Any) -> NDArray[np.bool_]:
        """Whether each node has one of a user's `ids`, which may also be a set or a single id."""
        if np.isscalar(ids):
            ids = [ids]
        wanted = as_ids(as_column(list(ids) if isinstance(ids, Set) else ids, "ids"), "ids")[0]
        mask = np.zeros(len(self), bool)
        for side in {self.side(True), self.side(False)}:
            found = self.index(side).find(wanted)
            mask[found[found != _core.NONE]] = True
        return mask

    def take(self, kept: Nodes) -> "NodeTable":
        """The table of the ascending positions `kept`."""
        boundary = None if self.boundary is None else int(np.searchsorted(kept, self.boundary))
        return NodeTable(self.ids.take(kept), self.integers, boundary)


class PairIndex(NamedTuple):
    """The distinct ordered pairs of a topology, in the order of their first edges."""

    #: An edge for each pair, over the same nodes.
    topology: "Topology"
    #: Each original edge's position among those.
    of_edge: Nodes


class Topology:
    """Named nodes and the edges between them.

    Args:
        may_repeat: Whether a pair may have several edges.
        repeated_edges: A row for each edge that repeats a pair, with the first edge of that pair
            and then that edge itself. Without them, they are searched for when they are needed.
    """

    def __init__(
        self,
        nodes: NodeTable,
        sources: Nodes,
        targets: Nodes,
        may_repeat: bool = False,
        repeated_edges: Nodes | None = None,
    ) -> None:
        self.nodes = nodes
        self.sources = frozen(sources)
        self.targets = frozen(targets)
        self._may_repeat = may_repeat
        self._repeated_edges = repeated_edges

    @property
    def edges(self) -> tuple[Nodes, Nodes, int]:
        """The form in which kernels take a topology."""
        return self.sources, self.targets, len(self.nodes)

    def reversed(self) -> "Topology":
        return Topology(
            self.nodes, self.targets, self.sources, self._may_repeat, self._repeated_edges
        )

    def subgraph_and_nodes(self, positions: Positions) -> tuple["Topology", Nodes]:
        """The topology of some edges alone, and the present positions of the nodes it keeps."""
        ends = (_core.gather(self.sources, positions), _core.gather(self.targets, positions))
        sources, targets, kept = _core.renumber((*ends, len(self.nodes)))
        return Topology(self.nodes.take(kept), sources, targets, self._may_repeat), kept

    @cached_property
    def _repeats(self) -> tuple[PairIndex, Nodes] | None:
        """The pairs and the last edge of each, if any pair has several edges."""
        if not self._may_repeat:
            return None
        of_edge, last_edges = _core.distinct_pairs(self.edges, self._repeated_edges)
        if len(last_edges) == len(of_edge):
            return None
        ends = self.sources.take(last_edges), self.targets.take(last_edges)
        distinct = Topology(self.nodes, *ends)
        return PairIndex(distinct, frozen(of_edge)), frozen(last_edges)

    @property
    def has_repeats(self) -> bool:
        """Whether some pair has several edges."""
        return self._repeats is not None

    @property
    def pairs(self) -> PairIndex:
        """The distinct pairs. Without repeats, their topology is this very one."""
        return PairIndex(self, self.last_edges) if self._repeats is None else self._repeats[0]

    @property
    def last_edges(self) -> Nodes:
        """For each of `pairs`, its last edge."""
        if self._repeats is None:
            return np.arange(len(self.sources), dtype=np.uint32)
        return self._repeats[1]

    def _last_edges_of(self, pairs: Nodes) -> Nodes:
        """The last edge of each of some pairs, with `NONE` left as it is."""
        edges = self.last_edges.take(pairs, mode="clip")
        edges[pairs == _core.NONE] = _core.NONE
        return edges

    @cached_property
    def out_degrees(self) -> Nodes:
        return frozen(_core.out_degrees(self.edges))

    @cached_property
    def in_degrees(self) -> Nodes:
        return frozen(_core.out_degrees(self.reversed().edges))

    @cached_property
    def reverse_edges(self) -> Nodes:
        """For each edge the position of its reverse, or of the last of them, or `NONE`."""
        if self.has_repeats:
            distinct, of_edge = self.pairs
            return frozen(self._last_edges_of(distinct.reverse_edges)[of_edge])
        return frozen(_core.reverse_edges(self.edges))

    @cached_property
    def adjacency(self) -> _core.Adjacency:
        return _core.Adjacency(self.edges)

    def find(self, sources: Nodes, targets: Nodes) -> Nodes:
        """The position of each pair's edge, or of the last of them, or `NONE`."""
        if self.has_repeats:
            return self._last_edges_of(self.pairs.topology.find(sources, targets))
        return self.adjacency.find(self.edges, sources, targets)

    def locate(self, sources: _core.Ids, targets: _core.Ids) -> tuple[Nodes, Nodes]:
        """The positions of pairs of names, with `NONE` for a name that the graph lacks."""
        # Reversing a bipartite graph puts its sources on the second side.
        first = not len(self.sources) or bool(self.sources[0] < self.targets[0])
        source_index = self.nodes.index(self.nodes.side(first))
        target_index = self.nodes.index(self.nodes.side(not first))
        return source_index.find(sources), target_index.find(targets)


def pair_ids(sources: Any, targets: Any) -> tuple[_core.Ids, _core.Ids]:
    """Two columns of users' ids, checked."""
    starts, ends = as_column(sources, "sources"), as_column(targets, "targets")
    same_length(sources=starts, targets=ends)
    return as_ids(starts, "sources")[0], as_ids(ends, "targets")[0]
