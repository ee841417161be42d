"""An ordinary file gives the clean graph with no options; an ambiguous one names the option."""

import re

import pytest

import trollsign as ts
from support import quiet, read, rows_of

NUMBERS = [(1, 2, 1), (2, 3, -1), (3, 1, 0), (1, 3, 1)]
NAMES = [("ann", "bo", 1), ("bo", "cy", -1), ("cy", "ann", 0), ("ann", "cy", 1)]


def text(rows, row="{},{},{}\n", signs=("1", "-1", "")):
    spelled = dict(zip((1, -1, 0), signs, strict=True))
    return "".join(row.format(a, b, spelled[sign], at) for at, (a, b, sign) in enumerate(rows))


LAYOUTS = {
    "bare": ("", "{},{},{}\n"),
    "tabs": ("", "{}\t{}\t{}\n"),
    "semicolons": ("Source;Target;Sign\r\n", "{};{};{}\r\n"),
    "pipes": ("from|to|vote\r", "{}|{}|{}\r"),
    "mixed blanks": ("", "  {} \t {}   {}\n"),
    "padded": (" src , dst , label \n", " {} , {} , {} \n"),
    "quoted": ('"source","target","sign"\n', '"{}","{}","{}"\n'),
    "empty rows": ("\n,,\nsource,target,sign\n\n", "{},{},{}\n,,\n\n"),
    "sep line": ("sep=;\r\nsource;target;sign\r\n", "{};{};{}\r\n"),
    "two colons": ("", "{}::{}::{}\n"),
    "reordered": ("RATING,TO,VOTER\n", "{2},{1},{0}\n"),
    "pandas index": (",source,target,sign\n", "{3},{0},{1},{2}\n"),
    "R row names": ('"source" "target" "sign"\n', '"{3}" {0} {1} "{2}"\n'),
    "SNAP": (
        "# Directed graph\n# Nodes: 3 Edges: 4\n# FromNodeId\tToNodeId\tSign\n",
        "{}\t{}\t{}\n",
    ),
    "header in a comment": ("# sign,target,source\n", "{2},{1},{0}\n"),
    "comments between": ("% asym signed\n", "{},{},{}\n# a remark, of sorts\n"),
    "more columns": ("source,target,sign,note\n", '{},{},{},"two\nlines, and ""more"""\n'),
    "times": ("", "{},{},{},1600000000\n"),
    "trailing delimiter": ("source,target,sign,\n", "{},{},{},\n"),
}


