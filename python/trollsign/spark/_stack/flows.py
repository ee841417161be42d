"""Sums over the edges that leave each node, and over those that enter it.

The same sums as in rust/core/src/stack/flows.rs, from two passes over the edges. Any one edge can
be subtracted again.
"""

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign.spark._stack.formulas import Formulas, added, as_working, number
from trollsign.spark._stack.joins import PARTNER, SIDE, NodeJoiner, summed
from trollsign.spark._stack.posterior import belief, effects, sharpness, with_offset
from trollsign.spark._storage import Storage

#: Measures of a node's degrees, which its neighbours sum. Each is centred on its mean over edges.
SHAPE = {
    "log_out_degree": "ln(out_degree + 1)",
    "log_in_degree": "ln(in_degree + 1)",
    "reciprocated_share": "out_mutual / (out_degree + in_degree - out_mutual + 1)",
}
#: Each node's `a` and `b`, for pairs that have their nodes.
EFFECTS = {f"{end}.{role}_effect": belief(end, role)[0] for end in SIDE for role in SIDE}


def _squashed(value: str) -> str:
    return f"(({value}) / sqrt(({value}) * ({value}) + 3))"


def residual(near: str, role: str, edge: str) -> str:
    """An edge's sign less what the effects of its ends lead one to expect; 0 if it is unknown."""
    both = f"${near}.{role}_effect + ${PARTNER[near]}.{PARTNER[role]}_effect"
    sign, expected = f"${edge}sign", _squashed(f"0.8 * ($mu + {both})")
    return f"({sign} - {sign} * {sign} * {expected})"


def edge_terms(near: str, role: str, edge: str) -> Formulas:
    """What an edge adds to the flow of the end `near`, which has this `role` in it.

    `edge` starts the names of that edge's columns.
    """
    far, far_role = PARTNER[near], PARTNER[role]
    sign, mutual = f"${edge}sign", f"${edge}mutual"
    far_effect = belief(far, far_role, edge)[0]
    unexplained = residual(near, role, edge)
    terms = {
        "edges": "1",
        "mutual": mutual,
        "negative": f"int({sign} < 0)",
        "positive": f"int({sign} > 0)",
        "lone_negative": f"int({sign} < 0) * (1 - {mutual})",
        "lone_positive": f"int({sign} > 0) * (1 - {mutual})",
        f"far_{role}_effect": f"${far}.{role}_effect",
        f"far_{far_role}_effect": far_effect,
        "unknown_effects": f"int({sign} = 0) * {far_effect}",
        "slope_reciprocated": f"({mutual} - 0.5) * {unexplained}",
    }
    for name in SHAPE:
        terms[f"far_{name}"] = f"${far}.node.{name}"
        terms[f"slope_{name}"] = f"${far}.node.{name} * {unexplained}"
    for side, beyond in (("out", "successor"), ("in", "predecessor")):
        # The far end's sums include the near end's own effect, which must be taken out.
        includes_near = mutual if side == SIDE[role] else "1"
        for each in SIDE:
            others = f"${far}.node.{side}_{each}_effects - {includes_near} * ${near}.{each}_effect"
            terms[f"far_{beyond}_{each}_effect"] = f"({others}) / (${far}.node.{side}_degree + 1)"
    return terms


def flow_features(sums: str, mean: str, variance: str) -> Formulas:
    """The features of a flow, whose columns start with `sums`, at a node with this belief."""
    edges, negative, positive = (f"{sums}.{name}" for name in ("edges", "negative", "positive"))
    lone_negative, lone_positive = f"{sums}.lone_negative", f"{sums}.lone_positive"
    unknown = f"({edges} - {negative} - {positive})"
    far_effect = f"{sums}.unknown_effects / greatest({unknown}, 1)"
    guess = _squashed(f"{sharpness(f'2 * {variance}')} * ($mu + {mean} + {far_effect})")
    # What the signs of the whole graph average, pulled a little towards 0.
    usual = "($mu / sqrt($mu * $mu + 5))"

    def log_count(count: str) -> str:
        return f"ln(greatest({count}, 0) + 1)"

    def log_odds(against: str, towards: str) -> str:
        return (
            f"ln((greatest({towards}, 0) + 1 + {usual}) / (greatest({against}, 0) + 1 - {usual}))"
        )

    steps = ("", "successor_", "predecessor_")
    means = [*SHAPE, *(f"{step}{role}_effect" for step in steps for role in SIDE)]
    return {f"far_{name}": f"{sums}.far_{name} / ({edges} + 1)" for name in means} | {
        "log_degree": log_count(edges),
        "log_degree_squared": f"{log_count(edges)} * {log_count(edges)}",
        "no_edges": f"int({edges} < 0.5)",
        "log_reciprocated": log_count(f"{sums}.mutual"),
        "reciprocated_share": f"({sums}.mutual + 0.3) / ({edges} + 1)",
        "mean_sign": f"({positive} - {negative} + {unknown} * {guess} + {usual}) / ({edges} + 1)",
        "log_known": log_count(f"{negative} + {positive}"),
        "sign_log_odds": log_odds(negative, positive),
        "log_known_one_way": log_count(f"{lone_negative} + {lone_positive}"),
        "sign_log_odds_one_way": log_odds(lone_negative, lone_positive),
    }


def _surroundings(edges: DataFrame, beliefs: DataFrame, joiner: NodeJoiner) -> DataFrame:
    """Each node's degrees, and the sums of the effects at the far ends of its edges."""
    terms = {
        end: {"degree": "1", "mutual": "$mutual"}
        | {f"{role}_effects": f"${far}.node.{role}" for role in SIDE}
        for end, far in PARTNER.items()
    }
    means = effects(beliefs, {role: role for role in SIDE})
    return summed(joiner.with_nodes(as_working(edges), means), terms)


def _with_shapes(nodes: DataFrame) -> DataFrame:
    weight = "(out_degree + in_degree)"
    means = (F.expr(f"sum({weight} * ({text})) / sum({weight})") for text in SHAPE.values())
    centres = nodes.where("world = 0").agg(*means).collect()[0]
    shapes = (
        f"float({text} - {number(centre)}) AS {name}"
        for (name, text), centre in zip(SHAPE.items(), centres, strict=True)
    )
    return nodes.selectExpr("*", *shapes).drop("out_mutual", "in_mutual")


def node_table(
    edges: DataFrame, beliefs: DataFrame, mu: list[float], joiner: NodeJoiner, storage: Storage
) -> DataFrame:
    """All that scoring needs of each node in each world."""
    keys = ["node", "world"]
    profiles = _surroundings(edges, beliefs, joiner).join(beliefs, keys, "left").fillna(0)
    profiles = _with_shapes(storage.keep("profiles", profiles))
    ended = added(with_offset(joiner.with_nodes(as_working(edges), profiles), mu), EFFECTS)
    flows = summed(ended, {end: edge_terms(end, end, "") for end in SIDE})
    nodes = storage.keep("nodes", flows.join(profiles, keys, "left"))
    storage.drop("profiles")
    return nodes
