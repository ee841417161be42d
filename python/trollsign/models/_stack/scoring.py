"""The scores of pairs, and their parts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions, blocks, rows_at
from trollsign.models._pairs import Pairs
from trollsign.models._stack import trees
from trollsign.models._stack.features import Features
from trollsign.models._stack.head_table import HeadTable
from trollsign.models._stack.parts import SOURCE, TARGET, Parts, intercept_of
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.situations import Router
from trollsign.models._stack.specs import Table

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: The rows of features that are held at once, where trees or an explanation need them.
_ROWS = 1 << 15


class Scorer:
    """Scores pairs from the `features` of the fitted graph, with the `heads` of the same fit."""

    def __init__(self, features: Features, heads: HeadTable, learned: Learned) -> None:
        self.features, self.heads, self.learned = features, heads, learned
        self.parts = Parts(features.specs)
        self._network = features.network
        self._router = Router(features.network, learned["least_blank"], learned["horizons"])

    def _tables(self, queries: Queries, rows: Positions) -> Iterator[tuple[Positions, Table]]:
        """The features of the queries at `rows`, a few at a time."""
        for block in blocks(len(rows), _ROWS) if len(rows) else ():
            yield rows[block], self.features.of(queries.take(rows[block]))

    def _scores(self, queries: Queries) -> Floats:
        numbers, heads = self.heads.lookup(self._router.routes(queries))
        if not len(numbers):
            return np.empty(0)
        weights = np.array([head.weights for head in heads])
        scores = self.features.weighted_sums(queries, numbers, weights)
        scores += np.array([intercept_of(head.bases) for head in heads]).take(numbers)
        for number, head in enumerate(heads):
            if len(head.forest["roots"]):
                # The trees may remember a known edge's sign, so they have no say in its score.
                is_blank = rows_at(self._network.signs, queries.edges) == 0
                chosen = np.flatnonzero(is_blank & (numbers == number))
                for rows, table in self._tables(queries, chosen):
                    scores[rows] += trees.corrections(head.forest, table, scores[rows])
        return scores

    def _parts(self, queries: Queries) -> Floats:
        numbers, heads = self.heads.lookup(self._router.routes(queries))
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

    def scores(self, pairs: Pairs) -> Floats:
        """Each pair's score, which for signs is the log-odds of +1."""
        queries = Queries.of(self._network, pairs)
        scores = self._hedged(self._scores, queries)
        if self._network.mirrored:
            scores = (scores + self._hedged(self._scores, queries.turned())) / 2
        return scores

    def explained(self, pairs: Pairs) -> tuple[Floats, NDArray[Any]]:
        """A row for each part of the pairs' linear scores, and three rows of their situations."""
        queries = Queries.of(self._network, pairs)
        parts = self._hedged(self._parts, queries)
        if self._network.mirrored:
            turned = self._hedged(self._parts, queries.turned())
            turned[[SOURCE, TARGET]] = turned[[TARGET, SOURCE]]
            parts = (parts + turned) / 2
        return parts, np.array(self._router.situations(queries))
