"""The ways to make a `SignedGraph` from data in memory."""

from __future__ import annotations

from typing import Any, Self, Unpack

from trollsign.exceptions import InputError
from trollsign.graph import _from_foreign, _igraph
from trollsign.graph._builder import Builder, BuildOptions, TableOptions
from trollsign.graph._parts import Parts
from trollsign.graph._tables import add_table, check_times_found
from trollsign.schema import Schema
from trollsign.schema._column_names import ColumnSpec
from trollsign.schema._frames import frame_source
from trollsign.schema._matrices import matrix_source
from trollsign.schema._times import TimeFormat, read_times


class Constructors:
    """The `from_` methods of `SignedGraph`."""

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
    ) -> Self:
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
    ) -> Self:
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
    def from_scipy(cls, matrix: Any, nodes: Any = None, **options: Unpack[BuildOptions]) -> Self:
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
    ) -> Self:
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
    ) -> Self:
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
