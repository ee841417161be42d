import datetime
import io
import zipfile

import openpyxl
import pytest

import trollsign as ts
from support import graph_of, read, rows_of

HEADER = ["source", "target", "sign"]
ROWS = [("a", "b", 1), ("b", "c", -1), ("c", "a", 1)]
EDGES = [HEADER, *ROWS]
NODES = [["id", "label", "age"], [1, "ash", 30], [2, "elm", 41], [3, "oak", 52]]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def with_rows(xml, strings=None, after=""):
    """The workbook of `EDGES`, with more rows, XML `after` them, and maybe shared strings."""
    with zipfile.ZipFile(io.BytesIO(workbook(edges=EDGES))) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    parts[SHEET] = parts[SHEET].replace("</sheetData>", f"{xml}</sheetData>{after}")
    if strings is not None:
        parts["xl/sharedStrings.xml"] = strings
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        for name, text in parts.items():
            new.writestr(name, text)
    return file.getvalue()


def test_cells_are_trimmed_as_in_csv():
    padded = [
        [" source", "target ", "sign"],
        ["a ", " b", " 1"],
        ["b", "c\t", -1],
        ["c", "a\xa0", 1],
    ]
    assert rows_of(read(workbook(edges=padded))) == ROWS


def test_ids_that_were_written_with_spaces_keep_them(here):
    rows = [("a ", "a", 1), ("a", " b", -1)]
    ts.write_edges(graph_of(rows), "g.xlsx")
    assert rows_of(ts.read_edges("g.xlsx")) == rows


@pytest.mark.parametrize("part", ["second", 1])
def test_part_picks_a_sheet(part):
    assert rows_of(read(workbook(first=EDGES[:3], second=EDGES), part=part)) == ROWS


@pytest.mark.parametrize("part", [None, "third", 2])
def test_a_sheet_is_not_guessed_among_equals(part):
    with pytest.raises(ts.InputError, match="`part=`") as error:
        read(workbook(first=EDGES[:3], second=EDGES), part=part)
    assert "'first', 'second'" in str(error.value)


@pytest.mark.parametrize("other", [[["Notes"], ["none"]], [["id", "rate"], ["a", 0.5]], NODES])
def test_the_one_sheet_of_edges_is_read_with_a_note(other):
    with pytest.warns(ts.TrollsignWarning, match="read 'votes'"):
        graph = ts.read_edges(io.BytesIO(workbook(other=other, votes=EDGES)))
    assert rows_of(graph) == ROWS


def test_a_bad_cell_does_not_turn_the_choice_to_a_lesser_sheet():
    with pytest.raises(ts.InputError, match="`part=`"):
        read(workbook(sample=EDGES[:3], votes=[*EDGES, ["a", "c", "maybe"]]))


@pytest.mark.parametrize(("cell", "cause"), [("=1-2", "no stored value"), ("#DIV/0!", "an error")])
def test_a_cell_without_a_value_gets_a_message(cell, cause):
    with pytest.warns(ts.TrollsignWarning, match=f"{cause}.*C5"):
        graph = ts.read_edges(io.BytesIO(workbook(edges=[*EDGES, ["a", "c", cell]])))
    assert graph.signs.tolist() == [1, -1, 1, 0]
    with pytest.raises(ts.InputError, match=f"line 5.*{cause}.*B5"):
        read(workbook(edges=[*EDGES, ["a", cell, 1]]))


def test_a_formula_is_read_as_its_stored_value():
    cells = '<c t="str"><f>A2</f><v>a</v></c><c t="str"><v>c</v></c><c><f>1-2</f><v>-1</v></c>'
    graph = ts.read_edges(io.BytesIO(with_rows(f"<row>{cells}</row>")))
    assert rows_of(graph) == [*ROWS, ("a", "c", -1)]


def test_an_id_that_has_lost_digits_is_refused():
    with pytest.raises(ts.InputError, match="digits are lost"):
        read(workbook(edges=[HEADER, [1, 2, 1], [1234567890123456789, 2, -1]]))


