"""What the attributes' regressions learn to predict, and the folds that keep their scores honest.

The core fits `MODELS` regressions at once. Model `k` never sees the labels of fold `k`, and the
last model sees them all. An edge is always scored by a model that has not seen its label.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes
from trollsign._base.odds import sigmoid
from trollsign._base.saving import State, ensure
from trollsign.graph import SignedGraph

Singles: TypeAlias = NDArray[np.float32]
Bytes: TypeAlias = NDArray[np.uint8]

FOLDS = _core.ATTRIBUTE_FOLDS
MODELS = FOLDS + 1
#: The model that learns from every label.
FULL_MODEL = FOLDS
#: For the edges of each fold, a bit for each model that learns from them; then 0, for a blank edge.
MASKS = np.array([0xFF ^ (1 << fold) for fold in range(FOLDS)] + [0], np.uint8)
#: This share of the ratings at each extreme is clipped, so that an outlier cannot set the scale.
_OUTLIERS = 0.002
#: A rating counts as at most this many signs.
_HEAVIEST = 10.0


class Examples(NamedTuple):
    """Labels to learn from, in random order and as the core takes them."""

    #: The row of the attribute that each example describes.
    rows: Nodes
    #: From 0 for negative to 1 for positive.
    targets: Singles
    weights: Singles
    #: A bit for each model that may learn from the example.
    masks: Bytes
    #: Each model's odds of a positive label before it looks at the attribute.
    base_odds: list[float]

    @classmethod
    def of(cls, rows: Nodes, targets: Singles, weights: Singles | Floats, masks: Bytes) -> Examples:
        weights = weights.astype(np.float32, copy=False)
        return cls(rows, targets, weights, masks, _base_odds(targets, weights, masks))

    def first(self, count: int) -> Examples:
        """A random sample of at most `count` examples."""
        kept = slice(count)
        return Examples(
            self.rows[kept],
            self.targets[kept],
            self.weights[kept],
            self.masks[kept],
            self.base_odds,
        )


def _base_odds(targets: Singles, weights: Singles | None, masks: Bytes) -> list[float]:
    """Each model's smoothed odds of a positive label, among the examples that it may see."""
    positive = np.bincount(masks, targets if weights is None else weights * targets, 1 << MODELS)
    total = np.bincount(masks, weights, 1 << MODELS)
    is_seen = (np.arange(1 << MODELS) >> np.arange(MODELS)[:, None]) & 1
    positive, total = (is_seen * positive).sum(axis=1), (is_seen * total).sum(axis=1)
    return [float(odds) for odds in (positive + 1) / (total - positive + 1)]


@dataclass(frozen=True)
class Labels:
    """The label and the fold of each edge of a graph."""

    #: From 0 to 1. A rating is scaled to that range, and learned as a fraction of a positive sign.
    targets: Singles
    #: The model that scores each edge: the fold of a known one, and `FULL_MODEL` for a blank one.
    models: Bytes
    #: The width of the range of ratings, or `None` if the labels are signs.
    span: float | None

    @classmethod
    def draw(cls, graph: SignedGraph, ratings: Singles | None, rng: np.random.Generator) -> Labels:
        """The graph's signs, or else the `ratings` of the edges that have a sign, in new folds."""
        is_known = graph.signs != 0
        folds = rng.integers(FOLDS, size=graph.n_edges, dtype=np.uint8)
        models = np.where(is_known, folds, np.uint8(FULL_MODEL))
        if ratings is None:
            return cls((graph.signs > 0).astype(np.float32), models, None)
        low, high = np.quantile(ratings[is_known].astype(float), [_OUTLIERS, 1 - _OUTLIERS])
        span = float(high - low) or 1.0
        targets = np.where(is_known, np.clip((ratings - low) / span, 0, 1), 0)
        return cls(targets.astype(np.float32), models, span)

    @cached_property
    def masks(self) -> Bytes:
        """For each edge, a bit for each model that learns from it."""
        return MASKS.take(self.models)

    @cached_property
    def base_odds(self) -> list[float]:
        return _base_odds(self.targets, None, self.masks)

    def examples(self, rng: np.random.Generator) -> Examples:
        """Every known edge."""
        edges = np.flatnonzero(self.masks).astype(np.uint32)
        rng.shuffle(edges)
        targets, weight = self.targets.take(edges), 1.0
        if self.span is not None:
            # A rating varies less than a sign with the same mean, and so it says more.
            mean = targets.mean(dtype=float)
            weight = np.clip(mean * (1 - mean) / (targets.var(dtype=float) + 1e-9), 1, _HEAVIEST)
        weights = np.full(len(edges), weight, np.float32)
        return Examples(edges, targets, weights, self.masks.take(edges), self.base_odds)

    def models_of(self, edges: Nodes) -> Bytes:
        """The model that scores each of `edges`, which may be `NONE`."""
        models = self.models.take(edges, mode="clip")
        models[edges == _core.NONE] = FULL_MODEL
        return models

    def as_feature(self, scores: Singles, models: Bytes) -> Singles:
        """The score that `models` picks from each row, in log-odds or in the ratings' own unit."""
        picked = scores.reshape(-1).take(np.arange(0, scores.size, MODELS) + models)
        if self.span is None:
            return picked
        base = np.log(self.base_odds).take(models)
        return np.asarray(self.span * (sigmoid(base + picked) - sigmoid(base)), np.float32)

    def state(self) -> State:
        arrays = {"models": self.models} | ({} if self.span is None else {"targets": self.targets})
        return State({"span": self.span}, arrays)

    @classmethod
    def from_state(cls, state: State, graph: SignedGraph) -> Labels:
        models, span = state.array("models", np.uint8, graph.n_edges), state.values["span"]
        ensure(models.max(initial=0) <= FULL_MODEL, "an edge's fold is out of range")
        if span is None:
            return cls((graph.signs > 0).astype(np.float32), models, None)
        targets = state.array("targets", np.float32, graph.n_edges)
        ensure(type(span) is float and 0 < span < np.inf, "the range of the ratings is not valid")
        ensure(0 <= targets.min() <= targets.max() <= 1, "a scaled rating is out of range")
        return cls(targets, models, span)
