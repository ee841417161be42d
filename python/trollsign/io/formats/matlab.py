"""MATLAB's .mat files, from version 5 to 7."""

import inspect
import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.arrays import dense_source, sparse_source
from trollsign.io.formats.format import parsed_by_library
from trollsign.io.formats.records import part_at
from trollsign.io.sources.limits import check_expansion
from trollsign.schema._columns import ColumnSource

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_TEXT, _SPARSE, _LAST_NUMERIC, _OPAQUE = 4, 5, 15, 17
_COMPLEX = 0x800
_MAX_DEPTH = 50
_STEP = 1 << 16


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:
            yield kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise ValueError("an element is longer than the file")
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_variable(data: memoryview, order: str, depth: int = 0) -> None:
    """SciPy trusts the types and sizes in a file, and false ones crash the interpreter."""
    if not data:
        return
    elements = list(_elements(data, order))
    flags, _ = struct.unpack(order + "II", elements[0][1])
    group = flags & 0xFF
    nested = [content for kind, content in elements if kind == _MATRIX]
    is_sound = depth < _MAX_DEPTH and all(k in _PLAIN_TYPES or k == _MATRIX for k, _ in elements)
    if _TEXT <= group <= _LAST_NUMERIC:
        expected = (6 if group == _SPARSE else 4) + bool(flags & _COMPLEX)
        is_sound &= not nested and len(elements) == expected
    if group != _OPAQUE:
        shape = np.frombuffer(elements[1][1], order + "i4").tolist()
        is_sound &= len(shape) >= 2 and min(shape) >= 0
        is_sound &= group == _SPARSE or math.prod(shape) <= len(data)
    if not is_sound:
        raise ValueError("a variable does not hold what its header claims")
    for content in nested:
        _check_variable(content, order, depth + 1)


def _check_file(data: bytes) -> None:
    order = "<" if data[_HEADER - 2 : _HEADER] == b"IM" else ">"
    if data[_HEADER - 4 : _HEADER] not in (b"\0\1IM", b"\1\0MI") or 0 in data[:4]:
        raise InputError(
            "only MATLAB files from version 5 to 7 are read, and 7.3 is HDF5. "
            "In MATLAB, save the matrix again with save('graph.mat', 'A', '-v7').",
            code="foreign_format",
        )
    expanded = 0
    for kind, content in _elements(memoryview(data)[_HEADER:], order):
        variables = [(kind, content)]
        if kind == _COMPRESSED:
            inflater, plain = zlib.decompressobj(), bytearray()
            # Deflate expands a thousandfold at most, so small steps cannot go far past the limit.
            for at in range(0, len(content), _STEP):
                plain += inflater.decompress(content[at : at + _STEP])
                check_expansion(expanded + len(plain), len(data), "save the matrix as sparse")
            expanded += len(plain)
            variables = list(_elements(memoryview(plain), order))
        for _, variable in variables:
            _check_variable(variable, order)


def _matrices(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The matrices in a variable, and in the fields of a struct."""
    if not hasattr(value, "dtype"):
        return
    if value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _matrices(f"{name}.{field}", value[field].flat[0])
    elif value.dtype.kind in "biufc" and value.ndim >= 2 and min(value.shape) > 1:
        yield name, value


def read_mat(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    from scipy import io as scipy_io

    data = file.read()
    found: dict[str, Any] = {}
    content: Any = io.BytesIO(data)
    # SciPy 1.15 added `spmatrix=`, and 1.18 warns unless it is given.
    has_choice = "spmatrix" in inspect.signature(scipy_io.loadmat).parameters
    as_arrays: dict[str, Any] = {"spmatrix": False} if has_choice else {}
    with parsed_by_library("MATLAB data"):
        _check_file(data)
        for name, value in scipy_io.loadmat(content, **as_arrays).items():
            found.update(_matrices(name, value))
    part = options.part
    if part in (None, "Problem") and "Problem.A" in found:
        # The SuiteSparse collection keeps the graph there, beside coordinates and the like.
        part = "Problem.A"
    matrix = list(found.values())[part_at(list(found), part, "matrices")]
    if isinstance(matrix, np.ndarray):
        return dense_source(matrix, options, first=1)
    with parsed_by_library("MATLAB data"):
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
            if np.any(np.diff(matrix.indptr) < 0):
                raise ValueError("the columns are out of order")
    return sparse_source(matrix, options, first=1)
