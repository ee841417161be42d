"""Hides some known signs, so that their edges can serve as training examples.

A *world* is a copy of the graph in which one fold of the signs is hidden. Saved tables have a
column of that name. World 0 is the model's own. Each world costs as much as the graph, so a large
graph gets fewer. If the examples are a negligible share of the signs, there is no other world, and
their signs stay hidden in world 0.
"""

from typing import NamedTuple, Self

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign.models._stack.heads import FEWEST
from trollsign.spark._stack.formulas import number, sql
from trollsign.spark._stack.joins import MOST_WORLDS

_EXAMPLES = 120_000
#: From this many unknown edges, a sample of about this size stands for the queries.
_FEWEST_UNKNOWN, _QUERIES = 500, 10_000
#: The share of the known signs that a fold may hide, and the share that world 0 may lose.
_MOST_HIDDEN, _NEGLIGIBLE_SHARE = 0.2, 0.02
#: There is no more than one fold beyond this many edges in all worlds together.
_ROWS = 6_000_000


def named_apart(pairs: DataFrame, source: str, target: str) -> DataFrame:
    """`pairs` with ids that keep a source and a target of the same name apart."""
    marked = {source: F.concat(F.lit("s"), source), target: F.concat(F.lit("t"), target)}
    return pairs.withColumns(marked)


def with_reverses(rows: DataFrame) -> DataFrame:
    """A row per pair: `source`, `target`, the `sign` of most rows, and `mutual`. One shuffle."""
    links = rows.selectExpr(
        "if(source < target, source, target) AS low",
        "if(source < target, target, source) AS high",
        "if(source < target, sign, NULL) AS up",
        "if(source < target, NULL, sign) AS down",
    )
    votes = (F.signum(F.sum(way)).cast("int").alias(way) for way in ("up", "down"))
    both_ways = links.repartition("low", "high").groupBy("low", "high").agg(*votes)
    edges = both_ways.selectExpr(
        "stack(2, low, high, up, high, low, down) AS (source, target, sign)",
        "int(up IS NOT NULL AND down IS NOT NULL) AS mutual",
    )
    return edges.where("sign IS NOT NULL")


class Folds(NamedTuple):
    """Which signs are hidden where. Hashes decide that, so no retry or partitioning changes it."""

    seed: int
    #: The worlds that hide a fold, and the share of the known signs in each fold.
    worlds: range
    share: float
    #: The share of the unknown edges that stand for the queries.
    query_share: float

    @classmethod
    def of(cls, negative: int, positive: int, n_edges: int, seed: int) -> Self:
        if min(negative, positive) < FEWEST:
            return cls(seed, range(1, 1), 0, 0)
        unknown = n_edges - negative - positive
        query_share = _QUERIES / unknown if unknown >= _FEWEST_UNKNOWN else 0
        example_share = min(_EXAMPLES / (negative + positive), 1)
        if example_share <= _NEGLIGIBLE_SHARE:
            return cls(seed, range(1), example_share, query_share)
        count = max(min(round((MOST_WORLDS - 1) * example_share), _ROWS // n_edges - 1), 1)
        return cls(seed, range(1, 1 + count), min(example_share / count, _MOST_HIDDEN), query_share)

    @property
    def _hash(self) -> str:
        return f"pmod(xxhash64('{self.seed}', source, target), {2**40}) / {2**40}"

    @property
    def _fold(self) -> str:
        """The world in which a known edge is hidden, or -1."""
        if not self.worlds:
            return "-1"
        share, first = number(self.share), self.worlds.start
        world = f"{first} + int({self._hash} / {share})"
        return sql(f"if({self._hash} / {share} < {len(self.worlds)}, {world}, -1)")

    def edges(self, edges: DataFrame) -> DataFrame:
        """Each edge in each world, with the sign that it shows there."""
        all_worlds = ", ".join(map(str, range(self.worlds.stop)))
        copies = edges.selectExpr(
            "*", f"{self._fold} AS fold", f"explode(array({all_worlds})) AS world"
        )
        shown = "if(fold = world, 0, sign) AS sign"
        return copies.selectExpr("world", "source", "target", shown, "mutual")

    def queries(self, edges: DataFrame) -> DataFrame:
        """The examples in their worlds, and some unknown edges, with `sign` and `edge_hash`."""
        unknown = sql(f"if({self._hash} < {number(self.query_share)}, 0, -1)")
        world = f"if(sign = 0, {unknown}, {self._fold}) AS world"
        found = edges.selectExpr(world, "source", "target", "sign", f"{self._hash} AS edge_hash")
        return found.where("world >= 0")
