"""The protocol of models that choose which signs to learn from."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Positions, Signs, frozen
from trollsign._base.columns import as_column, as_ratings
from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph
from trollsign.models._footprints import memory_errors
from trollsign.models._model import Fit, Model

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def _query_oracle(
    oracle: Callable[[Positions], ArrayLike], graph: SignedGraph, edges: Positions, weighted: bool
) -> SignedGraph:
    role = "the oracle's answer"
    answers = as_column(oracle(frozen(edges)), role)
    if len(answers) != len(edges):
        raise InputError(
            f"the oracle gave {counted(len(answers), 'sign')} for {len(edges):,} edges"
        )
    ratings = np.nan_to_num(as_ratings(answers, role))
    if not weighted and (wrong := ratings != np.sign(ratings)).any():
        at = int(np.argmax(wrong))
        raise InputError(f"{role}[{at}] is {ratings[at]:g}; expected +1, -1, or 0 for unknown")
    return graph.hide_signs(None).with_signs(edges, answers)


class ActiveModel(Model):
    """A model that reads only the signs of the edges that it selects."""

    _own_seed: int | None = None

    def _kept_seed(self, seed: int | None) -> int:
        """A seed of `None` is drawn once, so that `select` and a later `fit` agree."""
        if seed is None and self._own_seed is None:
            self._own_seed = checks.seed(None)
        return checks.seed(self._own_seed if seed is None else seed)

    @abstractmethod
    def _choose(self, graph: SignedGraph, params: dict[str, Any]) -> Signs:
        """1 for each edge to query, else 0, from the topology alone."""

    def select(self, graph: SignedGraph) -> Positions:
        """Choose the edges worth labelling. No sign is read.

        Args:
            graph: The graph to choose from.

        Returns:
            The positions of the edges, sorted and distinct.
        """
        graph, params = checked_graph(graph), self._checked_params()
        self._check_repeats(graph)
        with memory_errors(f"select with {type(self).__name__}", self._footprint(params), graph):
            return _core.positions(self._choose(graph, params), True)

    def fit(
        self, graph: SignedGraph, oracle: Callable[[Positions], ArrayLike] | None = None
    ) -> Self:
        """Learn from the signs of the edges that `select` gives.

        Args:
            graph: The graph to choose edges from.
            oracle: A function that labels edges. It is called once with their positions, and
                returns +1, -1 or 0 (unknown) for each. A weighted model takes ratings too. Without
                an oracle the signs come from `graph`.

        Returns:
            The model itself, fitted.

        Example:
            >>> import trollsign as ts
            >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
            >>> blank = graph.hide_signs(None)
            >>> model = ts.ALCone(seed=0).fit(blank, oracle=lambda edges: graph.signs[edges])
            >>> model.queried_.tolist() == model.select(blank).tolist()
            True
        """
        params = self._checked_params()
        if oracle is not None and not callable(oracle):
            raise InputError(f"oracle must be a function of edges; got {type(oracle).__name__}")
        with self._fitting(checked_graph(graph), params):
            self._keep(self._queried_fit(graph, params, oracle))
        return self

    def _queried_fit(
        self,
        graph: SignedGraph,
        params: dict[str, Any],
        oracle: Callable[[Positions], ArrayLike] | None,
    ) -> Fit:
        queried = self._choose(graph, params)
        if oracle is None:
            seen = graph.keep_signs(queried.view(bool))
        else:
            seen = _query_oracle(
                oracle, graph, _core.positions(queried, True), params.get("weighted", False)
            )
        if not np.count_nonzero(seen.signs):
            raise InputError("none of the selected edges has a known sign to learn from")
        return Fit(seen, params, self._learn(seen, params) | {"queried": queried})

    @property
    def queried_(self) -> Positions:
        """The positions of the edges whose signs `fit` asked for."""
        return _core.positions(self._fitted().learned["queried"], True)
