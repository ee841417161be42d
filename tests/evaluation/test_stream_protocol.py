"""`evaluate(protocol="stream")`, and its picture."""

import numpy as np
import pytest

import trollsign as ts
from support import with_times


def test_the_figures_are_those_of_a_replay_in_time_order(planted):
    times = np.random.default_rng(0).integers(0, 200, planted.n_edges)
    graph, order = with_times(planted, times), np.argsort(times, kind="stable")
    signs, times = planted.signs[order], times[order]
    ends = planted.sources[order], planted.targets[order]
    predicted = ts.TrollStream().predict_and_learn(*ends, signs, times)
    majority = np.array([1 if signs[times < time].sum() >= 0 else -1 for time in times])
    for result in ts.evaluate(graph, "stream", [0, 0.8], protocol="stream"):
        skip = round(result.train_fraction * len(signs))
        assert result.tested == len(signs) - skip
        assert result.mistakes == np.sum((predicted != signs)[skip:])
        assert result.majority_mistakes == np.sum((majority != signs)[skip:])
        totals = (result.mistakes, result.constant_mistakes, result.majority_mistakes)
        assert result.timeline[-1] == (result.tested, times[-1], *totals)


def test_the_running_majority_does_not_see_its_own_moment():
    graph = ts.SignedGraph.from_edges(range(5), range(1, 6), [-1] * 5, times=[1, 1, 1, 2, 2])
    results = ts.evaluate(graph, "online", 0, protocol="stream")
    assert results[0].majority_mistakes == 3
    assert "running majority" in repr(results)


def test_a_batch_model_is_refused_with_advice(planted):
    with pytest.raises(ts.InputError, match="future"):
        ts.evaluate(planted, ["stream", "stack"], protocol="stream")


def test_far_off_times_do_not_squeeze_the_picture(planted):
    times = 1.2e9 + 1000.0 * np.arange(planted.n_edges)
    times[-3:] = 4e9
    results = ts.evaluate(with_times(planted, times), ["online", "stream"], protocol="stream")
    counts, calibration = ts.plot.mistakes(results, with_calibration=True).axes
    assert np.ptp(counts.get_xlim()) < planted.n_edges * 1000 / 86400
    assert counts.lines[1].get_color() == calibration.lines[1].get_color() == "C1"


def test_without_times_the_picture_counts_signs(planted):
    (axes,) = ts.plot.mistakes(ts.evaluate(planted, "stream", protocol="stream")).axes
    assert axes.get_xlabel() == "Signs tested"


def test_a_model_has_one_colour_in_every_panel(planted):
    results = ts.evaluate(planted, ["blc-t", "stack"], [0.5, 0.8], repeats=1)
    accuracy, _, calibration = ts.plot.learning_curves(results, with_calibration=True).axes
    colour = accuracy.containers[1].lines[0].get_color()
    assert [line.get_color() for line in calibration.lines[1:]] == [colour] * 2


def test_an_undated_edge_is_replayed_where_fit_would_learn_it(planted):
    times = np.random.default_rng(0).permutation(planted.n_edges).astype(float)
    times[5::50] = np.nan
    graph = with_times(planted, times)
    (result,) = ts.evaluate(graph, "stream", 0, protocol="stream")
    assert (result.tested, result.mistakes) == (6000, ts.TrollStream().fit(graph).mistakes_)
