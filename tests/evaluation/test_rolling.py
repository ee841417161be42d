"""Refitting at intervals, and how results are shown."""

import datetime
import itertools

import numpy as np
import pytest

import trollsign as ts
from support import ends, quiet, with_times

DAY = 86_400


@pytest.fixture(scope="module")
def daily(planted):
    """Twenty days with 300 edges on each."""
    return with_times(planted, np.datetime64("2024-01-01") + np.arange(planted.n_edges) // 300)


@pytest.mark.parametrize(
    "every", ["2d", "48 hours", 2 * DAY, datetime.timedelta(2), np.timedelta64(2, "D")]
)
def test_each_interval_is_predicted_from_all_that_came_before(daily, every):
    (result,) = ts.evaluate(daily, "blc-tu", 0.8, protocol="rolling", every=every)
    mistakes = 0
    for start, stop in itertools.pairwise([4800, 5400, 6000]):
        model = ts.BLC().fit(daily.subgraph(np.arange(start)))
        predicted = model.predict_pairs(*ends(daily, slice(start, stop)))
        mistakes += np.count_nonzero(predicted != daily.signs[start:stop])
    assert (result.mistakes, result.tested, result.labels) == (mistakes, 1200, 4800)


def test_one_long_interval_is_the_future_protocol(daily):
    (frozen,) = ts.evaluate(daily, "blc-tu", protocol="future")
    (rolled,) = ts.evaluate(daily, "blc-tu", protocol="rolling", every="year")
    assert rolled[:-1] == frozen[:-1]


def test_by_default_every_later_sign_is_tested_once(daily):
    (result,) = ts.evaluate(daily, "blc-t", 0.5, protocol="rolling")
    assert result.tested == 3000


@pytest.mark.parametrize("every", ["soon", "0d", -1, "", True, float("nan")])
def test_an_interval_must_be_a_length_of_time(daily, every):
    with pytest.raises(ts.InputError, match="every="):
        ts.evaluate(daily, "blc-t", protocol="rolling", every=every)


def test_an_interval_is_refused_where_it_means_nothing(planted, daily):
    with pytest.raises(ts.InputError, match="rolling"):
        ts.evaluate(daily, "blc-t", every="1d")
    counted = with_times(planted, np.arange(planted.n_edges))
    with pytest.raises(ts.InputError, match="plain numbers"):
        ts.evaluate(counted, "blc-t", protocol="rolling", every="1d")


def test_the_tables_name_the_protocol_and_give_no_deviation_of_one_run(planted):
    once, twice = (ts.evaluate(planted, ["blc-t", "alcone-t"], 0.5, n) for n in (1, 2))
    assert "hidden" in repr(once)
    assert "batch" not in repr(once)
    assert "±" not in repr(once)
    assert "±" in repr(twice)
    assert f"{100 * once[0].precision:.2f}" in repr(once)


def test_a_result_keeps_its_attributes_when_copied_or_printed(planted):
    (result,) = ts.evaluate(planted, {"<b>": "blc-t"}, 0.5, 1)
    assert result._asdict()["mistakes"] == result._replace(mcc=0).mistakes == result.mistakes
    assert f"mistakes={result.mistakes}" in repr(result)
    assert "&lt;b&gt;" in ts.evaluation.Evaluation([result])._repr_html_()


@pytest.mark.parametrize(
    "protocol", ["hidden", "pairs", "newcomers", "future", "rolling", "budget"]
)
def test_repeated_rows_are_tested_one_by_one(protocol):
    random = np.random.default_rng(0)
    sources, targets = random.integers(0, 30, 2000), random.integers(30, 60, 2000)
    signs = np.where(sources < 10, -1, 1)
    with quiet():
        graph = ts.SignedGraph.from_edges(
            sources, targets, signs, times=np.arange(2000), duplicates="keep"
        )
        result = ts.evaluate(graph, "blc-t", 0.5, 1, protocol=protocol)[-1]
    assert result.tested >= 500
    assert result.accuracy > 0.95
