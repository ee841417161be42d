"""Which known signs are probably wrong."""

from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats, Positions
from trollsign._base.results import Columns, ExtendedTuple, TableResult
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._labels import edge_columns
from trollsign.models import Model
from trollsign.models._internals import predict_edges, predicts_ratings


class _Doubts(NamedTuple):
    edges: Positions
    probabilities: Floats | None
    scores: Floats


class Audit(TableResult, ExtendedTuple, _Doubts):
    """The known signs of a graph, the most doubtful first.

    Attributes:
        edges: Positions in the graph's edge order.
        probabilities: Each edge's probability of the sign that it has, which ascends; or `None`
            if the model gives no probabilities.
        scores: Each edge's score, as `decision_function` gives it.
    """

    _graph: SignedGraph | None = None

    def _columns(self) -> Columns:
        columns: Columns = {"edge": self.edges}
        if (graph := self._graph) is not None:
            columns |= edge_columns(graph, self.edges) | {"sign": graph.signs[self.edges]}
            if graph.weights is not None:
                columns["rating"] = graph.ratings[self.edges]
        columns["score"] = self.scores
        if self.probabilities is not None:
            columns["probability_of_sign"] = self.probabilities
        return columns


def check_auditable(model: Model) -> None:
    """Refuse a model of ratings, whether it is fitted or not."""
    if predicts_ratings(model):
        raise InputError(
            "an audit ranks doubtful signs, and this model predicts ratings; choose a model of "
            "signs, such as TrollStack",
            option="model",
        )


def audit(model: Model) -> Audit:
    """Rank the known signs of a model's graph by how much the rest of the graph contradicts them.

    `TrollStack` suits this best, since it scores a known edge without that edge's own sign. Other
    models use that sign in its own score, so they miss wrong signs at nodes with few edges. A
    surprising sign need not be a wrong one.

    Args:
        model: A fitted model. One without probabilities ranks by its scores.

    Returns:
        The `edges` with a known sign, the most doubtful first, with the `probabilities` of their
        own signs and their `scores`. Ties are in edge order. Its `to_frame()` adds the ids.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> doubtful = ts.audit(ts.TrollStack().fit(graph))
        >>> len(doubtful.edges), bool(doubtful.probabilities[0] < 0.05)
        (3000, True)
    """
    if not isinstance(model, Model):
        raise InputError(
            "audit takes a fitted model, such as TrollStack().fit(graph); "
            f"got {type(model).__name__}"
        )
    check_auditable(model)
    edges = model.graph_.known_edges
    signs = model.graph_.signs[edges]
    _, scores, positive = predict_edges(model, edges)
    own = None if positive is None else np.where(signs > 0, positive, 1 - positive)
    # The scores break ties between edges whose probabilities have rounded to 0 or 1.
    order = np.lexsort([signs * scores] if own is None else [signs * scores, own])
    probabilities = None if own is None else own[order]
    return Audit(edges[order], probabilities, scores[order], _graph=model.graph_)
