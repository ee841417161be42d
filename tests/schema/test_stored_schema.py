"""The schema stays with a graph, so that a time means the same however it is asked."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import trollsign as ts
from trollsign.graph._internals import schema_of
from trollsign.schema import Schema, TimeFormat
from trollsign.schema._times import UNITS, as_dates, pair_times, read_times

THEN = 1_366_413_180


def counted_graph():
    """Its times count up from 20,000,000, so some of them could be read as dates."""
    rng = np.random.default_rng(0)
    sources, targets = np.divmod(rng.permutation(3600)[:1500], 60)
    signs = np.where(np.arange(1500) + rng.normal(0, 200, 1500) < 750, -1, 1)
    return ts.SignedGraph.from_edges(
        sources, targets + 60, signs, times=20_000_000 + np.arange(1500)
    )


@pytest.mark.parametrize("model", [ts.TrollStack, ts.TrollStream])
def test_a_pair_gets_the_same_score_alone_as_in_a_batch(model, tmp_path):
    fitted = model().fit(counted_graph())
    fitted.save(tmp_path / "model")
    for each in (fitted, ts.load(tmp_path / "model"), pickle.loads(pickle.dumps(fitted))):
        alone = each.decision_function_pairs([1], [61], [20_000_115])
        together = each.decision_function_pairs([1, 2], [61, 62], [20_000_115, 20_000_099])
        assert alone[0] == pytest.approx(together[0], abs=1e-9)


@pytest.mark.parametrize("unit", UNITS)
def test_under_a_known_unit_no_time_depends_on_the_others(unit):
    values = [0, 17, 20_130_419, THEN, THEN * 1e3, THEN * 1e6, 20_130_419_231_300, 5e10, np.nan]
    alone = [pair_times(value, 1, TimeFormat(unit))[0] for value in values]
    assert_array_equal(pair_times(values, len(values), TimeFormat(unit)), alone)


def test_beside_dates_both_the_tables_unit_and_seconds_are_understood():
    _, found = read_times([THEN * 1000, THEN * 1000 + 5])
    assert found.unit == "milliseconds"
    assert pair_times([THEN * 1000, THEN], 2, found).tolist() == [THEN, THEN]


def test_the_order_of_day_and_month_is_kept():
    _, found = read_times(["19/04/2013"])
    assert pair_times("04/05/2013", 1, found) == pair_times("2013-05-04", 1)


def test_without_a_record_the_graphs_own_times_tell_whether_they_are_dates():
    assert TimeFormat.of_times(np.array([THEN, np.nan, 0])).is_dates
    assert TimeFormat.of_times(np.array([20_000_101.0])).unit == "plain"


def test_a_time_beyond_the_calendar_is_shown_as_no_date():
    dates = as_dates(np.array([THEN + 0.25, np.nan, 1e300]), TimeFormat("seconds"))
    assert dates.astype(str).tolist() == ["2013-04-19T23:13:00.250000", "NaT", "NaT"]


def test_a_schema_survives_json_and_its_options_read_the_table_again():
    frame = {"n": [1, 2], "b": [2, 3], "a": [1, 2], "tie": ["x", "y"], "day": ["19/4/13", "1/5/13"]}
    graph = ts.SignedGraph.from_frame(
        frame, "a", "b", "tie", time="day", positive="x", negative="y", attributes="n"
    )
    schema = schema_of(graph)
    assert Schema.from_plain(json.loads(json.dumps(schema.to_plain()))) == schema
    assert schema_of(ts.SignedGraph.from_frame(frame, **schema.as_options())) == schema


@pytest.mark.parametrize(
    "damage",
    [{"source": [-1, "a"]}, {"sign": 3}, {"time_format": ["weeks", None]}, {"codes": [["a"]]}],
)
def test_a_malformed_schema_is_refused(damage):
    with pytest.raises(ts.InputError):
        Schema.from_plain(Schema().to_plain() | damage)
