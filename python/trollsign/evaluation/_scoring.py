"""Fitting a model for one trial, and measuring its predictions."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from trollsign import metrics
from trollsign._base.arrays import Floats, Positions, Signs
from trollsign._base.cuts import Cuts
from trollsign._base.reliability import Reliability
from trollsign._base.results import Columns
from trollsign.evaluation._protocols import Trial
from trollsign.graph import SignedGraph
from trollsign.models import Model
from trollsign.models._internals import (
    is_known,
    prediction_columns,
    predicts_ratings,
    unfitted_copy,
)
from trollsign.models._pairs import IdPairs
from trollsign.models._ratings import additive_ratings

#: The recalls at which a result's curve gives the precision.
RECALLS = np.linspace(0.01, 1, 100)


class ResultKey(NamedTuple):
    """What tells one result from the others."""

    model: str
    train_fraction: float | None
    protocol: str
    role: str | None = None
    chosen_by: str | None = None


class ConstantErrors(NamedTuple):
    """The errors of giving every tested edge one probability. Those of several fits add up."""

    mistakes: int = 0
    summed_log_loss: float = 0.0

    @classmethod
    def of(cls, probability: float, truth: Signs) -> Self:
        counts = {sign: int(np.count_nonzero(truth == sign)) for sign in (1, -1)}
        loss = sum(counts[sign] * metrics.log_loss([sign], [probability]) for sign in counts)
        return cls(counts[-1 if probability >= 0.5 else 1], loss)


class TrialPredictions(NamedTuple):
    """What one fitted model said about the tested edges."""

    #: Their positions in the whole graph.
    edges: Positions
    #: The model's predictions. A model of ratings has those of two simple rules beside them.
    columns: Columns
    #: The number of signs or ratings that the model learned from.
    labels: int
    seconds: float
    #: For a model of signs, the errors of always giving the positive share of its training signs.
    constant: ConstantErrors = ConstantErrors()


class Run(NamedTuple):
    """The measures of one repeat, and its curves, by their names in `Result`."""

    figures: dict[str, float]
    reliability: Reliability | None = None
    precisions: Floats | None = None
    timeline: Floats | None = None


def positive_share(signs: Signs) -> float:
    """The share of +1 among the known `signs`, or 1/2 without any."""
    return float(np.count_nonzero(signs > 0) / np.count_nonzero(signs)) if signs.any() else 0.5


def _rating_baselines(graph: SignedGraph, trial: Trial) -> Columns:
    train = trial.train if trial.kept is None else graph.keep_signs(trial.kept)
    return {
        "mean_rating": np.full(len(trial.test), np.nanmean(train.ratings)),
        "additive_rating": additive_ratings(train, trial.test),
    }


def predict_trial(model: Model, graph: SignedGraph, trial: Trial, seed: int) -> TrialPredictions:
    """Fit a copy of `model` on the trial's part of `graph`, and ask it about the tested edges."""
    model, start = unfitted_copy(model, seed), time.perf_counter()
    asked = trial.test if trial.kept is None else IdPairs.of_edges(graph, trial.test)
    columns = prediction_columns(model.fit(trial.train), asked)
    seconds = time.perf_counter() - start
    n_labels = int(np.count_nonzero(is_known(model, trial.train)))
    if predicts_ratings(model):
        columns |= _rating_baselines(graph, trial)
        return TrialPredictions(trial.test, columns, n_labels, seconds)
    constant = ConstantErrors.of(positive_share(trial.train.signs), graph.signs[trial.test])
    return TrialPredictions(trial.test, columns, n_labels, seconds, constant)


def predict_unqueried(model: Model, labelled: SignedGraph, seed: int) -> TrialPredictions:
    """Let a copy of an active model choose among the signs, all known, and predict the others."""
    model, start = unfitted_copy(model, seed), time.perf_counter()
    train = model.fit(labelled).graph_
    test = train.unknown_edges
    columns = prediction_columns(model, test)
    seconds = time.perf_counter() - start
    constant = ConstantErrors.of(positive_share(train.signs), labelled.signs[test])
    return TrialPredictions(test, columns, len(train.known_edges), seconds, constant)


def pooled(fits: Sequence[TrialPredictions]) -> TrialPredictions:
    """The predictions of successive fits as one set, with the labels of the first."""
    if len(fits) == 1:
        return fits[0]
    return TrialPredictions(
        np.concatenate([fit.edges for fit in fits]),
        {name: np.concatenate([fit.columns[name] for fit in fits]) for name in fits[0].columns},
        fits[0].labels,
        sum(fit.seconds for fit in fits),
        ConstantErrors(
            sum(fit.constant.mistakes for fit in fits),
            sum(fit.constant.summed_log_loss for fit in fits),
        ),
    )


def _sign_run(truth: Signs, columns: Columns, constant: ConstantErrors) -> Run:
    signs, scores = columns["predicted_sign"], columns["predicted_score"]
    counts, cuts = metrics.confusion(truth, signs), Cuts.of(truth < 0, -scores)
    # An active model may have queried every edge, which leaves none to test on.
    n_tested = len(truth) or math.nan
    figures = {
        "accuracy": counts.accuracy,
        "mcc": counts.mcc,
        "auc": metrics.auc(truth, scores),
        "mistakes": counts.fp + counts.fn,
        "precision": metrics.precision(truth, signs),
        "recall": metrics.recall(truth, signs),
        "average_precision": cuts.average_precision,
        "constant_accuracy": (n_tested - constant.mistakes) / n_tested,
        "constant_mistakes": constant.mistakes,
        "constant_log_loss": constant.summed_log_loss / n_tested,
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


def measured(model: Model, graph: SignedGraph, predictions: TrialPredictions) -> Run:
    """Compare the predictions of `model` with what `graph` holds."""
    edges, columns, labels, seconds, constant = predictions
    if predicts_ratings(model):
        run = _rating_run(graph.ratings[edges], columns)
    else:
        run = _sign_run(graph.signs[edges], columns, constant)
    n_known = int(np.count_nonzero(is_known(model, graph)))
    queried = 1 - (n_known - labels) / n_known
    run.figures.update(queried=queried, labels=labels, tested=len(edges), seconds=seconds)
    return run
