"""The experiment that the paper only conjectures: ALClog on a regular labelling with noise."""

from typing import NamedTuple

import numpy as np

from trollsign import measures
from trollsign.graph import SignedGraph
from trollsign.models import ALClog

PROBABILITIES = (0.0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)


class Flipped(NamedTuple):
    """Means over the repeats."""

    probability: float
    psi: float
    mistakes: float
    bound: float


def flip_experiment(graph: SignedGraph, repeats: int, seed: int) -> list[Flipped]:
    """Give each edge its source's majority sign, so that Psi is 0, and flip each at random."""
    rng = np.random.default_rng(seed)
    regular = (measures.trollness(graph) <= 0.5)[graph.sources]

    def trial(probability: float) -> tuple[float, float, float]:
        noisy = graph.with_signs(None, regular ^ (rng.random(graph.n_edges) < probability))
        model = ALClog("t", seed=int(rng.integers(2**63))).fit(noisy)
        wrong = np.delete(model.predict() != noisy.signs, model.queried_)
        bounds = measures.bounds(noisy)
        return bounds.psi, int(np.count_nonzero(wrong)), bounds.alclog_mistakes

    return [Flipped(p, *np.mean([trial(p) for _ in range(repeats)], axis=0)) for p in PROBABILITIES]
