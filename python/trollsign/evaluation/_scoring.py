"""Fitting a model for one trial, measuring its answers, and averaging the runs."""

import math
import time
from typing import NamedTuple, TypeVar

import numpy as np

from trollsign import metrics
from trollsign._base.arrays import Floats, Signs
from trollsign._base.reliability import Reliability
from trollsign.evaluation._protocols import NewPairs, Trial
from trollsign.evaluation._results import Result
from trollsign.graph import SignedGraph
from trollsign.models import Model
from trollsign.models._internals import Predictions, predict_edges, predict_ids

_AnyModel = TypeVar("_AnyModel", bound=Model)


class Row(NamedTuple):
    """What tells one result from the others."""

    model: str
    train_fraction: float | None
    protocol: str
    role: str | None = None
    chosen_by: str | None = None


class Run(NamedTuple):
    """The measures of one fit, by their names in `Result`."""

    figures: dict[str, float]
    reliability: Reliability | None
    #: The rows of `Result.timeline`.
    timeline: Floats | None = None


def fresh_copy(model: _AnyModel, seed: int) -> _AnyModel:
    params = model.get_params()
    return type(model)(**params | ({"seed": seed} if "seed" in params else {}))


def batch_run(model: Model, trial: Trial, n_known: int, seed: int) -> Run:
    """Fit a copy of `model` on the trial's graph, which was cut from one with `n_known` signs."""
    model, start = fresh_copy(model, seed), time.perf_counter()
    model.fit(trial.train)
    if isinstance(trial.questions, NewPairs):
        verdicts = predict_ids(model, *trial.questions)
    else:
        verdicts = predict_edges(model, trial.questions)
    return measured(verdicts, trial.truth, trial.train.signs, n_known, time.perf_counter() - start)


def active_run(model: Model, labelled: SignedGraph, seed: int) -> Run:
    """Let a copy of `model` choose among the signs, all known, and ask it for the others."""
    model, start = fresh_copy(model, seed), time.perf_counter()
    test = model.fit(labelled).graph_.unknown_edges
    verdicts = predict_edges(model, test)
    seconds = time.perf_counter() - start
    return measured(verdicts, labelled.signs[test], model.graph_.signs, labelled.n_edges, seconds)


def _constant(train: Signs, truth: Signs) -> dict[str, float]:
    """The figures of always answering the training majority, with its share as the probability."""
    share = np.count_nonzero(train > 0) / np.count_nonzero(train) if train.any() else 0.5
    counts = metrics.confusion(truth, np.full(len(truth), 1 if share >= 0.5 else -1, np.int8))
    return {
        "constant_accuracy": counts.accuracy,
        "constant_mistakes": counts.fp + counts.fn,
        "constant_log_loss": metrics.log_loss(truth, np.broadcast_to(share, len(truth))),
    }


def measured(
    verdicts: Predictions, truth: Signs, train: Signs, n_known: int, seconds: float
) -> Run:
    counts = metrics.confusion(truth, verdicts.signs)
    withheld = n_known - int(np.count_nonzero(train))
    figures = {
        "queried": 1 - withheld / n_known,
        "accuracy": counts.accuracy,
        "mcc": counts.mcc,
        "auc": metrics.auc(truth, verdicts.scores),
        "seconds": seconds,
        "labels": n_known - withheld,
        "tested": len(truth),
        "mistakes": counts.fp + counts.fn,
        "log_loss": math.nan,
        "calibration_error": math.nan,
        **_constant(train, truth),
    }
    if verdicts.probabilities is None:
        return Run(figures, None)
    reliability = Reliability.of(truth > 0, verdicts.probabilities)
    figures["log_loss"] = metrics.log_loss(truth, verdicts.probabilities)
    figures["calibration_error"] = reliability.error
    return Run(figures, reliability)


def _curve(runs: list[Run]) -> tuple[tuple[float, float, float], ...]:
    binned = [run.reliability for run in runs if run.reliability is not None]
    if not binned:
        return ()
    bins = np.mean(binned, axis=0).T.tolist()
    return tuple((expected / n, positives / n, n) for n, expected, positives in bins if n)


def _timeline(runs: list[Run]) -> tuple[tuple[float, ...], ...]:
    timelines = [run.timeline for run in runs if run.timeline is not None]
    return tuple(map(tuple, np.mean(timelines, axis=0).tolist())) if timelines else ()


def result_of(row: Row, runs: list[Run]) -> Result:
    """The means of `runs`, and the deviations that `Result` has a field for."""
    names, table = list(runs[0].figures), [list(run.figures.values()) for run in runs]
    values = row._asdict() | dict(zip(names, np.mean(table, axis=0).tolist(), strict=True))
    deviations = np.std(table, axis=0, ddof=min(1, len(runs) - 1)).tolist()
    for name in ("accuracy", "mcc", "auc"):
        values[f"{name}_sd"] = deviations[names.index(name)]
    result = Result(*(values.pop(name) for name in Result._fields))
    vars(result).update(values, reliability=_curve(runs), timeline=_timeline(runs))
    return result
