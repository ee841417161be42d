"""The parts of a score."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions
from trollsign._base.results import Columns, ExtendedTuple, TableResult
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.graph._labels import edge_columns
from trollsign.models._pairs import IdPairs
from trollsign.models._stack.parts import FIRST_ATTRIBUTE, PAIR, RATINGS, TIMES
from trollsign.models._stack.situations import SHAPE, End, When


class _Groups(NamedTuple):
    source: Floats
    target: Floats
    reverse: Floats
    triads: Floats


class Explanation(TableResult, ExtendedTuple, _Groups):
    """The parts of the linear model's score, each with a value per edge or pair.

    It unpacks into `source`, `target`, `reverse` and `triads`. Those four, `pair` and the
    `attributes` add up to `total`, which for TrollStack is the log-odds of a positive sign. For the
    edges of a graph without repeated pairs or attributes, the first four alone add up to it.

    Attributes:
        source: How the source treats others and is treated, and half of the graph's baseline.
        target: The same for the target.
        reverse: The edges from the target back to the source; 0 without one.
        triads: What joins the two through others: common neighbours, and siding with the same
            nodes.
        pair: The other edges from the same source to the same target; 0 without one.
        attributes: The part of each attribute, by its name, compared with an average edge.
        times: How much of the other parts is due to times, compared with an average edge.
        ratings: The same for the magnitudes of ratings.
        situation: Which weights were used, in words such as `"ordinary"` or `"recent"`.

    Example:
        >>> import trollsign as ts
        >>> model = ts.TrollStack().fit(ts.datasets.synthetic(200, 3000, seed=0))
        >>> parts = model.explain([0, 1])
        >>> bool(abs(parts.total - model.decision_function([0, 1])).max() < 1e-9)
        True
        >>> parts.to_frame()["situation"].tolist()
        ['ordinary', 'ordinary']
    """

    pair: Floats = np.empty(0)
    attributes: Mapping[str, Floats] = MappingProxyType({})
    times: Floats = np.empty(0)
    ratings: Floats = np.empty(0)
    situation: NDArray[Any] = np.empty(0, object)
    _graph: SignedGraph | None = None
    _asked: Positions | IdPairs | None = None

    @property
    def total(self) -> Floats:
        """The linear score, which leaves out any boosted trees and any shift of the threshold."""
        pair = self.pair if len(self.pair) else 0.0
        return np.asarray(sum(self) + pair + sum(self.attributes.values()))

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | {"attributes": dict(self.attributes)}

    def _columns(self) -> Columns:
        has_pair = bool(self.pair.any()) or (self._graph is not None and self._graph.has_repeats)
        columns = self._labels() | part_columns(self, has_pair)
        return {name: column for name, column in columns.items() if len(column) == len(self.source)}

    def _labels(self) -> Columns:
        """The columns that say which edge or pair each row is about."""
        if self._graph is None or self._asked is None:
            return {}
        if not isinstance(self._asked, IdPairs):
            return edge_columns(self._graph, self._asked)
        nodes = topology_of(self._graph).nodes
        return {
            "source": nodes.names_of(self._asked.sources),
            "target": nodes.names_of(self._asked.targets),
        }


def about(
    explained: Explanation, graph: SignedGraph, asked: Positions | IdPairs | None
) -> Explanation:
    """The same explanation, with the edges or pairs that its table is to name."""
    return Explanation(*explained, **vars(explained) | {"_graph": graph, "_asked": asked})


def part_columns(explained: Explanation, has_pair: bool, rest: Floats | None = None) -> Columns:
    """The parts as columns. Those whose names start with `from_` add up to the score.

    A table without a column for the pair counts an earlier edge of the pair with the reverse edge.
    """
    parts = dict(zip(explained._fields, explained, strict=True))
    if has_pair:
        parts["pair"] = explained.pair
    elif len(explained.pair):
        parts["reverse"] = explained.reverse + explained.pair
    parts |= {f"attribute_{name}": part for name, part in explained.attributes.items()}
    if rest is not None:
        parts["rest"] = rest
    return {f"from_{name}": part for name, part in parts.items()} | {
        "of_which_times": explained.times,
        "of_which_ratings": explained.ratings,
        "situation": explained.situation,
    }


def _words(when: int, source: int, target: int) -> str:
    if when >= When.RECENT:
        return When(when).name.lower()
    ends = {"source": End(source), "target": End(target)}
    return ", ".join(f"{s.name.lower()} {end}" for end, s in ends.items() if s) or "ordinary"


def explanation(
    parts: Floats, situations: NDArray[Any], attributes: Sequence[str] = ()
) -> Explanation:
    """The explanation with a row of `parts` for each part, and three rows of `situations`."""
    words = np.array([_words(*situation) for situation in np.ndindex(SHAPE)], object)
    return Explanation(
        *parts[:TIMES],
        pair=parts[PAIR],
        attributes=dict(zip(attributes, parts[FIRST_ATTRIBUTE:], strict=True)),
        times=parts[TIMES],
        ratings=parts[RATINGS],
        situation=words.reshape(SHAPE)[tuple(situations)],
    )
