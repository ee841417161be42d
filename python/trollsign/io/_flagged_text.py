"""Text whose signs are in two columns of flags."""

import re
from typing import IO

from trollsign.graph._builder import Builder
from trollsign.io._options import ReadOptions
from trollsign.io._weighted_text import ends_of, ratings_of
from trollsign.io.formats.text import add_text
from trollsign.io.formats.text.table import BLANKS, MAX_TITLES, split
from trollsign.io.sources.streams import Stream
from trollsign.schema._sign_flags import find_flags, signs_of_flags


def flag_names(builder: Builder, stream: Stream, options: ReadOptions) -> list[str]:
    """The names of the positive and the negative column, if the header has both."""
    if options.header is False:
        return []
    # Bytes that are no UTF-8 cannot be part of these names.
    head = stream.peek(1 << 14).decode("utf-8-sig", "replace").encode()
    if not re.search(rb"(?i)\bis", head):
        return []
    for line in head.splitlines()[options.skip_rows :][:MAX_TITLES]:
        delimiter = re.search(rb"[,;|\t]", line)
        for row in split(line, 1, delimiter[0].decode() if delimiter else BLANKS, 1):
            if flags := find_flags(builder, row.cells, options.wanted):
                return [row.cells[at] for at in flags]
    return []


def add_flagged_text(
    builder: Builder, file: IO[bytes], options: ReadOptions, names: list[str]
) -> None:
    """The parser takes one rating from a row, so the text is read once for each column."""
    readings = [Builder.for_rows(builder.name) for _ in names]
    for into, name in zip(readings, names, strict=True):
        file.seek(0)
        chosen = options._replace(wanted=options.wanted._replace(sign=name))
        add_text(into, Stream(file.read), chosen)
    if options.layouts:
        # Neither column holds the sign by itself.
        del options.layouts[0].roles["sign"]
    positive, negative = (reading.assemble() for reading in readings)
    builder.notes += readings[0].notes
    signs = signs_of_flags(names, [ratings_of(positive), ratings_of(negative)], builder.notes)
    builder.add(*ends_of(positive), signs, positive.times)
