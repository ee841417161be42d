"""The heads as the arrays that are saved, and the scores that they give."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions, blocks, rows_at
from trollsign.models._model import Pairs
from trollsign.models._stack import trees
from trollsign.models._stack.features import Features, Queries, Table, matching
from trollsign.models._stack.heads import Head
from trollsign.models._stack.situations import SHAPE, End, Router, Situation, When

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: The parts of a score. The first four add up to it; the last two cut across them.
_PARTS = (r"^source\.", r"^target\.", r"^reverse\.", r"^triads\.", r"\.time\.", r"\.rating\.")
N_PARTS = len(_PARTS)
#: The rows of features that are held at once, where trees or an explanation need them.
_ROWS = 1 << 15
#: Where a situation has no head, that of this time stands in.
_FALLBACKS = {When.DURING: When.UNDATED, When.RECENT: When.DURING, When.FUTURE: When.UNDATED}


def _bases(head: Head, parts: NDArray[np.bool_]) -> Floats:
    """The two ends share the intercept so that they weigh the same on average."""
    source, target, _, _, times, ratings = parts @ (head.means * head.weights)
    halves = (head.intercept + target - source) / 2, (head.intercept + source - target) / 2
    return np.array([*halves, 0, 0, -times, -ratings])


def _route(situation: Situation, numbers: dict[Situation, int]) -> int:
    """The number of the head that scores `situation`."""
    when = situation.when
    if situation in numbers:
        return numbers[situation]
    if Situation(when) not in numbers:
        return _route(situation._replace(when=_FALLBACKS[when]), numbers)
    return numbers[Situation(when)]


def _part_columns(names: list[str]) -> NDArray[np.bool_]:
    return np.array([matching(names, pattern) for pattern in _PARTS])


def packed(heads: dict[Situation, Head], names: list[str]) -> Learned:
    """`heads` as arrays with a row each, and the `routes` from situations to rows."""
    numbers, parts = {situation: at for at, situation in enumerate(heads)}, _part_columns(names)
    routes = [_route(Situation(*each), numbers) for each in itertools.product(When, End, End)]
    return trees.joined([head.forest for head in heads.values()]) | {
        "weights": np.array([head.weights for head in heads.values()]),
        "bases": np.array([_bases(head, parts) for head in heads.values()]),
        "routes": np.array(routes, np.uint8).reshape(SHAPE),
    }


class Scorer:
    """Scores pairs with what was `learned`, from the `features` of the fitted graph."""

    def __init__(self, features: Features, learned: Learned) -> None:
        self.learned = learned
        self._features, self._network = features, features.network
        self._router = Router(features.network, learned["least_blank"], learned["horizons"])

    def _tables(self, questions: Queries, rows: Positions) -> Iterator[tuple[Positions, Table]]:
        """The features of the questions at `rows`, a few at a time."""
        for block in blocks(len(rows), _ROWS):
            yield rows[block], self._features.of(questions.take(rows[block]))

    def _heads(self, questions: Queries) -> NDArray[np.uint8]:
        when, source, target = self._router.situations(questions)
        places = (when * SHAPE[1] + source) * SHAPE[2] + target
        return np.asarray(self.learned["routes"].take(places))

    def _log_odds(self, questions: Queries) -> Floats:
        heads = self._heads(questions)
        scores = self._features.weighed(questions, heads, self.learned["weights"])
        scores += self.learned["bases"][:, :4].sum(axis=1).take(heads)
        for head in np.unique(self.learned["owners"]):
            # The trees may remember a known edge's sign, so they have no say in its score.
            is_blank = rows_at(self._network.signs, questions.edges) == 0
            forest = trees.of_head(self.learned, head)
            for rows, table in self._tables(questions, np.flatnonzero(is_blank & (heads == head))):
                scores[rows] += trees.corrections(forest, table, scores[rows])
        return scores

    def _parts(self, questions: Queries) -> Floats:
        heads, columns = self._heads(questions), _part_columns(self._network.names)
        parts = self.learned["bases"][heads]
        for head in np.unique(heads):
            weights = self.learned["weights"][head] * columns
            for rows, table in self._tables(questions, np.flatnonzero(heads == head)):
                parts[rows] += table @ weights.T
        return np.asarray(parts.T)

    def _hedged(self, score: Callable[[Queries], Floats], questions: Queries) -> Floats:
        """`score`, in which a pair that may lie in the future is in part scored as if it did."""
        values, share = score(questions), float(self.learned["later_share"])
        rows, later = self._router.perhaps_later(questions)
        if share and len(rows):
            values[..., rows] += share * (score(later) - values[..., rows])
        return values

    def log_odds(self, pairs: Pairs) -> Floats:
        """Each pair's log-odds of a positive sign."""
        questions = Queries.of(self._network, pairs)
        scores = self._hedged(self._log_odds, questions)
        if not self._network.mirrored:
            return scores
        return (scores + self._hedged(self._log_odds, questions.turned())) / 2

    def explained(self, pairs: Pairs) -> tuple[Floats, NDArray[Any]]:
        """A row for each part of the pairs' linear scores, and three rows of their situations."""
        questions = Queries.of(self._network, pairs)
        parts = self._hedged(self._parts, questions)
        if self._network.mirrored:
            parts = (parts + self._hedged(self._parts, questions.turned())[[1, 0, 2, 3, 4, 5]]) / 2
        return parts, np.array(self._router.situations(questions))
