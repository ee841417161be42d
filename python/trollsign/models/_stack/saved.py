"""What a fitted TrollStack saves, and how the files and pickles of earlier releases become that."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from trollsign._base.saving import State, ensure
from trollsign.graph import SignedGraph
from trollsign.models._stack import trees
from trollsign.models._stack.features import all_specs
from trollsign.models._stack.parts import PAIR, Parts
from trollsign.models._stack.situations import N_FOLDS, SHAPE, When
from trollsign.models._stack.specs import Specs, core_specs, names_of
from trollsign.models._stack.task import Task

if TYPE_CHECKING:
    from trollsign.models._model import Learned, Shapes

SHAPES: Shapes = {
    "weights": (np.float64, None, None),
    "bases": (np.float64, None, None),
    "routes": (np.uint8, *SHAPE),
    "fold_routes": (np.uint8, 2 * N_FOLDS),
    "cut": (np.float64,),
    "rated": (np.uint8,),
    "scales": (np.float64, None),
    "horizons": (np.float64, None),
    "least_blank": (np.float64, 2),
    "later_share": (np.float64,),
    "owners": (np.uint8, None),
    **trees.SHAPES,
}
_SINCE_VERSION_3 = ("fold_routes",)
_FIRST_WIDTH = 171
_FIRST_SHAPES: Shapes = {
    "weights": (np.float64, _FIRST_WIDTH),
    "bases": (np.float64, 4),
    "cut": (np.float64,),
    **trees.SHAPES,
}


def specs_of(task: Task, learned: Learned) -> Specs:
    """The features that the columns of `learned` stand for."""
    core = core_specs(bool(learned["rated"]), len(learned["scales"]) > 0)
    return all_specs(core, task.sources)


def _from_version_1(first: Learned) -> Learned:
    """Version 1 had one head for every pair, on the features of signs alone."""
    return first | {
        "weights": first["weights"][None],
        "bases": np.append(first["bases"], [0, 0])[None],
        "routes": np.zeros(SHAPE, np.uint8),
        "rated": np.array(0, np.uint8),
        "scales": np.empty(0),
        "horizons": np.empty(0),
        "least_blank": np.zeros(2),
        "later_share": np.array(0.0),
        "owners": np.zeros(len(first["roots"]), np.uint8),
    }


def _from_version_2(second: Learned) -> Learned:
    """Version 2 scored a known edge with the ordinary weights, and had no part for the pair."""
    ordinary = second["routes"][[When.UNDATED, When.DURING], 0, 0]
    ensure(second["bases"].shape[1] == PAIR, "the parts do not fit the features")
    return second | {
        "bases": np.pad(second["bases"], [(0, 0), (0, 1)]),
        "fold_routes": ordinary.repeat(N_FOLDS),
    }


def upgraded(learned: Learned) -> Learned:
    """What any release learned, in today's form."""
    if "routes" not in learned:
        learned = _from_version_1(learned)
    return learned if "fold_routes" in learned else _from_version_2(learned)


def _check(learned: Learned, graph: SignedGraph, width: int) -> None:
    heads, scales = len(learned["bases"]), learned["scales"]
    ensure(learned["weights"].shape == (heads, width), "the weights do not fit the features")
    routes = np.append(learned["routes"], learned["fold_routes"])
    ensure(routes.max() < heads, "a route leads to no weights")
    ensure(trees.is_sound(learned, width), "a tree is malformed")
    ensure(len(learned["owners"]) == len(learned["roots"]), "a tree has no owner")
    largest = max(np.abs(learned[name]).max() for name in ("weights", "bases", "cut"))
    ensure(largest <= 1e9, "a weight is out of range")
    ensure(0 <= learned["later_share"] <= 1, "a share is out of range")
    ensure(not learned["rated"] or graph.weights is not None, "the ratings are missing")
    ensure(not len(scales) or graph.times is not None, "the times are missing")
    ensure((len(scales), len(learned["horizons"])) in ((0, 0), (4, 2)), "a time is missing")
    ensure(np.all(np.diff(scales, prepend=0) > 0), "the scales of time do not ascend")


def _in_present_order(learned: Learned, saved_names: list[str], names: list[str]) -> Learned:
    """Move each column to where its feature stands now. A feature added since has no weight."""
    ensure(set(saved_names) <= set(names), "it names a feature that this trollsign lacks")
    places = np.array([*map(names.index, saved_names), len(names)])
    weights = np.zeros((len(learned["weights"]), len(names)))
    weights[:, places[:-1]] = learned["weights"]
    return learned | trees.with_columns(learned, places) | {"weights": weights}


def learned_from(state: State, saved_names: list[str] | None, task: Task) -> Learned:
    """The checked arrays of `state`. A file of version 1 has no names.

    One without a `later_share` never takes an undated pair for a later one.
    """
    shapes = _FIRST_SHAPES if saved_names is None else SHAPES
    if "fold_routes" not in state.arrays:
        shapes = {name: shape for name, shape in shapes.items() if name not in _SINCE_VERSION_3}
    state = state._replace(arrays={"later_share": np.array(0.0), **state.arrays})
    learned = upgraded({name: state.array(name, *shape) for name, shape in shapes.items()})
    specs = specs_of(task, learned)
    if saved_names is None:
        saved_names = names_of(specs)[:_FIRST_WIDTH]
    _check(learned, task.graph, len(saved_names))
    n_parts = len(Parts(specs).columns)
    ensure(learned["bases"].shape[1] == n_parts, "the parts do not fit the features")
    return _in_present_order(learned, saved_names, names_of(specs))
