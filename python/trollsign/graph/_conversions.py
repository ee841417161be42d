"""The ways to copy a `SignedGraph` into the types of other libraries."""

from __future__ import annotations

from typing import Any

from trollsign._base import checks
from trollsign.graph import _igraph, _to_foreign
from trollsign.graph._parts import Parts


class Conversions:
    """The `to_` methods of `SignedGraph`."""

    _parts: Parts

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
