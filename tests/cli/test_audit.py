"""`audit`."""

import trollsign as ts


def test_audit_lists_what_the_library_ranks_first(run, train):
    graph = ts.read_edges("g.csv")
    edges = ts.audit(ts.TrollStack().fit(graph)).edges[:7]
    expected = zip(
        graph.nodes[graph.sources[edges]],
        graph.nodes[graph.targets[edges]],
        graph.signs[edges],
        strict=True,
    )
    rows = run("audit g.csv --top 7").rows
    assert [tuple(map(int, list(row.values())[:3])) for row in rows] == list(expected)
    assert all(row["sign"] != row["predicted_sign"] for row in rows)
    assert run("audit g.csv --top 7 --keep-columns").rows == rows


def test_an_audit_by_a_model_that_saw_the_sign_says_so(run, train):
    assert "has counted each sign" in run("audit g.csv --model blc-t").err
