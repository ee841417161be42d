import csv
import datetime
import os
import re
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trollsign as ts
from pages import Page, feud, page_of, text_of
from support import graph_of, quiet
from trollsign.cli import main
from trollsign.evaluation import Result
from trollsign.report._timeline import timeline_of
from trollsign.report._trust import Check, Trust

EXAMPLES = Path(__file__).parents[2] / "examples"
DAY, JANUARY_2020 = 86_400, 1_577_836_800


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    path = tmp_path_factory.mktemp("market") / "report.html"
    main(["report", str(EXAMPLES / "market.csv"), "-o", str(path)])
    return Page(path.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def planted_in_market(tmp_path_factory):
    """The generator's names, after it has written a copy of the file."""
    return runpy.run_path(shutil.copy(EXAMPLES / "make_market.py", tmp_path_factory.mktemp("made")))


@pytest.fixture(scope="module")
def market_rows():
    with open(EXAMPLES / "market.csv") as file:
        return {(row["rater"], row["rated"]): row for row in csv.DictReader(file)}


def test_the_example_is_what_its_script_writes(planted_in_market):
    written = Path(planted_in_market["__file__"]).with_name("market.csv")
    assert written.read_text() == (EXAMPLES / "market.csv").read_text()


def test_the_page_names_its_file_without_the_folder(market):
    assert text_of(market.root.find(".//h1")) == "market.csv"
    assert "not findings about anyone's conduct" in text_of(market.root.find(".//header"))


def test_the_planted_trolls_and_cheats_lead_the_rankings(market, planted_in_market):
    for part, role in (("trolls", "TROLLS"), ("targets", "CHEATS"), ("distrusted", "CHEATS")):
        expected = {f"user{user}" for user in planted_in_market[role]}
        assert set(market.names(part)[: len(expected)]) == expected


def test_the_counts_are_those_of_the_file(market, market_rows):
    scores = [row["score"] for row in market_rows.values()]
    tiles = [text_of(each) for each in market.part("read").iter("dd")]
    assert tiles[2:] == [f"{scores.count(score):,}" for score in ("1", "-1", "")]
    for name, counts, *_ in market.rows("trolls"):
        given = [row["score"] for row in market_rows.values() if row["rater"] == name]
        assert counts == f"{given.count('-1')} of {len(given) - given.count('')}"


def test_the_picture_has_exactly_the_hostile_links_between_its_columns(market, market_rows):
    picture = market.part("hostile-links")
    left, right = ({each.text for each in side.iter("bdi")} for side in picture.iter("ul"))
    hostile = {pair for pair, row in market_rows.items() if row["score"] == "-1"}
    drawn = {tuple(path[0].text.split("\n")): path.get("class") for path in picture.iter("path")}
    assert set(drawn) == {(one, other) for one, other in hostile if one in left and other in right}
    assert all((kind == "returned") == (pair[::-1] in hostile) for pair, kind in drawn.items())


def test_the_page_is_dated_and_names_no_command(market):
    written = datetime.date.fromisoformat(market.root.find(".//time").text)
    assert abs((datetime.date.today() - written).days) <= 1
    assert not re.search(r"<code|trollsign [a-z]", market.html)


def test_the_summary_names_the_distrusted_unless_few_have_a_say(here, market):
    first = market.names("distrusted")
    assert f"led by {first[0]}, {first[1]} and {first[2]}." in market.text("summary")
    onlookers = [(f"onlooker{number}", "user0", 1) for number in range(60)]
    page = page_of(graph_of(feud([]) + [(f"user{n}", "cheat", -1) for n in range(12)] + onlookers))
    assert page.names("distrusted") == ["cheat"]
    assert "only their view" in page.text("distrusted")
    assert "cheat" not in page.names("summary")


def test_a_network_without_a_ring_says_so(market):
    assert "No ring" in market.text("summary")
    assert "No ring was found" in market.text("rings")
    assert market.part("ring-1") is market.part("lane-1") is None


def test_the_doubts_are_those_of_audit_with_their_dates_and_reasons(market, market_rows):
    audit = ts.audit(ts.TrollStack().fit(ts.read_edges(EXAMPLES / "market.csv"))).to_frame()
    rows = market.rows("doubts")
    assert rows
    for row, doubt in zip(rows, audit.itertuples(), strict=False):
        source, target, _, date, odds, _ = row
        assert (source, target) == (doubt.source, doubt.target)
        assert date == market_rows[source, target]["time"][:10]
        one_in = float(odds.removeprefix("1 in ").replace(",", ""))
        assert one_in == pytest.approx(1 / doubt.probability_of_sign, rel=0.05)


def test_a_doubt_has_its_rating_and_names_the_record_that_it_goes_against(here):
    rows = [(one, other, 3 * sign) for one, other, sign in feud([f"troll{n}" for n in range(9)])]
    rows[-1] = ("troll8", "user11", 7)
    source, target, recorded, _, reason = page_of(graph_of(rows)).rows("doubts")[0]
    assert (source, target, recorded) == ("troll8", "user11", "friendly, rated 7")
    assert reason == "All 11 other known links from the giver are hostile."


@pytest.mark.parametrize("protocol", ["future", "rolling", "stream"])
def test_the_figures_are_those_of_evaluate(market, protocol):
    graph = ts.read_edges(EXAMPLES / "market.csv")
    model = "stream" if protocol == "stream" else "stack"
    with quiet():
        (result,) = ts.evaluate(graph, model, repeats=1, protocol=protocol)
    card = market.text(f"test-{protocol}")
    assert f"got {result.mistakes:.0f} wrong" in card
    assert f"constant answer {result.constant_mistakes:.0f}." in card
    assert f"{result.recall:.0%} of the hostile links (recall), and {result.precision:.0%}" in card
    error = f"Off by {100 * result.calibration_error:.1f} points"
    assert error in market.text(f"calibration-{protocol}")
    assert "Much better" in market.text("test-hidden")


def test_repeats_and_attributes_reach_the_tests_and_the_reasons(here):
    draw = np.random.default_rng(0)
    signs = draw.choice([-1, 1, 1], 1500)
    table = {"source": draw.integers(0, 20, 1500), "target": draw.integers(20, 40, 1500)}
    table |= {"time": np.arange(1500), "<tone>": np.where(signs > 0, "kind", "rude")}
    table["sign"] = np.where(np.arange(1500) % 300, signs, -signs)
    with quiet():
        graph = ts.SignedGraph.from_frame(table, duplicates="keep", attributes=["<tone>"])
        (result,) = ts.evaluate(graph, "stack", 0.8, repeats=3)
    page = page_of(graph)
    error = f"Off by {100 * result.calibration_error:.1f} points"
    assert error in page.text("calibration-hidden")
    assert "Much better" in page.text("test-rolling")
    assert "without the extra columns" in page.text("test-stream")
    assert "The column “<tone>” suggests" in page.rows("doubts")[0][-1]
    assert "can have several links" in page.text("read")
    assert "reads no text" not in page.html
    assert "cannot be told here" in page.text("distrusted")


def test_a_large_graph_is_not_refitted_ten_times(here, monkeypatch):
    monkeypatch.setattr("trollsign.report._trust._MOST_EDGES_TO_REFIT", 2999)
    page = page_of(ts.read_edges(EXAMPLES / "market.csv"))
    assert "Not tested" in page.text("test-rolling")
    assert "the model got" in page.text("test-stream")


def test_random_signs_are_said_to_be_unpredictable(here):
    graph = ts.datasets.synthetic(80, 800, seed=0)
    page = page_of(graph.with_signs(None, np.random.default_rng(0).choice([-1, 1, 1], 800)))
    assert "do not rely on these predictions" in page.text("test-hidden")
    assert "its doubts count for little" in page.text("doubts")
    assert page.part("test-future") is None


def check_of(**figures):
    result = Result("stack", *[0.5] * 9)
    vars(result).update(figures)
    return Check(result, 1)


@pytest.mark.parametrize(
    ("mistakes", "constant", "verdict"),
    [
        (0, 5, "unknown"),
        (300, 1000, "strong"),
        (700, 1000, "useful"),
        (850, 1000, "weak"),
        (980, 1000, "level"),
        (8, 16, "promising"),
        (1200, 1000, "worse"),
    ],
)
def test_a_verdict_allows_for_luck(mistakes, constant, verdict):
    assert check_of(tested=5000, mistakes=mistakes, constant_mistakes=constant).verdict == verdict


@pytest.mark.parametrize(
    ("mistakes", "verdict"),
    [
        ({"future": 1000, "rolling": 990, "stream": 450}, "needs_updates"),
        ({"future": 400, "rolling": 390, "stream": 700}, "lasts"),
        ({"future": 400, "stream": 700}, "lasts"),
        ({"future": 940, "rolling": 900}, "unclear"),
        ({"future": 1200, "rolling": 990, "stream": 1000}, "fails"),
        ({"future": 400}, None),
    ],
)
def test_the_verdict_on_later_links_compares_frozen_with_updated(mistakes, verdict):
    checks = [
        check_of(protocol=protocol, tested=5000, mistakes=count, constant_mistakes=1000)
        for protocol, count in mistakes.items()
    ]
    assert Trust(checks, [], False).forecast_verdict == verdict


def test_calibration_is_in_chances_of_a_hostile_sign():
    check = check_of(tested=400, reliability=((0.1, 0.5, 100), (0.9, 0.9, 200), (0.96, 0.96, 100)))
    assert np.allclose(check.bands, [(0.08, 0.08, 300), (0.9, 0.5, 100)])
    assert check.worst_band == check.bands[1]


@pytest.mark.parametrize(
    ("signs", "expected"),
    [
        ([], "No sign is known"),
        ([0, 0], "No sign is known"),
        ([1, 1, 0], "one kind of sign only"),
        ([-1], "one kind of sign only"),
        ([1, -1], "could not be tested"),
        ([1, -1, 1, 1, 1, 0, -1, 1], "could not be tested"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"bipartite": True}, {"undirected": True}])
def test_a_tiny_graph_gets_a_page_that_claims_nothing(here, signs, expected, options):
    rows = [(at, at + 1, sign) for at, sign in enumerate(signs)]
    page = page_of(graph_of(rows, times=range(len(rows)), **options))
    assert expected in page.text("summary")
    assert page.part("hostile-links") is None


def test_both_ends_of_an_undirected_edge_count(here):
    rows = [row if at % 2 else (row[1], row[0], row[2]) for at, row in enumerate(feud(["troll"]))]
    page = page_of(graph_of(rows, undirected=True))
    assert [row[:2] for row in page.rows("trolls")] == [["troll", "12 of 12"]]
    assert len(list(page.part("hostile-links").iter("path"))) == 12
    assert page.part("targets") is None


def test_the_sides_of_a_bipartite_graph_stay_apart(here):
    rows = [*feud(["user0"])[11:], ("user1", "user1", 1)]
    page = page_of(graph_of(rows, bipartite=True))
    assert [row[:2] for row in page.rows("trolls")] == [["user0", "12 of 12"]]


def test_odd_names_stay_short_and_visible(here):
    shown = {
        "a" * 100_000 + "z": "a" * 24 + "…" + "a" * 23 + "z",
        "x\u202ey\x1b\n\u200b": r"x\u202ey\x1b\n\u200b",
        "می\u200cروم": "می\u200cروم",
    }
    page = page_of(graph_of(feud(shown)))
    assert sorted(page.names("trolls")) == sorted(shown.values())
    assert len(page.html) < 100_000


def test_huge_ids_keep_every_digit(here):
    numbers = {f"user{number}": number for number in range(12)} | {"troll": 10**30 + 1}
    rows = [(numbers[one], numbers[other], sign) for one, other, sign in feud(["troll"])]
    assert page_of(graph_of(rows)).names("trolls") == [str(10**30 + 1)]


def timed(times):
    return graph_of([(0, at + 1, at % 3 - 1) for at in range(len(times))], times=times)


def test_misdated_edges_stay_off_the_axis(here):
    times = JANUARY_2020 + DAY * np.arange(366.0)
    times[:4] = [0, 3.2e9, 3.2e9, np.nan]
    page = page_of(timed(times).hide_signs(None))
    assert "Links per week" in page.text("timeline")
    assert re.findall(r"From ([\d-]+)", page.text("timeline"))[::52] == ["2019-12-30", "2020-12-28"]
    assert "3 links dated far from the rest" in page.text("timeline")
    assert "1 link without a time" in page.text("timeline")


@settings(max_examples=200)
@given(st.lists(st.floats(allow_infinity=False) | st.floats(1e9, 2e9), min_size=1, max_size=30))
def test_any_times_give_few_periods_and_lose_no_edge(times):
    edges = {"source": [0] * len(times), "target": range(1, len(times) + 1), "exact_time": times}
    with quiet():
        timeline = timeline_of(ts.SignedGraph.from_frame(edges, sign=False, time="exact_time"))
    if timeline and timeline.periods:
        drawn = sum(period.links for period in timeline.periods)
        assert drawn + timeline.undated + timeline.far_off == len(times)
        assert len(timeline.periods) <= 65


@pytest.mark.parametrize("days", [0.001, 0.03, 1, 10, 60, 400, 1900, 5000, 20_000])
def test_a_time_axis_has_enough_labels_on_any_screen(days):
    ticks = timeline_of(timed(JANUARY_2020 + DAY * np.linspace(0, days, 200))).axis.ticks
    assert 5 <= len(ticks) <= 12
    assert 2 <= sum(not tick.is_minor for tick in ticks) <= 6


def test_plain_numbers_are_not_taken_for_dates():
    edges = {"source": [0] * 9, "target": range(1, 10), "exact_time": np.linspace(1e8, 2e8, 9)}
    with quiet():
        graph = ts.SignedGraph.from_frame(edges, sign=False, time="exact_time")
    assert timeline_of(graph).periods[0].start == "100000000"


def test_a_split_with_one_kind_of_sign_gives_no_auc(here):
    page = page_of(graph_of(feud([f"troll{number}" for number in range(6)])))
    assert "a coin" in page.text("test-hidden")
    assert "got" in page.text("test-sources")
    assert "a coin" not in page.text("test-sources")


def test_answers_count_as_known_signs(here):
    Path("edges.csv").write_text("source,target,sign\na,b,1\nb,c,\nc,a,\n")
    Path("sheet.csv").write_text("source,target,sign\nb,c,1\n")
    main(["report", "edges.csv", "--answers", "sheet.csv", "-o", "report.html"])
    page = Page(Path("report.html").read_text(encoding="utf-8"))
    assert "known for 2 of 3 links" in page.text("summary")


def test_a_seed_fixes_the_page(here):
    graph = graph_of(feud(["troll", "other"]))
    assert page_of(graph, seed=3).html == page_of(graph, seed=3).html


def test_an_interrupted_report_leaves_the_old_file(here, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    Path("report.html").write_text("old")
    monkeypatch.setattr(ts.TrollStack, "fit", interrupt)
    with pytest.raises(KeyboardInterrupt):
        page_of(graph_of(feud(["troll"])))
    assert (os.listdir(), Path("report.html").read_text()) == (["report.html"], "old")


@pytest.mark.parametrize("name", ["report.pdf", "report.csv", "report.html.gz", "-"])
def test_another_format_is_refused_before_anything_is_read(here, capsys, name):
    with pytest.raises(SystemExit):
        main(["report", "absent.csv", "-o", name])
    assert "report.html" in capsys.readouterr().err
    with pytest.raises(ts.InputError, match="web page"):
        ts.report.write(graph_of([(1, 2, 1)]), name)
    assert not os.listdir()
