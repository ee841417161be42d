"""How well ratings are predicted, and what that costs, as Markdown tables.

python benchmarks/ratings.py [SECTION ...]

The section `reviews` reads amazon-instruments.csv.gz from the folder in TROLLSIGN_TEST_TABLES.
"""

import os
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import trollsign as ts
from sections import BITCOIN, print_sections
from trollsign._base.arrays import Floats
from trollsign._base.display import table
from trollsign.graph._internals import with_attributes, without_times
from trollsign.models import RatingRegressor
from trollsign.models._ratings import additive_ratings

SEEDS = range(5)
_RULES = ["the mean", "additive effects"]


def _errors(graph: ts.SignedGraph, variants: list[tuple[ts.SignedGraph, bool]]) -> Floats:
    """The mean RMSE with 90% known: of the two rules, then on each graph with or without trees."""
    runs = []
    for seed in SEEDS:
        known = np.random.default_rng(seed).permutation(np.flatnonzero(~np.isnan(graph.ratings)))
        test = np.sort(known[: len(known) // 10])
        train = graph.hide_signs(test)
        predictions = [np.nanmean(train.ratings), additive_ratings(train, test)]
        for variant, boost in variants:
            model = RatingRegressor(boost=boost).fit(variant.hide_signs(test))
            predictions.append(model.predict(test))
        runs.append([np.sqrt(np.mean((each - graph.ratings[test]) ** 2)) for each in predictions])
    return np.asarray(np.mean(runs, axis=0))


def bitcoin() -> Iterator[str]:
    """The ratings are divided by 10, as in the published results."""
    columns = []
    for graph in map(ts.datasets.load, BITCOIN):
        errors = _errors(graph, [(without_times(graph), False), (graph, False), (graph, True)])
        columns.append([f"{error / 10:.3f}" for error in errors])
    names = [*_RULES, "without times", "with times", "with times and boost"]
    yield table(["RMSE", *BITCOIN], [list(row) for row in zip(names, *columns, strict=True)])


def reviews() -> Iterator[str]:
    """Stars from 1 to 5, without and with the reviews' text."""
    path = Path(os.environ["TROLLSIGN_TEST_TABLES"]) / "amazon-instruments.csv.gz"
    graph = ts.read_edges(
        path,
        source="user",
        target="item",
        sign="stars",
        time="time",
        midpoint=3,
        bipartite=True,
        attributes=["summary", "review"],
    )
    plain = with_attributes(graph)
    errors = _errors(graph, [(plain, False), (plain, True), (graph, False), (graph, True)])
    names = [*_RULES, "without text", "the same with boost", "with text", "the same with boost"]
    rows = [[name, f"{error:.3f}"] for name, error in zip(names, errors, strict=True)]
    yield table(["RMSE", "stars"], rows)


def _generated(n_nodes: int, n_edges: int) -> ts.SignedGraph:
    graph, rng = ts.datasets.synthetic(n_nodes, n_edges, seed=0), np.random.default_rng(0)
    ratings = graph.signs * rng.integers(1, 11, n_edges)
    return ts.SignedGraph.from_edges(
        graph.sources, graph.targets, ratings, times=rng.random(n_edges)
    )


def speed() -> Iterator[str]:
    """CPU seconds of a fit beside TrollStack's: the best of three, taking turns."""
    otc, rows = ts.datasets.load("bitcoin-otc"), []
    cases = [
        ("bitcoin-otc", otc, False),
        ("bitcoin-otc, boosted", otc, True),
        ("a million generated edges", _generated(100_000, 1_000_000), False),
    ]
    for name, graph, boost in cases:
        train, seconds = ts.split(graph, 0.9, seed=0)[0], []
        for model in [ts.TrollStack(boost=boost), RatingRegressor(boost=boost)] * 3:
            start = time.process_time()
            model.fit(train)
            seconds.append(time.process_time() - start)
        stack, rating = min(seconds[::2]), min(seconds[1::2])
        rows.append([name, f"{stack:.2f}", f"{rating:.2f}", f"{rating / stack:.2f}"])
    yield table(["graph", "TrollStack", "RatingRegressor", "ratio"], rows)


if __name__ == "__main__":
    print_sections(bitcoin, reviews, speed)
