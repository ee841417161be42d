"""The number of threads that the Rust core uses, and the limit on the libraries that we call."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from trollsign import _core
from trollsign._base import checks
from trollsign._base.notes import warn

_MOST = 1024
_threads = 1


def _default() -> int:
    setting = os.environ.get("TROLLSIGN_NUM_THREADS", "").strip()
    if setting.isdecimal() and 1 <= int(setting) <= _MOST:
        return int(setting)
    if setting:
        warn(f"TROLLSIGN_NUM_THREADS must be from 1 to {_MOST}; ignoring {setting!r}")
    return _core.available_threads()


def set_num_threads(n: int | None) -> None:
    """Use `n` threads from now on. Results do not depend on it.

    The limit covers LightGBM too. The BLAS behind NumPy is held to one thread while a model works.

    Args:
        n: From 1 to 1024. `None` restores the default: `TROLLSIGN_NUM_THREADS`, else the cores that
            the process may use.

    Example:
        >>> import trollsign as ts
        >>> before = ts.get_num_threads()
        >>> ts.set_num_threads(1)
        >>> ts.get_num_threads()
        1
        >>> ts.set_num_threads(before)
    """
    global _threads
    _threads = _default() if n is None else checks.integer("n", n, 1, _MOST)
    _core.set_threads(_threads)


def get_num_threads() -> int:
    """The number of threads in use.

    Returns:
        The number last set, or else the default: `TROLLSIGN_NUM_THREADS`, or the cores that the
        process may use.

    Example:
        >>> import trollsign as ts
        >>> ts.get_num_threads() >= 1
        True
    """
    return _threads


@lru_cache(maxsize=1)
def _blas_libraries(n_modules: int) -> list[Any]:
    """Finding them takes milliseconds, so it is repeated only when a module has been imported."""
    import threadpoolctl

    return list(threadpoolctl.ThreadpoolController().select(user_api="blas").lib_controllers)


def _set_blas_threads(library: Any, n_threads: int) -> None:
    # threadpoolctl 3.8 ignores a change to OpenBLAS from any thread but the first that made one.
    # `_BlasLimit` keeps its callers in step itself, so it goes to the call behind that rule.
    getattr(library, "_real_set_num_threads", library.set_num_threads)(n_threads)


class _BlasLimit:
    """BLAS has one setting per process, so the last of several overlapping callers restores it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._callers = 0
        self._original: dict[str, tuple[Any, int]] = {}

    def acquire(self) -> None:
        with self._lock:
            self._callers += 1
            for library in _blas_libraries(len(sys.modules)):
                if library.filepath not in self._original:
                    self._original[library.filepath] = library, library.num_threads
                    _set_blas_threads(library, 1)

    def release(self) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                for library, n_threads in self._original.values():
                    _set_blas_threads(library, n_threads)
                self._original.clear()

    def after_fork(self) -> None:
        """Another thread may have held the lock, and that thread does not exist in the child."""
        self._lock = threading.Lock()


_blas_limit = _BlasLimit()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_blas_limit.after_fork)


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Keep the linear algebra of NumPy and SciPy on the calling thread within the block.

    Our matrices are narrow, so more threads gain little, and on a busy machine they spin while they
    wait for each other. One thread also makes the sums independent of the number of cores.
    """
    _blas_limit.acquire()
    try:
        yield
    finally:
        _blas_limit.release()


set_num_threads(None)
