import numpy as np

import trollsign as ts


def test_the_members_that_rings_writes_can_be_excluded(run, planted):
    fakes = np.arange(900, 910)
    graph = ts.SignedGraph.from_edges(
        [*planted.sources, *fakes.repeat(3)],
        [*planted.targets, *[101, 202, 303] * 10],
        [*planted.signs, *[-1] * 30],
        times=1.7e9 + np.arange(planted.n_edges + 30),
    )
    ts.write_edges(graph, "g.csv")
    (ring,) = run("rings g.csv").rows
    assert (ring["members"], ring["began_within"]) == (str(fakes.tolist()), "0:00:21")
    run("rings g.csv --members -o members.csv")
    assert ts.workflows.read_ids("members.csv") == list(map(str, fakes))
    done = run("rings g.csv --exclude members.csv")
    assert not done.rows
    assert "no group of accounts" in done.err
