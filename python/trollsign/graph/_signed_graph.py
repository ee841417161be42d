"""The signed graph: its arrays, and the graphs that are derived from it."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign import _core
from trollsign._base import checks, lazy, saving
from trollsign._base.arrays import Floats, Nodes, Positions, Signs, frozen
from trollsign._base.columns import as_column, as_ratings, same_length
from trollsign._base.results import html_summary
from trollsign.graph import _summary
from trollsign.graph._constructors import Constructors
from trollsign.graph._conversions import Conversions
from trollsign.graph._parts import Report
from trollsign.graph._state import graph_state, parts_from
from trollsign.schema._scale import validate_scale
from trollsign.schema._times import TimeFormat

if TYPE_CHECKING:
    import os

    from numpy.typing import ArrayLike, NDArray

    from trollsign._base.saving import State


class SignedGraph(Constructors, Conversions):
    """An immutable directed graph whose edges are positive, negative or of unknown sign.

    Make one with `read_edges` or a `from_` method. Edges keep the order in which the input first
    names them; an `edges` argument means positions in that order, a boolean mask, or `None` for
    all. The nodes are those that have an edge.

    Args:
        parts: For internal use: the arrays that the readers assemble.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges(["a", "b", "c"], ["b", "c", "a"], [1, -1, None])
        >>> graph
        <SignedGraph: 3 nodes, 3 edges (1 positive, 1 negative, 1 unknown)>
        >>> graph.nodes[graph.sources[graph.unknown_edges]].tolist()
        ['c']
    """

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph to a file that `trollsign.load` opens.

        Args:
            path: The file to write or replace.
        """
        saving.write(path, "SignedGraph", graph_state(self._parts))

    @property
    def bipartite(self) -> bool:
        """Whether sources and targets are separate sets of nodes, so an id may occur twice."""
        return self._parts.topology.nodes.boundary is not None

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self._parts.topology.nodes)

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return len(self._parts.signs)

    @property
    def nodes(self) -> NDArray[Any]:
        """The original ids: an integer array, or an object array of strings or huge integers."""
        return self._parts.topology.nodes.names

    @property
    def sources(self) -> Nodes:
        """Each edge's source, as a position in `nodes`."""
        return self._parts.topology.sources

    @property
    def targets(self) -> Nodes:
        """Each edge's target, as a position in `nodes`."""
        return self._parts.topology.targets

    @property
    def signs(self) -> Signs:
        """Each edge's sign: +1, -1, or 0 for unknown."""
        return self._parts.signs

    @property
    def weights(self) -> Floats | None:
        """The ratings' magnitudes, with 0 for an unknown sign; `None` when all known ones are 1."""
        return self._parts.weights

    @cached_property
    def ratings(self) -> Floats:
        """Each edge's rating on the input's own scale, with NaN for unknown.

        A rating equal to a `midpoint` that was given is known, although its sign is not.
        """
        return frozen(self._parts.ratings())

    @property
    def has_repeats(self) -> bool:
        """Whether some pair has several edges, as `duplicates="keep"` allows."""
        return self._parts.topology.has_repeats

    @property
    def times(self) -> Floats | None:
        """When each edge was made, with NaN for unknown; `None` if no time is known.

        Dates are seconds since 1970, in UTC. Plain numbers are kept as they are.
        """
        return self._parts.times

    @property
    def undirected(self) -> bool:
        """Whether `a, b` and `b, a` are one edge, which is stored once, either way round."""
        return self._parts.undirected

    @property
    def report(self) -> Report:
        """The counts of input rows that were read, dropped or merged when the graph was built."""
        return self._parts.report

    @cached_property
    def known_edges(self) -> Positions:
        """The positions of the edges whose sign is known."""
        return frozen(_core.positions(self._parts.signs, True))

    @cached_property
    def unknown_edges(self) -> Positions:
        """The positions of the edges whose sign is unknown."""
        return frozen(_core.positions(self._parts.signs, False))

    def keep_signs(self, edges: ArrayLike | None) -> SignedGraph:
        """Hide every sign but those of `edges`.

        Args:
            edges: Positions in the edge order, or a boolean mask. `None` is every edge.

        Returns:
            A new graph with the same nodes and edges.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, -1])
            >>> graph.keep_signs([0]).signs.tolist()
            [1, 0]
        """
        return SignedGraph(self._parts.masked(self._mask(edges)))

    def hide_signs(self, edges: ArrayLike | None) -> SignedGraph:
        """Hide the signs, and the weights, of `edges`.

        Args:
            edges: Positions in the edge order, or a boolean mask. `None` is every edge.

        Returns:
            A new graph with the same nodes and edges.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, -1])
            >>> graph.hide_signs([0]).signs.tolist()
            [0, -1]
        """
        return SignedGraph(self._parts.masked(~self._mask(edges)))

    def with_signs(self, edges: ArrayLike | None, signs: Any) -> SignedGraph:
        """Replace the signs of `edges`.

        Args:
            edges: Positions in the edge order, or a boolean mask. `None` is every edge.
            signs: A sign or rating for each of `edges`, or one for them all. A positive number or
                `True` is +1, a negative number or `False` is -1, and 0, NaN and `None` are unknown.

        Returns:
            A new graph with the same nodes and edges.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, -1])
            >>> graph.with_signs([1], 1).signs.tolist()
            [1, 1]
        """
        positions = checks.edges(edges, self.n_edges)
        is_single = signs is None or np.isscalar(signs)
        column = as_column([signs] if is_single else signs, "signs")
        if not is_single:
            same_length(edges=positions, signs=column)
        ratings = np.broadcast_to(as_ratings(column, "signs"), len(positions))
        validate_scale(ratings)
        return SignedGraph(self._parts.with_signed_weights(positions, np.nan_to_num(ratings)))

    def with_answers(self, sheet: Any, **options: Any) -> SignedGraph:
        """Add the signs that were filled in on a labelling sheet.

        Args:
            sheet: The sheet that `labelling.sheet` made, as a frame or as a file. It may have been
                sorted, and rows without an answer are ignored. Of a list of sheets, the later ones
                take precedence.
            **options: The reading options of `from_frame`, where the sheet needs any.

        Returns:
            A new graph with the same nodes and edges.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, None])
            >>> graph.with_answers({"source": [2], "target": [3], "sign": [-1]}).signs.tolist()
            [1, -1]
        """
        # Reading a sheet needs the layers above this one, so they are loaded on first use.
        answers = lazy.module("trollsign.workflows.answers")
        answered: SignedGraph = answers.with_answers(self, sheet, **options)
        return answered

    def reverse(self) -> SignedGraph:
        """Reverse the direction of every edge.

        Returns:
            A new graph with the same order of edges and of nodes.
        """
        return SignedGraph(self._parts.reversed())

    def subgraph(self, edges: ArrayLike | None) -> SignedGraph:
        """Drop every edge but `edges`.

        Args:
            edges: Positions in the edge order, or a boolean mask. `None` is every edge.

        Returns:
            A new graph of these edges, in their present order, and of the nodes that they touch.
        """
        positions = _core.positions(np.ascontiguousarray(self._mask(edges)).view(np.int8), True)
        return SignedGraph(self._parts.subgraph(positions))

    def without_nodes(self, ids: Any) -> SignedGraph:
        """Drop some nodes, with every edge that starts or ends at one of them.

        Args:
            ids: Original ids. Those that the graph lacks are ignored. In a bipartite graph, an id
                is dropped from both sides.

        Returns:
            A new graph of the other edges, in their present order, and of the nodes that they
            touch.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.SignedGraph.from_edges(["a", "b", "c"], ["b", "c", "a"], [1, -1, 1])
            >>> graph.without_nodes(["a"]).nodes.tolist()
            ['b', 'c']
        """
        is_dropped = self._parts.topology.nodes.mask_of(ids)
        return self.subgraph(~(is_dropped[self.sources] | is_dropped[self.targets]))

    def largest_component(self) -> SignedGraph:
        """Keep the weakly connected component that has the most nodes.

        Returns:
            A new graph of that component's nodes and edges.
        """
        labels = _core.components(self._parts.topology.edges)
        largest = np.argmax(np.bincount(labels, minlength=1))
        return self.subgraph((labels == largest)[self.sources])

    def __repr__(self) -> str:
        return (
            f"<SignedGraph: {self.n_nodes:,} nodes, {self.n_edges:,} edges "
            f"({_summary.sign_counts(self.signs)})>"
        )

    def _repr_html_(self) -> str:
        return html_summary("SignedGraph", _summary.facts(self._parts))

    @cached_property
    def _time_format(self) -> TimeFormat:
        return self._parts.time_format()

    @cached_property
    def _merged(self) -> SignedGraph:
        return SignedGraph(self._parts.merged())

    @cached_property
    def _usual_sign(self) -> int:
        return 1 if self._parts.signs.sum() >= 0 else -1

    @cached_property
    def _neighbours(self) -> _core.Neighbours:
        return _core.Neighbours(self._parts.topology.edges, self._parts.signs)

    def _mask(self, edges: ArrayLike | None) -> NDArray[np.bool_]:
        if isinstance(edges, np.ndarray) and edges.dtype == bool and edges.shape == (self.n_edges,):
            return np.asarray(edges)
        mask = np.zeros(self.n_edges, bool)
        mask[checks.edges(edges, self.n_edges)] = True
        return mask

    @classmethod
    def _from_state(cls, state: State, trusted: bool) -> SignedGraph:
        """Pickles name this method, so it keeps its name and arguments."""
        return cls(parts_from(state, trusted=trusted))

    def __reduce__(self) -> tuple[Any, ...]:
        return SignedGraph._from_state, (graph_state(self._parts), True)
