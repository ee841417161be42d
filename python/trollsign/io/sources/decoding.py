"""Text in any encoding, as blocks of UTF-8."""

import codecs
from collections.abc import Iterator

import numpy as np

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.io.sources.streams import Block, Stream
from trollsign.schema._notes import Note

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def _marked(head: bytes) -> str | None:
    """The encoding that the first bytes show."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _checked(encoding: object) -> str:
    try:
        b"  ".decode(str(encoding), "ignore")
    except (LookupError, ValueError):
        raise InputError(
            f"`encoding=` must name a text encoding; got {encoding!r}",
            code="bad_option",
            option="encoding",
        ) from None
    return codecs.lookup(str(encoding)).name


def _mostly_utf8(block: bytes) -> bool:
    """Whether more characters beyond ASCII are valid UTF-8 than are not."""
    valid = block.decode("utf-8", "ignore")
    return len(valid) - len(valid.encode("ascii", "ignore")) >= len(block) - len(valid.encode())


def is_ascii(block: Block) -> bool:
    return bool(np.frombuffer(block, np.uint8).max(initial=0) < 128)


def _utf8_end(block: Block) -> int | None:
    """Where the last whole character of `block` ends, or `None` if it is not UTF-8."""
    return _core.whole_characters(np.frombuffer(block, np.uint8))


def decoded(stream: Stream, encoding: str | None, notes: list[str]) -> Iterator[bytes]:
    """`decoded_blocks`, each as `bytes`."""
    return map(bytes, decoded_blocks(stream, encoding, notes))


def decoded_blocks(stream: Stream, encoding: str | None, notes: list[str]) -> Iterator[Block]:
    """Without an `encoding` or a mark, text is UTF-8, or Windows-1252 if it cannot be that."""
    known = stream.encoding or (
        _marked(stream.peek(512)) if encoding is None else _checked(encoding)
    )
    current, plain_so_far, offset = known or "utf-8", True, 0
    decoder = codecs.getincrementaldecoder(current)()
    while True:
        block = stream.read_block()
        pending = decoder.getstate()[0]
        try:
            if current in ("utf-8", "cp1252") and not pending and is_ascii(block):
                text = block
            elif current == "utf-8" and offset and not pending and (end := _utf8_end(block)):
                stream.put_back(bytes(block[end:]))
                text = block = block[:end]
                plain_so_far = False
            else:
                text, plain_so_far = decoder.decode(bytes(block), final=not block).encode(), False
                text = text.removeprefix(codecs.BOM_UTF8) if offset == 0 else text
        except UnicodeError as error:
            if known or not plain_so_far or _mostly_utf8(pending + block):
                at = getattr(error, "start", 0)
                around = (pending + block)[max(at - 20, 0) : at + 20].decode(current, "replace")
                raise InputError(
                    f"the text near byte {offset + at:,} is not valid {current}: {around!r}. "
                    "Pass the right `encoding=`, or mend the file if it mixes several.",
                    code="bad_encoding",
                    option="encoding",
                ) from None
            note = "the text is not UTF-8, so it was read as Windows-1252 (see `encoding=`)."
            notes.append(Note(note, "assumed_encoding", "encoding"))
            stream.put_back(pending + block)
            yield from decoded_blocks(stream, "cp1252", notes)
            return
        if text:
            yield text
        if not block:
            return
        offset += len(block)
