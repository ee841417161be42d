"""`nodes`, and the orders of its table."""

from pathlib import Path

import numpy as np
import pytest

import trollsign as ts


def test_nodes_gives_a_row_per_node(run, train):
    rows = run("nodes g.csv").rows
    assert [int(row["node"]) for row in rows] == train.nodes.tolist()
    trollness = [float(row["trollness"]) for row in rows]
    assert np.allclose(trollness, ts.measures.trollness(train), atol=1e-6)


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


def test_an_undirected_ranking_counts_both_ends(run):
    rows = [f"user{at},sour,-1" for at in range(9)] + ["mild,user1,-1", "mild,user2,-1", "a,b,1"]
    Path("g.csv").write_text("\n".join(["source,target,sign", *rows]))
    assert run("nodes g.csv --sort trolls --top 1").rows[0]["node"] == "mild"
    assert run("nodes g.csv --sort trolls --top 1 --undirected").rows[0]["node"] == "sour"


def test_nodes_counts_the_answers(run):
    Path("g.csv").write_text("source,target,sign\na,b,1\nb,c,-1\nc,a,\nc,b,\n")
    Path("sheet.csv").write_text("source,target,sign\nc,a,-1\nc,b,-1\n")
    assert run("nodes g.csv --sort trolls --top 1 --answers sheet.csv").rows[0]["node"] == "c"
