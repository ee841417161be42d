"""The protocol for stream models: each edge is predicted from those before it."""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from trollsign import metrics
from trollsign._base.arrays import Floats, Positions, Signs, blocks
from trollsign._base.results import Columns
from trollsign.evaluation._scoring import (
    ConstantErrors,
    ResultKey,
    Run,
    TrialPredictions,
    measured,
    positive_share,
)
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import signed_weights
from trollsign.models import Model
from trollsign.models._internals import learn_events, takes_seed, unfitted_copy
from trollsign.models._pairs import IdPairs
from trollsign.models._streaming import StreamModel, time_order

_BATCH = 1 << 16
_TIMELINE_POINTS = 400


class Replay(NamedTuple):
    """A graph's edges as a stream."""

    graph: SignedGraph
    #: The edges, earliest first.
    order: Positions
    #: The places in `order` of the known signs, and those signs and their times.
    known: Positions
    truth: Signs
    times: Floats | None

    @classmethod
    def of(cls, graph: SignedGraph) -> "Replay":
        order = np.arange(graph.n_edges) if graph.times is None else time_order(graph.times)
        known = np.flatnonzero(graph.signs[order])
        times = None if graph.times is None else graph.times[order[known]]
        return cls(graph, order, known, graph.signs[order[known]], times)

    def n_uncounted(self, share: float) -> int:
        """How many known signs go by before the mistakes are counted."""
        if (count := round(share * len(self.known))) == len(self.known):
            raise InputError(
                f"a training share of {share:g} of {len(self.known):,} known signs "
                "leaves nothing to test on"
            )
        return count

    def _running_majority(self) -> Floats:
        """The share of +1 among strictly earlier signs, with one of each to start from."""
        n_earlier = np.arange(len(self.truth))
        if self.times is not None:
            # An undated edge follows the one above it, so it shares that edge's moment.
            moments = np.fmax.accumulate(np.nan_to_num(self.times, nan=-np.inf))
            n_earlier = np.searchsorted(moments, moments)
        positives = np.concatenate([[0], np.cumsum(self.truth > 0)])
        return np.asarray((positives[n_earlier] + 1) / (n_earlier + 2))

    def play(self, model: StreamModel, seed: int) -> tuple[Columns, float]:
        """What a fresh copy of `model` says of each known sign, and the seconds that it takes."""
        graph, model = self.graph, unfitted_copy(model, seed)
        if graph.bipartite and "bipartite" in model.get_params():
            model.set_params(bipartite=True)
        if model.get_params().get("ties") == "in_order":
            raise InputError(
                'an evaluation lets no edge see others of the same time, so `ties="in_order"` '
                "does not apply; leave it out",
                option="ties",
            )
        ratings = np.where(graph.signs == 0, np.nan, signed_weights(graph))
        start, batches = time.perf_counter(), []
        for span in blocks(len(self.order), _BATCH):
            edges = self.order[span]
            sources, targets, times, _ = IdPairs.of_edges(graph, edges)
            batches.append(learn_events(model, sources, targets, ratings[edges], times))
        seconds = time.perf_counter() - start
        names = "predicted_sign", "predicted_score", "predicted_probability"
        parts = zip(names, zip(*batches, strict=True), strict=True)
        columns = {name: np.concatenate(part) for name, part in parts if part[0] is not None}
        return {name: column[self.known] for name, column in columns.items()}, seconds

    def run(self, model: Model, predictions: Columns, seconds: float, share: float) -> Run:
        """The measures of `predictions` once `share` of the known signs have gone by."""
        skip = self.n_uncounted(share)
        truth, edges = self.truth[skip:], self.order[self.known[skip:]]
        columns = {name: column[skip:] for name, column in predictions.items()}
        probability = positive_share(self.truth[:skip])
        constant = ConstantErrors.of(probability, truth)
        run = measured(model, self.graph, TrialPredictions(edges, columns, skip, seconds, constant))
        majority = self._running_majority()[skip:]
        mistakes = [
            np.cumsum(truth != columns["predicted_sign"]),
            np.cumsum((truth > 0) != (probability >= 0.5)),
            np.cumsum((truth > 0) != (majority >= 0.5)),
        ]
        run.figures.update(
            queried=skip / len(self.truth),
            majority_accuracy=1 - mistakes[-1][-1] / len(truth),
            majority_mistakes=mistakes[-1][-1],
            majority_log_loss=metrics.log_loss(truth, majority),
        )
        at = np.unique(np.linspace(0, len(truth) - 1, _TIMELINE_POINTS).round().astype(np.intp))
        times = np.full(len(at), np.nan) if self.times is None else self.times[skip + at]
        return run._replace(timeline=np.column_stack([at + 1, times, *(m[at] for m in mistakes)]))


class StreamPlan:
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
            its_seeds = seeds if takes_seed(model) else seeds[:1]
            self._plays += [(name, model, seed) for seed in its_seeds]
        self._replay, self._shares = Replay.of(graph), shares

    def check(self) -> None:
        for share in self._shares:
            self._replay.n_uncounted(share)

    def n_fits(self) -> int:
        return len(self._plays)

    def runs(self, advance: Callable[[int], None]) -> Iterator[tuple[ResultKey, Run]]:
        for name, model, seed in self._plays:
            predictions, seconds = self._replay.play(model, seed)
            advance(1)
            for share in self._shares:
                run = self._replay.run(model, predictions, seconds, share)
                yield ResultKey(name, share, "stream"), run
