"""TrollStack's time and memory, beside NumPy's BLC in the same run.

python benchmarks/stack.py [SECTION ...]
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import trollsign as ts
import workloads
from costs import seconds_of
from run import LARGE, MAIN, SMALL, Case, predict_cost, seconds_in_turns, size_name
from sections import print_sections
from trollsign._base.display import table

_FIT = """
import sys, time, trollsign
graph, start = trollsign.read_edges(sys.argv[1]), time.process_time()
trollsign.TrollStack().fit(graph)
print(time.process_time() - start)
"""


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


def _service_row(size: str) -> list[str]:
    graph, rng = ts.read_edges(workloads.text_file(size, "dated")), np.random.default_rng(0)
    assert graph.times is not None
    with tempfile.TemporaryDirectory() as folder:
        ts.TrollStack().fit(graph).save(path := Path(folder) / "model")
        model = ts.load(path)
    assert isinstance(model, ts.TrollStack)
    warm_up, now = seconds_of(model.warm_up), [graph.times.max()]
    ends = (graph.nodes[rng.choice(end, (1000, 1))] for end in (graph.sources, graph.targets))
    pairs = zip(*ends, strict=True)
    asks = [partial(model.predict_proba_pairs, source, target, now) for source, target in pairs]
    median, slow = np.quantile([1000 * seconds_of(ask) for ask in asks], [0.5, 0.99])
    return [size_name(size), f"{warm_up:.2f}", f"{median:.2f}", f"{slow:.2f}"]


def service() -> Iterator[str]:
    """The wait for one pair from a loaded model with times, once it has been warmed up."""
    header = ["edges", "warm_up, s", "median, ms", "99th percentile, ms"]
    yield table(header, [_service_row(size) for size in (SMALL, MAIN)])


def _cpu_seconds(n_processes: int) -> float:
    """The mean CPU time of a fit on a million dated edges, in so many processes at once."""
    command = [sys.executable, "-c", _FIT, str(workloads.text_file(SMALL, "dated"))]
    processes = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(n_processes)]
    return float(np.mean([float(process.communicate()[0]) for process in processes]))


def together() -> Iterator[str]:
    alone, crowded = np.median([[_cpu_seconds(1), _cpu_seconds(4)] for _ in range(3)], axis=0)
    yield f"CPU time of a fit: {alone:.2f} s alone, {crowded / alone:.2f}x with four at once"


def memory() -> Iterator[str]:
    yield predict_cost("stack", MAIN)


def large() -> Iterator[str]:
    yield predict_cost("stack", LARGE)


if __name__ == "__main__":
    print_sections(speed, boost, service, together, memory, large)
