"""`stream` on files, and its state."""

import gzip
import itertools
from pathlib import Path

import numpy as np
import pytest

import trollsign as ts
from trollsign.workflows.streams import answers as _answers
from trollsign.workflows.streams import events as _events
from trollsign.workflows.streams.state import locked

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


def expected(rows, ties="in_order", **params):
    sources, targets, ratings, times = zip(*rows, strict=True)
    ratings = [float(rating or "nan") for rating in ratings]
    model = ts.TrollStream(ties=ties, **params)
    chances = model.predict_proba_and_learn(sources, targets, ratings, times)
    return chances[:, 1].round(6).tolist()


def chances(outcome):
    return [float(row["probability"]) for row in outcome.rows]


def written(name):
    return [float(line.split(",")[-1]) for line in Path(name).read_text().splitlines()[1:]]


def signed(rows):
    return [row for row in rows if row[2] != ""]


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
    assert chances(run("stream e.csv --ties unseen")) == expected(rows, "unseen")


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
    assert len(run("stream a.csv b.csv --state s.model").rows) == len(rows) - n_known(rows)


@pytest.mark.parametrize("count", [1, 4, 16, 37])
def test_a_file_is_learned_once_and_then_only_as_it_grows(run, count):
    rows = signed(events())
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


@pytest.mark.parametrize("timed", [True, False])
def test_a_grown_file_adds_its_answers_to_the_earlier_ones(run, timed):
    rows, options = events(), "" if timed else "--no-time"
    for count in (40, 40, 41, 170, 300):
        write("e.csv", rows[:count])
        run(f"stream e.csv --state s.model -o scores.csv {options}")
    assert Path("scores.csv").read_text() == run(f"stream e.csv {options}").out


@pytest.mark.parametrize(
    ("name", "cause"),
    [("o.csv", "its header"), ("o.parquet", "added to"), ("o.csv.gz", "added to")],
)
def test_an_output_that_cannot_be_added_to_is_refused_and_kept(run, name, cause):
    write("a.csv", events()[:100])
    write("b.csv", events()[100:])
    run(f"stream a.csv --state s.model -o {name}")
    before = Path(name).read_bytes(), Path("s.model").read_bytes()
    assert cause in run(f"stream b.csv --no-time --state s.model -o {name}", 2).err
    assert (Path(name).read_bytes(), Path("s.model").read_bytes()) == before


@pytest.mark.parametrize(("start", "newline"), [("", "\n"), ("", "\r\n"), ("\ufeff", "\n")])
def test_an_answer_that_an_editor_left_without_a_line_end_is_kept(run, start, newline):
    rows = events()
    write("e.csv", rows[:100])
    run("stream e.csv --state s.model -o o.csv")
    edited = start + Path("o.csv").read_text().rstrip()
    Path("o.csv").write_text(edited, encoding="utf-8", newline=newline)
    write("e.csv", rows)
    run("stream e.csv --state s.model -o o.csv")
    Path("o.csv").write_text(Path("o.csv").read_text(encoding="utf-8-sig"))
    assert written("o.csv") == expected(rows)


@pytest.mark.parametrize("large", [0, 1 << 30])
def test_a_half_written_last_line_waits_until_it_is_finished(run, monkeypatch, large):
    monkeypatch.setattr(_events, "LARGE", large)
    write("whole.csv", rows := events())
    text = Path("whole.csv").read_text()
    Path("e.csv").write_text(text[:-2])
    assert "--complete" in run("stream e.csv --state s.model -o o.csv").err
    assert len(written("o.csv")) == len(rows) - 1
    Path("e.csv").write_text(text[:-1])
    assert len(run("stream e.csv").rows) == len(rows)
    run("stream e.csv --state s.model -o o.csv --complete")
    assert written("o.csv") == expected(rows)


def test_json_lines_are_held_back_too_but_a_json_array_is_not(run):
    record = '{"source": "a", "target": "%s", "sign": -1}'
    Path("e.jsonl").write_text(f"{record % 'b'}\n{(record % 'c')[:20]}")
    Path("e.json").write_text(f"[\n{record % 'x'},\n{record % 'y'}\n]")
    assert len(run("stream e.jsonl e.json --state s.model").rows) == 3


