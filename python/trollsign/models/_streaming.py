"""The protocol of models that learn from a stream of events."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats, Signs
from trollsign._base.columns import as_column, as_ratings, same_length
from trollsign.exceptions import NotFittedError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.graph._topology import pair_ids
from trollsign.models._model import Fit, Model, Pairs
from trollsign.schema._scale import validate_scale

if TYPE_CHECKING:
    from trollsign.models._model import Shapes


class ScaleWatch:
    """Checks a stream's ratings at most once, and not after a negative one has come."""

    #: One rating alone shows nothing, so a stream of single edges is judged after this many.
    _ENOUGH = 20

    def __init__(self, settled: bool = False) -> None:
        self._settled = settled
        self._count = 0
        self._extremes = np.zeros(0)

    def see(self, ratings: Floats) -> None:
        if self._settled or not len(known := ratings[~np.isnan(ratings)]):
            return
        self._count += len(known)
        seen = np.concatenate([self._extremes, known])
        self._extremes = np.array([seen.min(), seen.max()])
        if seen.min() < 0:
            self._settled = True
        elif len(known) > 1 or self._count >= self._ENOUGH:
            self._settled = validate_scale(seen)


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

    def _fitted(self) -> Fit:
        if self._fit is None and self._has_started():
            raise NotFittedError("a stream has no edge positions; use predict_pairs, or call fit")
        return super()._fitted()

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        return {}

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        ids = topology_of(fit.graph).nodes.ids
        return self._pair_scores(ids.take(pairs.sources), ids.take(pairs.targets))
