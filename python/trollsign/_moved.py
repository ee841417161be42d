"""Keeps released pickles loading: they name classes by the private modules that held them."""

import importlib
import sys
from types import ModuleType

#: Each former module, and the one that has its classes now.
_HOMES = {
    "trollsign._audit": "trollsign.measures._audit",
    "trollsign._building": "trollsign.graph",
    "trollsign._errors": "trollsign.exceptions",
    "trollsign._saving": "trollsign._base.saving",
    "trollsign.models._base": "trollsign.models._model",
}


class _Forwarder(ModuleType):
    def __getattr__(self, name: str) -> object:
        # Tools that walk `sys.modules` ask for `__file__` and the like, which must import nothing.
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(importlib.import_module(_HOMES[self.__name__]), name)


def forward_former_modules() -> None:
    """Let each former module be imported, as a stand-in for its new home."""
    for name in _HOMES:
        sys.modules.setdefault(name, _Forwarder(name))
