"""Predict whether each link of a directed network is friendly or hostile.

`predict` takes a table of interactions and returns it with predictions. For more control, build a
`SignedGraph` with `read_edges` or `SignedGraph.from_frame`, and fit a model such as `TrollStack`.
"""

import typing as _typing

from trollsign import _moved, exceptions
from trollsign._base import lazy as _lazy
from trollsign._base.threads import get_num_threads, set_num_threads
from trollsign.exceptions import InputError, NotFittedError, TrollsignError, TrollsignWarning

if _typing.TYPE_CHECKING:
    from trollsign import baselines, datasets, labelling, measures, metrics
    from trollsign.evaluation import evaluate, precision_threshold, split
    from trollsign.graph import SignedGraph
    from trollsign.io import load, read_edges, write_edges
    from trollsign.labelling import suggest
    from trollsign.measures._audit import audit
    from trollsign.measures._rings import rings
    from trollsign.models import (
        BLC,
        ALClog,
        ALCone,
        Model,
        OnlineLearner,
        RatingRegressor,
        TrollStack,
        TrollStream,
    )
    from trollsign.workflows.frames import predict
    from trollsign.workflows.streams.resumable import ResumableStream

    __version__: str

__all__ = [
    "BLC",
    "ALClog",
    "ALCone",
    "InputError",
    "Model",
    "NotFittedError",
    "OnlineLearner",
    "RatingRegressor",
    "ResumableStream",
    "SignedGraph",
    "TrollStack",
    "TrollStream",
    "TrollsignError",
    "TrollsignWarning",
    "audit",
    "baselines",
    "datasets",
    "evaluate",
    "exceptions",
    "get_num_threads",
    "labelling",
    "load",
    "measures",
    "metrics",
    "precision_threshold",
    "predict",
    "read_edges",
    "rings",
    "set_num_threads",
    "split",
    "suggest",
    "write_edges",
]

# Each module, with the names that it lends to this one. All are imported on first use, so that
# reading a file does not import the models.
_LAZY_MODULES = {
    "baselines": (),
    "datasets": (),
    "evaluation": ("evaluate", "precision_threshold", "split"),
    "graph": ("SignedGraph",),
    "io": ("load", "read_edges", "write_edges"),
    "labelling": ("suggest",),
    "measures": (),
    "measures._audit": ("audit",),
    "measures._rings": ("rings",),
    "metrics": (),
    "models": (
        "BLC",
        "ALClog",
        "ALCone",
        "Model",
        "OnlineLearner",
        "RatingRegressor",
        "TrollStack",
        "TrollStream",
    ),
    "plot": (),
    "report": (),
    "sklearn": (),
    "spark": (),
    "workflows": (),
    "workflows.frames": ("predict",),
    "workflows.streams.resumable": ("ResumableStream",),
}
_find_lent_name, _ = _lazy.attributes(__name__, _LAZY_MODULES)

_moved.forward_former_modules()

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _LAZY_MODULES:
            return _lazy.module(f"trollsign.{name}")
        if name == "__version__":
            return _lazy.module("importlib.metadata").version("trollsign")
        return _find_lent_name(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
