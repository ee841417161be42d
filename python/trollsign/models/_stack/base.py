"""What the models that are built on the stack's features have in common."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from trollsign._base import checks
from trollsign._base.arrays import Floats, Positions
from trollsign._base.extras import require
from trollsign._base.results import Columns
from trollsign._base.saving import State
from trollsign.graph import SignedGraph
from trollsign.graph._internals import restored_graph, state_of_graph, topology_of
from trollsign.models._footprints import Footprint
from trollsign.models._model import Fit, Model, Uses
from trollsign.models._pairs import IdPairs, Pairs
from trollsign.models._stack import attribute_task, learning, saved, shift, trees
from trollsign.models._stack.edge_features import edge_feature_columns
from trollsign.models._stack.explanation import Explanation, about, explanation, part_columns
from trollsign.models._stack.reopened import Reopened, network_of
from trollsign.models._stack.scoring import Scorer
from trollsign.models._stack.specs import names_of
from trollsign.models._stack.tables import checked_tables, saved_tables
from trollsign.models._stack.task import Task

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from trollsign.models._model import Learned, Shapes

_FOOTPRINT = Footprint(45, 550, 700, 120_000, ("numpy",), timed=2.0, undirected=1.3)
_BOOSTED_FOOTPRINT = _FOOTPRINT._replace(
    per_edge=95, per_node=400, per_example=2100, examples=400_000
)


class _LearnedWithScorer(dict[str, NDArray[Any]]):
    """A fit's arrays with their scorer, which alone can learn the heads that are still missing.

    Keeping the two together means that a later fit, finished or not, cannot separate them.
    """

    scorer: Scorer | Reopened | None = None


class StackModel(Model):
    """A model that weighs the stack's features. Its arguments include `boost` and `seed`."""

    _BLOCK = 1 << 20

    @abstractmethod
    def _task(self, graph: SignedGraph) -> Task:
        """What to learn from `graph`. It is asked for again when a saved model is opened."""

    def edge_features(self, edges: ArrayLike | None = None) -> Any:
        """Return the model's features, so that you can train your own model on them. Needs pandas.

        The features of a known edge are computed out of fold, while its sign and up to a sixth of
        the other signs are hidden. That takes a pass over the graph for each fold.

        Args:
            edges: Positions in the fitted graph's edge order, or a boolean mask. `None` is every
                edge.

        Returns:
            A pandas frame with a named column of numbers for each feature, and a row for each of
            `edges`. Its index holds their positions.

        Example:
            >>> import trollsign as ts
            >>> model = ts.TrollStack().fit(ts.datasets.synthetic(200, 3000, seed=0))
            >>> model.edge_features([0, 1]).columns[:2].tolist()
            ['source.log_odds', 'source.effect']
        """
        pandas, fit = require("pandas", "frames"), self._fitted()
        positions = checks.edges(edges, fit.graph.n_edges)
        with self._scoring():
            features = self._scorer_for(fit).features
            columns = edge_feature_columns(features, positions, fit.params["seed"])
        return pandas.DataFrame(columns, pandas.Index(positions, name="edge"), copy=False)

    def warm_up(self) -> Self:
        """Prepare the model, so that its first predictions are as fast as later ones.

        A model learns the weights for a rare situation, and indexes its graph, when a prediction
        first needs them. A service should call this after `fit` or `trollsign.load`, so that no
        request has to wait for that. The scores are the same either way.

        Returns:
            The model itself.

        Example:
            >>> import trollsign as ts
            >>> model = ts.TrollStack().fit(ts.datasets.synthetic(200, 3000, seed=0)).warm_up()
            >>> len(model.predict_pairs([1], [2]))
            1
        """
        fit = self._complete_fit()
        with self._scoring():
            network = self._scorer_for(self._fitted()).features.network
        # One query of each kind builds the indexes of ids, pairs and times.
        ids = topology_of(fit.graph).nodes.ids
        source, target = (ids.take(end[:1]) for end in (fit.graph.sources, fit.graph.targets))
        times = fit.learned["horizons"][-1:] if network.timed else None
        self._score_ids(IdPairs(source, target, times))
        self.decision_function([0])
        return self

    def _uses(self) -> Uses:
        beyond_signs = not self.get_params().get("signs_only", False)
        return Uses(times=beyond_signs, ratings=beyond_signs, attributes=beyond_signs)

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return _BOOSTED_FOOTPRINT if params["boost"] else _FOOTPRINT

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        if params["boost"]:
            trees.require_lightgbm()
        task = self._task(graph)
        attribute_arrays: Learned = {}
        if not params.get("signs_only"):
            task, attribute_arrays = attribute_task.with_fitted_attributes(task, params["seed"])
        scorer = learning.learn(task, params)
        learned = _LearnedWithScorer(scorer.learned | attribute_arrays)
        learned.scorer = scorer
        if params.get("objective") == "mcc" and graph.signs.min() < 0 < graph.signs.max():
            learned["cut"] = np.array(learning.mcc_cut(graph, scorer, params["seed"]))
        return learned

    def _keep(self, fit: Fit) -> None:
        if not isinstance(fit.learned, _LearnedWithScorer):
            fit = fit._replace(learned=_LearnedWithScorer(fit.learned))
        super()._keep(fit)

    def _scorer_for(self, fit: Fit) -> Scorer | Reopened:
        learned = fit.learned
        assert isinstance(learned, _LearnedWithScorer)
        if learned.scorer is None:
            task = attribute_task.with_saved_attributes(self._task(fit.graph), State({}, learned))
            learned.scorer = Reopened(network_of(task, learned), task.sources, dict(learned))
        return learned.scorer

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        if pairs.edges is None:
            shift.note_unfamiliar_pairs(pairs, fit.learned["horizons"], fit.learned["scales"])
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
        """The fit with plain arrays for every head, even those that no query has needed yet."""
        fit = self._fitted()
        if "weights" in fit.learned:
            return fit._replace(learned=dict(fit.learned))
        with self._scoring():
            scorer = self._scorer_for(fit)
            arrays = scorer.heads.arrays() | scorer.held_out.arrays()
        return fit._replace(learned=fit.learned | arrays)

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        return saved.SHAPES

    def _state(self) -> State:
        graph, params, learned = self._complete_fit()
        arrays = {name: learned[name] for name in saved.SHAPES} | saved_tables(learned)
        arrays |= attribute_task.attribute_arrays(learned)
        names = names_of(self._scorer_for(self._fitted()).specs)
        state = State({"features": names}, {}).nested("graph", state_of_graph(graph))
        return state.nested("model", State(params, arrays))

    @classmethod
    def _from_state(cls, state: State) -> Self:
        graph, own = restored_graph(state.part("graph")), state.part("model")
        model = cls(**own.values)
        params = model._checked_params()
        task = attribute_task.with_saved_attributes(model._task(graph), own)
        learned = saved.learned_from(own, state.values.get("features"), task)
        network = network_of(task, learned)
        learned |= checked_tables(own, network) | attribute_task.attribute_arrays(own.arrays)
        opened = _LearnedWithScorer(learned)
        opened.scorer = Reopened(network, task.sources, learned)
        model._keep(Fit(graph, params, opened))
        return model

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | ({} if self._fit is None else {"_fit": self._complete_fit()})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._fit is not None:
            self._keep(self._fit._replace(learned=saved.upgraded(self._fit.learned)))
