"""Finding rings, and refitting without them."""

import numpy as np
import pytest

import trollsign as ts
from support import quiet, threaded

FAKES, VICTIMS = list(range(5000, 5012)), [150, 300, 450]
START = 1_700_000_000


@pytest.fixture(scope="module")
def forum():
    return ts.datasets.synthetic(1000, 12_000, seed=2)


def attacked(forum, victims=VICTIMS, *, timed=True, copies=1, **options):
    """The forum, and after its edges a hostile one from each fake account to each victim."""
    n_fake = copies * len(FAKES) * len(victims)
    times = START + np.concatenate([600 * np.arange(forum.n_edges), 3_600_000 + np.arange(n_fake)])
    with quiet():
        return ts.SignedGraph.from_edges(
            [*forum.sources, *np.repeat(FAKES, copies * len(victims))],
            [*forum.targets, *victims * copies * len(FAKES)],
            [*forum.signs, *[-1] * n_fake],
            times=times if timed else None,
            **options,
        )


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize(
    "options", [{}, {"bipartite": True}, {"undirected": True}, {"duplicates": "keep", "copies": 3}]
)
def test_a_planted_ring_is_found_with_its_edges(forum, timed, options):
    graph = attacked(forum, timed=timed, **options)
    found = ts.rings(graph)
    assert [sorted(ids) for ids in found.members] == [FAKES]
    assert sorted(found.targets[0]) == VICTIMS
    assert found.edges[0].tolist() == np.flatnonzero(graph.nodes[graph.sources] >= 5000).tolist()


def test_the_evidence_tells_what_the_ring_did_and_when(forum):
    (ring,) = ts.rings(attacked(forum)).to_frame().itertuples()
    assert (ring.n_members, ring.n_edges, ring.share_of_activity) == (12, 36, 1)
    assert (ring.negative_targets, ring.positive_targets) == (VICTIMS, [])
    assert ring.start.timestamp() == START + 3_600_000
    assert (ring.end - ring.start).total_seconds() == 35
    assert (ring.median_age.total_seconds(), ring.began_within.total_seconds()) == (0, 24)


def test_blank_signs_do_not_hide_a_ring(forum):
    graph = attacked(forum)
    (ring,) = ts.rings(graph.keep_signs(np.arange(forum.n_edges))).to_frame().itertuples()
    assert (ring.members, ring.blank_targets) == (FAKES, VICTIMS)


def test_accounts_that_disagree_are_no_ring(forum):
    graph = attacked(forum)
    signs = np.repeat([1, -1] * 6, 3) * np.tile([1, 1, -1], 12) * np.repeat([1, 1, -1] * 4, 3)
    halves = ts.rings(graph.with_signs(np.arange(forum.n_edges, graph.n_edges), signs)).members
    assert all(len(ids) <= 6 for ids in halves)


def test_one_shared_target_is_no_ring_however_often_it_is_rated(forum):
    assert not len(ts.rings(attacked(forum, [150], copies=20, duplicates="keep")))


def test_the_result_does_not_depend_on_threads(forum):
    graph = attacked(forum)
    with threaded():
        in_pieces = ts.rings(graph).to_frame()
    assert in_pieces.equals(ts.rings(graph).to_frame())


@pytest.mark.parametrize("rows", [[], [(1, 2, 0)]])
def test_a_tiny_graph_has_an_empty_table(rows):
    with quiet():
        found = ts.rings(ts.SignedGraph.from_edges(*np.reshape(rows, (-1, 3)).astype(int).T))
    assert found.to_frame().empty
    assert found.accounts.to_frame().empty
    assert "0 rows" in repr(found)


def test_generated_graphs_have_no_ring():
    assert not any(len(ts.rings(ts.datasets.synthetic(500, 8000, seed))) for seed in range(10))


def test_refitting_without_the_ring_restores_the_predictions_about_its_targets(forum):
    graph = attacked(forum, timed=False)
    clean = graph.subgraph(np.arange(forum.n_edges))
    raters, victims = np.repeat(np.arange(10, 30), 3), VICTIMS * 20
    before, rigged, restored = (
        ts.TrollStack().fit(each).predict_proba_pairs(raters, victims)[:, 1]
        for each in (clean, graph, graph.without_nodes(ts.rings(graph).members[0]))
    )
    assert rigged.mean() < before.mean() - 0.1
    assert restored == pytest.approx(before)


def test_the_ring_of_august_2013_is_among_the_first_on_bitcoin_otc(real):
    known = set(range(3786, 3796))
    first = [set(ids) for ids in ts.rings(real("bitcoin-otc")).members[:3]]
    assert max(2 * len(ids & known) / (len(ids) + len(known)) for ids in first) >= 0.8
