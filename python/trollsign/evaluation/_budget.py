"""The protocol that compares ways to spend a budget of labels, on edges that none may choose."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Positions
from trollsign.evaluation._protocols import Trial
from trollsign.evaluation._scoring import ResultKey, Run, measured, predict_trial
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.labelling import sheet_order, suggest
from trollsign.models import ALClog, ALCone, Model

_TEST_SHARE, _MOST_TESTED = 0.25, 50_000
#: Without shares from the user, the budget doubles in each of five rounds up to this.
_LARGEST_BUDGET = 4000
_SMALLEST_BUDGET = 10

#: Takes the graph, the edges that it may choose, rising budgets and a seed. Gives the edges in the
#: order of their labelling.
_Chooser = Callable[[SignedGraph, Positions, list[int], int], Positions]


def _suggested(graph: SignedGraph, pool: Positions, budgets: list[int], seed: int) -> Positions:
    edges = pool[:0]
    for budget in budgets:
        more = suggest(graph.keep_signs(edges), budget - len(edges), among=pool, seed=seed)
        edges = np.concatenate([edges, more])
    return edges


def _random(graph: SignedGraph, pool: Positions, budgets: list[int], seed: int) -> Positions:
    """With no signs `suggest` draws at random, so both curves start from the same labels."""
    return suggest(graph.hide_signs(None), budgets[-1], among=pool, seed=seed)


def _sampled(
    kind: type[ALCone | ALClog], graph: SignedGraph, pool: Positions, budgets: list[int], seed: int
) -> Positions:
    sheet = sheet_order(kind(seed=seed), graph, seed=seed)
    return sheet[np.isin(sheet, pool)]


_CHOOSERS: dict[str, _Chooser] = {
    "suggest": _suggested,
    "random": _random,
    "ALCone": partial(_sampled, ALCone),
    "ALClog": partial(_sampled, ALClog),
}


def usual_budget_shares(graph: SignedGraph) -> list[float]:
    """The shares of the known signs at which the rounds end, unless the user gives some."""
    n_known = max(len(graph.known_edges), 1)
    largest = min(_LARGEST_BUDGET, n_known // 2)
    budgets = [largest >> halvings for halvings in (4, 3, 2, 1)]
    return [size / n_known for size in budgets if size >= _SMALLEST_BUDGET] + [largest / n_known]


class BudgetPlan(NamedTuple):
    """The fits on each chooser's labels, at the end of each round."""

    graph: SignedGraph
    models: dict[str, Model]
    #: Ascending.
    shares: list[float]
    seeds: list[int]

    def _budgets(self) -> list[int]:
        return [round(share * len(self.graph.known_edges)) for share in self.shares]

    def _n_tested(self) -> int:
        return min(int(np.ceil(_TEST_SHARE * len(self.graph.known_edges))), _MOST_TESTED)

    def check(self) -> None:
        n_known = len(self.graph.known_edges)
        for share, budget in zip(self.shares, self._budgets(), strict=True):
            if not 0 < budget <= n_known - self._n_tested():
                raise InputError(
                    f"a share of {share:g} of {n_known:,} known signs is a budget of {budget:,}, "
                    f"which must be from 1 to {n_known - self._n_tested():,}, since the other "
                    "signs are kept to test on"
                )

    def n_fits(self) -> int:
        return len(self.seeds) * len(_CHOOSERS) * len(self.shares) * len(self.models)

    def _trials(self, chooser: _Chooser, seed: int) -> Iterator[tuple[float, Trial]]:
        graph, budgets = self.graph, self._budgets()
        shuffled = np.random.default_rng(seed).permutation(graph.known_edges)
        test, pool = map(np.sort, np.split(shuffled, [self._n_tested()]))
        edges = chooser(graph, pool, budgets, seed)
        for share, budget in zip(self.shares, budgets, strict=True):
            if len(edges):
                yield share, Trial(graph.keep_signs(edges[:budget]), test)
            if len(edges) < budget:
                # A sampler has no more edges to offer.
                return

    def runs(self, advance: Callable[[int], None]) -> Iterator[tuple[ResultKey, Run]]:
        for chosen_by, chooser in _CHOOSERS.items():
            for seed in self.seeds:
                for share, trial in self._trials(chooser, seed):
                    for name, model in self.models.items():
                        key = ResultKey(name, share, "budget", chosen_by=chosen_by)
                        predictions = predict_trial(model, self.graph, trial, seed)
                        advance(1)
                        yield key, measured(model, self.graph, predictions)
