"""Keeps many fits from giving the same note many times."""

import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from trollsign.exceptions import TrollsignWarning


@contextmanager
def each_note_once(never: Collection[str] = ()) -> Iterator[None]:
    """Within the block, show only the first of the notes with each code, and none of `never`."""
    seen: set[str] = set(never)
    show = warnings.showwarning

    def show_if_new(message: Warning | str, *details: Any, **named: Any) -> None:
        if isinstance(message, TrollsignWarning):
            kind = message.code or str(message)
            if kind in seen:
                return
            seen.add(kind)
        show(message, *details, **named)

    # Recording the notes would overrule the caller's filters, and delay a note about memory.
    warnings.showwarning = show_if_new
    try:
        yield
    finally:
        warnings.showwarning = show
