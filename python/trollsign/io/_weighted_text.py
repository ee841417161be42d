"""Text with a sign beside a weight, as `to_frame` gives them."""

import codecs
import re
from typing import IO, Any

from numpy.typing import NDArray

from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder, Parts
from trollsign.graph._frames import weighted
from trollsign.io._options import ReadOptions
from trollsign.io.formats.text import add_text
from trollsign.io.formats.text.table import split
from trollsign.io.sources.streams import Stream

#: The columns of `to_frame`, and those that may stand beside them: an index, and the times.
_OWN_COLUMNS = ["sign", "source", "target", "weight"]
_OPTIONAL_COLUMNS = ("", "Unnamed: 0", "time", "exact_time")
_FLOAT = re.compile(r"\d+[.e][-+\de]+")


def ends_of(rows: Parts) -> tuple[NDArray[Any], NDArray[Any]]:
    names = rows.topology.nodes.names
    return names[rows.topology.sources], names[rows.topology.targets]


def ratings_of(rows: Parts) -> NDArray[Any]:
    return rows.signs * (1.0 if rows.weights is None else rows.weights)


def _first_weight(head: bytes) -> str | None:
    """The first row's weight, if the header is that of `to_frame` in any order."""
    head = head.removeprefix(codecs.BOM_UTF8)
    if b"weight" not in head or (delimiter := re.search(rb"[,;\t]", head)) is None:
        return None
    rows = split(head, 1, delimiter[0].decode(), 2)
    if len(rows) < 2:
        return None
    names = rows[0].cells
    if sorted(name for name in names if name not in _OPTIONAL_COLUMNS) != _OWN_COLUMNS:
        return None
    return rows[1].cell(names.index("weight"))


def has_weights_beside(
    builder: Builder, stream: Stream, options: ReadOptions, all_floats: bool = False
) -> bool:
    """Whether the text is a table from `to_frame`, and no option says to read it otherwise.

    With `all_floats`, as in a workbook, a weight is a float however it is spelled.
    """
    is_plain = options.wanted.sign is None and builder.codes is None and builder.midpoint is None
    has_header = options.header is not False and not options.skip_rows
    if not (is_plain and has_header) or (weight := _first_weight(stream.peek(1 << 12))) is None:
        return False
    return all_floats or _FLOAT.fullmatch(weight) is not None


def add_weighted_text(builder: Builder, file: IO[bytes], options: ReadOptions) -> None:
    """The parser takes one rating from a row, so the text is read once for each column."""

    def read(into: Builder, column: str) -> Builder:
        file.seek(0)
        chosen = options._replace(wanted=options.wanted._replace(sign=column))
        add_text(into, Stream(file.read), chosen)
        return into

    first = read(Builder.for_rows(builder.name), "sign")
    rows = first.assemble()
    signs = ratings_of(rows)
    try:
        ratings = weighted(signs, ratings_of(read(Builder.for_rows(None), "weight").assemble()))
    except InputError:
        ratings = signs
    if ratings is signs:
        read(builder, "sign")
    else:
        builder.notes += first.notes
        builder.add(*ends_of(rows), ratings, rows.times)
