"""What a pair's other rows are assumed to be worth, where too few pairs repeat to learn that."""

from functools import cached_property

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, rows_at
from trollsign._base.odds import sigmoid
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries

#: The rest of the graph counts as this many rows of the pair. A sign then repeats with a chance of
#: at least 60%, which lies between what logs of ratings and of comments show.
_GRAPH_ROWS = 2 / 3
#: Where there are times, a row counts for this share of the pair's next row.
_FADE = 0.7


class PairPrior:
    """Draws each score towards the outcomes of the other known rows of its pair."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def _outcomes(self, rows: slice | Nodes) -> Floats:
        """What is averaged over rows: their labels, or else whether they are positive."""
        labels, signs = self._network.labels, self._network.signs
        return np.asarray(labels[rows] if len(labels) else signs[rows] > 0, float)

    @cached_property
    def _row_weights(self) -> Floats:
        network = self._network
        weights: Floats = (network.signs != 0).astype(float)
        if network.timed:
            pairs = network.merged.of_row
            has_others = np.bincount(pairs, weights)[pairs] > 1
            rows = np.flatnonzero(has_others & (weights > 0))
            rows = rows[np.lexsort((-network.times[rows], pairs[rows]))]
            later_rows = np.arange(len(rows)) - np.searchsorted(pairs[rows], pairs[rows])
            weights[rows] = _FADE**later_rows
        return weights

    @cached_property
    def _pair_sums(self) -> tuple[Floats, Floats]:
        """Each pair's total weight, and its weighted sum of outcomes."""
        pairs, weights = self._network.merged.of_row, self._row_weights
        outcomes = np.where(weights > 0, self._outcomes(slice(None)), 0)
        sums = np.array([np.bincount(pairs, each) for each in (weights, weights * outcomes)], float)
        return sums[0], sums[1]

    def _others(self, pairs: Nodes, rows: Nodes) -> tuple[Floats, Floats]:
        """The weight and the weighted outcomes of each of `pairs`, without its entry in `rows`."""
        if not len(self._network.merged.of_row):
            is_known = self._network.signs[pairs] != 0
            return is_known.astype(float), np.where(is_known, self._outcomes(pairs), 0)
        weights, outcomes = (sums[pairs] for sums in self._pair_sums)
        own = rows_at(self._row_weights, rows)
        counted = np.flatnonzero(own)
        outcomes[counted] -= own[counted] * self._outcomes(rows[counted])
        return weights - own, outcomes

    def shifts(self, queries: Queries, scores: Floats) -> Floats:
        """What to add to the `scores` that the rest of the graph gives."""
        shifts, may_have_others = np.zeros(len(scores)), queries.pairs != _core.NONE
        if not len(self._network.merged.of_row):
            may_have_others &= queries.edges == _core.NONE
        if not len(asked := np.flatnonzero(may_have_others)):
            return shifts
        weights, outcomes = self._others(queries.pairs[asked], queries.edges[asked])
        has_others = weights > 0
        asked, weights, outcomes = asked[has_others], weights[has_others], outcomes[has_others]
        before = scores[asked]
        if len(self._network.labels):
            after = (_GRAPH_ROWS * before + outcomes) / (_GRAPH_ROWS + weights)
        else:
            positive = _GRAPH_ROWS * sigmoid(before) + outcomes.clip(min=0)
            negative = _GRAPH_ROWS * sigmoid(-before) + (weights - outcomes).clip(min=0)
            after = np.log(positive) - np.log(negative)
        shifts[asked] = after - before
        return shifts
