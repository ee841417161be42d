"""Fact 1: on the training edges no one-feature threshold beats ½, which makes Ψ mistakes."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import strategies
import trollsign as ts
from strategies import multigraph_of


def training_mistakes(model, graph):
    return np.count_nonzero(model.fit(graph).predict() == -graph.signs)


@pytest.mark.parametrize(("feature", "psi"), [("t", "psi_out"), ("u", "psi_in")])
@given(strategies.partly_labelled(repeats=True), st.sampled_from([1, -1]))
def test_one_half_is_an_optimal_threshold(feature, psi, rows, tie):
    graph = multigraph_of(rows)
    values = sorted({-1, 2, *reference.shares(rows, "tu".index(feature)).values()})
    cuts = [float((low + high) / 2) for low, high in pairwise(values)]
    fewest = min(training_mistakes(ts.BLC(feature, threshold=cut), graph) for cut in cuts)

    assert training_mistakes(ts.BLC(feature, tie=tie), graph) == fewest
    assert getattr(ts.measures, psi)(graph) == fewest
