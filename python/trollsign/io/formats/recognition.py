"""Tells a file's format from its first bytes, or what to do if it has none that is read."""

import codecs
import re

from trollsign.exceptions import InputError
from trollsign.io.formats import FORMATS
from trollsign.io.sources.streams import Stream

_EXPORT = "Export it as CSV, xlsx or Parquet"
#: A signature, what it shows, and the way forward.
_FOREIGN = [
    (
        rb"RD[ABX][23]\n|X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0|A\n[23]\n\d{6}\n",
        "R data",
        "Export it in R: open it with readRDS() or load(), turn an igraph graph into a table with "
        'igraph::as_data_frame(), and call write.csv(edges, "edges.csv", row.names = FALSE)',
    ),
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook, or one with a password", _EXPORT),
    (rb"\s*<(?i:!doctype|html|\?xml)", "a web page or other XML", _EXPORT),
    (rb"%PDF-", "a PDF", _EXPORT),
    (rb"\x80[\x02-\x05]", "a pickle, which is never loaded", _EXPORT),
    (rb"\x89HDF\r\n", "an HDF5 file", _EXPORT),
    (rb"<stata_dta>|\$FL[23]@\(#\)", "a Stata or SPSS file", _EXPORT),
    (rb"Obj\x01|ORC[\x00-\x08\x0b\x0e-\x1f]", "an Avro or ORC file", _EXPORT),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7z or RAR archive", "Unpack it, and pass the file of edges"),
    (rb"\x04\x22\x4d\x18", "LZ4 data", "Unpack it with lz4 -d"),
]


def _head_of(stream: Stream) -> bytes:
    """The first bytes, as UTF-8 if a byte order mark names their encoding."""
    head = stream.peek(1 << 14)
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return head.decode("utf-32", "replace").encode()
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return head.decode("utf-16", "replace").encode()
    return head.removeprefix(codecs.BOM_UTF8)


def format_of(stream: Stream) -> str:
    head = _head_of(stream)
    for format in FORMATS.values():
        if format.signature is not None and re.match(format.signature, head):
            return format.name
    for signature, what, advice in _FOREIGN:
        if re.match(signature, head):
            raise InputError(
                f"this is {what}, not an edge list. {advice}; "
                'if it is delimited text after all, pass `format="text"`.',
                code="foreign_format",
                option="format",
            )
    return "text"