def test_dates_come_out_as_iso_text():
    moment = datetime.datetime(2020, 1, 2, 3, 4, 5)
    graph = read(workbook(edges=[*EDGES, [moment, moment.date(), 1]]))
    assert rows_of(graph)[-1] == ("2020-01-02T03:04:05", "2020-01-02", 1)


@pytest.mark.parametrize("cell", ["XFD5", "A1048576", "XFD1048576"])
@pytest.mark.parametrize("content", ["", "<v/>"])
def test_a_formatted_empty_cell_far_away_is_harmless(cell, content):
    row = f'<row r="{cell.lstrip("AXFD")}"><c r="{cell}" s="0">{content}</c></row>'
    assert rows_of(read(with_rows(row))) == ROWS


@pytest.mark.parametrize(
    ("xml", "strings", "message"),
    [
        ('<row r="4000000000"><c r="A4000000000"><v>1</v></c></row>', None, "row 4,000,000,000"),
        ('<row r="4000000000"/>', None, "row 4,000,000,000"),
        ('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>', None, "as far as XFD1048576"),
        (" " * 20_000_000, None, "over the limit"),
        (
            '<row><c t="s"><v>0</v></c></row>' * 999,
            f"<sst><si><t>{'x' * 10**6}</t></si></sst>",
            "over",
        ),
        ("", '<sst uniqueCount="400000000000"/>', "more strings"),
    ],
    ids=["far cell", "far row", "stray value", "long sheet", "repeated string", "string count"],
)
def test_a_small_workbook_may_not_expand_without_limit(xml, strings, message):
    with pytest.raises(ts.InputError, match=message):
        read(with_rows(xml, strings))


@pytest.mark.parametrize("position", ["-1", " 1", ""])
def test_an_odd_position_does_not_slip_a_long_string_past_the_limit(position):
    strings = f"<sst><si><t>{'x' * 10**6}</t></si><si><t>y</t></si></sst>"
    with pytest.raises(ts.InputError, match="over the limit"):
        read(with_rows(f'<row><c t="s"><v>{position}</v></c></row>' * 999, strings))


def test_shared_strings_are_read():
    strings = "<sst><si><t>a</t></si><si><r><t>new</t></r><r><t>_x0041_</t></r></si></sst>"
    row = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c><v>-1</v></c></row>'
    assert rows_of(read(with_rows(row, strings))) == [*ROWS, ("a", "newA", -1)]


def test_raw_ids_keep_their_spaces():
    assert rows_of(read(workbook(edges=[*EDGES, ["a ", "b", 1]]), raw_ids=True))[-1][0] == "a "


def test_a_sheet_that_is_too_large_can_be_passed_over():
    book = openpyxl.load_workbook(io.BytesIO(workbook(edges=EDGES, notes=[["about"]])))
    book["notes"]["XFD1000000"] = "stray"
    book.save(file := io.BytesIO())
    with pytest.raises(ts.InputError, match=r"another sheet \('edges'\), choose it with `part=`"):
        read(file.getvalue())
    assert rows_of(read(file.getvalue(), part="edges")) == ROWS


@pytest.mark.parametrize(
    "xml",
    [
        "<headerFooter><oddFooter>Page &amp;P</oddFooter></headerFooter>",
        '<conditionalFormatting sqref="C2"><cfRule><formula>7</formula></cfRule>'
        "</conditionalFormatting>",
        '<extLst><ext xmlns:xm="urn:x"><xm:f>Lists!A1:A2</xm:f></ext></extLst>',
    ],
    ids=["footer", "conditional format", "drop-down from another sheet"],
)
def test_what_follows_the_cells_is_no_part_of_the_last(xml):
    strings = "<sst><si><t>negative</t></si></sst>"
    row = '<row><c t="str"><v>a</v></c><c t="str"><v>c</v></c><c t="s"><v>0</v></c></row>'
    assert rows_of(read(with_rows(row, strings, after=xml))) == [*ROWS, ("a", "c", -1)]
