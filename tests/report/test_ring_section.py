"""The rings on the page: their evidence, their pictures and their place in time."""

import numpy as np
import pytest

import trollsign as ts
from pages import page_of, text_of
from support import graph_of, rows_of
from trollsign.report._wording import duration

DAY, JANUARY_2020 = 86_400, 1_577_836_800
FAKES = [f"<fake{number}>" for number in range(8)]
#: The ring's targets, and the sign that it gives to each.
TARGETS = {"user101": -1, "user202": -1, "user303": -1, "user404": -1, "user55": 1}
#: The first fake account passes over the first target.
RING = [(fake, target, sign) for fake in FAKES for target, sign in TARGETS.items()][1:]


def with_ring(ring=RING, is_timed=True, **options):
    """A year of a forum. The ring gives a link each minute, from the start of 1 July 2020."""
    forum = rows_of(ts.datasets.synthetic(500, 3000, seed=0))
    rows = [(f"user{one}", f"user{other}", sign) for one, other, sign in forum]
    times = [*np.linspace(0, 365 * DAY, len(rows)), *(182 * DAY + 60 * np.arange(len(ring)))]
    if is_timed:
        options["times"] = JANUARY_2020 + np.array(times)
    return graph_of(rows + ring, **options)


def pictured(page):
    """The links in the picture of the first ring."""
    head, *rows = page.part("ring-1").iter("tr")
    targets = [text_of(cell) for cell in head[1:]]
    signs = {"hostile": -1, "blank": 0, "friendly": 1}
    return {
        (text_of(row[0]), target, signs[cell.get("class")])
        for row in rows
        for target, cell in zip(targets, row[1:], strict=True)
        if cell.get("class")
    }


def test_the_page_leads_with_a_ring_and_its_evidence(here):
    page = page_of(with_ring())
    sections = [section.get("id") for section in page.root.iter("section")]
    assert sections[:4] == ["summary", "rings", "timeline", "distrusted"]
    assert page.text("summary").startswith("In short 1 ring of accounts that move in lockstep")
    assert pictured(page) == set(RING)
    evidence = page.text("ring-1")
    assert "39 links to the same 5 accounts: 31 hostile and 8 friendly" in evidence
    assert "date from 2020-07-01." in evidence
    assert "within 24 minutes" in evidence
    lane = [each.text for each in page.part("lane-1").iter("title")]
    assert lane == ["From 2020-06-29: 8 friendly, 31 hostile, 0 blank"]


@pytest.mark.parametrize("kind", ["undirected", "bipartite"])
def test_other_kinds_of_graph_get_the_picture_without_times(here, kind):
    assert pictured(page_of(with_ring(is_timed=False, **{kind: True}))) == set(RING)


def test_a_ring_is_shown_although_no_sign_is_known(here):
    page = page_of(with_ring(RING * 2, duplicates="keep").hide_signs(None))
    assert pictured(page) == {(fake, target, 0) for fake, target, _ in RING}
    assert "78 links to the same 5 accounts: all blank" in page.text("ring-1")


def test_the_page_on_otc_says_that_its_trolls_are_one_ring(here, real):
    page = page_of(real("bitcoin-otc"))
    assert "9 of these 10 belong to ring" in page.text("trolls")
    assert "of the network's 697 hostile links in August 2013" in page.text("summary")
    assert "Keep the model up to date" in page.text("forecast")
    assert "not rely" not in page.text("trust")


@pytest.mark.parametrize(
    ("length", "words"),
    [
        (np.timedelta64(2762, "s"), "46 minutes"),
        (np.timedelta64(1, "ms"), "1 second"),
        (np.timedelta64(453, "D"), "15 months"),
        (np.timedelta64(0, "s"), ""),
        (np.timedelta64("NaT", "s"), None),
        (2.5, "2.5 units of time"),
    ],
)
def test_a_length_of_time_is_put_in_words(length, words):
    assert duration(length) == words
