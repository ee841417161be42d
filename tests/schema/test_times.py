"""Times come in as people write them, and go out exactly."""

import datetime as dt
import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import trollsign as ts
from trollsign.io._read import read_rows
from trollsign.schema._times import pair_times

MOMENT = dt.datetime(2013, 4, 19, 23, 13, tzinfo=dt.UTC)
THEN, MIDNIGHT = MOMENT.timestamp(), MOMENT.replace(hour=0, minute=0).timestamp()
MAY, APRIL = (dt.datetime(2013, m, d, tzinfo=dt.UTC).timestamp() for m, d in ((5, 4), (4, 5)))


def read(text, **options):
    return ts.read_edges(io.StringIO(text), **options)


def table(cells, name="time"):
    rows = [
        f"{at},{at + 1},{(-1) ** at}," + (f'"{cell}"' if "," in cell else cell)
        for at, cell in enumerate(cells)
    ]
    return "\n".join([f"source,target,sign,{name}", *rows, ""])


def chain(times, **options):
    ids = np.arange(len(times))
    return ts.SignedGraph.from_edges(ids, ids + 1, (-2.0) ** (ids % 2), times=times, **options)


SPELLINGS = {
    THEN: "1366413180|1366413180000|1366413180000000|1366413180000000000|1.36641318e9"
    "|20130419231300|2013-04-19T23:13:00Z|2013-04-19 23:13|2013-04-20T01:13:00+02:00"
    "|2013-04-19 18:13:00.000 -0500|20130419T231300Z|2013-04-19 23:13:00 UTC|23:13, 19 April 2013"
    "|Apr 19, 2013 11:13 PM|April 19th, 2013 at 11:13pm|Fri, 19 Apr 2013 19:13:00 EDT"
    "|Fri Apr 19 23:13:00 +0000 2013|19/Apr/2013:23:13:00 +0000|4/19/13 23:13|19.04.2013 23:13"
    "|Sat Apr 20 2013 01:13:00 GMT+0200 (Central European Summer Time)|23:13 19-04-2013",
    MIDNIGHT: "20130419|2013-04-19|2013/04/19|19 April 2013|19-Apr-13|19/04/2013|04/19/2013"
    "|4/19/2013 12:00 AM",
    THEN + 0.25: "1366413180250|1366413180,25|2013-04-19T23:13:00.25",
    2013: "2013",
    -3.5: "-3.5",
}


@pytest.mark.parametrize(
    ("cell", "time"), [(cell, time) for time, all in SPELLINGS.items() for cell in all.split("|")]
)
def test_files_columns_and_pairs_read_a_time_alike(cell, time):
    expected = [time, np.nan] * 10
    assert_array_equal(read(table([cell, ""] * 10)).times, expected)
    assert_array_equal(chain([cell, None] * 10).times, expected)
    assert_array_equal(pair_times(cell, 2), [time, time])


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.datetimes(dt.datetime(1000, 1, 2), dt.datetime(9999, 12, 30)), st.integers(-1439, 1439))
def test_written_dates_agree_with_pythons_calendar(naive, minutes):
    moment = naive.replace(microsecond=0, tzinfo=dt.timezone(dt.timedelta(minutes=minutes)))
    forms = ["%a, %d %b %Y %H:%M:%S %z", "%B %d, %Y %I:%M:%S %p %z", "%a %b %d %H:%M:%S %z %Y"]
    cells = [moment, moment.isoformat(), *map(moment.strftime, forms)]
    assert set(chain(cells).times) == {moment.timestamp()}


def date_columns():
    moments = [MOMENT + dt.timedelta(milliseconds=123), None]
    series = pd.Series(moments).dt.tz_convert("Asia/Tokyo")
    arrow = pa.array(moments, pa.timestamp("ms", "Asia/Tokyo"))
    plain = np.array(["2013-04-19T23:13:00.123", "NaT"], "datetime64[ns]")
    return [
        *(moments, plain, list(plain), series, list(series), series.dt.tz_convert(None)),
        *(series.astype("category"), pd.Series(arrow, dtype=pd.ArrowDtype(arrow.type))),
        *(arrow, pa.chunked_array([arrow]), arrow.dictionary_encode(), pl.Series(arrow)),
        *(pd.Series([1366413180123, None], dtype="Int64"), pl.Series([1366413180123, None])),
    ]


