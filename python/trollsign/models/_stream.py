"""TrollStream: an accurate probability for each event, as it happens."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Signs, blocks
from trollsign._base.locks import lock_of
from trollsign._base.notes import warn
from trollsign._base.odds import both_probabilities
from trollsign._base.saving import State, ensure
from trollsign.graph import SignedGraph
from trollsign.graph._internals import restored_graph, state_of_graph, topology_of
from trollsign.graph._state import ids_from, ids_state
from trollsign.graph._topology import pair_ids
from trollsign.models._model import Fit
from trollsign.models._streaming import ScaleWatch, StreamModel, checked_events
from trollsign.schema._times import pair_times

if TYPE_CHECKING:
    from trollsign.models._model import Learned

_NO_TIMES = np.empty(0)
_ARRAYS = {
    **dict.fromkeys(("nodes", "pasts", "waiting", "mood", "means"), np.float32),
    "covariance": np.float64,
    "clock": np.float64,
    "ends": np.uint32,
    "totals": np.uint64,
}


class StreamExplanation(NamedTuple):
    """Four parts per pair, which add up to its log-odds of a positive sign.

    Attributes:
        source: How the source has treated others and been treated, lately above all.
        target: The same for the target.
        pair: The earlier events between the two, either way, and how well the two go together.
        network: How friendly the whole stream is, usually and of late.

    Example:
        >>> import trollsign as ts
        >>> model = ts.TrollStream().partial_fit(["troll"] * 20, range(20), [-1] * 20)
        >>> bool(model.explain(["troll"], ["newcomer"]).source[0] < 0)
        True
    """

    source: Floats
    target: Floats
    pair: Floats
    network: Floats


class TrollStream(StreamModel):
    """Give each event of a stream a probability, then learn its sign, in constant time.

    It needs no fit beforehand, and new nodes are welcome. An event sees only earlier events: rows
    of equal time do not see each other, and a row without a time follows all rows before it. A late
    row joins the present moment, as if it had the latest time; after 100 late rows on end, it is
    the latest time that is taken to be wrong. A repeated pair is a new event. A row of unknown sign
    is only scored, and its sign may follow as a row of its own.

    How the stream is cut into batches changes nothing, nor does saving and loading. Threads may
    share a model. `fit(graph)` starts afresh, and replays the edges in time order, undated first.

    Args:
        bipartite: Sources and targets are named apart. `fit` also takes this from its graph.

    Example:
        >>> import trollsign as ts
        >>> model = ts.TrollStream()
        >>> chances = model.predict_proba_and_learn(["troll"] * 20, range(20), [-1] * 20)
        >>> float(chances[0, 1]), bool(chances[-1, 1] < 0.1)
        (0.5, True)
    """

    def __init__(self, *, bipartite: bool = False) -> None:
        self.bipartite = bipartite
        self._stream: _core.Stream | None = None
        self._named_apart = False
        self._scale = ScaleWatch()
        self._memo: dict[str, Any] = {}

    def partial_fit(self, sources: Any, targets: Any, signs: Any, times: Any = None) -> Self:
        """Learn from more events, in order. A batch with a bad entry changes nothing.

        Args:
            sources: The id that each event starts at.
            targets: The id that each event ends at.
            signs: Each event's sign or rating, with 0, NaN or `None` for unknown.
            times: When each happened, as numbers in any one unit or as dates, if that is known.

        Returns:
            The model itself.
        """
        self._take(sources, targets, signs, times)
        return self

    def predict_and_learn(self, sources: Any, targets: Any, signs: Any, times: Any = None) -> Signs:
        """Predict each of more events in turn, and then learn its sign.

        Args:
            sources: The id that each event starts at.
            targets: The id that each event ends at.
            signs: Each event's sign or rating, with 0, NaN or `None` for unknown.
            times: When each happened, as numbers in any one unit or as dates, if that is known.

        Returns:
            The likelier sign of each event, +1 or -1, from before it was learned.
        """
        return self._take(sources, targets, signs, times)[0]

    def predict_proba_and_learn(
        self, sources: Any, targets: Any, signs: Any, times: Any = None
    ) -> Floats:
        """Give each of more events a probability in turn, and then learn its sign.

        Args:
            sources: The id that each event starts at.
            targets: The id that each event ends at.
            signs: Each event's sign or rating, with 0, NaN or `None` for unknown.
            times: When each happened, as numbers in any one unit or as dates, if that is known.

        Returns:
            A row for each event, with the probabilities of -1 and of +1 from before it was learned.
        """
        return self._probabilities(self._take(sources, targets, signs, times)[1])

    def predict_proba_pairs(self, sources: Any, targets: Any, times: Any = None) -> Floats:
        """Estimate how likely each sign would be if a pair came next. Nothing is learned.

        Args:
            sources: The id that each pair starts at. It may be new to the model.
            targets: The id that each pair ends at. It may be new too.
            times: When each would happen. `None` or a blank is just after the last event.

        Returns:
            A row for each pair, with the probabilities of -1 and of +1.
        """
        return self._probabilities(self.decision_function_pairs(sources, targets, times))

    def explain(self, sources: Any, targets: Any, times: Any = None) -> StreamExplanation:
        """What the source, the target, the pair and the network would each add to a pair's score.

        Args:
            sources: The id that each pair starts at. It may be new to the model.
            targets: The id that each pair ends at. It may be new too.
            times: When each would happen. `None` or a blank is just after the last event.

        Returns:
            The four parts, each with a value per pair. They add up to `decision_function_pairs`.
        """
        starts, ends = pair_ids(sources, targets)
        return StreamExplanation(*self._parts(starts, ends, pair_times(times, len(starts))).T)

    @property
    def n_events_(self) -> int:
        """The known signs that it has learned from."""
        return self._totals()[0]

    @property
    def mistakes_(self) -> int:
        """The known signs so far that were not the likelier one."""
        return self._totals()[1]

    @property
    def late_rows_(self) -> int:
        """The rows so far whose time was earlier than the latest."""
        return self._totals()[2]

    @property
    def latest_time_(self) -> float | None:
        """The time of the present moment, or `None` if no row has had one."""
        return self._totals()[3]

    def _totals(self) -> tuple[int, int, int, float | None]:
        with lock_of(self):
            return (0, 0, 0, None) if self._stream is None else self._stream.totals()

    def _checked_params(self) -> dict[str, Any]:
        return {"bipartite": checks.flag("bipartite", self.bipartite)}

    def _has_started(self) -> bool:
        return self._stream is not None

    def _present(self) -> _core.Stream:
        """The stream so far, which starts empty. Call this under the lock."""
        if self._stream is None:
            self._named_apart = self._checked_params()["bipartite"]
            self._stream = _core.Stream(self._named_apart)
        return self._stream

    def _take(self, sources: Any, targets: Any, signs: Any, times: Any) -> tuple[Signs, Floats]:
        starts, ends, ratings = checked_events(sources, targets, signs)
        return self._learn_events(starts, ends, ratings, pair_times(times, len(ratings)))

    def _learn_events(
        self, sources: _core.Ids, targets: _core.Ids, ratings: Floats, times: Floats | None
    ) -> tuple[Signs, Floats]:
        times = _NO_TIMES if times is None else np.ascontiguousarray(times)
        with lock_of(self):
            self._scale.see(ratings)
            scores = self._present().learn(sources, targets, ratings, times)
        return self._signs_of(scores), scores

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        if graph.undirected:
            warn("TrollStream takes each edge of an undirected graph in the order of its ends.")
        named_apart, ids = params["bipartite"] or graph.bipartite, topology_of(graph).nodes.ids
        stream, order = _core.Stream(named_apart), None
        if graph.times is not None:
            order = np.argsort(np.nan_to_num(graph.times, nan=-np.inf), kind="stable")
        for block in blocks(graph.n_edges, self._BLOCK):
            rows = block if order is None else order[block]
            ends = ids.take(graph.sources[rows]), ids.take(graph.targets[rows])
            ratings = graph.signs[rows].astype(float)
            if graph.weights is not None:
                ratings *= graph.weights[rows]
            stream.learn(*ends, ratings, _NO_TIMES if graph.times is None else graph.times[rows])
        with lock_of(self):
            self._named_apart, self._stream, self._memo = named_apart, stream, {}
            self._scale = ScaleWatch(settled=bool(np.any(graph.signs < 0)))
        return {}

    def _parts(self, sources: _core.Ids, targets: _core.Ids, times: Floats | None) -> Floats:
        times = _NO_TIMES if times is None else np.ascontiguousarray(times)
        with lock_of(self):
            return self._present().explain(sources, targets, times)

    def _pair_scores(
        self, sources: _core.Ids, targets: _core.Ids, times: Floats | None = None
    ) -> Floats:
        return np.asarray(self._parts(sources, targets, times).sum(axis=1))

    def _probabilities(self, scores: Floats) -> Floats:
        return both_probabilities(scores)

    def _state(self) -> State:
        with lock_of(self):
            stream = self._present()
            values = self._checked_params() | {
                "named_apart": self._named_apart,
                "features": _core.stream_features(),
                "memo": copy.deepcopy(self._memo),
            }
            state = State(values, stream.arrays()).nested("ids", ids_state(stream.ids()))
        if self._fit is None:
            return state
        return state.nested("graph", state_of_graph(self._fit.graph))

    @classmethod
    def _from_state(cls, state: State) -> Self:
        model, values = cls(bipartite=state.values["bipartite"]), state.values
        ensure(values["features"] == _core.stream_features(), "its features are not TrollStream's")
        ensure(isinstance(values["memo"], dict), "its memo is not a table")
        arrays = {name: state.array(name, dtype, None) for name, dtype in _ARRAYS.items()}
        model._named_apart = checks.flag("named_apart", values["named_apart"])
        model._stream = _core.Stream.restore(
            model._named_apart, ids_from(state.part("ids")), arrays
        )
        # The first four numbers of the mood count negative signs.
        model._memo, model._scale = values["memo"], ScaleWatch(bool(arrays["mood"][:4].any()))
        if "graph" in values:
            model._keep(Fit(restored_graph(state.part("graph")), model._checked_params(), {}))
        return model

    def __reduce__(self) -> str | tuple[Any, ...]:
        if self._stream is None:
            return super().__reduce__()
        return self._from_state, (self._state(),)
