"""A regression for each situation of a pair: learned by the local trainer, applied as a formula."""

from __future__ import annotations

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign._base.arrays import Floats
from trollsign.models._stack.examples import Examples
from trollsign.models._stack.heads import Design, Head, Trainer
from trollsign.models._stack.situations import End, Situation, When
from trollsign.models._stack.specs import Table
from trollsign.spark._stack.features import NAMES, SPECS
from trollsign.spark._stack.formulas import added, number, sql
from trollsign.spark._stack.joins import SIDE

#: Spark nests a sum as deep as it is long, so a score is added up from partial sums.
_TERMS_PER_SUM = 16


class GraphStatistics(NamedTuple):
    """What the learner must know of the whole graph. Each list has the source, then the target."""

    #: The degree from which a node without a known sign counts as blank, or 0.
    least_blank: list[float]
    #: The chance that two edges share that end.
    concentration: list[float]

    @classmethod
    def of(cls, nodes: DataFrame, n_edges: int, n_unknown: int) -> GraphStatistics:
        """By the rule of the local `blank_degrees`."""
        share, sums = n_unknown / n_edges, []
        for side in SIDE.values():
            degree = f"double({side}_degree)"
            by_chance = f"pow({number(share)}, {degree})"
            sums.append(
                f"sum({degree} * (int({side}_negative + {side}_positive = 0) - {by_chance}))"
            )
            sums.append(f"sum({degree} * {degree})")
        totals = nodes.agg(*map(F.expr, sums)).collect()[0]
        least = [
            math.log(0.25) / math.log(share) if n_unknown and excess > 0.05 * n_unknown else 0.0
            for excess in totals[::2]
        ]
        return cls(least, [squares / n_edges**2 for squares in totals[1::2]])


def learned_heads(
    examples: Examples, queries: Table, statistics: GraphStatistics
) -> dict[Situation, Head]:
    """A head for each situation that can arise."""
    trainer = Trainer(Design(SPECS, statistics.concentration), examples, queries)
    states = [[s for s in End if s != End.BLANK or least] for least in statistics.least_blank]
    situations = (Situation(When.UNDATED, *ends) for ends in itertools.product(*states))
    return {each: trainer.head(each) for each in situations}


def situation(least_blank: list[float]) -> str:
    """The number of a described pair's situation."""
    states = []
    for (end, side), least in zip(SIDE.items(), least_blank, strict=True):
        degree, node = f"${end}.node.{side}_degree", f"${end}.node"
        known = f"{node}.{side}_negative + {node}.{side}_positive"
        is_blank = f"{known} = 0 AND {degree} >= {number(least)}" if least else "false"
        states.append(
            f"CASE WHEN {node}.out_degree + {node}.in_degree = 0 THEN {End.ABSENT:d} "
            f"WHEN {degree} = 0 THEN {End.NEW:d} WHEN {is_blank} THEN {End.BLANK:d} "
            f"ELSE {End.ORDINARY:d} END"
        )
    return f"{len(End)} * {states[0]} + {states[1]}"


class Weights(NamedTuple):
    """All the heads, as JSON can hold them. Each list has an entry per situation's number."""

    by_feature: dict[str, list[float]]
    intercepts: list[float]
    least_blank: list[float]

    @classmethod
    def of(cls, heads: dict[Situation, Head], least_blank: list[float]) -> Weights:
        ordinary = heads[Situation(When.UNDATED)]
        situations = (Situation(When.UNDATED, *ends) for ends in itertools.product(End, End))
        chosen = [heads.get(each, ordinary) for each in situations]
        columns = np.transpose([head.weights for head in chosen]).tolist()
        by_feature = {name: each for name, each in zip(NAMES, columns, strict=True) if any(each)}
        return cls(by_feature, [head.intercept for head in chosen], least_blank)

    def log_odds(self, table: Table, situations: Any) -> Floats:
        """The scores of rows that are on the driver."""
        scores: Floats = np.take(self.intercepts, situations)
        for name, weights in self.by_feature.items():
            scores += np.take(weights, situations) * table[:, NAMES.index(name)]
        return scores

    def scored(self, described: DataFrame) -> DataFrame:
        """`described` with `$score`, the log-odds of a positive sign."""

        def chosen(values: list[float]) -> str:
            return f"array({', '.join(map(number, values))})[$situation]"

        terms = [f"{chosen(weights)} * ${name}" for name, weights in self.by_feature.items()]
        terms.append(chosen(self.intercepts))
        sums = {
            f"sum_{at}": " + ".join(terms[at : at + _TERMS_PER_SUM])
            for at in range(0, len(terms), _TERMS_PER_SUM)
        }
        summed = added(described, {"situation": situation(self.least_blank)}, sums)
        total = " + ".join(f"${name}" for name in sums)
        # Spark would paste every formula into a filter on the score, but cannot see into a `stack`.
        return summed.selectExpr("*", sql(f"stack(1, {total}) AS $score"))
