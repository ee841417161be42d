"""The paper's rule: threshold trollness, unpleasantness, or their sum."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Signs, Tallies
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.models._model import Fit, Model, Pairs, Uses

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from trollsign.models._model import Learned, Shapes

FEATURES = ("t", "u", "tu")
OBJECTIVES = ("accuracy", "mcc")


def negative_shares(tallies: Tallies) -> Floats:
    """Each node's negative share, or 1/2 without a known edge."""
    totals = tallies[:, 0] + tallies[:, 1]
    shares = np.full(len(totals), 0.5)
    np.divide(tallies[:, 0], totals, out=shares, where=totals > 0)
    return shares


def as_fraction(threshold: float) -> tuple[int, int]:
    """The simple fraction that a float stands for, so that 0.4 ties with 2 edges of 5."""
    from fractions import Fraction

    exact = Fraction(min(max(threshold, -1.0), 3.0))
    simple = exact.limit_denominator(10**7)
    return (
        simple if float(simple) == exact else exact.limit_denominator(2**100)
    ).as_integer_ratio()


def pack_fraction(fraction: tuple[int, int]) -> NDArray[np.uint8]:
    """Two 128-bit integers as little-endian bytes."""
    return np.array([list(part.to_bytes(16, "little", signed=True)) for part in fraction], np.uint8)


def unpack_fraction(packed: NDArray[np.uint8]) -> tuple[int, int]:
    numerator, denominator = (int.from_bytes(row, "little", signed=True) for row in packed)
    return numerator, denominator


def _tallies(graph: SignedGraph, weighted: bool) -> list[Tallies]:
    weights = graph.weights if weighted else None
    # Equal weights are not added up, since rounding could split a tie.
    if weights is None or weights.max() == weights.min(initial=np.inf, where=weights > 0):
        return _core.tallies(topology_of(graph).edges, graph.signs)
    return _core.weighted_tallies(topology_of(graph).edges, graph.signs, weights)


class BLC(Model):
    """Predict that `i -> j` is negative when `t(i)`, `u(j)` or their sum exceeds a threshold.

    Trollness `t` and unpleasantness `u` are the negative shares of a node's known outgoing and
    incoming edges. Fitting takes linear time and a prediction constant time.

    Args:
        features: What is compared with the threshold: `"t"`, `"u"`, or `"tu"` for their sum.
        threshold: A fixed threshold. By default it is 1/2 for one feature. For two features, it is
            the best threshold on the known edges.
        objective: What the learned threshold maximises: `"accuracy"` or `"mcc"`.
        tie: The sign for a score exactly on the threshold: 1 or -1.
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        weighted: Weight each edge in `t` and `u` by the magnitude of its rating.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.SignedGraph.from_edges([1, 1, 2, 2], [3, 4, 3, 4], [-1, None, 1, None])
        >>> ts.BLC("t").fit(graph).predict(graph.unknown_edges).tolist()
        [-1, 1]
    """

    def __init__(
        self,
        features: str = "tu",
        *,
        threshold: float | None = None,
        objective: str = "accuracy",
        tie: int = 1,
        reciprocal: bool = False,
        weighted: bool = False,
    ) -> None:
        self.features = features
        self.threshold = threshold
        self.objective = objective
        self.tie = tie
        self.reciprocal = reciprocal
        self.weighted = weighted

    @property
    def trollness_(self) -> Floats:
        """The trollness of each of `graph_.nodes`, or 1/2 if it has no known outgoing edge."""
        return negative_shares(self._fitted().learned["outgoing"])

    @property
    def unpleasantness_(self) -> Floats:
        """The unpleasantness of each of `graph_.nodes`, or 1/2 if it has no known incoming edge."""
        return negative_shares(self._fitted().learned["incoming"])

    @property
    def threshold_(self) -> float:
        """The threshold in use. With -1 or 3, every edge gets the same sign."""
        numerator, denominator = unpack_fraction(self._fitted().learned["threshold"])
        return numerator / denominator

    def predict(self, edges: ArrayLike | None = None) -> Signs:
        graph, params, learned = self._fitted()
        if "predictions" not in learned or params["reciprocal"]:
            return super().predict(edges)
        # The search for the threshold has already settled every edge that is not next to it.
        positions = checks.edges(edges, graph.n_edges)
        signs = _core.gather_signs(learned["predictions"], positions)
        undecided = _core.positions(signs, False)
        signs[undecided] = super().predict(positions[undecided])
        return signs

    def _checked_params(self) -> dict[str, Any]:
        fixed = self.threshold is not None
        return {
            "features": checks.choice("features", self.features, FEATURES),
            "threshold": checks.number("threshold", self.threshold) if fixed else None,
            "objective": checks.choice("objective", self.objective, OBJECTIVES),
            "tie": checks.choice("tie", self.tie, (1, -1)),
            "reciprocal": checks.flag("reciprocal", self.reciprocal),
            "weighted": checks.flag("weighted", self.weighted),
        }

    def _uses(self) -> Uses:
        return Uses(ratings=bool(self.weighted))

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        edges, signs = topology_of(graph).edges, graph.signs
        outgoing, incoming = _tallies(graph, params["weighted"])
        shortcuts: Learned = {}
        if params["threshold"] is not None:
            threshold = as_fraction(params["threshold"])
        elif params["features"] == "tu":
            mcc = params["objective"] == "mcc"
            threshold, shortcuts["predictions"] = _core.best_threshold(
                edges, signs, outgoing, incoming, mcc
            )
        else:
            threshold = (1, 2)
        # The margin of a node without a known edge has the sign that is more frequent overall.
        fallback = 0.0
        if params["features"] != "tu":
            fallback = 0.5 - float(np.count_nonzero(signs < 0) / np.count_nonzero(signs))
        return shortcuts | {
            "outgoing": outgoing,
            "incoming": incoming,
            "threshold": pack_fraction(threshold),
            "fallback": np.array(fallback),
        }

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        tallies = (np.uint32, graph.n_nodes, 2)
        return {
            "outgoing": tallies,
            "incoming": tallies,
            "threshold": (np.uint8, 2, 16),
            "fallback": (np.float64,),
        }

    def _check_loaded(self, fit: Fit) -> None:
        numerator, denominator = unpack_fraction(fit.learned["threshold"])
        if denominator <= 0 or not -denominator <= numerator <= 3 * denominator:
            raise ValueError("the threshold is out of range")
        totals = (
            fit.learned[side].sum(axis=1, dtype=np.int64) for side in ("outgoing", "incoming")
        )
        if sum(total.max(initial=0) for total in totals) >= 2**32:
            raise ValueError("the counts are out of range")

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        outgoing, incoming = fit.learned["outgoing"], fit.learned["incoming"]
        threshold, features = unpack_fraction(fit.learned["threshold"]), fit.params["features"]
        if features == "tu":
            ends = pairs.sources, pairs.targets
            return _core.two_feature_margins(outgoing, incoming, *ends, threshold)
        side = (outgoing, pairs.sources) if features == "t" else (incoming, pairs.targets)
        return _core.one_feature_margins(*side, threshold, float(fit.learned["fallback"]))
