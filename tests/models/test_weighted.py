from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import strategies
import trollsign as ts
from support import graph_of


@given(strategies.partly_labelled(), st.data())
def test_weighted_predictions_equal_the_exact_reference(rows, data):
    weights = st.integers(1, 40).map(lambda quarters: Fraction(quarters, 4))
    rows = [(a, b, sign * data.draw(weights)) for a, b, sign in rows]
    graph = graph_of([(a, b, float(rating)) for a, b, rating in rows])
    for features in ("t", "u", "tu"):
        predicted = ts.BLC(features, weighted=True).fit(graph).predict()
        assert predicted.tolist() == reference.predict(rows, features)


@given(strategies.partly_labelled(), strategies.features, st.floats(1e-300, 1e308))
def test_equal_weights_give_the_unweighted_result(rows, features, weight):
    graph = graph_of([(a, b, sign * weight) for a, b, sign in rows])
    weighted, plain = (ts.BLC(features, weighted=on).fit(graph) for on in (True, False))
    assert np.array_equal(weighted.decision_function(), plain.decision_function())


def test_extreme_weights_keep_their_ratios(here):
    rows = [(0, 1, 1.5e308), (0, 2, 1.5e308), (0, 3, -1e308), (1, 2, 1e-300), (1, 3, -3e-300)]
    ts.BLC(weighted=True).fit(graph_of(rows)).save("model")
    assert ts.load("model").trollness_[:2] == pytest.approx([0.25, 0.75], abs=1e-8)


@pytest.mark.parametrize("model", [ts.BLC(weighted=True), ts.ALCone(seed=0, weighted=True)])
def test_a_hidden_sign_hides_its_weight(model, planted):
    rng, scores = np.random.default_rng(0), []
    seen = model.select(planted) if hasattr(model, "select") else np.arange(3000)
    for _ in range(2):
        weights = rng.integers(1, 10, planted.n_edges)
        weights[seen] = 1 + seen % 7
        graph = planted.with_signs(None, planted.signs * weights)
        graph = graph if hasattr(model, "select") else graph.keep_signs(seen)
        scores.append(model.fit(graph).decision_function())
    assert np.array_equal(*scores)
    assert not np.array_equal(scores[0], model.fit(planted.keep_signs(seen)).decision_function())


def test_a_weighted_sampler_takes_ratings_from_its_oracle(planted):
    ratings = planted.signs * (1 + np.arange(planted.n_edges) % 7)
    asked = ts.ALCone(seed=0, weighted=True).fit(planted, lambda edges: ratings[edges])
    given = ts.ALCone(seed=0, weighted=True).fit(planted.with_signs(None, ratings))
    assert np.array_equal(asked.decision_function(), given.decision_function())
