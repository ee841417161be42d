"""Many independent runs of a sampler, and margins that follow from a false-alarm rate.

Every node draws from its own random stream, so disjoint copies of a graph are independent runs.
"""

import math
from fractions import Fraction

import numpy as np
from scipy import stats

import trollsign as ts

#: The chance that one comparison fails for correct code. A test makes fewer than a million
#: comparisons even in the thorough profile, so it raises a false alarm less than once in 10⁶.
FALSE_ALARM = 1e-12
COPIES = 1500
SEEDS = 4
RUNS = COPIES * SEEDS
DRAWS = {
    "one": lambda degree: 1,
    "theorem": lambda degree: 4 * math.ceil(math.log(degree + 1)),
    "capped": lambda degree: max(1, min(degree, 4 * math.ceil(math.log(degree)))),
}


def copied(rows, copies=COPIES):
    """Disjoint copies of a graph, one after another."""
    sources, targets, signs = np.array(rows).T
    shifts = (1 + max(sources.max(), targets.max())) * np.arange(copies)[:, None]
    ends = (sources + shifts).ravel(), (targets + shifts).ravel()
    return ts.SignedGraph.from_edges(*ends, np.tile(signs, copies), duplicates="keep")


def runs(sampler, graph, seed):
    """For each run and edge: whether it was queried, and whether it was not and came out wrong."""
    queried, wrong = np.zeros((2, SEEDS, graph.n_edges), bool)
    for at in range(SEEDS):
        model = sampler.set_params(seed=(seed + at) % 2**64).fit(graph)
        queried[at, model.queried_] = True
        wrong[at] = (model.predict() != graph.signs) & ~queried[at]
    return queried.reshape(RUNS, -1), wrong.reshape(RUNS, -1)


def margin(variance, reach, n_runs=RUNS):
    """Bernstein's bound on the error of a mean over runs.

    A run is a sum of independent terms with this total `variance`, each within `reach` of its mean.
    """
    level = math.log(2 / FALSE_ALARM)
    return math.sqrt(2 * variance * level / n_runs) + 2 * reach * level / (3 * n_runs)


def plausible(counts, chances):
    """Whether each count of successes lies in the central range of its binomial law."""
    tails = stats.binom.cdf(counts, RUNS, chances), stats.binom.sf(counts - 1, RUNS, chances)
    return np.minimum(*tails) > FALSE_ALARM / 2


def splits(rows, feature):
    """Each node's `(negative, positive)` edges on the side that `feature` draws from."""
    signs = {}
    for row in rows:
        signs.setdefault(row["tu".index(feature)], []).append(row[2])
    return {node: (seen.count(-1), seen.count(1)) for node, seen in signs.items()}


def exact_moments(negative, positive, rule, tie=1):
    """The mean and variance of one node's mistakes, over every set of edges that it can draw."""
    degree = negative + positive
    draws, mean, square = DRAWS[rule](degree), 0, 0
    for minus in range(negative + 1):
        for plus in range(positive + 1):
            size = minus + plus
            onto = sum((-1) ** j * math.comb(size, j) * (size - j) ** draws for j in range(size))
            ways = math.comb(negative, minus) * math.comb(positive, plus) * onto
            says_positive = plus > minus or (plus == minus and tie == 1)
            mistakes = negative - minus if says_positive else positive - plus
            mean += Fraction(ways, degree**draws) * mistakes
            square += Fraction(ways, degree**draws) * mistakes**2
    return float(mean), float(square - mean**2)
