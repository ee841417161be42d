"""Runs trollsign beside NumPy, Polars and DuckDB, and prints Markdown tables.

python benchmarks/run.py [SECTION ...]

Each contender has a process of its own, and they take turns. The real network needs
`TROLLSIGN_DATA` or a download.
"""

import compileall
import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import trollsign
import workloads
from costs import trollsign_cost
from sections import print_sections
from trollsign._base.display import table

PEERS = ("numpy", "polars", "duckdb")
CORES = trollsign.get_num_threads()
SMALL, MAIN, LARGE = "1000000", "10000000", "100000000"
TASKS = {"file": "a file", "arrays": "arrays", "blc": "a graph", "alclog": "a graph, ALClog"}
#: The peers split tied scores by rounding, and each sampler makes draws of its own.
_TOLERANCE = {"file": 1e-4, "arrays": 1e-4, "blc": 1e-4, "alclog": 3e-3}
_TURNS = {"epinions": 9, SMALL: 9, MAIN: 5, LARGE: 3}


class Case(NamedTuple):
    """The arguments of `measure.py`, and its threads."""

    contender: str
    task: str
    size: str
    ids: str = "dense"
    threads: int = CORES


def _started(case: Case, stack: ExitStack) -> Any:
    workloads.text_file(case.size, case.ids)
    settings = dict.fromkeys(("TROLLSIGN_NUM_THREADS", "POLARS_MAX_THREADS"), str(case.threads))
    command = [sys.executable, "-W", "ignore", str(Path(__file__).with_name("measure.py"))]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = subprocess.Popen([*command, *case[:4]], env=os.environ | settings, **pipes)
    stack.enter_context(process)
    _answer(process)
    return process


def _answer(process: Any) -> str:
    return str(process.stdout.readline() or sys.exit(f"{process.args[4:]} failed"))


def in_turns(cases: Sequence[Case]) -> list[dict[str, float]]:
    """Each case's quickest run. All get as many, one at a time, so a drift in speed hits all."""
    runs: list[list[dict[str, float]]] = [[] for _ in cases]
    with ExitStack() as stack:
        processes = [_started(case, stack) for case in cases]
        for _ in range(min(_TURNS[case.size] for case in cases)):
            for process, results in zip(processes, runs, strict=True):
                print(file=process.stdin, flush=True)
                results.append(json.loads(_answer(process)))
    return [min(results, key=lambda result: result["seconds"]) for results in runs]


def seconds_in_turns(cases: Sequence[Case]) -> list[float]:
    return [result["seconds"] for result in in_turns(cases)]


def size_name(size: str) -> str:
    return f"{int(size) // 10**6} M" if size.isdecimal() else size.capitalize()


def _contest(task: str, size: str, ids: str = "dense") -> list[str]:
    ours, *peers = in_turns([Case(name, task, size, ids) for name in ("ours", *PEERS)])
    for name, peer in zip(PEERS, peers, strict=True):
        if abs(peer["accuracy"] - ours["accuracy"]) > _TOLERANCE[task]:
            sys.exit(f"{name} and trollsign disagree on {task}, {size}, {ids}: {peer}, {ours}")
    lead = min(peer["seconds"] for peer in peers) / ours["seconds"]
    times = [f"{result['seconds']:.3f}" for result in (ours, *peers)]
    start = TASKS[task] if ids == "dense" else f"{TASKS[task]}, {ids}"
    return [start, size_name(size), *times, f"{lead:.1f}x"]


def _contests(rows: list[list[str]]) -> str:
    header = ["from", "edges", "trollsign s", "NumPy s", "Polars s", "DuckDB s", "lead"]
    return table(header, rows, left=2)


def small() -> Iterator[str]:
    yield _contests([_contest(task, size) for size in ("epinions", SMALL) for task in TASKS])


def main() -> Iterator[str]:
    yield _contests([_contest(task, MAIN) for task in TASKS])


def files() -> Iterator[str]:
    yield _contests([_contest("file", MAIN, ids) for ids in ("strings", "sparse", "gzip")])


def frames() -> Iterator[str]:
    sources, rows = ("CSV", "Parquet", "pandas", "Polars"), []
    for size in (SMALL, MAIN):
        text, *others = seconds_in_turns(
            [Case(name, "intake", size, "strings") for name in sources]
        )
        rows.append(
            [size_name(size), f"{text:.3f} s", *(f"{other / text:.2f}x" for other in others)]
        )
    yield table(["a graph of text ids from", *sources], rows)


def growth() -> Iterator[str]:
    cases, rows = [(SMALL, CORES), (MAIN, CORES), (LARGE, CORES), (MAIN, 1)], []
    for task in ("file", "arrays", "blc"):
        times = seconds_in_turns(
            [Case("ours", task, size, threads=threads) for size, threads in cases]
        )
        each = (seconds / int(size) for seconds, (size, _) in zip(times, cases, strict=True))
        rows.append([f"from {TASKS[task]}", *(f"{1e9 * seconds:.1f}" for seconds in each)])
    yield table(["ns per edge", "1 M", "10 M", "100 M", "10 M, one thread"], rows)


def _at_both_sizes(label: str, contender: str, task: str, ids: str = "dense") -> list[str]:
    """A row of the nanoseconds per edge at one and at ten million."""
    few, many = seconds_in_turns([Case(contender, task, size, ids) for size in (SMALL, MAIN)])
    return [label, f"{1e9 * few / int(SMALL):.0f}", f"{1e9 * many / int(MAIN):.0f}"]


def jobs() -> Iterator[str]:
    rows = [
        _at_both_sizes("`predict` with ISO dates, TrollStack", "predict", "job", "dated"),
        _at_both_sizes("`predict --keep-columns`, BLC", "keep", "job", "dated"),
        _at_both_sizes("`suggest`, 1,000 edges", "suggest", "job"),
    ]
    yield table(["ns per edge", "1 M", "10 M"], rows)


def shapes() -> Iterator[str]:
    rows = [_at_both_sizes(name, name, "shape") for name in workloads.SHAPES]
    yield table(["ns per row", "1 M", "10 M"], rows)


def predict_cost(model: str, size: str) -> str:
    """The seconds and the peak resident bytes of `predict` in a new process, on Linux."""
    edges, output = workloads.text_file(size, "dense"), workloads.FOLDER / "out.csv"
    seconds, peak = trollsign_cost("predict", edges, "-o", output, "--model", model)
    each = peak / int(size)
    return f"predict, {model}, {size_name(size)}: {seconds:.1f} s, {each:.1f} bytes per edge"


def memory() -> Iterator[str]:
    yield predict_cost("blc-tu", LARGE)


def online() -> Iterator[str]:
    (seconds,) = seconds_in_turns([Case("ours", "online", MAIN)])
    yield f"OnlineLearner, 10 M: {int(MAIN) / seconds / 1e6:.1f} million edges a second"


def imports() -> Iterator[str]:
    """We import NumPy, so one process times both. Bytecode is ready, as pip leaves it."""
    compileall.compile_dir(Path(trollsign.__file__).parent, quiet=1)
    code = (
        "from time import perf_counter as now; start = now(); import numpy; half = now(); "
        "import trollsign; print((now() - start) / (half - start))"
    )
    ratios = [float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(25)]
    yield f"import trollsign against import numpy: {statistics.median(ratios):.2f}x"


if __name__ == "__main__":
    print_sections(small, main, files, frames, growth, jobs, shapes, memory, online, imports)
