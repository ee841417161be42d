"""What a reader of one format declares."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, NamedTuple

from trollsign.exceptions import InputError, TrollsignError
from trollsign.graph._builder import Builder
from trollsign.graph._frames import add_columns, roles_of
from trollsign.io._layout import Layout
from trollsign.io._options import ReadOptions
from trollsign.io.sources.limits import shortage
from trollsign.schema._columns import ColumnSource

#: In the metadata of a table whose ratings are known to be centred on zero.
CENTRED = b"trollsign.centred"


@contextmanager
def parsed_by_library(format: str) -> Iterator[None]:
    """Parsers raise exceptions of all kinds for a bad file."""
    try:
        yield
    except (TrollsignError, MemoryError):
        raise
    except Exception as error:
        if (lack := shortage(error)) is not None:
            raise lack from error
        cause = (str(error) or type(error).__name__).splitlines()[0]
        raise InputError(f"it is not valid {format}, or is cut short ({cause[:200]})") from error


class SheetText(NamedTuple):
    """A sheet's cells as delimited text, in which titles and headers are found as in any text."""

    text: bytes
    #: The reading options, with the delimiter and the encoding of `text`.
    options: ReadOptions
    #: These three are as in a `ColumnSource`.
    centred: bool = False
    notes: Sequence[str] = ()
    advice: str = ""
    #: The number of empty columns to the left of the cells.
    margin: int = 0


class Format(NamedTuple):
    """A format other than delimited text."""

    name: str
    #: Opens a file. The file must stay open until the columns have been loaded.
    read: Callable[..., ColumnSource | SheetText | None]
    #: Matches the start of such a file, as UTF-8 if it is text. `None` if the start does not tell.
    signature: bytes | None
    #: The options of `read_edges` that it honours, beside `_options.EVERY_FORMAT`.
    options: tuple[str, ...] = ()

    def add(self, builder: Builder, file: IO[bytes], options: ReadOptions) -> None:
        if self.name in ("matrix", "sif"):
            self.read(builder, file, options)
        elif (source := self.read(file, options)) is not None:
            feed(builder, source, options)


def feed(builder: Builder, source: ColumnSource | SheetText, options: ReadOptions) -> None:
    """Add the rows of `source`. An error about one row names its line, or else its record."""
    from trollsign.io.formats.sheet_choice import add_sheet

    builder.strict &= not source.centred
    builder.notes += map(str, source.notes)
    try:
        if isinstance(source, SheetText):
            add_sheet(builder, source)
            return
        builder.trims &= not source.exact_ids
        if source.undirected:
            builder.found_undirected()
        add_columns(builder, source, source.spec or options.wanted)
    except InputError as error:
        message = str(error)
        cell = re.match(r"(source|target|sign|time)s\[(\d+)\]", message)
        if cell and isinstance(source, ColumnSource) and not source.types:
            row, lines = int(cell[2]), source.lines
            place = f"line {lines[row]}" if row < len(lines) else f"record {row + 1}"
            message = f"{place}: the {cell[1]}{message[cell.end() :]}"
        error.args = (f"{message.rstrip('.')}. {source.advice}" if source.advice else message,)
        raise
    if options.layouts is not None and source.types:
        trial = Builder(bipartite=builder.bipartite, midpoint=builder.midpoint, undirected=False)
        trial.codes = builder.codes
        found, time = roles_of(trial, source, options.wanted)
        roles = {"source": found["sources"], "target": found["targets"]}
        if "signs" in found and "negatives" not in found:
            roles["sign"] = found["signs"]
        roles |= {} if time is None else {"time": time.at}
        options.layouts.append(Layout.of(source.labels, roles)._replace(types=source.types))
