"""`stream` on files, and its state."""

import gzip
import itertools
from pathlib import Path

import numpy as np
import pytest

import trollsign as ts
from trollsign.cli import stream as _stream
from trollsign.io import _events
from trollsign.workflows.streams.state import sole_use

HEADER = "source,target,sign,time\n"


def events(count=300, seed=0):
    """With repeats, self-loops, equal times, ratings and unknown signs."""
    random = np.random.default_rng(seed)
    ends = random.integers(0, 12, (2, count)).tolist()
    ratings = random.choice([-4, -1, "", 1, 1, 3], count).tolist()
    # A file without a negative rating would be refused as stars.
    ratings[0] = "-4"
    return list(zip(*ends, ratings, (np.arange(count) // 2).tolist(), strict=True))


def write(name, rows):
    Path(name).write_text(HEADER + "".join(",".join(map(str, row)) + "\n" for row in rows))


def expected(rows, **params):
    sources, targets, ratings, times = zip(*rows, strict=True)
    ratings = [float(rating or "nan") for rating in ratings]
    chances = ts.TrollStream(**params).predict_proba_and_learn(sources, targets, ratings, times)
    return chances[:, 1].round(6).tolist()


def chances(outcome):
    return [float(row["probability"]) for row in outcome.rows]


def n_known(rows):
    return sum(row[2] != "" for row in rows)


def test_each_row_gets_the_probability_from_before_it_was_learned(run):
    write("e.csv", rows := events())
    outcome = run("stream e.csv")
    assert outcome.out.startswith("source,target,time,sign,probability\n")
    assert [(int(row["source"]), int(row["target"])) for row in outcome.rows] == [
        row[:2] for row in rows
    ]
    assert chances(outcome) == expected(rows)
    assert chances(run("stream e.csv --bipartite")) == expected(rows, bipartite=True)


def test_an_unsorted_file_is_learned_in_time_order_and_answered_in_its_own(run):
    rows = [(*row[:3], time) for time, row in enumerate(events())]
    order = np.random.default_rng(0).permutation(len(rows))
    write("e.csv", [rows[at] for at in order])
    outcome = run("stream e.csv")
    assert chances(outcome) == np.array(expected(rows))[order].tolist()
    assert "not in time order" in outcome.err


def test_a_large_sorted_file_is_never_read_whole(run, monkeypatch):
    write("e.csv", rows := events())
    Path("e.gz").write_bytes(gzip.compress(Path("e.csv").read_bytes()))
    write("back.csv", rows[::-1])
    unsorted = run("stream back.csv")
    monkeypatch.setattr(_events, "LARGE", 0)
    assert run("stream back.csv") == unsorted
    monkeypatch.delattr(_events, "read_rows")
    assert chances(run("stream e.csv")) == chances(run("stream e.gz")) == expected(rows)


@pytest.mark.parametrize("large", [0, 1 << 30])
def test_a_file_with_a_bad_row_teaches_nothing(run, monkeypatch, large):
    monkeypatch.setattr(_events, "LARGE", large)
    write("e.csv", [*events(), (1, 2, "maybe", 900)])
    outcome = run("stream e.csv --state s.model", 2)
    assert "line 302" in outcome.err
    assert not outcome.out
    assert not Path("s.model").exists()


def test_days_fed_one_by_one_give_the_answers_of_one_run(run):
    rows = events()
    write("a.csv", rows[:101])
    write("b.csv", rows[101:])
    days = [run(f"stream {name}.csv --state s.model") for name in "ab"]
    assert chances(days[0]) + chances(days[1]) == expected(rows)
    assert chances(run("stream a.csv b.csv")) == expected(rows)
    assert not run("stream a.csv b.csv --state s.model").out


@pytest.mark.parametrize("count", [1, 4, 16, 37])
def test_a_file_is_learned_once_and_then_only_as_it_grows(run, count):
    rows = events()
    write("e.csv", rows[:count])
    run("stream e.csv --state s.model -o first.csv")
    answers = Path("first.csv").read_text()
    assert "already learned" in run("stream e.csv --state s.model -o first.csv").err
    assert Path("first.csv").read_text() == answers
    write("grown.csv", rows)
    assert chances(run("stream grown.csv --state s.model")) == expected(rows)[count:]
    assert not run("stream e.csv grown.csv --state s.model").out
    assert ts.load("s.model").n_events_ == n_known(rows)
    assert "older than the latest" in run("stream grown.csv --state s.model --again").err
    assert ts.load("s.model").n_events_ == 2 * n_known(rows)


def test_an_edited_file_is_refused_but_a_chance_likeness_is_not(run):
    write("e.csv", rows := events())
    run("stream e.csv --state s.model")
    write("edited.csv", rows[:100] + rows[101:])
    assert "--again" in run("stream edited.csv --state s.model", 2).err
    write("other.csv", rows[:2] + events(50, seed=1))
    assert len(run("stream other.csv --state s.model").rows) == 52


@pytest.mark.parametrize("failure", [KeyboardInterrupt, BrokenPipeError])
def test_a_batch_whose_answers_were_not_written_is_not_in_the_state(run, monkeypatch, failure):
    write("e.csv", rows := events())
    calls, columns = itertools.count(), _stream._columns

    def failing(*arguments):
        if next(calls) == 2:
            raise failure
        return columns(*arguments)

    monkeypatch.setattr(_events, "BATCH", 50)
    monkeypatch.setattr(_stream, "_columns", failing)
    monkeypatch.setattr("trollsign.cli._discard_output", lambda: None)
    run("stream e.csv --state s.model -o out.csv", 130 if failure is KeyboardInterrupt else 0)
    assert len(Path("out.csv").read_text().splitlines()) == 101
    assert "interrupted" in run("stream e.csv --state s.model -o out.csv", 2).err
    assert chances(run("stream e.csv --state s.model")) == expected(rows)[100:]


def test_a_state_in_use_is_refused(run):
    write("e.csv", events())
    with sole_use("s.model"):
        assert "another command" in run("stream e.csv --state ./s.model", 2).err
    run("stream e.csv --state s.model")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o e.csv", "same file"),
        ("--state e.csv", "same file"),
        ("--state x.model -o x.model", "same file"),
        ("--state blc.model", "holds a BLC"),
        ("--state notes", "saved TrollStream"),
        ("--state -", "regular file"),
        ("--state s.model --bipartite", "--bipartite"),
        ("--again", "without --state"),
        ("--duplicates first", "--duplicates does not apply"),
        ("--undirected", "--undirected does not apply"),
    ],
)
def test_what_cannot_be_honoured_is_refused(run, planted, options, cause):
    write("e.csv", events())
    Path("notes").write_text("hello")
    ts.BLC().fit(planted).save("blc.model")
    ts.TrollStream().save("s.model")
    assert cause in run(f"stream e.csv {options}", 2).err


@pytest.mark.parametrize("name", ["o.tsv", "o.csv.gz", "o.parquet", "o.xlsx", "o.jsonl"])
def test_every_table_format_is_written(run, name):
    write("e.csv", rows := [(at, at + 1, at % 3 - 1 or 1, at) for at in range(30)])
    run(f"stream e.csv --state s.model -o {name}")
    assert ts.read_edges(name, sign="sign").n_edges == ts.load("s.model").n_events_ == len(rows)


def test_predict_asks_a_saved_stream_about_pairs(run):
    write("e.csv", events())
    run("stream e.csv --state s.model")
    Path("p.csv").write_text("source,target,time\n1,2,500\n3,new,9000\n")
    wanted = ts.load("s.model").predict_proba_pairs([1, 3], ["2", "new"], [500, 9000])
    assert chances(run("predict s.model --pairs p.csv")) == wanted[:, 1].round(6).tolist()
    assert "--pairs" in run("predict s.model", 2).err
