"""`audit`, `nodes --sort`, `--explain`, the words of `info`, and the progress of a fit."""

import json
import re
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest
import rich.progress

import trollsign as ts
from trollsign.cli import _commands


def test_audit_lists_what_the_library_ranks_first(run, train):
    graph = ts.read_edges("g.csv")
    edges = ts.audit(ts.TrollStack().fit(graph)).edges[:7]
    expected = zip(
        graph.nodes[graph.sources[edges]],
        graph.nodes[graph.targets[edges]],
        graph.signs[edges],
        strict=True,
    )
    rows = run("audit g.csv --top 7").rows
    assert [tuple(map(int, list(row.values())[:3])) for row in rows] == list(expected)
    assert all(row["sign"] != row["predicted_sign"] for row in rows)
    assert run("audit g.csv --top 7 --keep-columns").rows == rows


def test_an_audit_by_a_model_that_saw_the_sign_says_so(run, train):
    assert "has counted each sign" in run("audit g.csv --model blc-t").err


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


@pytest.fixture
def thin(here):
    rows = ["thin,a,-1", "thin,b,-1"]
    rows += [f"steady,n{at},{-1 if at % 5 < 3 else 1}" for at in range(200)]
    rows += [f"kind,n{at},1" for at in range(400)]
    Path("g.csv").write_text("\n".join(["source,target,sign", *rows]))


def first_nodes(outcome):
    return [row["node"] for row in outcome.rows]


def test_trolls_are_ranked_by_their_evidence(run, thin):
    outcome = run("nodes g.csv --sort trolls --top 2")
    assert (first_nodes(outcome), outcome.err) == (["steady", "thin"], "")
    assert first_nodes(run("nodes g.csv --sort out_degree --top 1")) == ["kind"]
    assert "--sort trolls" in run("nodes g.csv --top 2", 2).err


def test_every_column_sorts_and_a_share_warns_of_thin_evidence(run, thin):
    for name in list(run("nodes g.csv").rows[0])[1:]:
        outcome = run(f"nodes g.csv --sort {name} --top 3")
        values = [float(row[name]) for row in outcome.rows]
        assert values == sorted(values, reverse=True)
        is_safe = name.startswith(("in_", "out_")) or name.endswith("_low")
        assert ("by chance" in outcome.err) != is_safe
    assert first_nodes(run("nodes g.csv --sort trollness --top 3")) == ["thin", "steady", "kind"]


def test_info_shows_how_the_file_was_read(run):
    Path("e.csv").write_text("time;rater;rated;score;text\n1;a;b;5;x\n2;b;b;1;y\n3;b;a;1;z\n")
    shown = run("info e.csv --midpoint 3").out
    assert "separated by semicolons" in shown
    assert re.search(r"\| score +\| sign +\|\n\| text +\| not used", shown)
    assert "3 rows gave 2 edges. Dropped 1 self-loop" in shown
    (file,) = json.loads(run("info e.csv --midpoint 3 --json").out)["files"]
    assert file["roles"] == {"source": "rater", "target": "rated", "sign": "score", "time": "time"}


def suggested(outcome):
    return re.findall(r"(?m)^    trollsign (.*)", outcome.out)


def test_what_info_suggests_suits_the_graph_and_runs(run, train):
    lines = suggested(run("info g.csv --duplicates first"))
    assert [line.split()[0] for line in lines] == [
        "predict",
        "evaluate",
        "nodes",
        "audit",
        "report",
    ]
    for line in lines:
        assert "g.csv --duplicates first" in line
        run(line)
    (line,) = suggested(run("info g.csv --no-sign"))
    assert line.startswith("select g.csv --no-sign --budget")


@pytest.mark.parametrize("name", _commands.commands)
def test_help_ends_with_an_example(run, name):
    assert "trollsign " in run(f"{name} --help").out.rpartition("Example:")[2].splitlines()[-1]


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


def test_an_undirected_ranking_counts_both_ends(run):
    rows = [f"user{at},sour,-1" for at in range(9)] + ["mild,user1,-1", "mild,user2,-1", "a,b,1"]
    Path("g.csv").write_text("\n".join(["source,target,sign", *rows]))
    assert run("nodes g.csv --sort trolls --top 1").rows[0]["node"] == "mild"
    assert run("nodes g.csv --sort trolls --top 1 --undirected").rows[0]["node"] == "sour"


def test_nodes_counts_the_answers(run):
    Path("g.csv").write_text("source,target,sign\na,b,1\nb,c,-1\nc,a,\nc,b,\n")
    Path("sheet.csv").write_text("source,target,sign\nc,a,-1\nc,b,-1\n")
    assert run("nodes g.csv --sort trolls --top 1 --answers sheet.csv").rows[0]["node"] == "c"


def test_info_explains_attributes_and_repeats_and_suggests_more(run):
    rows = [f"u{at % 3},v,{at % 2 * 2 - 1},{at / 7},{'ab'[at % 2]},{at}" for at in range(30)]
    Path("g.csv").write_text("\n".join(["source,target,sign,amount,channel,row_id", *rows]))
    Path("users.csv").write_text("user,age\nu0,31\nu1,\nv,12\n")
    line = "info g.csv --duplicates keep --attribute amount --node-attributes users.csv"
    outcome = run(line)
    assert re.search(r"\| amount +\| attribute", outcome.out)
    assert "Attributes: amount (number)" in outcome.out
    assert "Node attributes: age (number, 2 blank)" in outcome.out
    assert "Kept 27 rows" in outcome.out
    assert json.loads(run(f"{line} --json").out)["likely_attributes"] == ["channel"]
    (trial,) = [line for line in suggested(outcome) if "--attribute channel" in line]
    assert "--attribute amount --node-attributes users.csv" in trial
    run(f"{trial} --repeats 1 --train-fraction 0.5")


def test_a_query_gives_the_rows_of_a_database(run):
    with closing(sqlite3.connect("g.sqlite")) as database, database:
        database.execute("create table votes (source, target, sign)")
        database.executemany("insert into votes values (?, ?, ?)", [(1, 2, 1), (2, None, -1)])
    line = "info g.sqlite --json --query select*from[votes]"
    run(line, 2)
    assert json.loads(run(f"{line} --missing-ids drop").out)["edges"] == 1
