"""The forms of delimited text that can be asked for by name."""

from typing import IO

from trollsign.io._options import ReadOptions, refuse
from trollsign.io.formats import xlsx
from trollsign.io.formats.format import SheetText
from trollsign.io.sources.streams import Stream
from trollsign.schema._columns import ColumnSource


def _refuse_given(options: ReadOptions, names: tuple[str, ...], what: str) -> None:
    refuse([name for name in names if getattr(options, name) is not None], what)


def read_matrix(file: IO[bytes], options: ReadOptions) -> ColumnSource | SheetText | Stream:
    is_workbook = file.read(4) == b"PK\x03\x04"
    file.seek(0)
    if is_workbook:
        _refuse_given(options, ("delimiter", "encoding"), "a workbook")
        return xlsx.read_xlsx(file, options)
    _refuse_given(options, ("part",), "a matrix in text")
    return Stream(file.read)


def read_sif(file: IO[bytes], options: ReadOptions) -> Stream:
    return Stream(file.read)
