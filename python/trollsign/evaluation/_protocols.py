"""The ways to divide a graph into what a model learns from and what it is asked."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Nodes, Positions
from trollsign._base.notes import counted
from trollsign.evaluation._intervals import intervals
from trollsign.evaluation._splits import past_and_test, random_test
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph


class Task(NamedTuple):
    """What a protocol divides."""

    graph: SignedGraph
    #: The edges whose answer is known, which can be learned from or tested on.
    known: Positions
    #: The time between two fits of the rolling protocol, if the user gave it.
    every: float | None = None


class Trial(NamedTuple):
    """A graph to fit on, and the edges of the whole graph to test on."""

    train: SignedGraph
    test: Positions
    #: The edges of the whole graph that `train` has, unless it has them all. The tested edges are
    #: then not among them, and are asked as pairs of ids.
    kept: Positions | NDArray[np.bool_] | None = None
    #: Which nodes are new. Successive trials with one role are measured together.
    role: str | None = None

    @classmethod
    def of_pairs(
        cls,
        graph: SignedGraph,
        kept: Positions | NDArray[np.bool_],
        test: Positions,
        role: str | None = None,
    ) -> "Trial":
        """The trial that is fitted on the `kept` edges alone."""
        return cls(graph.subgraph(kept), test, kept, role)


def hidden(task: Task, share: float, seed: int) -> Iterator[Trial]:
    """Random signs are hidden, and their edges stay."""
    test = random_test(task.known, share, seed)
    yield Trial(task.graph.hide_signs(test), test)


def pairs(task: Task, share: float, seed: int) -> Iterator[Trial]:
    """The edges that `hidden` would test on are removed."""
    test = random_test(task.known, share, seed)
    kept = np.ones(task.graph.n_edges, bool)
    kept[test] = False
    yield Trial.of_pairs(task.graph, kept, test)


def _roles(graph: SignedGraph) -> dict[str, list[Nodes]]:
    if graph.undirected:
        return {"nodes": [graph.sources, graph.targets]}
    return {"sources": [graph.sources], "targets": [graph.targets]}


def empty_split_error(share: float, whole: str) -> InputError:
    return InputError(
        f"a training share of {share:g} of {whole} "
        "leaves nothing to learn from, or nothing to test on",
        code="empty_split",
    )


def newcomers(task: Task, share: float, seed: int) -> Iterator[Trial]:
    """Random nodes lose every edge that they have in one role."""
    graph, known = task.graph, task.known
    for role, ends in _roles(graph).items():
        has_sign = np.zeros(graph.n_nodes, bool)
        for end in ends:
            has_sign[end[known]] = True
        candidates = np.flatnonzero(has_sign)
        is_new = np.zeros(graph.n_nodes, bool)
        is_new[random_test(candidates, share, seed)] = True
        removed: NDArray[np.bool_] = np.any([is_new[end] for end in ends], axis=0)
        test = known[removed[known]]
        if not 0 < len(test) < len(known):
            raise empty_split_error(share, counted(len(candidates), role[:-1]))
        yield Trial.of_pairs(graph, ~removed, test, role=role)


def _past_and_later(task: Task, share: float) -> tuple[Positions, Positions]:
    past, later = past_and_test(task.graph, task.known, share)
    if not len(later) or not np.isin(task.known, past).any():
        raise empty_split_error(share, "the signs that have a time")
    return past, later


def future(task: Task, share: float, seed: int) -> Iterator[Trial]:
    """Every edge after a moment is removed, and so is every undated one."""
    past, later = _past_and_later(task, share)
    yield Trial.of_pairs(task.graph, past, later)


def _rolling_tests(task: Task, share: float) -> list[tuple[float, Positions]]:
    past, later = _past_and_later(task, share)
    times = task.graph.times
    assert times is not None
    return intervals(later, times[later], float(times[past].max()), task.every)


def rolling(task: Task, share: float, seed: int) -> Iterator[Trial]:
    """The edges that `future` tests on are asked an interval at a time, after all earlier ones."""
    for start, test in _rolling_tests(task, share):
        assert task.graph.times is not None
        yield Trial.of_pairs(task.graph, task.graph.times <= start, test)


class Protocol(NamedTuple):
    #: Takes a task, a training share and a seed.
    trials: Callable[[Task, float, int], Iterator[Trial]]
    #: Whether the seed changes the trials.
    random: bool = True
    #: The number of trials for a task and a training share.
    n_trials: Callable[[Task, float], int] = lambda task, share: 1


PROTOCOLS = {
    "hidden": Protocol(hidden),
    "pairs": Protocol(pairs),
    "newcomers": Protocol(newcomers, True, lambda task, share: len(_roles(task.graph))),
    "future": Protocol(future, random=False),
    "rolling": Protocol(rolling, False, lambda task, share: len(_rolling_tests(task, share))),
}
#: The stream and the budget have plans of their own.
PROTOCOL_NAMES = (*PROTOCOLS, "stream", "budget")
