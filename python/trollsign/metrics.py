"""How well predictions match the truth. Each takes `(truth, predicted)`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import Floats
from trollsign._base.columns import as_column, as_ratings, same_length
from trollsign._base.cuts import Cuts
from trollsign._base.reliability import Reliability
from trollsign.exceptions import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

__all__ = [
    "Confusion",
    "accuracy",
    "auc",
    "average_precision",
    "calibration_error",
    "confusion",
    "f1",
    "log_loss",
    "mcc",
    "precision",
    "recall",
    "rmse",
]


class Confusion(NamedTuple):
    """The four counts of right and wrong predictions.

    Attributes:
        tp: Positive edges predicted positive.
        fp: Negative edges predicted positive.
        fn: Positive edges predicted negative.
        tn: Negative edges predicted negative.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.Confusion(tp=2, fp=1, fn=0, tn=1).accuracy
        0.75
    """

    tp: int
    fp: int
    fn: int
    tn: int

    @property
    def accuracy(self) -> float:
        """The share of right predictions; NaN if there are no edges."""
        return (self.tp + self.tn) / sum(self) if sum(self) else math.nan

    @property
    def mcc(self) -> float:
        """Matthews' correlation coefficient; 0 if its denominator is 0."""
        tp, fp, fn, tn = map(int, self)
        spread = (tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)
        return (tp * tn - fp * fn) / math.sqrt(spread) if spread else 0.0


def _numbers(values: ArrayLike, role: str) -> NDArray[Any]:
    column = as_column(values, role)
    return column if column.dtype.kind in "iuf" else as_ratings(column, role)


def _positive(signs: ArrayLike, role: str) -> NDArray[np.bool_]:
    numbers = _numbers(signs, role)
    positive = numbers > 0
    if not (known := positive | (numbers < 0)).all():
        at = int(np.argmin(known))
        raise InputError(f"{role}[{at}] is {numbers[at]}, an unknown sign; expected +1 or -1")
    return positive


def confusion(truth: ArrayLike, predicted: ArrayLike) -> Confusion:
    """Count the right and the wrong predictions of each sign.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: The predicted signs, in the same order.

    Returns:
        The true and false positives, then the false and true negatives, as Python integers.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.confusion([1, 1, -1, -1], [1, 1, 1, -1])
        Confusion(tp=2, fp=1, fn=0, tn=1)
    """
    actual, guessed = _positive(truth, "truth"), _positive(predicted, "predicted")
    same_length(truth=actual, predicted=guessed)
    tp = int(np.count_nonzero(actual & guessed))
    fp, fn = int(np.count_nonzero(guessed)) - tp, int(np.count_nonzero(actual)) - tp
    return Confusion(tp, fp, fn, len(actual) - tp - fp - fn)


