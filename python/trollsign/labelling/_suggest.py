"""One round of labelling: the most informative edges, with a random share among them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import Positions
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph
from trollsign.labelling._informative import most_informative
from trollsign.labelling._random_sample import next_drawn, pool_of
from trollsign.models import TrollStack

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: One edge in so many is drawn at random. These keep TrollStack's examples like its questions, and
#: are a fair test.
_RANDOM_EVERY = 5
#: From this many known signs, even of one kind, the model chooses better than chance does.
_MIN_SIGNS = 10


def next_round(
    graph: SignedGraph, n: int, pool: Positions, seed: int, fitted: Callable[[], TrollStack]
) -> Positions:
    """`suggest`, for a caller that may already have the model. It is asked for only if needed."""
    unknown: Positions = pool[graph.signs[pool] == 0]
    if not (n := min(n, len(unknown))):
        return unknown[:0]
    if np.count_nonzero(graph.signs) < _MIN_SIGNS:
        return next_drawn(graph, unknown, n, seed)
    is_drawn = np.arange(1, n + 1) % _RANDOM_EVERY == 0
    drawn = next_drawn(graph, unknown, n // _RANDOM_EVERY, seed)
    others = unknown[np.isin(unknown, drawn, invert=True, kind="table")]
    edges = np.empty(n, np.int64)
    edges[is_drawn] = drawn
    edges[~is_drawn] = most_informative(fitted(), others, drawn, n - len(drawn), seed)
    return edges


def suggest(
    graph: SignedGraph, n: int, *, among: ArrayLike | None = None, seed: int | None = 0
) -> Positions:
    """Choose the unknown edges most worth labelling next, given the signs so far.

    Label them, add the answers with `graph.with_signs`, and ask again: five rounds do much better
    than one. Until 10 signs are known, all edges are drawn at random. After that, every fifth edge
    is still random, which lets `labelling.estimate_quality` test the model fairly. A call then
    costs about as much as fitting a `TrollStack` and predicting with it. The model uses any times
    and attributes.

    Args:
        graph: The graph, with any number of known signs.
        n: How many edges to give.
        among: The edges that may be chosen: positions, or a boolean mask. Leave out those that were
            offered and left blank. `None` is every edge.
        seed: Fixes the choice. Keep it the same in every round. `None` gives a fresh one.

    Returns:
        The positions of `n` distinct unknown edges, or of all if there are fewer. The best come
        first, with the random ones spread evenly among them, so you can stop labelling at any
        point.

    Example:
        >>> import trollsign as ts
        >>> truth = ts.datasets.synthetic(200, 3000, seed=0)
        >>> graph = truth.hide_signs(None)
        >>> for _ in range(3):
        ...     edges = ts.suggest(graph, 100)
        ...     graph = graph.with_signs(edges, truth.signs[edges])
        >>> len(graph.known_edges)
        300
    """
    graph, n, fixed = checked_graph(graph), checks.integer("n", n, 0), checks.seed(seed)
    pool = pool_of(graph, among)
    return next_round(graph, n, pool, fixed, lambda: TrollStack(seed=fixed).fit(graph))
