"""A model's verdicts as columns, with the parts of each score if they are asked for."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Positions
from trollsign.exceptions import InputError
from trollsign.io._read import Rows
from trollsign.io.write.table import Column, Numbers, Texts
from trollsign.models import Model, TrollStack
from trollsign.models._internals import (
    Explaining,
    Predictions,
    explain_edges,
    explain_pairs,
    gives_probabilities,
    predict_edges,
    predict_ids,
)
from trollsign.models._stack.explanation import Explanation
from trollsign.models._stream import StreamExplanation

#: The values of each of a judge's columns.
Values: TypeAlias = list[NDArray[Any]]

_ACROSS_PARTS = ("of_which_times", "of_which_ratings", "situation")


def check_explains(model: Model) -> None:
    """Refuse `--explain` for a model whose scores have no such parts."""
    if not isinstance(model, Explaining):
        raise InputError(
            f"`explain=` needs the model stack or one of its variants, not {type(model).__name__}; "
            "leave it out, or choose another `model=`"
        )


def as_columns(values: Iterable[NDArray[Any]]) -> list[Column]:
    """A judge's values, ready to be written."""

    def column(array: NDArray[Any]) -> Column:
        if array.dtype == object:
            return Texts(array)
        return array if array.dtype == np.int8 else Numbers(array.round(6))

    return [column(array) for array in values]


class Predictor:
    """Asks a fitted model about edges and pairs."""

    def __init__(self, model: Model, explains: bool) -> None:
        self.model = model
        self._explaining = model if explains and isinstance(model, Explaining) else None
        params = model.get_params()
        #: Boosted trees and a moved cut change the score beyond its four parts.
        self._has_rest = bool(params.get("boost")) or params.get("objective") == "mcc"

    def header(self, prefix: str = "") -> list[str]:
        """The columns' names, with `prefix` before those of the verdict itself."""
        own = ["sign", "score", *["probability"] * gives_probabilities(self.model)]
        names = [prefix + name for name in own]
        if isinstance(self._explaining, TrollStack):
            parts = [*Explanation._fields, *["rest"] * self._has_rest]
            return [*names, *(f"from_{part}" for part in parts), *_ACROSS_PARTS]
        if self._explaining is not None:
            return [*names, *(f"from_{part}" for part in StreamExplanation._fields)]
        return names

    def _values(self, verdicts: Predictions, why: Explanation | StreamExplanation | None) -> Values:
        values: Values = [array for array in (*verdicts, *(why or ())) if array is not None]
        if not isinstance(why, Explanation):
            return values
        rest = [verdicts.scores - sum(why)] if self._has_rest else []
        return [*values, *rest, why.times, why.ratings, why.situation]

    def of_edges(self, edges: Positions) -> Values:
        why = None if self._explaining is None else explain_edges(self._explaining, edges)
        return self._values(predict_edges(self.model, edges), why)

    def of_pairs(self, pairs: Rows) -> Values:
        asked = pairs.sources, pairs.targets, pairs.times
        why = None if self._explaining is None else explain_pairs(self._explaining, *asked)
        return self._values(predict_ids(self.model, *asked), why)
