"""Opens a source: its innermost content, and the format of that content."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from trollsign.exceptions import InputError
from trollsign.io.formats.recognition import format_of
from trollsign.io.sources.streams import Source, Stream, name_of, open_source
from trollsign.io.sources.unpacking import Content, Part, innermost_content, named


@contextmanager
def unpacked(source: Source, format: str | None = None, part: Part = None) -> Iterator[Content]:
    """The innermost content of `source`. Any fault within the block names the file."""
    with named(name_of(source)), ExitStack() as stack:
        try:
            content = innermost_content(open_source(source, stack), stack, part)
            if content.format != "saved":
                found = format or content.format or format_of(content.stream)
                content = content._replace(format=found)
        except (RuntimeError, UnicodeError) as error:
            raise InputError(f"cannot open the archive: {error}", code="cannot_open") from None
        yield content


@contextmanager
def opened(source: Source) -> Iterator[tuple[Stream, str, ExitStack]]:
    """The content, its format, and the stack that closes it."""
    with unpacked(source) as content:
        yield content.stream, content.format, content.stack