@pytest.mark.parametrize("column", date_columns())
def test_the_dates_of_each_library_give_the_same_floats(column):
    frame = {"from": [1, 2], "to": [2, 3], "sign": [1, -1], "created_at": column}
    assert_array_equal(ts.SignedGraph.from_frame(frame).times, [THEN + 0.123, np.nan])
    assert_array_equal(pair_times(column, 2), [THEN + 0.123, np.nan])


@pytest.mark.parametrize("kind", [list, pa.array, pl.Series])
def test_a_day_starts_at_midnight_in_utc(kind):
    assert_array_equal(chain(kind([MOMENT.date(), None])).times, [MIDNIGHT, np.nan])


@pytest.mark.parametrize("one", [MOMENT, 1366413180000, np.datetime64("2013-04-19T23:13")])
def test_one_time_serves_all_pairs(one):
    assert pair_times(one, 3).tolist() == [THEN] * 3


@pytest.mark.parametrize(("last", "first"), [("19/04/2013", MAY), ("04/19/2013", APRIL)])
def test_the_last_row_can_settle_the_order_of_day_and_month(last, first):
    times = read(table(["04/05/2013"] * 60_000 + [last])).times
    assert set(times[:-1]) == {first}
    assert times[-1] == MIDNIGHT


def test_day_first_settles_ambiguous_dates():
    assert read(table(["04/05/2013"]), day_first=True).times[0] == MAY
    assert chain(["04/05/2013"], day_first=False).times[0] == APRIL
    assert chain(["04.05.2013"]).times[0] == MAY
    with pytest.raises(ts.InputError, match=r"line 2.*does not fit"):
        read(table(["19/04/2013"]), day_first=False)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["1/1/2013", "04/05/2013"], "line 3: .*day_first"),
        (["19/04/2013", "04/19/2013"], "line 3: .*earlier"),
        (["2013-04-19", "7"], "line 3: .*earlier"),
        (["5"] * 60_000 + ["soon"], 'line 60002: the time is "soon"'),
        (["1366413180", "1366413180000"], "two units"),
        *(([bad], "line 2") for bad in ["inf", "2013-02-30", "23:13", "2013-04-19 25:00", "1,500"]),
    ],
)
def test_bad_times_are_an_error_only_if_they_were_asked_for(cells, cause):
    with pytest.raises(ts.InputError, match=cause):
        read(table(cells), time="time")
    with pytest.warns(ts.TrollsignWarning, match=f"read no times.*{cause}"):
        graph = read(table(cells))
    assert (graph.times, graph.n_edges) == (None, len(cells))
    assert read(table(cells), time=False).times is None
    with pytest.raises(ts.InputError):
        chain(cells)


@pytest.mark.parametrize(
    "text",
    [
        "1,2,-4,1366413180\n",
        "% asym\n1 2 -1 1366413180\n",
        "1::2::-5::1366413180\n",
        "1 2 {'weight': -1, 'time': 1366413180}\n",
        '{"source": 1, "target": 2, "sign": -1, "timestamp": "2013-04-19T23:13Z"}\n',
        "SRC:a\nTGT:b\nVOT:-1\nYEA:2013\nDAT:23:13, 19 April 2013\n",
        "graph [ directed 1 node [ id 1 ] node [ id 2 ] "
        "edge [ source 1 target 2 start 1366413180 end 5 weight -1 ] ]",
    ],
)
def test_times_are_found_without_an_option(text):
    graph = read(text)
    assert (graph.signs.tolist(), graph.times.tolist()) == ([-1], [THEN])


