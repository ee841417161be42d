"""`--keep-columns`, and sheets that come back under the user's own names."""

import csv
import datetime
import decimal
import gzip
import io
import json
import os
import sys
import tempfile
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trollsign as ts
from support import load_csv, save_csv
from trollsign.cli import main

HEADER = ["time", "rater", "rated", "score", "comment"]
OURS = ["predicted_sign", "predicted_score", "predicted_probability"]
COMMENTS = ['said "no", twice', "two\nlines", "007", "12345678901234567890", "-0.5", "é; #", ""]
FAST = "--model blc-tu --keep-columns"


def save_book(name, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    book.save(name)


def own(outcome):
    return [[row[name] for name in HEADER] for row in outcome.rows]


def blanks(rows):
    return [row for row in rows if not row[3]]


@pytest.fixture
def export(here):
    """The rows of `e.csv`: stars, with repeats, a self-loop, and a blank whose pair is known."""
    graph = ts.split(ts.datasets.synthetic(60, 500, seed=2), 0.7, seed=0)[0]
    stars = {1: "45", -1: "12", 0: ["", ""]}
    rows = [
        [f"2024-01-{1 + at % 28:02}", f"u{a}", f"u{b}", stars[sign][at % 2], COMMENTS[at % 7]]
        for at, (a, b, sign) in enumerate(
            zip(graph.sources, graph.targets, graph.signs, strict=True)
        )
    ]
    known = next(row for row in rows if row[3])
    rows.insert(3, ["2024-02-01", "u1", "u1", "", "a self-loop"])
    rows += [[*known[:3], "", "known elsewhere"], [*blanks(rows)[-1][:4], "again"]]
    save_csv("e.csv", [HEADER, *rows])
    return rows


def test_each_blank_row_comes_back_in_order_with_its_prediction(run, export):
    kept = run("predict e.csv --midpoint 3 --keep-columns --duplicates last")
    assert list(kept.rows[0]) == HEADER + OURS
    assert own(kept) == blanks(export)
    assert "in 1 blank row, the pair's sign is known" in kept.err
    plain = {(r["source"], r["target"]): r["score"] for r in run("predict e.csv --midpoint 3").rows}
    scores = {(r["rater"], r["rated"]): r["predicted_score"] for r in kept.rows}
    assert plain.items() < scores.items()
    assert all(scores.values())


def test_every_way_in_gives_the_same_rows(run, export, monkeypatch):
    save_csv("a.tsv", [HEADER, *export[:200]], "\t")
    order = [2, 1, 4, 3, 0]
    save_csv("b.csv", [[row[at] for at in order] for row in [HEADER, *export[200:]]], ";")
    Path("e.gz").write_bytes(gzip.compress(Path("e.csv").read_bytes()))
    save_book("e.xlsx", [HEADER, *export])
    pq.write_table(pa.table(list(zip(*export, strict=True)), HEADER), "e.parquet", 100)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("e.gz").read_bytes())))
    expected = run(f"predict e.csv --midpoint 3 {FAST}").out
    for graph in ("a.tsv b.csv", "e.gz", "e.xlsx", "e.parquet", "-"):
        assert run(f"predict {graph} --midpoint 3 {FAST}").out == expected, graph


def test_files_with_other_columns_are_lined_up(run):
    save_csv(
        "a.csv", [["rater", "rated", "score", "note"], ["a", "b", 1, "x"], ["b", "c", "", "y"]]
    )
    table = {"source": ["c", "a"], "target": ["a", "c"], "sign": [-1, None], "shop": [1, 2]}
    pq.write_table(pa.table(table), "b.parquet")
    run(f"predict a.csv b.parquet {FAST} -o out.parquet")
    found = pq.read_table("out.parquet").select(["rater", "note", "shop"]).to_pydict()
    assert found == {"rater": ["b", "a"], "note": ["y", None], "shop": [None, "2"]}


def test_rows_stay_in_step_across_blocks_and_past_lines_that_are_no_rows(run):
    lines, expected = ["source,target,sign,note"], []
    for at in range(90_000):
        note = f"row {at}\n" + "of a long comment " * 3
        lines.append(f'{at % 999},{1000 + at},{["1", "-1", ""][at % 3]},"{note}"')
        expected += [(str(1000 + at), note)] * (at % 3 == 2)
        lines += ["# a remark", "", ",,,", lines[0]] * (at % 7000 == 6999)
    Path("g.csv").write_text("\n".join(lines), newline="")
    assert [(r["target"], r["note"]) for r in run(f"predict g.csv {FAST}").rows] == expected


