"""The node table, Psi, and how well predictions match."""

from typing import NamedTuple

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign.metrics import Confusion
from trollsign.spark import _edges
from trollsign.spark._blc import BLC


class Psi(NamedTuple):
    """The three measures of `trollsign.measures`."""

    psi_out: int
    psi_in: int
    psi_tu: int


def nodes(
    frame: DataFrame,
    *,
    bipartite: bool = False,
    source: str = "source",
    target: str = "target",
    sign: str = "sign",
) -> DataFrame:
    """Each node's counts, trollness, unpleasantness and consistency, and any `side`, 0 or 1."""
    edges = _edges.cleaned(frame, source, target, sign, bipartite)
    keys, sides = ["node", "side"][: 1 + bipartite], []
    for side, (end, prefix) in enumerate([("source", "out"), ("target", "in")]):
        counts = (F.col(c).alias(f"{prefix}_{c}") for c in ("degree", "positive", "negative"))
        sides.append(
            _edges.tallies(edges, end).withColumn("side", F.lit(side)).select(*keys, *counts)
        )
    table = sides[0].join(sides[1], keys, "outer").fillna(0)
    for name, prefix in (("trollness", "out"), ("unpleasantness", "in")):
        negative = F.col(f"{prefix}_negative")
        share = F.try_divide(negative, negative + F.col(f"{prefix}_positive"))
        table = table.withColumn(name, F.coalesce(share, F.lit(0.5)))
    return table.withColumn("consistency", F.abs(0.5 - F.col("trollness")))


def psi(
    frame: DataFrame,
    *,
    bipartite: bool = False,
    source: str = "source",
    target: str = "target",
    sign: str = "sign",
) -> Psi:
    """Psi for trollness, for unpleasantness, and for both, over the known signs."""
    edges = _edges.cleaned(frame, source, target, sign, bipartite).where(F.col("sign") != 0)
    if edges.isEmpty():
        return Psi(0, 0, 0)
    rarer = F.sum(F.least("negative", "positive"))
    out, into = (
        _edges.tallies(edges, end).agg(rarer).collect()[0][0] for end in ("source", "target")
    )
    model = BLC(bipartite=bipartite).fit(edges)
    counts = confusion(model.transform(edges))
    model.unpersist()
    return Psi(out, into, counts.fp + counts.fn)


def confusion(frame: DataFrame, truth: str = "sign", prediction: str = "prediction") -> Confusion:
    """The four counts, over the rows on which both columns have a known sign."""
    actual, guessed = _edges.signs(frame, truth), _edges.signs(frame, prediction)
    cells = [(1, 1), (-1, 1), (1, -1), (-1, -1)]
    counts = (F.count_if((actual == a) & (guessed == b)) for a, b in cells)
    return Confusion(*frame.agg(*counts).collect()[0])


def accuracy(frame: DataFrame, truth: str = "sign", prediction: str = "prediction") -> float:
    """The share of right predictions, as in `confusion`."""
    return confusion(frame, truth, prediction).accuracy


def mcc(frame: DataFrame, truth: str = "sign", prediction: str = "prediction") -> float:
    """Matthews' correlation coefficient, as in `confusion`."""
    return confusion(frame, truth, prediction).mcc
