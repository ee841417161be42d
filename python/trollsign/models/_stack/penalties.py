"""The Gaussian prior on a regression's weights, and the penalties that follow from it.

Each group of features has a ridge penalty of its own, which starts strong and follows MacKay's
evidence rule as far as the examples support it. So a hundred examples move the weights little, a
hundred thousand move them freely, and a group that predicts nothing stays near its prior.

A regression is solved for its *offsets*: the distance of each standardised weight from its
expected value, followed by the intercept.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions, blocks
from trollsign.models._stack.specs import Mask, Table

#: The group of the features whose penalty is not tuned.
UNTUNED = -1
#: The ridge penalty on a standardised weight, before the examples have had their say.
_INITIAL_PENALTY = 60.0
_PENALTY_RANGE = 3.0, 30_000.0
#: The initial penalty counts as much as this many well-determined weights.
_INITIAL_STRENGTH = 3.0
#: Each group's penalty is drawn towards the common one with the strength of this many weights.
_POOLING_STRENGTH = 4.0
_INTERCEPT_PENALTY = 0.25
#: The variance of the factor on `Prior.transferred`, whose mean is 1.
_TRANSFER_VARIANCE = 0.4
#: The ratio of mean squares beyond which the examples say little about a direction.
_SHIFT_RATIO = 64
#: The rows that are standardised at once.
_BLOCK_ROWS = 1024


class Prior(NamedTuple):
    """What is assumed of each feature's weight before any example is seen."""

    #: The mean and the scale by which each feature is standardised.
    centre: NDArray[np.float32]
    spread: NDArray[np.float32]
    #: The expected weight of the feature as it is.
    weights: Floats
    #: A further expected weight of the standardised feature. These are trusted or doubted together.
    transferred: Floats
    #: The features of a group share a tuned penalty, which is divided by each one's `variances`.
    groups: Positions
    variances: Floats

    def of_columns(self, columns: Mask) -> "Prior":
        return Prior._make(field[columns] for field in self)

    def standardised(self, rows: Table) -> Table:
        """The standardised features of `rows`, then a column of ones for the intercept."""
        result = np.ones((len(rows), len(self.centre) + 1), np.float32)
        np.subtract(rows, self.centre, out=result[:, :-1])
        result[:, :-1] /= self.spread
        return result

    def gram(self, table: Table, weights: NDArray[np.float32]) -> Floats:
        """The sum of each standardised row's outer product with itself, times the row's weight."""
        rows, gram = np.flatnonzero(weights), np.zeros((len(self.centre) + 1,) * 2)
        for block in blocks(len(rows), _BLOCK_ROWS):
            scaled = self.standardised(table[rows[block]])
            scaled *= np.sqrt(weights[rows[block], None])
            gram += scaled.T @ scaled
        return gram

    def linear_model(self, offsets: Floats) -> tuple[Floats, float]:
        """The weights and the intercept whose standardised form is `offsets` from the prior."""
        weights = (self.transferred + offsets[:-1]) / self.spread
        return self.weights + weights, float(offsets[-1] - weights @ self.centre)


class Penalty:
    """The precision matrix of the offsets from a `Prior`, with a ridge to tune for each group.

    Args:
        fixed: A matrix to add, which is not tuned.
        copies: How many examples stand for each observation.
    """

    def __init__(self, prior: Prior, fixed: Floats | float = 0.0, copies: int = 1) -> None:
        self.prior, self._fixed, self._copies = prior, fixed, copies
        self._tuned = np.flatnonzero(prior.groups != UNTUNED)
        self._ridges = np.ones(len(prior.groups))
        self._ridges[self._tuned] = _INITIAL_PENALTY
        self._build()

    def _build(self) -> None:
        diagonal = np.append(self._ridges / self.prior.variances, _INTERCEPT_PENALTY)
        # The factor on the transferred weights adds a term of rank one to the covariance, which
        # the Sherman-Morrison formula inverts. `_factor` gives the factor's share of any offsets.
        direction = np.append(self.prior.transferred, 0)
        pull = diagonal * direction
        self._factor = pull / (1 / _TRANSFER_VARIANCE + pull @ direction)
        own = np.diag(diagonal) - np.outer(pull, self._factor)
        self.matrix: Floats = self._copies * own + self._fixed

    def towards_zero(self) -> "Penalty":
        """A new, untuned penalty with the same groups, which expects every weight to be 0."""
        zeros = np.zeros(len(self.prior.weights))
        prior = self.prior._replace(weights=zeros, transferred=zeros)
        return Penalty(prior, self._fixed, self._copies)

    def tune(self, hessian: Floats, covariance: Floats, offsets: Floats) -> None:
        """Take a step of MacKay's rule: a group's well-determined weights over their squares."""
        if not len(self._tuned):
            return
        tuned, groups = self._tuned, self.prior.groups[self._tuned]
        determined = np.bincount(groups, np.einsum("ij,ij->i", covariance, hessian)[tuned].clip(0))
        own = offsets[:-1] - (self._factor @ offsets) * self.prior.transferred
        squares = np.bincount(groups, own[tuned] ** 2 / self.prior.variances[tuned])
        common = (determined.sum() + _INITIAL_STRENGTH) / (
            squares.sum() + _INITIAL_STRENGTH / _INITIAL_PENALTY
        )
        ridges = (determined + _POOLING_STRENGTH) / (squares + _POOLING_STRENGTH / common)
        self._ridges[tuned] = ridges.clip(*_PENALTY_RANGE)[groups]
        self._build()


def covariate_shift_penalty(prior: Prior, examples: Table, queries: Table) -> Floats:
    """A penalty per example on the directions in which `queries` reach far beyond `examples`.

    A sampler's edges, say, seldom join two hubs, and most of the other edges do.
    """
    inside, outside = (
        prior.gram(rows, np.ones(len(rows), np.float32)) / len(rows) for rows in (examples, queries)
    )
    root = np.linalg.cholesky(inside + 1e-2 * np.eye(len(inside)))
    ratios, axes = np.linalg.eigh(np.linalg.solve(root, np.linalg.solve(root, outside).T))
    axes = root @ axes
    return np.asarray(axes * (0.1 * np.maximum(ratios / _SHIFT_RATIO - 1, 0)) @ axes.T)
