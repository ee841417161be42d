"""The expected label of an edge, as a mixture over its two signs.

Ratings are seldom spread evenly: most are mildly positive, and a few are very negative. One linear
model fits that badly. So the expected label is P(-) E[label | -] + P(+) E[label | +], with the
probabilities from the head's log-odds, and a linear regression, a *side*, for each expectation.
"""

import numpy as np

from trollsign._base.arrays import Floats, row_sums
from trollsign._base.odds import sigmoid
from trollsign.models._stack.examples import Examples
from trollsign.models._stack.penalties import Penalty
from trollsign.models._stack.regression import fit_linear
from trollsign.models._stack.specs import Mask, Table

NO_SIDES = np.empty((0, 0))


def fit_sides(examples: Examples, penalty: Penalty, kept: Mask | None = None) -> Floats:
    """A row for the negative sign and one for the positive: the weights, then the intercept."""
    sides = np.zeros((2, examples.table.shape[1] + 1))
    signs = examples.signs if kept is None else examples.signs * kept
    for side, sign in zip(sides, (-1, 1), strict=True):
        rows = np.flatnonzero(signs == sign)
        if len(rows):
            model = fit_linear(examples.table, rows, examples.labels, penalty.towards_zero())
            side[:-1], side[-1] = model
    return sides


def expected_labels(sides: Floats, table: Table, log_odds: Floats) -> Floats:
    """The expected label of each row of `table`, given the log-odds of its being positive."""
    negative, positive = (row_sums(table, side[:-1]) + side[-1] for side in sides)
    return np.asarray(negative + sigmoid(log_odds) * (positive - negative))
