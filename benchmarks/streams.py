"""How accurate and how fast the stream models are, as Markdown tables.

python benchmarks/streams.py [SECTION ...]
"""

import resource
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import trollsign as ts
from sections import TIMED, print_sections
from trollsign._base.display import table
from trollsign._base.odds import sigmoid


def _events(graph: ts.SignedGraph) -> list[Any]:
    assert graph.times is not None
    order = np.argsort(graph.times, kind="stable")
    ratings = graph.signs * (1.0 if graph.weights is None else graph.weights)
    return [column[order] for column in (graph.sources, graph.targets, ratings, graph.times)]


def accuracy() -> Iterator[str]:
    """The last fifth of each network, with each edge predicted from those before it."""
    rows = []
    for network in TIMED:
        sources, targets, ratings, times = _events(ts.datasets.load(network))
        last = slice(round(0.8 * len(times)), None)
        probabilities = ts.TrollStream().predict_proba_and_learn(sources, targets, ratings, times)[
            last
        ]
        drawn = ts.OnlineLearner(seed=0).predict_and_learn(sources, targets, ratings)[last]
        truth = np.sign(ratings[last])
        mistakes = [
            np.sum(np.where(probabilities[:, 1] >= 0.5, 1, -1) != truth),
            np.sum(drawn != truth),
        ]
        figures = (
            ts.metrics.auc(truth, probabilities[:, 1]),
            ts.metrics.calibration_error(truth, probabilities),
        )
        counts = (f"{count:,}" for count in (*mistakes, np.sum(truth < 0)))
        rows.append([network, *(f"{figure:.3f}" for figure in figures), *counts])
    header = ["last 20%", "AUC", "calibration error", "mistakes", "OnlineLearner's", "a constant's"]
    yield table(header, rows)


def coarse_times() -> Iterator[str]:
    """The mistakes on all of Bitcoin OTC, when its times are rounded or spoiled."""
    *events, times = _events(ts.datasets.load("bitcoin-otc"))
    dates = times.astype("datetime64[s]")
    wild = dates.copy()
    wild[49::50] = np.datetime64("9999-12-31")
    cases = {
        "full times": times,
        "dates only": dates.astype("datetime64[D]"),
        "years only": dates.astype("datetime64[Y]"),
        "one time for all rows": np.zeros(len(times)),
        "9999-12-31 in every 50th row": wild,
    }
    sources, targets, ratings = events
    rows = []
    for name, column in cases.items():
        models = [ts.TrollStream(ties=ties) for ties in ("in_order", "unseen")]
        mistakes = [
            model.partial_fit(sources, targets, ratings, column).mistakes_ for model in models
        ]
        rows.append([name, *(f"{count:,}" for count in mistakes)])
    yield table(["times", "in_order", "unseen"], rows)
    yield f"A constant makes {np.sum(events[2] < 0):,} mistakes."


def _rates(events: list[Any], runs: int) -> list[float]:
    """The best events a second of TrollStream and of OnlineLearner, which take turns."""
    seconds = np.empty((runs, 2))
    for run in range(runs):
        start = time.perf_counter()
        ts.TrollStream().predict_proba_and_learn(*events)
        middle = time.perf_counter()
        ts.OnlineLearner(seed=0).predict_and_learn(*events[:3])
        seconds[run] = middle - start, time.perf_counter() - middle
    return list(len(events[0]) / seconds.min(axis=0))


def speed() -> Iterator[str]:
    """Millions of events a second, from arrays to answers."""
    streams = {network: _events(ts.datasets.load(network)) for network in TIMED}
    for size in (10**6, 10**7):
        graph = ts.datasets.synthetic(size // 10, size, seed=0)
        streams[f"{size:,} generated"] = [
            graph.sources,
            graph.targets,
            graph.signs,
            np.arange(size),
        ]
    rows = []
    for name, events in streams.items():
        ours, online = _rates(events, 3)
        rows.append([name, f"{ours / 1e6:.2f}", f"{online / 1e6:.1f}", f"1/{online / ours:.1f}"])
    yield table(["stream", "TrollStream", "OnlineLearner", "share"], rows)


def endurance() -> Iterator[str]:
    """100 million events among a million nodes, whose tendencies drift."""
    rng, n_nodes, size = np.random.default_rng(0), 10**6, 10**6
    effects, model, rows = rng.normal(0, 1.5, (2, n_nodes)), ts.TrollStream(), []
    for tenth in range(10):
        seconds, errors, losses = 0.0, [], []
        for batch in range(10 * tenth, 10 * tenth + 10):
            effects = 0.995 * effects + rng.normal(0, 0.15, effects.shape)
            sources, targets = (n_nodes * rng.random((2, size)) ** 3).astype(np.int64)
            friendly = rng.random(size) < sigmoid(2 + effects[0, sources] + effects[1, targets])
            signs, times = np.where(friendly, 1, -1), batch + np.sort(rng.random(size))
            start = time.perf_counter()
            probabilities = model.predict_proba_and_learn(sources, targets, signs, times)
            seconds += time.perf_counter() - start
            errors.append(ts.metrics.calibration_error(signs, probabilities))
            losses.append(ts.metrics.log_loss(signs, probabilities))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
        figures = f"{100 * seconds:.0f}", f"{max(errors):.4f}", f"{np.mean(losses):.3f}"
        rows.append([f"{10 * tenth + 10} M", *figures, f"{peak:.1f}"])
    yield table(["up to", "ns per event", "worst calibration error", "log loss", "peak GiB"], rows)
    largest = max(np.abs(array).max(initial=0) for array in model._state().arrays.values())
    yield f"The largest number in the model is {largest:.3g}."


if __name__ == "__main__":
    print_sections(accuracy, coarse_times, speed, endurance)
