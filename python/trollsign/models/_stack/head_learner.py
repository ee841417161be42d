"""Choosing the examples that each route's head is learned from, or a head to stand in for it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from trollsign.models._stack.forecast import later_examples
from trollsign.models._stack.head_table import ScoringHead
from trollsign.models._stack.heads import Head, Trainer
from trollsign.models._stack.network import Network
from trollsign.models._stack.parts import Parts
from trollsign.models._stack.situations import End, Situation, When, meaning_of
from trollsign.models._stack.task import FeatureSource

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: Where there are too few examples of one time, the head of this other time stands in.
_FALLBACKS = {When.DURING: When.UNDATED, When.RECENT: When.DURING, When.FUTURE: When.UNDATED}


class HeadLearner:
    """Learns the head of any route, once.

    Args:
        trainer: Holds the examples from within the graph's time.
        folds: The fold of each of those examples, or `None` if known edges need no heads apart.
    """

    def __init__(
        self,
        network: Network,
        sources: Sequence[FeatureSource],
        trainer: Trainer,
        folds: NDArray[np.uint8] | None,
        learned: Learned,
        seed: int,
    ) -> None:
        self._network, self._sources, self._seed = network, sources, seed
        self._trainer, self._folds = trainer, folds
        self._has_blanks = learned["least_blank"] > 0
        self._horizons = learned["horizons"]
        self._parts = Parts(trainer.design.specs)
        self._heads: dict[tuple[Situation, int | None], ScoringHead] = {}
        self._forecasts: dict[When, ScoringHead | None] = {}

    def __call__(self, route: int) -> ScoringHead:
        return self._head(*meaning_of(route))

    def _head(self, situation: Situation, fold: int | None = None) -> ScoringHead:
        if (situation, fold) not in self._heads:
            self._heads[situation, fold] = self._new_head(situation, fold)
        return self._heads[situation, fold]

    def _new_head(self, situation: Situation, fold: int | None) -> ScoringHead:
        when, *ends = situation
        if when >= When.RECENT:
            if when not in self._forecasts:
                self._forecasts[when] = self._forecast(when)
            return self._forecasts[when] or self._head(situation._replace(when=_FALLBACKS[when]))
        if when not in self._trainer.whens:
            return self._head(situation._replace(when=_FALLBACKS[when]), fold)
        if np.any((np.array(ends) == End.BLANK) & ~self._has_blanks):
            return self._head(Situation(when))
        if fold is None:
            return self._packed(self._trainer.head(situation))
        if self._folds is None:
            return self._head(situation)
        return self._packed(self._trainer.head_without(situation, self._folds == fold))

    def _forecast(self, when: When) -> ScoringHead | None:
        """The one head for all pairs of a later time, whose examples include newcomers."""
        if When.DURING not in self._trainer.whens:
            return None
        last_sign, last_edge = self._horizons
        as_blanks = when == When.RECENT
        if as_blanks and last_sign >= last_edge:
            return None
        examples = later_examples(self._network, self._sources, last_sign, self._seed, as_blanks)
        head = None if examples is None else self._trainer.forecasting_head(examples, when)
        return None if head is None else self._packed(head)

    def _packed(self, head: Head) -> ScoringHead:
        bases = self._parts.bases(head.weights, head.intercept, head.means)
        return ScoringHead(head.weights, bases, head.forest)
