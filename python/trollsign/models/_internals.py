"""What the rest of the package may use of a model, beside its public names."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions, Signs, blocks
from trollsign._base.results import Columns
from trollsign._base.saving import State
from trollsign.graph import SignedGraph
from trollsign.graph._internals import schema_of, time_format_of
from trollsign.models._held_out import interleaved
from trollsign.models._model import Model, Uses
from trollsign.models._pairs import IdPairs
from trollsign.models._probabilities import ProbabilityModel
from trollsign.models._streaming import StreamModel
from trollsign.schema import Schema

if TYPE_CHECKING:
    from trollsign.io._read import Rows

_AnyModel = TypeVar("_AnyModel", bound=Model)


class Predictions(NamedTuple):
    """All that a model says about some pairs, from scoring them once."""

    signs: Signs
    scores: Floats
    #: The probability of +1, if the model gives one.
    probabilities: Floats | None


def _predictions(model: Model, scores: Floats) -> Predictions:
    both = model._probabilities(scores)
    return Predictions(model._signs_of(scores), scores, None if both is None else both[:, 1])


def predict_edges(model: Model, edges: Positions) -> Predictions:
    """The predictions on edges of the fitted graph."""
    return _predictions(model, model.decision_function(edges))


def learn_events(
    model: StreamModel,
    sources: _core.Ids,
    targets: _core.Ids,
    ratings: Floats,
    times: Floats | None,
) -> Predictions:
    """The prediction for each event, from before `model` learned it."""
    signs, scores = model._learn_events(sources, targets, np.ascontiguousarray(ratings), times)
    return _predictions(model, scores)._replace(signs=signs)


def unknown_edge_blocks(model: Model, graph: SignedGraph) -> Iterator[Positions]:
    """The unknown edges of `graph`, in runs short enough for `model` to score in little memory."""
    for span in blocks(graph.n_edges, min(1 << 21, 2 * model._BLOCK)):
        yield _core.positions(model._is_known(graph, span).view(np.int8), False) + span.start


def is_known(model: Model, graph: SignedGraph, edges: Any = slice(None)) -> NDArray[np.bool_]:
    """Whether each of `edges` has the value that `model` learns to predict."""
    return model._is_known(graph, edges)


def score_columns(model: Model, scores: Floats) -> Columns:
    """The columns that a table of predictions has for these scores."""
    return model._score_columns(scores)


def predicts_ratings(model: Model) -> bool:
    """Whether it predicts each edge's rating, and not its sign."""
    return model._PREDICTS_RATINGS


def gives_probabilities(model: Model) -> bool:
    """Whether its predictions have probabilities."""
    return isinstance(model, ProbabilityModel)


def uses(model: Model) -> Uses:
    """What `model` takes from a graph, beside its edges and their signs."""
    return model._uses()


def check_explains(model: Model) -> None:
    """Refuse `explain=` for a model whose scores have no parts, before any work is done."""
    if predicts_ratings(model) or type(model)._explain is Model._explain:
        raise model._cannot_explain()


def fitted_graph(model: Model) -> SignedGraph | None:
    """The graph that `model` was fitted on. A stream that was fed events alone has none."""
    return None if model._fit is None else model._fit.graph


def is_fitted(model: Model) -> bool:
    """Whether `model` has learned anything, from a graph or from events."""
    return model._fit_summary() is not None


def schema_for_pairs(model: Model, graph: SignedGraph | None = None) -> Schema:
    """How to read new rows for `model`: as its own were, without the columns it has no use for.

    A model that has yet to be fitted needs the `graph` that it will be fitted on.
    """
    time_format = model._time_format() if graph is None else time_format_of(graph)
    stored = (model._input_schema() if graph is None else schema_of(graph)) or Schema()
    return Schema(
        source=stored.source,
        target=stored.target,
        time=stored.time if model._uses().times else None,
        attributes=stored.attributes if model._uses().attributes else (),
        time_format=time_format,
    )


def id_pairs_of(model: Model, rows: Rows) -> IdPairs:
    """Rows that were read for `model`, with their attributes in the kinds that it learned."""
    fitted, attributes = model._fitted_attributes(), None
    if fitted is not None and rows.attributes is not None:
        attributes = rows.attributes.conformed(fitted.kinds)
    return IdPairs(rows.sources, rows.targets, rows.times, attributes)


def unfitted_copy(model: _AnyModel, seed: int | None = None) -> _AnyModel:
    """A new model with the same arguments, and with `seed` if one is given and it takes one."""
    if seed is None or not takes_seed(model):
        return model._unfitted_copy()
    return model._unfitted_copy(seed=seed)


def takes_seed(model: Model) -> bool:
    """Whether `model` makes random choices, so that repeating a fit can change its figures."""
    return "seed" in model.get_params()


def model_name(model: Model) -> str:
    """The call that would construct `model`, whether it is fitted or not."""
    return model._call()


def _columns(
    model: Model, asked: Any, score: Callable[[Any], Floats], explain: Callable[[Any], Any] | None
) -> Columns:
    if explain is None:
        return model._score_columns(score(asked))
    explanation, scores = explain(asked), score(asked)
    return model._score_columns(scores) | model._explanation_columns(explanation, scores)


def prediction_columns(model: Model, asked: IdPairs | Positions, explain: bool = False) -> Columns:
    """The columns of a table of predictions, for pairs of ids or for edges of the fitted graph.

    A known edge is scored without its own sign.
    """
    if isinstance(asked, IdPairs):
        return _columns(model, asked, model._score_ids, model._explain_ids if explain else None)
    is_known = model._is_known(model.graph_, asked)
    # `TrollStream.explain` takes other arguments, so the base class's method is called.
    parts = partial(Model.explain, model) if explain else None
    unknown = _columns(model, asked[~is_known], model.decision_function, parts)
    if not is_known.any():
        return unknown
    held_out_parts = model._held_out_explanation if explain else None
    with model._scoring():
        known = _columns(model, asked[is_known], model._held_out_scores, held_out_parts)
    return interleaved(is_known, known, unknown)


def row_predictions(
    model: Model, edges: Nodes, pairs_of: Callable[[Nodes], IdPairs], explain: bool = False
) -> Columns:
    """The columns of a table of predictions, for rows of the input that `model` was fitted on.

    `edges` has the edge that each row became, and a row gets that edge's prediction, which is held
    out if its sign is known. A row that became no edge has `NONE`, and is scored as a pair:
    `pairs_of` is given the positions of such rows within `edges`.
    """
    is_edge = edges != _core.NONE
    if is_edge.all():
        return prediction_columns(model, edges.astype(np.int64), explain)
    of_edges = prediction_columns(model, edges[is_edge].astype(np.int64), explain)
    pairs = pairs_of(np.flatnonzero(~is_edge).astype(np.uint32))
    return interleaved(is_edge, of_edges, prediction_columns(model, pairs, explain))


def held_out_predictions(model: Model, edges: Positions) -> Predictions:
    """Predictions for known edges of the fitted graph, in which their own signs had no part."""
    return _predictions(model, model._held_out_scores(edges))


def check_params(model: Model) -> None:
    """Raise what `fit` would raise for a bad constructor argument, without a graph."""
    model._checked_params()


def restored_model(kind: type[Model], state: State) -> Model:
    """The model of class `kind` that was saved as `state`."""
    return kind._from_state(state)
