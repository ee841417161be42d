"""Comparing models on signs that they were not given."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from trollsign._base import checks, progress
from trollsign._registry import make_model
from trollsign.evaluation._budget import BudgetPlan, usual_budget_shares
from trollsign.evaluation._protocols import PROTOCOL_NAMES, PROTOCOLS
from trollsign.evaluation._repeated_notes import each_note_once
from trollsign.evaluation._replay import Replay
from trollsign.evaluation._results import Evaluation
from trollsign.evaluation._scoring import Row, Run, active_run, batch_run, result_of
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import checked_graph
from trollsign.models import Model
from trollsign.models._active import ActiveModel
from trollsign.models._internals import model_name
from trollsign.models._streaming import StreamModel


class _NotGiven(tuple[float, ...]):
    """Tells the default shares from the same ones passed on purpose."""


_HIDDEN_SHARES = _NotGiven((0.15, 0.5, 0.9))
_OTHER_SHARE = 0.8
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


class _Plan(NamedTuple):
    """The fits that an evaluation is made of."""

    graph: SignedGraph
    protocol: str
    shares: list[float]
    seeds: list[int]
    batch: dict[str, Model]
    active: dict[str, Model]

    def check(self) -> None:
        if self.active and self.protocol != "hidden":
            raise InputError(
                f"{next(iter(self.active))} chooses its own signs and is tested on the others, "
                f'which `protocol="{self.protocol}"` does not allow; leave it out, or use '
                '`protocol="hidden"`'
            )
        n_known = len(self.graph.known_edges)
        for share in self.shares:
            if not 0 < round(share * n_known) < n_known:
                raise InputError(
                    f"a training share of {share:g} of {n_known:,} known signs "
                    "leaves nothing to learn from, or nothing to test on"
                )

    def _batch_in(self, repeat: int) -> dict[str, Model]:
        """The batch models whose figures this repeat could change."""
        if repeat == 0 or PROTOCOLS[self.protocol].random:
            return self.batch
        return {name: model for name, model in self.batch.items() if "seed" in model.get_params()}

    def n_runs(self) -> int:
        trials = len(self.shares) * PROTOCOLS[self.protocol].n_trials(self.graph)
        repeats = range(len(self.seeds))
        return sum(len(self.active) + trials * len(self._batch_in(repeat)) for repeat in repeats)

    def runs(self) -> Iterator[tuple[Row, Run]]:
        graph, n_known = self.graph, len(self.graph.known_edges)
        has_blanks = n_known < graph.n_edges
        labelled = graph.subgraph(graph.known_edges) if self.active and has_blanks else graph
        for repeat, seed in enumerate(self.seeds):
            batch = self._batch_in(repeat)
            for share in self.shares if batch else []:
                for trial in PROTOCOLS[self.protocol].trials(graph, share, seed):
                    for name, model in batch.items():
                        row = Row(name, share, self.protocol, trial.role)
                        yield row, batch_run(model, trial, n_known, seed)
            for name, model in self.active.items():
                yield Row(name, None, self.protocol), active_run(model, labelled, seed)


class _StreamPlan:
    """The replays that an evaluation of stream models is made of."""

    def __init__(
        self, graph: SignedGraph, named: dict[str, Model], shares: list[float], seeds: list[int]
    ) -> None:
        self._plays: list[tuple[str, StreamModel, int]] = []
        for name, model in named.items():
            if not isinstance(model, StreamModel):
                raise InputError(
                    f'{name} learns from a whole graph at once, so `protocol="stream"` does not '
                    'take it; use the model stream or online, or test it with `protocol="future"`'
                )
            its_seeds = seeds if "seed" in model.get_params() else seeds[:1]
            self._plays += [(name, model, seed) for seed in its_seeds]
        self._replay, self._shares = Replay.of(graph), shares

    def check(self) -> None:
        for share in self._shares:
            self._replay.n_uncounted(share)

    def n_runs(self) -> int:
        return len(self._plays) * len(self._shares)

    def runs(self) -> Iterator[tuple[Row, Run]]:
        for name, model, seed in self._plays:
            verdicts, seconds = self._replay.play(model, seed)
            for share in self._shares:
                yield Row(name, share, "stream"), self._replay.run(verdicts, seconds, share)


def _planned(
    graph: SignedGraph,
    protocol: str,
    named: dict[str, Model],
    shares: list[float],
    seeds: list[int],
) -> _Plan | _StreamPlan | BudgetPlan:
    if protocol == "stream":
        return _StreamPlan(graph, named, shares, seeds)
    active: dict[str, Model] = {
        name: model for name, model in named.items() if isinstance(model, ActiveModel)
    }
    if protocol == "budget":
        if active:
            raise InputError(
                f'{next(iter(active))} chooses its own signs, and `protocol="budget"` already '
                "tries each sampler; name the model that learns from them, such as stack or blc-tu"
            )
        return BudgetPlan(graph, named, sorted(shares), seeds)
    batch = {name: model for name, model in named.items() if name not in active}
    return _Plan(graph, protocol, shares if batch else [], seeds, batch, active)


def evaluate(
    graph: SignedGraph,
    models: str | Model | Iterable[str | Model] | Mapping[str, str | Model],
    train_fractions: float | Iterable[float] = _HIDDEN_SHARES,
    repeats: int = 5,
    seed: int | None = 0,
    *,
    protocol: str = "hidden",
) -> Evaluation:
    """Compare models on the known signs of `graph`.

    Every batch model is fitted on the same splits and scored on the signs that it was not given. An
    active model selects among the known edges and is scored on the rest of them. Each repeat
    fits a fresh copy of each model, with a seed derived from `seed`.

    Args:
        graph: The graph whose known signs are learned from and tested on.
        models: Models, names such as `"blc-tu"`, or a mapping from labels to either.
        train_fractions: The shares of the known signs that batch models are given, or of the nodes
            under `"newcomers"`. Under `"budget"` each ends a round of labelling, and by default
            five rounds double up to 4,000 labels. For the others but `"hidden"`, it is 0.8.
        repeats: The number of runs to average. `"future"` and `"stream"` have one split, so they
            repeat only the models that take a seed.
        seed: Fixes the splits and the models' seeds. `None` draws fresh ones.
        protocol: What the models are asked. `"hidden"` hides random signs and keeps their edges; it
            alone takes active models. Three others remove edges and ask about them as pairs:
            `"pairs"` random ones, `"newcomers"` all those of random sources and then of random
            targets, and `"future"` the latest ones. `"stream"` takes the models `"stream"` and
            `"online"`, predicts each edge from those before it, and counts what follows the share.
            `"budget"` fits the models on the labels that `suggest`, random choice, ALCone and
            ALClog pick, and tests them on a quarter of the signs (50,000 at most) that none may
            pick.

    Returns:
        A list that prints as tables, with a `Result` for each batch model at each share and one for
        each active model. `"newcomers"` gives one for each role, and `"budget"` for each way of
        choosing. Each holds the model's scores and time, and the scores of a constant answer.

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
    plan = _planned(graph, protocol, named, shares, seeds)
    plan.check()

    runs: dict[Row, list[Run]] = {}
    with each_note_once(), progress.task("evaluating", plan.n_runs()) as advance:
        for row, run in plan.runs():
            runs.setdefault(row, []).append(run)
            advance(1)
    results = Evaluation(result_of(row, its_runs) for row, its_runs in runs.items())
    if protocol == "hidden" and graph.times is not None:
        results.hint = _FUTURE_HINT
    return results
