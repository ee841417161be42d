"""From the runs of one model at one share to their `Result`."""

import math

import numpy as np

from trollsign.evaluation._results import Result
from trollsign.evaluation._scoring import RECALLS, ResultKey, Run


def _mean_reliability(runs: list[Run]) -> tuple[tuple[float, float, float], ...]:
    binned = [run.reliability for run in runs if run.reliability is not None]
    if not binned:
        return ()
    bins = np.mean(binned, axis=0).T.tolist()
    return tuple((expected / n, positives / n, n) for n, expected, positives in bins if n)


def _mean_precisions(runs: list[Run]) -> tuple[tuple[float, float], ...]:
    curves = [run.precisions for run in runs if run.precisions is not None]
    if not curves:
        return ()
    return tuple(zip(RECALLS.tolist(), np.mean(curves, axis=0).tolist(), strict=True))


def _mean_timeline(runs: list[Run]) -> tuple[tuple[float, ...], ...]:
    timelines = [run.timeline for run in runs if run.timeline is not None]
    return tuple(map(tuple, np.mean(timelines, axis=0).tolist())) if timelines else ()


def result_of(key: ResultKey, runs: list[Run]) -> Result:
    """The means of `runs`, and the deviations that `Result` has a field for."""
    values = dict.fromkeys(Result._fields, math.nan) | key._asdict()
    for name in runs[0].figures:
        figures = [run.figures[name] for run in runs]
        values[name] = float(np.mean(figures))
        if f"{name}_sd" in Result._fields:
            values[f"{name}_sd"] = float(np.std(figures, ddof=min(1, len(runs) - 1)))
    values["runs"] = len(runs)
    values["reliability"] = _mean_reliability(runs)
    values["precision_recall"] = _mean_precisions(runs)
    values["timeline"] = _mean_timeline(runs)
    return Result(**values)
