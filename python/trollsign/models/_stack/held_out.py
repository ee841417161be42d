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
from trollsign.models._stack.heads import Trainer
from trollsign.models._stack.network import Network
from trollsign.models._stack.parts import Parts, with_ends_swapped
from trollsign.models._stack.situations import Situation, When
from trollsign.models._stack.specs import Table

if TYPE_CHECKING:
    from trollsign.models._model import Learned


def _fold_parts(trainer: Trainer, table: Table, span: slice, whens: Positions) -> Table:
    """The parts of the scores of the examples in `span`, by heads learned without them."""
    parts, left_out = Parts(trainer.design.specs), np.zeros(len(table), bool)
    left_out[span] = True
    values = np.empty((len(whens), len(parts.columns)), np.float32)
    for when in np.unique(whens):
        head = trainer.head_without(Situation(When(when)), left_out)
        weights = (head.weights * parts.columns).astype(np.float32)
        bases = parts.bases(head.weights, head.intercept, head.means)
        values[whens == when] = (bases + table[span] @ weights.T)[whens == when]
    return values


def cross_fitted(network: Network, trainer: Trainer, table: Table, folds: list[Nodes]) -> Learned:
    """The examples' positions in the graph, ascending, and the parts of their held-out scores."""
    edges, values, start = [], [], 0
    for fold in folds:
        whens = np.full(len(fold), When.UNDATED)
        if When.DURING in trainer.whens:
            whens[~np.isnan(network.times[fold])] = When.DURING
        parts = _fold_parts(trainer, table, slice(start, start + len(fold)), whens)
        start += len(fold)
        if network.mirrored:
            forth, back = np.split(parts, 2)
            parts = (forth + with_ends_swapped(back.T).T) / 2
        edges.append(fold[: len(parts)])
        values.append(parts)
    order = np.argsort(all_edges := np.concatenate(edges))
    return {"held_out_edges": all_edges[order], "held_out_parts": np.concatenate(values)[order]}


def none_held_out(n_parts: int) -> Learned:
    """The arrays of a model that scores every known edge by dividing out its sign."""
    return {
        "held_out_edges": np.empty(0, np.uint32),
        "held_out_parts": np.empty((0, n_parts), np.float32),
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

    def lookup(self, edges: Nodes) -> tuple[Positions, Floats]:
        """Which of the graph's known `edges` were examples, and a row for each part of those."""
        arrays = self.arrays()
        held, parts = arrays["held_out_edges"], arrays["held_out_parts"]
        if not len(held):
            return np.empty(0, np.int64), parts.T.astype(float)
        places = np.searchsorted(held, edges).clip(max=len(held) - 1)
        found = np.flatnonzero(held[places] == edges)
        return found, parts[places[found]].T.astype(float)
