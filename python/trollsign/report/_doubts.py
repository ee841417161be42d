"""The known signs that TrollStack finds least likely."""

from typing import NamedTuple

import numpy as np

from trollsign.graph import SignedGraph
from trollsign.measures._audit import audit
from trollsign.models import TrollStack
from trollsign.report._rankings import names_of

_SHOWN, _LIMIT = 10, 0.05


class Doubt(NamedTuple):
    source: object
    target: object
    sign: int
    chance: float


class Doubts(NamedTuple):
    first: list[Doubt]
    #: How many signs have a chance below `limit`, shown or not.
    total: int
    limit: float = _LIMIT


def doubts_of(graph: SignedGraph, seed: int) -> Doubts:
    ranked = audit(TrollStack(seed=seed).fit(graph))
    chances = np.asarray(ranked.probabilities)
    total = int(np.count_nonzero(chances < _LIMIT))
    edges = ranked.edges[: min(total, _SHOWN)]
    ends = (names_of(graph, side[edges]) for side in (graph.sources, graph.targets))
    rows = zip(*ends, graph.signs[edges].tolist(), chances[: len(edges)].tolist(), strict=True)
    return Doubts([Doubt(*row) for row in rows], total)
