"""Lets a step finish before the process acts on Ctrl-C or on a request to end."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_HELD = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def signals_held(timeout: float | None = None) -> Iterator[None]:
    """Put off Ctrl-C, SIGTERM and SIGHUP until the block ends.

    With a `timeout`, a block that stalls for that many seconds after a signal is interrupted after
    all, and a second signal interrupts it at once.
    """
    is_main = threading.current_thread() is threading.main_thread()
    handlers: dict[int, Any] = {each: signal.getsignal(each) for each in _HELD}
    handlers = {
        number: handler for number, handler in handlers.items() if is_main and callable(handler)
    }
    held: list[int] = []
    timers: list[threading.Timer] = []

    def hold(number: int, frame: object) -> None:
        if held and timeout is not None:
            held.clear()
            handlers[number](number, frame)
        held.append(number)
        if timeout is not None and hasattr(signal, "pthread_kill"):
            again = (threading.get_ident(), number)
            timers.append(threading.Timer(timeout, signal.pthread_kill, again))
            timers[-1].start()

    try:
        for number in handlers:
            signal.signal(number, hold)
        yield
    finally:
        for timer in timers:
            timer.cancel()
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            handlers[held[0]](held[0], None)
