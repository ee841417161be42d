"""Names that cost an import only when they are used, which keeps the start of a command short."""

import importlib
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from trollsign._base import memory


def module(name: str) -> Any:
    """Import a module. If a library that it needs does not fit in memory, raise `MemoryError`."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        if memory.is_exhaustion(error):
            raise MemoryError(f"there is not enough memory to load {name}") from error
        raise


def attributes(
    package: str, homes: Mapping[str, Sequence[str]]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """The `__getattr__` and the `__dir__` of a package that borrows names from other modules.

    Args:
        homes: The names that each module lends. The modules are named from within `trollsign`.
    """
    home_of = {name: home for home, names in homes.items() for name in names}

    def find(name: str) -> object:
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(module(f"trollsign.{home_of[name]}"), name)

    def listed() -> list[str]:
        return sorted({*vars(sys.modules[package]), *home_of})

    return find, listed
