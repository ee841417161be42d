"""The forms of delimited text that can be asked for by name."""

from typing import IO

from trollsign.io._options import MATRIX_TEXT, TEXT, ReadOptions, refuse
from trollsign.io.formats import xlsx
from trollsign.io.formats.format import Format, SheetText
from trollsign.io.sources.streams import Stream
from trollsign.schema._columns import ColumnSource


def _refuse_given(options: ReadOptions, names: tuple[str, ...], what: str) -> None:
    refuse([name for name in names if getattr(options, name) is not None], what)


def _read_matrix(file: IO[bytes], options: ReadOptions) -> ColumnSource | SheetText | Stream:
    is_workbook = file.read(4) == b"PK\x03\x04"
    file.seek(0)
    if is_workbook:
        _refuse_given(options, ("delimiter", "encoding"), "a workbook")
        return xlsx.FORMATS[0].read(file, options)
    _refuse_given(options, ("part",), "a matrix in text")
    return Stream(file.read)


def _read_sif(file: IO[bytes], options: ReadOptions) -> Stream:
    return Stream(file.read)


FORMATS = [
    Format("matrix", _read_matrix, None, (*MATRIX_TEXT, "part")),
    Format("sif", _read_sif, None, TEXT),
]
