"""What is expected of each feature's weight, from its declaration and from other networks."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from trollsign._base.arrays import Positions
from trollsign.models._stack import transfer
from trollsign.models._stack.penalties import UNTUNED, Prior
from trollsign.models._stack.specs import Needs, Specs, Table, names_of, priors_of

#: Added to each standard deviation, so that a rare feature does not escape the penalty.
_SPREAD_FLOOR = 0.05
#: The standard deviation of a declared weight, as a share of that weight.
_DECLARED_DEVIATION = 0.5
#: Features that differ in any of these needs have separate penalties.
_KINDS = Needs.TIMES | Needs.RATINGS | Needs.REPEATS


def _penalty_groups(specs: Specs) -> Positions:
    numbers: dict[Any, int] = {}
    keys = [(spec.group, spec.attribute, spec.needs & _KINDS) for spec in specs]
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


def zero_prior(specs: Specs, samples: Sequence[Table]) -> Prior:
    """The prior that expects every weight to be 0, for features that are spread as in `samples`."""
    n_rows = sum(map(len, samples))
    means = np.sum([rows.sum(axis=0, dtype=float) for rows in samples], axis=0) / n_rows
    squares = np.sum([np.einsum("ij,ij->j", rows, rows, dtype=float) for rows in samples], axis=0)
    deviations = np.sqrt((squares / n_rows - means**2).clip(min=0))
    centre, spread = means.astype(np.float32), (deviations + _SPREAD_FLOOR).astype(np.float32)
    zeros = np.zeros(len(specs))
    return Prior(centre, spread, zeros, zeros, _penalty_groups(specs), np.ones(len(specs)))


def sign_prior(specs: Specs, samples: Sequence[Table], transfer_strength: float) -> Prior:
    """The prior for the log-odds of a sign: the declared weights, and those of other networks.

    A feature with a declared weight is already a log-odds. Its penalty stays apart from its
    group's, so that it can be rescaled even if the rest of the group is useless.
    """
    zero, weights = zero_prior(specs, samples), priors_of(specs)
    transferred, variances = transfer.transferred(names_of(specs), transfer_strength)
    is_declared = weights != 0
    variances[is_declared] = (_DECLARED_DEVIATION * weights * zero.spread)[is_declared] ** 2
    groups = np.where(is_declared, UNTUNED, zero.groups)
    return zero._replace(
        weights=weights, transferred=transferred, groups=groups, variances=variances
    )


def forecast_prior(specs: Specs, rows: Table, ridge: float) -> Prior:
    """The prior with one fixed `ridge`. Only an attribute keeps its declared weight over time."""
    weights = priors_of(specs) * [spec.attribute is not None for spec in specs]
    groups, variances = np.full(len(specs), UNTUNED), np.full(len(specs), 1 / ridge)
    return zero_prior(specs, [rows])._replace(weights=weights, groups=groups, variances=variances)
