"""How much memory the process may still take, and the ways in which libraries run out of it."""

import functools
import importlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from trollsign._base.threads import single_threaded_blas

_PROC = Path("/proc")
_CGROUPS = Path("/sys/fs/cgroup")
#: By the controller's name, which is empty in version 2: the files of the limit and of the use,
#: and the entry for the file cache, which is given up on demand.
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}
#: The address space in which OpenBLAS takes its 32 MB buffer, and that in which it is loaded too.
_BUFFER_SIZE, _LOADING_SIZE = 48 << 20, 256 << 20
#: What C++ and the dynamic loader say when they are refused memory.
_REFUSALS = ("bad_alloc", "failed to map segment", "Cannot allocate memory")


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


def _number(path: Path, label: str = "") -> int | None:
    """The number that follows `label` at the start of a line."""
    found = re.search(rf"^{label}\s*(\d+)", _text(path), re.MULTILINE)
    return int(found[1]) if found else None


def _free_system_memory() -> int | None:
    import psutil

    try:
        return int(psutil.virtual_memory().available)
    except OSError:
        # A sandbox may hide the files that psutil reads.
        return None


def _address_limit() -> int | None:
    """The cap on the address space, which `ulimit -v` sets, if there is one."""
    if sys.platform == "win32":
        return None
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if limit == resource.RLIM_INFINITY else limit


def _free_address_space() -> int | None:
    """The bytes that are left under the cap on the address space, if there is one."""
    if (limit := _address_limit()) is None:
        return None
    try:
        import psutil

        return limit - int(psutil.Process().memory_info().vms)
    except (ImportError, MemoryError) as error:
        # So little may be left that psutil itself cannot be loaded.
        if is_exhaustion(error):
            return 0
        raise


def _free_cgroup_memory() -> Iterator[int]:
    """What is left in the process's control group and in each above it, which psutil omits."""
    groups = re.findall(r"^\d+:(memory|):/(.*)$", _text(_PROC / "self/cgroup"), re.MULTILINE)
    for controller, group in groups:
        limit_file, use_file, cache_entry = _CGROUP_FILES[controller]
        for level in (Path(group), *Path(group).parents):
            folder = _CGROUPS / controller / level
            limit, use = _number(folder / limit_file), _number(folder / use_file)
            if limit is not None and use is not None:
                yield limit - use + (_number(folder / "memory.stat", cache_entry) or 0)


def available() -> int | None:
    """The bytes that the process may still take, or `None` where the system does not say."""
    limits = [_free_system_memory(), _free_address_space(), *_free_cgroup_memory()]
    return min((max(free, 0) for free in limits if free is not None), default=None)


def has_address_room(size: int) -> bool:
    """Whether `size` more bytes fit under the cap on the address space, if there is one."""
    free = _free_address_space()
    return free is None or free >= size


def format_size(size: int) -> str:
    """`350 MB`, `1.2 GB`."""
    return f"{size / 1e6:.0f} MB" if size < 1e9 else f"{size / 1e9:,.1f} GB"


def is_exhaustion(error: BaseException | None) -> bool:
    """Whether `error`, or its cause, is a lack of memory under whatever class."""
    if error is None:
        return False
    foreign = not type(error).__module__.startswith("trollsign")
    refused = foreign and any(words in str(error) for words in _REFUSALS)
    return isinstance(error, MemoryError) or refused or is_exhaustion(error.__cause__)


def _reserve_blas_buffer(package: str) -> None:
    module = f"{package}.linalg"
    if not has_address_room(_BUFFER_SIZE if module in sys.modules else _LOADING_SIZE):
        raise MemoryError
    importlib.import_module(module).solve(np.eye(256) + 1, np.ones((256, 256)))


@functools.cache
def start_blas(package: str) -> None:
    """Under a cap on the address space, make NumPy's or SciPy's BLAS take its buffer now.

    OpenBLAS asks for it at the first product, and ends the process or hangs if it is refused.
    """
    if _address_limit() is None:
        return
    _reserve_blas_buffer(package)
    # In a forked child, setting the number of threads takes that buffer, so another is needed.
    with single_threaded_blas():
        _reserve_blas_buffer(package)
