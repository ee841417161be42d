"""Graphs for hypothesis, as (source, target, sign) rows without self-loops."""

from hypothesis import strategies as st

from support import graph_of

seeds = st.integers(0, 2**64 - 1)
features = st.sampled_from(["t", "u", "tu"])


def multigraph_of(rows):
    """The graph with an edge for each row, whether or not its pair is repeated."""
    return graph_of(rows, duplicates="keep")


@st.composite
def _stars(draw):
    """Centres that share their leaves, each with a nearly even split of signs, or any split."""
    rows = []
    for centre, degree in enumerate(draw(st.lists(st.integers(1, 14), min_size=1, max_size=5))):
        near_tie = st.integers(max(0, degree // 2 - 1), min(degree, degree // 2 + 1))
        negatives = draw(near_tie | st.integers(0, degree))
        signs = draw(st.permutations([-1] * negatives + [1] * (degree - negatives)))
        rows += [(centre, 100 + leaf, sign) for leaf, sign in enumerate(signs)]
    return rows


def _pairs(nodes):
    row = st.tuples(nodes, nodes, st.sampled_from([1, -1])).filter(lambda row: row[0] != row[1])
    return st.lists(row, min_size=1, max_size=60) | st.lists(row, min_size=20, max_size=60)


@st.composite
def _labelled(draw, repeats):
    """Stars, dense graphs and skewed ones, with reciprocal pairs. Every sign is known."""
    skewed = st.integers(0, 99).map(lambda rank: rank**3 // 25_000)
    rows = draw(_stars() | _pairs(st.integers(0, 7)) | _pairs(skewed))
    twins = draw(st.lists(st.tuples(st.sampled_from(rows), st.sampled_from([1, -1])), max_size=8))
    rows = rows + [(target, source, sign * same) for (source, target, sign), same in twins]
    if draw(st.booleans()):
        rows = [(target, source, sign) for source, target, sign in rows]
    return rows if repeats else list({row[:2]: row for row in rows}.values())


def labelled(repeats=False):
    """With `repeats`, about half of the graphs may have several edges for one pair."""
    return _labelled(False) | _labelled(True) if repeats else _labelled(False)


@st.composite
def partly_labelled(draw, repeats=False):
    """The same with some signs unknown, but never all."""
    rows = draw(labelled(repeats))
    hidden = draw(st.sets(st.integers(1, len(rows))))
    return [(a, b, 0 if at in hidden else sign) for at, (a, b, sign) in enumerate(rows)]
