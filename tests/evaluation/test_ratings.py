"""Evaluating a model of ratings."""

import numpy as np
import pytest

import trollsign as ts


@pytest.fixture(scope="module")
def stars(planted):
    """Stars from additive effects and noise, of which many are the neutral three."""
    random = np.random.default_rng(0)
    giving, getting = random.normal(0, 0.7, (2, planted.n_nodes))
    noise = random.normal(0, 0.5, planted.n_edges)
    ratings = (3 + giving[planted.sources] + getting[planted.targets] + noise).round().clip(1, 5)
    times = np.arange(planted.n_edges)
    return ts.SignedGraph.from_edges(
        planted.sources, planted.targets, ratings, times=times, midpoint=3
    )


@pytest.mark.parametrize("protocol", ["hidden", "pairs", "future"])
def test_neutral_ratings_are_tested_beside_the_mean_and_additive_effects(stars, protocol):
    signs, ratings = ts.evaluate(stars, ["blc-tu", "rating"], 0.8, 1, protocol=protocol)
    assert signs.tested < ratings.tested == 1200
    assert ratings.mean_rmse == pytest.approx(stars.ratings.std(), rel=0.1)
    # The noise is a floor, so a lower error would mean that the answers had leaked.
    assert 0.5 < ratings.additive_rmse < 0.75 * ratings.mean_rmse
    assert 0.5 < ratings.rmse < 1.1 * ratings.additive_rmse
    assert ratings.correlation > 0.7


def test_ratings_have_a_table_and_a_figure_of_their_own(stars):
    results = ts.evaluate(stars, "rating", 0.8, 1)
    assert f"{results[0].rmse:.4g}" in repr(results)
    assert "MCC" not in repr(results)
    assert [axes.get_ylabel() for axes in ts.plot.overview(results).axes] == ["RMSE", "Correlation"]


def test_signs_alone_are_refused(planted):
    with pytest.raises(ts.InputError, match="signs alone"):
        ts.evaluate(planted, "rating")


def test_a_model_of_ratings_cannot_audit_signs(stars):
    with pytest.raises(ts.InputError, match="model of signs"):
        ts.audit(ts.RatingRegressor().fit(stars))
