"""The ranking that weights each rating by its rater's standing."""

import csv
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import trollsign as ts
from support import ends, graph_of, rows_of
from trollsign.cli import main

#: Three members vouch for each other. Nobody vouches for the stranger.
CLUB = [
    ("a", "b", 1),
    ("b", "c", 1),
    ("c", "a", 1),
    ("a", "cheat", -1),
    ("b", "cheat", -1),
    ("stranger", "c", -1),
]


def table(graph, by="distrusted", **options):
    return ts.measures.ranking(graph, by, **options).to_frame().set_index("node")


def attacked(graph, fraudster, honest, n_fakes, rate_each_other):
    """`graph` with fake accounts that give the top rating to one node and the lowest to another."""
    fakes, top = range(10**6, 10**6 + n_fakes), np.nanmax(graph.ratings)
    rows = list(zip(*ends(graph, slice(None)), graph.ratings, strict=True))
    rows += [row for fake in fakes for row in ((fake, fraudster, top), (fake, honest, -top))]
    if rate_each_other:
        rows += [(one, other, top) for one in fakes for other in fakes if one != other]
    return graph_of(rows)


@pytest.mark.filterwarnings("ignore:trust reaches the raters of only")
@pytest.mark.parametrize(("n_fakes", "rate_each_other"), [(30, False), (30, True), (200, True)])
@pytest.mark.parametrize("name", ["bitcoin-otc", "generated"])
def test_fake_accounts_rig_disliked_but_not_distrusted(request, name, n_fakes, rate_each_other):
    if name == "generated":
        graph = ts.datasets.synthetic(3000, 30_000, seed=0)
    else:
        graph = request.getfixturevalue("real")(name)
    disliked = table(graph, "disliked")
    fraudster = disliked.index[2]
    honest = disliked.query("negative == 0 and positive <= 25").positive.idxmax()
    rigged = attacked(graph, fraudster, honest, n_fakes, rate_each_other)

    fooled = table(rigged, "disliked")["rank"]
    assert fooled[fraudster] > 6
    assert fooled[honest] < 300
    before, after = table(graph)["rank"], table(rigged)["rank"]
    assert after[fraudster] <= 2 * before[fraudster] <= 100
    assert after[honest] > 1000


def test_standing_is_personalised_pagerank_over_twice_its_median(planted):
    trusted = planted.nodes[:3].tolist()
    friendly = nx.DiGraph([row[:2] for row in rows_of(planted) if row[2] > 0])
    start = dict.fromkeys(trusted, 1)
    trust = nx.pagerank(friendly, personalization=start, nstart=start, tol=1e-12)
    median = np.median([value for value in trust.values() if value > 0])
    expected = {node: min(value / (2 * median), 1) for node, value in trust.items()}
    standing = table(planted, trusted=trusted).standing
    assert standing[list(expected)].tolist() == pytest.approx(list(expected.values()), abs=1e-3)


def test_a_stronger_rating_counts_for_more_on_any_scale():
    rows = [*CLUB[:3], ("a", "mild", -1), ("a", "grave", -10)]
    found = table(graph_of(rows))
    assert found.index[:2].tolist() == ["grave", "mild"]
    rescaled = table(graph_of([(*row[:2], row[2] / 10) for row in rows]))
    assert rescaled.score.tolist() == pytest.approx(found.score.tolist())


def test_the_rows_of_a_pair_share_one_vote():
    once = table(graph_of(CLUB))
    repeated = table(graph_of(CLUB + [CLUB[0], CLUB[3]] * 50, duplicates="keep"))
    columns = ["score", "weighted_negative", "weighted_positive", "standing"]
    assert np.allclose(repeated[columns], once[columns])
    mixed = table(graph_of([*CLUB, ("a", "cheat", 1), ("a", "cheat", 0)], duplicates="keep"))
    assert mixed.loc["cheat", ["weighted_negative", "weighted_positive"]].tolist() == [1.5, 0.5]


def test_the_trusted_accounts_decide_whose_ratings_count():
    graph = graph_of(CLUB)
    assert table(graph).query("score > 0").index.tolist() == ["cheat"]
    with pytest.warns(ts.TrollsignWarning, match="only 1 of the 6 rated pairs"):
        assert table(graph, trusted="stranger").query("score > 0").index.tolist() == ["c"]
    with pytest.warns(ts.TrollsignWarning, match="only 1 of the 2 accounts"):
        assert table(graph, trusted={"a", "absent"}).query("trusted").index.tolist() == ["a"]


def test_trust_flows_both_ways_along_an_undirected_edge():
    graph = graph_of([("b", "a", 1), ("cheat", "b", -1)], undirected=True)
    found = table(graph, trusted=["a"])
    assert found.query("score > 0").index.tolist() == ["cheat"]


@pytest.mark.parametrize("bipartite", [True, False])
def test_raters_whom_nobody_rates_must_be_named(bipartite):
    rows = [("ann", "lamp", -1), ("ann", "desk", 1), ("fake", "desk", -1)]
    graph = graph_of(rows, bipartite=bipartite)
    with pytest.raises(ts.InputError, match="trust cannot flow") as refusal:
        table(graph)
    assert refusal.value.code == "no_trust_flow"
    assert table(graph, trusted=["ann"]).query("score > 0").index.tolist() == ["lamp"]


@pytest.mark.parametrize(
    ("by", "trusted", "cause"),
    [
        ("disliked", ["a"], "applies only"),
        ("distrusted", [], "names no account"),
        ("distrusted", ["absent"], "names no account"),
        ("distrusted", ["cheat"], "has given a rating"),
    ],
)
def test_trusted_accounts_are_used_or_refused(by, trusted, cause):
    with pytest.raises(ts.InputError, match=cause):
        ts.measures.ranking(graph_of(CLUB), by, trusted=trusted)
    with pytest.raises(ts.InputError, match=cause):
        ts.measures.node_table(graph_of(CLUB), sort=by, trusted=trusted)


@pytest.mark.parametrize("rows", [[], [(1, 2, 0)], [(1, 2, -1), (2, 1, -1)]])
def test_a_graph_without_a_positive_sign_is_refused(rows):
    with pytest.raises(ts.InputError, match="trust cannot flow"):
        table(graph_of(rows))


def test_the_command_reads_the_trusted_accounts_from_a_file(here):
    Path("edges.csv").write_text("source,target,sign\n1,2,1\n2,3,-1\n4,2,-1\n5,2,-1\n")
    Path("staff.txt").write_text("1\n")
    command = "nodes edges.csv --sort distrusted --trusted staff.txt --top 1 -o nodes.csv"
    main(command.split())
    (row,) = csv.DictReader(Path("nodes.csv").read_text().splitlines())
    assert (row["node"], float(row["distrust"]) > 0) == ("3", True)
