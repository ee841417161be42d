"""Lets a command remove its temporary files when it is told to end."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """On SIGTERM or SIGHUP, leave the block by an exception, and then die of that signal."""
    received: list[int] = []

    def unwind(number: int, _: object) -> None:
        # A second signal must not cut the tidying short.
        if not received:
            received.append(number)
            raise SystemExit(128 + number)

    # Only the main thread may set handlers, and a signal that nohup ignores stays ignored.
    is_main = threading.current_thread() is threading.main_thread()
    caught = [each for each in _ENDING if is_main and signal.getsignal(each) == signal.SIG_DFL]
    try:
        for number in caught:
            signal.signal(number, unwind)
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
