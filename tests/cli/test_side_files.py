"""How the reading options reach `--pairs` and `--answers`, and several files as GRAPH."""

from pathlib import Path

import pytest

from support import write_files

EDGES = "ash,birch,1\nbirch,cedar,-1\ncedar,ash,1\nash,cedar,\n"
PREDICT = "predict --model blc-tu"


def ends(outcome):
    return [(row["source"], row["target"]) for row in outcome.rows]


@pytest.mark.parametrize(
    ("title", "options", "pairs"),
    [
        ("p,q,sign\n", "--source p --target q", "q,p\nash,birch\nbirch,cedar\n"),
        ("p,q,sign\n", "--source p --target q", "source,target\nbirch,ash\ncedar,birch\n"),
        ("", "--source 1 --target 0", "ash,birch\nbirch,cedar\n"),
        ("x,y\n", "--skip-rows 1", "x,y\nbirch,ash\ncedar,birch\n"),
        ("x,y\n", "--skip-rows 1", "birch,ash\ncedar,birch\n"),
        ("x,y,z\n", "--header", "birch,ash\ncedar,birch\n"),
        ("", "--delimiter ,", "birch\tash\ncedar\tbirch\n"),
    ],
)
def test_pairs_take_the_options_of_the_graph_that_fit_them(run, title, options, pairs):
    write_files(g=title + EDGES, p=pairs)
    assert ends(run(f"{PREDICT} g {options} --pairs p")) == [("birch", "ash"), ("cedar", "birch")]


def test_with_a_saved_model_the_options_are_those_of_the_pairs(run):
    write_files(g=EDGES, p="q,p\nash,birch\n")
    run("fit g --model blc-tu -o m")
    assert ends(run("predict m --source p --target q --pairs p")) == [("birch", "ash")]
    assert "'r'" in run("predict m --source r --target q --pairs p", 2).err
    assert "--source does not apply to a saved model" in run("predict m --source p", 2).err
    assert "--midpoint does not apply" in run("predict m --midpoint 3 --pairs p", 2).err


def test_ids_that_the_model_has_never_seen_are_counted(run):
    write_files(g=EDGES, p="source,target\nash,oak\noak,elm\nash,birch\n", known="birch,ash\n")
    note = run(f"{PREDICT} g --pairs p").err
    assert "never seen 2 ids, such as 'oak', in 2 of 3 pairs" in note
    assert not run(f"{PREDICT} g --pairs known").err


@pytest.mark.parametrize("answer", ["2", "-1"])
def test_answers_may_use_the_codes_or_plain_signs(run, answer):
    write_files(g=EDGES.replace("-1", "2"), a=f"source,target,sign\nash,cedar,{answer}\n")
    write_files(whole=EDGES.replace("cedar,\n", "cedar,-1\n"), p="cedar,birch\nash,birch\n")
    answered = run(f"{PREDICT} g --positive 1 --negative 2 --answers a --pairs p")
    assert answered.out == run(f"{PREDICT} whole --pairs p").out


def test_graph_may_be_several_files(run):
    write_files(g=EDGES, more="source;target;sign\noak;ash;\n")
    assert ends(run(f"{PREDICT} g more")) == [("ash", "cedar"), ("oak", "ash")]


@pytest.mark.parametrize(
    "line",
    [
        "predict g a.csv",
        "predict g --pairs a.csv",
        "predict g --answers a.csv",
        "fit g --answers a.csv",
        "select a.csv",
    ],
)
def test_no_input_is_overwritten(run, line):
    write_files(**{"g": EDGES, "a.csv": EDGES})
    assert "same file" in run(f"{line} -o a.csv", 2).err
    assert Path("a.csv").read_text() == EDGES
