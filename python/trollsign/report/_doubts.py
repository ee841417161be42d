"""The known signs that TrollStack finds least likely, and its main reason against each."""

from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats, Positions
from trollsign.graph import SignedGraph
from trollsign.measures._audit import audit
from trollsign.models import TrollStack
from trollsign.report._wording import dates_of, names_of

_SHOWN, _LIMIT = 10, 0.05
#: The average of each part of the scores is taken over about this many edges.
_EDGES_TO_AVERAGE = 1000


class Reason(NamedTuple):
    #: A part of an `Explanation`, such as `"source"`, or `"attribute"`.
    part: str
    attribute: str | None = None
    #: The other known links behind that part, and how many of them have the opposite sign.
    links: int = 0
    opposite: int = 0


class Doubt(NamedTuple):
    source: object
    target: object
    sign: int
    rating: float
    date: str | None
    chance: float
    reason: Reason


class Doubts(NamedTuple):
    first: list[Doubt]
    #: How many signs have a chance below `limit`, shown or not.
    total: int
    limit: float = _LIMIT


def _parts(model: TrollStack, edges: Positions) -> dict[Reason, Floats]:
    explained = model.explain(edges)
    names = (*explained._fields, "pair")
    parts = {Reason(name): getattr(explained, name) for name in names}
    return parts | {Reason("attribute", name): part for name, part in explained.attributes.items()}


def _with_counts(graph: SignedGraph, edge: int, reason: Reason) -> Reason:
    """`reason` with the counts of the other links that it is about, if it is about any."""
    source, target = graph.sources[edge], graph.targets[edge]
    from_source, to_target = graph.sources == source, graph.targets == target
    to_source, from_target = graph.targets == source, graph.sources == target
    related = {
        "source": from_source | to_source if graph.undirected else from_source,
        "target": to_target | from_target if graph.undirected else to_target,
        "reverse": from_target & to_source,
        "pair": from_source & to_target,
    }.get(reason.part)
    if related is None:
        return reason
    related[edge] = False
    signs = graph.signs[related]
    opposite = int(np.count_nonzero(signs == -graph.signs[edge]))
    return reason._replace(links=int(np.count_nonzero(signs)), opposite=opposite)


def _reasons(model: TrollStack, edges: Positions) -> list[Reason]:
    """For each of `edges`, the part of its score that speaks most against its sign."""
    graph, parts = model.graph_, _parts(model, edges)
    # Both ends carry half of the graph's baseline, which is no reason against any one link.
    known = graph.known_edges
    averages = _parts(model, known[:: 1 + len(known) // _EDGES_TO_AVERAGE])
    for end in (Reason("source"), Reason("target")):
        parts[end] = parts[end] - averages[end].mean()
    strongest = np.argmin(graph.signs[edges] * np.array(list(parts.values())), axis=0)
    reasons = [list(parts)[place] for place in strongest]
    return [_with_counts(graph, *each) for each in zip(edges.tolist(), reasons, strict=True)]


def doubts_of(graph: SignedGraph, seed: int) -> Doubts:
    model = TrollStack(seed=seed).fit(graph)
    ranked = audit(model)
    chances = np.asarray(ranked.probabilities)
    total = int(np.count_nonzero(chances < _LIMIT))
    if not total:
        return Doubts([], 0)
    edges = ranked.edges[: min(total, _SHOWN)]
    times = np.full(len(edges), np.nan) if graph.times is None else graph.times[edges]
    columns = (
        names_of(graph, graph.sources[edges]),
        names_of(graph, graph.targets[edges]),
        graph.signs[edges].tolist(),
        graph.ratings[edges].tolist(),
        dates_of(graph, times),
        chances[: len(edges)].tolist(),
        _reasons(model, edges),
    )
    return Doubts([Doubt(*row) for row in zip(*columns, strict=True)], total)
