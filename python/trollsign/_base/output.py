"""Output that appears whole or not at all."""

import hashlib
import itertools
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from trollsign.exceptions import InputError, OutputError

#: A temporary file's name has at most so many characters of the output's, to stay short enough.
_LONGEST_NAME = 40


def real_path(path: str) -> str:
    """The absolute name of a file, with `~` and symbolic links resolved."""
    return os.path.realpath(os.path.expanduser(path))


def _temporary_prefix(name: str) -> str:
    if len(name) <= _LONGEST_NAME:
        return f".{name}"
    return f".{name[:_LONGEST_NAME]}-{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}"


def remove_leftovers(path: str) -> None:
    """Remove the temporary files that killed writers of `path` left. The caller holds its lock."""
    folder, name = os.path.split(real_path(path))
    leftover = re.compile(re.escape(_temporary_prefix(name)) + r"\.[0-9a-f]{12}\.tmp")
    with suppress(OSError):
        for found in filter(leftover.fullmatch, os.listdir(folder)):
            with suppress(OSError):
                os.unlink(os.path.join(folder, found))


def is_locked(path: str) -> bool:
    """Whether a file cannot be replaced, as on Windows while Excel has it open."""
    if sys.platform == "win32":
        try:
            open(path, "r+b").close()
        except PermissionError:
            return True
    return False


def _rename(temporary: str, path: str) -> None:
    """Give the finished file its name. If another program holds that name, keep it beside."""
    try:
        os.replace(temporary, path)
    except PermissionError as error:
        folder, name = os.path.split(path)
        names = (os.path.join(folder, f"new-{number}-{name}") for number in itertools.count(1))
        spare = next(name for name in names if not os.path.lexists(name))
        os.rename(temporary, spare)
        raise OutputError(
            f"cannot replace {path}, which may be open in another program ({error.strerror}). "
            f"The result is in {spare}.",
            code="output_in_use",
            path=spare,
        ) from error


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    folder, name = os.path.split(path)
    temporary = os.path.join(folder, f"{_temporary_prefix(name)}.{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            with suppress(OSError):
                os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        _rename(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def is_written_directly(path: str) -> bool:
    """Whether `path` is a pipe, a device or an open descriptor, which cannot be replaced."""
    is_descriptor = path.startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    return is_descriptor or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def atomic_output(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A file that takes the name `path` when the block ends well. Pipes and devices are direct."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file name; got {type(path).__name__}")
    path = os.path.expanduser(os.fsdecode(path))
    try:
        if is_written_directly(path):
            with open(path, "ab") as file:
                yield file
        else:
            with _replacing(os.path.realpath(path)) as file:
                yield file
    except (BrokenPipeError, OutputError):
        raise
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from error
