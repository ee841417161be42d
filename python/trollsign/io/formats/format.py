"""What a reader of one format declares."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from trollsign.exceptions import InputError, TrollsignError
from trollsign.graph._builder import Builder
from trollsign.io._options import ReadOptions
from trollsign.io.sources.limits import shortage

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


class Format(NamedTuple):
    """A format other than delimited text."""

    name: str
    #: Reads a whole file into the builder.
    add: Callable[[Builder, IO[bytes], ReadOptions], None]
    #: Matches the start of such a file, as UTF-8 if it is text. `None` if the start does not tell.
    signature: bytes | None
    #: The options of `read_edges` that it honours, beside `_options.EVERY_FORMAT`.
    options: tuple[str, ...] = ()
