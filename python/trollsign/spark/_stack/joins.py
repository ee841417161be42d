"""Joins nodes to their edges, and sums edges by node, so that no task gets all edges of a hub.

For a join, a hub's row is copied, and each of its edges meets one copy. For a sum, each task adds
up its own edges first. Every row belongs to a `world`, which is the graph with one fold of its
signs hidden, so all folds share one plan.
"""

from typing import NamedTuple, Self

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign.spark._stack.formulas import Formulas, added, as_working, sql, working

#: For each end of an edge: the other end, and the side of that node on which the edge lies.
PARTNER = {"source": "target", "target": "source"}
SIDE = {"source": "out", "target": "in"}
MOST_WORLDS = 7
_COPIES = 64
#: A hub has at least this many edges, and at least this share of all, so there are few hubs.
_HUB_DEGREE, _HUB_SHARE = 10_000, 1 / 2000
#: How many of the smallest hub's edges are in the sample that finds it.
_SAMPLED_PER_HUB = 100
#: From this many rows, node tables are too large to broadcast, and hashing beats sorting.
_MANY_ROWS = 2_000_000


def looked_up(frame: DataFrame, table: DataFrame, prefix: str, keys: Formulas) -> DataFrame:
    """`frame` with the other columns of the row of `table` that has these `keys`, or with zeros."""
    values = [working(f"{prefix}.{name}") for name in table.columns if name not in keys]
    same = " AND ".join(f"{text} = ${prefix}.{name}" for name, text in keys.items())
    return frame.join(as_working(table, f"{prefix}."), F.expr(sql(same)), "left").fillna(0, values)


class NodeJoiner(NamedTuple):
    """Joins a table of nodes to the ends of pairs."""

    #: The hashes of the hubs' ids. A node that shares one is copied needlessly, which does no harm.
    hubs: list[int]
    is_large: bool = False

    @classmethod
    def of(cls, edges: DataFrame, n_edges: int, n_worlds: int) -> Self:
        """Finds the hubs in a sample of the edges."""
        if n_edges < _HUB_DEGREE:
            return cls([])
        stride = int(max(_HUB_DEGREE, _HUB_SHARE * n_edges) / _SAMPLED_PER_HUB)
        sample = edges.where(f"pmod(hash(source, target), {stride}) = 0")
        ends = sample.selectExpr("explode(array(xxhash64(source), xxhash64(target))) AS node")
        found = ends.groupBy("node").count().where(F.col("count") >= _SAMPLED_PER_HUB).collect()
        return cls(sorted(row.node for row in found), n_edges * n_worlds >= _MANY_ROWS)

    def _if_hub(self, node: str, then: str, otherwise: str) -> str:
        hubs = ", ".join(f"{hub}L" for hub in self.hubs)
        return f"if(xxhash64({node}) IN ({hubs}), {then}, {otherwise})"

    def with_node(self, pairs: DataFrame, end: str, nodes: DataFrame) -> DataFrame:
        """`pairs` with the columns of `nodes` at their `end`, as `$end.node.name`."""
        world = "$world"
        if self.hubs:
            copies = self._if_hub("node", f"sequence(0, {_COPIES - 1})", "array(0)")
            nodes = nodes.selectExpr("*", f"explode({copies}) AS copy")
            nodes = nodes.withColumn("world", F.expr(f"world + {MOST_WORLDS} * copy")).drop("copy")
            copy = self._if_hub(f"${end}", f"pmod(xxhash64(${PARTNER[end]}), {_COPIES})", "0")
            world = f"$world + {MOST_WORLDS} * int({copy})"
        if self.is_large:
            nodes = nodes.hint("shuffle_hash")
        return looked_up(pairs, nodes, f"{end}.node", {"node": f"${end}", "world": world})

    def with_nodes(self, pairs: DataFrame, nodes: DataFrame) -> DataFrame:
        return self.with_node(self.with_node(pairs, "source", nodes), "target", nodes)


def summed(edges: DataFrame, terms: dict[str, Formulas]) -> DataFrame:
    """For each `node` and `world`, the sums `out_name` and `in_name` of the terms at either end."""
    names = list(terms["source"])
    layer = {f"{end}.term.{name}": f"double({terms[end][name]})" for end in SIDE for name in names}
    rows = [
        ", ".join([f"${end}", str(end == "source"), *(f"${end}.term.{name}" for name in names)])
        for end in SIDE
    ]
    stacked = f"stack(2, {', '.join(rows)}) AS (node, is_out, {', '.join(names)})"
    ends = added(edges, layer).selectExpr(sql("$world AS world"), sql(stacked))
    sides = ends.groupBy("node", "world", "is_out").agg(
        *(F.sum(name).alias(name) for name in names)
    )
    sums = [
        F.expr(f"float(sum(if(is_out = {side == 'out'}, {name}, 0))) AS {side}_{name}")
        for side in SIDE.values()
        for name in names
    ]
    return sides.groupBy("node", "world").agg(*sums)
