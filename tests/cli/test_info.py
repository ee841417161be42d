"""`info`: its figures, its account of how a file was read, and the commands that it suggests."""

import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import trollsign as ts


def test_info_gives_psi_and_the_bounds(run, train):
    facts = json.loads(run("info g.csv --json").out)
    assert (facts["edges"], facts["unknown"]) == (6000, 3000)
    assert facts["samplers"][0]["mistake_bound"] == 2 * ts.measures.psi_out(train)
    assert f"{2 * facts['psi_in']:,}" in run("info g.csv").out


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
