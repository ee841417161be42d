"""TrollStack as a `pyspark.ml` estimator and model."""

from __future__ import annotations

from typing import Self

import numpy as np
from pyspark.ml import Estimator
from pyspark.ml.functions import array_to_vector
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from trollsign._base import checks
from trollsign._base.extras import require
from trollsign._base.odds import sigmoid
from trollsign.exceptions import InputError
from trollsign.models._blc import OBJECTIVES
from trollsign.spark import _edges
from trollsign.spark._saving import Contents
from trollsign.spark._stack.features import NAMES, Evidence
from trollsign.spark._stack.folds import named_apart
from trollsign.spark._stack.formulas import number, sql, working
from trollsign.spark._stack.heads import Weights
from trollsign.spark._stack.joins import NodeJoiner
from trollsign.spark._stack.learning import Learned, learn
from trollsign.spark._stages import Configured, EdgeParams, FittedModel, param
from trollsign.spark._storage import Storage


class _Params(EdgeParams):
    objective = param("objective", "what the cut favours: accuracy or mcc")
    seed = param("seed", "fixes the examples that the weights are learned from")
    probability = param("probability", "the column of probabilities that transform adds")


class TrollStack(Estimator["TrollStackModel"], _Params, Configured):
    """TrollStack for Spark, which predicts signs and their probabilities on a cluster.

    Its features describe how the source treats others, how the target is treated, their neighbours,
    which group of allies each belongs to, and the reverse edge. It learns separate weights for new
    nodes. Unlike the local `TrollStack`, it has no triads, affinities, times or magnitudes, takes
    no attributes, and merges the rows of a repeated pair. Fit it on the unknown edges too, because
    who interacts with whom is informative even without signs. `fit` returns a `TrollStackModel`.

    Args:
        objective: `"accuracy"` predicts the more likely sign. `"mcc"` moves the threshold to
            maximise the Matthews correlation coefficient, which finds more edges of the rarer sign.
        seed: Fixes the examples that the weights are learned from. `None` draws fresh ones.
        bipartite: Treat sources and targets as separate sets of nodes, so that no row is a
            self-loop and no edge has a reverse.
        source: The column of source ids, which are integers or strings.
        target: The column of target ids.
        sign: The column of signs: numbers or booleans, with 0, NaN or null for unknown.
        prediction: The column of signs, -1.0 or 1.0, that the model's `transform` adds.
        probability: The column that it adds of vectors, with the probabilities of -1 and of +1.

    Example:
        model = trollsign.spark.TrollStack().fit(edges)
        model.transform(edges.where("sign is null")).show()
    """

    def __init__(
        self,
        *,
        objective: str = "accuracy",
        seed: int | None = 0,
        bipartite: bool = False,
        source: str = "source",
        target: str = "target",
        sign: str = "sign",
        prediction: str = "prediction",
        probability: str = "probability",
    ) -> None:
        super().__init__()
        self._configure(locals())

    def _fit(self, dataset: DataFrame) -> TrollStackModel:
        require("pyarrow", "spark")
        objective = checks.choice("objective", self.getOrDefault("objective"), OBJECTIVES)
        seed = checks.seed(self.getOrDefault("seed"))
        rows = _edges.rows(dataset, *self._values("source", "target", "sign", "bipartite"))
        if self.getOrDefault("bipartite"):
            rows = named_apart(rows, "source", "target")
        with Storage(dataset.sparkSession) as storage:
            learned = learn(rows, objective, seed, storage)
        return TrollStackModel(learned)._fitted_by(self, storage)


class TrollStackModel(FittedModel, _Params):
    """What `TrollStack.fit` returns. `transform` adds a sign and its probability to every row.

    A row may be an edge of the fitted graph, a new pair, or one with new nodes. A known edge is
    scored without its own sign. Get a model from `TrollStack.fit` or `TrollStackModel.load`; the
    constructor is for internal use.

    Args:
        learned: The tables of edges and nodes, the weights, and the cut.

    Example:
        trollsign.spark.TrollStack().fit(edges).save("model")
        trollsign.spark.TrollStackModel.load("model").transform(pairs).show()
    """

    def __init__(self, learned: Learned, /) -> None:
        super().__init__()
        self._learned = learned

    @property
    def threshold_(self) -> float:
        """The lowest probability of +1 at which the model predicts +1."""
        return float(sigmoid(np.array(self._learned.cut, float)))

    def _described(self, frame: DataFrame) -> DataFrame:
        evidence, (source, target) = self._learned.evidence, self._values("source", "target")
        ends = _edges.ids(frame, source, target, evidence.nodes.schema["node"].dataType)
        names = working("source"), working("target")
        pairs = frame.withColumns(
            {names[0]: ends[0], names[1]: ends[1], working("world"): F.lit(0)}
        )
        if self.getOrDefault("bipartite"):
            pairs = named_apart(pairs, *names)
        return evidence.described(pairs)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        frame = _edges.collectable(dataset, *self._values("source", "target"))
        self._check_free(frame, "prediction", "probability")
        scored = self._learned.weights.scored(self._described(frame))
        both = F.expr(sql("array(1 / (1 + exp($score)), 1 / (1 + exp(-$score)))"))
        sign = F.expr(sql(f"if($score >= {number(self._learned.cut)}, 1.0, -1.0)"))
        probability, prediction = self._values("probability", "prediction")
        answered = scored.withColumns({probability: array_to_vector(both), prediction: sign})
        return _edges.without_working_columns(answered)

    def _contents(self) -> Contents:
        (edges, nodes, mu, joiner), weights, cut = self._learned
        values = {"mu": mu, "hubs": joiner.hubs, "weights": weights._asdict(), "cut": cut}
        return Contents({"edges": edges, "nodes": nodes}, values)

    @classmethod
    def _restored(cls, contents: Contents) -> Self:
        tables, values = contents
        weights = Weights(**values["weights"])
        if unknown := sorted(set(weights.by_feature) - set(NAMES)):
            raise InputError(f"the model has the feature {unknown[0]!r}, from a newer trollsign")
        evidence = Evidence(
            tables["edges"], tables["nodes"], values["mu"], NodeJoiner(values["hubs"])
        )
        return cls(Learned(evidence, weights, values["cut"]))


# A saved pipeline names its stages by module, and only the public name is sure to stay.
TrollStack.__module__ = TrollStackModel.__module__ = "trollsign.spark"
