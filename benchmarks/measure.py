"""Times one piece of work in this process, and prints the result as JSON.

python benchmarks/measure.py CONTENDER TASK SIZE IDS
"""

import importlib
import json
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import polars as pl

import trollsign as ts
import workloads
from trollsign.cli import _label
from trollsign.io._write import Table, write_table

#: A piece of work is repeated up to this often, while it has taken less than this long.
_REPEATS, _SECONDS = 9, 2.0


def best_time(prepare: Callable[[], Any], work: Callable[[Any], Any]) -> tuple[float, Any]:
    """The least time of `work` on a newly prepared input, and its last result."""
    times: list[float] = []
    while len(times) < _REPEATS and sum(times) < _SECONDS:
        result = given = None
        given = prepare()
        start = time.perf_counter()
        result = work(given)
        times.append(time.perf_counter() - start)
    return min(times), result


def _arrays(size: str) -> list[Any]:
    schema = {"source": pl.UInt32, "target": pl.UInt32, "sign": pl.Int8}
    frame = pl.read_csv(workloads.text_file(size, "dense"), schema=schema).fill_null(0)
    return [column.to_numpy() for column in frame]


def contest(contender: str, task: str, size: str, ids: str) -> dict[str, float]:
    tool = importlib.import_module(contender if contender == "ours" else f"peer_{contender}")
    if task == "file":
        path = workloads.text_file(size, ids)
        seconds, answer = best_time(lambda: path, lambda path: tool.blc(tool.read(path, ids)))
    else:
        arrays = _arrays(size)
        seconds, answer = best_time(lambda: tool.load(*arrays), getattr(tool, task))
    accuracy = answer[1]() if callable(answer[1]) else answer[1]
    return {"seconds": seconds, "accuracy": float(accuracy)}


def stages(size: str) -> dict[str, float]:
    """Our stages, and the two floors on one thread."""
    path = workloads.text_file(size, "dense")

    def read_bytes(block: bytearray) -> None:
        with open(path, "rb", buffering=0) as file:
            while file.readinto(block):
                pass

    def gather(table: Any) -> None:
        for side in ends:
            table.take(side, mode="wrap", out=gathered)

    times = {"bytes": best_time(lambda: bytearray(1 << 20), read_bytes)[0]}
    times["read"], graph = best_time(lambda: path, ts.read_edges)
    ends = [side.astype(np.intp) for side in (graph.sources, graph.targets)]
    gathered = np.ones(graph.n_edges, np.uint16)
    times["gathers"] = best_time(lambda: np.ones(graph.n_nodes, np.uint16), gather)[0]
    times["select"] = best_time(lambda: graph, ts.ALClog(seed=0).select)[0]
    times["fit"], model = best_time(lambda: graph, ts.BLC().fit)
    times["predict"], _ = best_time(
        lambda: graph.hide_signs([]), lambda fresh: model.predict(fresh.unknown_edges)
    )
    times["write"], _ = best_time(
        lambda: Table("abcd", 0, list(_label._edge_rows(model, graph))),
        lambda table: write_table(workloads.FOLDER / "out.csv", table),
    )
    return times


def degenerate(size: str) -> dict[str, float]:
    """Building and fitting the shapes on which hash tables and sorts go quadratic."""
    steps = np.arange(int(size))
    shapes = {
        "a star": (0 * steps, steps + 1),
        "one pair repeated": (0 * steps, 0 * steps + 1),
        "ids that are multiples of 2³²": (steps << 32, (steps + 1) << 32),
    }

    def work(ends: Any) -> None:
        ts.BLC().fit(ts.SignedGraph.from_edges(ends[0], ends[1], steps % 3 > 0))

    return {name: best_time(partial(tuple, ends), work)[0] for name, ends in shapes.items()}


def online(size: str) -> dict[str, float]:
    arrays = _arrays(size)
    return {"seconds": best_time(ts.OnlineLearner, lambda new: new.partial_fit(*arrays))[0]}


if __name__ == "__main__":
    contender, task, size, ids = sys.argv[1:]
    own = {"stages": stages, "degenerate": degenerate, "online": online}
    print(json.dumps(own[task](size) if task in own else contest(contender, task, size, ids)))
