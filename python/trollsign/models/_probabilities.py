"""The further methods of models whose scores stand for probabilities."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Any

from trollsign._base.arrays import Floats
from trollsign.models._model import Model

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class ProbabilityModel(Model):
    """A model that says how likely each sign is."""

    @abstractmethod
    def _probabilities(self, scores: Floats) -> Floats:
        """The probabilities of -1 and +1 behind each of `scores`."""

    def predict_proba(self, edges: ArrayLike | None = None) -> Floats:
        """Estimate how likely each sign is, for edges of the fitted graph.

        Args:
            edges: Positions in the fitted graph's edge order, or a boolean mask. `None` is every
                edge.

        Returns:
            A row for each of `edges`, with the probabilities of -1 and of +1.
        """
        return self._probabilities(self.decision_function(edges))

    def predict_proba_pairs(
        self, sources: Any, targets: Any, times: Any = None, *, attributes: Any = None
    ) -> Floats:
        """Estimate how likely each sign is, for pairs that need not be edges of the graph.

        Args:
            sources: The id of each pair's source. It may be new to the model.
            targets: The id of each pair's target. It may be new too.
            times: When each pair happens, as numbers in the unit of `graph.times`, or as dates.
                `None` or a blank is an unknown time. A model that does not use times ignores them.
            attributes: A frame or a dict with a row per pair, and a column for each attribute that
                the model was fitted with. `None` leaves them all blank.

        Returns:
            A row for each pair, with the probabilities of -1 and of +1.
        """
        scores = self.decision_function_pairs(sources, targets, times, attributes=attributes)
        return self._probabilities(scores)
