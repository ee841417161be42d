"""Adjacency matrices as columns of edges: a row is a source, and a column is a target."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.columns import as_column, as_ids
from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.schema._columns import ColumnSource
from trollsign.schema._notes import Note


def check_shape(shape: tuple[int, ...], bipartite: bool) -> None:
    """Refuse a shape that cannot be that of an adjacency matrix."""
    if len(shape) != 2:
        raise InputError(
            f"the matrix must have two dimensions; got shape {shape}", code="matrix_shape"
        )
    if max(shape) >= _core.NONE:
        raise InputError(
            f"the matrix claims {shape[0]:,} rows and {shape[1]:,} columns; "
            f"the limit is {_core.NONE - 1:,} nodes",
            code="too_large",
        )
    if shape[0] != shape[1] and not bipartite:
        raise InputError(
            f"the matrix is {shape[0]:,} by {shape[1]:,}, not square. If its rows and columns "
            "are different things, pass `bipartite=True`.",
            code="two_kinds_of_node",
            option="bipartite",
            suggestion={"bipartite": True},
        )


def _is_symmetric(rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> bool:
    forward, backward = np.lexsort((columns, rows)), np.lexsort((rows, columns))
    sides = (rows, columns), (columns, rows), (values, values)
    return all(np.array_equal(ours[forward], theirs[backward]) for ours, theirs in sides)


def keeps_one_triangle(
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
    undirected: bool | None,
    bipartite: bool,
    notes: list[str],
) -> bool:
    """Whether the entries are symmetric, and the user has called the graph undirected.

    A matrix cannot say that it is undirected, so a symmetric one gets a note if the user has not.
    """
    if undirected is False or bipartite or not np.any(rows != columns):
        return False
    if not _is_symmetric(rows, columns, values):
        return False
    if not undirected:
        notes.append(
            Note(
                "the matrix is symmetric, so every edge has a twin with its sign. If the graph "
                "is undirected, pass `undirected=True`; if not, `undirected=False`.",
                "symmetric_matrix",
                "undirected",
            )
        )
    return bool(undirected)


def _node_names(nodes: Any, shape: tuple[int, ...], bipartite: bool) -> NDArray[Any]:
    names = as_column(nodes, "nodes")
    if (len(names), len(names)) != shape:
        raise InputError(
            f"nodes has {len(names):,} names for a matrix of shape {shape}",
            code="matrix_names",
            option="nodes",
        )
    ids = as_ids(names, "nodes")[0]
    if not bipartite and len(_core.IdIndex(ids, 0, len(ids))) < len(ids):
        raise InputError("nodes must not name two rows alike", code="matrix_names", option="nodes")
    return names


def matrix_source(
    matrix: Any, nodes: Any = None, *, bipartite: bool, undirected: bool | None
) -> ColumnSource:
    """The stored entries of a SciPy matrix. `nodes` names its rows and columns."""
    from scipy import sparse

    if not hasattr(matrix, "shape") or not hasattr(matrix, "dtype"):
        raise InputError(
            f"matrix must be a SciPy sparse matrix or array; got {type(matrix).__name__}",
            code="wrong_type",
        )
    check_shape(matrix.shape, bipartite)
    entries = sparse.coo_array(matrix)
    rows, columns, values = *entries.coords, entries.data
    keep, notes = np.ones(len(values), bool), list[str]()
    has_blocks = np.prod(getattr(matrix, "blocksize", 1)) > 1
    if has_blocks and not (keep := values != 0).all():
        notes.append(
            Note(
                f"skipped {counted(int(np.sum(~keep)), 'zero')} that pad the blocks.",
                "padded_blocks",
            )
        )
    if keeps_one_triangle(rows, columns, values, undirected, bipartite, notes):
        keep &= rows <= columns
    rows, columns = rows[keep], columns[keep]
    if nodes is not None:
        names = _node_names(nodes, matrix.shape, bipartite)
        rows, columns = names[rows], names[columns]
    return ColumnSource.of_edges(rows, columns, values[keep], centred=True, notes=notes)
