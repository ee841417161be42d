"""The protocol that every model follows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from trollsign import _core
from trollsign._base import checks, lazy, saving
from trollsign._base.arrays import Floats, Positions, Signs, frozen
from trollsign._base.notes import counted, warn
from trollsign._base.results import Columns, html_summary
from trollsign._base.saving import State
from trollsign.exceptions import InputError, NotFittedError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import (
    attributes_of,
    checked_graph,
    node_attributes_of,
    restored_graph,
    schema_of,
    state_of_graph,
    time_format_of,
    with_attributes,
)
from trollsign.graph._topology import pair_ids
from trollsign.models._footprints import BLC_FOOTPRINT, Footprint, memory_errors, prepare_fit
from trollsign.models._held_out import cross_validated_scores
from trollsign.models._pairs import IdPairs, pair_attributes
from trollsign.models._pairs import Pairs as Pairs
from trollsign.models._parameters import Parameters
from trollsign.models._reciprocal import reciprocated
from trollsign.schema import Schema, TimeFormat
from trollsign.schema._attributes import AttributeTable
from trollsign.schema._times import pair_times

if TYPE_CHECKING:
    import os

    from numpy.typing import ArrayLike, NDArray

    Learned = dict[str, NDArray[Any]]
    #: A type, then a length per axis, with `None` for any.
    Shapes = dict[str, tuple[Any, ...]]


class Uses(NamedTuple):
    """What a model takes from a graph, beside its edges and their signs."""

    times: bool = False
    ratings: bool = False
    #: A model without this ignores a graph's attributes, with a note.
    attributes: bool = False
    #: A model without this refuses a graph in which a pair has several edges.
    repeats: bool = True


class Fit(NamedTuple):
    """All that a prediction depends on. A later `set_params` does not change it."""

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


class Model(Parameters, ABC):
    """A sign predictor. It sees only the graph that it is fitted on.

    Constructors only store their arguments, `fit` checks them, and learned values end in `_`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> for model in (ts.BLC(), ts.TrollStack()):
        ...     print(model.fit(train), len(model.predict(test)))
        <BLC() fitted on 200 nodes, 3,000 edges (2,400 known)> 600
        <TrollStack() fitted on 200 nodes, 3,000 edges (2,400 known)> 600
    """

    #: Pairs scored at once, which bounds the memory of a prediction.
    _BLOCK = 1 << 21
    #: Whether the model learns and predicts each edge's rating, and not its sign.
    _PREDICTS_RATINGS = False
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

    def _check_loaded(self, fit: Fit) -> None:
        """Raise `ValueError` if arrays of the right shapes still could not come from a fit."""

    def _uses(self) -> Uses:
        """What the model takes from a graph, given its present arguments."""
        return Uses()

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        """The memory that a fit with these checked arguments takes."""
        return BLC_FOOTPRINT

    def _is_known(self, graph: SignedGraph, edges: Any = slice(None)) -> NDArray[np.bool_]:
        """Whether each of `edges` has the value that the model learns to predict."""
        if self._PREDICTS_RATINGS:
            return np.asarray(~np.isnan(graph.ratings[edges]))
        return np.asarray(graph.signs[edges] != 0)

    def fit(self, graph: SignedGraph) -> Self:
        """Learn from the known signs of `graph`.

        Args:
            graph: A graph with at least one known sign. Its other edges can then be predicted.

        Returns:
            The model itself, fitted.
        """
        params = self._checked_params()
        if not self._is_known(checked_graph(graph)).any():
            raise InputError(
                "the graph has no known sign to learn from; label some edges first",
                code="no_known_sign",
            )
        with self._fitting(graph, params):
            self._keep(Fit(graph, params, self._learn(graph, params)))
        return self

    @property
    def graph_(self) -> SignedGraph:
        """The graph that the model was fitted on. An active model keeps only queried signs."""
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

    def predict_pairs(
        self, sources: Any, targets: Any, times: Any = None, *, attributes: Any = None
    ) -> Signs:
        """Predict the signs of pairs of nodes, which need not be edges of the fitted graph.

        Args:
            sources: The id of each pair's source. It may be new to the model.
            targets: The id of each pair's target. It may be new too.
            times: When each pair happens, as numbers in the unit of `graph.times`, or as dates.
                `None` or a blank is an unknown time. A model that does not use times ignores them.
            attributes: A frame or a dict with a row per pair, and a column for each attribute that
                the model was fitted with. `None` leaves them all blank.

        Returns:
            +1 or -1 for each pair.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.SignedGraph.from_edges([1, 2], [2, 3], [1, -1])
            >>> ts.BLC("t").fit(graph).predict_pairs([1, 2], [3, 99]).tolist()
            [1, -1]
        """
        scores = self.decision_function_pairs(sources, targets, times, attributes=attributes)
        return self._signs_of(scores)

    def decision_function_pairs(
        self, sources: Any, targets: Any, times: Any = None, *, attributes: Any = None
    ) -> Floats:
        """Score pairs of nodes, which need not be edges of the fitted graph.

        Args:
            sources: The id of each pair's source. It may be new to the model.
            targets: The id of each pair's target. It may be new too.
            times: When each pair happens, as numbers in the unit of `graph.times`, or as dates.
                `None` or a blank is an unknown time. A model that does not use times ignores them.
            attributes: A frame or a dict with a row per pair, and a column for each attribute that
                the model was fitted with. `None` leaves them all blank.

        Returns:
            A score for each pair: higher is more positive, and its sign is the prediction.
        """
        return self._score_ids(self._id_pairs(sources, targets, times, attributes))

    def explain(self, edges: ArrayLike | None = None) -> Any:
        """Split the scores of edges of the fitted graph into their parts.

        Args:
            edges: Positions in the fitted graph's edge order, or a boolean mask. `None` is every
                edge.

        Returns:
            The model's kind of explanation, in which each part has a value per edge. A model whose
            scores have no parts, such as `BLC`, raises an `InputError`.
        """
        graph = self._fitted().graph
        with self._scoring():
            return self._explain(Pairs.of_edges(graph, checks.edges(edges, graph.n_edges)))

    def explain_pairs(
        self, sources: Any, targets: Any, times: Any = None, *, attributes: Any = None
    ) -> Any:
        """Split the scores of pairs, which need not be edges of the graph, into their parts.

        Args:
            sources: The id of each pair's source. It may be new to the model.
            targets: The id of each pair's target. It may be new too.
            times: When each pair happens, as numbers in the unit of `graph.times`, or as dates.
                `None` or a blank is an unknown time. A model that does not use times ignores them.
            attributes: A frame or a dict with a row per pair, and a column for each attribute that
                the model was fitted with. `None` leaves them all blank.

        Returns:
            The same kind of explanation as `explain` gives, with a value per pair.
        """
        return self._explain_ids(self._id_pairs(sources, targets, times, attributes))

    def predict_frame(
        self, table: Any, *, explain: bool = False, precision: float | None = None, **options: Any
    ) -> Any:
        """Predict each row of a new table. Nothing is learned, and its signs are not read.

        Each row is treated as a new interaction, even if the graph already has its pair. To score
        the rows that a model learns from, use `trollsign.predict`, which keeps each row's own sign
        out of its score.

        Args:
            table: A pandas, Polars or Arrow table, a dict of columns, or an object with
                `__arrow_c_stream__`. It is not changed.
            explain: Add a column for each part of the score.
            precision: A target precision, such as 0.95. This adds the column `decision`, which is
                `"negative"` or `"positive"` where the prediction is that reliable, and `"review"`
                elsewhere.
            **options: Reading options of `SignedGraph.from_frame`, such as `source=`. By default
                the columns and the unit of time are those that the model was fitted with.

        Returns:
            A table of the same kind, with the same rows, index and columns, and then the columns
            that `trollsign.predict` adds.

        Example:
            >>> import trollsign as ts
            >>> past = {"who": [1, 2], "whom": [2, 3], "mood": [1, -1]}
            >>> model = ts.BLC("t").fit(ts.SignedGraph.from_frame(past, "who", "whom", "mood"))
            >>> model.predict_frame({"whom": [3, 9], "who": [1, 2]})["predicted_sign"].tolist()
            [1, -1]
        """
        # Tables are handled by the layers above this one, so they are loaded on first use.
        frames = lazy.module("trollsign.workflows.frames")
        return frames.predict_frame(self, table, explain, precision, options)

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

    def __repr__(self) -> str:
        summary = self._fit_summary()
        return self._call() if summary is None else f"<{self._call()} {summary}>"

    def _repr_html_(self) -> str:
        used = [name for name, is_used in self._uses()._asdict().items() if is_used]
        facts = {"State": self._fit_summary() or "not fitted", "Uses": ", ".join(["signs", *used])}
        arguments = {name: repr(value) for name, value in self.get_params().items()}
        return html_summary(type(self).__name__, facts | arguments)

    def _fit_summary(self) -> str | None:
        """What the model has learned from, as a phrase; `None` before it has learned anything."""
        if self._fit is None:
            return None
        graph = self._fit.graph
        return (
            f"fitted on {counted(graph.n_nodes, 'node')}, {counted(graph.n_edges, 'edge')} "
            f"({np.count_nonzero(self._is_known(graph)):,} known)"
        )

    def _keep(self, fit: Fit) -> None:
        for array in fit.learned.values():
            frozen(array)
        self._fit = fit

    def _fitted(self) -> Fit:
        if self._fit is None:
            raise NotFittedError(f"this {type(self).__name__} is not fitted; call fit(graph) first")
        return self._fit

    def _check_repeats(self, graph: SignedGraph) -> None:
        if not self._uses().repeats and graph.has_repeats:
            raise InputError(
                f"{type(self).__name__} needs one edge per pair, and this graph repeats some. "
                'Merge them when reading, as with `duplicates="last"`, or choose another `model=`.',
                code="repeats_refused",
                option="duplicates",
            )

    @contextmanager
    def _fitting(self, graph: SignedGraph, params: dict[str, Any]) -> Iterator[None]:
        """The checks before a fit, and the handling of a lack of memory during it."""
        name, footprint = type(self).__name__, self._footprint(params)
        self._check_repeats(graph)
        has_attributes = attributes_of(graph) is not None or node_attributes_of(graph) is not None
        if has_attributes and not self._uses().attributes:
            warn(f"{name} does not use the graph's attributes.", "unused_attributes", "attributes")
        with memory_errors(f"fit {name}", footprint, graph):
            prepare_fit(name, footprint, graph)
            with footprint.blas_limit():
                yield

    @contextmanager
    def _scoring(self) -> Iterator[None]:
        graph, params, _ = self._fitted()
        task, footprint = f"predict with {type(self).__name__}", self._footprint(params)
        with memory_errors(task, footprint, graph), footprint.blas_limit():
            yield

    def _signs_of(self, scores: Floats) -> Signs:
        return _core.signs_of(scores, self._fit.params.get("tie", 1) if self._fit else 1)

    def _probabilities(self, scores: Floats) -> Floats | None:
        """The probabilities of -1 and +1 behind `scores`, if the model has any."""
        return None

    def _final_scores(self, fit: Fit, pairs: Pairs) -> Floats:
        """The model's own scores, after the reciprocal rule if it has that."""
        scores = self._score(fit, pairs)
        return reciprocated(fit.graph, pairs, scores) if fit.params.get("reciprocal") else scores

    def _edge_scores(self, edges: ArrayLike | None) -> Iterator[Floats]:
        fit = self._fitted()
        for pairs in Pairs.edge_blocks(fit.graph, edges, self._BLOCK):
            yield self._final_scores(fit, pairs)

    def _id_pairs(self, sources: Any, targets: Any, times: Any, attributes: Any = None) -> IdPairs:
        """A user's columns, checked, and read as those of the fitted graph were."""
        starts, ends = pair_ids(sources, targets)
        converted = pair_times(times, len(starts), self._time_format())
        if attributes is None:
            return IdPairs(starts, ends, converted)
        table = pair_attributes(attributes, len(starts), self._fitted_attributes())
        return IdPairs(starts, ends, converted, table)

    def _time_format(self) -> TimeFormat:
        """How the times of pairs are read. A model that needs no graph keeps its own."""
        return TimeFormat() if self._fit is None else time_format_of(self._fit.graph)

    def _input_schema(self) -> Schema | None:
        """The schema of the table that the model learned from, if it learned from one."""
        return None if self._fit is None else schema_of(self._fit.graph)

    def _fitted_attributes(self) -> AttributeTable | None:
        """The attributes of the edges that the model learned from, if it used any."""
        if self._fit is None or not self._uses().attributes:
            return None
        return attributes_of(self._fit.graph)

    def _score_ids(self, pairs: IdPairs) -> Floats:
        """A score per pair of ids. A model that needs no graph replaces this."""
        fit = self._fitted()
        with self._scoring():
            located = pairs.located(fit.graph).blocks(self._BLOCK)
            return np.concatenate([self._final_scores(fit, block) for block in located])

    def _explain(self, pairs: Pairs) -> Any:
        """A named tuple of the parts of each score. `pairs` may be longer than a block."""
        raise self._cannot_explain()

    def _cannot_explain(self) -> InputError:
        return InputError(
            f"`explain=` needs the model stack or one of its variants, not {type(self).__name__}; "
            "leave it out, or choose another `model=`",
            code="cannot_explain",
            option="explain",
        )

    def _explain_ids(self, pairs: IdPairs) -> Any:
        """The same for pairs of ids. A model that needs no graph replaces this."""
        with self._scoring():
            return self._explain(pairs.located(self._fitted().graph))

    def _held_out_scores(self, edges: Positions) -> Floats:
        """Scores of known edges, in which their own signs had no part."""
        graph, params, learned = self._fitted()
        if not self._uses().attributes:
            graph = with_attributes(graph)

        def score_fold(fold: Positions) -> Floats:
            return self._unfitted_copy(**params).fit(graph.hide_signs(fold)).decision_function(fold)

        # Edges are asked about in blocks, and the folds are fitted only for the first.
        if "held_out" not in learned:
            learned["held_out"] = frozen(cross_validated_scores(self._is_known(graph), score_fold))
        return learned["held_out"][edges]

    def _held_out_explanation(self, edges: Positions) -> Any:
        """The parts of the scores that `_held_out_scores` gives."""
        return self._explain(Pairs.of_edges(self._fitted().graph, edges))

    def _score_columns(self, scores: Floats) -> Columns:
        """The columns that a table of predictions has for these scores."""
        columns: Columns = {"predicted_sign": self._signs_of(scores), "predicted_score": scores}
        if (probabilities := self._probabilities(scores)) is not None:
            columns["predicted_probability"] = np.ascontiguousarray(probabilities[:, 1])
        return columns

    def _explanation_columns(self, explanation: Any, scores: Floats) -> Columns:
        """The columns that a table of predictions has for the explanation of `scores`."""
        parts = zip(explanation._fields, explanation, strict=True)
        return {f"from_{name}": part for name, part in parts}
