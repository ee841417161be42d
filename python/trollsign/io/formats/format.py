"""What the readers of several formats share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from trollsign.exceptions import InputError, TrollsignError
from trollsign.io._options import ReadOptions
from trollsign.io.sources.limits import shortage

#: In the metadata of a table whose ratings are known to be centred on zero.
CENTRED = b"trollsign.centred"


def malformed(cause: str, line: int | None = None) -> InputError:
    """The error for a file that breaks the rules of its format."""
    text = cause if line is None else f"line {line}: {cause}"
    return InputError(text, code="malformed_file", line=line)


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
