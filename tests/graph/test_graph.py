import pickle
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trollsign as ts
from support import graph_of, python, rows_of, threaded
from trollsign.graph import Report

from_edges = ts.SignedGraph.from_edges
ids = st.sampled_from([0, 1, 2, 3, 10**6, -4, 2**40, 10**22])


def merged(ratings, policy):
    known = [rating for rating in ratings if rating] or [0]
    return {"first": known[0], "sum": sum(known)}.get(policy, known[-1])


@given(
    st.lists(st.tuples(ids, ids, st.integers(-2, 2)), max_size=50),
    st.sampled_from(["last", "first", "sum", "drop"]),
    st.booleans(),
)
def test_repeats_and_self_loops_follow_the_policy(rows, policy, bipartite):
    pairs = {}
    for source, target, rating in rows:
        if bipartite or source != target:
            pairs.setdefault((source, target), []).append(rating)
    conflicts = {pair for pair, ratings in pairs.items() if min(ratings) < 0 < max(ratings)}
    kept = {
        p: merged(r, policy) for p, r in pairs.items() if policy != "drop" or p not in conflicts
    }
    with threaded():
        graph = graph_of(rows, duplicates=policy, bipartite=bipartite)
    assert rows_of(graph) == [(*pair, np.sign(rating)) for pair, rating in kept.items()]
    weights = np.abs(graph.signs) if graph.weights is None else graph.weights
    assert weights.tolist() == [abs(rating) for rating in kept.values()]
    assert graph.n_nodes == len(
        {(side * bipartite, pair[side]) for pair in kept for side in (0, 1)}
    )
    counted = sum(map(len, pairs.values()))
    zeros = sum(row[2] == 0 for row in rows)
    assert graph.report == Report(
        len(rows), len(rows) - counted, counted - len(pairs), len(conflicts), zeros
    )


def test_one_warning_counts_all_that_was_dropped():
    with pytest.warns(
        ts.TrollsignWarning, match="1 self-loop.*1 repeated row.*1 pair in conflict"
    ) as notes:
        from_edges([1, 1, 2], [2, 2, 2], [1, -1, 1])
    assert [note.filename for note in notes] == [__file__]
    with pytest.raises(ts.InputError, match='"1" -> "2" is repeated'):
        from_edges([1, 1], [2, 2], duplicates="error")


def test_signs_may_be_numbers_booleans_words_or_missing():
    signs = [2.5, -1, True, False, "foe", None, np.nan, 0]
    assert from_edges(range(8), range(1, 9), signs).signs.tolist() == [1, -1, 1, -1, -1, 0, 0, 0]
    assert from_edges([1, 2], [2, 3], np.array([True, False])).signs.tolist() == [1, -1]


@pytest.mark.parametrize(("ratings", "midpoint"), [([1, 0], 0.5), ([5, 1], 3)])
def test_arrays_only_warn_of_an_ambiguous_scale(ratings, midpoint):
    with pytest.warns(ts.TrollsignWarning, match=f"midpoint={midpoint}"):
        assert from_edges([1, 2], [2, 3], ratings).signs.tolist() == np.sign(ratings).tolist()
    assert from_edges([1, 2], [2, 3], ratings, midpoint=midpoint).signs.tolist() == [1, -1]


def test_large_ids_keep_every_digit():
    big = np.array([2**64 - 1, 2**63 + 1], np.uint64)
    assert rows_of(from_edges(big, [-1, 2**53 + 1])) == [
        (2**64 - 1, -1, 0),
        (2**63 + 1, 2**53 + 1, 0),
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2], [1]), "lengths differ"),
        (([1], [2], [1, 1]), "lengths differ"),
        (([1, None], [2, 3]), r"sources\[1\] is None"),
        (([1], np.array([2.0**60])), "lost digits"),
        (([1], [2], [np.inf]), "infinite"),
        (([1], [2], ["maybe"]), "maybe"),
        (("ab", "cd"), "list or an array"),
        ((np.ones((2, 2)), [1, 2]), "one-dimensional"),
    ],
)
def test_bad_columns_are_named(arguments, cause):
    with pytest.raises(ts.InputError, match=cause):
        from_edges(*arguments)