@pytest.mark.parametrize("rows", [NUMBERS, NAMES], ids=["numbers", "names"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_needs_no_option(layout, rows):
    head, row = LAYOUTS[layout]
    whole = head + text(rows, row)
    assert rows_of(read(whole)) == rows_of(read(whole.rstrip("\r\n"))) == rows


@pytest.mark.parametrize("rows", [NUMBERS, NAMES], ids=["numbers", "names"])
def test_a_title_is_skipped_with_a_note(rows):
    with pytest.warns(ts.TrollsignWarning, match=r"1 title row \(line 1\): 'Export of links'"):
        assert rows_of(read("Export of links,,\n,,\nsource,target,sign\n" + text(rows))) == rows


@pytest.mark.parametrize(
    "signs",
    [
        ("+", "-", "?"),
        ("Positive", "NEGATIVE", "NA"),
        ("trust", "distrust", "null"),
        ("friend", "foe", "nan"),
        ("support", "oppose", "0"),
        ("TRUE", "false", ""),
        ("Activation", "Repression", "Unknown"),
        ("up-regulates activity", "down-regulates quantity by destabilization", ""),
        ("stimulates", "INHIBITS", ""),
        ("0,5", "\N{MINUS SIGN}2,5", "0,0"),
        ("1e1", "-1.0", " "),
    ],
)
def test_signs_have_many_spellings(signs):
    assert rows_of(read(text(NAMES, "{};{};{}\n", signs))) == NAMES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_needs_no_option(encoding):
    rows = [("Zoë", "李", 1), ("李", "😀", -1)]
    assert rows_of(read(("source,target,sign\n" + text(rows)).encode(encoding))) == rows


def test_windows_1252_is_read_with_a_note_even_late_in_a_file():
    early = "".join(f"a{at},b,1\n" for at in range(500_000))
    with pytest.warns(ts.TrollsignWarning, match="Windows-1252"):
        assert rows_of(read((early + "Zoë,€,-1\n").encode("cp1252")))[-1] == ("Zoë", "€", -1)


def test_two_columns_mean_that_no_sign_is_known():
    for head in ("", "source,target\n"):
        assert rows_of(read(head + text(NAMES, "{},{}\n"))) == [(a, b, 0) for a, b, _ in NAMES]


@pytest.mark.parametrize(
    "ids",
    [
        ["007", "7", "x"],
        ["NA", "null", "c#"],
        [-5, 0, 5],
        [10**21 + 1, 10**21 + 2, 3],
        [2**63, 2**63 + 1, 2**53 + 1],
        ["Ann Lee", "O'Neil", 'the "best"'],
        ["1.5", "1.50", "1e3"],
    ],
)
def test_ids_are_kept_exactly(ids):
    rows = [(ids[a - 1], ids[b - 1], sign) for a, b, sign in NUMBERS]
    assert rows_of(read(text(rows))) == rows


def test_a_float_column_gives_integers():
    assert rows_of(read(text(NUMBERS, "{}.0,{},{}\n"))) == NUMBERS


def test_ids_that_turn_to_text_late_lose_nothing():
    graph = read("".join(f"{at},{at + 1},1\n" for at in range(600_000)) + "bob,5,-1\n007,7,\n")
    assert graph.n_nodes == 600_003
    assert rows_of(graph)[-3:] == [("599999", "600000", 1), ("bob", "5", -1), ("007", "7", 0)]


def test_hashtags_are_read_with_a_note():
    with pytest.warns(ts.TrollsignWarning, match="read 1 line starting with #"):
        assert rows_of(read("a,b,1\n#c,b,-1\n")) == [("a", "b", 1), ("#c", "b", -1)]


@pytest.mark.parametrize(
    ("data", "cause", "option", "signs"),
    [
        ("1,2,1\n2,3,0\n", "midpoint=0.5", {"midpoint": 0.5}, [1, -1]),
        ("1,2,5\n2,3,1\n3,4,3\n", "midpoint=3", {"midpoint": 3}, [1, -1, 0]),
        ("source,target,rating,weight\n1,2,1,-1\n", "`sign=`", {"sign": "weight"}, [-1]),
        ("1,2,1600000000,-1\n", "`sign=`", {"sign": 3}, [-1]),
        ("1;2;1\n1.000;2;-1\n", "thousands separator", {"raw_ids": True}, [1, -1]),
        ("1:2:-1\n2:3:1\n", "`delimiter=`", {"delimiter": ":"}, [-1, 1]),
        ("1,2,1\n1.23457E+17,3,-1\n", "`raw_ids=True`", {"raw_ids": True}, [1, -1]),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(data, cause, option, signs):
    with pytest.raises(ts.InputError, match=re.escape(cause)):
        read(data)
    assert read(data, **option).signs.tolist() == signs


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ('# note\na,b,1\n"b\nb",c,-1\nc,d,maybe\n', 'line 5: the sign is "maybe"'),
        ("1,2,1\n2,3,-1\n,4,1\n", "line 3: the source is empty"),
        ("1,2,1\n2,3,-1\n4\n5,6,1\n", "line 3: found 1 of the 2 columns"),
        ('1,2,1\n2,3,-1\n"4,5,1\n5,6,1\n', "line 3: a quote opens"),
        ("1,2,1\n2,3,inf\n", "line 2: the sign"),
        ("é,ü,1\n".encode() + b"\xe9,b,-1\n", "not valid utf-8"),
        ("", "no edges"),
        ('{"edges": []}', "JSON"),
    ],
)
def test_a_bad_row_gives_file_line_and_cause(here, data, cause):
    (here / "g.csv").write_bytes(data.encode() if isinstance(data, str) else data)
    with pytest.raises(ts.InputError, match=rf"^g\.csv[,:] .*{re.escape(cause)}"), quiet():
        ts.read_edges("g.csv")


def test_all_that_is_dropped_is_told_in_one_warning():
    with pytest.warns(ts.TrollsignWarning, match="1 self-loop.*2 repeated rows.*1 pair") as notes:
        graph = read("1,2,1\n1,1,1\n1,2,-1\n1,2,\n2,1,0\n")
    assert len(notes) == 1
    assert rows_of(graph) == [(1, 2, -1), (2, 1, 0)]
    assert graph.report == (5, 1, 2, 1, 1)
