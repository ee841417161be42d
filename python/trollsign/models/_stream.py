"""TrollStream: an accurate probability for each event, as it happens."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Positions, Signs, frozen
from trollsign._base.columns import as_column
from trollsign._base.locks import lock_of
from trollsign._base.notes import counted, warn
from trollsign._base.odds import both_probabilities
from trollsign._base.saving import State
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import (
    attributes_of,
    checked_graph,
    node_attributes_of,
)
from trollsign.graph._labels import edge_columns
from trollsign.models._held_out import cross_validated_scores
from trollsign.models._model import Uses
from trollsign.models._pairs import IdPairs, Pairs
from trollsign.models._probabilities import ProbabilityModel
from trollsign.models._stream_engine import TIES, StreamEngine
from trollsign.models._stream_explanation import StreamExplanation as StreamExplanation
from trollsign.models._streaming import StreamModel, checked_events
from trollsign.schema import Schema
from trollsign.schema._times import TimeFormat, as_dates, settle_pair_times

if TYPE_CHECKING:
    from trollsign.models._model import Learned


def attributes_refusal() -> InputError:
    return InputError(
        "TrollStream cannot use attributes; leave them out, or use TrollStack",
        code="attributes_unsupported",
        option="attributes",
    )


class TrollStream(StreamModel, ProbabilityModel):
    """Give each event of a stream a probability, then learn its sign, in constant time.

    The model needs no fit beforehand, and accepts new nodes at any time. Each row is an event, even
    if its pair has occurred before, and is predicted from earlier events only. A row with an
    unknown sign is only scored, and its sign may follow later as another row. Attributes are not
    supported.

    A row without a time comes after all the rows before it. A row that arrives out of order is
    treated as if it had the latest time. An absurd date, such as 9999-12-31, is forgotten as soon
    as the stream returns to ordinary dates.

    The first batch that has times fixes their unit. Apart from that, the results do not depend on
    how the stream is divided into batches, or on saving and loading. Threads may share a model.
    `fit(graph)` starts afresh, and replays the edges in time order.

    Args:
        bipartite: Treat sources and targets as separate sets of nodes. `fit` also takes this from
            its graph.
        ties: How to treat rows with the same time. With `"unseen"`, none is used to predict
            another, and a note says when that costs accuracy. With `"in_order"`, each is predicted
            from those above it, which suits coarse times such as dates.

    Example:
        >>> import trollsign as ts
        >>> model = ts.TrollStream()
        >>> probabilities = model.predict_proba_and_learn(["troll"] * 20, range(20), [-1] * 20)
        >>> float(probabilities[0, 1]), bool(probabilities[-1, 1] < 0.1)
        (0.5, True)
    """

    # An unfitted model in a released pickle has neither attribute.
    ties = "unseen"
    _engine: StreamEngine | None = None

    def __init__(self, *, bipartite: bool = False, ties: str = "unseen") -> None:
        self.bipartite = bipartite
        self.ties = ties

    def fit(self, graph: SignedGraph) -> Self:
        """Start afresh, and learn the edges of `graph` in time order.

        Args:
            graph: A graph with at least one known sign, and no attributes. It may repeat pairs.

        Returns:
            The model itself, fitted.
        """
        if attributes_of(checked_graph(graph)) is not None or node_attributes_of(graph) is not None:
            raise attributes_refusal()
        return super().fit(graph)

    def partial_fit(self, sources: Any, targets: Any, signs: Any, times: Any = None) -> Self:
        """Learn from more events, in order. If any entry is invalid, the model stays unchanged.

        Args:
            sources: The id that each event starts at.
            targets: The id that each event ends at.
            signs: Each event's sign or rating, with 0, NaN or `None` for unknown.
            times: When each happened, as numbers in any one unit or as dates, if that is known.

        Returns:
            The model itself.
        """
        self._learn_columns(sources, targets, signs, times)
        return self

    def predict_and_learn(self, sources: Any, targets: Any, signs: Any, times: Any = None) -> Signs:
        """Predict each event in turn, and then learn its sign.

        Args:
            sources: The id that each event starts at.
            targets: The id that each event ends at.
            signs: Each event's sign or rating, with 0, NaN or `None` for unknown.
            times: When each happened, as numbers in any one unit or as dates, if that is known.

        Returns:
            The likelier sign of each event, +1 or -1, from before it was learned.
        """
        return self._learn_columns(sources, targets, signs, times)[0]

    def predict_proba_and_learn(
        self, sources: Any, targets: Any, signs: Any, times: Any = None
    ) -> Floats:
        """Estimate each event's probabilities in turn, and then learn its sign.

        Args:
            sources: The id that each event starts at.
            targets: The id that each event ends at.
            signs: Each event's sign or rating, with 0, NaN or `None` for unknown.
            times: When each happened, as numbers in any one unit or as dates, if that is known.

        Returns:
            A row for each event, with the probabilities of -1 and of +1 from before it was learned.
        """
        return self._probabilities(self._learn_columns(sources, targets, signs, times)[1])

    # The released call on pairs fixes the names of the first arguments.
    def explain(  # type: ignore[override]
        self, sources: Any = None, targets: Any = None, times: Any = None, *, edges: Any = None
    ) -> StreamExplanation:
        """Split the scores of edges of the fitted graph into their parts.

        `explain(edges)` works as it does for TrollStack. `explain(sources, targets, times)` is the
        same as `explain_pairs`.

        Args:
            sources: The id that each pair starts at; or, if it is the only argument, `edges`.
            targets: The id that each pair ends at.
            times: When each pair would happen.
            edges: Positions in the fitted graph's edge order, or a boolean mask. `None` is every
                edge.

        Returns:
            The four parts, each with a value per edge or pair. They add up to its score.
        """
        if edges is None and targets is not None:
            return self.explain_pairs(sources, targets, times)
        if targets is not None or times is not None or (sources is not None and edges is not None):
            raise InputError("explain takes either edges alone, or sources, targets and times")
        explanation: StreamExplanation = super().explain(sources if edges is None else edges)
        return explanation

    def explain_pairs(
        self, sources: Any, targets: Any, times: Any = None, *, attributes: Any = None
    ) -> StreamExplanation:
        """Explain the score that each pair would get if it were the next event.

        Args:
            sources: The id that each pair starts at. It may be new to the model.
            targets: The id that each pair ends at. It may be new too.
            times: When each would happen. `None` or a blank is just after the last event.
            attributes: Must be `None`, since this model uses no attributes.

        Returns:
            The four parts, each with a value per pair. They add up to `decision_function_pairs`.
        """
        ends = {"source": as_column(sources, "sources"), "target": as_column(targets, "targets")}
        pairs = self._id_pairs(ends["source"], ends["target"], times, attributes)
        labels = {name: column.copy() for name, column in ends.items()}
        if pairs.times is not None:
            labels["time"] = as_dates(pairs.times, self._time_format())
        return StreamExplanation(*self._explain_ids(pairs), _labels=labels)

    @property
    def n_events_(self) -> int:
        """The number of known signs that the model has learned from."""
        return self._totals()[0]

    @property
    def mistakes_(self) -> int:
        """The number of known signs that the model has predicted wrongly so far."""
        return self._totals()[1]

    @property
    def late_rows_(self) -> int:
        """The number of rows that arrived out of order, with a time before the latest one."""
        return self._totals()[2]

    @property
    def latest_time_(self) -> float | None:
        """The time that the stream has reached, or `None` if no row has had a time."""
        return self._totals()[3]

    def _totals(self) -> tuple[int, int, int, float | None]:
        with lock_of(self):
            return (0, 0, 0, None) if self._engine is None else self._engine.core.totals()

    def _checked_params(self) -> dict[str, Any]:
        bipartite = checks.flag("bipartite", self.bipartite)
        return {"bipartite": bipartite, "ties": checks.choice("ties", self.ties, TIES)}

    def _uses(self) -> Uses:
        return Uses(times=True, ratings=True)

    def _fit_summary(self) -> str | None:
        if self._engine is None:
            return None
        return (
            f"after {counted(self.n_events_, 'event')}, with {counted(self.mistakes_, 'mistake')}"
        )

    def _has_started(self) -> bool:
        return self._engine is not None

    def _started(self) -> StreamEngine:
        """The stream so far, which starts empty."""
        with lock_of(self):
            if self._engine is None:
                self._engine = StreamEngine.empty(**self._checked_params())
            return self._engine

    def _learn_columns(
        self, sources: Any, targets: Any, signs: Any, times: Any
    ) -> tuple[Signs, Floats]:
        starts, ends, ratings = checked_events(sources, targets, signs)
        with lock_of(self):
            engine = self._started()
            times, time_format = settle_pair_times(times, len(ratings), engine.time_format)
            predictions = self._learn_events(starts, ends, ratings, times)
            engine.time_format = time_format
            engine.warn_of_costly_ties()
        return predictions

    def _learn_events(
        self, sources: _core.Ids, targets: _core.Ids, ratings: Floats, times: Floats | None
    ) -> tuple[Signs, Floats]:
        with lock_of(self):
            engine = self._started()
            engine.scale.observe(ratings)
            scores = engine.learn(IdPairs(sources, targets, times), ratings)
        return self._signs_of(scores), scores

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        if graph.undirected:
            warn(
                "TrollStream takes each edge of an undirected graph in the order of its ends.",
                code="direction_assumed",
            )
        engine = StreamEngine.replayed(graph, **params)
        engine.warn_of_costly_ties()
        with lock_of(self):
            self._engine = engine
        return {}

    def _id_pairs(self, sources: Any, targets: Any, times: Any, attributes: Any = None) -> IdPairs:
        if attributes is not None:
            raise attributes_refusal()
        return super()._id_pairs(sources, targets, times)

    def _time_format(self) -> TimeFormat:
        return self._started().time_format

    def _input_schema(self) -> Schema | None:
        return self._started().schema or super()._input_schema()

    def _parts(self, pairs: IdPairs) -> Floats:
        with lock_of(self):
            return self._started().parts(pairs)

    def _score_ids(self, pairs: IdPairs) -> Floats:
        return np.asarray(self._parts(pairs).sum(axis=1))

    def _explain_ids(self, pairs: IdPairs) -> StreamExplanation:
        return StreamExplanation(*self._parts(pairs).T)

    def _explain(self, pairs: Pairs) -> StreamExplanation:
        assert pairs.edges is not None
        parts = self._parts(IdPairs.of_edges(self.graph_, pairs.edges))
        return StreamExplanation(*parts.T, _labels=edge_columns(self.graph_, pairs.edges))

    def _held_out_scores(self, edges: Positions) -> Floats:
        return np.asarray(self._held_out_parts()[edges].sum(axis=1))

    def _held_out_explanation(self, edges: Positions) -> StreamExplanation:
        return StreamExplanation(*self._held_out_parts()[edges].T)

    def _held_out_parts(self) -> Floats:
        """The parts of each known edge's score, from a replay of the graph without its fold."""
        graph, params, learned = self._fitted()

        def parts_of_fold(fold: Positions) -> Floats:
            engine = StreamEngine.replayed(graph.hide_signs(fold), **params)
            return engine.parts(IdPairs.of_edges(graph, fold))

        if "held_out" not in learned:
            shape = (len(StreamExplanation._fields),)
            parts = cross_validated_scores(self._is_known(graph), parts_of_fold, shape)
            learned["held_out"] = frozen(parts)
        return learned["held_out"]

    def _probabilities(self, scores: Floats) -> Floats:
        return both_probabilities(scores)

    def _state(self) -> State:
        with lock_of(self):
            state = self._started().state()
        state.values["bipartite"] = self._checked_params()["bipartite"]
        return self._with_graph(state)

    @classmethod
    def _from_state(cls, state: State) -> Self:
        engine = StreamEngine.from_state(state)
        model = cls(bipartite=state.values["bipartite"], ties=engine.ties)
        model._engine, params = engine, model._checked_params()
        model._restore_graph(state, params)
        return model

    def __reduce__(self) -> str | tuple[Any, ...]:
        if self._engine is None:
            return super().__reduce__()
        return self._from_state, (self._state(),)


def engine_of(model: TrollStream) -> StreamEngine:
    """All that `model` has learned, for a caller that shares it with no other thread."""
    return model._started()  # noqa: SLF001
