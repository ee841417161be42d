"""Runs a producer and its consumer side by side."""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from trollsign._base import memory
from trollsign._base.threads import get_num_threads

_Item = TypeVar("_Item")
#: The most items that are in use or waiting while another is made.
_AHEAD = 2


def overlap(items: Iterable[_Item], use: Callable[[_Item], None], is_long: bool) -> None:
    """Use each item in turn. If the work `is_long`, a thread uses them while more are made."""
    # Without room for its stack, starting a thread can hang.
    if not (is_long and get_num_threads() > 1 and memory.has_address_room(64 << 20)):
        for item in items:
            use(item)
        return

    def use_unless_failed(earlier: list[Future[None]], item: _Item) -> None:
        for future in earlier:
            future.result()
        use(item)

    pending: deque[Future[None]] = deque()
    with ThreadPoolExecutor(1) as worker:
        for item in items:
            if len(pending) == _AHEAD:
                pending.popleft().result()
            pending.append(worker.submit(use_unless_failed, list(pending), item))
        for future in pending:
            future.result()
