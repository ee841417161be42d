"""All that a TrollStream has learned, and how that is saved."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, blocks
from trollsign._base.notes import warn
from trollsign._base.saving import State, ensure
from trollsign.graph import SignedGraph
from trollsign.graph._internals import signed_weights, time_format_of
from trollsign.graph._state import ids_from, ids_state
from trollsign.models._pairs import IdPairs
from trollsign.models._streaming import ScaleValidator, time_order
from trollsign.schema import Schema
from trollsign.schema._times import RECENT, TimeFormat

TIES = ("unseen", "in_order")

_BLOCK = 1 << 21
#: Ties get a note once they have kept this many events, and this share of all events, from seeing
#: an event of their own source or target.
_MANY_TIES, _LARGE_SHARE_OF_TIES = 200, 1 / 3
#: The core's arrays, by the names that saved files fix: `pasts` has the pairs' histories,
#: `waiting` the present moment's ratings, `mood` the base rate, and `means` the coefficients.
_ARRAYS = {
    **dict.fromkeys(("nodes", "pasts", "waiting", "mood", "means"), np.float32),
    "covariance": np.float64,
    "clock": np.float64,
    "ends": np.uint32,
    "totals": np.uint64,
}


def _core_times(pairs: IdPairs) -> Floats:
    return np.empty(0) if pairs.times is None else np.ascontiguousarray(pairs.times)


class StreamEngine:
    """The compiled model, with the settings that it runs under. It takes no lock."""

    def __init__(self, core: _core.Stream, bipartite: bool, ties: str) -> None:
        self.core = core
        self.bipartite = bipartite
        self.set_ties(ties)
        self.time_format = TimeFormat()
        #: The schema of the latest table with named columns that a `ResumableStream` fed it.
        self.schema: Schema | None = None
        self.scale = ScaleValidator()
        #: Plain values and arrays of hashes that a `ResumableStream` saves with the model.
        self.memo: dict[str, Any] = {}
        self.memo_arrays: dict[str, NDArray[np.uint64]] = {}
        self._events_before = self.n_events
        self._has_warned_of_ties = False

    @classmethod
    def empty(cls, bipartite: bool, ties: str) -> StreamEngine:
        return cls(_core.Stream(bipartite), bipartite, ties)

    @classmethod
    def replayed(cls, graph: SignedGraph, bipartite: bool, ties: str) -> StreamEngine:
        """A new engine that has learned the edges of `graph` in time order."""
        engine = cls.empty(bipartite or graph.bipartite, ties)
        engine.time_format = time_format_of(graph)
        engine.scale = ScaleValidator(settled=bool(np.any(graph.signs < 0)))
        order = None if graph.times is None else time_order(graph.times)
        for block in blocks(graph.n_edges, _BLOCK):
            edges = block if order is None else order[block]
            engine.learn(IdPairs.of_edges(graph, edges), signed_weights(graph, edges))
        return engine

    @property
    def n_events(self) -> int:
        return self.core.totals()[0]

    def set_ties(self, ties: str) -> None:
        self.ties = checks.choice("ties", ties, TIES)
        self.core.set_ties_in_order(ties == "in_order")

    def learn(self, pairs: IdPairs, ratings: Floats) -> Floats:
        """Each event's log-odds of a positive sign, from before it was learned."""
        return self.core.learn(pairs.sources, pairs.targets, ratings, _core_times(pairs))

    def parts(self, pairs: IdPairs) -> Floats:
        """A row for each pair, with the four parts of its log-odds if it came next."""
        return self.core.explain(pairs.sources, pairs.targets, _core_times(pairs))

    def warn_of_costly_ties(self) -> None:
        """Say, once, if equal times are hiding much of what the model would predict from."""
        if self.ties == "in_order" or self._has_warned_of_ties:
            return
        n_tied, n_events = self.core.tied_events(), self.n_events - self._events_before
        if min(n_tied, n_events) >= max(_MANY_TIES, _LARGE_SHARE_OF_TIES * n_events):
            self._has_warned_of_ties = True
            warn(
                "many rows have the same time as other rows of their source or target. Rows of "
                "equal time do not see each other, which costs accuracy. If the rows are in the "
                'order in which they happened, pass `ties="in_order"`.',
                code="costly_ties",
                option="ties",
            )

    def state(self) -> State:
        values = {
            "named_apart": self.bipartite,
            "ties": self.ties,
            "time_format": list(self.time_format),
            "schema": None if self.schema is None else self.schema.to_plain(),
            "features": _core.stream_features(),
        }
        state = State(values, self.core.arrays()).nested("ids", ids_state(self.core.ids()))
        return state.nested("memo", State(copy.deepcopy(self.memo), self.memo_arrays))

    @classmethod
    def from_state(cls, state: State) -> StreamEngine:
        """The inverse of `state`. Format version 2 has no `ties`, `time_format` or `schema`."""
        values, memo = state.values, state.part("memo")
        ensure(values["features"] == _core.stream_features(), "its features are not TrollStream's")
        ensure(isinstance(memo.values, dict), "its memo is not a table")
        arrays = {name: state.array(name, dtype, None) for name, dtype in _ARRAYS.items()}
        bipartite = checks.flag("named_apart", values["named_apart"])
        core = _core.Stream.restore(bipartite, ids_from(state.part("ids")), arrays)
        engine = cls(core, bipartite, values.get("ties", "unseen"))
        if "time_format" in values:
            unit, day_first = values["time_format"]
            engine.time_format = TimeFormat.checked(unit, day_first)
        elif (latest := core.totals()[3]) is not None and latest < RECENT[1]:
            # A later time than that is a wild date, which says nothing about the unit.
            engine.time_format = TimeFormat.of_times(np.array([latest]))
        if values.get("schema") is not None:
            engine.schema = Schema.from_plain(values["schema"])
        # The first four numbers of the base rate count negative signs.
        engine.scale = ScaleValidator(settled=bool(arrays["mood"][:4].any()))
        engine.memo = memo.values
        engine.memo_arrays = {name: memo.array(name, np.uint64, None) for name in memo.arrays}
        return engine
