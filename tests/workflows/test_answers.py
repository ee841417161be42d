"""Sheets go out, are filled in, and come back to the right edges with the right signs."""

import os
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import trollsign as ts
from support import load_csv, save_csv
from trollsign import workflows

pytestmark = [
    pytest.mark.filterwarnings("ignore::trollsign.TrollsignWarning"),
    pytest.mark.usefixtures("here"),
]

PLAIN = ["source", "target", "sign"]
OWN = ["rater", "rated", "score"]
STARS = {"midpoint": 3}
#: For each way of writing signs: a header, the values for +1 and -1, and the reading options.
SCALES = {
    "stars": (OWN, "5", "1", STARS),
    "stars under plain names": (PLAIN, "5", "1", STARS),
    "codes under plain names": (PLAIN, "2", "1", {"positive": 2, "negative": 1}),
    "a scale with -1 on it": (PLAIN, "4", "-1", {"midpoint": 2}),
    "a hostile flag": (["source", "target", "is_toxic"], "0", "1", {}),
    "a hostile scale": (["source", "target", "toxicity"], "1", "5", STARS),
    "exchanged ends": (PLAIN, "1", "-1", {"source": "target", "target": "source"}),
}
each_scale = pytest.mark.parametrize(
    ("header", "positive", "negative", "options"), SCALES.values(), ids=SCALES
)


def read_workbook(name):
    return pd.read_excel(name, engine="openpyxl")


def save_chain(header, cells):
    """Writes `g.csv`, whose edge number `at` goes from `u{at}` to `u{at + 1}`."""
    save_csv("g.csv", [header, *([f"u{at}", f"u{at + 1}", cell] for at, cell in enumerate(cells))])


def fill(name, cells):
    """Gives the sheet's rows these signs, in the order of their ids."""
    header, *rows = load_csv(name)
    filled = zip(sorted(rows), cells, strict=True)
    save_csv(name, [header, *([*row[:2], cell, *row[3:]] for row, cell in filled)])


def signs_with(sheet, **options):
    return workflows.read_graph("g.csv", answers=sheet, **options).signs.tolist()


@each_scale
@pytest.mark.parametrize("sign", [1, -1])
def test_the_inputs_own_values_keep_their_meaning(header, positive, negative, options, sign):
    save_chain(header, [positive, negative, ""])
    workflows.write_sheet("g.csv", "s.csv", 1, keep_columns=True, **options)
    fill("s.csv", [positive if sign == 1 else negative])
    assert signs_with("s.csv", **options) == [1, -1, sign]


@each_scale
@pytest.mark.parametrize("signs", [[1, 1], [1, -1], [-1, -1]])
def test_a_plain_sheet_means_1_and_minus_1(header, positive, negative, options, signs):
    save_chain(header, [positive, negative, "", ""])
    workflows.write_sheet("g.csv", "s.csv", 2, **options)
    fill("s.csv", signs)
    assert signs_with("s.csv", **options) == [1, -1, *signs]


@each_scale
@pytest.mark.parametrize("keep_columns", [False, True])
@pytest.mark.parametrize("top", [1, 2, 6])
def test_an_unedited_audit_changes_nothing(header, positive, negative, options, keep_columns, top):
    save_chain(header, [positive, negative, negative, negative, positive, negative])
    workflows.write_audit("g.csv", "s.csv", "blc-t", top=top, keep_columns=keep_columns, **options)
    before = ts.read_edges("g.csv", **options)
    assert before.with_answers("s.csv").ratings.tolist() == before.ratings.tolist()


