"""The fits that an evaluation of batch and active models is made of."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from trollsign.evaluation._protocols import PROTOCOLS, Task, Trial
from trollsign.evaluation._scoring import (
    Answers,
    Row,
    Run,
    active_answers,
    batch_answers,
    measured,
    pooled,
)
from trollsign.exceptions import InputError
from trollsign.models import Model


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
                raise InputError(
                    f"a training share of {share:g} of {n_known:,} known signs "
                    "leaves nothing to learn from, or nothing to test on",
                    code="empty_split",
                )

    def _batch_models(self, repeat: int) -> dict[str, Model]:
        """The batch models whose figures this repeat could change."""
        if repeat == 0 or PROTOCOLS[self.protocol].random:
            return self.batch
        return {name: model for name, model in self.batch.items() if "seed" in model.get_params()}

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
        answers: dict[str, list[Answers]] = {name: [] for name in models}
        for trial in trials:
            for name, model in models.items():
                answers[name].append(batch_answers(model, self.task.graph, trial, seed))
                advance(1)
        return {name: measured(self.task.graph, pooled(fits)) for name, fits in answers.items()}

    def runs(self, advance: Callable[[int], None]) -> Iterator[tuple[Row, Run]]:
        graph = labelled = self.task.graph
        if self.active and len(graph.unknown_edges):
            labelled = graph.subgraph(graph.known_edges)
        for repeat, seed in enumerate(self.seeds):
            models = self._batch_models(repeat)
            for share in self.shares if models else []:
                trials = PROTOCOLS[self.protocol].trials(self.task, share, seed)
                for role, group in itertools.groupby(trials, lambda trial: trial.role):
                    for name, run in self._pooled_runs(models, group, seed, advance).items():
                        yield Row(name, share, self.protocol, role), run
            for name, model in self.active.items():
                answers = active_answers(model, labelled, seed)
                advance(1)
                yield Row(name, None, self.protocol), measured(labelled, answers)
