"""The protocol that every model follows."""

from __future__ import annotations

import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from trollsign import _core
from trollsign._base import checks, saving
from trollsign._base.arrays import Floats, Nodes, Positions, Signs, blocks, frozen, rows_at
from trollsign._base.saving import State
from trollsign.exceptions import InputError, NotFittedError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph, restored_graph, state_of_graph, topology_of
from trollsign.graph._topology import pair_ids
from trollsign.models._footprints import memory_errors, prepare_fit
from trollsign.schema._times import pair_times

if TYPE_CHECKING:
    import os

    from numpy.typing import ArrayLike, NDArray

    Learned = dict[str, NDArray[Any]]
    #: A type, then a length per axis, with `None` for any.
    Shapes = dict[str, tuple[Any, ...]]


class Pairs(NamedTuple):
    """Pairs of nodes to score, with their positions if they were given as edges of the graph."""

    sources: Nodes
    targets: Nodes
    edges: Positions | None = None
    #: NaN where unknown. Edges of the graph have their own.
    times: Floats | None = None

    @classmethod
    def of_edges(cls, graph: SignedGraph, edges: Positions) -> Pairs:
        return cls(_core.gather(graph.sources, edges), _core.gather(graph.targets, edges), edges)


class Fit(NamedTuple):
    """All that a prediction depends on, fixed at `fit` whatever happens to the attributes later."""

    graph: SignedGraph
    params: dict[str, Any]
    learned: Learned


def sample_edges(signs: Signs, limit: int, seed: int, *, known: bool = True) -> Positions:
    """The known edges or the unknown ones, or a random `limit` of them, ascending."""
    edges = _core.positions(signs, known)
    if len(edges) <= limit:
        return edges
    return edges[
        np.sort(np.random.default_rng(seed).choice(len(edges), limit, False, shuffle=False))
    ]


def _reciprocated(graph: SignedGraph, pairs: Pairs, scores: Floats) -> Floats:
    """Move each score past all others, towards the sign of the reverse edge where that is known."""
    if pairs.edges is None:
        reverse = topology_of(graph).find(pairs.targets, pairs.sources)
    else:
        reverse = _core.gather(topology_of(graph).reverse_edges, pairs.edges)
    signs = rows_at(graph.signs, reverse)
    return np.where(signs != 0, 7.0 * signs + np.clip(scores, -3, 3), scores)


