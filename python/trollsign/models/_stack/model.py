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
    """The most accurate model, and the one that gives probabilities.

    It weighs posterior trollness and unpleasantness, what each end's neighbours are like, the
    reverse edge, signed triads, a low-rank affinity, and any times, magnitudes, repeated pairs and
    attributes. Newcomers, nodes whose signs are all blank, and edges later than the known signs
    each get weights of their own. A known edge is scored out of fold, so its score is as honest as
    that of a blank one, and a low probability of its sign marks a label worth a second look.

    Args:
        objective: `"accuracy"` predicts the likelier sign; `"mcc"` moves the cut to favour the MCC.
        boost: Add boosted trees. Fitting them needs the `boost` extra; predicting does not.
        seed: Fixes the sample and the folds that the weights are learned from.
        signs_only: Ignore times, magnitudes and attributes, to compare with methods without them.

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
        """The probability of +1 from which the prediction is +1."""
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
