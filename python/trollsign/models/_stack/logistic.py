"""Logistic regression by Newton's method, with a penalty that the data chooses."""

import numpy as np

from trollsign._arrays import Floats, Signs
from trollsign.models._stack.features import Table

#: Rows from which the curvature is estimated. The gradient, and so the optimum, uses them all.
_CURVATURE_ROWS = 20_000
_STEPS = 25
#: The ratio of mean squares beyond which the examples say little about a direction.
_REACH = 64


def sigmoid(scores: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-np.clip(scores, -700, 700))))


def _caution(seen: Table, wanted: Table) -> Floats:
    """A penalty per example on the directions in which `wanted` rows reach far beyond `seen` ones.

    After ALCone, say, no example has a second known edge at its source, and every other edge does.
    """
    inside, outside = ((rows.T @ rows).astype(float) / len(rows) for rows in (seen, wanted))
    root = np.linalg.cholesky(inside + 1e-2 * np.eye(len(inside)))
    ratios, axes = np.linalg.eigh(np.linalg.solve(root, np.linalg.solve(root, outside).T))
    axes = root @ axes
    return np.asarray(axes * (0.1 * np.maximum(ratios / _REACH - 1, 0)) @ axes.T)


def fit(table: Table, signs: Signs, prior: Floats, wanted: Table) -> tuple[Floats, float]:
    """The weights and the intercept, drawn towards the weights `prior` and an intercept of 0.

    `wanted` is a sample of the rows that will be predicted.
    """
    sample = np.random.default_rng(0).permutation(len(table))[:_CURVATURE_ROWS]
    rows, truth = table[sample], signs.astype(np.float32)
    # The floor keeps a rare feature from escaping the penalty.
    centre, spread = rows.mean(axis=0), rows.std(axis=0) + np.float32(0.05)
    rows, wanted = (
        np.column_stack([(part - centre) / spread, np.ones(len(part), np.float32)])
        for part in (rows, wanted)
    )
    caution, identity = len(table) * _caution(rows, wanted), np.eye(rows.shape[1])

    def plain(standard: Floats) -> tuple[Floats, float]:
        weights = standard[:-1] / spread
        return prior + weights, float(standard[-1] - weights @ centre)

    def margins(standard: Floats) -> Floats:
        weights, intercept = plain(standard)
        return np.asarray(truth * (table @ weights.astype(np.float32) + intercept), np.float64)

    def cost(standard: Floats, margins: Floats) -> float:
        losses = np.maximum(-margins, 0) + np.log1p(np.exp(-np.abs(margins)))
        return float(losses.sum() + standard @ penalty @ standard / 2)

    standard, penalty = np.zeros(len(identity)), caution + 30 * identity
    current = margins(standard)
    for step in range(_STEPS):
        miss = sigmoid(-current)
        scaled = rows * np.sqrt(miss * (1 - miss))[sample, None].astype(np.float32)
        curvature = (scaled.T @ scaled).astype(float) * (len(table) / len(rows))
        if 2 <= step < 6:
            # MacKay's rule: the number of weights that the data settles, over their squared length.
            settled = np.trace(np.linalg.solve(curvature + penalty, curvature))
            penalty = caution + np.clip(settled / (standard @ standard + 1e-9), 3, 3000) * identity
        pull = (truth * miss).astype(np.float32)
        total = pull.sum(dtype=float)
        gradient = np.append((pull @ table - total * centre) / spread, total) - penalty @ standard
        move = np.linalg.solve(curvature + penalty, gradient)
        if step >= 6 and gradient @ move < 1e-5 * len(table):
            break
        before = cost(standard, current)
        for _ in range(12):
            if cost(standard + move, moved := margins(standard + move)) <= before:
                standard, current = standard + move, moved
                break
            move /= 2
    return plain(standard)
