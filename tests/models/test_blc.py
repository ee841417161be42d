from contextlib import nullcontext
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import reference
import strategies
import trollsign as ts
from support import graph_of, rows_of, threaded

paths = pytest.mark.parametrize("path", [nullcontext, threaded], ids=["serial", "parallel"])
objectives = st.sampled_from(["accuracy", "mcc"])
ALL_TIED = [(0, 2, 1), (0, 3, -1), (1, 2, -1), (1, 3, 1)]


@paths
@given(strategies.partly_labelled(), objectives)
@example([(0, 1, -1)], "mcc")
@example([(0, 1, 1), (1, 2, 1), (2, 0, 0)], "mcc")
@example(ALL_TIED, "accuracy")
@example(ALL_TIED, "mcc")
def test_features_and_threshold_equal_the_exact_reference(path, rows, objective):
    with path():
        graph = graph_of(rows)
        model = ts.BLC(objective=objective).fit(graph)
    for end, learned in enumerate([model.trollness_, model.unpleasantness_]):
        exact = reference.shares(rows, end)
        assert learned.tolist() == [float(exact.get(node, 0.5)) for node in graph.nodes.tolist()]
    assert model.threshold_ == float(reference.best_threshold(rows, objective))


@paths
@given(
    strategies.partly_labelled(repeats=True),
    strategies.features,
    objectives,
    st.sampled_from([1, -1]),
    st.booleans(),
)
@example(ALL_TIED, "t", "accuracy", -1, False)
@example([(0, 1, -1), (1, 0, 0)], "u", "accuracy", 1, True)
@example([(0, 1, 1), (0, 1, -1), (0, 1, 0), (1, 0, 0), (2, 0, 1)], "u", "accuracy", 1, True)
def test_predictions_equal_the_exact_reference(path, rows, features, objective, tie, reciprocal):
    model = ts.BLC(features, objective=objective, tie=tie, reciprocal=reciprocal)
    expected = reference.predict(rows, features, objective, tie, reciprocal)
    with path():
        assert model.fit(strategies.multigraph_of(rows)).predict().tolist() == expected
        assert model.predict_pairs([r[0] for r in rows], [r[1] for r in rows]).tolist() == expected


@pytest.mark.parametrize("objective", ["accuracy", "mcc"])
@pytest.mark.parametrize("noise", [0.05, 0.5])
def test_the_scan_is_exact_where_it_skips_most_bins(objective, noise):
    graph = ts.split(ts.datasets.synthetic(90, 900, seed=2, noise=noise), 0.8, seed=0)[0]
    expected = reference.best_threshold(rows_of(graph), objective)
    assert ts.BLC(objective=objective).fit(graph).threshold_ == float(expected)


def test_a_hub_above_65535_edges_is_counted_exactly():
    rows = [(0, leaf, -1 if leaf <= 70_001 else 1) for leaf in range(1, 140_002)]
    rows += [(1, 2, 1), (1, 0, -1), (2, 140_001, 0), (0, 140_002, 0)]
    graph = graph_of(rows)
    assert ts.BLC().fit(graph).trollness_[0] == float(Fraction(70_001, 140_001))
    for features in ("t", "tu"):
        assert ts.BLC(features).fit(graph).predict().tolist() == reference.predict(rows, features)


def test_a_fixed_threshold_ties_with_the_fraction_that_it_spells():
    graph = graph_of([(0, leaf, -1 if leaf < 4 else 1) for leaf in range(1, 11)])
    assert [ts.BLC("t", threshold=0.3, tie=tie).fit(graph).predict([0])[0] for tie in (1, -1)] == [
        1,
        -1,
    ]


def test_an_unseen_node_gets_the_usual_sign_or_one_half():
    graph = graph_of([("a", "b", -1), ("a", "c", -1), ("b", "c", 1)])
    assert ts.BLC("t").fit(graph).predict_pairs(["new", "b"], ["b", "new"]).tolist() == [-1, 1]
    model = ts.BLC(threshold=1.25).fit(graph)
    assert model.decision_function_pairs(["new", "a"], ["other", "new"]).tolist() == [0.25, -0.25]


@pytest.mark.parametrize(
    "options",
    [
        {"features": "x"},
        {"tie": 0},
        {"objective": "f1"},
        {"threshold": np.nan},
        {"reciprocal": "yes"},
    ],
)
def test_a_bad_option_is_named(options, planted):
    with pytest.raises(ts.InputError, match=f"{next(iter(options))} must be"):
        ts.BLC(**options).fit(planted)
