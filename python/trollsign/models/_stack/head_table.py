"""Which head scores each query. A head is learned when it is first needed, and all are saved."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats
from trollsign._base.locks import lock_of
from trollsign._base.threads import single_threaded_blas
from trollsign.models._stack import trees
from trollsign.models._stack.situations import N_ROUTES, SHAPE

if TYPE_CHECKING:
    from trollsign.models._model import Learned

_NOT_LEARNED = 255


class ScoringHead(NamedTuple):
    """A head as it is saved and applied."""

    weights: Floats
    #: The constant term of each part of a score, as `parts.Parts` orders them.
    bases: Floats
    forest: trees.Forest
    #: For ratings, the regressions that turn log-odds into a label. For signs, nothing.
    sides: Floats


class HeadTable:
    """The head of each route.

    Args:
        learn: Gives the head of a route, and the same object for routes that share a head. What it
            gives must not depend on the order in which routes are asked for.
    """

    def __init__(self, learn: Callable[[int], ScoringHead]) -> None:
        self._learn: Callable[[int], ScoringHead] | None = learn
        self._heads: list[ScoringHead] = []
        self._numbers = np.full(N_ROUTES, _NOT_LEARNED, np.uint8)

    @classmethod
    def from_arrays(cls, learned: Learned) -> HeadTable:
        """The heads that `arrays` gave."""
        rows = zip(learned["weights"], learned["bases"], learned["sides"], strict=True)
        heads = [
            ScoringHead(weights, bases, trees.of_head(learned, number), sides)
            for number, (weights, bases, sides) in enumerate(rows)
        ]
        numbers = learned["routes"].ravel()
        return cls(lambda route: heads[numbers[route]])

    def _number(self, route: int) -> int:
        assert self._learn is not None
        with single_threaded_blas():
            head = self._learn(route)
        if not any(head is other for other in self._heads):
            self._heads.append(head)
        return [head is other for other in self._heads].index(True)

    def lookup(self, routes: NDArray[np.uint8]) -> tuple[NDArray[np.uint8], list[ScoringHead]]:
        """A list of heads, and before it the position there of the head of each of `routes`."""
        with lock_of(self):
            if self._learn is not None:
                is_asked = np.bincount(routes, minlength=N_ROUTES) > 0
                for route in np.flatnonzero(is_asked & (self._numbers == _NOT_LEARNED)):
                    self._numbers[route] = self._number(int(route))
                if _NOT_LEARNED not in self._numbers:
                    # This frees the training examples.
                    self._learn = None
            return self._numbers.take(routes), list(self._heads)

    def complete(self) -> list[ScoringHead]:
        """The head of every route, once all that were still missing have been learned."""
        numbers, heads = self.lookup(np.arange(N_ROUTES, dtype=np.uint8))
        return [heads[number] for number in numbers]

    def arrays(self) -> Learned:
        """Every head as a row of some arrays, in an order that earlier queries have no part in."""
        by_route = self.complete()
        heads = {id(head): head for head in by_route}
        numbers = np.array([list(heads).index(id(head)) for head in by_route], np.uint8)
        return trees.joined([head.forest for head in heads.values()]) | {
            "weights": np.array([head.weights for head in heads.values()]),
            "bases": np.array([head.bases for head in heads.values()]),
            "sides": np.array([head.sides for head in heads.values()]),
            "routes": numbers.reshape(SHAPE),
        }
