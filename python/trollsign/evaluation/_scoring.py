"""Fitting a model for one trial, and measuring its answers."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from trollsign import metrics
from trollsign._base.arrays import Floats, Positions, Signs
from trollsign._base.cuts import Cuts
from trollsign._base.reliability import Reliability
from trollsign._base.results import Columns
from trollsign.evaluation._protocols import Trial
from trollsign.graph import SignedGraph
from trollsign.models import Model, RatingRegressor
from trollsign.models._internals import is_known, prediction_columns
from trollsign.models._pairs import IdPairs
from trollsign.models._ratings import additive_ratings

_AnyModel = TypeVar("_AnyModel", bound=Model)

#: The recalls at which a result's curve gives the precision.
RECALLS = np.linspace(0.01, 1, 100)


class Row(NamedTuple):
    """What tells one result from the others."""

    model: str
    train_fraction: float | None
    protocol: str
    role: str | None = None
    chosen_by: str | None = None


class Answers(NamedTuple):
    """What one fitted model said about the tested edges."""

    #: Their positions in the whole graph.
    edges: Positions
    #: The model's predictions, beside those of the simple rules that it is compared with.
    columns: Columns
    #: The number of answers that the model learned from.
    labels: int
    seconds: float


class Run(NamedTuple):
    """The measures of one repeat, and its curves, by their names in `Result`."""

    figures: dict[str, float]
    reliability: Reliability | None = None
    precisions: Floats | None = None
    timeline: Floats | None = None


def fresh_copy(model: _AnyModel, seed: int) -> _AnyModel:
    """An unfitted model with the same arguments, and with `seed` if it takes one."""
    params = model.get_params()
    return type(model)(**params | ({"seed": seed} if "seed" in params else {}))


def constant_column(train: Signs, n_tested: int) -> Columns:
    """The probability that a constant answer gives to +1: its share of the training signs."""
    share = np.count_nonzero(train > 0) / np.count_nonzero(train) if train.any() else 0.5
    return {"constant_probability": np.full(n_tested, share)}


def _rating_baselines(graph: SignedGraph, trial: Trial) -> Columns:
    train = trial.train if trial.kept is None else graph.keep_signs(trial.kept)
    return {
        "mean_rating": np.full(len(trial.test), np.nanmean(train.ratings)),
        "additive_rating": additive_ratings(train, trial.test),
    }


def batch_answers(model: Model, graph: SignedGraph, trial: Trial, seed: int) -> Answers:
    """Fit a copy of `model` on the trial's part of `graph`, and ask it about the tested edges."""
    model, start = fresh_copy(model, seed), time.perf_counter()
    asked = trial.test if trial.kept is None else IdPairs.of_edges(graph, trial.test)
    columns = prediction_columns(model.fit(trial.train), asked)
    seconds = time.perf_counter() - start
    if isinstance(model, RatingRegressor):
        columns |= _rating_baselines(graph, trial)
    else:
        columns |= constant_column(trial.train.signs, len(trial.test))
    n_labels = int(np.count_nonzero(is_known(model, trial.train)))
    return Answers(trial.test, columns, n_labels, seconds)


def active_answers(model: Model, labelled: SignedGraph, seed: int) -> Answers:
    """Let a copy of `model` choose among the signs, all known, and ask it for the others."""
    model, start = fresh_copy(model, seed), time.perf_counter()
    train = model.fit(labelled).graph_
    columns = prediction_columns(model, train.unknown_edges)
    seconds = time.perf_counter() - start
    columns |= constant_column(train.signs, len(train.unknown_edges))
    return Answers(train.unknown_edges, columns, len(train.known_edges), seconds)


def pooled(fits: Sequence[Answers]) -> Answers:
    """The answers of successive fits as one set, with the labels of the first."""
    columns = {
        name: np.concatenate([fit.columns[name] for fit in fits]) for name in fits[0].columns
    }
    edges = np.concatenate([fit.edges for fit in fits])
    return Answers(edges, columns, fits[0].labels, sum(fit.seconds for fit in fits))


def _constant_figures(truth: Signs, probabilities: Floats) -> dict[str, float]:
    counts = metrics.confusion(truth, np.where(probabilities >= 0.5, 1, -1))
    return {
        "constant_accuracy": counts.accuracy,
        "constant_mistakes": counts.fp + counts.fn,
        "constant_log_loss": metrics.log_loss(truth, probabilities),
    }


def _sign_run(truth: Signs, columns: Columns) -> Run:
    signs, scores = columns["predicted_sign"], columns["predicted_score"]
    counts, cuts = metrics.confusion(truth, signs), Cuts.of(truth < 0, -scores)
    figures = {
        "accuracy": counts.accuracy,
        "mcc": counts.mcc,
        "auc": metrics.auc(truth, scores),
        "mistakes": counts.fp + counts.fn,
        "precision": metrics.precision(truth, signs),
        "recall": metrics.recall(truth, signs),
        "average_precision": cuts.average_precision,
        **_constant_figures(truth, columns["constant_probability"]),
    }
    reliability = None
    if (probabilities := columns.get("predicted_probability")) is not None:
        reliability = Reliability.of(truth > 0, probabilities)
        figures["log_loss"] = metrics.log_loss(truth, probabilities)
        figures["calibration_error"] = reliability.error
    return Run(figures, reliability, cuts.precision_at(RECALLS) if cuts.n_wanted else None)


def _correlation(truth: Floats, predicted: Floats) -> float:
    """Pearson's correlation, or NaN if either side is constant."""
    if not (np.ptp(truth) and np.ptp(predicted)):
        return math.nan
    return float(np.corrcoef(truth, predicted)[0, 1])


def _rating_run(truth: Floats, columns: Columns) -> Run:
    figures = {
        "rmse": metrics.rmse(truth, columns["predicted_rating"]),
        "correlation": _correlation(truth, columns["predicted_rating"]),
        "mean_rmse": metrics.rmse(truth, columns["mean_rating"]),
        "additive_rmse": metrics.rmse(truth, columns["additive_rating"]),
        "additive_correlation": _correlation(truth, columns["additive_rating"]),
    }
    return Run(figures)


def measured(graph: SignedGraph, answers: Answers) -> Run:
    """Compare `answers` with what `graph` holds."""
    if "predicted_rating" in answers.columns:
        run = _rating_run(graph.ratings[answers.edges], answers.columns)
        n_known = int(np.count_nonzero(~np.isnan(graph.ratings)))
    else:
        run = _sign_run(graph.signs[answers.edges], answers.columns)
        n_known = len(graph.known_edges)
    run.figures.update(
        queried=1 - (n_known - answers.labels) / n_known,
        labels=answers.labels,
        tested=len(answers.edges),
        seconds=answers.seconds,
    )
    return run
