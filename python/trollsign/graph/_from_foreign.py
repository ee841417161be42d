"""Frames, sparse matrices and networkx graphs, into a builder."""

from typing import Any

import numpy as np

from trollsign import _core
from trollsign._base.columns import as_column, as_ids
from trollsign._base.extras import require
from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.graph._frames import SAMPLE, weighted
from trollsign.graph._frames import add_frame as add_frame
from trollsign.graph._symmetry import keeps_one_twin
from trollsign.schema import _column_roles
from trollsign.schema._column_roles import ColumnSpec
from trollsign.schema._time_column import find_time
from trollsign.schema._times import EXACT


def check_shape(shape: tuple[int, ...], bipartite: bool) -> None:
    if len(shape) != 2:
        raise InputError(f"the matrix must have two dimensions; got shape {shape}")
    if max(shape) >= _core.NONE:
        raise InputError(
            f"the matrix claims {shape[0]:,} rows and {shape[1]:,} columns; "
            f"the limit is {_core.NONE - 1:,} nodes"
        )
    if shape[0] != shape[1] and not bipartite:
        raise InputError(
            f"the matrix is {shape[0]:,} by {shape[1]:,}, not square. If its rows and columns "
            "are different things, pass `bipartite=True`."
        )


def add_matrix(builder: Builder, matrix: Any, nodes: Any = None) -> None:
    from scipy import sparse

    if not hasattr(matrix, "shape") or not hasattr(matrix, "dtype"):
        raise InputError(
            f"matrix must be a SciPy sparse matrix or array; got {type(matrix).__name__}"
        )
    check_shape(matrix.shape, builder.bipartite)
    entries = sparse.coo_array(matrix)
    rows, columns, values = *entries.coords, entries.data
    keep = np.ones(len(values), bool)
    if np.prod(getattr(matrix, "blocksize", 1)) > 1 and not (keep := values != 0).all():
        builder.notes.append(f"skipped {counted(int(np.sum(~keep)), 'zero')} that pad the blocks.")
    if keeps_one_twin(builder, rows, columns, values):
        keep &= rows <= columns
    rows, columns = rows[keep], columns[keep]
    if nodes is not None:
        names = as_column(nodes, "nodes")
        if (len(names), len(names)) != matrix.shape:
            raise InputError(f"nodes has {len(names):,} names for a matrix of shape {matrix.shape}")
        ids = as_ids(names, "nodes")[0]
        if not builder.bipartite and len(_core.IdIndex(ids, 0, len(ids))) < len(ids):
            raise InputError("nodes must not name two rows alike")
        rows, columns = names[rows], names[columns]
    builder.add(rows, columns, values[keep])


def add_networkx(builder: Builder, network: Any, wanted: ColumnSpec) -> None:
    if not isinstance(network, require("networkx", "frames").Graph):
        raise InputError(f"network must be a networkx graph; got {type(network).__name__}")
    if not network.is_directed() or network.graph.get("undirected") is True:
        builder.found_undirected()
    edges = list(network.edges(data=True))
    defaults = network.graph.get("edge_default", {})
    keys = list(dict.fromkeys([*defaults, *(key for *_, data in edges for key in data)]))

    def values(at: int, limit: int | None = None) -> list[Any]:
        return [data.get(keys[at], defaults.get(keys[at])) for *_, data in edges[:limit]]

    def sample(at: int) -> list[str]:
        return [*map(str, values(at, SAMPLE))]

    names, sign, column = [str(key) for key in keys], wanted.sign, None
    if not edges:
        wanted = wanted._replace(time=False)
    chosen_time = _column_roles.given_time(names, len(names), wanted)
    if sign is None:
        column = _column_roles.find_sign(names, [chosen_time], sample, builder.notes, builder.codes)
    elif sign is not False and edges:
        column = _column_roles.named_sign(sign, names)
    if builder.bipartite and not network.is_directed():
        sides = dict(network.nodes(data="bipartite"))
        if any({sides[a], sides[b]} != {0, 1} for a, b, _ in edges):
            raise InputError(
                "each edge of an undirected bipartite graph must join a node whose "
                "'bipartite' attribute is 0 to one where it is 1"
            )
        edges = [(b, a, data) if sides[a] else (a, b, data) for a, b, data in edges]
    ends = [[edge[side] for edge in edges] for side in (0, 1)]
    if builder.bipartite:
        ends = [[_untagged(node) for node in side] for side in ends]
    if isolated := sum(degree == 0 for _, degree in network.degree):
        builder.notes.append(f"left out {counted(isolated, 'node')} without an edge.")
    signs = None if column is None else values(column)
    time = find_time(builder, names, len(names), wanted, [column], sample)
    others = [name for name in names if name not in ("time", EXACT)]
    if sign is None and others == ["sign", "weight"] and builder.codes is None:
        signs = weighted(*(values(names.index(name)) for name in others))
    times = None if time is None else time.times(values(time.at), builder.notes)
    builder.add(ends[0], ends[1], signs, times)


def _untagged(node: Any) -> Any:
    """The id in a node that `to_networkx` tagged with its side."""
    return node[1] if isinstance(node, tuple) and len(node) == 2 and node[0] in (0, 1) else node
