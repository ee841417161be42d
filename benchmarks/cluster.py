"""BLC from Parquet on two local Spark executors, checked against one machine. Needs Linux.

python benchmarks/cluster.py EDGES [SECONDS]

With SECONDS, one of the executors that this script started is killed that long into the job.
"""

import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl
import pyspark
from pyspark.sql import SparkSession

import trollsign as ts
import workloads
from trollsign import spark as tss


def _descendants(process: int) -> Iterator[int]:
    for status in Path("/proc").glob("[0-9]*/status"):
        if status.exists() and f"\nPPid:\t{process}\n" in status.read_text():
            yield (child := int(status.parent.name))
            yield from _descendants(child)


def _kill_an_executor() -> None:
    for process in _descendants(os.getpid()):
        if b"CoarseGrainedExecutorBackend" in Path(f"/proc/{process}/cmdline").read_bytes():
            os.kill(process, signal.SIGKILL)
            print("killed an executor", flush=True)
            return


def _session(folder: str) -> SparkSession:
    os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_HOME": os.path.dirname(pyspark.__file__)}
    builder = SparkSession.builder.master("local-cluster[2,1,7168]").config(
        map={
            "spark.driver.host": "127.0.0.1",
            "spark.executor.memory": "7g",
            "spark.local.dir": folder,
            "spark.sql.shuffle.partitions": "16",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
        }
    )
    return builder.getOrCreate()


def main(n_edges: int, kill_after: float | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        edges = pl.concat(workloads.generated(n_edges)).with_row_index("row")
        edges.write_parquet(f"{folder}/edges.parquet")
        start = time.perf_counter()
        graph = ts.read_edges(f"{folder}/edges.parquet")
        local = ts.BLC().fit(graph)
        expected = local.predict(graph.unknown_edges)
        print(f"one machine: {time.perf_counter() - start:.1f} s", flush=True)

        frame = _session(folder).read.parquet(f"{folder}/edges.parquet")
        if kill_after is not None:
            threading.Timer(kill_after, _kill_an_executor).start()
        start = time.perf_counter()
        model = tss.BLC().fit(frame)
        print(f"Spark, fit: {time.perf_counter() - start:.0f} s", flush=True)
        model.transform(frame.where("sign = 0")).write.parquet(f"{folder}/out")
        print(f"Spark, in all: {time.perf_counter() - start:.0f} s")
        found = pl.read_parquet(f"{folder}/out/*.parquet").sort("row")["prediction"]
        same = model.threshold_ == local.threshold_ and np.array_equal(found, expected)
        frame.sparkSession.stop()
    sys.exit(0 if same else "the predictions differ")


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]) if sys.argv[2:] else None)
