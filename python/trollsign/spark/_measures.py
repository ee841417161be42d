"""The node table, Psi, and how well predictions match."""

from typing import NamedTuple

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from trollsign.metrics import Confusion
from trollsign.spark import _edges
from trollsign.spark._blc import BLC


class Psi(NamedTuple):
    """How irregular the known signs are, as three counts of edges.

    Attributes:
        psi_out: The sum of each node's count of its rarer outgoing sign.
        psi_in: The sum of each node's count of its rarer incoming sign.
        psi_tu: The mistakes of BLC(t,u) on its training set.

    Example:
        psi_out, psi_in, psi_tu = trollsign.spark.psi(edges)
    """

    psi_out: int
    psi_in: int
    psi_tu: int


def _node_as(source: T.DataType, target: T.DataType) -> Column:
    """The column `node` in the type of both ends, or else in one that holds either's ids."""
    node = F.col("node")
    if source == target:
        return node.cast(source)
    kinds = source, target
    has_text = any(isinstance(kind, T.StringType) for kind in kinds)
    has_decimals = any(isinstance(kind, T.DecimalType) for kind in kinds)
    return node.cast("decimal(38, 0)") if has_decimals and not has_text else node


def nodes(
    frame: DataFrame,
    *,
    bipartite: bool = False,
    source: str = "source",
    target: str = "target",
    sign: str = "sign",
) -> DataFrame:
    """Each node's counts, trollness, unpleasantness and consistency.

    Args:
        frame: A Spark DataFrame with a row per edge.
        bipartite: Treat sources and targets as separate sets of nodes, so that no row is a
            self-loop and no edge has a reverse.
        source: The column of source ids, which are integers or strings.
        target: The column of target ids.
        sign: The column of signs: numbers or booleans, with 0, NaN or null for unknown.

    Returns:
        A row per node, with `node`, `out_degree`, `out_positive`, `out_negative`, `in_degree`,
        `in_positive`, `in_negative`, `trollness`, `unpleasantness` and `consistency`. With
        `bipartite`, `side` is 0 for a source and 1 for a target.

    Example:
        trollsign.spark.nodes(edges).orderBy("trollness", ascending=False).show()
    """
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
    table = table.withColumn("consistency", F.abs(0.5 - F.col("trollness")))
    kinds = [_edges.column(frame, name)[1] for name in (source, target)]
    return _edges.collectable(table.withColumn("node", _node_as(*kinds)), "node")


def psi(
    frame: DataFrame,
    *,
    bipartite: bool = False,
    source: str = "source",
    target: str = "target",
    sign: str = "sign",
) -> Psi:
    """Psi for trollness, for unpleasantness, and for both, over the known signs.

    Args:
        frame: A Spark DataFrame with a row per edge.
        bipartite: Treat sources and targets as separate sets of nodes, so that no row is a
            self-loop and no edge has a reverse.
        source: The column of source ids, which are integers or strings.
        target: The column of target ids.
        sign: The column of signs: numbers or booleans, with 0, NaN or null for unknown.

    Returns:
        The three counts `psi_out`, `psi_in` and `psi_tu`, which are 0 without a known sign.

    Example:
        trollsign.spark.psi(edges).psi_out
    """
    edges = _edges.cleaned(frame, source, target, sign, bipartite).where(F.col("sign") != 0)
    if edges.isEmpty():
        return Psi(0, 0, 0)
    model = BLC(bipartite=bipartite).fit(edges)
    try:
        rarer = F.sum(F.least("negative", "positive"))
        out, into = (model._tables[feature].agg(rarer).collect()[0][0] for feature in "tu")
        counts = confusion(model.transform(edges))
    finally:
        model.discard()
    return Psi(out, into, counts.fp + counts.fn)


def confusion(frame: DataFrame, truth: str = "sign", prediction: str = "prediction") -> Confusion:
    """The four counts, over the rows on which both columns have a known sign.

    Args:
        frame: A Spark DataFrame with a true and a predicted sign on each row.
        truth: The column of true signs.
        prediction: The column of predicted signs.

    Returns:
        The true and false positives, then the false and true negatives, as Python integers.

    Example:
        trollsign.spark.confusion(model.transform(held_out))
    """
    actual, guessed = _edges.signs(frame, truth), _edges.signs(frame, prediction)
    cells = [(1, 1), (-1, 1), (1, -1), (-1, -1)]
    counts = (F.count_if((actual == a) & (guessed == b)) for a, b in cells)
    return Confusion(*frame.agg(*counts).collect()[0])


def accuracy(frame: DataFrame, truth: str = "sign", prediction: str = "prediction") -> float:
    """The share of right predictions, over the rows on which both columns have a known sign.

    Args:
        frame: A Spark DataFrame with a true and a predicted sign on each row.
        truth: The column of true signs.
        prediction: The column of predicted signs.

    Returns:
        A share from 0 to 1; NaN if there are no edges.

    Example:
        trollsign.spark.accuracy(model.transform(held_out))
    """
    return confusion(frame, truth, prediction).accuracy


def mcc(frame: DataFrame, truth: str = "sign", prediction: str = "prediction") -> float:
    """Matthews' correlation coefficient, over the rows on which both columns have a known sign.

    Args:
        frame: A Spark DataFrame with a true and a predicted sign on each row.
        truth: The column of true signs.
        prediction: The column of predicted signs.

    Returns:
        A value from -1 to 1; 0 when either side has one sign only.

    Example:
        trollsign.spark.mcc(model.transform(held_out))
    """
    return confusion(frame, truth, prediction).mcc
