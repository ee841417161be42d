"""The protocol of models that learn from a stream of events."""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats, Positions, Signs
from trollsign._base.columns import as_column, as_ratings, same_length
from trollsign._base.saving import State
from trollsign.exceptions import NotFittedError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import restored_graph, state_of_graph
from trollsign.graph._topology import pair_ids
from trollsign.models._model import Fit, Model
from trollsign.models._pairs import IdPairs, Pairs
from trollsign.schema._scale import validate_scale

if TYPE_CHECKING:
    from trollsign.models._model import Shapes


def time_order(times: Floats) -> Positions:
    """The order in which events with these times form a stream.

    The earliest comes first, equal times keep their order, and an event without a time follows
    the one above it.
    """
    last_dated = np.maximum.accumulate(np.where(np.isnan(times), 0, np.arange(len(times))))
    return np.argsort(np.nan_to_num(times[last_dated], nan=-math.inf), kind="stable")


class ScaleValidator:
    """Warns, at most once, if a stream's ratings look like 0/1 labels or stars."""

    #: One rating alone shows nothing, so a stream of single edges is checked after this many.
    _MIN_RATINGS = 20

    def __init__(self, settled: bool = False) -> None:
        self._settled = settled
        self._count = 0
        self._extremes = np.zeros(0)

    def observe(self, ratings: Floats) -> None:
        if self._settled or not len(known := ratings[~np.isnan(ratings)]):
            return
        self._count += len(known)
        seen = np.concatenate([self._extremes, known])
        self._extremes = np.array([seen.min(), seen.max()])
        if seen.min() < 0:
            self._settled = True
        elif len(known) > 1 or self._count >= self._MIN_RATINGS:
            self._settled = validate_scale(seen)


#: The name under which released pickles refer to the class.
ScaleWatch = ScaleValidator


def checked_events(sources: Any, targets: Any, signs: Any) -> tuple[_core.Ids, _core.Ids, Floats]:
    """Users' columns as names and ratings. A bad entry raises before anything is learned."""
    ends, column = pair_ids(sources, targets), as_column(signs, "signs")
    same_length(pairs=ends[0], signs=column)
    return *ends, as_ratings(column, "signs")


class StreamModel(Model):
    """A model that needs no graph, and scores a pair as if it came next."""

    @abstractmethod
    def _has_started(self) -> bool:
        """Whether it has been given any batch."""

    @abstractmethod
    def _learn_events(
        self, sources: _core.Ids, targets: _core.Ids, ratings: Floats, times: Floats | None
    ) -> tuple[Signs, Floats]:
        """Each event's predicted sign and score, from before it was learned."""

    @abstractmethod
    def _score_ids(self, pairs: IdPairs) -> Floats:
        """The score that each pair would get if it came next."""

    def _fitted(self) -> Fit:
        if self._fit is None and self._has_started():
            raise NotFittedError("a stream has no edge positions; use predict_pairs, or call fit")
        return super()._fitted()

    def _with_graph(self, state: State) -> State:
        """`state` with the graph that the model was fitted on, if there is one."""
        if self._fit is None:
            return state
        return state.nested("graph", state_of_graph(self._fit.graph))

    def _restore_graph(self, state: State, params: dict[str, Any]) -> None:
        """The inverse of `_with_graph`."""
        if "graph" in state.values:
            self._keep(Fit(restored_graph(state.part("graph")), params, {}))

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        return {}

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        # Pairs that are not edges go straight to `_score_ids`.
        assert pairs.edges is not None
        return self._score_ids(IdPairs.of_edges(fit.graph, pairs.edges))