@given(st.lists(st.text('ab ,;"\n\r\t#é0\x1b', max_size=6), min_size=3, max_size=6))
def test_any_text_survives(comments):
    rows = [[at, at + 1, "", "x" + text] for at, text in enumerate(comments, 5)]
    with tempfile.TemporaryDirectory() as folder:
        graph, out = f"{folder}/g.csv", f"{folder}/out.csv"
        with open(graph, "w", newline="", encoding="utf-8") as file:
            top = [["source", "target", "sign", "note"], [1, 2, 1, ""], [2, 3, -1, ""]]
            csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(top + rows)
        main(["predict", graph, *FAST.split(), "-o", out])
        assert [row[3] for row in load_csv(out)[1:]] == [row[3] for row in rows]


RISKY = ["=1+1", "@x", "-2+3", "+1", "-", "007", "12345678901234567890", "1.50", "2.5", "\x1b[2J"]


def save_risky():
    rows = [[f"={at}", "b", "", text] for at, text in enumerate(RISKY)]
    save_csv("g.csv", [["source", "target", "sign", "=a,b"], ["a", "b", -1, ""], *rows])


def test_formulas_are_guarded_in_csv_and_numbers_are_not(run):
    save_risky()
    rows = run(f"predict g.csv {FAST}").rows
    assert [row["'=a,b"] for row in rows] == ["'=1+1", "'@x", "'-2+3", *RISKY[3:]]
    assert [row["=a,b"] for row in run(f"predict g.csv {FAST} --raw-ids").rows] == RISKY


def test_a_workbook_holds_text_as_text(run):
    save_risky()
    run(f"predict g.csv {FAST} -o out.xlsx")
    cells = openpyxl.load_workbook("out.xlsx").active["D"]
    assert [cell.value for cell in cells] == ["=a,b", *RISKY[:-2], 2.5, "_x001B_[2J"]
    assert [cell.data_type for cell in cells] == [*"sssssssssns"]


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_comments_are_inert_on_a_terminal(run, monkeypatch):
    save_risky()
    screen, terminal = os.openpty()
    with open(terminal, "w") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", file)
        run(f"predict g.csv {FAST}")
        shown = b""
        while b"[2J" not in shown:
            shown += os.read(screen, 1000)
    os.close(screen)
    assert b"\x1b" not in shown