def test_derived_graphs_leave_the_original_alone():
    rows = [("a", "b", 1), ("b", "c", -1), ("x", "y", 0)]
    graph = from_edges(["a", "b", "x"], ["b", "c", "y"], [3, -2, None])
    assert graph.keep_signs([1]).signs.tolist() == [0, -1, 0]
    assert graph.hide_signs([0]).weights.tolist() == [0, 2, 0]
    assert graph.with_signs([2, 0], [-1, None]).signs.tolist() == [0, -1, -1]
    assert rows_of(graph.reverse()) == [(b, a, sign) for a, b, sign in rows]
    assert graph.subgraph([2]).nodes.tolist() == ["x", "y"]
    assert rows_of(graph.largest_component()) == rows[:2]
    assert (graph.known_edges.tolist(), graph.unknown_edges.tolist()) == ([0, 1], [2])
    assert rows_of(graph) == rows
    assert graph.hide_signs(None).sources is graph.sources
    assert repr(graph) == "<SignedGraph: 5 nodes, 3 edges (1 positive, 1 negative, 1 unknown)>"
    for array in (
        graph.nodes,
        graph.sources,
        graph.targets,
        graph.signs,
        graph.weights,
        graph.known_edges,
    ):
        assert not array.flags.writeable


def test_an_empty_graph_has_empty_measures():
    graph = from_edges([], []).largest_component().reverse()
    assert ts.measures.trollness(graph).tolist() == []
    assert not any(ts.measures.summary(graph).values())
    assert not any(ts.measures.bounds(graph))


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
def test_long_ids_take_no_more_memory_than_short_ones():
    code = """
        import re, sys, trollsign as ts
        ids = [int(sys.argv[1]) * node for node in range(1, 8)]
        ts.BLC().fit(ts.SignedGraph.from_edges(ids[:6], ids[1:], [1, -1] * 3)).predict()
        print(re.search(r"VmPeak:\\s*(\\d+)", open("/proc/self/status").read())[1])
    """
    small, *large = (int(python(code, step).stdout) for step in (1, 10**8, 10**17 + 3))
    assert max(large) <= small + 1024


@pytest.mark.parametrize("signs", [[0, 1, 1], [5, 1, 3], [1, 2, None], [40, 7, 1]])
def test_with_signs_questions_a_scale_as_from_edges_does(signs):
    with pytest.warns(ts.TrollsignWarning) as built:
        graph = ts.SignedGraph.from_edges([1, 2, 3], [2, 3, 1], signs)
    with pytest.warns(ts.TrollsignWarning) as replaced:
        graph.with_signs(None, signs)
    assert str(built[0].message).split(".")[0] == str(replaced[0].message).split(".")[0]


@pytest.mark.parametrize("ids", [[1, 2, 3], ["a", "b", "c"]])
def test_no_array_of_a_graph_can_be_unlocked(ids, tmp_path):
    graph = ts.SignedGraph.from_edges(ids, [*ids[1:], ids[0]], [2, -1, None])
    graph.save(tmp_path / "saved")
    relatives = [
        graph,
        graph.keep_signs([0]),
        graph.with_signs([2], -3),
        graph.reverse(),
        graph.subgraph([0, 2]),
        ts.load(tmp_path / "saved"),
        pickle.loads(pickle.dumps(graph)),
    ]
    names = ("nodes", "sources", "targets", "signs", "weights", "known_edges", "unknown_edges")
    for relative in relatives:
        for name in names:
            with pytest.raises(ValueError, match="WRITEABLE"):
                getattr(relative, name).setflags(write=True)
