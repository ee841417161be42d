"""The default model on an export with text ids, dates and comments, beside the LightGBM script.

python benchmarks/export.py [SECTION ...]

It needs Linux. The section `accuracy` needs `TROLLSIGN_DATA` or a download.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

import peer_lightgbm
import trollsign as ts
import workloads
from costs import Cost, process_cost, seconds_of, trollsign_cost
from run import MAIN, SMALL, size_name
from sections import LARGE, TIMED, load, print_sections
from trollsign._base.display import table

_TURNS = {SMALL: 5, MAIN: 3}
SEEDS = range(3)


def _whole_processes(size: str) -> list[list[Cost]]:
    """Our runs, and then the script's, taken in turns."""
    export, output = workloads.text_file(size, "export"), workloads.FOLDER / "out.csv"
    ours = partial(trollsign_cost, "predict", export, "--keep-columns", "-o", output)
    script = partial(process_cost, Path(peer_lightgbm.__file__), export, output)
    turns = [(ours(), script()) for _ in range(_TURNS[size])]
    return [list(runs) for runs in zip(*turns, strict=True)]


def files() -> Iterator[str]:
    """From the export to a file of its blank rows with predictions, imports included."""
    rows = []
    for size in (SMALL, MAIN):
        ours, script = _whole_processes(size)
        chosen = {"first": (ours[0], script[0]), "best": (min(ours), min(script))}
        for label, ((seconds, peak), (peer_seconds, peer_peak)) in chosen.items():
            times = f"{seconds:.1f}", f"{peer_seconds:.1f}", f"{peer_seconds / seconds:.2f}x"
            peaks = f"{peak / 1e6:.0f}", f"{peer_peak / 1e6:.0f}", f"{peak / peer_peak:.2f}x"
            rows.append([size_name(size), label, *times, *peaks])
    header = ["rows", "run", "ours, s", "script, s", "lead", "ours, MB", "script, MB", "ratio"]
    yield table(header, rows, left=2)


def frames() -> Iterator[str]:
    """From a Polars frame. `predict` scores every row, so the script is timed on all rows too."""
    rows = []
    for size in (SMALL, MAIN):
        frame = peer_lightgbm.read(str(workloads.text_file(size, "export")))
        jobs = ts.predict, partial(peer_lightgbm.scored, all_rows=True), peer_lightgbm.scored
        turns = [[seconds_of(partial(job, frame)) for job in jobs] for _ in range(_TURNS[size] - 1)]
        ours, *peers = np.min(turns, axis=0)
        leads = (f"{seconds:.1f} ({seconds / ours:.2f}x)" for seconds in peers)
        rows.append([size_name(size), f"{ours:.1f}", *leads])
    yield table(["rows", "predict(frame) s", "script, all rows", "script, blank rows"], rows)


def _as_frame(graph: ts.SignedGraph) -> pl.DataFrame:
    """The graph in the columns that the script expects. Without times, it gets a constant."""
    ends = {"source": graph.sources.astype(str), "target": graph.targets.astype(str)}
    times = np.zeros(graph.n_edges) if graph.times is None else graph.times
    return pl.DataFrame({**ends, "rating": graph.signs, "time": times})


def _accuracies(graph: ts.SignedGraph, seed: int) -> list[tuple[float, float]]:
    train, test = ts.split(graph, 0.8, seed)
    ours = ts.TrollStack().fit(train).predict_proba(test)[:, 1]
    script, signs = peer_lightgbm.probabilities(_as_frame(train), test), graph.signs[test]
    return [
        (100 * ts.metrics.mcc(signs, np.where(found < 0.5, -1, 1)), ts.metrics.auc(signs, found))
        for found in (ours, script)
    ]


def accuracy() -> Iterator[str]:
    """MCC / AUC on the real networks, with a fifth of the signs hidden at random."""
    rows = []
    for network in dict.fromkeys((*TIMED, *LARGE)):
        means = np.mean([_accuracies(load(network), seed) for seed in SEEDS], axis=0)
        rows.append([network, *(f"{mcc:.1f} / {auc:.3f}" for mcc, auc in means)])
    yield table(["80% known", "trollsign", "script"], rows)


if __name__ == "__main__":
    print_sections(files, frames, accuracy)
