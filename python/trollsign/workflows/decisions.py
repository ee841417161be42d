"""Sorts predictions into those to act on, at a target precision, and those to review."""

import numpy as np
from numpy.typing import NDArray

from trollsign._base import checks
from trollsign._base.notes import counted, warn
from trollsign._base.results import Columns
from trollsign.exceptions import InputError
from trollsign.models import Model
from trollsign.models._internals import gives_probabilities

_DECISIONS = np.array(["negative", "positive", "review"], object)


def check_precision(model: Model, precision: float | None) -> None:
    """Refuse `precision=` if it could not be honoured once `model` is fitted."""
    if precision is None:
        return
    checks.number("precision", precision, 0, 1)
    if not gives_probabilities(model):
        raise InputError(
            f"`precision=` needs probabilities, which {type(model).__name__} does not give; "
            "leave it out, or choose another `model=`",
            option="precision",
        )


class Decider:
    """Adds the column `decision` to blocks of predictions, and counts each decision."""

    def __init__(self, model: Model, precision: float) -> None:
        # Few predictions ask for a precision, and the others need not import the evaluations.
        from trollsign.evaluation import precision_threshold

        check_precision(model, precision)
        self._precision = precision
        self._negative_cut = precision_threshold(model, precision, sign=-1).probability
        # Where nearly all signs are positive, the target can hold even with hostile-looking edges
        # among the positives. Those are the very edges that someone should see.
        self._positive_cut = max(precision_threshold(model, precision, sign=1).probability, 0.5)
        self._counts = np.zeros(len(_DECISIONS), np.int64)

    def decided(self, columns: Columns, is_known: NDArray[np.bool_] | None = None) -> Columns:
        """`columns` and the decisions. A row whose sign `is_known` is not counted in the queue."""
        positive = columns["predicted_probability"]
        conditions = [1 - positive >= self._negative_cut, positive >= self._positive_cut]
        choices = np.select(conditions, [0, 1], default=2)
        in_queue = choices if is_known is None else choices[~is_known]
        self._counts += np.bincount(in_queue, minlength=len(_DECISIONS))
        return columns | {"decision": _DECISIONS[choices]}

    def note_queue(self) -> None:
        """Say how many of the rows so far are left to review."""
        n_negative, n_positive, n_review = self._counts.tolist()
        warn(
            f"the review queue has {counted(n_review, 'row')} of the {self._counts.sum():,} "
            f"without a sign; at a precision of {100 * self._precision:g}%, {n_negative:,} can be "
            f"taken as negative and {n_positive:,} as positive.",
            code="review_queue",
        )
