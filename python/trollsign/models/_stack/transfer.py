"""Weights learned on public networks, from which a fit with few known signs starts.

transfer.csv has a row for each feature and a column for each family of networks. The weights are
those of standardised features, and benchmarks/transfer.py regenerates them.
"""

import csv
from functools import cache
from importlib.resources import files

import numpy as np

from trollsign._base.arrays import Floats, Signs

#: The weights have no part in a fit with this many signs, of which this many are of the rarer kind.
_ENOUGH_SIGNS, _ENOUGH_RARER = 1000, 30
#: Averaging over families shrinks the weights, and this factor makes up for it.
_GAIN = 1.15
#: The share of the prior's variance that goes to the features in proportion to their weights.
_FOCUS = 0.8


@cache
def family_weights() -> dict[str, dict[str, float]]:
    """The weight of each feature by name, for each family of networks."""
    text = files(__package__).joinpath("transfer.csv").read_text(encoding="utf-8")
    (_, *families), *rows = csv.reader(text.splitlines())
    return {
        family: {name: float(weights[at]) for name, *weights in rows}
        for at, family in enumerate(families)
    }


def strength(signs: Signs, copies: int) -> float:
    """How much the weights count beside these examples: it falls smoothly from 1 to exactly 0."""
    rarer = min(np.count_nonzero(signs == sign) for sign in (1, -1))
    progress = min(len(signs) / _ENOUGH_SIGNS, rarer / _ENOUGH_RARER) / copies
    return float(max(1 - progress**2, 0))


def transferred(names: list[str], strength: float) -> tuple[Floats, Floats]:
    """Each named feature's expected weight, and its prior variance as a multiple of the usual."""
    weights, variances = np.zeros(len(names)), np.ones(len(names))
    if not strength:
        return weights, variances
    families = list(family_weights().values())
    listed = [at for at, name in enumerate(names) if name in families[0]]
    means = np.mean([[family[names[at]] for at in listed] for family in families], axis=0)
    weights[listed] = strength * _GAIN * means
    # A feature that mattered elsewhere is likelier to matter here, in either direction.
    variances[listed] += strength * _FOCUS * (np.abs(means) / np.abs(means).mean() - 1)
    return weights, variances
