"""`select --budget`, round after round."""

import numpy as np
import pytest

import trollsign as ts
from support import rows_of, save_csv


@pytest.fixture
def position(here, planted):
    """Each pair's edge in `g.csv`, which has no known sign."""
    ts.write_edges(planted.hide_signs(None), "g.csv")
    return {(str(a), str(b)): at for at, (a, b, _) in enumerate(rows_of(planted))}


def edges_of(outcome, position):
    return [position[row["source"], row["target"]] for row in outcome.rows]


def fill_in(path, planted, edges, blank=()):
    rows = rows_of(planted)
    answers = [[*rows[at][:2], "" if at in blank else rows[at][2]] for at in edges]
    save_csv(path, [["source", "target", "sign"], *answers])


def test_rounds_are_those_of_a_script_and_press_no_blank_again(run, planted, position):
    first = edges_of(run("select g.csv --budget 200"), position)
    assert first == ts.suggest(planted.hide_signs(None), 200).tolist()
    fill_in("1.csv", planted, first, blank=first[:10])

    outcome = run("select g.csv --budget 100 --answers 1.csv")
    second, graph = edges_of(outcome, position), planted.keep_signs(first[10:])
    among = np.setdiff1d(np.arange(graph.n_edges), first[:10])
    assert second == ts.suggest(graph, 100, among=among).tolist()
    assert (
        str(ts.labelling.estimate_quality(ts.TrollStack().fit(graph), among=among)) in outcome.err
    )
    assert "leaving out 10 left blank before" in outcome.err

    fill_in("2.csv", planted, second)
    rest = edges_of(run("select g.csv --budget 999999 --answers 1.csv --answers 2.csv"), position)
    assert sorted(first + second + rest) == list(range(graph.n_edges))


def test_another_seed_gives_a_sheet_and_says_why_there_is_no_estimate(run, planted, position):
    fill_in("1.csv", planted, edges_of(run("select g.csv --budget 200"), position))
    outcome = run("select g.csv --budget 5 --answers 1.csv --seed 1")
    assert len(outcome.rows) == 5
    assert "keep the same --seed" in outcome.err


def test_a_samplers_sheet_is_ordered_and_leaves_out_earlier_sheets(run, planted, position):
    sheet = edges_of(run("select g.csv"), position)
    assert sheet == ts.labelling.sheet_order(ts.ALCone(seed=0), planted).tolist()
    fill_in("1.csv", planted, sheet[:20], blank=sheet[:5])
    assert edges_of(run("select g.csv --answers 1.csv"), position) == sheet[20:]


@pytest.mark.parametrize("option", ["--strategy alcone", "--features t", "--draws capped"])
def test_a_budget_refuses_the_samplers_options(run, position, option):
    assert "for the paper's samplers" in run(f"select g.csv --budget 5 {option}", 2).err
