"""Hiding signs, to test a model on."""

import math

import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import Floats, Positions
from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph


def random_test(known: Positions, train_fraction: float, seed: int | None) -> Positions:
    """What is left of `known` after a random share is kept."""
    hidden = np.ones(len(known), bool)
    hidden[: round(train_fraction * len(known))] = False
    np.random.default_rng(seed).shuffle(hidden)
    return known[hidden]


def _last_moment(times: Floats, train_fraction: float) -> float:
    """The time up to which the share of `times` is nearest to `train_fraction`."""
    wanted = round(train_fraction * len(times))
    if wanted == 0:
        return -math.inf
    if wanted == len(times):
        return math.inf
    moments, counts = np.unique(times, return_counts=True)
    if len(moments) == 1:
        raise InputError(
            "every known sign has the same time, so none is later than the others; "
            "read another column with `time=`, or split at random"
        )
    return float(moments[np.argmin(np.abs(np.cumsum(counts[:-1]) - wanted))])


def past_and_test(
    graph: SignedGraph, known: Positions, train_fraction: float
) -> tuple[Positions, Positions]:
    """All edges up to a moment, and the `known` ones after it. An undated edge is in neither."""
    times = graph.times
    if times is None or np.isnan(times[known]).all():
        raise InputError(
            "testing on later edges needs times, and no known sign of this graph has one; "
            "name the column that holds them with `time=`"
        )
    dated = known[~np.isnan(times[known])]
    moment = _last_moment(times[dated], train_fraction)
    if undated := len(known) - len(dated):
        warn(
            f"left out {counted(undated, 'known sign')} without a time, since such a sign may "
            "belong to the past or to the future.",
            code="undated_signs",
        )
    return np.flatnonzero(times <= moment), dated[times[dated] > moment]


def split(
    graph: SignedGraph, train_fraction: float, seed: int | None = None, *, by: str = "random"
) -> tuple[SignedGraph, Positions]:
    """Keep a share of the known signs, and hide the others to test on.

    Args:
        graph: The graph whose known signs are divided.
        train_fraction: The share to keep, from 0 to 1.
        seed: Fixes the random choice. `None` makes a fresh one.
        by: `"random"`, or `"time"` to keep the earliest signs. Edges with equal times are never
            separated, so the share may not be exact. A sign without a time may come from the
            future, so it is hidden, with a note, but neither tested nor counted in the share.

    Returns:
        The graph with the other signs hidden, and the positions of the edges to test on.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> len(train.known_edges), len(test)
        (2400, 600)
    """
    known = checked_graph(graph).known_edges
    share, seed = checks.number("train_fraction", train_fraction, 0, 1), checks.seed(seed)
    if checks.choice("by", by, ("random", "time")) == "time":
        past, test = past_and_test(graph, known, share)
        return graph.keep_signs(past), test
    test = random_test(known, share, seed)
    return graph.hide_signs(test), test
