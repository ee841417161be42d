"""Scoring with a model that was loaded or unpickled, and has not indexed its graph yet."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats
from trollsign.models._pairs import Pairs
from trollsign.models._stack.features import Features, all_specs
from trollsign.models._stack.head_table import HeadTable
from trollsign.models._stack.held_out import HeldOut
from trollsign.models._stack.network import Network, Repeats
from trollsign.models._stack.parts import Parts
from trollsign.models._stack.scoring import Scorer
from trollsign.models._stack.tables import Tables
from trollsign.models._stack.task import FeatureSource, Task

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: This many calls, each with up to this many pairs, cost about as much as indexing the whole graph.
_SMALL_CALLS, _FEW_PAIRS = 4, 1000


def network_of(task: Task, learned: Learned) -> Network:
    """The network that a model which has `learned` this was fitted to."""
    rated, repeats = bool(learned["rated"]), Repeats(int(learned["repeats"]))
    return Network.of(task.graph, rated, learned["scales"], task.labels, repeats, learned["stamp"])


class Reopened:
    """Stands in for a `Scorer`. The first few small calls index only the ends of their pairs."""

    def __init__(
        self, network: Network, sources: Sequence[FeatureSource], learned: Learned
    ) -> None:
        self.learned, self.heads = learned, HeadTable.from_arrays(learned)
        self.held_out = HeldOut(lambda: learned)
        self._network, self._sources = network, sources
        self.specs = all_specs(network.specs, sources)
        self.parts = Parts(self.specs)
        # Other sources of features, and those of repeats, read edges beyond a pair's ends.
        self._small_calls_left = 0 if sources or network.topology.has_repeats else _SMALL_CALLS

    @cached_property
    def _tables(self) -> Tables:
        return Tables.of_model(self._network, self.learned)

    @cached_property
    def _whole(self) -> Scorer:
        features = Features(self._network, self._sources, self._tables)
        return Scorer(features, self.heads, self.held_out, self.learned)

    @property
    def features(self) -> Features:
        """The features of the whole graph, which every later call then uses."""
        self._small_calls_left = 0
        return self._whole.features

    def _scorer_for(self, pairs: Pairs) -> tuple[Scorer, Pairs]:
        if len(pairs.sources) > _FEW_PAIRS or self._small_calls_left <= 0:
            self._small_calls_left = 0
            return self._whole, pairs
        self._small_calls_left -= 1
        kept = self._network.touching(np.concatenate([pairs.sources, pairs.targets]))
        tables = self._tables._replace(slots=self._tables.slots[kept])
        part = Features(self._network.keeping(kept), tables=tables, wanted=pairs)
        # The edges have other positions there, and are found again by their ends.
        return Scorer(part, self.heads, self.held_out, self.learned), pairs._replace(edges=None)

    def scores(self, pairs: Pairs) -> Floats:
        scorer, pairs = self._scorer_for(pairs)
        return scorer.scores(pairs)

    def explained(self, pairs: Pairs) -> tuple[Floats, NDArray[Any]]:
        scorer, pairs = self._scorer_for(pairs)
        return scorer.explained(pairs)
