"""TrollStack's time and memory, beside NumPy's BLC in the same run.

python benchmarks/stack.py [SECTION ...]
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import trollsign as ts
import workloads
from run import LARGE, MAIN, SMALL, Case, predict_cost, seconds_in_turns, size_name
from sections import print_sections
from trollsign._base.display import table


def speed() -> Iterator[str]:
    rows = []
    for size in ("epinions", SMALL, MAIN):
        cases = [Case(step, "stack", size) for step in ("fit", "predict", "load")]
        fit, whole, load, peer = seconds_in_turns([*cases, Case("numpy", "blc", size)])
        rows.append([size_name(size), f"{whole:.1f}", f"{whole / peer:.1f}x", f"{load / fit:.2f}"])
    yield table(["edges", "fit and predict, s", "of NumPy's BLC", "load, of the fit"], rows)


def boost() -> Iterator[str]:
    cases = [Case(step, "stack", "epinions") for step in ("predict", "boost")]
    plain, boosted = seconds_in_turns(cases)
    yield f"boost=True on Epinions: {boosted:.1f} s, {boosted / plain:.1f}x the default"


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def service() -> Iterator[str]:
    """The wait for one pair from a loaded model with times, once it has been warmed up."""
    graph, rng = ts.read_edges(workloads.text_file(SMALL, "dated")), np.random.default_rng(0)
    assert graph.times is not None
    with tempfile.TemporaryDirectory() as folder:
        ts.TrollStack().fit(graph).save(path := Path(folder) / "model")
        model = ts.load(path)
    assert isinstance(model, ts.TrollStack)
    warm_up, now = _seconds(model.warm_up), [graph.times.max()]
    ends = (graph.nodes[rng.choice(end, (1000, 1))] for end in (graph.sources, graph.targets))
    pairs = zip(*ends, strict=True)
    asks = [partial(model.predict_proba_pairs, source, target, now) for source, target in pairs]
    median, slow = np.quantile([1000 * _seconds(ask) for ask in asks], [0.5, 0.99])
    row = [size_name(SMALL), f"{warm_up:.2f}", f"{median:.2f}", f"{slow:.2f}"]
    yield table(["edges", "warm_up, s", "median, ms", "99th percentile, ms"], [row])


def memory() -> Iterator[str]:
    yield predict_cost("stack", MAIN)


def large() -> Iterator[str]:
    yield predict_cost("stack", LARGE)


if __name__ == "__main__":
    print_sections(speed, boost, service, memory, large)
