"""Whatever has arrived on a pipe, without waiting for a block to fill."""

import codecs
import io
import os
import select
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

from trollsign.exceptions import InputError
from trollsign.io.sources.decoding import decoded
from trollsign.io.sources.streams import Stream

_AT_ONCE = 1 << 20
_IDLE_SECONDS = 0.5


class UndecodableError(InputError):
    """The line after the text that was given so far is not in the encoding."""


def is_pipe(path: str) -> bool:
    """Whether `path` can be read only once, and its end may be far off."""
    path = os.path.expanduser(path)
    return path == "-" or (
        os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    )


def open_pipe(path: str, stack: ExitStack) -> Any:
    if path == "-":
        if sys.stdin is None:
            raise InputError("it is closed")
        return getattr(sys.stdin, "buffer", sys.stdin)
    try:
        return stack.enter_context(open(os.path.expanduser(path), "rb"))
    except OSError as error:
        raise InputError(f"cannot be opened: {error.strerror}") from None


def _is_ready(file: Any, seconds: float) -> bool | None:
    """Whether a read would not wait; `None` where the system cannot tell, as on Windows."""
    try:
        return bool(select.select([file], [], [], seconds)[0])
    except (OSError, ValueError):
        return None


def _read_while_idling(file: Any, on_idle: Callable[[], None]) -> bytes:
    """Wait for the next bytes, while another thread calls `on_idle`, which ends before this does.

    The read stays on this thread, because a blocked read elsewhere would keep Python from exiting.
    """
    has_returned = threading.Event()

    def idle() -> None:
        while not has_returned.wait(_IDLE_SECONDS):
            on_idle()

    with ThreadPoolExecutor(1) as pool:
        try:
            idling = pool.submit(idle)
            block: bytes = file.read1(_AT_ONCE)
        finally:
            has_returned.set()
    idling.result()
    return block


def _next_bytes(file: Any, on_idle: Callable[[], None]) -> bytes:
    while (is_ready := _is_ready(file, _IDLE_SECONDS)) is False:
        on_idle()
    return file.read1(_AT_ONCE) if is_ready else _read_while_idling(file, on_idle)


def arrivals(file: Any, on_idle: Callable[[], None]) -> Iterator[bytes]:
    """The bytes of `file` as they come. `on_idle` is called now and then while none do."""
    while True:
        block = piece = _next_bytes(file, on_idle)
        while piece and len(block) < _AT_ONCE and _is_ready(file, 0):
            block += (piece := file.read1(_AT_ONCE))
        if block:
            yield block
        if not piece:
            return


def first_line(blocks: Iterator[bytes]) -> bytes:
    """The first blocks, up to one in which a line ends."""
    head = b""
    for block in blocks:
        head += block
        if b"\n" in block or b"\r" in block or len(head) >= _AT_ONCE:
            break
    return head


def as_utf8(blocks: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    """Decodes each block at once. What is yet to come is unknown, so no encoding is guessed."""
    # Decoding nothing checks the name.
    list(decoded(Stream(io.BytesIO().read), encoding, []))
    is_utf8 = codecs.lookup(encoding or "utf-8").name == "utf-8"
    decoder = codecs.getincrementaldecoder("utf-8-sig" if is_utf8 else str(encoding))()
    try:
        for block in blocks:
            yield decoder.decode(block).encode()
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        yield error.object[: error.start].decode(encoding or "utf-8", "ignore").encode()
        raise UndecodableError(
            f"the text is not valid {encoding or 'utf-8'}. Pass the right `encoding=`."
        ) from None


class Replayed(io.RawIOBase):
    """Blocks as a file, for a format that must be read whole."""

    def __init__(self, blocks: Iterator[bytes], name: str) -> None:
        self.name = name
        self._blocks = blocks
        self._current = io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not (count := self._current.readinto(buffer)):
            self._current = io.BytesIO(next(self._blocks, b""))
            count = self._current.readinto(buffer)
        return count
