"""ResumableStream on frames, on damaged states, and on states of the last release."""

import json
import os
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import trollsign as ts
from support import changed, quiet
from trollsign import _core
from trollsign._base.saving import MANIFEST
from trollsign.workflows import ResumableStream

#: Made by the command of format version 2. Never regenerate these files.
RELEASED = Path(__file__).with_name("released")

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def log():
    random = np.random.default_rng(0)
    columns = {
        "rater": random.integers(0, 9, 120),
        "rated": random.integers(0, 9, 120),
        "score": random.choice([-2.0, 1.0, 3.0], 120),
        "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(120) // 3, "D"),
    }
    return pd.DataFrame(columns, index=np.arange(120)[::-1])


def feed(table, **options):
    names = {"source": "rater", "target": "rated", "sign": "score", "time": "day"}
    with quiet():
        return ResumableStream("s.model").predict_and_learn(table, **names | options)


def test_overlapping_frames_give_the_answers_of_one_pass(log):
    whole = ts.TrollStream(ties="in_order").predict_proba_and_learn(*(log[name] for name in log))
    first, second = feed(log.iloc[:69]), feed(log.iloc[30:])
    assert second[list(log)].equals(log.iloc[30:])
    assert np.array_equal(first["predicted_probability"], whole[:69, 1])
    assert np.array_equal(second["predicted_probability"].iloc[39:], whole[69:, 1])
    assert second["predicted_probability"].iloc[:39].isna().all()
    assert not second["predicted_sign"].iloc[:39].any()
    assert ResumableStream("s.model").model.n_events_ == 120


def test_questions_are_read_by_the_columns_that_the_state_was_fed(log):
    feed(log, source="rated", target="rater")
    model = ts.load("s.model")
    expected = model.predict_proba_pairs(log["rated"], log["rater"], log["day"])[:, 1]
    assert np.array_equal(model.predict_frame(log)["predicted_probability"], expected)


def test_a_file_and_a_frame_of_another_library_are_the_same_rows(log):
    log.iloc[:69].to_csv("e.csv", index=False)
    ResumableStream("s.model").write_predictions(
        Path("e.csv"), "o.csv", source="rater", target="rated", sign="score", time="day"
    )
    scored = feed(pl.from_pandas(log))
    assert scored["predicted_probability"].is_null().to_list() == [True] * 69 + [False] * 51


def test_rows_that_lack_an_id_keep_their_places(log):
    log = log.astype({"rater": "Int64"})
    log.iloc[[0, 1, 50, 119], 0] = None
    scored = feed(log, missing_ids="drop")
    assert scored["predicted_score"].isna().equals(log["rater"].isna())


def test_a_log_with_no_finished_row_is_no_error():
    for text in ("", "source,tar", "source,target,sign\n", "source,target,sign\nann,b"):
        Path("e.csv").write_text(text)
        with pytest.warns(ts.TrollsignWarning) as notes:
            ResumableStream("s.model").write_predictions("e.csv", "o.csv")
        assert notes[-1].message.code == "no_new_rows"
    assert not Path("s.model").exists()


def test_predict_frame_asks_without_learning(log):
    feed(log)
    model = ResumableStream("s.model").model
    scored = model.predict_frame(
        log[["rater", "rated", "day"]], source="rater", target="rated", time="day", explain=True
    )
    expected = model.predict_proba_pairs(log["rater"], log["rated"], log["day"])
    assert np.array_equal(scored["predicted_probability"], expected[:, 1])
    assert model.n_events_ == 120


def test_equal_rows_are_counted(log):
    same = log.iloc[[0] * 5].assign(score=-1)
    feed(same.iloc[:2])
    assert feed(same)["predicted_score"].isna().tolist() == [True] * 2 + [False] * 3


def test_without_times_a_day_that_repeats_old_rows_is_new_unless_it_overlaps(log):
    days = [log.iloc[start : start + 30] for start in (0, 30, 60)]
    for day in [*days, days[0].iloc[np.r_[5:30:2, 0:30:2]]]:
        assert feed(day, time=False)["predicted_score"].notna().all()
    assert feed(log.iloc[20:], time=False)["predicted_score"].notna().sum() == 30


def test_a_question_that_is_asked_again_gets_todays_answer_and_moves_no_clock(log):
    questions = log.assign(score=np.nan)
    before = feed(questions)["predicted_score"]
    feed(log.assign(day=log["day"] + pd.Timedelta(days=50)))
    latest = ts.load("s.model").latest_time_
    assert (feed(questions)["predicted_score"] != before).all()
    assert (ts.load("s.model").latest_time_, ts.load("s.model").late_rows_) == (latest, 0)


