"""Gaussian beliefs about `a` and `b` in P(i -> j is positive) = sigmoid(μ + a_i + b_j).

The same damped expectation propagation as in rust/core/src/stack/posterior.rs. A message is its
`precision`, and its `shift`, which is that times its mean. A sweep shuffles the known edges twice,
and ends in a table, so that no plan is longer than one sweep.
"""

import math

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign.spark._edges import by_sign
from trollsign.spark._stack.formulas import Formulas, added, as_working, number, table_of
from trollsign.spark._stack.joins import SIDE, NodeJoiner, summed
from trollsign.spark._storage import Storage

PRIOR_VARIANCE = 2.5
_STRETCH = 1.3
_SWEEPS = 8
_DAMPING = 0.6
_PARTS = ("precision", "shift")
#: The columns of a table of edges, before their messages.
EDGE = ["world", "source", "target", "sign", "mutual"]
NO_MESSAGES = {f"{end}_{part}": "0" for end in SIDE for part in _PARTS}


def sharpness(variance: str) -> str:
    """The factor by which a variance shrinks the log-odds of its mean."""
    return f"(1 / sqrt(1 + {number(math.pi / 8)} * ({variance})))"


def belief(node: str, role: str, edge: str | None = None) -> tuple[str, str]:
    """The mean and variance of the end `node` in a `role`, without the message of `edge`.

    `edge` starts the names of that edge's columns.
    """
    precision, shift = (
        f"${node}.node.{SIDE[role]}_{part}" + ("" if edge is None else f" - ${edge}{role}_{part}")
        for part in _PARTS
    )
    total = f"({number(1 / PRIOR_VARIANCE)} + greatest({precision}, 0))"
    return f"(({shift}) / {total})", f"(1 / {total})"


def offsets(edges: DataFrame, n_worlds: int) -> list[float]:
    """μ in each world."""
    counts = {world: signs for world, *signs in edges.groupBy("world").agg(*by_sign()).collect()}
    odds = [(counts[world][1] + 1) / (counts[world][0] + 1) for world in range(n_worlds)]
    return [_STRETCH * math.log(each) for each in odds]


def with_offset(pairs: DataFrame, mu: list[float]) -> DataFrame:
    return added(pairs, {"mu": f"array({', '.join(map(number, mu))})[$world]"})


def _updated(edges: DataFrame, beliefs: dict[str, tuple[str, str]]) -> DataFrame:
    """The table of `edges` with the messages that follow from the `beliefs` about their ends."""
    moments: Formulas = {}
    messages: Formulas = {}
    for end, (mean, variance) in beliefs.items():
        moments |= {f"{end}.mean": mean, f"{end}.variance": variance}
        fresh = {"precision": "$curvature", "shift": f"($slope + ${end}.mean * $curvature)"}
        for part, value in fresh.items():
            scaled, old = f"{value} / (1 - ${end}.variance * $curvature)", f"${end}_{part}"
            messages[f"{end}_{part}"] = f"{old} + {_DAMPING} * ({scaled} - {old})"
    with_gradients = added(
        edges,
        moments,
        {"kappa": sharpness("$source.variance + $target.variance")},
        {"surprise": "1 / (1 + exp($sign * $kappa * ($mu + $source.mean + $target.mean)))"},
        {
            "slope": "$sign * $kappa * $surprise",
            "curvature": "$kappa * $kappa * $surprise * (1 - $surprise)",
        },
    )
    return table_of(with_gradients, EDGE, messages)


def _messages_to(end: str, messages: DataFrame) -> DataFrame:
    sums = (F.sum(f"{end}_{part}").alias(f"{SIDE[end]}_{part}") for part in _PARTS)
    return messages.groupBy(F.col(end).alias("node"), "world").agg(*sums)


def propagated(
    known: DataFrame, mu: list[float], joiner: NodeJoiner, storage: Storage
) -> DataFrame:
    """The `known` edges with the messages that they send to their ends after the last sweep."""
    # In the first sweep every belief is the prior, so it needs no join.
    unsent = added(with_offset(as_working(known), mu), NO_MESSAGES)
    messages = _updated(unsent, dict.fromkeys(SIDE, ("0", str(PRIOR_VARIANCE))))
    for sweep in range(1, _SWEEPS):
        edges = as_working(messages)
        for end in SIDE:
            edges = joiner.with_node(edges, end, _messages_to(end, messages))
        updated = _updated(with_offset(edges, mu), {end: belief(end, end, "") for end in SIDE})
        messages = storage.keep(f"sweep-{sweep}", updated)
        storage.drop(f"sweep-{sweep - 1}")
    return messages


def evidence(messages: DataFrame) -> DataFrame:
    """The product of the messages to each node, as a source and as a target."""
    terms = {end: {part: f"${end}_{part}" for part in _PARTS} for end in SIDE}
    return summed(as_working(messages), terms)


def effects(beliefs: DataFrame, names: dict[str, str]) -> DataFrame:
    """Each node's mean effect in each role, in the column that `names` gives for the role."""
    keys = ["node", "world"]
    own = added(as_working(beliefs, "source.node."), {key: f"$source.node.{key}" for key in keys})
    return table_of(own, keys, {name: belief("source", role)[0] for role, name in names.items()})
