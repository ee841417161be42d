"""A column in the form that the core's regression reads, and that regression's saved weights."""

from __future__ import annotations

from statistics import NormalDist
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats
from trollsign._base.attribute_kinds import Attribute
from trollsign._base.saving import State, ensure
from trollsign._base.text_column import TextColumn
from trollsign.models._stack.attributes.labels import MODELS, Singles

#: Text and whether it names categories, numbers and whether they are discrete, or two categories.
Input: TypeAlias = tuple[Any, Any]
#: A row for each hash, with its weight in each model.
Weights: TypeAlias = NDArray[np.int16]

#: The number of cells from which a scale is judged.
_SAMPLE = 100_000
#: The quantiles at which a scale has knots. They are evenly spaced as normal scores.
_QUANTILES = np.array([0, *map(NormalDist().cdf, np.linspace(-3, 3, 49)), 1])
#: No normal score is larger than this.
_LARGEST_SCORE = 4.0


class NumberScale(NamedTuple):
    """Maps numbers to normal scores, so that neither their unit nor their skew matters."""

    knots: Floats
    scores: Floats
    #: Whether the numbers are whole and repeat, so that they may be the codes of categories.
    is_discrete: bool

    @classmethod
    def of(cls, column: Attribute) -> NumberScale | None:
        """The scale of a numeric column, or `None` for text. No label has a part in it."""
        if isinstance(column.values, TextColumn):
            return None
        filled = column.values[~np.isnan(column.values)]
        if not len(filled):
            return cls(np.zeros(1), np.zeros(1), False)
        sample = np.sort(filled[:: 1 + len(filled) // _SAMPLE])
        knots = np.unique(sample[np.rint(_QUANTILES * (len(sample) - 1)).astype(int)])
        ranks = np.searchsorted(sample, knots, "left") + np.searchsorted(sample, knots, "right")
        scores = np.array([NormalDist().inv_cdf(rank / (2 * len(sample))) for rank in ranks])
        repeats = np.count_nonzero(np.diff(sample)) < len(sample) / 4
        return cls(knots, scores, bool(repeats and (sample == np.trunc(sample)).all()))

    def normal_scores(self, numbers: Any) -> Singles:
        """The normal score of each number, or NaN for a blank."""
        scores = np.interp(numbers, self.knots, self.scores)
        scores = np.clip(scores, -_LARGEST_SCORE, _LARGEST_SCORE).astype(np.float32)
        scores[np.isnan(numbers)] = np.nan
        return np.asarray(scores)


def input_of(column: Attribute, scale: NumberScale | None) -> Input:
    """`column` as the core reads it. It has a `scale` exactly if it is numeric."""
    if scale is None:
        return column.values, column.kind == "category"
    return scale.normal_scores(column.values), scale.is_discrete


def scale_state(scale: NumberScale | None) -> State:
    if scale is None:
        return State({}, {})
    return State({"discrete": scale.is_discrete}, {"knots": scale.knots, "scores": scale.scores})


def scale_from(state: State, column: Attribute) -> NumberScale | None:
    if isinstance(column.values, TextColumn):
        return None
    knots = state.array("knots", np.float64, None)
    ensure(len(knots) and (knots[:-1] < knots[1:]).all(), "an attribute's scale does not rise")
    scores, is_discrete = state.array("scores", np.float64, len(knots)), state.values["discrete"]
    ensure(type(is_discrete) is bool, "an attribute's scale is not valid")
    return NumberScale(knots, scores, is_discrete)


def weights_state(weights: Weights) -> State:
    """Most rows are zeros, so only the others are saved, with a bit for each row."""
    halves = weights.view(np.uint64)
    is_used = (halves[:, 0] | halves[:, 1]) != 0
    return State({}, {"used": np.packbits(is_used), "weights": weights.compress(is_used, axis=0)})


def weights_from(state: State) -> Weights:
    is_used = np.unpackbits(state.array("used", np.uint8, None)).view(bool)
    ensure(0 < len(is_used) <= 1 << 24, "an attribute has the wrong number of weights")
    weights = np.zeros((len(is_used), MODELS), np.int16)
    weights[is_used] = state.array("weights", np.int16, int(np.count_nonzero(is_used)), MODELS)
    return weights
