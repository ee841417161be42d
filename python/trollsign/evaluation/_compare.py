"""Comparing models on signs that they were not given."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from trollsign._base import checks, progress
from trollsign._registry import make_model
from trollsign.evaluation._averaging import result_of
from trollsign.evaluation._batch_plan import BatchPlan
from trollsign.evaluation._budget import BudgetPlan, usual_budget_shares
from trollsign.evaluation._intervals import interval_length
from trollsign.evaluation._protocols import PROTOCOL_NAMES, Task
from trollsign.evaluation._repeated_notes import each_note_once
from trollsign.evaluation._replay import StreamPlan
from trollsign.evaluation._results import Evaluation
from trollsign.evaluation._scoring import ResultKey, Run
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph, time_format_of
from trollsign.models import Model
from trollsign.models._active import ActiveModel
from trollsign.models._internals import model_name, predicts_ratings
from trollsign.models._ratings import require_ratings


class _NotGiven(tuple[float, ...]):
    """Tells the default shares from the same ones passed on purpose."""


_HIDDEN_SHARES = _NotGiven((0.15, 0.5, 0.9))
_OTHER_SHARE = 0.8
#: Some protocols ask about newcomers or much later times on purpose.
_EXPECTED_NOTES = ("far_future", "new_ids")
_FUTURE_HINT = (
    "this graph has times, and random hidden signs are easier than later ones; "
    '`protocol="future"` tests on those.'
)


def _named(models: Any) -> dict[str, Model]:
    if isinstance(models, str | Model) or not isinstance(models, Iterable):
        models = [models]
    if not isinstance(models, Mapping):
        models = {model if isinstance(model, str) else model_name(model): model for model in models}
    named = {}
    for name, model in models.items():
        named[name] = make_model(model) if isinstance(model, str) else model
        if not isinstance(named[name], Model):
            raise InputError(f"models must be models or their names; got {model!r}")
    if not named:
        raise InputError("models is empty; name at least one")
    return named


def _shares(
    graph: SignedGraph, train_fractions: float | Iterable[float], protocol: str
) -> list[float]:
    if isinstance(train_fractions, _NotGiven) and protocol != "hidden":
        return usual_budget_shares(graph) if protocol == "budget" else [_OTHER_SHARE]
    listed = train_fractions if isinstance(train_fractions, Iterable) else [train_fractions]
    return list(dict.fromkeys(checks.number("train_fractions", f, 0, 1) for f in listed))


def _planned(
    task: Task,
    protocol: str,
    named: dict[str, Model],
    shares: list[float],
    seeds: list[int],
) -> BatchPlan | StreamPlan | BudgetPlan:
    if protocol == "stream":
        return StreamPlan(task.graph, named, shares, seeds)
    active: dict[str, Model] = {
        name: model for name, model in named.items() if isinstance(model, ActiveModel)
    }
    if protocol == "budget":
        if active:
            raise InputError(
                f'{next(iter(active))} chooses its own signs, and `protocol="budget"` already '
                "tries each sampler; name the model that learns from them, such as stack or blc-tu"
            )
        return BudgetPlan(task.graph, named, sorted(shares), seeds)
    batch = {name: model for name, model in named.items() if name not in active}
    return BatchPlan(task, protocol, shares if batch else [], seeds, batch, active)


def _interval(graph: SignedGraph, protocol: str, every: object) -> float | None:
    if every is None:
        return None
    if protocol != "rolling":
        raise InputError('`every=` applies to `protocol="rolling"` alone', option="every")
    # Without times, the protocol itself says what is missing.
    return interval_length(every, graph.times is None or time_format_of(graph).is_dates)


def _tasks(
    graph: SignedGraph, named: dict[str, Model], every: float | None
) -> Iterator[tuple[Task, dict[str, Model]]]:
    """The models of signs and those of ratings, apart, since a neutral rating has no sign."""
    of_ratings = {name: each for name, each in named.items() if predicts_ratings(each)}
    if of_signs := {name: each for name, each in named.items() if name not in of_ratings}:
        yield Task(graph, graph.known_edges, every), of_signs
    if of_ratings:
        require_ratings(graph)
        yield Task(graph, np.flatnonzero(~np.isnan(graph.ratings)), every), of_ratings


def evaluate(
    graph: SignedGraph,
    models: str | Model | Iterable[str | Model] | Mapping[str, str | Model],
    train_fractions: float | Iterable[float] = _HIDDEN_SHARES,
    repeats: int = 5,
    seed: int | None = 0,
    *,
    protocol: str = "hidden",
    every: str | float | datetime.timedelta | None = None,
) -> Evaluation:
    """Compare models on the known signs of `graph`.

    Each model is fitted on the same splits, and tested on the signs that it was not given. An
    active learner, such as `ALCone`, chooses its own training edges instead, and is tested on the
    rest. Each repeat fits a fresh copy of each model, with a seed derived from `seed`.

    Args:
        graph: The graph whose known signs are learned from and tested on.
        models: Models, names such as `"blc-tu"`, or a mapping from labels to either.
        train_fractions: The shares of the known signs to train on, or of the nodes under
            `"newcomers"`. Under `"budget"`, each share is the total after one round of labelling.
            The default is 0.15, 0.5 and 0.9 under `"hidden"`, five rounds that double up to 4,000
            labels under `"budget"`, and otherwise 0.8.
        repeats: The number of runs to average. `"future"`, `"rolling"` and `"stream"` have one
            split, so they repeat only the models that take a seed.
        seed: Fixes the splits and the models' seeds. `None` draws fresh ones.
        protocol: How the test edges are chosen. `"hidden"` hides random signs but keeps their edges
            in the graph, and is the only protocol for active learners. `"pairs"` removes random
            edges, and predicts them as new pairs. `"newcomers"` removes all edges of random
            sources, and then of random targets. `"future"` removes the latest edges. `"rolling"`
            does so too, but refits the model before each interval of time. `"stream"` predicts each
            edge from the earlier ones, and is for the models `"stream"` and `"online"`. `"budget"`
            compares the labels that `suggest`, random choice, ALCone and ALClog pick, by testing on
            a reserved quarter of the signs (at most 50,000).
        every: The time between the fits of `"rolling"`: a `timedelta`, text such as `"1d"`, `"12h"`
            or `"week"`, or a number in the unit of `graph.times`. By default there are ten
            intervals, with about as many signs in each.

    Returns:
        A list that prints as tables, with a `Result` for each model at each share, and a single one
        for an active learner. `"newcomers"` gives separate results for sources and targets, and
        `"budget"` for each way of choosing labels. Each holds the model's metrics and time, and the
        metrics of a constant baseline. A model of ratings has its RMSE and correlation instead,
        beside those of simple rules.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> results = ts.evaluate(graph, ["blc-t", "alcone-t"], 0.5, repeats=2)
        >>> [(result.model, result.train_fraction) for result in results]
        [('blc-t', 0.5), ('alcone-t', None)]
    """
    named = _named(models)
    protocol = checks.choice("protocol", protocol, PROTOCOL_NAMES)
    shares = _shares(checked_graph(graph), train_fractions, protocol)
    entropy = np.random.SeedSequence(checks.seed(seed))
    seeds = entropy.generate_state(checks.integer("repeats", repeats, 1)).tolist()
    tasks = _tasks(graph, named, _interval(graph, protocol, every))
    plans = [_planned(task, protocol, its_models, shares, seeds) for task, its_models in tasks]
    for plan in plans:
        plan.check()

    runs: dict[ResultKey, list[Run]] = {}
    n_fits = sum(plan.n_fits() for plan in plans)
    with each_note_once(_EXPECTED_NOTES), progress.task("evaluating", n_fits) as advance:
        for plan in plans:
            for key, run in plan.runs(advance):
                runs.setdefault(key, []).append(run)
    results = Evaluation(result_of(key, its_runs) for key, its_runs in runs.items())
    if protocol == "hidden" and graph.times is not None:
        results.hint = _FUTURE_HINT
    return results
