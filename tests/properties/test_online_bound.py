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

streams = st.builds(
    lambda rows, times: rows * times, strategies.labelled(repeats=True), st.integers(1, 300)
)


def bound(rows):
    """The better side's nodes lose at most `side`, and choosing between the sides adds the rest."""
    sizes = [(sum(map(min, s.values())), len(s)) for s in (chance.splits(rows, f) for f in "tu")]
    side = min(psi + 1.35 * math.sqrt(nodes * psi) + 0.85 * nodes for psi, nodes in sizes)
    return side + 2.37 * math.sqrt(side) + 6.5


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
