"""A delimited file that answers are added to, run after run, without losing any."""

import os
from typing import IO

import numpy as np

from trollsign._base.output import real_path
from trollsign.exceptions import InputError
from trollsign.workflows.streams.lines import end_of_last_line
from trollsign.workflows.streams.state import OutputMark

_MAX_HEADER = 1 << 10


def _ends_our_line(file: IO[bytes], position: int) -> bool:
    """Whether a line ends at `position` as we wrote it, or the file starts there.

    An editor that saves the file with a byte order mark or Windows line endings moves every line,
    and then a position from before says nothing about which answers are confirmed.
    """
    if position == 0:
        return True
    file.seek(max(position - 2, 0))
    ending = file.read(2)
    return ending[1:] == b"\n" and ending != b"\r\n"


class AnswerFile:
    """Takes a table's text, header first, and adds it to a file at each `flush`.

    A run that was killed may have written answers that its state does not account for. If the
    same answers come again, as they do when that run is repeated, they are not added twice.
    """

    def __init__(self, name: str, file: IO[bytes], mark: OutputMark | None) -> None:
        self._name, self._file = name, file
        self._path = real_path(name)
        #: The answers before this position belong to rows that the state has learned.
        self._confirmed = file.seek(0, os.SEEK_END)
        if mark and mark.path == self._path and _ends_our_line(file, mark.size):
            self._confirmed = mark.size
        self._unflushed: list[bytes] = []
        self._has_header = False

    def write(self, text: bytes) -> None:
        self._unflushed.append(text)

    def flush(self) -> None:
        text, self._unflushed = b"".join(self._unflushed), []
        if not self._has_header:
            header, _, text = text.partition(b"\n")
            self._begin(header)
        text = self._without_repeats(text)
        if text:
            self._file.seek(0, os.SEEK_END)
            self._file.write(text)
            self._file.flush()
            self._confirmed = self._file.tell()

    def sync(self) -> OutputMark:
        """Make the flushed answers outlast a power cut, and say how far they reach."""
        os.fsync(self._file.fileno())
        return OutputMark(self._path, self._confirmed)

    def _begin(self, header: bytes) -> None:
        """Check the file's header, or write one, and leave the file ending in a whole line."""
        file = self._file
        file.seek(0)
        found = file.readline(_MAX_HEADER)
        if found and found.removeprefix(b"\xef\xbb\xbf").rstrip(b"\r\n") != header:
            raise InputError(
                f"cannot add answers to {self._name}, because its header is not "
                f"{header.decode()!r}; give the output another name",
                code="header_differs",
                path=self._name,
                option="output",
            )
        self._has_header = True
        size = file.seek(0, os.SEEK_END)
        whole = end_of_last_line(file, size)
        if not found:
            self._confirmed = file.write(header + b"\n")
        elif self._confirmed <= whole < size:
            # A killed run left half an answer, to a row that the state has not learned.
            file.truncate(whole)
        elif whole < size:
            self._confirmed = size + file.write(b"\n")

    def _without_repeats(self, text: bytes) -> bytes:
        """`text` without the first lines that a killed run has written already."""
        self._file.seek(self._confirmed)
        written = np.frombuffer(self._file.read(len(text)), np.uint8)
        differences = np.flatnonzero(written != np.frombuffer(text, np.uint8, len(written)))
        n_common = int(differences[0]) if len(differences) else len(written)
        n_repeated = text.rfind(b"\n", 0, n_common) + 1
        self._confirmed += n_repeated
        return text[n_repeated:]
