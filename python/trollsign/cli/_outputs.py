"""Checks on where a command will write, made before the long work."""

import errno
import os
import stat
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import IO, Literal

from trollsign._base.output import is_written_directly
from trollsign.cli._pictures import picture_format
from trollsign.exceptions import InputError, OutputError
from trollsign.io.write.suffixes import FOREIGN, MARKDOWN, TABLES, suffixes, table_format
from trollsign.report._page import check_page_name

Kind = Literal["table", "report", "model", "picture", "page"]

#: A saved model really is a zip of `.npy` arrays.
_TRUE_OF_MODELS = (".zip", ".npz")


def _identity(name: str, standard: IO[str]) -> tuple[int, int] | None:
    """The device and inode of a regular file; `-` is whatever `standard` is redirected to."""
    try:
        status = os.fstat(standard.fileno()) if name == "-" else os.stat(os.path.expanduser(name))
    except (OSError, ValueError, AttributeError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _resolved(name: str) -> str:
    return os.path.normcase(os.path.realpath(os.path.expanduser(name)))


def _files(name: str) -> Iterator[str]:
    """`name`, and the files under it if it is a folder."""
    yield name
    if name != "-":
        for folder, _, files in os.walk(os.path.expanduser(name)):
            yield from (os.path.join(folder, file) for file in files)


def _check_not_input(output: str, name: str) -> None:
    shown = "standard output" if output == "-" else repr(output)
    is_folder = name != "-" and os.path.isdir(_resolved(name))
    if is_folder and output != "-" and not is_written_directly(os.path.expanduser(output)):
        folder = os.path.join(_resolved(name), "")
        if _resolved(output).startswith(folder):
            raise InputError(
                f"the output {shown} is inside the input folder {name!r}; write it elsewhere"
            )
    if (written := _identity(output, sys.stdout)) is None:
        return
    for file in _files(name):
        if _identity(file, sys.stdin) == written:
            source = "on standard input" if file == "-" else repr(file)
            raise InputError(
                f"the output ({shown}) is the same file as the input {source}, which would be "
                "lost; give the output another name"
            )


def _obstacle(path: str) -> str | None:
    """Why a file cannot be written at `path`, if that can be told beforehand."""
    if os.path.isdir(path) or not os.path.basename(path):
        return "it names a folder; give a file's name"
    if is_written_directly(path):
        return None
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder):
        return f"there is no folder {folder!r}"
    if not os.access(folder, os.W_OK | os.X_OK):
        return f"the folder {folder!r} is not writable"
    try:
        os.stat(path)
    except OSError as error:
        return None if error.errno == errno.ENOENT else error.strerror
    return None


def _check_report_name(output: str) -> None:
    if suffixes(output).format not in MARKDOWN:
        table_format(output)


def _check_model_name(output: str) -> None:
    if output == "-":
        raise InputError("a model is saved to a file; give its name with -o")
    suffix, compression = suffixes(output)
    promises_another = suffix in TABLES or suffix in FOREIGN or suffix in (*MARKDOWN, ".txt")
    if compression or (promises_another and suffix not in _TRUE_OF_MODELS):
        raise InputError(
            f"a saved model is not a {compression or suffix} file; give it a name such as "
            "edges.model. For a table of predictions, use predict."
        )


_NAME_CHECKS: dict[Kind, Callable[[str], object]] = {
    "table": table_format,
    "report": _check_report_name,
    "model": _check_model_name,
    "picture": picture_format,
    "page": check_page_name,
}


def check_output(output: str, inputs: Sequence[str], kind: Kind) -> None:
    """Refuse an output that would destroy an input, or that cannot be written as it is named.

    `inputs` are the files and folders that the command reads. `-` is the standard stream.
    """
    if not output:
        raise InputError("the output's name is empty")
    for name in inputs:
        _check_not_input(output, name)
    if output != "-" and (obstacle := _obstacle(os.path.expanduser(output))):
        raise OutputError(f"cannot write {output!r}: {obstacle}")
    _NAME_CHECKS[kind](output)


def check_distinct(first: str, second: str) -> None:
    """Refuse two outputs of one command that are the same file."""
    identity = _identity(first, sys.stdout)
    is_linked = identity is not None and identity == _identity(second, sys.stdout)
    if is_linked or _resolved(first) == _resolved(second):
        raise InputError(
            f"the outputs {first!r} and {second!r} are the same file; give each a name of its own"
        )
