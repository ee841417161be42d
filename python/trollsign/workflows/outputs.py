"""Checks on where a workflow will write, made before the long work."""

import errno
import os
import stat
import sys
from collections.abc import Callable, Iterator
from typing import IO, Any, TypeAlias

from trollsign._base import checks
from trollsign._base.extras import require
from trollsign._base.output import is_locked, is_written_directly, real_path
from trollsign.exceptions import InputError, OutputError
from trollsign.io.write.suffixes import FOREIGN, MARKDOWN, TABLES, suffixes, table_format
from trollsign.workflows.inputs import paths_among

Output: TypeAlias = str | os.PathLike[str]

#: A saved model is a zip of `.npy` arrays, so these suffixes are true of it.
_MODEL_SUFFIXES = (".zip", ".npz")


def _resolved(name: str) -> str:
    return os.path.normcase(real_path(name))


def _identity(name: str, standard: IO[str]) -> tuple[int, int] | str | None:
    """What tells a regular file from all others. `-` is whatever `standard` is redirected to."""
    try:
        status = os.fstat(standard.fileno()) if name == "-" else os.stat(os.path.expanduser(name))
    except (OSError, ValueError, AttributeError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Some network drives give every file the inode 0, which leaves only its name to go by.
    return None if name == "-" else _resolved(name)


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


def _check_distinct(first: str, second: str) -> None:
    identity = _identity(first, sys.stdout)
    is_linked = identity is not None and identity == _identity(second, sys.stdout)
    if is_linked or _resolved(first) == _resolved(second):
        raise InputError(
            f"the outputs {first!r} and {second!r} are the same file; give each a name of its own"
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
    if is_locked(path):
        return "it is read-only, or open in another program; close it, or give another name"
    return None


def results_format(output: Output, asked: str | None = None) -> str:
    """The format that the name gives, or else the one that was asked for, or else Markdown."""
    checks.choice("format", asked, (None, "json", "csv"))
    suffix = suffixes(output).format
    if suffix not in MARKDOWN:
        table_format(output)
    named = "markdown" if suffix in MARKDOWN else TABLES.get(suffix)
    if named and asked and named != asked:
        raise InputError(
            f"the format {asked} does not agree with the name {os.fsdecode(output)!r}; "
            "change one of them"
        )
    return named or asked or "markdown"


def picture_format(output: str) -> str:
    """The picture format that the name gives."""
    if output == "-":
        raise InputError("a picture is drawn to a file; give a name such as figure.png")
    canvas = require("matplotlib.figure", "plot").Figure().canvas
    known: dict[str, str] = canvas.get_supported_filetypes()
    suffix = os.path.splitext(output)[1][1:].lower() or "png"
    return checks.choice("the picture's file type", suffix, known)


def check_page_name(output: Output) -> None:
    """Refuse a name that a browser would not open as a page. A pipe's name has no suffix."""
    suffix, compression = suffixes(output)
    if compression or suffix not in ("", ".html", ".htm") or output == "-":
        raise InputError(
            f"a report is a web page, and cannot be written to {os.fsdecode(output)!r}; "
            "give it a name such as report.html"
        )


def _check_model_name(output: str) -> None:
    if output == "-":
        raise InputError("a model is saved to a file; give a name such as edges.model")
    suffix, compression = suffixes(output)
    names_a_format = suffix in TABLES or suffix in FOREIGN or suffix in (*MARKDOWN, ".txt")
    if compression or (names_a_format and suffix not in _MODEL_SUFFIXES):
        raise InputError(
            f"a saved model is not a {compression or suffix} file; give it a name such as "
            "edges.model. For a table of predictions, use predict."
        )


def check_output(
    output: Output,
    kind: str = "table",
    *,
    inputs: Any = (),
    outputs: Any = (),
    format: str | None = None,
) -> None:
    """Refuse an output that would destroy an input, or that cannot be written as it is named.

    Call this before long work. `write_predictions`, `write_sheet` and `write_audit` do so.

    Args:
        output: The file, or `"-"` for standard output.
        kind: `"table"`, `"results"`, `"model"`, `"picture"` or `"page"`.
        inputs: The files and folders that will be read. `"-"` is standard input.
        outputs: The other files that will be written.
        format: The `format` that `write_results` will be given.

    Example:
        >>> from trollsign import workflows
        >>> workflows.check_output("edges.model", "model", inputs=["edges.csv"])
    """
    name_checks: dict[str, Callable[[str], object]] = {
        "table": table_format,
        "results": lambda name: results_format(name, format),
        "model": _check_model_name,
        "picture": picture_format,
        "page": check_page_name,
    }
    check_name = name_checks[checks.choice("kind", kind, name_checks)]
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"the output must be a file's name; got {type(output).__name__}")
    if not (output := os.fsdecode(output)):
        raise InputError("the output's name is empty")
    paths = paths_among(inputs)
    if paths.count("-") > 1:
        raise InputError("standard input can be read only once; give the other input as a file")
    for path in paths:
        _check_not_input(output, path)
    if output != "-" and (obstacle := _obstacle(os.path.expanduser(output))):
        raise OutputError(f"cannot write {output!r}: {obstacle}", path=output)
    check_name(output)
    for other in paths_among(outputs):
        _check_distinct(other, output)
