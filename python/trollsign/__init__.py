"""Predict whether each link of a directed network is friendly or hostile.

Data goes one way: file or frame -> `SignedGraph` -> (sampler) -> model -> predictions -> metrics.
"""

import importlib as _importlib
import typing as _typing

from trollsign import measures, metrics
from trollsign._errors import InputError, NotFittedError, TrollsignError, TrollsignWarning
from trollsign._threads import get_num_threads, set_num_threads
from trollsign.graph import SignedGraph
from trollsign.models import BLC, ALClog, ALCone, Model, OnlineLearner, TrollStack

if _typing.TYPE_CHECKING:
    from trollsign import baselines, datasets
    from trollsign.evaluation import evaluate, split
    from trollsign.io import load, read_edges, write_edges

    __version__: str

__all__ = [
    "BLC",
    "ALClog",
    "ALCone",
    "InputError",
    "Model",
    "NotFittedError",
    "OnlineLearner",
    "SignedGraph",
    "TrollStack",
    "TrollsignError",
    "TrollsignWarning",
    "baselines",
    "datasets",
    "evaluate",
    "get_num_threads",
    "load",
    "measures",
    "metrics",
    "read_edges",
    "set_num_threads",
    "split",
    "write_edges",
]

# Imported on first use, which keeps `import trollsign` about as quick as `import numpy`.
_LAZY_MODULES = ("baselines", "datasets", "evaluation", "io", "plot", "sklearn", "spark")
_LAZY_NAMES = {
    "evaluate": "evaluation",
    "split": "evaluation",
    "load": "io",
    "read_edges": "io",
    "write_edges": "io",
}

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _LAZY_MODULES:
            return _importlib.import_module(f"trollsign.{name}")
        if name in _LAZY_NAMES:
            return getattr(_importlib.import_module(f"trollsign.{_LAZY_NAMES[name]}"), name)
        if name == "__version__":
            return _importlib.import_module("importlib.metadata").version("trollsign")
        raise AttributeError(f"module 'trollsign' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
