"""The protocol for stream models: each edge is predicted from those before it."""

import time
from typing import NamedTuple

import numpy as np

from trollsign import metrics
from trollsign._base.arrays import Floats, Positions, Signs, blocks
from trollsign._base.notes import counted, warn
from trollsign.evaluation._scoring import Run, fresh_copy, measured
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.models._internals import Predictions, learn_events
from trollsign.models._streaming import StreamModel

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
        order = np.arange(graph.n_edges)
        if graph.times is not None:
            is_undated = np.isnan(graph.times)
            order = np.argsort(graph.times, kind="stable")[: np.count_nonzero(~is_undated)]
            if undated := int(np.count_nonzero(graph.signs[is_undated])):
                warn(
                    f"left out {counted(undated, 'known sign')} without a time, since such a sign "
                    "has no place in the stream."
                )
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
            n_earlier = np.searchsorted(self.times, self.times)
        positives = np.concatenate([[0], np.cumsum(self.truth > 0)])
        return np.asarray((positives[n_earlier] + 1) / (n_earlier + 2))

    def play(self, model: StreamModel, seed: int) -> tuple[Predictions, float]:
        """What a fresh copy of `model` says of each known sign, and the seconds that it takes."""
        graph, model, parts = self.graph, fresh_copy(model, seed), []
        if graph.bipartite and "bipartite" in model.get_params():
            model.set_params(bipartite=True)
        ids, start = topology_of(graph).nodes.ids, time.perf_counter()
        for span in blocks(len(self.order), _BATCH):
            edges = self.order[span]
            ratings = graph.signs[edges].astype(np.float64)
            if graph.weights is not None:
                ratings *= graph.weights[edges]
            ratings[ratings == 0] = np.nan
            ends = ids.take(graph.sources[edges]), ids.take(graph.targets[edges])
            times = None if graph.times is None else graph.times[edges]
            parts.append(learn_events(model, *ends, ratings, times))
        seconds = time.perf_counter() - start
        signs, scores, chances = zip(*parts, strict=True)
        probabilities = None if chances[0] is None else np.concatenate(chances)
        verdicts = Predictions(np.concatenate(signs), np.concatenate(scores), probabilities)
        return _some(verdicts, self.known), seconds

    def run(self, verdicts: Predictions, seconds: float, share: float) -> Run:
        """The measures of `verdicts` once `share` of the known signs have gone by."""
        skip = self.n_uncounted(share)
        truth, verdicts = self.truth[skip:], _some(verdicts, slice(skip, None))
        run = measured(verdicts, truth, self.truth[:skip], len(self.truth), seconds)
        majority = self._running_majority()[skip:]
        constant = 1 if self.truth[:skip].sum() >= 0 else -1
        answers = verdicts.signs, constant, np.where(majority >= 0.5, 1, -1)
        mistakes = [np.cumsum(truth != answer) for answer in answers]
        run.figures.update(
            majority_accuracy=1 - mistakes[-1][-1] / len(truth),
            majority_mistakes=mistakes[-1][-1],
            majority_log_loss=metrics.log_loss(truth, majority),
        )
        at = np.unique(np.linspace(0, len(truth) - 1, _TIMELINE_POINTS).round().astype(np.intp))
        times = np.full(len(at), np.nan) if self.times is None else self.times[skip + at]
        return run._replace(timeline=np.column_stack([at + 1, times, *(m[at] for m in mistakes)]))


def _some(verdicts: Predictions, at: Positions | slice) -> Predictions:
    signs, scores, probabilities = verdicts
    return Predictions(signs[at], scores[at], None if probabilities is None else probabilities[at])
