"""The commands read times where they matter, and only there."""

import json

import numpy as np

import trollsign as ts
from support import write_files


def test_only_commands_that_use_times_parse_them(run):
    write_files(g="source,target,sign,time\n1,2,1,soon\n2,3,-1,\n3,1,,\n")
    for line in ("nodes g", "select g", "predict g --model blc-t", "info g --no-time"):
        assert "soon" not in run(line).err
    assert "soon" in run("info g").err
    for line in ("nodes g --time time", "nodes g --duplicates latest"):
        assert "line 2" in run(line, 2).err


def test_info_shows_the_span_and_the_direction(run):
    write_files(g="source,target,sign,date\n1,2,1,04/05/2013\n2,3,-1,05/05/2013\n")
    assert "2013-05-04 00:00:00 UTC" in run("info g --day-first").out
    facts = json.loads(run("info g --no-day-first --undirected --json").out)
    assert facts["last_time"] - facts["first_time"] == 30 * 86_400
    assert facts["undirected"] is True


def test_answers_match_either_way_round_in_an_undirected_graph(run):
    write_files(g="1,2,1\n2,3,\n", a="source,target,sign\n3,2,-1\n")
    run("fit g --undirected --answers a --model blc-t -o m")
    assert ts.load("m").graph_.signs.tolist() == [1, -1]


def test_pairs_are_scored_at_their_times(run):
    made = ts.datasets.synthetic(60, 900, seed=0)
    times = 1.4e9 + 1000 * np.arange(900) + 4e5 * made.signs
    graph = ts.SignedGraph.from_edges(made.sources, made.targets, made.signs, times=times)
    ts.write_edges(graph, "g.csv")
    run("fit g.csv -o m")
    model = ts.load("m")
    expected = model.decision_function_pairs([1, 1], [2, 2], [1.4e9, 1.401e9]).round(6)
    assert expected[0] != expected[1]
    pairs = "source,target,{}\n1,2,1400000000000\n1,2,1401000000000\n"
    for line, name in [("m", "time"), ("m --time x", "x"), ("g.csv --time time", "timestamp")]:
        write_files(p=pairs.format(name))
        rows = run(f"predict {line} --pairs p").rows
        assert [float(row["score"]) for row in rows] == expected.tolist()
