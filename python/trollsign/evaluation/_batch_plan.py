"""The fits that an evaluation of batch and active models is made of."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from trollsign.evaluation._protocols import PROTOCOLS, Task, Trial, empty_split_error
from trollsign.evaluation._scoring import (
    ResultKey,
    Run,
    TrialPredictions,
    measured,
    pooled,
    predict_trial,
    predict_unqueried,
)
from trollsign.exceptions import InputError
from trollsign.models import Model
from trollsign.models._internals import takes_seed


class BatchPlan(NamedTuple):
    """Each batch model is fitted on every trial of the protocol, and each active one per seed."""

    task: Task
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
        n_known = len(self.task.known)
        for share in self.shares:
            if not 0 < round(share * n_known) < n_known:
                raise empty_split_error(share, f"{n_known:,} known signs")

    def _batch_models(self, repeat: int) -> dict[str, Model]:
        """The batch models whose figures this repeat could change."""
        if repeat == 0 or PROTOCOLS[self.protocol].random:
            return self.batch
        return {name: model for name, model in self.batch.items() if takes_seed(model)}

    def n_fits(self) -> int:
        trials = sum(PROTOCOLS[self.protocol].n_trials(self.task, share) for share in self.shares)
        repeats = range(len(self.seeds))
        return sum(len(self.active) + trials * len(self._batch_models(each)) for each in repeats)

    def _pooled_runs(
        self,
        models: dict[str, Model],
        trials: Iterable[Trial],
        seed: int,
        advance: Callable[[int], None],
    ) -> dict[str, Run]:
        graph = self.task.graph
        fits: dict[str, list[TrialPredictions]] = {name: [] for name in models}
        for trial in trials:
            for name, model in models.items():
                fits[name].append(predict_trial(model, graph, trial, seed))
                advance(1)
        return {name: measured(models[name], graph, pooled(fits[name])) for name in models}

    def runs(self, advance: Callable[[int], None]) -> Iterator[tuple[ResultKey, Run]]:
        graph = labelled = self.task.graph
        if self.active and len(graph.unknown_edges):
            labelled = graph.subgraph(graph.known_edges)
        for repeat, seed in enumerate(self.seeds):
            models = self._batch_models(repeat)
            for share in self.shares if models else []:
                trials = PROTOCOLS[self.protocol].trials(self.task, share, seed)
                for role, group in itertools.groupby(trials, lambda trial: trial.role):
                    for name, run in self._pooled_runs(models, group, seed, advance).items():
                        yield ResultKey(name, share, self.protocol, role), run
            for name, model in self.active.items():
                predictions = predict_unqueried(model, labelled, seed)
                advance(1)
                yield ResultKey(name, None, self.protocol), measured(model, labelled, predictions)
