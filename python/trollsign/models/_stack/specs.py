"""What is declared about each feature, so that no code has to interpret a feature's name."""

from collections.abc import Sequence
from enum import Flag, auto
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats

#: A row of features for each query or example.
Table: TypeAlias = NDArray[np.float32]
Mask: TypeAlias = NDArray[np.bool_]

ENDS = ("source", "target")


class Needs(Flag):
    """What a query must have for a feature to mean the same as in the training examples."""

    NOTHING = 0
    #: The source has an outgoing edge whose sign is known.
    SOURCE_SIGNS = auto()
    #: The source has an outgoing edge.
    SOURCE_EDGES = auto()
    #: The source is a node of the graph.
    SOURCE_NODE = auto()
    #: The target has an incoming edge whose sign is known.
    TARGET_SIGNS = auto()
    #: The target has an incoming edge.
    TARGET_EDGES = auto()
    #: The target is a node of the graph.
    TARGET_NODE = auto()
    #: The graph is directed.
    DIRECTIONS = auto()
    #: The graph has times, and so has the query.
    TIMES = auto()
    RATINGS = auto()
    #: The graph has repeated pairs.
    REPEATS = auto()


class FeatureSpec(NamedTuple):
    """One column of the features."""

    #: Unique, and the key under which a saved model holds the feature's weight.
    name: str
    #: `"source"`, `"target"`, `"reverse"`, `"triads"` or `"pair"`, which are the parts of an
    #: explanation. A feature of an `attribute` may be in any other group.
    group: str
    #: The end that it describes, if it describes only one.
    end: str | None = None
    needs: Needs = Needs.NOTHING
    #: Its weight before any example is seen.
    prior: float = 0.0
    #: The user's column that it comes from, which then has its own part of an explanation.
    attribute: str | None = None


Specs: TypeAlias = Sequence[FeatureSpec]


@cache
def core_specs(rated: bool, timed: bool, repeated: bool) -> tuple[FeatureSpec, ...]:
    """The features that the core computes, as rust/core/src/stack/columns.rs declares them."""
    specs = []
    for name, group, end, need_names, prior in _core.stack_features(rated, timed, repeated):
        needs = Needs(sum(Needs[need].value for need in need_names))
        specs.append(FeatureSpec(name, group, end, needs, prior))
    return tuple(specs)


def names_of(specs: Specs) -> list[str]:
    return [spec.name for spec in specs]


def priors_of(specs: Specs) -> Floats:
    return np.array([spec.prior for spec in specs], float)


def needing(specs: Specs, needs: Needs) -> Mask:
    """Which of the features need any of `needs`."""
    return np.array([bool(spec.needs & needs) for spec in specs])
