"""Which side each node is on: a cheap stand-in for the local model's triads and affinities.

A sign's surprise is what the tendencies of its two ends leave unexplained. In each round, a node
moves towards those with whom it has pleasant surprises, and away from the others. That is a power
iteration from the nodes' two effects, in which `tanh` keeps the hubs from taking over.
"""

import math

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign.models._stack.specs import FeatureSpec, Needs
from trollsign.spark._stack.flows import EFFECTS, surprise
from trollsign.spark._stack.formulas import added, as_working, number, sql
from trollsign.spark._stack.joins import SIDE, Router
from trollsign.spark._stack.posterior import effects, with_offset
from trollsign.spark._storage import Storage

_ROUNDS = 6
#: A node is drawn to no camp as if by this many more known edges.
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


def _ties(known: DataFrame, beliefs: DataFrame, mu: list[float], router: Router) -> DataFrame:
    """Each known edge both ways, with its `surprise`."""
    ended = added(with_offset(router.with_nodes(as_working(known), beliefs), mu), EFFECTS)
    both_ways = "stack(2, $source, $target, $target, $source) AS (source, target)"
    value = f"float({surprise('source', 'source', '')}) AS surprise"
    return ended.selectExpr(*map(sql, ["$world AS world", value, both_ways]))


def _moved(ties: DataFrame, places: DataFrame, router: Router) -> DataFrame:
    heard = router.with_node(as_working(ties), "target", places)
    moves = (
        f"float(tanh(sum($surprise * $target.node.{name}) / sqrt(count(*) + {_NEUTRAL_EDGES}))) "
        f"AS {name}"
        for name in COLUMNS.values()
    )
    nodes = heard.groupBy(F.expr(sql("$source AS node")), F.expr(sql("$world AS world")))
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
    beliefs: DataFrame, known: DataFrame, mu: list[float], router: Router, storage: Storage
) -> DataFrame:
    """The table of `beliefs` about the ends of the `known` edges, with each node's place."""
    ties = storage.keep("ties", _ties(known, beliefs, mu, router))
    places = effects(beliefs, COLUMNS)
    for at in range(_ROUNDS):
        places = _scaled(storage.keep(f"camps-{at}", _moved(ties, places, router)))
    placed = storage.keep("placed", beliefs.join(places, _KEYS))
    storage.drop("ties", *(f"camps-{at}" for at in range(_ROUNDS)))
    return placed