def test_a_nameless_column_of_small_numbers_is_read_only_on_request():
    assert read("1,2,-1,7\n2,3,1,8\n").times is None
    assert read("1,2,-1,7\n2,3,1,8\n", time=3).times.tolist() == [7, 8]


def test_start_and_end_are_never_the_sign():
    with pytest.warns(ts.TrollsignWarning, match="no signs"):
        graph = read("source,target,start,end,colour\n1,2,3,,red\n")
    assert (graph.signs.tolist(), graph.times.tolist()) == ([0], [3])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1,2,-1\n", {"duplicates": "latest"}),
        ("1,2,-1\n", {"day_first": True}),
        ("1,2,-1\n", {"time": 0, "source": 0}),
        (",a,b\na,0,1\nb,-1,0\n", {"time": 2}),
    ],
)
def test_options_that_need_times_are_refused_without_them(text, options):
    with pytest.raises(ts.InputError, match="time"):
        read(text, **options)


@pytest.mark.parametrize(
    ("duplicates", "rating", "time"),
    [("first", 2, 5), ("last", 4, 1), ("latest", -3, 8), ("sum", 8, 8)],
)
def test_a_merged_edge_has_the_time_of_the_rating_that_stands(duplicates, rating, time):
    text = "source,target,sign,time\n1,2,,3\n7,7,1,4\n1,2,2,5\n1,2,-3,8\n1,2,5,\n1,2,4,1\n1,2,,9\n"
    with pytest.warns(ts.TrollsignWarning, match="Merged"):
        graph = read(text, duplicates=duplicates)
    assert (graph.signs[0] * graph.weights[0], graph.times[0]) == (rating, time)
    rows = read_rows(io.StringIO(text), {})
    assert_array_equal(rows.times, [3, 4, 5, 8, np.nan, 1, 9])
    assert_array_equal(rows.signs * rows.weights, [0, 1, 2, -3, 5, 4, 0])


def test_each_of_several_files_has_its_own_unit():
    texts = ["7,8,1\n", table(["1366413180000"]), "5,6,1\n", "3,4,1,1366413180\n", "8,9,1\n"]
    graph = ts.read_edges([io.StringIO(text) for text in texts])
    assert_array_equal(graph.times, [np.nan, THEN, np.nan, THEN, np.nan])


def awkward_graphs():
    # On their own, the numbers of the last two would be read as a date and as milliseconds.
    return [
        chain([np.nan, THEN + 1 / 3, -1e-7, 0.1 + 0.2]),
        chain([20130419, np.nan, 5]).subgraph([0, 1]),
        chain(["9999-12-31", "9999-12-30"]),
    ]


@pytest.mark.parametrize("suffix", ["csv", "tsv.gz", "xlsx", "parquet", "arrow", "json", "jsonl"])
def test_written_times_read_back_exactly(tmp_path, suffix):
    for graph in awkward_graphs():
        ts.write_edges(graph, path := tmp_path / f"edges.{suffix}")
        assert_array_equal(ts.read_edges(path).times, graph.times)


@pytest.mark.parametrize("graph", awkward_graphs())
def test_times_survive_conversions(graph):
    copies = [
        *(
            ts.SignedGraph.from_frame(graph.to_frame(kind))
            for kind in ("pandas", "polars", "arrow")
        ),
        ts.SignedGraph.from_networkx(graph.to_networkx()),
        pickle.loads(pickle.dumps(graph)),
        graph.reverse(),
        graph.with_signs([0], 1),
    ]
    for copy in copies:
        assert_array_equal(copy.times, graph.times)
        assert_array_equal(copy.weights, graph.weights)


def test_an_undirected_graph_stays_so_through_networkx():
    with pytest.warns(ts.TrollsignWarning, match="undirected"):
        graph = ts.SignedGraph.from_networkx(nx.Graph([(1, 2, {"sign": -1})]))
    with pytest.warns(ts.TrollsignWarning, match="undirected"):
        assert ts.SignedGraph.from_networkx(graph.to_networkx()).undirected
