"""NumPy's .npy, and any dense array: an adjacency matrix, or a table of edges."""

import io
import math
import sys
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.format import parsed_by_library
from trollsign.io.formats.records import MAX_FIELDS
from trollsign.schema._columns import ColumnSource
from trollsign.schema._matrices import check_shape, matrix_source
from trollsign.schema._notes import Note


def check_npy_header(file: IO[bytes], size: int) -> None:
    """Refuse a pickle, and an array that `size` bytes cannot hold, before any memory is taken."""
    is_first_version = np.lib.format.read_magic(file) == (1, 0)
    if is_first_version:
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if dtype.hasobject:
        raise InputError(
            "the array holds Python objects as a pickle, which is never loaded. "
            "Save it as numbers or strings, with `astype`.",
            code="foreign_format",
        )
    if math.prod(max(abs(side), 1) for side in shape) * max(dtype.itemsize, 1) > size:
        raise InputError(
            f"the header claims the shape {shape}, which the file does not hold",
            code="damaged_file",
        )


def _lists_edges(table: NDArray[Any]) -> bool:
    """Whether the first two of a few columns hold the numbers of nodes."""
    if not 2 <= table.shape[1] <= 4 or table.dtype.kind == "b":
        return False
    ends = table[:, :2]
    return bool(ends.size and np.all((ends >= 0) & (ends == ends.round())) and ends.max() > 1)


def sparse_source(matrix: Any, options: ReadOptions, first: int) -> ColumnSource:
    """Read an adjacency matrix whose rows and columns are numbered from `first`."""
    from scipy import sparse

    if any(choice is not None and choice is not False for choice in options.wanted):
        raise InputError(
            "this is an adjacency matrix, with no columns to choose; "
            "leave out `source=`, `target=` and `sign=`",
            code="option_does_not_apply",
            option="source",
        )
    check_shape(matrix.shape, options.bipartite)
    if first or options.wanted.sign is False:
        cells = sparse.coo_array(matrix)
        values = np.full(cells.nnz, np.nan) if options.wanted.sign is False else cells.data
        coordinates = tuple(side.astype(np.int64) + first for side in cells.coords)
        shape = (cells.shape[0] + first, cells.shape[1] + first)
        matrix = sparse.coo_array((values, coordinates), shape=shape)
    return matrix_source(matrix, bipartite=options.bipartite, undirected=options.undirected)


def _check_characters(array: NDArray[Any]) -> None:
    """NumPy loads any four bytes as a character, and fails only when it makes a string of them."""
    for name in array.dtype.names or ():
        _check_characters(array[name])
    if array.dtype.kind == "U" and array.itemsize:
        codes = np.frombuffer(array.tobytes(), f"{array.dtype.byteorder}u4")
        if codes.max(initial=0) > sys.maxunicode:
            raise InputError(
                "the array's text is not valid Unicode, so the file is damaged", code="damaged_file"
            )


def dense_source(array: NDArray[Any], options: ReadOptions, first: int) -> ColumnSource:
    """Read a table of edges, or else a matrix whose rows and columns are numbered from `first`."""
    _check_characters(array)
    if array.dtype.names and array.ndim == 1:
        return ColumnSource.of({name: array[name] for name in array.dtype.names})
    if array.ndim != 2 or array.dtype.kind not in "biufUS":
        raise InputError(
            f"the array has the shape {array.shape} and the type {array.dtype}. Save a "
            "matrix of real numbers, or a row of source, target and sign for each edge.",
            code="matrix_shape",
        )
    is_square = array.shape[0] == array.shape[1]
    if array.dtype.kind in "US" or options.wanted.source is not None:
        return _table_source(array)
    if not is_square and _lists_edges(array):
        note = "each row of the array was read as an edge; if it is a matrix, save it as sparse."
        return _table_source(array, note)
    if not is_square and not options.bipartite and _lists_edges(array.T):
        return _table_source(array.T, "each column of the array was read as an edge.")
    return _adjacency_source(array, options, first)


def _table_source(table: NDArray[Any], *notes: str) -> ColumnSource:
    if table.shape[1] > MAX_FIELDS:
        raise InputError(
            f"the array has {table.shape[1]:,} columns; save a row for each edge", code="too_large"
        )
    if table.dtype.kind == "S":
        table = np.char.decode(table, "utf-8", "replace")
    return ColumnSource.of(dict(enumerate(table.T)), notes=notes)


def _adjacency_source(array: NDArray[Any], options: ReadOptions, first: int) -> ColumnSource:
    from scipy import sparse

    notes: list[str] = []
    if array.shape[0] == array.shape[1] and _lists_edges(array) and array.diagonal().any():
        notes.append(
            Note(
                "the array was read as an adjacency matrix. If each row is an edge, "
                "pass `source=0` and `target=1`.",
                "guessed_matrix",
                "source",
            )
        )
    cells = np.nonzero(array)
    values = array[cells].astype(np.float64)
    if blanks := int(np.isnan(values).sum()):
        notes.append(
            Note(
                f"read {counted(blanks, 'NaN')} as edges of unknown sign; only a zero is no edge.",
                "blank_cells",
            )
        )
    source = sparse_source(sparse.coo_array((values, cells), shape=array.shape), options, first)
    return source._replace(notes=[*notes, *source.notes])


def read_npy(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    with parsed_by_library("NumPy data"):
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        check_npy_header(file, size)
        file.seek(0)
        array = np.lib.format.read_array(file, allow_pickle=False)
    return dense_source(array, options, first=0)