def test_parquet_keeps_its_types(run):
    moment = datetime.datetime(2024, 5, 1, 12, 30)
    table = pa.table(
        {
            "source": pa.array([1, 2, 3], pa.int16()),
            "target": pa.array(["2", "3", "1"]).dictionary_encode(),
            "sign": pa.array([1, -1, None], pa.int8()),
            "seen": pa.array([moment] * 3, pa.timestamp("ms")),
            "paid": [decimal.Decimal("1.50")] * 3,
            "tags": [["a"], [], ["b", "c"]],
            "raw": [b"", b"", b"\xff"],
            "order": [0, 0, 2**62],
        }
    )
    pq.write_table(table, "g.parquet")
    whole = pq.read_table("g.parquet")
    for command, row in (("predict", 2), ("audit --top 1", None)):
        run(f"{command} g.parquet {FAST} -o out.parquet")
        found = pq.read_table("out.parquet").select(table.column_names)
        assert found.schema.types == whole.schema.types
        assert found.to_pylist()[0] in whole.to_pylist()[row:]
    (text,) = run(f"predict g.parquet {FAST}").rows
    assert (text["paid"], text["tags"], text["raw"]) == ("1.50", '["b", "c"]', r"\xff")
    run(f"predict g.parquet {FAST} -o out.json")
    assert json.loads(Path("out.json").read_text())[0]["order"] == 2**62
    run(f"predict g.parquet {FAST} -o out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert (sheet["D2"].value, sheet["H2"].value) == (moment, str(2**62))


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx", "json"])
def test_no_blank_row_gives_an_empty_table(run, suffix):
    pq.write_table(pa.table({"source": [1, 2], "target": [2, 3], "sign": [1, -1]}), "g.parquet")
    assert "nothing to predict" in run(f"predict g.parquet {FAST} -o out.{suffix}").err
    assert os.path.getsize(f"out.{suffix}")


def test_names_that_clash_or_are_missing_get_others(run):
    save_csv(
        "g.csv", [["source", "target", "sign", "x", "x", "predicted_sign"], [1, 2, -1], [2, 3]]
    )
    outcome = run(f"predict g.csv {FAST}")
    assert list(outcome.rows[0])[3:7] == ["x", "x_2", "predicted_sign", "predicted_sign_2"]
    assert "predicted_sign_2" in outcome.err
    Path("bare.txt").write_text("1 2 -1\n2 3 1\n3 1\n")
    assert run(f"predict bare.txt {FAST}").out.startswith("source,target,sign,predicted_sign,")


def test_pairs_keep_their_own_columns_even_with_a_saved_model(run, train):
    rows = [["why", "source", "target"], ["first", "1", "2"], ["new", "x", "2"], ["same", "1", "2"]]
    save_csv("p.csv", rows)
    run("fit g.csv --model blc-tu -o m.model")
    kept = run("predict m.model --pairs p.csv --keep-columns").rows
    assert [list(row.values())[:3] for row in kept] == rows[1:]
    plain = run("predict m.model --pairs p.csv").rows
    assert [row["predicted_score"] for row in kept] == [row["score"] for row in plain]


def test_inputs_without_rows_are_refused_with_advice(run, train):
    Path("g.sif").write_text("a + b c\nb - c\n")
    run("fit g.csv --model blc-tu -o m.model")
    for graph in ("g.sif --format sif", "m.model"):
        for command in ("predict", "audit"):
            assert "Export it as" in run(f"{command} {graph} --keep-columns", 2).err


@pytest.mark.parametrize(("rule", "note"), [("last", "c"), ("first", "a"), ("latest", "b")])
def test_an_audit_shows_the_row_whose_sign_stands(run, rule, note):
    rows = [[1, 2, 1, 5, "a"], [2, 1, -1, 9, "b"], [1, 2, -1, 7, "c"], [1, 2, "", 10, "d"]]
    save_csv("g.csv", [["source", "target", "sign", "time", "note"], *rows])
    outcome = run(f"audit g.csv {FAST} --undirected --duplicates {rule}")
    assert [row["note"] for row in outcome.rows] == [note]


def test_a_later_sheet_wins_with_a_note(run):
    save_csv("g.csv", [[1, 2, 1], [2, 3, ""], [3, 1, ""]])
    save_csv("a.csv", [["source", "target", "sign"], [2, 3, 1], [3, 1, -1]])
    save_csv("b.csv", [["source", "target", "sign"], [2, 3, -1], [3, 1, ""]])
    notes = run("fit g.csv --model blc-t --answers a.csv --answers b.csv -o m.model").err
    assert "b.csv: 1 answer overruled a sign of an earlier sheet" in notes
    assert ts.load("m.model").graph_.signs.tolist() == [1, -1, -1]


def test_ones_alone_on_a_scale_of_stars_get_a_note(run, export):
    save_csv("s.csv", [HEADER, [*blanks(export)[-1][:3], 1, ""]])
    notes = run("predict e.csv --midpoint 3 --model blc-t --answers s.csv").err
    assert "1 counts as a rating" in notes


def test_a_plain_sheet_may_share_a_column_with_the_graph_and_keeps_magnitudes(run):
    save_csv("g.csv", [["source", "target", "rating", "time"], [1, 2, -7, 1], [2, 3, "", 2]])
    save_csv("s.csv", [["source", "target", "sign", "time"], [1, 2, -1, 1], [2, 3, 1, 2]])
    run("fit g.csv --model blc-t --answers s.csv -o m.model")
    graph = ts.load("m.model").graph_
    assert (graph.signs * graph.weights).tolist() == [-7, 1]


def test_a_workbook_keeps_its_dates_but_not_its_margin(run):
    day = datetime.datetime(2024, 5, 1, 12, 30)
    rows = [[], ["", *HEADER], ["", day, "a", "b", -1, "x"], ["", day, "b", "c", "", "y"]]
    save_book("e.xlsx", rows)
    run(f"predict e.xlsx {FAST} -o out.xlsx")
    header, row = openpyxl.load_workbook("out.xlsx").active.values
    assert (list(header[:5]), row[:5]) == (HEADER, (day, "b", "c", None, "y"))


def test_a_round_of_labelling_on_the_users_own_rows(run, export):
    select = "select e.csv --midpoint 3 --budget 10 --keep-columns"
    run(f"{select} -o s.csv")
    header, *rows = load_csv("s.csv")
    assert all(row[:5] in blanks(export) for row in rows)
    save_csv("s.csv", [header, *([*row[:3], 5, *row[4:]] for row in rows)])
    later = own(run(f"{select} --answers s.csv"))
    assert len(later) == 10
    assert not any(row[:5] in later for row in rows)