def accuracy(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The share of right predictions.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: The predicted signs, in the same order.

    Returns:
        A share from 0 to 1; NaN if there are no edges.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.accuracy([1, 1, -1, -1], [1, 1, 1, -1])
        0.75
    """
    return confusion(truth, predicted).accuracy


def mcc(truth: ArrayLike, predicted: ArrayLike) -> float:
    """Matthews' correlation coefficient.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: The predicted signs, in the same order.

    Returns:
        A value from -1 to 1; 0 when either side has one sign only.

    Example:
        >>> import trollsign as ts
        >>> round(ts.metrics.mcc([1, 1, -1, -1], [1, 1, 1, -1]), 2)
        0.58
    """
    return confusion(truth, predicted).mcc


def _counts_for(sign: int, truth: ArrayLike, predicted: ArrayLike) -> tuple[int, int, int]:
    """The hits, the false alarms and the misses for one class."""
    tp, fp, fn, tn = confusion(truth, predicted)
    return (tp, fp, fn) if checks.choice("sign", sign, (1, -1)) == 1 else (tn, fn, fp)


def f1(truth: ArrayLike, predicted: ArrayLike, *, sign: int = 1) -> float:
    """The F1 score: the harmonic mean of one class's precision and recall.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: The predicted signs, in the same order.
        sign: The class to score: 1 or -1.

    Returns:
        A value from 0 to 1; 0 if the class is neither present nor predicted.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.f1([1, 1, -1, -1], [1, 1, 1, -1])
        0.8
    """
    hits, false_alarms, misses = _counts_for(sign, truth, predicted)
    return 2 * hits / (2 * hits + false_alarms + misses) if hits else 0.0


def precision(truth: ArrayLike, predicted: ArrayLike, *, sign: int = -1) -> float:
    """The share of the edges predicted to have `sign` that do have it.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: The predicted signs, in the same order.
        sign: The class to score: -1 or 1.

    Returns:
        A share from 0 to 1; NaN if the class is never predicted.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.precision([1, 1, -1, -1], [1, 1, 1, -1])
        1.0
    """
    hits, false_alarms, _ = _counts_for(sign, truth, predicted)
    return hits / (hits + false_alarms) if hits + false_alarms else math.nan


def recall(truth: ArrayLike, predicted: ArrayLike, *, sign: int = -1) -> float:
    """The share of the edges with `sign` that are predicted to have it.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: The predicted signs, in the same order.
        sign: The class to score: -1 or 1.

    Returns:
        A share from 0 to 1; NaN if the class is not present.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.recall([1, 1, -1, -1], [1, 1, 1, -1])
        0.5
    """
    hits, _, misses = _counts_for(sign, truth, predicted)
    return hits / (hits + misses) if hits + misses else math.nan


def _signs_and_scores(truth: ArrayLike, predicted: ArrayLike) -> tuple[NDArray[np.bool_], Floats]:
    actual, scores = _positive(truth, "truth"), _numbers(predicted, "predicted")
    same_length(truth=actual, predicted=scores)
    if np.isnan(scores).any():
        raise InputError(f"predicted[{int(np.argmax(np.isnan(scores)))}] is NaN")
    return actual, scores


def average_precision(truth: ArrayLike, predicted: ArrayLike, *, sign: int = -1) -> float:
    """The precision for `sign`, averaged over every level of recall.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: A score for each edge, which is higher for more positive ones, even if `sign` is
            -1.
        sign: The class to score: -1 or 1.

    Returns:
        A value from 0 to 1, where random scores give the class's share; NaN if it is not present.

    Example:
        >>> import trollsign as ts
        >>> round(ts.metrics.average_precision([1, 1, -1, -1], [0.9, 0.2, 0.4, 0.1]), 3)
        0.833
    """
    is_positive, scores = _signs_and_scores(truth, predicted)
    sign = checks.choice("sign", sign, (1, -1))
    return Cuts.of(is_positive == (sign == 1), sign * scores.astype(float)).average_precision


def auc(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The area under the ROC curve. A tie counts half.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: A score for each edge, which is higher for more positive ones.

    Returns:
        An area from 0 to 1; NaN unless both signs occur in `truth`.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.auc([1, 1, -1, -1], [0.9, 0.2, 0.4, 0.1])
        0.75
    """
    actual, scores = _signs_and_scores(truth, predicted)
    positives, negatives = np.sort(scores[actual]), np.sort(scores[~actual])
    if not len(positives) or not len(negatives):
        return math.nan
    below = int(np.searchsorted(negatives, positives, "left").sum())
    not_above = int(np.searchsorted(negatives, positives, "right").sum())
    return (below + not_above) / (2 * len(positives) * len(negatives))


def _probabilities(predicted: Any) -> Floats:
    """The probabilities of +1, from a column of them or from the two of `predict_proba`."""
    if hasattr(predicted, "shape"):
        is_table = len(predicted.shape) == 2
    else:
        is_table = isinstance(predicted, list | tuple) and np.ndim(predicted[:1]) == 2
    if is_table:
        predicted = _second_column(predicted)
    probabilities = np.asarray(_numbers(predicted, "predicted"), float)
    if not (valid := (probabilities >= 0) & (probabilities <= 1)).all():
        at = int(np.argmin(valid))
        raise InputError(
            f"predicted[{at}] is {probabilities[at]:g}; expected a probability from 0 to 1, "
            "such as predict_proba gives"
        )
    return probabilities


def _second_column(rows: Any) -> Floats:
    expected = "each row of predicted must hold the probabilities of -1 and +1, which add up to 1"
    try:
        table = np.asarray(rows, float)
    except (TypeError, ValueError) as error:
        raise InputError(expected) from error
    if table.shape[1] != 2 or not np.allclose(table.sum(axis=1), 1, atol=1e-3):
        raise InputError(expected)
    return table[:, 1]


def log_loss(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The mean of minus the natural logarithm of the probability given to the true sign.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: Each edge's probability of +1, or the two columns that `predict_proba` gives.

    Returns:
        A loss of 0 or more, where lower is better; NaN if there are no edges. A certain answer that
        is wrong costs about 36, not infinity.

    Example:
        >>> import trollsign as ts
        >>> round(ts.metrics.log_loss([1, -1], [0.5, 0.5]), 3)
        0.693
    """
    actual, probabilities = _positive(truth, "truth"), _probabilities(predicted)
    same_length(truth=actual, predicted=probabilities)
    if not len(actual):
        return math.nan
    given = np.where(actual, probabilities, 1 - probabilities)
    return abs(float(np.log(np.maximum(given, np.finfo(float).eps)).mean()))


def calibration_error(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The mean gap between the probability of +1 and the share of edges that are positive.

    Edges are grouped by probability into 15 bins of equal width, and each bin is weighted by its
    number of edges.

    Args:
        truth: The true signs, each positive or negative. An unknown one is an error.
        predicted: Each edge's probability of +1, or the two columns that `predict_proba` gives.

    Returns:
        A gap from 0 to 1, where lower is better; NaN if there are no edges.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.calibration_error([1, 1, -1, -1], [0.75, 0.75, 0.75, 0.75])
        0.25
    """
    actual, probabilities = _positive(truth, "truth"), _probabilities(predicted)
    same_length(truth=actual, predicted=probabilities)
    return Reliability.of(actual, probabilities).error


def rmse(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The root of the mean squared error of predicted ratings.

    Args:
        truth: The true ratings. An unknown one is an error.
        predicted: The predicted ratings, in the same order and on the same scale.

    Returns:
        An error of 0 or more, on the scale of the ratings; NaN if there are no edges.

    Example:
        >>> import trollsign as ts
        >>> ts.metrics.rmse([5, 1], [4, 2])
        1.0
    """
    actual, guessed = _ratings(truth, "truth"), _ratings(predicted, "predicted")
    same_length(truth=actual, predicted=guessed)
    return float(np.sqrt(np.mean((actual - guessed) ** 2))) if len(actual) else math.nan


def _ratings(values: ArrayLike, role: str) -> Floats:
    ratings = np.asarray(_numbers(values, role), float)
    if not (known := np.isfinite(ratings)).all():
        at = int(np.argmin(known))
        raise InputError(f"{role}[{at}] is {ratings[at]}; expected a known rating")
    return ratings
