"""Logistic regression by Newton's method, with a penalty that the data chooses."""

import numpy as np

from trollsign._base.arrays import Floats, Signs
from trollsign._base.odds import sigmoid
from trollsign.models._stack.features import Table

#: Rows from which the curvature is estimated. The gradient, and so the optimum, uses them all.
_CURVATURE_ROWS = 20_000
_STEPS = 25
#: The steps in which the data sets the penalty.
_TUNING_STEPS = range(2, 6)
#: The ratio of mean squares beyond which the examples say little about a direction.
_REACH = 64


def covariate_shift_penalty(seen: Table, wanted: Table) -> Floats:
    """A penalty per example on the directions in which `wanted` rows reach far beyond `seen` ones.

    A sampler's edges, say, seldom join two hubs, and most of the other edges do.
    """
    inside, outside = ((rows.T @ rows).astype(float) / len(rows) for rows in (seen, wanted))
    root = np.linalg.cholesky(inside + 1e-2 * np.eye(len(inside)))
    ratios, axes = np.linalg.eigh(np.linalg.solve(root, np.linalg.solve(root, outside).T))
    axes = root @ axes
    return np.asarray(axes * (0.1 * np.maximum(ratios / _REACH - 1, 0)) @ axes.T)


def _chosen_penalty(curvature: Floats, penalty: Floats, standard: Floats) -> float:
    """MacKay's rule: the number of weights that the data settles, over their squared length."""
    settled = np.trace(np.linalg.solve(curvature + penalty, curvature))
    return float(np.clip(settled / (standard @ standard + 1e-9), 3, 3000))


def _cost(margins: Floats, standard: Floats, penalty: Floats) -> float:
    losses = np.maximum(-margins, 0) + np.log1p(np.exp(-np.abs(margins)))
    return float(losses.sum() + standard @ penalty @ standard / 2)


class _Problem:
    """The examples, seen through standardised columns without a copy of them all.

    `standard` is always a weight per standardised column, beyond the prior, then the intercept.
    """

    def __init__(self, table: Table, signs: Signs, prior: Floats) -> None:
        self.table, self.truth, self.prior = table, signs.astype(np.float32), prior
        self.sample = np.random.default_rng(0).permutation(len(table))[:_CURVATURE_ROWS]
        rows = table[self.sample]
        # The floor keeps a rare feature from escaping the penalty.
        self.centre, self.spread = rows.mean(axis=0), rows.std(axis=0) + np.float32(0.05)
        self.rows = self.standardised(rows)

    def standardised(self, rows: Table) -> Table:
        return np.column_stack([(rows - self.centre) / self.spread, np.ones(len(rows), np.float32)])

    def plain(self, standard: Floats) -> tuple[Floats, float]:
        """The weights and the intercept for the columns as they are."""
        weights = standard[:-1] / self.spread
        return self.prior + weights, float(standard[-1] - weights @ self.centre)

    def margins(self, standard: Floats) -> Floats:
        """Each example's log-odds of its own sign."""
        weights, intercept = self.plain(standard)
        scores = self.table @ weights.astype(np.float32) + intercept
        return np.asarray(self.truth * scores, np.float64)

    def curvature(self, miss: Floats) -> Floats:
        """The loss's Hessian, given each example's probability of the wrong sign."""
        scaled = self.rows * np.sqrt(miss * (1 - miss))[self.sample, None].astype(np.float32)
        return np.asarray((scaled.T @ scaled).astype(float) * (len(self.table) / len(self.rows)))

    def descent(self, miss: Floats) -> Floats:
        """Minus the loss's gradient."""
        pull = (self.truth * miss).astype(np.float32)
        total = pull.sum(dtype=float)
        return np.append((pull @ self.table - total * self.centre) / self.spread, total)

    def line_search(
        self, standard: Floats, margins: Floats, move: Floats, penalty: Floats
    ) -> tuple[Floats, Floats]:
        """The weights and margins after `move`, which is halved until it does no harm."""
        before = _cost(margins, standard, penalty)
        for _ in range(12):
            moved = self.margins(standard + move)
            if _cost(moved, standard + move, penalty) <= before:
                return standard + move, moved
            move = move / 2
        return standard, margins


def _newton(
    problem: _Problem, fixed: Floats, *, tuned: bool, repeats: int = 1
) -> tuple[Floats, float]:
    """The optimum under the penalty `fixed`, plus, if `tuned`, a ridge that the data chooses."""
    identity = np.eye(len(fixed))
    standard, penalty = np.zeros(len(identity)), fixed + 30 * tuned * identity
    margins, tuning_steps = problem.margins(standard), _TUNING_STEPS if tuned else range(0)
    for step in range(_STEPS):
        miss = sigmoid(-margins)
        curvature = problem.curvature(miss)
        if step in tuning_steps:
            penalty = fixed + repeats * _chosen_penalty(curvature, penalty, standard) * identity
        descent = problem.descent(miss) - penalty @ standard
        move: Floats = np.asarray(np.linalg.solve(curvature + penalty, descent), float)
        if step >= tuning_steps.stop and descent @ move < 1e-5 * len(problem.table):
            break
        standard, margins = problem.line_search(standard, margins, move, penalty)
    return problem.plain(standard)


def fit(
    table: Table, signs: Signs, prior: Floats, wanted: Table | None, ridges: Floats, repeats: int
) -> tuple[Floats, float]:
    """The weights and the intercept, drawn towards the weights `prior` and an intercept of 0.

    Args:
        wanted: A sample of the rows that will be predicted, if there is one.
        ridges: A further penalty for each column.
        repeats: How many rows stand for each sign.
    """
    problem, fixed = _Problem(table, signs, prior), np.diag(np.append(ridges, 0))
    if wanted is not None:
        fixed += len(table) * covariate_shift_penalty(problem.rows, problem.standardised(wanted))
    return _newton(problem, fixed, tuned=True, repeats=repeats)


def fit_ridge(table: Table, signs: Signs, ridge: float) -> tuple[Floats, float]:
    """The weights and the intercept, with a penalty of `ridge` per example on the weights."""
    penalties = np.append(np.full(table.shape[1], max(ridge * len(table), 30.0)), 1e-3)
    return _newton(
        _Problem(table, signs, np.zeros(table.shape[1])), np.diag(penalties), tuned=False
    )
