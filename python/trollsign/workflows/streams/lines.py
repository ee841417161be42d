"""Finds where the finished lines end, in a text that another program may still be writing."""

import io
import os
import re
from collections.abc import Callable, Iterator, Mapping
from typing import IO, Any

from trollsign import _core
from trollsign.io.formats.recognition import format_of
from trollsign.io.sources.streams import Stream, decompressed

DELIMITED = ("text", "csv", "tsv")
_BLOCK = 1 << 20
#: A JSON record that is alone on the first line.
_JSON_LINE = re.compile(rb"(?:\xef\xbb\xbf)?\{[^\r\n]*\}[ \t]*[\r\n]")


def is_delimited(head: bytes, options: Mapping[str, Any]) -> bool:
    """Whether an input that starts with `head` is uncompressed, delimited text."""
    is_packed = decompressed(Stream(io.BytesIO(head).read)) or head.startswith(b"PK\x03\x04")
    if is_packed or (b"\0" in head[:512] and "encoding" not in options):
        return False
    return (options.get("format") or format_of(Stream(io.BytesIO(head).read))) in DELIMITED


def has_row_per_line(head: bytes, options: Mapping[str, Any]) -> bool:
    """Whether it is delimited text or JSON lines, in an encoding whose line end is one byte."""
    if b"\0" in head[:512]:
        return False
    return _JSON_LINE.match(head) is not None or is_delimited(head, options)


def _after_last_line_end(text: bytes) -> int:
    return max(text.rfind(b"\n"), text.rfind(b"\r")) + 1


def end_of_last_line(file: IO[bytes], size: int) -> int:
    """The position after the last line end in the first `size` bytes, or 0 if there is none."""
    while size:
        start = file.seek(max(0, size - _BLOCK))
        if end := _after_last_line_end(file.read(size - start)):
            return start + end
        size = start
    return 0


def finished_size(path: str, options: Mapping[str, Any]) -> tuple[int | None, bool]:
    """The size of a file's finished lines, and whether text follows them.

    The size is `None` for a file that does not have a row on each line.
    """
    with open(path, "rb") as file:
        if not has_row_per_line(file.read(_BLOCK), options):
            return None, False
        size = file.seek(0, os.SEEK_END)
        end = file.seek(end_of_last_line(file, size))
        return end, bool(file.read(min(size - end, _BLOCK)).strip())


def first_bytes(file: IO[bytes], size: int) -> Iterator[bytes]:
    while block := file.read(min(size, _BLOCK)):
        size -= len(block)
        yield block


def finished_lines(blocks: Iterator[bytes], on_held: Callable[[], None]) -> Iterator[bytes]:
    """`blocks` up to their last line end. `on_held` is called if text follows that."""
    held = b""
    for block in blocks:
        held += block
        # The parser refuses an overlong line, and must be given it to do so.
        end = len(held) if len(held) > 2 * _core.MAX_LINE else _after_last_line_end(held)
        if end:
            yield held[:end]
            held = held[end:]
    if held.strip():
        on_held()
