"""The steps of a fit."""

from typing import Any, NamedTuple

import numpy as np
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign._base.arrays import Signs
from trollsign._base.notes import warn
from trollsign.models._stack.examples import Examples
from trollsign.models._stack.heads import prior_head
from trollsign.models._stack.learning import best_mcc_cut
from trollsign.models._stack.situations import Situation, When
from trollsign.models._stack.specs import Table
from trollsign.spark import _edges
from trollsign.spark._stack import camps, flows, heads, posterior
from trollsign.spark._stack.features import NAMES, SPECS, Evidence
from trollsign.spark._stack.folds import Folds, with_reverses
from trollsign.spark._stack.formulas import as_working, table_of
from trollsign.spark._stack.heads import GraphStatistics, Weights
from trollsign.spark._stack.joins import NodeJoiner
from trollsign.spark._storage import Storage

_MOST_QUERIES = 10_000


class Learned(NamedTuple):
    evidence: Evidence
    weights: Weights
    #: The log-odds from which the prediction is +1.
    cut: float


class _Sample(NamedTuple):
    """The only rows that reach the driver. Those of sign 0 stand for the queries."""

    table: Table
    signs: Signs
    situations: Any


def _evidence(edges: DataFrame, n_edges: int, folds: Folds, storage: Storage) -> Evidence:
    shown, n_worlds = folds.edges(edges), folds.worlds.stop
    joiner, mu = NodeJoiner.of(edges, n_edges, n_worlds), posterior.offsets(shown, n_worlds)
    known = posterior.propagated(shown.where("sign != 0"), mu, joiner, storage)
    blank = table_of(as_working(shown.where("sign = 0")), posterior.EDGE, posterior.NO_MESSAGES)
    every = known.union(blank)
    beliefs = storage.keep("beliefs", posterior.evidence(known))
    if folds.worlds:
        beliefs = camps.with_camps(beliefs, known, mu, joiner, storage)
    nodes = flows.node_table(every, beliefs, mu, joiner, storage)
    storage.drop("beliefs", "placed")
    return Evidence(every, nodes, mu, joiner)


def _evidence_about(queries: DataFrame, evidence: Evidence) -> Evidence:
    """The part of `evidence` that bears on a few `queries`, so that the rest is not shuffled."""

    def among(table: DataFrame, key: str, query_key: str) -> DataFrame:
        keys = F.broadcast(queries.selectExpr(f"{query_key} AS key"))
        return table.join(keys, F.expr(f"{key} = key"), "left_semi")

    either_way = "xxhash64(world, xxhash64(source) ^ xxhash64(target))"
    ends = "explode(array(xxhash64(world, source), xxhash64(world, target)))"
    edges = among(evidence.edges, either_way, either_way)
    nodes = among(evidence.nodes, "xxhash64(world, node)", ends)
    return Evidence(edges, nodes, evidence.mu, NodeJoiner([]))


def _sample(queries: DataFrame, evidence: Evidence, least_blank: list[float]) -> _Sample:
    described = _evidence_about(queries, evidence).described(as_working(queries))
    values = {name: f"${name}" for name in NAMES} | {"situation": heads.situation(least_blank)}
    rows = table_of(described, ["sign", "edge_hash"], values).toArrow()
    # The rows arrive in an order that depends on the partitions.
    order = np.argsort(rows["edge_hash"].to_numpy())
    table = np.column_stack([rows[name].to_numpy() for name in NAMES])[order]
    signs, situations = (rows[name].to_numpy().astype(np.int8) for name in ("sign", "situation"))
    return _Sample(table, signs[order], situations[order])


def _fitted_weights(
    sample: _Sample, statistics: GraphStatistics, objective: str
) -> tuple[Weights, float]:
    known = sample.signs != 0
    signs = sample.signs[known]
    queries = slice(_MOST_QUERIES) if known.all() else ~known
    examples = Examples(sample.table[known], signs, signs.astype(np.float32))
    found = heads.learned_heads(examples, sample.table[queries], statistics)
    weights = Weights.of(found, statistics.least_blank)
    if objective != "mcc":
        return weights, 0.0
    return weights, best_mcc_cut(
        weights.log_odds(sample.table[queries], sample.situations[queries])
    )


def learn(rows: DataFrame, objective: str, seed: int, storage: Storage) -> Learned:
    """Fit TrollStack to rows of `source`, `target` and `sign`."""
    edges = storage.keep("edges", with_reverses(rows))
    negative, positive, n_edges = _edges.sign_counts(edges)
    folds = Folds.of(negative, positive, n_edges, seed)
    evidence = _evidence(edges, n_edges, folds, storage)
    own_edges, own_nodes = (table.where("world = 0") for table in evidence[:2])
    own = Evidence(own_edges, own_nodes, evidence.mu[:1], NodeJoiner(evidence.joiner.hubs))
    if not folds.worlds:
        warn(
            f"only {positive:,} positive and {negative:,} negative signs are known, so "
            "TrollStack uses posterior trollness alone, and its probabilities are rough.",
            code="few_signs",
        )
        return Learned(own, Weights.of({Situation(When.UNDATED): prior_head(SPECS)}, [0, 0]), 0)
    statistics = GraphStatistics.of(own_nodes, n_edges, n_edges - negative - positive)
    queries = storage.keep("queries", folds.queries(edges))
    sample = _sample(queries, evidence, statistics.least_blank)
    storage.drop("queries")
    return Learned(own, *_fitted_weights(sample, statistics, objective))
