"""`predict` and `fit`, a plain run of `evaluate` and `reproduce`, and bad input."""

import json
import sys
from pathlib import Path

import pytest
import rich.progress

import trollsign as ts
from support import rows_of
from trollsign._registry import MODELS, make_model


def triples(rows):
    return [tuple(int(row[key]) for key in ("source", "target", "sign")) for row in rows]


@pytest.mark.parametrize("name", MODELS)
def test_predict_writes_the_models_answer_for_each_unknown_edge(run, train, name):
    unknown = train.unknown_edges
    signs = make_model(name, seed=0).fit(train).predict(unknown)
    expected = rows_of(train.with_signs(unknown, signs).subgraph(unknown))
    assert triples(run(f"predict g.csv --model {name}").rows) == expected


def test_a_fitted_model_answers_every_row_of_pairs(run, train):
    Path("pairs.csv").write_text("source,target\n1,2\n1,2\n3,3\nnew,4\n")
    run("fit g.csv --model blc-t -o model")
    rows = run("predict model --pairs pairs.csv").rows
    assert [row["source"] for row in rows] == ["1", "1", "3", "new"]
    expected = ts.BLC("t").fit(train).decision_function_pairs([1, 1, 3, "new"], [2, 2, 3, 4])
    assert [float(row["score"]) for row in rows] == expected.round(6).tolist()
    assert run("predict model").out == run("predict g.csv --model blc-t").out


def test_evaluate_compares_and_draws(run, train):
    line = "evaluate g.csv --model blc-t --model alcone-t --train-fraction 0.5 --json --plot p.png"
    results = json.loads(run(line).out)
    expected = ts.evaluate(train, ["blc-t", "alcone-t"], 0.5)
    assert [row["mcc"] for row in results] == [row.mcc for row in expected]
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_reproduce_filters_and_writes_csv(run, real):
    rows = run("reproduce --dataset wikipedia --method blc-t --quick --csv --plot figures").rows
    batch = [row for row in rows if row["table"] == "batch"]
    assert [(row["method"], row["paper"]) for row in batch[:2]] == [
        ("blc-t", "82.93"),
        ("blc-t", "43.45"),
    ]
    assert len(list(Path("figures").glob("wikipedia-*.png"))) == 4


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("predict absent.csv", "absent.csv: there is no such file"),
        ("predict g.csv --model magic", "model must be one of"),
        ("predict g.csv --model blc-t --draws capped", "--draws does not apply"),
        ("predict g.csv --sign colour", "no column is called 'colour'"),
        ("predict g.csv --no-sign", "no known sign"),
        ("predict g.csv -o absent/out.csv", "cannot write"),
        ("predict bad.csv", 'bad.csv, line 3: the sign is "maybe"'),
        ("info dataset:moon", "name must be one of"),
        ("evaluate g.csv --plot p.doc", "file type must be one of"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(run, train, line, cause):
    Path("bad.csv").write_text("a,b,1\nb,c,-1\nc,d,maybe\n")
    outcome = run(line, status=2)
    assert cause in outcome.err
    assert (outcome.out, outcome.err.count("\n")) == ("", 1)


def test_the_default_model_gives_probabilities(run, train):
    expected = ts.TrollStack().fit(train).predict_proba(train.unknown_edges)[:, 1]
    rows = run("predict g.csv").rows
    assert [float(row["probability"]) for row in rows] == expected.round(6).tolist()


@pytest.mark.parametrize(
    "line",
    [
        "predict g.csv",
        "predict g.csv --objective mcc --keep-columns",
        "predict g.csv --pairs p.csv",
        "audit g.csv",
        "predict stream.model --pairs p.csv",
        "predict stream.model",
    ],
)
def test_the_parts_add_up_to_the_score(run, train, line):
    Path("p.csv").write_text("source,target\n1,2\n3,stranger\n")
    ts.TrollStream().fit(train).save("stream.model")
    rows = run(f"{line} --explain").rows
    assert rows
    for row in rows:
        parts = [float(cell) for name, cell in row.items() if name.startswith("from_")]
        score = float(row.get("score") or row["predicted_score"])
        assert sum(parts) == pytest.approx(score, abs=1e-5)


def test_explain_is_refused_before_reading_for_a_model_without_parts(run):
    assert "--explain needs" in run("predict absent.csv --model blc-t --explain", 2).err


def test_a_fit_on_a_terminal_goes_through_steps(run, train, monkeypatch):
    seen = []
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(
        rich.progress.Progress,
        "refresh",
        lambda bars: seen.extend((task.description, task.percentage) for task in bars.tasks),
    )
    run("fit g.csv -o m.model")
    done = [share for description, share in seen if description.startswith("fitting: ")]
    assert done == sorted(done)
    assert len(set(done)) >= 3