def test_rows_with_times_are_known_wherever_they_stand(run):
    write("e.csv", (rows := signed(events()))[:100])
    run("stream e.csv --state s.model")
    write("newest_first.csv", (rows[20:50] + rows[51:150])[::-1])
    outcome = run("stream newest_first.csv --state s.model")
    assert "skipped 79 rows" in outcome.err
    assert len(outcome.rows) == 50
    assert ts.load("s.model").n_events_ == 150


def test_without_times_an_edited_file_is_refused_but_a_chance_likeness_is_not(run):
    write("e.csv", rows := events())
    run("stream e.csv --no-time --state s.model")
    before = Path("s.model").read_bytes()
    write("edited.csv", rows[:100] + rows[101:])
    assert "--again" in run("stream edited.csv --no-time --state s.model", 2).err
    assert Path("s.model").read_bytes() == before
    write("other.csv", rows[:2] + events(50, seed=1))
    assert len(run("stream other.csv --no-time --state s.model").rows) == 52


@pytest.mark.parametrize("output", ["-", "o.csv"])
@pytest.mark.parametrize("time", ["", ",7"])
def test_a_question_is_answered_every_time(run, output, time):
    Path("q.csv").write_text(f"source,target,sign{time and ',time'}\nann,bob,{time}\n")
    runs = [run(f"stream q.csv --state s.model -o {output}") for _ in range(3)]
    text = "".join(outcome.out for outcome in runs) if output == "-" else Path(output).read_text()
    assert text.count("ann,bob") == 3


def test_a_pair_of_flags_gives_the_sign_in_a_large_file_as_in_a_small_one(run, monkeypatch):
    rows = [f"u{at % 7},u{at % 5},{at % 2},{1 - at % 2},{at % 3 - 1 or 1}\n" for at in range(60)]
    Path("e.csv").write_text("source,target,is_stimulation,is_inhibition,score\n" + "".join(rows))
    small = run("stream e.csv").out
    monkeypatch.setattr(_events, "LARGE", 0)
    assert run("stream e.csv").out == small


def test_wild_dates_in_one_night_do_not_make_the_next_night_late(run):
    rows = [(*row[:3], 10**11 if at % 50 == 49 else at) for at, row in enumerate(events())]
    for count in (150, 300):
        write("e.csv", rows[:count])
        assert "older" not in run("stream e.csv --state s.model -o o.csv").err
    assert ts.load("s.model").late_rows_ == 0


def test_each_file_gets_its_own_notes(run):
    write("a1.csv", events()[99::-1])
    write("a2.csv", events()[:99:-1])
    notes = run("stream a1.csv a2.csv").err
    assert "a1.csv is not in time order" in notes
    assert "a2.csv is not in time order" in notes


@pytest.mark.parametrize("failure", [KeyboardInterrupt, BrokenPipeError])
def test_a_batch_whose_answers_were_not_written_is_not_in_the_state(run, monkeypatch, failure):
    write("e.csv", rows := events())
    calls, columns = itertools.count(), _answers._columns

    def failing(*arguments):
        if next(calls) == 2:
            raise failure
        return columns(*arguments)

    monkeypatch.setattr(_events, "BATCH", 50)
    monkeypatch.setattr(_answers, "_columns", failing)
    monkeypatch.setattr("trollsign.cli._discard_output", lambda: None)
    run("stream e.csv --state s.model -o out.csv", 130 if failure is KeyboardInterrupt else 0)
    assert len(Path("out.csv").read_text().splitlines()) == 101
    assert ts.load("s.model").n_events_ == n_known(rows[:100])
    run("stream e.csv --state s.model -o out.csv")
    assert written("out.csv") == expected(rows)


def test_a_state_in_use_is_refused(run):
    write("e.csv", events())
    with locked("s.model"):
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
        ("--attribute time", "cannot use attributes"),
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
