"""Every line of a text is accounted for, and the advice in a message leads to the right graph."""

import ast
import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import trollsign as ts
from support import read, rows_of

RING = [(1, 2, 1), (1, 3, -1), (2, 3, 1), (3, 4, 1), (4, 1, -1), (4, 5, 1), (5, 6, 1), (6, 2, -1)]
pairs = st.tuples(st.integers(1, 9), st.integers(1, 9))
signs = st.sampled_from([1, -1])
spellings = st.sampled_from(["{}", "user{}", "node{}", "n{}x"])
delimiters = st.sampled_from([",", "\t", ";", " ", "::"])
more_rows = st.lists(st.tuples(st.integers(7, 9), st.integers(1, 6), signs), max_size=8)


def noted(data, **options):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        graph = read(data, **options)
    return graph, " ".join(str(note.message) for note in notes)


def joined(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def lines_in(note):
    lists = re.findall(r"lines? ([\d, ]+)", note)
    return {int(number) for numbers in lists for number in re.findall(r"\d+", numbers)}


@given(
    st.lists(st.tuples(pairs, signs), min_size=3, max_size=30),
    spellings,
    delimiters,
    st.booleans(),
    st.booleans(),
    st.lists(st.tuples(st.integers(1, 30), st.sampled_from(["header", "", "# so"])), max_size=4),
    st.sampled_from([None, False]),
)
def test_every_line_is_accounted_for(edges, spelling, delimiter, headed, titled, extras, sign):
    width = 2 if sign is False else 3
    header = delimiter.join(["source", "target", "sign"][:width])
    rows = [(*map(spelling.format, pair), value)[:width] for pair, value in [((1, 2), 1), *edges]]
    lines = joined(rows, delimiter).splitlines()
    for at, extra in extras:
        if headed or extra != "header":
            lines.insert(at, header if extra == "header" else extra)
    top = ["Export"] * titled + [header] * headed
    skipped = {len(top) + at + 1 for at, line in enumerate(lines) if line == header}

    graph, note = noted("\n".join(top + lines), sign=sign)
    report = graph.report
    assert report.rows == len(rows) == graph.n_edges + report.repeats + report.self_loops
    assert lines_in(note) == skipped | ({1} if titled else set())
    assert {(str(a), str(b)) for a, b, _ in rows_of(graph)} == {
        row[:2] for row in rows if row[0] != row[1]
    }


def as_matrix(rows, delimiter):
    cells = {(a - 1, b - 1): sign for a, b, sign in rows}
    return joined([[cells.get((a, b), 0) for b in range(9)] for a in range(9)], delimiter)


def followed(data, meanings):
    """Reads as a user would, who takes the first advice and knows what the values mean."""
    options = {}
    for _ in range(3):
        try:
            return noted(data, **options)[0], options
        except ts.InputError as error:
            advice = re.findall(r"`(\w+)=([^`]*)`", str(error))
        name, value = advice[0]
        if value and name not in meanings:
            options[name] = ast.literal_eval(value)
        else:
            options |= {name: meanings[name] for name, _ in advice if name in meanings}
    raise AssertionError(f"{options} did not help")


@given(more_rows, delimiters, st.sampled_from(["codes", "words", "sizes", "kinds", "matrix"]))
def test_following_the_advice_gives_the_right_graph(more, delimiter, trouble):
    rows = RING + list({row[:2]: row for row in more}.values())
    expected, meanings = rows, {}
    if trouble in ("codes", "words"):
        good, bad = (1, 2) if trouble == "codes" else ("ally", "rival")
        meanings = {"positive": good, "negative": bad}
        data = joined([(a, b, good if sign > 0 else bad) for a, b, sign in rows], delimiter)
    elif trouble == "sizes":
        data = "% sizes\n" + joined([(9, 9, len(rows)), *rows], delimiter)
    elif trouble == "kinds":
        meanings = {"source": "A", "target": "B"}
        expected = [(f"p{a}", f"p{b}", sign) for a, b, sign in rows]
        table = [(a, "protein", b, sign) for a, b, sign in expected]
        data = joined([("A", "TypeA", "B", "sign"), *table], delimiter)
    else:
        data, expected = as_matrix(rows, delimiter), [(a - 1, b - 1, sign) for a, b, sign in rows]
    graph, options = followed(data, meanings)
    assert options
    assert sorted(rows_of(graph)) == sorted(expected)


@pytest.mark.parametrize(
    ("data", "edges", "note"),
    [
        ("user2,user1,trust\nuser2,user3,distrust\n", 2, ""),
        ("user5,user6\nuser1,user2\nuser3,user4\n", 3, ""),
        ("ann,bo\nnode1,node2\ncy,di\n", 3, ""),
        ("user1,user2\nann,bo\n", 1, ""),
        ("user1,user2,trust\nuser3,user4,1\nuser1,user4,-1\n", 2, ""),
        ("source,target,activation\na,b,1\nb,c,-1\n", 2, "'activation'"),
        ("a,b\nb,c\nsource,target\nc,a\n", 3, r"header .*line 3"),
        ("Report,2024\nsource,target\na,b\n", 1, r"title row \(line 1"),
        ("6 8\n" + joined(RING, " "), 8, "skipped line 1, '6 8'"),
        ("6\n" + joined(RING, " "), 8, "skipped line 1"),
        ("6 7\n" + joined(RING, " "), 9, "skip_rows=1"),
        ("1 2\n2 3 -1\n3 1 1\n", 3, ""),
        ('a,b,1,"So\nwell, you know, no, really\nbye"\nb,c,-1,\n', 2, ""),
        ("0,1,1\n1,2,-1\n2,0,1\n", 3, ""),
        ("1,2,3\n2,3,-1\n3,1,1\n", 3, ""),
        ("0,1,1,5\n1,2,-1,6\n2,0,1,7\n0,2,1,8\n", 4, ""),
        ("who,whom,sign\na,hub,1\nb,hub,-1\nc,hub,1\n", 3, ""),
        ("userId,movieId,rating\n1,2,1\n2,3,-1\n", 2, "bipartite=True"),
    ],
)
def test_a_guess_agrees_with_the_data(data, edges, note):
    graph, told = noted(data)
    assert graph.n_edges == edges
    assert re.search(note, told) if note else not told


@pytest.mark.parametrize(
    ("data", "options", "note"),
    [
        ("source,target\n1,2,-1\n2,3,1\n", {}, "column 2"),
        ("source,target,label,weight\na,b,foe,1.0\nb,c,friend,1.0\n", {}, "'label'"),
        ("source,target,effect,score\na,b,inhibits,0.3\nb,c,activates,0.9\n", {}, "'effect'"),
        ("a,b,1,-1\nb,c,1,1\n", {}, "column 3"),
        ("gene,TF,mode,pmid\nb,a,Repression,123\nc,b,Activation,456\n", {}, ""),
        (
            "from,to,tie,weight\na,b,rival,1\nb,c,Ally,2\n",
            {"positive": "ally", "negative": "rival"},
            "'tie'",
        ),
    ],
)
def test_the_column_with_both_signs_is_the_sign(data, options, note):
    graph, told = noted(data, **options)
    assert graph.signs.tolist() == [-1, 1]
    assert note in told if note else not told


@pytest.mark.parametrize("sign", [None, False])
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ('from,to,sign,note\na,b,1,"so\nb,c,1,ok\nc,d,-1,end"\nd,a,1,\n', "line 2: a quote opens"),
        ('a,b\n"b,c\nc,d\nd",e\ne,a\n', "line 2: a quote opens"),
        ("6 8\n" + joined([row[:2] for row in RING], " "), "skip_rows=1"),
    ],
)
def test_lines_that_would_be_lost_or_invented_are_refused(data, cause, sign):
    with pytest.raises(ts.InputError, match=cause):
        read(data, sign=sign)


def test_a_value_without_a_code_is_refused_with_its_line():
    rows = "1,2,1\n2,3,2\n" * 40 + "3,4,-1\n" + "1,2,1\n" * 40
    with pytest.raises(ts.InputError, match='line 81: the sign is "-1"'):
        read(rows, positive=1, negative=2)


@pytest.mark.parametrize("phrase", ["inhibits repression", "not activated", "activity"])
def test_a_phrase_that_only_contains_a_sign_word_is_refused(phrase):
    with pytest.raises(ts.InputError, match="line 2"):
        read(f"a,b,activates\nb,c,{phrase}\n")
