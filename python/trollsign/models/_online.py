"""Learning from a stream of edges, one at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Signs, blocks
from trollsign._base.locks import lock_of
from trollsign._base.notes import counted
from trollsign._base.saving import State, ensure
from trollsign.exceptions import NotFittedError
from trollsign.graph import SignedGraph
from trollsign.graph._state import ids_from, ids_state
from trollsign.models._pairs import IdPairs
from trollsign.models._streaming import ScaleValidator, StreamModel, checked_events

if TYPE_CHECKING:
    from trollsign.models._model import Learned


def _empty_learner() -> _core.Online:
    return _core.Online(_core.Ids.unpack(b""), [np.zeros((0, 2), np.uint32)] * 2, ([0.0] * 3, 0, 0))


class OnlineLearner(StreamModel):
    """Predict each edge of a stream, then learn its sign, in constant time.

    On any sequence the expected mistakes are at most Psi + O(sqrt(|V| Psi) + |V|), where Psi is the
    smaller of Psi_out and Psi_in. The results do not depend on how the stream is divided into
    batches. A node's roles as source and as target are learned separately, so a bipartite stream
    needs no option.

    `fit(graph)` starts afresh with the edges of a graph, in their order. The predictions within
    the stream are drawn at random, as the guarantee needs; `predict_pairs` gives the likelier sign.
    Ratings that look like 0/1 labels or stars get one `TrollsignWarning`.
    Threads may share a learner: each batch is learned whole, one after another.

    Args:
        seed: Fixes the draws. `None` gives each stream draws of its own.

    Example:
        >>> import trollsign as ts
        >>> model = ts.OnlineLearner(seed=0)
        >>> model = model.partial_fit(["troll"] * 20, list(range(20)), [-1] * 20)
        >>> model.predict_pairs(["troll"], ["newcomer"]).tolist()
        [-1]
    """

    def __init__(self, *, seed: int | None = None) -> None:
        self.seed = seed
        self._stream: _core.Online | None = None
        self._seed = 0
        self._scale = ScaleValidator()

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from an earlier release has no validator.
        vars(self).update({"_scale": ScaleValidator()} | vars(self) | state)

    def partial_fit(self, sources: Any, targets: Any, signs: Any) -> Self:
        """Learn from more edges, in order.

        An edge of unknown sign teaches nothing. If any entry is invalid, the model stays unchanged.

        Args:
            sources: The id that each edge starts at. New nodes are welcome.
            targets: The id that each edge ends at.
            signs: Each edge's sign: positive, negative, or 0, NaN or `None` for unknown.

        Returns:
            The model itself.
        """
        self.predict_and_learn(sources, targets, signs)
        return self

    def predict_and_learn(self, sources: Any, targets: Any, signs: Any) -> Signs:
        """Predict each edge in turn, and then learn its sign.

        An edge of unknown sign is only predicted. If any entry is invalid, the model stays
        unchanged.

        Args:
            sources: The id that each edge starts at. New nodes are welcome.
            targets: The id that each edge ends at.
            signs: Each edge's sign: positive, negative, or 0, NaN or `None` for unknown.

        Returns:
            +1 or -1 for each edge, as predicted before its sign was learned.
        """
        return self._learn_ids(*checked_events(sources, targets, signs))

    def _learn_ids(self, sources: _core.Ids, targets: _core.Ids, ratings: Floats) -> Signs:
        known = _core.signs_of(ratings, 0)
        with lock_of(self):
            self._scale.observe(ratings)
            if self._stream is None:
                self._seed, self._stream = self._checked_params()["seed"], _empty_learner()
            return self._stream.learn(sources, targets, known, self._seed)

    def _learn_events(
        self, sources: _core.Ids, targets: _core.Ids, ratings: Floats, times: Floats | None
    ) -> tuple[Signs, Floats]:
        drawn = self._learn_ids(sources, targets, ratings)
        return drawn, drawn.astype(float)

    @property
    def mistakes_(self) -> int:
        """The number of wrong predictions in the stream so far."""
        with lock_of(self):
            return 0 if self._stream is None else self._stream.totals()[2]

    @property
    def expected_mistakes_(self) -> float:
        """The mean of `mistakes_` over all seeds, which the guarantee bounds."""
        with lock_of(self):
            return 0.0 if self._stream is None else self._stream.totals()[0][1]

    def _checked_params(self) -> dict[str, Any]:
        return {"seed": checks.seed(self.seed)}

    def _fit_summary(self) -> str | None:
        with lock_of(self):
            if self._stream is None:
                return None
            _, steps, mistakes = self._stream.totals()
        return f"after {counted(steps, 'event')}, with {counted(mistakes, 'mistake')}"

    def _has_started(self) -> bool:
        return self._stream is not None

    def _started(self) -> _core.Online:
        if self._stream is None:
            raise NotFittedError("this OnlineLearner is not fitted; call fit or partial_fit first")
        return self._stream

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        stream = _empty_learner()
        for rows in blocks(graph.n_edges, self._BLOCK):
            pairs = IdPairs.of_edges(graph, rows)
            stream.learn(pairs.sources, pairs.targets, graph.signs[rows], params["seed"])
        with lock_of(self):
            self._seed, self._stream = params["seed"], stream
            self._scale = ScaleValidator(settled=bool(np.any(graph.signs < 0)))
        return {}

    def _score_ids(self, pairs: IdPairs) -> Floats:
        with lock_of(self):
            return self._started().probabilities(pairs.sources, pairs.targets) - 0.5

    def _state(self) -> State:
        with lock_of(self):
            stream = self._started()
            combiner, steps, mistakes = stream.totals()
            arrays = {"tallies": np.stack(stream.tallies()), "top": np.array(combiner)}
            state = State({"seed": self._seed, "steps": steps, "mistakes": mistakes}, arrays)
            state = state.nested("ids", ids_state(stream.ids()))
        return self._with_graph(state)

    @classmethod
    def _from_state(cls, state: State) -> Self:
        model, ids = cls(seed=state.values["seed"]), ids_from(state.part("ids"))
        tallies = state.array("tallies", np.uint32, 2, len(ids), 2)
        combiner = state.array("top", float, 3)
        ensure(combiner[1:].min() >= 0, "a loss is negative")
        steps, mistakes = (
            checks.integer(n, state.values[n], 0, 2**62) for n in ("steps", "mistakes")
        )
        model._seed = checks.integer("seed", model.seed, 0, 2**64 - 1)
        model._stream = _core.Online(ids, list(tallies), (combiner.tolist(), steps, mistakes))
        model._scale = ScaleValidator(settled=bool(tallies[..., 0].any()))
        ensure(len(model._stream.ids()) == len(ids), "two nodes have one name")
        model._restore_graph(state, {})
        return model

    def __reduce__(self) -> str | tuple[Any, ...]:
        if self._stream is None:
            return super().__reduce__()
        return self._from_state, (self._state(),), {"seed": self.seed}
