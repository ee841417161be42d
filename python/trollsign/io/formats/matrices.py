"""Matrix Market, and SciPy's sparse .npz."""

import inspect
import io
import re
import zipfile
from typing import IO, Any

import numpy as np

from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.arrays import check_npy_header, sparse_source
from trollsign.io.formats.format import malformed, parsed_by_library
from trollsign.schema._columns import ColumnSource
from trollsign.schema._matrices import check_shape
from trollsign.schema._notes import Note

_FIRST_ENTRY = re.compile(rb"(?m)^[ \t]*+\d[^\n]*+\n\s*+\d+[ \t]+\d+[ \t]*+(\S*)")
_SIZES = re.compile(rb"(?m)^[ \t]*+[^%\s][^\n]*+")
_COMMENTED_SIZES = re.compile(rb"(?m)^%[ \t]*\d+[ \t]+\d+[ \t]+\d+[ \t\r]*$")
_AS_TEXT = 'If it is a plain list of edges below its comments, pass `format="text"`.'


def _with_true_field(data: bytes, notes: list[str]) -> bytes:
    """SciPy believes the banner: it drops a pattern's values, and cuts fractions off integers."""
    banner, _, body = data.partition(b"\n")
    field = re.search(rb"(?i)\b(?:(pattern)|integer)\b", banner)
    if field is None or (sizes := _SIZES.search(body)) is None:
        return data
    if field[1]:
        entry = _FIRST_ENTRY.match(body, sizes.start())
        if entry is None or not re.match(rb"[-+.\d]", entry[1]):
            return data
        notes.append(
            Note(
                "the header says 'pattern', but the entries have values; read those.",
                "wrong_banner",
            )
        )
    elif all(body.find(mark, sizes.end()) < 0 for mark in (b".", b"e", b"E")):
        return data
    return data[: field.start()] + b"real" + data[field.end() :]


def _check_triangle(data: bytes, entries: int) -> None:
    """SciPy does not count the values of a triangle, and takes missing ones for zeros."""
    # The line of sizes is the one that holds no value.
    found = len(re.findall(rb"(?m)^[ \t]*+[^%\s]", data)) - 1
    if found != entries:
        raise malformed(f"the header claims {entries:,} entries, but the file holds {found:,}")


def _entries(data: bytes) -> Any:
    from scipy.io import mmread

    # SciPy 1.15 added `spmatrix=`, and 1.18 warns unless it is given.
    has_choice = "spmatrix" in inspect.signature(mmread).parameters
    return mmread(io.BytesIO(data), spmatrix=False) if has_choice else mmread(io.BytesIO(data))


def _read_entries(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    from scipy import io as scipy_io
    from scipy import sparse

    data = file.read()
    if not data.endswith(b"\n"):
        data += b"\n"
    notes: list[str] = []
    data = _with_true_field(data, notes)
    with parsed_by_library("Matrix Market"):
        rows, columns, entries, layout, field, symmetry = scipy_io.mminfo(io.BytesIO(data))
        check_shape((rows, columns), options.bipartite)
        if symmetry != "general" and rows != columns:
            raise malformed(f"the header calls the matrix {symmetry}, but it is not square")
        if layout == "array" and not rows * columns:
            raise InputError("the matrix is empty, so it holds no edges", code="no_edges")
        if layout == "array" and symmetry != "general":
            entries = rows * (rows - 1) // 2 + rows * (symmetry != "skew-symmetric")
            _check_triangle(data, entries)
        if entries > len(data) or b"\0" in data:
            raise malformed(f"the header claims {entries:,} entries, which the file does not hold")
        matrix = sparse.coo_array(_entries(data))
    keep = np.ones(matrix.nnz, bool)
    may_be_undirected = options.undirected is not False and not options.bipartite
    if undirected := symmetry == "symmetric" and may_be_undirected:
        keep = matrix.row >= matrix.col
    sources, targets = (side[keep].astype(np.int64) + 1 for side in matrix.coords)
    has_signs = field != "pattern" and options.wanted.sign is not False
    signs = matrix.data[keep] if has_signs else None
    return ColumnSource.of_edges(
        sources, targets, signs, undirected=undirected, centred=True, notes=notes
    )


def read_mtx(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    head = file.read(1 << 12)
    file.seek(0)
    try:
        return _read_entries(file, options)
    except InputError as error:
        if head.startswith(b"%%") and not _COMMENTED_SIZES.search(head):
            raise
        error.args = (f"{str(error).rstrip('.')}. {_AS_TEXT}",)
        raise


def read_npz(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    from scipy import sparse

    with parsed_by_library("SciPy npz"):
        with zipfile.ZipFile(file) as archive:
            for member in archive.infolist():
                with archive.open(member) as content:
                    check_npy_header(content, member.file_size)
        file.seek(0)
        matrix: Any = sparse.load_npz(file)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    return sparse_source(matrix, options, first=0)
