"""Scores of the training examples in which neither the features nor the weights saw their signs.

An example was described while its fold's signs were hidden. Weights that are learned from the
other folds then give it a score like that of an unknown edge, at no further pass over the graph.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from trollsign._base.arrays import Floats, Nodes, Positions
from trollsign._base.locks import lock_of
from trollsign._base.threads import single_threaded_blas
from trollsign.models._stack import mixture
from trollsign.models._stack.heads import Trainer
from trollsign.models._stack.network import Network
from trollsign.models._stack.parts import Parts, total_of, with_ends_swapped
from trollsign.models._stack.situations import Situation, When
from trollsign.models._stack.specs import Mask, Table

if TYPE_CHECKING:
    from trollsign.models._model import Learned


def _fold_scores(
    trainer: Trainer, left_out: Mask, table: Table, whens: Positions
) -> tuple[Floats, Floats]:
    """The scores of a fold's `table` by heads learned without it, and a row for each part."""
    parts = Parts(trainer.design.specs)
    scores, values = np.empty(len(whens)), np.empty((len(parts.columns), len(whens)))
    for when in np.unique(whens):
        head, chosen = trainer.head_without(Situation(When(when)), left_out), whens == when
        rows = table if chosen.all() else table[chosen]
        weights = (head.weights * parts.columns).astype(np.float32)
        bases = parts.bases(head.weights, head.intercept, head.means)
        values[:, chosen] = (bases + rows @ weights.T).T
        scores[chosen] = total_of(values[:, chosen])
        if len(head.sides):
            scores[chosen] = mixture.expected_labels(head.sides, rows, scores[chosen])
    return scores, values


def cross_fitted(
    network: Network, trainer: Trainer, table: Table, folds: list[Nodes], is_taught: Mask
) -> Learned:
    """The examples' positions in the graph, ascending, their held-out scores, and their parts.

    `table` describes the edges of the `folds` in turn, and `trainer` has the rows that `is_taught`.
    """
    by_fold, numbers = [], np.repeat(np.arange(len(folds)), [len(fold) for fold in folds])
    tables = np.split(table, np.flatnonzero(np.diff(numbers)) + 1)
    for number, (fold, rows) in enumerate(zip(folds, tables, strict=True)):
        whens = np.full(len(fold), When.UNDATED)
        if When.DURING in trainer.whens:
            whens[~np.isnan(network.times[fold])] = When.DURING
        scores, parts = _fold_scores(trainer, numbers[is_taught] == number, rows, whens)
        if network.mirrored:
            forth, back = np.split(parts, 2, axis=1)
            scores, parts = (
                scores.reshape(2, -1).mean(axis=0),
                (forth + with_ends_swapped(back)) / 2,
            )
        by_fold.append((fold[: len(scores)], scores, parts.T))
    edges, scores, parts = (np.concatenate(each) for each in zip(*by_fold, strict=True))
    order = np.argsort(edges)
    return {
        "held_out_edges": edges[order],
        "held_out_scores": scores[order],
        "held_out_parts": parts[order],
    }


def none_held_out(n_parts: int) -> Learned:
    """The arrays of a model that scores every known edge by dividing out its sign."""
    return {
        "held_out_edges": np.empty(0, np.uint32),
        "held_out_scores": np.empty(0),
        "held_out_parts": np.empty((0, n_parts)),
    }


class HeldOut:
    """The arrays that `compute` gives, which is called when a known edge is first scored."""

    def __init__(self, compute: Callable[[], Learned]) -> None:
        self._compute: Callable[[], Learned] | None = compute
        self._arrays: Learned = {}

    def arrays(self) -> Learned:
        with lock_of(self):
            if self._compute is not None:
                with single_threaded_blas():
                    self._arrays = self._compute()
                # This frees the training examples.
                self._compute = None
            return self._arrays

    def lookup(self, edges: Nodes, in_parts: bool) -> tuple[Positions, Floats]:
        """Which of the graph's known `edges` were examples, and their scores or a row per part."""
        arrays = self.arrays()
        held = arrays["held_out_edges"]
        if not len(held):
            return np.empty(0, np.int64), np.empty(0)
        places = np.searchsorted(held, edges).clip(max=len(held) - 1)
        found = np.flatnonzero(held[places] == edges)
        values = arrays["held_out_parts" if in_parts else "held_out_scores"]
        return found, values[places[found]].T
