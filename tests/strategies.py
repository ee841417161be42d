"""Graphs for hypothesis, as (source, target, sign) rows without repeats or self-loops."""

from hypothesis import strategies as st

seeds = st.integers(0, 2**64 - 1)
features = st.sampled_from(["t", "u", "tu"])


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
def labelled(draw):
    """Stars, dense graphs and skewed ones, with reciprocal pairs. Every sign is known."""
    skewed = st.integers(0, 99).map(lambda rank: rank**3 // 25_000)
    rows = draw(_stars() | _pairs(st.integers(0, 7)) | _pairs(skewed))
    twins = draw(st.lists(st.tuples(st.sampled_from(rows), st.sampled_from([1, -1])), max_size=8))
    rows = rows + [(target, source, sign * same) for (source, target, sign), same in twins]
    if draw(st.booleans()):
        rows = [(target, source, sign) for source, target, sign in rows]
    return list({row[:2]: row for row in rows}.values())


@st.composite
def partly_labelled(draw):
    """The same with some signs unknown, but never all."""
    rows = draw(labelled())
    hidden = draw(st.sets(st.integers(1, len(rows))))
    return [(a, b, 0 if at in hidden else sign) for at, (a, b, sign) in enumerate(rows)]
