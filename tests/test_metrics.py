import math

import numpy as np
import pytest
from sklearn import metrics as theirs

import trollsign as ts
from support import graph_of
from trollsign import measures, metrics


def test_metrics_equal_those_of_scikit_learn():
    rng = np.random.default_rng(0)
    truth = rng.choice([1, -1], 500, p=[0.8, 0.2])
    scores = (truth + rng.normal(size=500)).round()
    predicted = np.where(scores > 0, 1, -1)
    assert metrics.accuracy(truth, predicted) == pytest.approx(
        theirs.accuracy_score(truth, predicted)
    )
    assert metrics.mcc(truth, predicted) == pytest.approx(
        theirs.matthews_corrcoef(truth, predicted)
    )
    assert metrics.auc(truth, scores) == pytest.approx(theirs.roc_auc_score(truth, scores))
    for sign in (1, -1):
        assert metrics.f1(truth, predicted, sign=sign) == pytest.approx(
            theirs.f1_score(truth, predicted, pos_label=sign)
        )


def test_degenerate_and_huge_counts():
    assert metrics.mcc([1, -1], [1, 1]) == 0
    assert math.isnan(metrics.auc([1, 1], [0.2, 0.3]))
    assert metrics.Confusion(*np.array([4, 1, 1, 4]) * 10**9).mcc == pytest.approx(0.6)
    with pytest.raises(ts.InputError, match="unknown sign"):
        metrics.accuracy([1, 0], [1, 1])
    with pytest.raises(ts.InputError, match="lengths differ"):
        metrics.mcc([1], [1, 1])


def test_measures_of_a_small_graph():
    graph = graph_of([(0, 1, 1), (0, 2, -1), (0, 3, -1), (1, 0, 1), (2, 1, -1), (3, 1, 0)])
    assert measures.node_psi(graph).tolist() == [1, 0, 0, 0]
    assert measures.node_psi(graph, "in").tolist() == [0, 1, 0, 0]
    assert measures.consistency(graph) == pytest.approx([1 / 6, 0.5, 0.5, 0])
    summary = measures.summary(graph)
    assert [summary[key] for key in ("psi_tu", "reciprocity", "reciprocal_agreement")] == [
        0,
        1 / 3,
        1,
    ]
    assert measures.bounds(graph) == pytest.approx(
        (1, 4, 2, 4 / 3, 16 * (1 + math.log(2.5)), 1 + 10 / math.sqrt(math.log(5)))
    )


def test_log_loss_equals_that_of_scikit_learn_from_one_column_or_two():
    rng = np.random.default_rng(0)
    truth, chances = rng.choice([1, -1], 500), np.append(rng.random(496), [0, 0, 1, 1])
    both = np.column_stack([1 - chances, chances])
    for predicted in (chances, chances.tolist(), both, both.tolist()):
        assert metrics.log_loss(truth, predicted) == pytest.approx(theirs.log_loss(truth, chances))


def test_calibration_error_weighs_each_bin_by_its_size():
    truth, chances = [1, -1, -1, 1, -1], np.array([0.1, 0.12, 0.11, 1.0, 0.95])
    expected = (3 * abs(1 / 3 - 0.11) + 2 * abs(1 / 2 - 0.975)) / 5
    assert metrics.calibration_error(truth, chances) == pytest.approx(expected)
    both = np.column_stack([1 - chances, chances])
    assert metrics.calibration_error(truth, both) == pytest.approx(expected)


@pytest.mark.parametrize("metric", [metrics.log_loss, metrics.calibration_error])
def test_only_probabilities_are_taken_for_probabilities(metric):
    assert math.isnan(metric([], []))
    for predicted, cause in [
        ([0.5, 1.5], r"predicted\[1\] is 1.5"),
        ([-1, 1], "from 0 to 1"),
        ([0.5, math.nan], "is nan"),
        ([0.5], "lengths differ"),
        (np.full((2, 3), 1 / 3), "each row"),
        ([[0.2, 0.2], [0.5, 0.5]], "add up to 1"),
        ([[0.5, 0.5], [1]], "each row"),
    ]:
        with pytest.raises(ts.InputError, match=cause):
            metric([1, -1], predicted)


@pytest.mark.parametrize("sign", [-1, 1])
def test_precision_and_recall_match_scikit_learn(sign):
    random = np.random.default_rng(0)
    truth = random.choice([-1, 1], 300, p=[0.2, 0.8])
    scores = (truth + random.normal(size=300)).round(1)
    guessed = np.where(scores > 0, 1, -1)
    assert ts.metrics.precision(truth, guessed, sign=sign) == pytest.approx(
        theirs.precision_score(truth, guessed, pos_label=sign)
    )
    assert ts.metrics.recall(truth, guessed, sign=sign) == pytest.approx(
        theirs.recall_score(truth, guessed, pos_label=sign)
    )
    assert ts.metrics.average_precision(truth, scores, sign=sign) == pytest.approx(
        theirs.average_precision_score(truth == sign, sign * scores)
    )


def test_a_class_that_never_occurs_has_no_precision_or_recall():
    for metric in (ts.metrics.precision, ts.metrics.recall, ts.metrics.average_precision):
        assert np.isnan(metric([1, 1], [1, 1]))


def test_rmse_counts_a_rating_of_zero_and_refuses_an_unknown_one():
    assert ts.metrics.rmse([0, 3], [4, 0]) == pytest.approx(12.5**0.5)
    with pytest.raises(ts.InputError, match=r"truth\[1\]"):
        ts.metrics.rmse([1, None], [1, 1])
