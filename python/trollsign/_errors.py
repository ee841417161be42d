"""Errors and notes.

A message names an option as Python spells it, in backticks; the command line respells it as a flag.
"""

import importlib
import sys
import warnings
from types import FrameType
from typing import Any


class TrollsignError(Exception):
    """The base of every error that trollsign raises."""


class InputError(TrollsignError, ValueError):
    """A file, an array or an option cannot be used as it is."""


class NotFittedError(TrollsignError, AttributeError):
    """A model was used before `fit`."""


class MissingFileError(InputError, FileNotFoundError):
    """There is no file at the given path."""


class OutputError(TrollsignError, OSError):
    """A file could not be written."""


class DownloadError(TrollsignError, OSError):
    """A dataset could not be fetched, or is not the expected file."""


class MissingExtraError(TrollsignError, ImportError):
    """An optional dependency is not installed."""


class OutOfMemoryError(TrollsignError, MemoryError):
    """The system refused the memory that a graph needs."""


class TrollsignWarning(UserWarning):
    """Something was dropped, overruled or assumed."""


def warn(message: str) -> None:
    """Issue a `TrollsignWarning` that points at the caller's own code."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("trollsign", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TrollsignWarning, stacklevel=level)


def counted(number: int, noun: str) -> str:
    """`1 row`, `2,000 rows`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def require(module: str, extra: str) -> Any:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        if module == "polars":
            raise MissingExtraError("this needs polars; run: pip install polars") from error
        raise MissingExtraError(
            f"this needs {module.split('.')[0]}, which comes with the extra trollsign[{extra}]. "
            f'In a checkout of trollsign, run: pip install ".[{extra}]"'
        ) from error
