"""Which side each node is on: a cheap stand-in for the local model's triads and affinities.

A sign's residual is what the effects of its two ends leave unexplained. In each round, a node moves
towards the neighbours with which its residuals are positive, and away from the others. That is a
power iteration that starts from the nodes' two effects, in which `tanh` keeps hubs from dominating.
"""

import math

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign.models._stack.specs import FeatureSpec, Needs
from trollsign.spark._stack.flows import EFFECTS, residual
from trollsign.spark._stack.formulas import added, as_working, number, sql
from trollsign.spark._stack.joins import SIDE, NodeJoiner
from trollsign.spark._stack.posterior import effects, with_offset
from trollsign.spark._storage import Storage

_ROUNDS = 6
#: A node's place is shrunk towards 0 as if it had this many more known edges.
_NEUTRAL_EDGES = 10
_KEYS = ["node", "world"]
#: The columns of a node's place, by the effect that each starts from.
COLUMNS = {role: f"{role}_camp" for role in SIDE}
#: A known edge has helped to place its ends, which cannot be undone, so it has no such feature.
FEATURES = {
    f"camps.{name}": f"int($edge.sign = 0) * $source.node.{name} * $target.node.{name}"
    for name in COLUMNS.values()
}
#: A node's camp is found from its known signs, so these features need signs at both ends.
SPECS = [
    FeatureSpec(name, "triads", needs=Needs.SOURCE_SIGNS | Needs.TARGET_SIGNS) for name in FEATURES
]


def _ties(known: DataFrame, beliefs: DataFrame, mu: list[float], joiner: NodeJoiner) -> DataFrame:
    """Each known edge both ways, with its `residual`."""
    ended = added(with_offset(joiner.with_nodes(as_working(known), beliefs), mu), EFFECTS)
    both_ways = "stack(2, $source, $target, $target, $source) AS (source, target)"
    value = f"float({residual('source', 'source', '')}) AS residual"
    return ended.selectExpr(*map(sql, ["$world AS world", value, both_ways]))


def _moved(ties: DataFrame, places: DataFrame, joiner: NodeJoiner) -> DataFrame:
    joined = joiner.with_node(as_working(ties), "target", places)
    moves = (
        f"float(tanh(sum($residual * $target.node.{name}) / sqrt(count(*) + {_NEUTRAL_EDGES}))) "
        f"AS {name}"
        for name in COLUMNS.values()
    )
    nodes = joined.groupBy(F.expr(sql("$source AS node")), F.expr(sql("$world AS world")))
    return nodes.agg(F.count("*").alias("ties"), *(F.expr(sql(move)) for move in moves))


def _scaled(places: DataFrame) -> DataFrame:
    """`places` with a mean square of 1 over the ends of the known edges."""
    means = (F.expr(f"sum(ties * {name} * {name}) / sum(ties)") for name in COLUMNS.values())
    squares = places.where("world = 0").agg(*means).collect()[0]
    scaled = (
        sql(f"float({name} / {number(math.sqrt(square) or 1)}) AS {name}")
        for name, square in zip(COLUMNS.values(), squares, strict=True)
    )
    return places.selectExpr(*_KEYS, *scaled)


def with_camps(
    beliefs: DataFrame, known: DataFrame, mu: list[float], joiner: NodeJoiner, storage: Storage
) -> DataFrame:
    """The table of `beliefs` about the ends of the `known` edges, with each node's place."""
    ties = storage.keep("ties", _ties(known, beliefs, mu, joiner))
    places = effects(beliefs, COLUMNS)
    for at in range(_ROUNDS):
        places = _scaled(storage.keep(f"camps-{at}", _moved(ties, places, joiner)))
    placed = storage.keep("placed", beliefs.join(places, _KEYS))
    storage.drop("ties", *(f"camps-{at}" for at in range(_ROUNDS)))
    return placed
