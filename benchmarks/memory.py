"""The peak memory of each model's fit, beside the estimate from which its warning comes.

Usage: python benchmarks/memory.py [MODEL ...]. It needs Linux.
"""

import ctypes
import multiprocessing
import re
import sys
from pathlib import Path

import lightgbm  # noqa: F401
import numpy as np
import sklearn.linear_model  # noqa: F401

import trollsign as ts
from trollsign._registry import make_model

MODELS = (
    *("blc-tu", "alclog-tu", "stack", "stack-boost", "logistic", "perceptron"),
    *("nystroem", "triads", "lowrank", "asymexp", "treestar"),
)
#: Nodes, edges and the share of known signs. They tell the costs of the three apart.
GRAPHS = ((20_000, 2_000_000, 0.01), (400_000, 2_000_000, 0.01), (100_000, 2_000_000, 0.8))


def resident(label: str) -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(re.findall(rf"{label}:\s*(\d+)", status)[0])


def measure(name: str, graph: ts.SignedGraph) -> None:
    model = make_model(name)
    # Freed blocks would be used again unseen, and the peak so far would hide a lower one.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    model.fit(graph)
    peak = resident("VmHWM") - before
    estimate = model._footprint(model.get_params()).size(graph)
    print(f"  {name:12} peak {peak / 1e6:6.0f} MB, estimate {estimate / 1e6:6.0f} MB", flush=True)


def main() -> None:
    random = np.random.default_rng(0)
    for nodes, edges, known in GRAPHS:
        whole = ts.datasets.synthetic(nodes, edges, seed=0)
        graph = whole.keep_signs(random.random(whole.n_edges) < known)
        print(f"{graph.n_nodes:,} nodes, {graph.n_edges:,} edges, {known:.0%} known", flush=True)
        for name in sys.argv[1:] or MODELS:
            child = multiprocessing.get_context("fork").Process(target=measure, args=(name, graph))
            child.start()
            child.join()


if __name__ == "__main__":
    main()
