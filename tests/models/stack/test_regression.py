"""The regressions and their tuned penalties."""

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from trollsign.models._stack.penalties import UNTUNED, Penalty, Prior
from trollsign.models._stack.regression import fit_linear, fit_logistic


def penalty_of(groups, variance=1.0):
    zeros, ones = np.zeros(len(groups), np.float32), np.ones(len(groups), np.float32)
    return Penalty(Prior(zeros, ones, zeros, zeros, np.array(groups), variance * ones))


def examples(count, weights):
    rng = np.random.default_rng(0)
    table = rng.normal(size=(count, len(weights))).astype(np.float32)
    signs = np.where(table @ weights + 1 > rng.logistic(size=count), 1, -1).astype(np.int8)
    return table, signs


def test_a_fixed_penalty_gives_the_optimum_that_scikit_learn_finds():
    table, signs = examples(20_000, np.linspace(-1, 1, 12))
    weights, intercept = fit_logistic(table, signs, penalty_of([UNTUNED] * 12, 0.01)).model
    oracle = LogisticRegression(C=0.01, tol=1e-8).fit(table.astype(float), signs)
    assert weights == pytest.approx(oracle.coef_[0], abs=0.005)
    assert intercept == pytest.approx(oracle.intercept_[0], abs=0.005)


def test_without_features_the_intercept_is_the_log_odds_of_the_signs():
    signs = np.repeat(np.int8([1, -1]), [3000, 1000])
    penalty = penalty_of(np.empty(0, int))
    _, intercept = fit_logistic(np.empty((4000, 0), np.float32), signs, penalty).model
    assert intercept == pytest.approx(np.log(3), abs=0.005)


def test_a_refit_forgets_the_examples_that_are_left_out():
    table, signs = examples(3000, np.linspace(-1, 1, 12))
    kept = np.arange(3000) >= 500
    # These signs are all wrong, so any trace of them would show.
    signs[~kept] *= -1
    full = fit_logistic(table, signs, penalty_of([UNTUNED] * 12))
    fresh = fit_logistic(table[kept], signs[kept], penalty_of([UNTUNED] * 12))
    assert np.abs(full.model[0] - fresh.model[0]).max() > 0.3
    assert full.refitted(table, signs, kept).model[0] == pytest.approx(fresh.model[0], abs=0.01)


@pytest.mark.parametrize("kind", ["logistic", "linear"])
def test_a_group_of_noise_is_shrunk_apart_from_a_useful_one(kind):
    truth = np.append(np.ones(3), np.zeros(80))
    table, signs = examples(600, truth)
    labels = (table @ truth + np.random.default_rng(1).normal(0, 2, 600)).astype(np.float32)

    def error(groups):
        if kind == "linear":
            weights, _ = fit_linear(table, np.arange(600), labels, penalty_of(groups))
        else:
            weights, _ = fit_logistic(table, signs, penalty_of(groups)).model
        return np.sum((weights - truth) ** 2)

    assert error([0] * 3 + [1] * 80) < error([0] * 83) / 2
