"""The forms of delimited text that can be asked for by name."""

from typing import IO

from trollsign.graph._builder import Builder
from trollsign.io._options import MATRIX_TEXT, TEXT, ReadOptions, refuse
from trollsign.io.formats import xlsx
from trollsign.io.formats.format import Format
from trollsign.io.formats.text import AsMatrix, add_matrix_text, add_sif_text
from trollsign.io.sources.streams import Stream


def _refuse_given(options: ReadOptions, names: tuple[str, ...], what: str) -> None:
    refuse([name for name in names if getattr(options, name) is not None], what)


def _add_matrix(builder: Builder, file: IO[bytes], options: ReadOptions) -> None:
    is_workbook = file.read(4) == b"PK\x03\x04"
    file.seek(0)
    if is_workbook:
        _refuse_given(options, ("delimiter", "encoding"), "a workbook")
        xlsx.FORMATS[0].add(builder, file, AsMatrix(*options))
    else:
        _refuse_given(options, ("part",), "a matrix in text")
        add_matrix_text(builder, Stream(file.read), options)


def _add_sif(builder: Builder, file: IO[bytes], options: ReadOptions) -> None:
    add_sif_text(builder, Stream(file.read), options)


FORMATS = [
    Format("matrix", _add_matrix, None, (*MATRIX_TEXT, "part")),
    Format("sif", _add_sif, None, TEXT),
]
