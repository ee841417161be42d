"""The estimator."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from trollsign._base import checks
from trollsign._base.arrays import Floats
from trollsign._base.results import Columns
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.models._model import Fit
from trollsign.models._pairs import Pairs
from trollsign.models._ratings.effects import RatingEffects
from trollsign.models._ratings.scale import Scale, require_ratings
from trollsign.models._stack.base import StackModel
from trollsign.models._stack.task import Task

if TYPE_CHECKING:
    from typing import NoReturn

    from numpy.typing import ArrayLike


class RatingRegressor(StackModel):
    """Predicts the rating itself, on the input's own scale and within the range of its ratings.

    It has TrollStack's features, and treats times, newcomers, repeated pairs and attributes in the
    same way. A neutral rating is a known rating. `decision_function` gives a predicted rating's
    distance from the midpoint, which is positive on the friendly side.

    Args:
        boost: Add gradient-boosted trees, which is slower and slightly more accurate. Fitting them
            needs the `boost` extra; predicting does not.
        seed: Fixes the sample and the folds that the weights are learned from.

    Example:
        >>> import numpy as np
        >>> import trollsign as ts
        >>> rng = np.random.default_rng(0)
        >>> users, items = np.divmod(rng.permutation(100 * 50)[:3000], 50)
        >>> stars = np.clip(1 + items // 10 + rng.integers(-1, 2, 3000), 1, 5)
        >>> graph = ts.SignedGraph.from_edges(users, items, stars, midpoint=3, bipartite=True)
        >>> model = ts.RatingRegressor().fit(graph)
        >>> model.predict_pairs([7, 7], [25, 49]).round().tolist()
        [3.0, 5.0]
    """

    _PREDICTS_RATINGS = True
    _scale: Scale

    def __init__(self, *, boost: bool = False, seed: int | None = 0) -> None:
        self.boost = boost
        self.seed = seed

    def predict(self, edges: ArrayLike | None = None) -> Floats:  # type: ignore[override]
        """Predict the ratings of edges of the fitted graph.

        Args:
            edges: Positions in the fitted graph's edge order, or a boolean mask. `None` is every
                edge.

        Returns:
            A rating for each of `edges`, which is an expectation and so need not be whole.
        """
        scores = self.decision_function(edges)
        return self._scale.ratings_of(scores)

    def predict_pairs(  # type: ignore[override]
        self, sources: Any, targets: Any, times: Any = None, *, attributes: Any = None
    ) -> Floats:
        """Predict the ratings of pairs of nodes, which need not be edges of the fitted graph.

        Args:
            sources: The id of each pair's source. It may be new to the model.
            targets: The id of each pair's target. It may be new too.
            times: When each pair happens, as numbers in the unit of `graph.times`, or as dates.
                `None` or a blank is an unknown time. A model that does not use times ignores them.
            attributes: A frame or a dict with a row per pair, and a column for each attribute that
                the model was fitted with. `None` leaves them all blank.

        Returns:
            A rating for each pair.
        """
        scores = self.decision_function_pairs(sources, targets, times, attributes=attributes)
        return self._scale.ratings_of(scores)

    def _checked_params(self) -> dict[str, Any]:
        return {"boost": checks.flag("boost", self.boost), "seed": checks.seed(self.seed)}

    def _task(self, graph: SignedGraph) -> Task:
        require_ratings(graph)
        split, labels = Scale.of(graph).split(graph)
        return Task(split, "squared", labels, (RatingEffects(graph.has_repeats),))

    def _keep(self, fit: Fit) -> None:
        self._scale = Scale.of(fit.graph)
        super()._keep(fit)

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        return self._scale.scores_of(super()._score(fit, pairs))

    def _score_columns(self, scores: Floats) -> Columns:
        return {"predicted_rating": self._scale.ratings_of(scores)}

    def _explain(self, pairs: Pairs) -> NoReturn:
        raise self._cannot_explain()

    def _cannot_explain(self) -> InputError:
        return InputError(
            "a predicted rating is not a sum of parts, so RatingRegressor cannot explain it; leave "
            "out `explain=`, or explain the sign with the model stack",
            code="cannot_explain",
            option="explain",
        )
