"""Choosing the examples that each route's head is learned from, or a head to stand in for it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from trollsign.models._stack.features import Features
from trollsign.models._stack.forecast import later_examples
from trollsign.models._stack.head_table import ScoringHead
from trollsign.models._stack.heads import Head, Trainer
from trollsign.models._stack.parts import Parts
from trollsign.models._stack.situations import End, Situation, When, situation_of

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: Where there are too few examples of one time, the head of this other time stands in.
_FALLBACKS = {When.DURING: When.UNDATED, When.RECENT: When.DURING, When.FUTURE: When.UNDATED}


class HeadLearner:
    """Learns the head of any route, once. `trainer` has the examples within the graph's time."""

    def __init__(self, features: Features, trainer: Trainer, learned: Learned, seed: int) -> None:
        self._network, self._sources = features.network, features.sources
        self._trainer, self._seed = trainer, seed
        self._has_blanks = learned["least_blank"] > 0
        self._horizons = learned["horizons"]
        self._parts = Parts(features.specs)
        self._heads: dict[Situation, ScoringHead] = {}
        self._forecasts: dict[When, ScoringHead | None] = {}

    def __call__(self, route: int) -> ScoringHead:
        return self._head(situation_of(route))

    def _head(self, situation: Situation) -> ScoringHead:
        if situation not in self._heads:
            self._heads[situation] = self._new_head(situation)
        return self._heads[situation]

    def _new_head(self, situation: Situation) -> ScoringHead:
        when, *ends = situation
        if when >= When.RECENT:
            if when not in self._forecasts:
                self._forecasts[when] = self._forecast(when)
            if (head := self._forecasts[when]) is not None:
                return head
        if when not in self._trainer.whens:
            return self._head(situation._replace(when=_FALLBACKS[when]))
        if np.any((np.array(ends) == End.BLANK) & ~self._has_blanks):
            return self._head(Situation(when))
        return self._packed(self._trainer.head(situation))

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
        return ScoringHead(head.weights, bases, head.forest, head.sides)
