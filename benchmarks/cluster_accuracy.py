"""The MCC of TrollStack on Spark, beside that of the local one on the same split.

python benchmarks/cluster_accuracy.py [NETWORK ...]
"""

import sys
import tempfile

from pyspark.sql import SparkSession

import trollsign as ts
from cluster_job import session
from sections import LARGE
from trollsign import spark as tss


def _on_spark(spark: SparkSession, graph: ts.SignedGraph, train: ts.SignedGraph) -> float:
    with tempfile.TemporaryDirectory() as folder:
        train.to_frame().assign(truth=graph.signs).to_parquet(path := f"{folder}/edges.parquet")
        edges = spark.read.parquet(path)
        model = tss.TrollStack(objective="mcc").fit(edges.drop("truth"))
        score = tss.mcc(model.transform(edges.where("sign = 0")), "truth")
    model.discard()
    return score


def main(networks: list[str]) -> None:
    with session("local[2]", partitions=4) as spark:
        for network in networks:
            graph = ts.datasets.load(network)
            for share in (0.15, 0.9):
                train, test = ts.split(graph, share, seed=0)
                model = ts.TrollStack(objective="mcc", signs_only=True).fit(train)
                local = 100 * ts.metrics.mcc(graph.signs[test], model.predict(test))
                ours = 100 * _on_spark(spark, graph, train)
                print(
                    f"{network}, {share:.0%} known: Spark {ours:.1f}, one machine {local:.1f}, "
                    f"difference {ours - local:+.1f}",
                    flush=True,
                )


if __name__ == "__main__":
    main(sys.argv[1:] or list(LARGE))
