"""The estimator."""

from __future__ import annotations

from typing import Any

from trollsign._base import checks
from trollsign._base.arrays import Floats
from trollsign._base.odds import both_probabilities, sigmoid
from trollsign.graph import SignedGraph
from trollsign.models._blc import OBJECTIVES
from trollsign.models._probabilities import ProbabilityModel
from trollsign.models._stack.base import StackModel

# Pickles of the first release look for this class here.
from trollsign.models._stack.explanation import Explanation as Explanation
from trollsign.models._stack.task import Task


class TrollStack(StackModel, ProbabilityModel):
    """The default and most accurate model, which predicts signs and their probabilities.

    It is a logistic regression on features of the graph: how the source treats others, how the
    target is treated, their common neighbours and the reverse edge. It also uses any times,
    ratings, repeated pairs and attributes. Separate weights are learned for new nodes, for nodes
    without a known sign, and for edges that are later than the known signs.

    A known edge is scored without its own sign (out of fold). If that sign gets a low probability,
    the label may be wrong.

    Args:
        objective: `"accuracy"` predicts the more likely sign. `"mcc"` moves the threshold to
            maximise the Matthews correlation coefficient, which finds more edges of the rarer sign.
        boost: Add gradient-boosted trees, which is slower and slightly more accurate. Fitting them
            needs the `boost` extra; predicting does not.
        seed: Fixes the sample and the folds that the weights are learned from.
        signs_only: Ignore times, the magnitudes of ratings, and attributes. This is for comparisons
            with methods that cannot use them.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> model = ts.TrollStack().fit(train)
        >>> ts.metrics.accuracy(graph.signs[test], model.predict(test)) > 0.8
        True
        >>> model.predict_proba(test).shape
        (600, 2)
    """

    def __init__(
        self,
        *,
        objective: str = "accuracy",
        boost: bool = False,
        seed: int | None = 0,
        signs_only: bool = False,
    ) -> None:
        self.objective = objective
        self.boost = boost
        self.seed = seed
        self.signs_only = signs_only

    @property
    def threshold_(self) -> float:
        """The lowest probability of +1 at which the model predicts +1."""
        return float(sigmoid(self._fitted().learned["cut"]))

    def _checked_params(self) -> dict[str, Any]:
        return {
            "objective": checks.choice("objective", self.objective, OBJECTIVES),
            "boost": checks.flag("boost", self.boost),
            "seed": checks.seed(self.seed),
            "signs_only": checks.flag("signs_only", self.signs_only),
        }

    def _task(self, graph: SignedGraph) -> Task:
        return Task(graph)

    def _probabilities(self, scores: Floats) -> Floats:
        return both_probabilities(scores + self._fitted().learned["cut"])

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from the first release lacks `signs_only`."""
        super().__setstate__({"signs_only": False} | state)
