"""Theorem 3: ALClog's mistakes approach Ψ, for a logarithmic number of queries per node."""

import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import strategies
import trollsign as ts
from properties import chance
from strategies import multigraph_of

pytestmark = pytest.mark.parametrize(("feature", "direction"), [("t", "out"), ("u", "in")])

#: Above 64 edges a node takes another path through the sampler.
HUB = [row for leaf in range(1, 71) for row in [(0, leaf, 1), (leaf, 0, -1)]]


@given(strategies.labelled(repeats=True), st.sampled_from([1, -1]), strategies.seeds)
def test_alclog_mean_mistakes_match_the_enumeration_and_the_bound(
    feature, direction, rows, tie, seed
):
    splits = list(chance.splits(rows, feature).values())
    expectation, variance = np.sum(
        [chance.exact_moments(*split, "theorem", tie) for split in splits], axis=0
    )
    margin = chance.margin(variance, np.max(splits))
    psis = [min(split) for split in splits if min(split)]
    bound = sum(psi + 10 * psi / math.sqrt(math.log(4 * psi + 1)) for psi in psis)

    _, wrong = chance.runs(ts.ALClog(feature, tie=tie), chance.copied(rows), seed)

    assert wrong.sum(axis=1).mean() == pytest.approx(expectation, abs=margin)
    assert expectation <= bound
    assert ts.measures.bounds(multigraph_of(rows), direction).alclog_mistakes == pytest.approx(
        bound
    )


@given(strategies.labelled(repeats=True), st.sampled_from(["theorem", "capped"]), strategies.seeds)
@example(HUB, "theorem", 0)
def test_alclog_queries_each_edge_as_often_as_its_draws_imply(
    feature, direction, rows, draws, seed
):
    splits, graph = chance.splits(rows, feature), multigraph_of(rows)
    degrees = [sum(splits[row["tu".index(feature)]]) for row in rows]
    queried, _ = chance.runs(ts.ALClog(feature, draws=draws), chance.copied(rows), seed)

    chances = [1 - (1 - 1 / degree) ** chance.DRAWS[draws](degree) for degree in degrees]
    assert chance.plausible(queried.sum(axis=0), chances).all()
    most = 4 * graph.n_nodes * (1 + math.log(graph.n_edges / graph.n_nodes + 1))
    assert (
        queried.sum(axis=1).max()
        <= sum(chance.DRAWS[draws](sum(s)) for s in splits.values())
        <= most
    )
    assert ts.measures.bounds(graph, direction).alclog_queries == pytest.approx(most)