def test_the_unit_of_time_is_that_of_the_first_file():
    Path("a.csv").write_text("source,target,sign,time\na,b,-1,20000098\na,c,1,20000099\n")
    Path("b.csv").write_text("source,target,sign,time\na,d,-1,20000102\n")
    for name in ("a.csv", "b.csv"):
        ResumableStream("s.model").write_predictions(name, "o.csv")
    assert ts.load("s.model").latest_time_ == 20_000_102


def test_the_order_of_day_and_month_is_that_of_the_first_file():
    Path("a.csv").write_text("source,target,sign,time\na,b,-1,30/01/2024\n")
    Path("b.csv").write_text("source,target,sign,time\na,d,-1,01/02/2024\n")
    for name in ("a.csv", "b.csv"):
        ResumableStream("s.model").write_predictions(name, "o.csv")
    assert ts.load("s.model").latest_time_ == pd.Timestamp("2024-02-01", tz="UTC").timestamp()


def test_the_hash_of_a_row_never_changes():
    """Saved states hold these hashes."""
    ids = _core.Ids.from_objects(["ann", 12], "source", 0)[0]
    hashes = _core.row_hashes(ids, ids, np.array([-3.0, 0.0]), np.array([1.5, np.nan]))
    assert hashes.tolist() == [16781611434117646483, 7319869317494873853]


def test_the_temporary_file_of_a_killed_save_is_removed(log, monkeypatch):
    def die(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as killed, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        killed.setattr(os, "replace", die)
        killed.setattr(os, "unlink", lambda _: None)
        feed(log)
    assert len(list(Path().glob(".*.tmp"))) == 1
    feed(log)
    assert not list(Path().glob(".*.tmp"))


@pytest.mark.parametrize("n_torn_bytes", [0, 3])
def test_the_answers_of_a_killed_run_are_not_written_twice(n_torn_bytes):
    lines = (RELEASED / "events.csv").read_text().splitlines(keepends=True)
    stream, output, state = ResumableStream("s.model"), Path("o.csv"), Path("s.model")

    def run(n_lines):
        Path("e.csv").write_text("".join(lines[:n_lines]))
        with quiet():
            stream.write_predictions("e.csv", output)
        return output.read_bytes(), state.read_bytes()

    (_, last_save), (unsaved_answers, _), (all_answers, _) = run(30), run(60), run(90)
    state.write_bytes(last_save)
    output.write_bytes(unsaved_answers[: len(unsaved_answers) - n_torn_bytes])
    assert run(90)[0] == all_answers


@pytest.mark.parametrize(
    "fields",
    [
        {"memo": []},
        {"memo": {"fed": 3}},
        {"memo": {"fed": [{"x": "y"}]}},
        {"memo": {"fed": [{}]}},
        {"memo": {"fed": [[]]}},
        {"memo": {"output": "o.csv"}},
        {"memo": {"output": ["o.csv", -1]}},
        {"ties": "sometimes"},
        {"time_format": ["weeks", None]},
        {"time_format": None},
        {"schema": {"source": 3}},
        {"bipartite": "no"},
    ],
)
def test_a_malformed_field_is_reported_as_damage(log, fields):
    feed(log)
    with zipfile.ZipFile("s.model") as archive:
        manifest = json.loads(archive.read(MANIFEST))
    manifest["state"] |= fields
    damaged = changed(Path("s.model").read_bytes(), MANIFEST, json.dumps(manifest))
    Path("s.model").write_bytes(damaged.getvalue())
    with pytest.raises(ts.InputError, match="damaged"):
        feed(log)


def test_a_released_state_resumes_and_keeps_its_scores():
    shutil.copy(RELEASED / "first_50_rows.zip", "s.model")
    expected = pd.read_csv(RELEASED / "remaining_answers.csv")
    stream = ResumableStream("s.model")
    with pytest.warns(ts.TrollsignWarning, match="skipped"):
        stream.write_predictions(RELEASED / "events.csv", "o.csv")
    # Its five earlier questions are answered again.
    pd.testing.assert_frame_equal(
        pd.read_csv("o.csv")[5:].reset_index(drop=True), expected, atol=1e-4
    )
    n_events = stream.model.n_events_
    with quiet():
        stream.predict_and_learn(pd.read_csv(RELEASED / "events.csv")[20:70])
    assert (stream.model.ties, stream.model.n_events_) == ("unseen", n_events)


def test_a_released_state_refuses_an_input_whose_new_rows_it_cannot_tell():
    shutil.copy(RELEASED / "first_50_rows.zip", "s.model")
    edited = pd.read_csv(RELEASED / "events.csv").drop(30)
    with pytest.raises(ts.InputError, match="cannot be told"):
        ResumableStream("s.model").predict_and_learn(edited)
