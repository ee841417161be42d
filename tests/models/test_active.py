import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import strategies
import trollsign as ts
from support import graph_of, threaded

samplers = st.sampled_from([ts.ALCone, ts.ALClog])


@given(strategies.labelled(), samplers, strategies.features, strategies.seeds)
def test_a_sampler_is_blc_on_the_edges_that_it_selects(rows, sampler, features, seed):
    graph = graph_of(rows)
    chosen = sampler(features, seed=seed).select(graph.hide_signs(None)).tolist()
    with threaded():
        model = sampler(features, seed=seed).fit(graph)
    assert model.queried_.tolist() == chosen == sorted(set(chosen))
    seen = [(a, b, sign * (at in chosen)) for at, (a, b, sign) in enumerate(rows)]
    assert model.predict().tolist() == reference.predict(seen, features)


@pytest.mark.parametrize(
    "model",
    [
        ts.ALCone(seed=1, reciprocal=True),
        ts.ALClog("t", seed=1),
        ts.ALClog(),
        ts.baselines.TreeStar(),
    ],
    ids=repr,
)
def test_a_sign_that_was_not_queried_changes_no_prediction(model, planted):
    before = model.fit(planted).decision_function()
    others = np.setdiff1d(np.arange(planted.n_edges), model.queried_)
    flipped = planted.with_signs(others, -planted.signs[others])
    assert len(others) > 1000
    assert np.array_equal(model.fit(flipped).decision_function(), before)


def test_the_oracle_is_asked_once_and_its_answers_replace_the_graphs(planted):
    asked = []

    def oracle(edges):
        asked.append(edges.tolist())
        return planted.signs[edges]

    model = ts.ALClog(seed=0).fit(planted.with_signs(None, -1), oracle)
    assert asked == [model.queried_.tolist()]
    assert np.array_equal(model.predict(), ts.ALClog(seed=0).fit(planted).predict())


@pytest.mark.parametrize(
    ("oracle", "cause"),
    [
        (lambda edges: [1], "gave 1 sign"),
        (lambda edges: None, "list or an array"),
        (lambda edges: ["maybe"] * len(edges), "maybe"),
        (lambda edges: [2] * len(edges), "expected \\+1"),
        (lambda edges: [0] * len(edges), "known sign"),
        ([1, -1], "function"),
    ],
)
def test_a_bad_answer_from_the_oracle_is_an_error(oracle, cause, planted):
    with pytest.raises(ts.InputError, match=cause):
        ts.ALCone(seed=0).fit(planted, oracle)


def test_seeds_differ_and_an_empty_graph_selects_nothing(planted):
    assert ts.ALCone(seed=0).select(planted).tolist() != ts.ALCone(seed=1).select(planted).tolist()
    assert ts.ALClog().select(graph_of([])).tolist() == []
