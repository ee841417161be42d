"""The online learner's mistakes stay within Ψ + O(√(|V|Ψ) + |V|), with explicit constants."""

import math

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

import strategies
import trollsign as ts
from properties import chance

ALTERNATING = [(0, 1, (-1) ** step) for step in range(20_000)]
FOLLOWS_THE_SOURCE = [(step % 2, 2, (-1) ** step) for step in range(20_000)]
FOLLOWS_THE_TARGET = [(target, source, sign) for source, target, sign in FOLLOWS_THE_SOURCE]
TURNCOAT = [(0, 1, 1)] * 2000 + [(0, 1, -1)] * 18_000

streams = st.builds(lambda rows, times: rows * times, strategies.labelled(), st.integers(1, 300))


def allowance(best, instances):
    """What `instances` of weighted majority may lose if their better experts lose `best` in all."""
    return best + 2.35 * math.sqrt(instances * best) + 6.4 * instances


def bound(rows):
    sides = [chance.splits(rows, feature).values() for feature in "tu"]
    return allowance(min(allowance(sum(map(min, side)), len(side)) for side in sides), 1)


@given(streams, strategies.seeds)
@example(ALTERNATING, 0)
@example([(0, 1, -sign) for *_, sign in ALTERNATING], 0)
@example(FOLLOWS_THE_SOURCE, 0)
@example(FOLLOWS_THE_TARGET, 0)
@example(TURNCOAT, 0)
def test_online_mistakes_stay_within_the_bound(rows, seed):
    learner = ts.OnlineLearner(seed=seed)
    sources, targets, signs = np.array(rows).T
    wrong = np.count_nonzero(learner.predict_and_learn(sources, targets, signs) != signs)
    expected = learner.expected_mistakes_

    assert expected <= bound(rows)
    # Given the sequence the draws are independent, so the variance is at most the mean.
    assert learner.mistakes_ == wrong
    assert abs(wrong - expected) <= chance.margin(expected, 1, n_runs=1)


def test_an_adversary_that_contradicts_the_likelier_sign_gains_nothing():
    learner, rows = ts.OnlineLearner(seed=0).partial_fit([], [], []), []
    for step in range(3000):
        pair = [step % 2], [step % 3 + 2]
        rows.append((*pair[0], *pair[1], -int(learner.predict_pairs(*pair)[0])))
        learner.partial_fit(*pair, [rows[-1][2]])
    assert len(rows) / 2 <= learner.expected_mistakes_ <= bound(rows) < 0.7 * len(rows)
