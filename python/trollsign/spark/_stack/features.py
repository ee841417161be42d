"""TrollStack's features of a pair, by the names and formulas of rust/core/src/stack/features.rs.

They describe the graph as it would nearly be without the pair's own edge. A pair costs a join for
each end, one for its own edge and one for the reverse. Only the camps have no local equivalent.
"""

from typing import NamedTuple

from pyspark.sql import DataFrame

from trollsign.models._stack.specs import core_specs, names_of
from trollsign.spark._stack import camps, flows
from trollsign.spark._stack.formulas import Formulas, added
from trollsign.spark._stack.joins import PARTNER, SIDE, NodeJoiner, looked_up
from trollsign.spark._stack.posterior import PRIOR_VARIANCE, belief, sharpness, with_offset


def _flows_at(end: str) -> list[tuple[str, str, str]]:
    """Each flow's name, the role that `end` has in it, and which of the pair's edges is in it."""
    return [("along", end, "edge."), ("against", PARTNER[end], "back.")]


def _beliefs() -> Formulas:
    layer = dict(flows.EFFECTS)
    for end in SIDE:
        for flow, role, edge in _flows_at(end):
            mean, variance = belief(end, role, edge)
            layer |= {f"{end}.{flow}.mean": mean, f"{end}.{flow}.variance": variance}
    return layer


def _sums() -> Formulas:
    """Each end's flows, without the pair's own edge and its reverse."""
    return {
        f"{end}.{flow}.sum.{name}": f"${end}.node.{SIDE[role]}_{name} - ${edge}exists * ({term})"
        for end in SIDE
        for flow, role, edge in _flows_at(end)
        for name, term in flows.edge_terms(end, role, edge).items()
    }


def _descriptions() -> Formulas:
    layer = {}
    both = sharpness("$source.along.variance + $target.along.variance")
    for end in SIDE:
        layer[f"{end}.log_odds"] = f"{both} * ($mu / 2 + ${end}.along.mean)"
        layer[f"{end}.doubt"] = f"${end}.along.variance / {PRIOR_VARIANCE}"
        for flow in (f"{end}.along", f"{end}.against"):
            found = flows.flow_features(f"${flow}.sum", f"${flow}.mean", f"${flow}.variance")
            layer |= {f"{flow}.{name}": text for name, text in found.items()}
    return layer


def _own(end: str) -> Formulas:
    """The features of one end's effects, and their products with those of the other end."""
    far, sums = PARTNER[end], f"${end}.along.sum"
    effect, other_effect = f"${end}.along.mean", f"${end}.against.mean"
    root = f"sqrt({sums}.negative + {sums}.positive + 2)"
    leanings = {
        f"leaning_{name.removeprefix('log_')}": f"{sums}.slope_{name} * ${far}.node.{name} / {root}"
        for name in flows.SHAPE
    }
    return leanings | {
        "leaning_reciprocated": f"{sums}.slope_reciprocated * ($back.exists - 0.5) / {root}",
        "effect": effect,
        "other_role_effect": other_effect,
        "other_role_effect_by_doubt": f"{other_effect} * ${end}.doubt",
        "log_degree_product": "$source.along.log_degree * $target.along.log_degree",
        "effect_squared": f"{effect} * {effect}",
        "effect_by_partner_effect": f"{effect} * ${far}.along.mean",
        "effect_by_partner_other_role_effect": f"{effect} * ${far}.against.mean",
        "effect_by_partner_log_degree": f"{effect} * ${far}.along.log_degree",
    }


def _reverse() -> Formulas:
    both = sharpness("$source.against.variance + $target.against.variance")
    log_odds = f"$back.exists * {both} * ($mu + $source.against.mean + $target.against.mean)"
    return {
        "exists": "$back.exists",
        "positive": "int($back.sign > 0)",
        "negative": "int($back.sign < 0)",
        "log_odds_if_unknown": f"int($back.sign = 0) * {log_odds}",
        "log_odds_if_known": f"int($back.sign != 0) * {log_odds}",
        "forward_log_odds": "$back.exists * ($source.log_odds + $target.log_odds)",
        "sign_by_doubt": "$back.sign * ($source.doubt + $target.doubt)",
    }


def _products() -> Formulas:
    layer = {f"reverse.{name}": text for name, text in _reverse().items()}
    for end in SIDE:
        layer |= {f"{end}.{name}": text for name, text in _own(end).items()}
        # Where few signs are known the surroundings act as a prior, and count for more.
        for name in flows.flow_features("", "", ""):
            layer[f"{end}.prior.{name}"] = f"${end}.along.{name} * ${end}.doubt"
    return layer


_LAYERS = _beliefs(), _sums(), _descriptions(), _products()
_LOCAL_SPECS = {spec.name: spec for spec in core_specs(False, False, False)}
SPECS = [*(_LOCAL_SPECS[name] for name in (*_LAYERS[-2], *_LAYERS[-1])), *camps.SPECS]
NAMES = names_of(SPECS)


class Evidence(NamedTuple):
    """What the known signs say, from which any pair can be described."""

    #: With their signs and messages.
    edges: DataFrame
    nodes: DataFrame
    mu: list[float]
    joiner: NodeJoiner

    def described(self, pairs: DataFrame) -> DataFrame:
        """`pairs`, which have `$world`, `$source` and `$target`, with a column for each feature."""
        edges = self.edges.selectExpr("*", "1 AS exists")
        for prefix, ends in (("edge", ("$source", "$target")), ("back", ("$target", "$source"))):
            keys = {"source": ends[0], "target": ends[1], "world": "$world"}
            pairs = looked_up(pairs, edges, prefix, keys)
        ended = with_offset(self.joiner.with_nodes(pairs, self.nodes), self.mu)
        # A model of too few signs to weigh its features has no camps.
        has_camps = set(camps.COLUMNS.values()) <= set(self.nodes.columns)
        return added(ended, *_LAYERS[:-1], _LAYERS[-1] | (camps.FEATURES if has_camps else {}))
