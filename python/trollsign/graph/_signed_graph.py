"""The signed graph."""

from __future__ import annotations

import importlib
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from trollsign import _core
from trollsign._base import checks, saving
from trollsign._base.arrays import Floats, Nodes, Positions, Signs, frozen
from trollsign._base.columns import as_column, as_ratings, same_length
from trollsign._base.results import html_summary
from trollsign.exceptions import InputError
from trollsign.graph import _from_foreign, _igraph, _summary, _to_foreign
from trollsign.graph._builder import Builder, BuildOptions, TableOptions
from trollsign.graph._parts import Parts, Report
from trollsign.graph._state import graph_state, parts_from
from trollsign.graph._tables import add_table, check_times_found
from trollsign.schema import Schema
from trollsign.schema._column_names import ColumnSpec
from trollsign.schema._frames import frame_source
from trollsign.schema._matrices import matrix_source
from trollsign.schema._scale import validate_scale
from trollsign.schema._times import TimeFormat, read_times

if TYPE_CHECKING:
    import os

    from numpy.typing import ArrayLike, NDArray

    from trollsign._base.saving import State
    from trollsign.schema import TimeFormat


class SignedGraph:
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

    def __init__(self, parts: Parts, /) -> None:
        if not isinstance(parts, Parts):
            raise InputError("make a SignedGraph with read_edges or SignedGraph.from_edges")
        self._parts = parts.normalised()

    @classmethod
    def from_edges(
        cls,
        sources: Any,
        targets: Any,
        signs: Any = None,
        *,
        times: Any = None,
        day_first: bool | None = None,
        duplicates: str = "last",
        bipartite: bool = False,
        undirected: bool | None = None,
        midpoint: float | None = None,
        positive: Any = None,
        negative: Any = None,
        unknown: Any = None,
        missing_ids: str = "error",
    ) -> SignedGraph:
        """Build a graph from columns of equal length.

        Args:
            sources: The id that each edge starts at, an integer or a string.
            targets: The id that each edge ends at.
            signs: Each edge's sign or rating. A positive number or `True` is +1, a negative number
                or `False` is -1, and 0, NaN and `None` are unknown. Without this column, every sign
                is unknown.
            times: When each edge was made: dates, dates as text, epoch times or plain numbers. A
                blank is unknown.
            day_first: Whether dates have the day first, so that 04/05/2013 is in May. By default
                this is inferred from the other dates.
            duplicates: What to do with a pair that has several rows. `"keep"` makes each row an
                edge. `"last"`, `"first"` and `"latest"` (in time) keep one known rating, and
                `"sum"` adds them up. `"drop"` removes a pair that has both signs, and `"error"`
                raises an error.
            bipartite: Treat sources and targets as separate sets of nodes, so user 7 is not product
                7.
            undirected: Treat `a, b` and `b, a` as the same edge. By default they are two edges.
            midpoint: The rating that divides the signs: 0.5 for 0 and 1, or 3 for five stars.
            positive: The value or word that means +1, or a list of them. If you give this or
                `negative`, every value that is not blank must be listed.
            negative: The value or word that means -1, or a list of them.
            unknown: The value or word that means an unknown sign, or a list of them.
            missing_ids: What to do with a row that lacks a source or a target: `"error"` or
                `"drop"`.

        Returns:
            The graph, without self-loops. A `TrollsignWarning` says what was dropped or merged.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.SignedGraph.from_edges([1, 2, 3], [2, 3, 1], [5, 1, 4], midpoint=3)
            >>> graph.signs.tolist()
            [1, -1, 1]
        """
        builder = Builder(
            duplicates=duplicates,
            bipartite=bipartite,
            undirected=undirected,
            midpoint=midpoint,
            positive=positive,
            negative=negative,
            unknown=unknown,
            missing_ids=missing_ids,
        )
        if times is None and day_first is not None:
            raise InputError("`day_first=` needs `times=`", code="bad_option", option="day_first")
        time_format = TimeFormat.checked(day_first=day_first)
        if times is not None:
            times, time_format = read_times(times, time_format)
        builder.add(sources, targets, signs, times)
        schema = Schema(codes=builder.codes, midpoint=builder.midpoint, time_format=time_format)
        builder.end_table(schema)
        return cls(builder.finish())

    @classmethod
    def from_frame(
        cls,
        frame: Any,
        source: str | int | None = None,
        target: str | int | None = None,
        sign: str | int | None = None,
        *,
        time: str | int | None = None,
        day_first: bool | None = None,
        **options: Unpack[TableOptions],
    ) -> SignedGraph:
        """Build a graph with an edge for each row of a table.

        Args:
            frame: A pandas, Polars or Arrow table, any other with `__arrow_c_stream__`, such as a
                DuckDB relation, or a dict of columns.
            source: The source column's name, or its position from 0. `None` detects it.
            target: The target column's name, or its position from 0. `None` detects it.
            sign: The sign column's name, or its position from 0. `None` detects it. `False` reads
                no signs. In the column, a positive number or `True` is +1, a negative number or
                `False` is -1, and 0, NaN and `None` are unknown.
            time: The time column's name, or its position from 0. `None` detects it, and `False`
                reads no times.
            day_first: Whether dates have the day first, so that 04/05/2013 is in May. By default
                this is inferred from the other dates.
            duplicates: What to do with a pair that has several rows. `"keep"` makes each row an
                edge. `"last"`, `"first"` and `"latest"` (in time) keep one known rating, and
                `"sum"` adds them up. `"drop"` removes a pair that has both signs, and `"error"`
                raises an error.
            bipartite: Treat sources and targets as separate sets of nodes, so user 7 is not product
                7.
            undirected: Treat `a, b` and `b, a` as the same edge. By default they are two edges.
            midpoint: The rating that divides the signs: 0.5 for 0 and 1, or 3 for five stars.
            positive: The value or word that means +1, or a list of them. If you give this or
                `negative`, every value that is not blank must be listed.
            negative: The value or word that means -1, or a list of them.
            unknown: The value or word that means an unknown sign, or a list of them.
            missing_ids: What to do with a row that lacks a source or a target: `"error"` or
                `"drop"`.
            attributes: The columns that a model may use: numbers, booleans, categories or text.
            node_attributes: A frame, or the path of a table, with a row for each account. Its ids
                are in the column that is named like an id, or else in the first column.

        Returns:
            The graph, without self-loops. A `TrollsignWarning` says what was dropped or merged.

        Example:
            >>> import trollsign as ts
            >>> frame = {"who": [1, 2], "whom": [2, 3], "mood": [1, -1]}
            >>> ts.SignedGraph.from_frame(frame, "who", "whom", "mood").signs.tolist()
            [1, -1]
        """
        builder = Builder.of(options)
        wanted = ColumnSpec(source, target, sign, time, day_first)
        add_table(builder, frame_source(frame), wanted)
        check_times_found(builder, wanted)
        return cls(builder.finish())

    @classmethod
    def from_scipy(
        cls, matrix: Any, nodes: Any = None, **options: Unpack[BuildOptions]
    ) -> SignedGraph:
        """Build a graph with an edge from row to column for each stored entry, zeros included.

        Args:
            matrix: A SciPy sparse matrix or array of signs or ratings, where a stored 0 is an
                unknown sign. It must be square, unless `bipartite` is set.
            nodes: An id for each index of a square matrix. By default the ids are the indices.
            duplicates: What to do with a pair that has several entries. `"keep"` makes each entry
                an edge. `"last"` and `"first"` keep one known rating, and `"sum"` adds them up.
                `"drop"` removes a pair that has both signs, and `"error"` raises an error.
            bipartite: Rows and columns are different nodes, so row 7 is not column 7.
            undirected: Entries `a, b` and `b, a` are one edge. By default they are two, with a
                warning if the matrix is symmetric.
            midpoint: The rating that divides the signs: 0.5 for 0 and 1, or 3 for five stars.
            positive: The value or word that means +1, or a list of them. If you give this or
                `negative`, every value that is not blank must be listed.
            negative: The value or word that means -1, or a list of them.
            unknown: The value or word that means an unknown sign, or a list of them.

        Returns:
            The graph, without self-loops. A `TrollsignWarning` says what was dropped or merged.

        Example:
            >>> import trollsign as ts
            >>> from scipy import sparse
            >>> matrix = sparse.csr_array([[0, 1], [-1, 0]])
            >>> ts.SignedGraph.from_scipy(matrix, ["a", "b"]).signs.tolist()
            [1, -1]
        """
        builder = Builder.of(options, BuildOptions)
        table = matrix_source(
            matrix, nodes, bipartite=builder.bipartite, undirected=builder.undirected
        )
        add_table(builder, table, ColumnSpec())
        return cls(builder.finish())

    @classmethod
    def from_networkx(
        cls,
        network: Any,
        sign: str | bool | None = None,
        *,
        time: str | bool | None = None,
        day_first: bool | None = None,
        **options: Unpack[TableOptions],
    ) -> SignedGraph:
        """Build a graph from the edges of a networkx graph.

        Args:
            network: Any networkx graph. An undirected one gives each edge once.
            sign: The edge attribute that holds the sign or rating. `None` detects it, and `False`
                reads no signs.
            time: The edge attribute that holds the time. `None` detects it, and `False` reads none.
            day_first: Whether dates have the day first, so that 04/05/2013 is in May. By default
                this is inferred from the other dates.
            duplicates: What to do with a pair that has several rows. `"keep"` makes each row an
                edge. `"last"`, `"first"` and `"latest"` (in time) keep one known rating, and
                `"sum"` adds them up. `"drop"` removes a pair that has both signs, and `"error"`
                raises an error.
            bipartite: Treat sources and targets as separate sets of nodes, so user 7 is not product
                7. The nodes of an undirected network then need a `bipartite` attribute, 0 for a
                source and 1 for a target.
            undirected: Treat `a, b` and `b, a` as the same edge. By default the network's type
                decides.
            midpoint: The rating that divides the signs: 0.5 for 0 and 1, or 3 for five stars.
            positive: The value or word that means +1, or a list of them. If you give this or
                `negative`, every value that is not blank must be listed.
            negative: The value or word that means -1, or a list of them.
            unknown: The value or word that means an unknown sign, or a list of them.
            missing_ids: What to do with a row that lacks a source or a target: `"error"` or
                `"drop"`.
            attributes: The edge attributes that a model may use.
            node_attributes: A frame, or the path of a table, with a row for each account. Its ids
                are in the column that is named like an id, or else in the first column.

        Returns:
            The graph, without self-loops. A `TrollsignWarning` says what was dropped or merged.

        Example:
            >>> import trollsign as ts
            >>> import networkx as nx
            >>> network = nx.DiGraph([(1, 2, {"sign": 1}), (2, 3, {"sign": -1})])
            >>> ts.SignedGraph.from_networkx(network).signs.tolist()
            [1, -1]
        """
        builder = Builder.of(options)
        wanted = ColumnSpec(sign=sign, time=time, day_first=day_first)
        add_table(
            builder, _from_foreign.networkx_source(network, wanted, builder.bipartite), wanted
        )
        if network.number_of_edges():
            check_times_found(builder, wanted)
        return cls(builder.finish())

    @classmethod
    def from_igraph(
        cls,
        network: Any,
        sign: str | bool | None = None,
        *,
        time: str | bool | None = None,
        **options: Any,
    ) -> SignedGraph:
        """Build a graph from the edges of an igraph graph.

        Args:
            network: Any igraph graph. The ids are its vertices' `name`, or else their indices. An
                undirected one gives each edge once; if it is read as `bipartite`, its vertices need
                a `type`, false for a source and true for a target.
            sign: The edge attribute that holds the sign or rating. `None` detects it, and `False`
                reads no signs.
            time: The edge attribute that holds the time. `None` detects it, and `False` reads none.
            **options: The other options of `from_frame`, with edge attributes for its columns.

        Returns:
            The graph, without self-loops. A `TrollsignWarning` says what was dropped or merged.

        Example:
            >>> import igraph
            >>> import trollsign as ts
            >>> network = igraph.Graph([(0, 1), (1, 2)], directed=True)
            >>> network.es["sign"] = [1, -1]
            >>> ts.SignedGraph.from_igraph(network).signs.tolist()
            [1, -1]
        """
        table = _igraph.edge_table(network, bool(options.get("bipartite")))
        if options.get("undirected") is None and _igraph.is_undirected(network):
            options["undirected"] = True
        return cls.from_frame(table, "source", "target", sign, time=time, **options)

    def to_frame(self, library: str = "pandas", *, dates: bool = False) -> Any:
        """Copy the edges into a table. Needs the `frames` extra.

        Args:
            library: `"pandas"`, `"polars"` or `"arrow"`.
            dates: Give times that were read from dates as dates, in UTC. By default all times are
                floats, as in `times`.

        Returns:
            A row per edge, with `source`, `target`, `sign` (0 for unknown), and `weight`, `time`
            and the attributes if there are any.
        """
        library = checks.choice("library", library, ("pandas", "polars", "arrow"))
        return _to_foreign.to_frame(self._parts, library, checks.flag("dates", dates))

    def to_scipy(self) -> Any:
        """Copy the graph into a sparse matrix, with sources as rows.

        Returns:
            A CSR array of sign times weight, indexed as `nodes`. An unknown sign is a stored zero,
            and the edges of a repeated pair are added up.
        """
        return _to_foreign.to_scipy(self._parts)

    def to_networkx(self) -> Any:
        """Copy the graph into networkx. Needs the `frames` extra.

        Returns:
            A `DiGraph` whose edges have a `sign`, and a `weight` and a `time` if there are any. The
            nodes of a bipartite graph are `(side, id)`, with side 0 or 1. An undirected graph has
            each edge one way, and `undirected=True` among the network's own attributes. A graph
            with repeated pairs gives a `MultiDiGraph`. Attributes go with their edges and nodes.
        """
        return _to_foreign.to_networkx(self._parts)

    def to_igraph(self) -> Any:
        """Copy the graph into igraph, which must be installed.

        Returns:
            A directed `igraph.Graph` with the same order of nodes and of edges. Its vertices have
            their id as `name`, and in a bipartite graph a `type`. Its edges have a `sign`, and a
            `weight` and a `time` if there are any. Attributes go with their edges and nodes. An
            undirected graph has each edge one way, and `undirected=True` as its own attribute.
        """
        return _igraph.to_igraph(self._parts)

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
        answers = importlib.import_module("trollsign.workflows.answers")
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
