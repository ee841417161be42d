"""Logistic and linear regressions under a `Prior`, whose penalties are tuned as they are fitted.

A logistic fit makes about ten passes over the table, which it never copies. Its Hessian comes
from a few thousand rows and only guides the steps: the gradient, and so the optimum, uses them all.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Positions, Signs, blocks
from trollsign.models._stack.penalties import Penalty, Prior
from trollsign.models._stack.specs import Mask, Table

Vector: TypeAlias = NDArray[np.float32]
#: The weight of each feature as it is, and the intercept.
LinearModel: TypeAlias = tuple[Floats, float]

#: The rows that a Hessian is estimated from, per feature.
_HESSIAN_ROWS = 20
#: How often the penalty is tuned in each Newton step. The steps after these use BFGS.
_NEWTON_STEPS = (0, 0, 3, 2)
_MOST_STEPS = 40
#: A fit stops when a step promises less than this gain in log loss per example.
_TOLERANCE = 2e-5
#: A linear fit scales its labels to this variance. An example then carries about as much
#: information as a sign does, so the same initial penalty suits both.
_LABEL_VARIANCE = 8.0
_LINEAR_TUNING_STEPS = 2
_BLOCK_ROWS = 2048


class _Point(NamedTuple):
    """Offsets from the prior, with the summed log loss there and its gradient."""

    offsets: Floats
    loss: float
    gradient: Floats
    #: Each example's chance of a mistake.
    errors: Vector

    def cost(self, penalty: Floats) -> float:
        return float(self.loss + self.offsets @ penalty @ self.offsets / 2)


class _LogisticLoss:
    """The log loss of the examples, as a function of the offsets from the prior.

    An example with a sign of 0 adds a constant to the loss, and nothing to its gradient.
    """

    def __init__(self, table: Table, signs: Signs, prior: Prior) -> None:
        self._table, self._prior = np.ascontiguousarray(table, np.float32), prior
        self._signs = np.ascontiguousarray(signs, np.int8)

    def at(self, offsets: Floats) -> _Point:
        weights, intercept = self._prior.linear_model(offsets)
        loss, gradient, errors = _core.logistic_loss(
            self._table, self._signs, weights.astype(np.float32), intercept
        )
        # The offsets are the weights of standardised features, and the core's are of plain ones.
        gradient[:-1] = (gradient[:-1] - gradient[-1] * self._prior.centre) / self._prior.spread
        return _Point(offsets, loss, gradient, errors)

    def hessian(self, point: _Point) -> Floats:
        """An estimate from rows that are sampled in proportion to their curvature."""
        curvatures = point.errors * (1 - point.errors) + np.float32(1e-9)
        size = _HESSIAN_ROWS * len(point.offsets)
        if len(curvatures) > size:
            totals = np.cumsum(curvatures, dtype=float)
            step = totals[-1] / size
            draws = np.diff(np.floor(totals / step), prepend=0)
            curvatures = (step * draws).astype(np.float32)
        return self._prior.gram(self._table, curvatures)

    def line_search(self, start: _Point, step: Floats, penalty: Floats) -> _Point:
        """The point after `step`, which is shortened until it does no harm."""
        cost = start.cost(penalty)
        for _ in range(12):
            end = self.at(start.offsets + step)
            if end.cost(penalty) <= cost:
                return end
            step = step / 3
        return start


def _bfgs_update(inverse: Floats, step: Floats, change: Floats) -> Floats:
    """The `inverse` Hessian, corrected by the `change` of the gradient over `step`."""
    curvature, image = step @ change, inverse @ change
    if curvature <= 0:
        return inverse
    half = np.outer(step, (1 + change @ image / curvature) / 2 * step - image) / curvature
    return np.asarray(inverse + half + half.T)


def _inverse(matrix: Floats) -> Floats:
    return np.asarray(np.linalg.inv(matrix), float)


def _tuned_inverse(hessian: Floats, moments: Floats, penalty: Penalty, steps: int) -> Floats:
    """The inverse of the penalised Hessian, once `penalty` has been tuned to a quadratic loss.

    The optimal offsets are that inverse times `moments`.
    """
    inverse = _inverse(hessian + penalty.matrix)
    for _ in range(steps):
        penalty.tune(hessian, inverse, inverse @ moments)
        inverse = _inverse(hessian + penalty.matrix)
    return inverse


def _minimised(loss: _LogisticLoss, point: _Point, penalty: Floats, inverse: Floats) -> Floats:
    """The optimal offsets, by BFGS from `point` and an estimate of the `inverse` Hessian."""
    gradient = point.gradient + penalty @ point.offsets
    for _ in range(_MOST_STEPS):
        step = -inverse @ gradient
        if -step @ gradient / 2 < _TOLERANCE * len(point.errors):
            return point.offsets + step
        before, point = point, loss.line_search(point, step, penalty)
        if point is before:
            break
        previous, gradient = gradient, point.gradient + penalty @ point.offsets
        inverse = _bfgs_update(inverse, point.offsets - before.offsets, gradient - previous)
    return point.offsets


class LogisticFit(NamedTuple):
    """A fitted logistic regression, with what it takes to fit it again on part of its examples."""

    offsets: Floats
    hessian: Floats
    penalty: Penalty

    @property
    def model(self) -> LinearModel:
        """The log-odds of a positive sign."""
        return self.penalty.prior.linear_model(self.offsets)

    def refitted(self, table: Table, signs: Signs, kept: Mask) -> "LogisticFit":
        """The fit to the `kept` examples alone, under the penalty that was tuned on all of them."""
        loss = _LogisticLoss(table, signs * kept, self.penalty.prior)
        hessian, penalty = self.hessian * kept.mean(), self.penalty.matrix
        offsets = _minimised(loss, loss.at(self.offsets), penalty, _inverse(hessian + penalty))
        return LogisticFit(offsets, hessian, self.penalty)


def fit_logistic(table: Table, signs: Signs, penalty: Penalty) -> LogisticFit:
    """Fit the log-odds of a positive sign, and tune `penalty`. The signs may all be the same."""
    loss = _LogisticLoss(table, signs, penalty.prior)
    point = loss.at(np.zeros(table.shape[1] + 1))
    for tuning_steps in _NEWTON_STEPS:
        hessian = loss.hessian(point)
        # Near `point` the loss is quadratic, so the penalty can be tuned without another pass.
        moments = hessian @ point.offsets - point.gradient
        inverse = _tuned_inverse(hessian, moments, penalty, tuning_steps)
        point = loss.line_search(point, inverse @ moments - point.offsets, penalty.matrix)
    return LogisticFit(_minimised(loss, point, penalty.matrix, inverse), hessian, penalty)


def fit_linear(table: Table, rows: Positions, labels: Vector, penalty: Penalty) -> LinearModel:
    """The expected label, by ridge regression on `rows`. The prior must expect weights of 0."""
    labels = labels[rows]
    if labels.min() == labels.max():
        return np.zeros(table.shape[1]), float(labels[0])
    mean, unit = labels.mean(dtype=float), labels.std(dtype=float) / np.sqrt(_LABEL_VARIANCE)
    scaled = ((labels - mean) / unit).astype(np.float32)
    gram, moments = np.zeros(penalty.matrix.shape), np.zeros(len(penalty.matrix))
    for block in blocks(len(rows), _BLOCK_ROWS):
        standardised = penalty.prior.standardised(table[rows[block]])
        gram += standardised.T @ standardised
        moments += scaled[block] @ standardised

    # A first fit takes the labels' whole variance for noise, and shows how much of it really is.
    offsets = np.linalg.solve(gram + _LABEL_VARIANCE * penalty.matrix, moments)
    explained = offsets @ (2 * moments - gram @ offsets) / len(rows)
    # The floor keeps rounding errors from mattering where the fit is nearly exact.
    noise = max(_LABEL_VARIANCE - float(explained), 0.1 * _LABEL_VARIANCE)
    inverse = _tuned_inverse(gram / noise, moments / noise, penalty, _LINEAR_TUNING_STEPS)
    weights, intercept = penalty.prior.linear_model(inverse @ moments / noise)
    return unit * weights, float(mean + unit * intercept)
