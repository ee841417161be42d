"""Every error that trollsign raises, and the class of its notes."""

from collections.abc import Mapping

__all__ = [
    "DownloadError",
    "InputError",
    "MissingExtraError",
    "MissingFileError",
    "NotFittedError",
    "OutOfMemoryError",
    "OutputError",
    "TrollsignError",
    "TrollsignWarning",
]


class _Structured(Exception):
    """A message for people, beside fields for programs. No code should read the message."""

    code: str | None = None
    path: str | None = None
    line: int | None = None
    option: str | None = None
    suggestion: Mapping[str, object] | None = None

    def __init__(
        self,
        *args: object,
        code: str | None = None,
        path: str | None = None,
        line: int | None = None,
        option: str | None = None,
        suggestion: Mapping[str, object] | None = None,
    ) -> None:
        super().__init__(*args)
        self.code, self.path, self.line, self.option = code, path, line, option
        self.suggestion = suggestion


class TrollsignError(_Structured):
    """The base of every error that trollsign raises.

    Attributes:
        code: A stable name for the cause, such as `"no_such_column"`, or `None`.
        path: The file at fault, if there is one.
        line: The line at fault, counted from 1, if there is one.
        option: The argument that is at fault or that would help, if there is one.
        suggestion: Reading options that would work if they were added to the call, or `None`.
    """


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


class TrollsignWarning(_Structured, UserWarning):
    """Something was dropped, overruled or assumed. It has the attributes of a `TrollsignError`."""
