"""The protocols of `evaluate`, by command."""

import json
from pathlib import Path

import numpy as np
import pytest

import trollsign as ts
from support import with_times


@pytest.fixture
def timed(planted, here):
    graph = with_times(planted, np.arange(planted.n_edges))
    graph.save("timed.graph")
    return graph


@pytest.mark.parametrize("protocol", ["pairs", "newcomers", "future", "rolling"])
def test_a_protocol_gives_the_figures_of_the_library(run, timed, protocol):
    done = run(f"evaluate timed.graph --protocol {protocol} --repeats 1 --json")
    rows, models = json.loads(done.out), ["blc-t", "blc-u", "blc-tu", "stack"]
    expected = ts.evaluate(timed, models, repeats=1, protocol=protocol)
    assert [(row["role"], row["mistakes"]) for row in rows] == [
        (result.role, result.mistakes) for result in expected
    ]
    assert tuple(rows[0])[:10] == expected[0]._fields
    assert (rows[0]["log_loss"], rows[3]["log_loss"]) == (None, expected[3].log_loss)
    assert not done.err


def test_the_future_is_pointed_out_in_a_note(run, timed):
    done = run("evaluate timed.graph --model blc-t --repeats 1")
    assert done.err.count("--protocol future") == 1
    assert "future" not in done.out


def test_the_future_needs_a_time_column(run, train):
    assert "--time" in run("evaluate g.csv --protocol future", 2).err


@pytest.mark.parametrize(("model", "drawn"), [("stack", True), ("blc-t", False)])
def test_the_picture_shows_calibration_where_there_are_probabilities(run, train, model, drawn):
    run(f"evaluate g.csv --model {model} --train-fraction 0.8 --repeats 1 --plot p.svg")
    assert ("Probability given to +1" in Path("p.svg").read_text(encoding="utf-8")) == drawn