class Model(ABC):
    """A sign predictor. It sees only the graph that it is fitted on.

    Constructors only store their arguments, `fit` checks them, and learned values end in `_`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> for model in (ts.BLC(), ts.TrollStack()):
        ...     print(model, len(model.fit(train).predict(test)))
        BLC() 600
        TrollStack() 600
    """

    #: Pairs scored at once, which bounds the memory of a prediction.
    _BLOCK = 1 << 21
    _fit: Fit | None = None

    @abstractmethod
    def _checked_params(self) -> dict[str, Any]:
        """Every constructor argument, validated, as a plain value."""

    @abstractmethod
    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        """The arrays that `_score` needs, from a graph with at least one known sign."""

    @abstractmethod
    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        """A score per pair, whose sign is the prediction."""

    @abstractmethod
    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        """The type and shape of each array that is saved, against which a file is checked."""

    def _check_loaded(self, fit: Fit) -> None:  # noqa: B027
        """Raise `ValueError` if arrays of the right shapes still could not come from a fit."""

    def fit(self, graph: SignedGraph) -> Self:
        """Learn from the known signs of `graph`.

        Args:
            graph: A graph with at least one known sign. Its other edges can then be predicted.

        Returns:
            The model itself, fitted.
        """
        params = self._checked_params()
        if not np.count_nonzero(checked_graph(graph).signs):
            raise InputError("the graph has no known sign to learn from; label some edges first")
        with memory_errors("fit", type(self), params, graph):
            prepare_fit(type(self), params, graph)
            self._keep(Fit(graph, params, self._learn(graph, params)))
        return self

    @property
    def graph_(self) -> SignedGraph:
        """The graph that the model was fitted on. An active model's has the queried signs alone."""
        return self._fitted().graph

    def predict(self, edges: ArrayLike | None = None) -> Signs:
        """Predict the signs of edges of the fitted graph.

        Args:
            edges: Positions in the fitted graph's edge order, or a boolean mask. `None` is every
                edge.

        Returns:
            +1 or -1 for each of `edges`.
        """
        with self._scoring():
            return np.concatenate([self._signs_of(scores) for scores in self._edge_scores(edges)])

    def decision_function(self, edges: ArrayLike | None = None) -> Floats:
        """Score edges of the fitted graph.

        Args:
            edges: Positions in the fitted graph's edge order, or a boolean mask. `None` is every
                edge.

        Returns:
            A score for each of `edges`: higher is more positive, and its sign is the prediction.
        """
        with self._scoring():
            return np.concatenate(list(self._edge_scores(edges)))

    def predict_pairs(self, sources: Any, targets: Any, times: Any = None) -> Signs:
        """Predict the signs of pairs of nodes, which need not be edges of the fitted graph.

        Args:
            sources: The original id that each pair starts at. It may be new to the model.
            targets: The original id that each pair ends at. It may be new too.
            times: When each pair happens, as numbers in the unit of `graph.times`, or as dates.
                `None` or a blank is an unknown time, and a model without times has no use for any.

        Returns:
            +1 or -1 for each pair.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, -1])
            >>> ts.BLC("t").fit(graph).predict_pairs([1, 2], [3, 99]).tolist()
            [1, -1]
        """
        return self._signs_of(self.decision_function_pairs(sources, targets, times))

    def decision_function_pairs(self, sources: Any, targets: Any, times: Any = None) -> Floats:
        """Score pairs of nodes, which need not be edges of the fitted graph.

        Args:
            sources: The original id that each pair starts at. It may be new to the model.
            targets: The original id that each pair ends at. It may be new too.
            times: When each pair happens, as numbers in the unit of `graph.times`, or as dates.
                `None` or a blank is an unknown time, and a model without times has no use for any.

        Returns:
            A score for each pair: higher is more positive, and its sign is the prediction.
        """
        starts, ends = pair_ids(sources, targets)
        return self._pair_scores(starts, ends, pair_times(times, len(starts)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fitted model, with its graph, to a file that `trollsign.load` opens.

        Args:
            path: The file to write or replace.
        """
        saving.write(path, type(self).__name__, self._state())

    def _state(self) -> State:
        graph, params, learned = self._fitted()
        own = State(params, {name: learned[name] for name in self._shapes(graph, params)})
        return State({}, {}).nested("graph", state_of_graph(graph)).nested("model", own)

    @classmethod
    def _from_state(cls, state: State) -> Self:
        graph, own = restored_graph(state.part("graph")), state.part("model")
        model = cls(**own.values)
        params = model._checked_params()
        shapes = model._shapes(graph, params)
        fit = Fit(graph, params, {name: own.array(name, *shape) for name, shape in shapes.items()})
        model._check_loaded(fit)
        model._keep(fit)
        return model

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments.

        Args:
            deep: Ignored, and accepted for scikit-learn's sake.

        Returns:
            Each argument's present value, by name.
        """
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Self:
        """Change constructor arguments, for the next `fit`.

        Args:
            **params: New values, by the names that the constructor takes.

        Returns:
            The model itself.
        """
        for name in params:
            checks.choice(f"a parameter of {type(self).__name__}", name, self.get_params())
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        changed = [
            f"{name}={value!r}"
            for name, value in self.get_params().items()
            if repr(value) != repr(defaults[name].default)
        ]
        return f"{type(self).__name__}({', '.join(changed)})"

    def _keep(self, fit: Fit) -> None:
        for array in fit.learned.values():
            frozen(array)
        self._fit = fit

    def _fitted(self) -> Fit:
        if self._fit is None:
            raise NotFittedError(f"this {type(self).__name__} is not fitted; call fit(graph) first")
        return self._fit

    def _scoring(self) -> AbstractContextManager[None]:
        graph, params, _ = self._fitted()
        return memory_errors("predict with", type(self), params, graph)

    def _signs_of(self, scores: Floats) -> Signs:
        return _core.signs_of(scores, self._fit.params.get("tie", 1) if self._fit else 1)

    def _probabilities(self, scores: Floats) -> Floats | None:
        """The probabilities of -1 and +1 behind `scores`, if the model has any."""
        return None

    def _decide(self, fit: Fit, pairs: Pairs) -> Floats:
        scores = self._score(fit, pairs)
        return _reciprocated(fit.graph, pairs, scores) if fit.params.get("reciprocal") else scores

    def _edge_blocks(self, edges: ArrayLike | None) -> Iterator[Pairs]:
        graph = self._fitted().graph
        if edges is None:
            for block in blocks(graph.n_edges, self._BLOCK):
                positions = np.arange(block.start, block.stop, dtype=np.int64)
                yield Pairs(graph.sources[block], graph.targets[block], positions)
        else:
            positions = checks.edges(edges, graph.n_edges)
            for block in blocks(len(positions), self._BLOCK):
                yield Pairs.of_edges(graph, positions[block])

    def _edge_scores(self, edges: ArrayLike | None) -> Iterator[Floats]:
        return (self._decide(self._fitted(), pairs) for pairs in self._edge_blocks(edges))

    def _pair_blocks(
        self, sources: _core.Ids, targets: _core.Ids, times: Floats | None
    ) -> Iterator[Pairs]:
        starts, ends = topology_of(self._fitted().graph).locate(sources, targets)
        for at in blocks(len(starts), self._BLOCK):
            yield Pairs(starts[at], ends[at], None, None if times is None else times[at])

    def _pair_scores(
        self, sources: _core.Ids, targets: _core.Ids, times: Floats | None = None
    ) -> Floats:
        fit = self._fitted()
        with self._scoring():
            asked = self._pair_blocks(sources, targets, times)
            return np.concatenate([self._decide(fit, pairs) for pairs in asked])
