"""The formats other than delimited text: how each is recognised, and which function reads it."""

from typing import IO, NamedTuple

from trollsign._base import lazy
from trollsign.io._options import COLUMNS, MATRIX_TEXT, TEXT, ReadOptions
from trollsign.io.formats.format import SheetText
from trollsign.io.sources.streams import Stream
from trollsign.schema._columns import ColumnSource


class Format(NamedTuple):
    """The format called NAME is read by the function `read_NAME` of its module."""

    name: str
    #: A module of this package. It is imported only when a file needs it.
    module: str
    #: Matches the start of such a file, as UTF-8 if it is text. `None` if the start does not tell.
    signature: bytes | None
    #: The options of `read_edges` that it honours, beside `_options.EVERY_FORMAT`.
    options: tuple[str, ...] = ()

    def read(self, file: IO[bytes], options: ReadOptions) -> ColumnSource | SheetText | Stream:
        """The columns of `file`, which must stay open until they are loaded, or else its text."""
        module = lazy.module(f"{__name__}.{self.module}")
        read = getattr(module, f"read_{self.name}")
        found: ColumnSource | SheetText | Stream = read(file, options)
        return found


_DATABASE = (*COLUMNS, "part", "query")
#: The options that `network_source` honours.
_NETWORK = (*COLUMNS, "names", "part", "encoding")

#: Network Repository starts the banner with one percent sign.
_MTX = rb"(?i:%%MatrixMarket|%MatrixMarket +matrix +coordinate +\w+ +[\w-]+\s*\n)"
_GML = rb'(?:\s*+(?:#.*+|[A-Za-z]\w*+\s++"[^"]*+"|(?:Creator|Version)\b.*+))*+\s*+graph\s*+\['
_PAJEK = rb"(?:\s*+%.*+)*+\s*+\*(?i:vertices|network|partition|vector|description)\b"
_DL = rb"(?i:\s*+dl[\s,:]++(?:n[rcm]?\s*+=|n[rcm]?\s++\d++\s[\s\S]*?\bdata\s*+:|format\s*+=))"
_RFA = rb"\s*+(?=(?:[A-Z]{3}:.*+\n){0,9}SRC:)(?:[A-Z]{3}:.*+\n){0,9}TGT:"
_JSON_CELL = rb'\s*+(?:"(?:[^"\\\n]|\\.)*+"|[-+.\w]++)\s*+'
_JSON = (
    rb'\s*+(?:(?:\[\s*+)?\{\s*+"|\[\s*+[\[\]]\s*+(?:["\d-]|\Z)|\[(?:%s,)++%s\][ \t\r]*+(?:\n|\Z))'
    % (_JSON_CELL, _JSON_CELL)
)

#: The first whose signature matches is the format of a file.
FORMATS = {
    format.name: format
    for format in [
        Format("parquet", "tables", rb"PAR1[\x00-\x1f]", COLUMNS),
        Format("arrow", "tables", rb"ARROW1\0|\xff\xff\xff\xff", COLUMNS),
        Format("sqlite", "databases", rb"SQLite format 3\0", _DATABASE),
        Format("duckdb", "databases", rb"(?s:.{8})DUCK(?s:..)\0{6}", _DATABASE),
        Format("xlsx", "xlsx", None, (*COLUMNS, "part", "header", "skip_rows", "comments")),
        Format("mtx", "matrices", _MTX),
        Format("npz", "matrices", None),
        Format("npy", "arrays", rb"\x93NUMPY", COLUMNS),
        Format("mat", "matlab", rb"MATLAB \d\.\d MAT-file", (*COLUMNS, "part")),
        Format("graphml", "graphml", rb"(?s:\s*(?=<).*<(?:\w+:)?graphml\b)", _NETWORK),
        Format("gexf", "gexf", rb"(?s:\s*(?=<).*<(?:\w+:)?gexf\b)", _NETWORK),
        Format("gml", "gml", _GML, _NETWORK),
        Format("pajek", "pajek", _PAJEK, _NETWORK),
        Format("dl", "ucinet", _DL, (*COLUMNS, "part", "encoding")),
        Format("rfa", "rfa", _RFA, (*COLUMNS, "encoding")),
        Format("json", "json_records", _JSON, (*_NETWORK, "header")),
        Format("matrix", "texts", None, (*MATRIX_TEXT, "part")),
        Format("sif", "texts", None, TEXT),
    ]
}
