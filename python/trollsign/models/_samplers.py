"""The paper's active learners: sample each node's edges, then apply BLC to the sample."""

from typing import Any

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Signs
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.models._active import ActiveModel
from trollsign.models._blc import BLC
from trollsign.models._footprints import Footprint

DRAWS = ("theorem", "capped")


class _Sampler(ActiveModel, BLC):
    def __init__(
        self,
        features: str = "tu",
        *,
        seed: int | None = None,
        threshold: float | None = None,
        objective: str = "accuracy",
        tie: int = 1,
        reciprocal: bool = False,
        weighted: bool = False,
    ) -> None:
        super().__init__(
            features,
            threshold=threshold,
            objective=objective,
            tie=tie,
            reciprocal=reciprocal,
            weighted=weighted,
        )
        self.seed = seed

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return Footprint(per_edge=8, per_node=10, replaceable=False)

    def _checked_params(self) -> dict[str, Any]:
        return super()._checked_params() | {"seed": self._kept_seed(self.seed)}

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> dict[str, tuple[Any, ...]]:
        return super()._shapes(graph, params) | {"queried": ("int8", graph.n_edges)}

    def _choose(self, graph: SignedGraph, params: dict[str, Any]) -> Signs:
        draws = params.get("draws", "one")
        return _core.select(topology_of(graph).edges, params["features"], draws, params["seed"])


class ALCone(_Sampler):
    """Query one random edge per node, then predict the other signs from the answers.

    An edge `i -> j` is predicted negative when `t(i)`, `u(j)` or their sum exceeds a threshold.
    Trollness `t` and unpleasantness `u` are the negative shares of a node's queried outgoing and
    incoming edges. With one feature it makes at most 2 Psi mistakes in expectation, where Psi is
    the sum of each node's count of its rarer sign.

    Args:
        features: `"t"` draws from each node's outgoing edges and predicts from `t`. `"u"` draws
            from its incoming edges and predicts from `u`. `"tu"` draws from both and predicts from
            their sum.
        seed: Fixes the draws. `None` gives each model object draws of its own.
        threshold: A fixed threshold. By default it is 1/2 for one feature. For two features, it is
            the best threshold on the known edges.
        objective: What the learned threshold maximises: `"accuracy"` or `"mcc"`.
        tie: The sign for a score exactly on the threshold: 1 or -1.
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        weighted: Weight each edge in `t` and `u` by the magnitude of its rating.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> model = ts.ALCone(seed=0).fit(graph)
        >>> rest = model.graph_.unknown_edges
        >>> ts.metrics.accuracy(graph.signs[rest], model.predict(rest)) > 0.6
        True
    """


class ALClog(_Sampler):
    """Query a logarithmic number of random edges per node, then predict the other signs.

    An edge `i -> j` is predicted negative when `t(i)`, `u(j)` or their sum exceeds a threshold.
    Trollness `t` and unpleasantness `u` are the negative shares of a node's queried outgoing and
    incoming edges.

    Args:
        features: `"t"` draws from each node's outgoing edges and predicts from `t`. `"u"` draws
            from its incoming edges and predicts from `u`. `"tu"` draws from both and predicts from
            their sum.
        seed: Fixes the draws. `None` gives each model object draws of its own.
        draws: How many draws, with replacement, a node of degree d makes. `"theorem"` is 4
            ceil(ln(d + 1)); `"capped"` is max(1, min(d, 4 ceil(ln d))), as in the paper's tables.
        threshold: A fixed threshold. By default it is 1/2 for one feature. For two features, it is
            the best threshold on the known edges.
        objective: What the learned threshold maximises: `"accuracy"` or `"mcc"`.
        tie: The sign for a score exactly on the threshold: 1 or -1.
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        weighted: Weight each edge in `t` and `u` by the magnitude of its rating.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> model = ts.ALClog(seed=0).fit(graph)
        >>> rest = model.graph_.unknown_edges
        >>> ts.metrics.accuracy(graph.signs[rest], model.predict(rest)) > 0.7
        True
    """

    def __init__(
        self,
        features: str = "tu",
        *,
        seed: int | None = None,
        draws: str = "theorem",
        threshold: float | None = None,
        objective: str = "accuracy",
        tie: int = 1,
        reciprocal: bool = False,
        weighted: bool = False,
    ) -> None:
        super().__init__(
            features,
            seed=seed,
            threshold=threshold,
            objective=objective,
            tie=tie,
            reciprocal=reciprocal,
            weighted=weighted,
        )
        self.draws = draws

    def _checked_params(self) -> dict[str, Any]:
        return super()._checked_params() | {"draws": checks.choice("draws", self.draws, DRAWS)}
