"""Bytes from a path, standard input or a file object, and through any compression."""

import bz2
import io
import lzma
import os
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import IO, Any, TypeAlias, cast

import numpy as np
from zlib_ng import gzip_ng, zlib_ng

from trollsign._base import display, progress
from trollsign.exceptions import InputError, MissingFileError
from trollsign.io.sources import limits

if sys.version_info >= (3, 14):
    from compression import zstd as zstd
else:
    from backports import zstd as zstd

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

Block: TypeAlias = bytes | memoryview

BLOCK = 4 << 20
_HUGE_PAGE = 2 << 20
#: What the libraries raise for a damaged archive.
DAMAGE: tuple[Any, ...] = (
    EOFError,
    OSError,
    zlib.error,
    zlib_ng.error,
    lzma.LZMAError,
    zstd.ZstdError,
    tarfile.TarError,
    zipfile.BadZipFile,
)


def _empty_block() -> memoryview:
    """NumPy asks for huge pages, which fault in ten times as fast as those of a `bytes`."""
    room = np.empty(BLOCK + _HUGE_PAGE, np.uint8)
    return room[-room.ctypes.data % _HUGE_PAGE :][:BLOCK].data


def anonymous_file(stack: ExitStack, name: str | None = None) -> IO[bytes]:
    """A temporary file that lasts as long as `stack`, and that messages call `name`."""
    file: Any = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    # Windows gives a wrapper, named by a path that no library is allowed to open.
    file = getattr(file, "file", file)
    file.raw.name = name
    return cast(IO[bytes], file)


class Stream:
    """Reads that come back short only at the end, and a look ahead."""

    def __init__(self, read: Callable[[int], bytes], file: IO[bytes] | None = None) -> None:
        self._read = read
        self._file = file
        self._ahead = b""
        self._ended = False
        #: Set when the bytes are known to be in this encoding.
        self.encoding: str | None = None
        #: The stream of the file that this one was unpacked from.
        self.origin: Stream | None = None
        #: Reads into a buffer and gives the count, where that spares a copy.
        self.fill: Callable[[memoryview], int] | None = None
        self._size = 0 if file is None else os.fstat(file.fileno()).st_size
        self._fetched = 0

    def peek(self, size: int) -> bytes:
        parts, held = [self._ahead] if self._ahead else [], len(self._ahead)
        while held < size and not self._ended:
            parts.append(self._read(size - held))
            held += len(parts[-1])
            self._fetched += len(parts[-1])
            self._ended = not parts[-1]
        self._ahead = b"".join(parts)
        return self._ahead[:size]

    def read(self, size: int = BLOCK) -> bytes:
        data = self.peek(size)
        self._ahead = self._ahead[len(data) :]
        return data

    def read_block(self) -> Block:
        """As `read`, but the many blocks of a large file come as views."""
        if self.fill is None or self._size < BLOCK // 4 or len(self._ahead) > BLOCK:
            return self.read()
        block, held = _empty_block(), len(self._ahead)
        block[:held], self._ahead = self._ahead, b""
        while held < BLOCK and not self._ended:
            count = self.fill(block[held:])
            held, self._ended = held + count, not count
            self._fetched += count
        return block[:held]

    def put_back(self, data: bytes) -> None:
        """Let the next read start with `data`."""
        self._ahead = data + self._ahead

    def readinto(self, buffer: memoryview) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def blocks(self) -> Iterator[bytes]:
        return iter(self.read, b"")

    @property
    def known_size(self) -> int:
        """The size of the file, or else the bytes read so far."""
        return max(self._size, self._fetched)

    def check_expansion(self, expanded: int, advice: str) -> None:
        """Refuse content of this size, if the file that it comes from is too small for it."""
        limits.check_expansion(expanded, (self.origin or self).known_size, advice)

    def as_file(self, stack: ExitStack) -> IO[bytes]:
        """The whole stream with random access, through a temporary file if need be."""
        if self._file is None:
            self._file = anonymous_file(stack)
            for block in self.blocks():
                self.check_expansion(self._fetched, "unpack it first")
                self._file.write(block)
        self._file.seek(0)
        return self._file


def name_of(source: object) -> str:
    """How messages call a source."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else display.inert(os.fsdecode(source))
    name = getattr(source, "name", None)
    return display.inert(name) if isinstance(name, str) else "the stream"


def open_source(source: Source, stack: ExitStack) -> Stream:
    file: Any = source
    size = None
    if isinstance(source, str) and source == "-":
        file = getattr(sys.stdin, "buffer", sys.stdin)
    elif isinstance(source, str | os.PathLike):
        try:
            file = stack.enter_context(open(os.path.expanduser(source), "rb"))  # noqa: SIM115
        except FileNotFoundError:
            raise MissingFileError("there is no such file") from None
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be opened: {getattr(error, 'strerror', error)}") from None
        size = os.fstat(file.fileno()).st_size or None
    if not hasattr(file, "read") or getattr(file, "closed", False):
        raise InputError(f"expected a path or an open file; got {type(source).__name__}")
    advance = stack.enter_context(progress.task("reading", size))

    # A buffered `read` of a stalled pipe would wait for a whole block, deaf to an earlier Ctrl-C.
    fetch = file.read1 if not size and isinstance(file, io.BufferedReader) else file.read

    def read(size: int) -> bytes:
        try:
            data: bytes | str = fetch(size)
            if isinstance(data, str):
                stream.encoding, data = "utf-8", data.encode()
        except UnicodeError as error:
            raise InputError(f"{error}. Pass the path, or open the file in binary mode.") from None
        advance(len(data))
        return data

    def fill(buffer: memoryview) -> int:
        count: int = file.readinto(buffer)
        advance(count)
        return count

    stream = Stream(read, file if size else None)
    stream.fill = fill if size else None
    return stream


def _concatenated(packed: Stream, decompressor: Callable[[], Any]) -> Stream:
    """Every frame of `packed`. The libraries' file classes stop in silence at a damaged frame."""
    current = decompressor()

    def read(size: int) -> bytes:
        nonlocal current
        while True:
            data = b""
            if current.eof:
                data = current.unused_data
                while not (data := data.lstrip(b"\0")):
                    if not (data := packed.read(1 << 16)):
                        return b""
                current = decompressor()
            elif current.needs_input and not (data := packed.read(1 << 16)):
                raise EOFError("the compressed data ends early")
            if unpacked := current.decompress(data, size):
                return bytes(unpacked)

    return Stream(read)


def decompressed(stream: Stream) -> Stream | None:
    """The content of `stream`, or `None` if it is not compressed."""
    magic = stream.peek(10)
    if magic.startswith(b"\x1f\x8b"):
        file: Any = stream
        return Stream(gzip_ng.GzipNGFile(fileobj=file, mode="rb").read)
    if magic.startswith(b"BZh") and magic[4:] in (b"1AY&SY", b"\x17rE8P\x90"):
        return _concatenated(stream, bz2.BZ2Decompressor)
    if magic.startswith(b"\xfd7zXZ"):
        return _concatenated(stream, lzma.LZMADecompressor)
    if magic.startswith((b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18")):
        return _concatenated(stream, zstd.ZstdDecompressor)
    return None
