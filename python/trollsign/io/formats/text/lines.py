"""A text as its first lines, which are judged, and the blocks that follow them."""

import itertools
import re
from collections.abc import Iterator, Sequence

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.sources.decoding import decoded_blocks
from trollsign.io.sources.streams import Block, Stream

_HEAD = 1 << 20
_LINE_BREAK = re.compile(rb"\r\n?|\n")
_EXCEL_DELIMITER = re.compile(rb'(?i)"?sep=([^"\r\n])"?[,;\t]*(?:\r\n?|\n)')
_LISTED = 5
#: The bytes of a word that may lie across two blocks.
_WORD = 32
#: The bytes at the end of a block in which a line usually ends.
_TAIL = 1 << 12


def on_lines(numbers: Sequence[int], count: int | None = None) -> str:
    """`line 3`, `lines 3, 8`. Only the first few of `count` lines are given."""
    count = len(numbers) if count is None else count
    shown = ", ".join(map(str, numbers[:_LISTED])) + (", ..." if count > _LISTED else "")
    return f"line {shown}" if count == 1 else f"lines {shown}"


def count_lines(data: bytes) -> int:
    """The number of line breaks, of any convention."""
    return data.count(b"\n") + data.count(b"\r") - data.count(b"\r\n")


def _end_of_lines(data: bytes) -> int:
    """The offset after the last line break. A final CR may yet be followed by its LF."""
    feed = data.rfind(b"\n") + 1
    return max(feed, data.rfind(b"\r", feed, -1) + 1)


def _whole_lines(held: bytes, blocks: Iterator[Block], line: int) -> tuple[bytes, bytes]:
    """Enough whole lines to judge by, and the bytes read beyond them."""
    while True:
        end = _end_of_lines(held)
        if end and len(held) >= _HEAD:
            return held[:end], held[end:]
        if len(held) > _core.MAX_LINE:
            limit = _core.MAX_LINE >> 20
            raise InputError(
                f"line {line}: the line is longer than the limit of {limit} MiB.",
                code="long_line",
                line=line,
            )
        if (block := next(blocks, None)) is None:
            return held, b""
        if len(block) >= _HEAD and (end := _end_of_lines(tail := bytes(block[-_TAIL:]))):
            # Cutting the block before it is joined spares a second copy.
            return held + block[: len(block) - _TAIL + end], tail[end:]
        held += block


class Text:
    """UTF-8 that can be gone through once. `head` starts on line `first_line` of the file."""

    def __init__(self, blocks: Iterator[Block], skip_rows: int = 0) -> None:
        self._blocks = blocks
        self.first_line = 1
        self.head, self._held = _whole_lines(b"", blocks, 1)
        self._skip(skip_rows)
        #: The delimiter that Excel's `sep=` line gives.
        self.declared: str | None = None
        if found := _EXCEL_DELIMITER.match(self.head):
            self.declared = found[1].decode("latin-1")
            self._skip(1)

    @classmethod
    def of(cls, stream: Stream, options: ReadOptions, notes: list[str]) -> "Text":
        text = cls(decoded_blocks(stream, options.encoding, notes), options.skip_rows)
        if b"\0" in text.head[:4096]:
            raise InputError(
                "it holds NUL bytes, so it is not text; if it is, pass its `encoding=`",
                code="not_text",
                option="encoding",
            )
        return text

    @property
    def is_long(self) -> bool:
        """Whether there may be more than the head."""
        return len(self.head) + len(self._held) >= _HEAD

    def _advance(self, offset: int, lines: int) -> None:
        self.first_line += lines
        held = self.head[offset:] + self._held
        self.head, self._held = _whole_lines(held, self._blocks, self.first_line)

    def _skip(self, lines: int) -> None:
        goal = self.first_line + lines
        while self.first_line < goal and self.head:
            breaks = itertools.islice(_LINE_BREAK.finditer(self.head), goal - self.first_line)
            ends = [found.end() for found in breaks] or [len(self.head)]
            self._advance(ends[-1], len(ends))

    def forbid(self, word: re.Pattern[bytes], error: InputError) -> None:
        """Raise `error` on coming to a short `word`, now or as later blocks are read."""

        def checked(seen: bytes, blocks: Iterator[Block]) -> Iterator[Block]:
            for block in blocks:
                if word.search(seen := seen[-_WORD:] + block):
                    raise error
                yield block
            if word.search(seen[-_WORD:] + b"\n"):
                raise error

        if word.search(start := self.head + self._held):
            raise error
        self._blocks = checked(start, self._blocks)

    def line_at(self, offset: int) -> bytes:
        found = _LINE_BREAK.search(self.head, offset)
        return self.head[offset : found.start() if found else None]

    def blocks(self, offset: int) -> Iterator[Block]:
        """All from `offset` on, cut anywhere."""
        return itertools.chain([memoryview(self.head)[offset:], self._held], self._blocks)

    def runs(self, offset: int) -> Iterator[tuple[int, bytes]]:
        """All from `offset` on, cut between lines, each run with the number of its first line."""
        self._advance(offset, count_lines(self.head[:offset]))
        while self.head:
            yield self.first_line, self.head
            self._advance(len(self.head), count_lines(self.head))

    def peek_all(self, offset: int) -> bytes:
        """All from `offset` on, which is then held in memory to be gone through again."""
        later = list(self._blocks)
        self._blocks = iter(later)
        return b"".join([self.head[offset:], self._held, *later])
