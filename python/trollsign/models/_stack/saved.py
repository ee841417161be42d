"""What a fitted TrollStack saves, and how the files and pickles of earlier releases become that."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from trollsign._base.saving import State, ensure
from trollsign.models._stack import trees
from trollsign.models._stack.features import all_specs
from trollsign.models._stack.held_out import none_held_out
from trollsign.models._stack.network import Repeats
from trollsign.models._stack.parts import PAIR, Parts
from trollsign.models._stack.situations import SHAPE
from trollsign.models._stack.specs import Specs, core_specs, names_of
from trollsign.models._stack.task import Task

if TYPE_CHECKING:
    from trollsign.models._model import Learned, Shapes

SHAPES: Shapes = {
    "weights": (np.float64, None, None),
    "bases": (np.float64, None, None),
    "routes": (np.uint8, *SHAPE),
    "repeats": (np.uint8,),
    "held_out_edges": (np.uint32, None),
    "held_out_scores": (np.float64, None),
    "held_out_parts": (np.float64, None, None),
    "sides": (np.float64, None, None, None),
    "stamp": (np.float64, None),
    "cut": (np.float64,),
    "rated": (np.uint8,),
    "scales": (np.float64, None),
    "horizons": (np.float64, None),
    "least_blank": (np.float64, 2),
    "later_share": (np.float64,),
    "owners": (np.uint8, None),
    **trees.SHAPES,
}
_SINCE_VERSION_3 = ("repeats", "sides", "stamp", *none_held_out(0))
_WEIGHTS = ("weights", "bases", "sides", "cut", "held_out_scores", "held_out_parts")
_FIRST_WIDTH = 171
_FIRST_SHAPES: Shapes = {
    "weights": (np.float64, _FIRST_WIDTH),
    "bases": (np.float64, 4),
    "cut": (np.float64,),
    **trees.SHAPES,
}


def _specs_of(task: Task, learned: Learned) -> Specs:
    """The features that the columns of `learned` stand for."""
    repeated = bool(learned["repeats"] == Repeats.LEARNED)
    core = core_specs(bool(learned["rated"]), len(learned["scales"]) > 0, repeated)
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
    """Version 2 scored a known edge with the ordinary weights, and knew nothing of repeats."""
    ensure(second["bases"].shape[1] == PAIR, "the parts do not fit the features")
    bases = np.pad(second["bases"], [(0, 0), (0, 1)])
    added: Learned = {
        "repeats": np.array(Repeats.IGNORED, np.uint8),
        "sides": np.empty((len(bases), 0, 0)),
        "stamp": np.empty(0),
    }
    return second | added | none_held_out(bases.shape[1]) | {"bases": bases}


def upgraded(learned: Learned) -> Learned:
    """What any release learned, in today's form."""
    if "routes" not in learned:
        learned = _from_version_1(learned)
    return learned if "repeats" in learned else _from_version_2(learned)


def _check(learned: Learned, task: Task, width: int) -> None:
    graph = task.graph
    heads, scales = len(learned["bases"]), learned["scales"]
    ensure(learned["weights"].shape == (heads, width), "the weights do not fit the features")
    ensure(learned["routes"].max() < heads, "a route leads to no weights")
    ensure(trees.is_sound(learned, width), "a tree is malformed")
    ensure(len(learned["owners"]) == len(learned["roots"]), "a tree has no owner")
    sides = (heads, 0, 0) if task.labels is None else (heads, 2, width + 1)
    ensure(learned["sides"].shape == sides, "the weights do not fit the ratings")
    largest = max(np.abs(learned[name]).max(initial=0) for name in _WEIGHTS)
    ensure(largest <= 1e9, "a weight is out of range")
    ensure(learned["repeats"] <= max(Repeats), "the treatment of repeats is unknown")
    ensure(0 <= learned["later_share"] <= 1, "a share is out of range")
    ensure(not learned["rated"] or graph.weights is not None, "the ratings are missing")
    ensure(not len(scales) or graph.times is not None, "the times are missing")
    ensure((len(scales), len(learned["horizons"])) in ((0, 0), (4, 2)), "a time is missing")
    ensure(len(learned["stamp"]) in (0, 2), "a time is missing")
    ensure(np.all(np.diff(scales, prepend=0) > 0), "the scales of time do not ascend")


def _check_parts(learned: Learned, n_parts: int) -> None:
    edges, parts = learned["held_out_edges"], learned["held_out_parts"]
    ensure(learned["bases"].shape[1] == n_parts, "the parts do not fit the features")
    ensure(parts.shape == (len(edges), n_parts), "the held-out scores do not fit their edges")
    ensure(len(learned["held_out_scores"]) == len(edges), "a held-out score is missing")
    ensure(np.all(edges[:-1] < edges[1:]), "the held-out edges do not ascend")


def _in_present_order(learned: Learned, saved_names: list[str], names: list[str]) -> Learned:
    """Move each column to where its feature stands now. A feature added since has no weight."""
    ensure(set(saved_names) <= set(names), "it names a feature that this trollsign lacks")
    places = np.array([*map(names.index, saved_names), len(names)])
    weights = np.zeros((len(learned["weights"]), len(names)))
    weights[:, places[:-1]] = learned["weights"]
    sides = learned["sides"]
    if sides.size:
        sides = np.zeros((*sides.shape[:2], len(names) + 1))
        sides[..., places] = learned["sides"]
    return learned | trees.with_columns(learned, places) | {"weights": weights, "sides": sides}


def learned_from(state: State, saved_names: list[str] | None, task: Task) -> Learned:
    """The checked arrays of `state`. A file of version 1 has no names.

    One without a `later_share` never takes an undated pair for a later one.
    """
    shapes = _FIRST_SHAPES if saved_names is None else SHAPES
    if "repeats" not in state.arrays:
        shapes = {name: shape for name, shape in shapes.items() if name not in _SINCE_VERSION_3}
    state = state._replace(arrays={"later_share": np.array(0.0), **state.arrays})
    learned = upgraded({name: state.array(name, *shape) for name, shape in shapes.items()})
    specs = _specs_of(task, learned)
    if saved_names is None:
        saved_names = names_of(specs)[:_FIRST_WIDTH]
    _check(learned, task, len(saved_names))
    _check_parts(learned, len(Parts(specs).columns))
    return _in_present_order(learned, saved_names, names_of(specs))
