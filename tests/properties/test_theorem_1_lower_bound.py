"""Theorem 1: with K negative edges at random, Q queries leave K/|E| (|E| - Q) - 1 mistakes."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import strategies
import trollsign as ts
from properties import chance
from strategies import multigraph_of

#: Dense enough that even ALClog leaves most edges unqueried, so that the bound bites.
TWO_STARS = [row for leaf in range(1, 101) for row in [(0, leaf, 1), (leaf, 101, 1)]]


@pytest.mark.parametrize("sampler", [ts.ALCone, ts.ALClog])
@pytest.mark.parametrize("feature", ["t", "u"])
@settings(max_examples=settings().max_examples // 3)
@given(strategies.labelled(repeats=True), st.floats(0, 0.25), strategies.seeds)
@example(TWO_STARS, 0.25, 0)
def test_no_sampler_beats_the_adversary(sampler, feature, rows, share, seed):
    n_edges, negatives = len(rows), int(share * len(rows))
    labelling = np.tile(np.where(np.arange(n_edges) < negatives, -1, 1), (chance.COPIES, 1))
    signs = np.random.default_rng(seed).permuted(labelling, axis=1).ravel()
    queried, wrong = chance.runs(
        sampler(feature), chance.copied(rows).with_signs(None, signs), seed
    )

    # A copy keeps its signs for every seed, so only the copies are independent.
    shape = (chance.SEEDS, chance.COPIES, n_edges)
    mistakes = wrong.reshape(shape)[0].sum(axis=1)
    budget = int(queried.sum(axis=1).max())
    bound = ts.measures.lower_bound(multigraph_of(rows), negatives, budget)
    assert bound == pytest.approx(max(0, negatives / n_edges * (n_edges - budget) - 1))
    # A count from 0 to |E| has a variance of at most |E| times its mean.
    assert mistakes.mean() >= bound - chance.margin(n_edges * bound, n_edges, chance.COPIES)
