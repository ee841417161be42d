"""Predicting from frame to frame: a table goes in, and comes out with more columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Nodes, rows_at
from trollsign._base.notes import warn
from trollsign._base.results import Columns
from trollsign.exceptions import InputError, NotFittedError
from trollsign.io._read import Rows, read_rows
from trollsign.models import Model
from trollsign.models._internals import (
    fitted_graph,
    id_pairs_of,
    is_fitted,
    is_known,
    prediction_columns,
    row_predictions,
    schema_for_pairs,
)
from trollsign.models._pairs import IdPairs
from trollsign.schema import Schema
from trollsign.workflows._native_frames import native_frame
from trollsign.workflows.decisions import Decider
from trollsign.workflows.fitting import check_attributes, check_request, unfitted_model
from trollsign.workflows.inputs import given_options
from trollsign.workflows.networks import prepare


def _decided(
    model: Model, columns: Columns, precision: float, is_labelled: NDArray[np.bool_] | None = None
) -> Columns:
    decider = Decider(model, precision)
    columns = decider.decided(columns, is_labelled)
    decider.note_queue()
    return columns


def predict(
    table: Any,
    model: Model | str | None = None,
    *,
    explain: bool = False,
    precision: float | None = None,
    answers: Any = (),
    seed: int = 0,
    **options: Any,
) -> Any:
    """Learn from the known signs in a table of interactions, and predict every row of it.

    A row whose sign is known is scored out of fold, so its own sign has no part in its score. To
    score rows with a model that is already fitted, use `Model.predict_frame`.

    Args:
        table: A pandas, Polars or Arrow table, a dict of columns, or an object with
            `__arrow_c_stream__`. It is not changed.
        model: A model, which is copied, or a name such as `"blc-tu"`. `None` is `TrollStack()`.
        explain: Add a column for each part of the score.
        precision: A target precision, such as 0.95. This adds the column `decision`, which is
            `"negative"` or `"positive"` where the prediction is that reliable, and `"review"`
            elsewhere.
        answers: A filled-in sheet from `labelling.sheet`, or a list of them, to learn from as well.
        seed: The model's seed. A model object keeps its own seed instead.
        **options: The options of `SignedGraph.from_frame`, such as `source=`, `target=`, `sign=`,
            `time=` and `attributes=`. Each row is an edge of its own, unless `duplicates` is given.

    Returns:
        A table of the same kind, with the same rows, index and columns, and then `predicted_sign`,
        `predicted_score`, and the `predicted_probability` of +1 if the model gives one. A model of
        ratings adds `predicted_rating` instead. An object that only offers an Arrow stream gives
        an Arrow table.

    Example:
        >>> import trollsign as ts
        >>> frame = ts.datasets.synthetic(200, 3000, seed=0).hide_signs(range(500)).to_frame()
        >>> scored = ts.predict(frame, source="source", target="target", sign="sign")
        >>> len(scored), scored.columns[3:].tolist()
        (3000, ['predicted_sign', 'predicted_score', 'predicted_probability'])
    """
    learner, options = unfitted_model(model, seed), given_options(options)
    check_request(learner, explain, precision)
    check_attributes(learner, options)
    if isinstance(model, Model) and is_fitted(model):
        warn(
            "the model is fitted already, but `predict` fits a copy of it on this table; to use "
            "what it has learned, call its predict_frame.",
            code="refitted",
        )
    frame = native_frame(table)
    graph, rows, row_map, skipped = frame.read(options)
    learner.fit(prepare(graph, answers).graph)

    def pairs_of(positions: Nodes) -> IdPairs:
        return id_pairs_of(learner, Rows.of(rows.subgraph(positions)))

    edges = row_map.edges_of()
    columns = row_predictions(learner, edges, pairs_of, explain)
    if precision is not None:
        is_answered = rows_at(is_known(learner, learner.graph_), edges)
        columns = _decided(learner, columns, precision, is_known(learner, rows) | is_answered)
    return frame.with_predictions(columns, skipped)


def _row_options(model: Model, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options for reading new rows. Those that built the model's graph may be repeated."""
    graph, given = fitted_graph(model), given_options(options)
    check_attributes(model, given)
    settled: dict[str, Any] = {"duplicates": "keep"}
    if graph is not None:
        settled |= {"bipartite": graph.bipartite, "undirected": graph.undirected}
    for name in given.keys() & {"duplicates", "bipartite", "undirected", "node_attributes"}:
        if name not in settled or given.pop(name) != settled[name]:
            raise InputError(
                f"`{name}=` concerns the graph that a model is fitted on, and cannot be changed "
                "for new rows; leave it out",
                option=name,
            )
    return given | {"sign": False}


def _check_columns(stored: Schema, names: list[Any], options: Mapping[str, Any]) -> None:
    """Refuse to guess an end in place of the column that the model was fitted with."""
    present = {str(name).casefold() for name in names}
    for role, column in {"source": stored.source, "target": stored.target}.items():
        if role in options or column is None or column.name is None:
            continue
        if present.isdisjoint({column.name.casefold(), role}):
            raise InputError(
                f"the model's {role} column is {column}, which this table lacks; pass `{role}=` "
                "to name another",
                code="no_such_column",
                option=role,
            )


def _positions(stored: Schema, names: list[Any]) -> dict[str, int]:
    """For a table without names, the positions of the columns that the model was fitted with."""
    if names != list(range(len(names))):
        return {}
    columns = {"source": stored.source, "target": stored.target, "time": stored.time}
    return {
        role: column.at
        for role, column in columns.items()
        if column is not None and column.name is None and column.at < len(names)
    }


def predict_frame(
    model: Model, table: Any, explain: bool, precision: float | None, options: Mapping[str, Any]
) -> Any:
    """What `Model.predict_frame` returns."""
    if not is_fitted(model):
        raise NotFittedError(
            f"this {type(model).__name__} is not fitted; call fit(graph) first, or "
            "trollsign.predict(table, model) to fit and predict in one step"
        )
    check_request(model, explain, precision)
    frame = native_frame(table)
    options, stored = _row_options(model, options), schema_for_pairs(model)
    _check_columns(stored, frame.names, options)
    rows = read_rows(frame.table, _positions(stored, frame.names) | options, schema=stored)
    if rows.note is not None:
        warn(rows.note)
    if stored.time is not None and rows.schema.time is None and "time" not in options:
        warn(
            f"the table lacks the model's column of times, {stored.time}, so its rows are scored "
            "as undated; `time=` names another column.",
            code="no_times",
            option="time",
        )
    columns = prediction_columns(model, id_pairs_of(model, rows), explain)
    if precision is not None:
        columns = _decided(model, columns, precision)
    return frame.with_predictions(columns, rows.skipped)
