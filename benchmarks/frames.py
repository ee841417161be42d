"""What `trollsign.predict` adds to building, fitting and predicting, on a million rows.

python benchmarks/frames.py [LIBRARY ...], where a library is pandas, polars or arrow.
"""

import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import trollsign as ts
from trollsign._base.display import table

N_ROWS, KNOWN_SHARE, ROUNDS = 1_000_000, 0.15, 6
LIBRARIES: dict[str, Callable[[pd.DataFrame], Any]] = {
    "pandas": lambda frame: frame,
    "polars": pl.from_pandas,
    "arrow": pa.Table.from_pandas,
}


def interactions() -> pd.DataFrame:
    """Rows with text ids, drawn with replacement from a graph's edges, and a few self-loops."""
    graph, random = ts.datasets.synthetic(100_000, 2 * N_ROWS, seed=0), np.random.default_rng(0)
    edges = random.integers(0, graph.n_edges, N_ROWS)
    sources = graph.sources[edges]
    targets = np.where(random.random(N_ROWS) < 0.001, sources, graph.targets[edges])
    names = np.char.add("user", graph.nodes.astype(str))
    signs = np.where(random.random(N_ROWS) < KNOWN_SHARE, graph.signs[edges], np.nan)
    return pd.DataFrame({"source": names[sources], "target": names[targets], "sign": signs})


def in_steps(frame: Any) -> None:
    graph = ts.SignedGraph.from_frame(frame, duplicates="keep")
    ts.TrollStack().fit(graph).predict_proba()


def seconds(work: Callable[[Any], Any], frame: Any) -> float:
    start = time.perf_counter()
    work(frame)
    return time.perf_counter() - start


def main() -> None:
    warnings.simplefilter("ignore", ts.TrollsignWarning)
    rows, results = interactions(), []
    for name in sys.argv[1:] or LIBRARIES:
        frame = LIBRARIES[name](rows)
        times = [[seconds(work, frame) for work in (in_steps, ts.predict)] for _ in range(ROUNDS)]
        steps, whole = np.min(times, axis=0)
        results.append([name, f"{steps:.2f}", f"{whole:.2f}", f"{whole / steps:.2f}x"])
    print(table(["frame", "build, fit and predict, s", "predict(frame), s", "ratio"], results))


if __name__ == "__main__":
    main()
