"""ALCone's and ALClog's choice of edges. A draw is a hash, so no retry or partitioning moves it."""

from functools import reduce

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from trollsign._base import checks
from trollsign.models._blc import FEATURES
from trollsign.models._samplers import DRAWS
from trollsign.spark import _edges


def _draw_count(strategy: str, draws: str) -> Column:
    degree = F.col("degree")
    if strategy == "alcone":
        return F.lit(1)
    if draws == "theorem":
        return 4 * F.ceil(F.log(degree + 1))
    return F.greatest(F.lit(1), F.least(degree, 4 * F.ceil(F.log(degree))))


def _drawn(edges: DataFrame, end: str, count: Column, seed: int) -> DataFrame:
    hashed = F.xxhash64(F.lit(f"{seed} {end}"), F.col("node").cast("string"), "draw")
    nodes = _edges.tallies(edges, end).withColumn("draw", F.explode(F.sequence(F.lit(1), count)))
    drawn = nodes.groupBy("node").agg(F.collect_set(F.pmod(hashed, "degree") + 1).alias("ranks"))
    other = "target" if end == "source" else "source"
    ranked = edges.withColumn("rank", F.row_number().over(Window.partitionBy(end).orderBy(other)))
    joined = ranked.join(drawn, F.col(end) == F.col("node"))
    return joined.where(F.array_contains("ranks", F.col("rank"))).select(*edges.columns)


def select(
    frame: DataFrame,
    strategy: str = "alcone",
    features: str = "tu",
    *,
    seed: int | None = None,
    draws: str = "theorem",
    bipartite: bool = False,
    source: str = "source",
    target: str = "target",
) -> DataFrame:
    """The distinct pairs that `"alcone"` or `"alclog"` would query. No sign is read.

    The draws have the same distribution as those of the local samplers, but the same seed gives
    different edges.

    Args:
        frame: A Spark DataFrame with a row per edge.
        strategy: `"alcone"` draws one edge per node, and `"alclog"` a logarithmic number.
        features: `"t"` draws from each node's outgoing edges, `"u"` from its incoming ones, and
            `"tu"` from both.
        seed: Fixes the draws. `None` draws fresh ones.
        draws: How many draws, with replacement, `"alclog"` makes at a node of degree d. `"theorem"`
            is 4 ceil(ln(d + 1)); `"capped"` is max(1, min(d, 4 ceil(ln d))).
        bipartite: Treat sources and targets as separate sets of nodes, so that no row is a
            self-loop and no edge has a reverse.
        source: The column of source ids, which are integers or strings.
        target: The column of target ids.

    Returns:
        A DataFrame of the chosen pairs, in two columns with the names and types of the frame's.

    Example:
        trollsign.spark.select(edges, "alclog", seed=0).show()
    """
    strategy = checks.choice("strategy", strategy, ("alcone", "alclog"))
    count, seed = _draw_count(strategy, checks.choice("draws", draws, DRAWS)), checks.seed(seed)
    ends = [_edges.SIDES[feature] for feature in checks.choice("features", features, FEATURES)]
    edges = _edges.cleaned(frame, source, target, None, bipartite)
    chosen = reduce(lambda a, b: a.union(b), (_drawn(edges, end, count, seed) for end in ends))
    pairs = chosen.select("source", "target").distinct()
    typed = (
        F.col(end).cast(_edges.column(frame, name)[1]).alias(name)
        for end, name in (("source", source), ("target", target))
    )
    return _edges.collectable(pairs.select(*typed), source, target)
