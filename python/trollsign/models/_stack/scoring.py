"""The scores of pairs, and their parts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions, blocks, rows_at
from trollsign.models._pairs import Pairs
from trollsign.models._stack import mixture, trees
from trollsign.models._stack.features import Features
from trollsign.models._stack.head_table import HeadTable, ScoringHead
from trollsign.models._stack.held_out import HeldOut
from trollsign.models._stack.network import Repeats
from trollsign.models._stack.pair_prior import PairPrior
from trollsign.models._stack.parts import PAIR, Parts, total_of, with_ends_swapped
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.situations import Router, routes_of
from trollsign.models._stack.specs import Table

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: The rows of features that are held at once, where trees or an explanation need them.
_ROWS = 1 << 15


class Scorer:
    """Scores pairs from the `features` of the fitted graph, with what the same fit learned."""

    def __init__(
        self, features: Features, heads: HeadTable, held_out: HeldOut, learned: Learned
    ) -> None:
        self.features, self.heads, self.held_out, self.learned = features, heads, held_out, learned
        self.specs, self.parts = features.specs, Parts(features.specs)
        self._network = network = features.network
        self._router = Router(network, learned["least_blank"], learned["horizons"])
        self._pair_prior = PairPrior(network) if network.repeats == Repeats.ASSUMED else None

    def _heads_of(self, queries: Queries) -> tuple[NDArray[np.uint8], list[ScoringHead]]:
        return self.heads.lookup(routes_of(*self._router.situations(queries)))

    def _tables(self, queries: Queries, rows: Positions) -> Iterator[tuple[Positions, Table]]:
        """The features of the queries at `rows`, a few at a time."""
        for block in blocks(len(rows), _ROWS) if len(rows) else ():
            yield rows[block], self.features.of(queries.take(rows[block]))

    def _scores(self, queries: Queries) -> Floats:
        numbers, heads = self._heads_of(queries)
        if not len(numbers):
            return np.empty(0)
        weights = np.array([head.weights for head in heads])
        scores = self.features.weighted_sums(queries, numbers, weights)
        scores += total_of(np.transpose([head.bases for head in heads])).take(numbers)
        for number, head in enumerate(heads):
            if len(head.sides) or len(head.forest["roots"]):
                self._finish(scores, head, queries, np.flatnonzero(numbers == number))
        return scores

    def _finish(self, scores: Floats, head: ScoringHead, queries: Queries, rows: Positions) -> None:
        """Turn the log-odds at `rows` into labels if `head` has sides, and add its trees."""
        is_blank = rows_at(self._network.signs, queries.edges) == 0
        for some, table in self._tables(queries, rows if len(head.sides) else rows[is_blank[rows]]):
            if len(head.sides):
                scores[some] = mixture.expected_labels(head.sides, table, scores[some])
            if len(head.forest["roots"]):
                # The trees may remember a known edge's sign, so they have no say in its score.
                corrections = trees.corrections(head.forest, table, scores[some])
                scores[some] += corrections * is_blank[some]

    def _parts(self, queries: Queries) -> Floats:
        numbers, heads = self._heads_of(queries)
        parts = np.empty((len(numbers), len(self.parts.columns)))
        for number, head in enumerate(heads):
            weights = head.weights * self.parts.columns
            for rows, table in self._tables(queries, np.flatnonzero(numbers == number)):
                parts[rows] = head.bases + table @ weights.T
        return parts.T

    def _hedged(self, score: Callable[[Queries], Floats], queries: Queries) -> Floats:
        """`score`, in which a pair that may lie in the future is in part scored as if it did."""
        values, share = score(queries), float(self.learned["later_share"])
        rows, later = self._router.perhaps_later(queries)
        if share and len(rows):
            values[..., rows] += share * (score(later) - values[..., rows])
        return values

    def _both_ways(self, score: Callable[[Queries], Floats], queries: Queries) -> Floats:
        """`score`, as the mean over the two orders of the ends if the graph is undirected."""
        values = self._hedged(score, queries)
        if not self._network.mirrored:
            return values
        turned = self._hedged(score, queries.turned())
        return (values + (with_ends_swapped(turned) if turned.ndim == 2 else turned)) / 2

    def _own_known_edges(self, queries: Queries) -> Positions:
        """The queries that ask about a known edge as it stands, with its time and attributes."""
        network = self._network
        known = np.flatnonzero(rows_at(network.signs, queries.edges))
        if network.timed:
            asked, own = queries.times[known], network.times[queries.edges[known]]
            known = known[(asked == own) | np.isnan(asked)]
        return known if queries.attributes is None else known[:0]

    def _values(self, queries: Queries, in_parts: bool) -> Floats:
        """Each query's score or its parts, before any fixed rule about the pair's other rows."""
        score = self._parts if in_parts else self._scores
        if len(examples := self._own_known_edges(queries)):
            found, held_out = self.held_out.lookup(queries.origins[examples], in_parts)
            examples = examples[found]
        if not len(examples):
            return self._both_ways(score, queries)
        if in_parts and self._network.mirrored:
            # The copies that are turned round follow the graph's own edges.
            is_turned = queries.edges[examples] > queries.reverse[examples]
            held_out = np.where(is_turned, with_ends_swapped(held_out), held_out)
        values = np.empty((*held_out.shape[:-1], len(queries.edges)))
        values[..., examples] = held_out
        others = np.delete(np.arange(len(queries.edges)), examples)
        values[..., others] = self._both_ways(score, queries.take(others))
        return values

    def scores(self, pairs: Pairs) -> Floats:
        """Each pair's score, which for signs is the log-odds of +1."""
        queries = Queries.of(self._network, pairs)
        scores = self._values(queries, in_parts=False)
        if self._pair_prior is not None:
            scores += self._pair_prior.shifts(queries, scores)
        return scores

    def explained(self, pairs: Pairs) -> tuple[Floats, NDArray[Any]]:
        """A row for each part of the pairs' linear scores, and three rows of their situations."""
        queries = Queries.of(self._network, pairs)
        parts = self._values(queries, in_parts=True)
        if self._pair_prior is not None:
            parts[PAIR] += self._pair_prior.shifts(queries, total_of(parts))
        return parts, np.array(self._router.situations(queries))
