import json
from pathlib import Path

import numpy as np
import pytest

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


def test_info_gives_psi_and_the_bounds(run, train):
    facts = json.loads(run("info g.csv --json").out)
    assert (facts["edges"], facts["unknown"]) == (6000, 3000)
    assert facts["samplers"][0]["mistake_bound"] == 2 * ts.measures.psi_out(train)
    assert f"{2 * facts['psi_in']:,}" in run("info g.csv").out


def test_nodes_gives_a_row_per_node(run, train):
    rows = run("nodes g.csv").rows
    assert [int(row["node"]) for row in rows] == train.nodes.tolist()
    trollness = [float(row["trollness"]) for row in rows]
    assert np.allclose(trollness, ts.measures.trollness(train), atol=1e-6)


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


@pytest.mark.parametrize("friends", [0, 5000])
def test_one_hostile_link_does_not_outrank_900_of_1000(run, friends):
    lines = [f"troll,{at},{-1 if at < 900 else 1}" for at in range(1000)]
    lines += ["once,0,-1", *(f"f{at},{at % 50},1" for at in range(friends))]
    Path("g.csv").write_text("\n".join(lines))
    rows = {row["node"]: row for row in run("nodes g.csv").rows}
    troll, once = (
        [float(rows[node][f"posterior_trollness{end}"]) for end in ("_low", "", "_high")]
        for node in ("troll", "once")
    )
    assert once[0] < once[1] < troll[0] < troll[1] < 0.9 < troll[2]
    assert once[2] - once[0] > 10 * (troll[2] - troll[0])