@each_scale
@pytest.mark.parametrize("model", [ts.BLC("t"), ts.TrollStack()], ids=repr)
def test_an_audits_frame_changes_only_the_row_that_was_edited(
    header, positive, negative, options, model
):
    cells = [positive, negative, positive, "", negative, positive]
    save_csv("g.csv", [header, *(["a", "bc"[at // 4], cell] for at, cell in enumerate(cells))])
    graph = ts.read_edges("g.csv", duplicates="keep", **options)
    frame = ts.audit(model.fit(graph)).to_frame()
    for part in (frame, frame[frame["sign"] == 1]):
        np.testing.assert_array_equal(graph.with_answers(part).ratings, graph.ratings)
    frame.loc[frame["edge"] == 0, "sign"] = -1
    assert graph.with_answers(frame).signs.tolist() == [-1, -1, 1, 0, -1, 1]


def test_the_score_in_an_audits_frame_is_not_taken_for_the_inputs_rating():
    save_chain(["source", "target", "score"], [4, -2, 1, 7, -9, 3])
    graph = ts.read_edges("g.csv")
    frame = ts.audit(ts.TrollStack().fit(graph)).to_frame()
    assert graph.with_answers(frame).ratings.tolist() == [4, -2, 1, 7, -9, 3]


@pytest.mark.parametrize("cells", [[3, 3, 3], [3, 1, None], [None, 5, 3]])
def test_a_neutral_answer_is_a_known_rating(cells):
    save_chain(OWN, [5, 1, 4, "", ""])
    sheet = pd.DataFrame({"rater": ["u2", "u3", "u4"], "rated": ["u3", "u4", "u5"], "score": cells})
    graph = ts.read_edges("g.csv", **STARS).with_answers(sheet)
    expected = np.array([5, 1, cells[0] or 4, *cells[1:]], float)
    np.testing.assert_array_equal(graph.ratings, expected)
    assert graph.signs.tolist() == np.sign(np.nan_to_num(expected - 3)).tolist()


def test_signs_in_a_column_of_hostile_flags_get_a_note():
    save_chain(["source", "target", "is_toxic"], [0, 1, "", ""])
    sheet = {"source": ["u2", "u3"], "target": ["u3", "u4"], "is_toxic": [1, -1]}
    graph = ts.read_edges("g.csv")
    with pytest.warns(ts.TrollsignWarning, match="1 was taken as friendly"):
        assert graph.with_answers(sheet).signs.tolist() == [1, -1, 1, -1]


def test_a_sheet_with_fewer_rows_than_were_asked_for_says_so():
    table = {"source": [1, 2], "target": [2, 3], "sign": [-1, None]}
    with pytest.warns(ts.TrollsignWarning, match="has 1 row and not 5"):
        ts.labelling.sheet(table, 5)


@each_scale
def test_a_workbooks_drop_down_reads_back(header, positive, negative, options):
    save_chain(header, [positive, negative, "", ""])
    workflows.write_sheet("g.csv", "s.xlsx", 2, keep_columns=True, **options)
    book = openpyxl.load_workbook("s.xlsx")
    (menu,) = book.active.data_validations.dataValidation
    assert (book.active.freeze_panes, str(menu.sqref)) == ("A2", "C2:C3")
    rows = sorted(book.active.iter_rows(min_row=2), key=lambda row: row[0].value)
    rows[0][2].value, rows[1][2].value = menu.formula1.strip('"').split(",")
    book.save("s.xlsx")
    assert signs_with("s.xlsx", **options) == [1, -1, 1, -1]


@pytest.mark.parametrize(
    ("cells", "signs"),
    [
        (["5", "1", "4,0", "", "2", "3"], [1, -1, 1, 0, -1, 0]),
        (["1", "-1", "1", "", "", "1"], [1, -1, 1, 0, 0, 1]),
        (["positive", "1", "negative", "5", "", ""], [1, -1, -1, 1, 0, 0]),
    ],
)
def test_a_sheet_comes_back_from_a_spreadsheet(cells, signs):
    save_chain(OWN, ["5", "1", *[""] * 7])
    rows = [["x", f"u{at}", f"u{at + 1}", cell] for at, cell in enumerate(cells, 2)]
    save_csv("s.csv", [["sign", *OWN], *rows[::-1]], ";")
    assert signs_with("s.csv", **STARS) == [1, -1, *signs, 0]
    workflows.write_sheet("g.csv", "next.csv", 9, answers="s.csv", **STARS)
    assert load_csv("next.csv")[1:] == [["u8", "u9", ""]]


def test_a_plain_sheet_may_have_ratings_on_the_inputs_scale():
    save_chain(OWN, ["5", "1", "", ""])
    save_csv("s.csv", [PLAIN, ["u2", "u3", 2], ["u3", "u4", 4], ["u0", "u1", 4]])
    graph = workflows.read_graph("g.csv", answers="s.csv", **STARS)
    assert graph.ratings.tolist() == [4, 1, 2, 4]


@pytest.mark.parametrize(("name", "added"), [("text", "sign"), ("sign", "sign_2")])
def test_an_input_without_signs_gets_a_column_for_them(name, added):
    save_csv("g.csv", [["source", "target", name], ["a", "b", 1], ["b", "c", 1]])
    workflows.write_sheet("g.csv", "s.csv", 2, keep_columns=True, sign=False)
    header, *rows = load_csv("s.csv")
    assert (header[-1], sorted(rows)) == (added, [["a", "b", "1", ""], ["b", "c", "1", ""]])
    save_csv("s.csv", [header, ["a", "b", "1", ""], ["b", "c", "1", -1]])
    assert signs_with("s.csv", sign=False) == [0, -1]


def test_signs_in_the_names_of_folders_leave_room_for_answers():
    for sign, row in (("-1", ["a", "b"]), ("__HIVE_DEFAULT_PARTITION__", ["b", "c"])):
        os.makedirs(f"parts/sign={sign}")
        save_csv(f"parts/sign={sign}/part-0.csv", [["source", "target"], row])
    workflows.write_sheet("parts", "s.csv", 2, keep_columns=True)
    header, row = load_csv("s.csv")
    save_csv("s.csv", [header, [*row[:-1], 1]])
    assert workflows.read_graph("parts", answers="s.csv").signs.tolist() == [-1, 1]


def test_ratings_of_hostility_are_refused_under_another_name():
    save_chain(["source", "target", "toxicity"], ["1", "5", ""])
    save_csv("s.csv", [PLAIN, ["u2", "u3", 5]])
    with pytest.raises(ts.InputError, match="high ratings are hostile"):
        signs_with("s.csv", **STARS)


def test_a_bad_sheet_is_refused_without_a_suggestion_for_the_input():
    save_chain(OWN, ["1", "-1", ""])
    Path("s.csv").write_text("source,target,sign\nu0,u1,1\nu2,u3,0\n")
    with pytest.raises(ts.InputError, match="do not apply to answers") as caught:
        signs_with("s.csv")
    assert (caught.value.option, caught.value.suggestion) == ("answers", None)


@pytest.fixture
def log():
    """Five pairs with eight blank rows each, a self-loop on top, and each row's true sign."""
    rows = [["z", "z", None, "loop"]]
    rows += [[f"a{at % 5}", f"b{at % 5}", None, f"row {at}"] for at in range(40)]
    frame = pd.DataFrame(rows, columns=[*OWN, "comment"], index=range(100, 141))
    return frame.astype({"score": float})


def truth(comments):
    return [1 if int(comment.split()[1]) % 3 else -1 for comment in comments]


def expected_signs(log, labelled):
    comments = log["comment"][1:]
    return np.where(comments.isin(labelled), truth(comments), 0).tolist()


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize(
    "options", [{"keep_columns": True}, {"attributes": ["comment"], "duplicates": "keep"}]
)
def test_an_answer_goes_to_its_own_row_after_sorting(log, suffix, options):
    log.to_csv("g.csv", index=False)
    workflows.write_sheet("g.csv", f"s.{suffix}", 12, exclude=["a0"], **options)
    read = {"csv": pd.read_csv, "xlsx": read_workbook, "parquet": pd.read_parquet}[suffix]
    sheet = read(f"s.{suffix}").sort_values("comment")
    sheet[sheet.columns[2]] = truth(sheet["comment"])
    workflows.write_table(sheet, f"back.{suffix}")
    assert signs_with(f"back.{suffix}", duplicates="keep") == expected_signs(log, sheet["comment"])


def test_an_answer_without_its_edge_number_goes_to_the_last_blank_row_with_a_note():
    save_csv("g.csv", [PLAIN, ["a", "b", ""], ["a", "b", ""], ["a", "b", 1], ["b", "c", ""]])
    save_csv("s.csv", [[*PLAIN, "trollsign_edge"], ["a", "b", -1, 3], ["b", "c", 1, ""]])
    with pytest.warns(ts.TrollsignWarning, match="for 1 answer, the pair has several rows"):
        assert signs_with("s.csv", duplicates="keep") == [0, -1, 1, 1]


def test_a_frames_sheet_has_its_rows_and_index_and_leaves_it_alone(log):
    before = log.copy()
    sheet = ts.labelling.sheet(log, 12)
    pd.testing.assert_frame_equal(sheet[log.columns], log.loc[sheet.index])
    sheet["score"] = truth(sheet["comment"])
    pd.testing.assert_frame_equal(log, before)
    graph = ts.SignedGraph.from_frame(log, duplicates="keep")
    answered = graph.with_answers(sheet.sort_values("comment"))
    assert answered.signs.tolist() == expected_signs(log, sheet["comment"])


def test_rounds_on_a_polars_frame_offer_no_row_twice(log):
    frame = pl.from_pandas(log.drop(columns="score"))
    first = ts.labelling.sheet(frame, 25, sign=False)
    assert first.columns == [*frame.columns, "sign", "trollsign_edge"]
    first = first.with_columns(sign=pl.Series([*truth(first["comment"][:20]), *[None] * 5]))
    second = ts.labelling.sheet(frame, 99, answers=first, sign=False)
    assert sorted([*first["comment"], *second["comment"]]) == sorted(log["comment"][1:])


def test_a_sheet_skips_rows_that_lack_an_id(log):
    log.loc[101:110, "rated"] = None
    sheet = ts.labelling.sheet(log, 99, missing_ids="drop")
    assert sorted(sheet.index) == list(range(111, 141))


def test_a_graphs_sheet_has_the_edges_of_suggest(planted):
    graph = planted.hide_signs(None)
    sheet = ts.labelling.sheet(graph, 30, seed=4)
    assert sheet.index.tolist() == ts.suggest(graph, 30, seed=4).tolist()
    sheet["sign"] = planted.signs[sheet.index]
    assert np.array_equal(graph.with_answers(sheet).signs, planted.keep_signs(sheet.index).signs)
    with pytest.raises(ts.InputError, match="`midpoint=` does not apply"):
        ts.labelling.sheet(graph, 30, midpoint=3)
