"""Notes to the user about what was dropped, overruled or assumed.

A note or an error names an option as Python spells it, in backticks; the command line respells it
as a flag.
"""

import sys
import warnings
from contextlib import AbstractContextManager
from types import FrameType

from trollsign.exceptions import TrollsignWarning


def warn(note: str | TrollsignWarning, code: str | None = None, option: str | None = None) -> None:
    """Issue a `TrollsignWarning` that points at the caller's own code."""
    if isinstance(note, str):
        note = TrollsignWarning(note, code=code, option=option)
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("trollsign", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(note, stacklevel=level)


def ignoring_notes() -> AbstractContextManager[None]:
    """A context in which no `TrollsignWarning` is shown."""
    return warnings.catch_warnings(action="ignore", category=TrollsignWarning)


def counted(number: int, noun: str) -> str:
    """`1 row`, `2,000 rows`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
