"""Theorem 2: ALCone makes at most |V| queries, and at most 2Ψ mistakes in expectation."""

import numpy as np
import pytest
from hypothesis import given

import strategies
import trollsign as ts
from properties import chance
from strategies import multigraph_of

pytestmark = pytest.mark.parametrize(("feature", "direction"), [("t", "out"), ("u", "in")])


@given(strategies.labelled(repeats=True), strategies.seeds)
def test_alcone_mean_mistakes_are_at_most_two_psi(feature, direction, rows, seed):
    """A node errs on Ψ(i) edges if it draws its usual sign, and on d(i) - Ψ(i) if not."""
    splits = np.array(list(chance.splits(rows, feature).values()))
    psi, degree = splits.min(axis=1), splits.sum(axis=1)
    unlucky, gap = psi / degree, degree - 2 * psi
    expectation = np.sum(2 * psi * (1 - unlucky))
    margin = chance.margin(np.sum(unlucky * (1 - unlucky) * gap**2), gap.max()) + 1e-9

    _, wrong = chance.runs(ts.ALCone(feature), chance.copied(rows), seed)
    mean = wrong.sum(axis=1).mean()

    assert mean <= 2 * psi.sum() + margin
    assert mean == pytest.approx(expectation, abs=margin)
    bounds = ts.measures.bounds(multigraph_of(rows), direction)
    assert bounds.alcone_mistakes == 2 * psi.sum()
    assert bounds.alcone_expected_mistakes == pytest.approx(expectation)


@given(strategies.labelled(repeats=True), strategies.seeds)
def test_alcone_queries_one_uniform_edge_per_node(feature, direction, rows, seed):
    splits = chance.splits(rows, feature)
    queried, _ = chance.runs(ts.ALCone(feature), chance.copied(rows), seed)

    assert set(queried.sum(axis=1)) == {len(splits)}
    assert len(splits) <= ts.measures.bounds(multigraph_of(rows), direction).alcone_queries
    degrees = np.array([sum(splits[row["tu".index(feature)]]) for row in rows])
    assert chance.plausible(queried.sum(axis=0), 1 / degrees).all()
