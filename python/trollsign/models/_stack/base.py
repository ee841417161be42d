"""What the models that are built on the stack's features have in common."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from trollsign._base.arrays import Floats, Positions
from trollsign._base.results import Columns
from trollsign._base.saving import State
from trollsign.graph import SignedGraph
from trollsign.graph._internals import restored_graph, state_of_graph
from trollsign.models._footprints import Footprint
from trollsign.models._model import Fit, Model, Uses
from trollsign.models._pairs import IdPairs, Pairs
from trollsign.models._stack import learning, saved, trees
from trollsign.models._stack.explanation import Explanation, about, explanation, part_columns
from trollsign.models._stack.reopened import Reopened
from trollsign.models._stack.scoring import Scorer
from trollsign.models._stack.specs import names_of
from trollsign.models._stack.tables import checked_tables, saved_tables
from trollsign.models._stack.task import Task

if TYPE_CHECKING:
    from trollsign.models._model import Learned, Shapes

_FOOTPRINT = Footprint(65, 450, 1200, 120_000, ("numpy",), timed=2.0, undirected=1.3)
_BOOSTED_FOOTPRINT = _FOOTPRINT._replace(
    per_edge=95, per_node=400, per_example=2100, examples=400_000
)


class StackModel(Model):
    """A model that weighs the stack's features. Its arguments include `boost` and `seed`."""

    _BLOCK = 1 << 20
    _scorer: Scorer | Reopened | None = None

    @abstractmethod
    def _task(self, graph: SignedGraph) -> Task:
        """What to learn from `graph`. It is asked for again when a saved model is opened."""

    def _uses(self) -> Uses:
        beyond_signs = not self.get_params().get("signs_only", False)
        return Uses(times=beyond_signs, ratings=beyond_signs)

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return _BOOSTED_FOOTPRINT if params["boost"] else _FOOTPRINT

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        if params["boost"]:
            trees.require_lightgbm()
        self._scorer = learning.learn(self._task(graph), params)
        return self._scorer.learned

    def _scorer_for(self, fit: Fit) -> Scorer | Reopened:
        if (scorer := self._scorer) is None or scorer.learned is not fit.learned:
            scorer = self._scorer = Reopened(self._task(fit.graph), fit.learned)
        return scorer

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        return self._scorer_for(fit).scores(pairs) - float(fit.learned["cut"])

    def _held_out_scores(self, edges: Positions) -> Floats:
        """A known edge is always scored without its own sign."""
        return self.decision_function(edges)

    def _explain(self, pairs: Pairs) -> Explanation:
        fit = self._fitted()
        scorer = self._scorer_for(fit)
        blocks = [scorer.explained(block) for block in pairs.blocks(self._BLOCK)]
        parts, situations = (np.concatenate(each, axis=1) for each in zip(*blocks, strict=True))
        explained = explanation(parts, situations, scorer.parts.attributes)
        return about(explained, fit.graph, pairs.edges)

    def _explain_ids(self, pairs: IdPairs) -> Explanation:
        return about(super()._explain_ids(pairs), self.graph_, pairs._replace(attributes=None))

    def _explanation_columns(self, explanation: Explanation, scores: Floats) -> Columns:
        graph, params, _ = self._fitted()
        # Boosted trees and a moved cut change the score beyond its parts.
        has_rest = params["boost"] or params.get("objective") == "mcc"
        rest = scores - explanation.total if has_rest else None
        return part_columns(explanation, graph.has_repeats, rest)

    def _complete_fit(self) -> Fit:
        """The fit with the arrays of every head, including those that no query has needed yet."""
        fit = self._fitted()
        if "weights" in fit.learned:
            return fit
        with self._scoring():
            return fit._replace(learned=fit.learned | self._scorer_for(fit).heads.arrays())

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        return saved.SHAPES

    def _state(self) -> State:
        graph, params, learned = self._complete_fit()
        arrays = {name: learned[name] for name in saved.SHAPES} | saved_tables(learned)
        names = names_of(saved.specs_of(self._task(graph), learned))
        state = State({"features": names}, {}).nested("graph", state_of_graph(graph))
        return state.nested("model", State(params, arrays))

    @classmethod
    def _from_state(cls, state: State) -> Self:
        graph, own = restored_graph(state.part("graph")), state.part("model")
        model = cls(**own.values)
        params, task = model._checked_params(), model._task(graph)
        learned = saved.learned_from(own, state.values.get("features"), task)
        model._keep(Fit(graph, params, learned | checked_tables(own, task.graph)))
        return model

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in vars(self).items() if name != "_scorer"}
        return state if self._fit is None else state | {"_fit": self._complete_fit()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._fit is not None:
            self._keep(self._fit._replace(learned=saved.upgraded(self._fit.learned)))
