"""BLC as a `pyspark.ml` estimator and model."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, Self

from pyspark.ml import Estimator
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from trollsign import models
from trollsign.exceptions import InputError
from trollsign.models._blc import as_fraction
from trollsign.spark import _edges
from trollsign.spark._edges import WORKING
from trollsign.spark._saving import Contents
from trollsign.spark._stages import Configured, EdgeParams, FittedModel, param
from trollsign.spark._storage import Storage
from trollsign.spark._threshold import MAX_DENOMINATOR, best_threshold

_RULE = ("features", "threshold", "objective", "tie", "reciprocal")
#: Beyond this many edges and nodes, Spark would sort the edges to join them, and hashing is faster.
_MANY_EDGES, _MANY_NODES = 10_000_000, 2_000_000


class _Params(EdgeParams):
    features = param("features", "t, u or tu")
    threshold = param("threshold", "a fixed threshold, or None")
    objective = param("objective", "what the best cut maximises: accuracy or mcc")
    tie = param("tie", "the sign for a score on the threshold")
    reciprocal = param("reciprocal", "predict the sign of the reverse edge where it is known")

    def _rule(self) -> dict[str, Any]:
        return models.BLC(**{name: self.getOrDefault(name) for name in _RULE})._checked_params()


def _joined(frame: DataFrame, ends: dict[str, Column], table: DataFrame) -> DataFrame:
    """`frame` with the columns of `table`, found by `ends`, under working names."""
    same = [end == F.col(WORKING + name) for name, end in ends.items()]
    renamed = table.toDF(*(WORKING + name for name in table.columns))
    return frame.join(renamed, same, "left").drop(*(WORKING + name for name in ends))


def _scored(
    frame: DataFrame, ends: tuple[Column, Column], tables: dict[str, DataFrame], features: str
) -> tuple[DataFrame, Column, Column]:
    """`frame` with its ends' counts, and the numerator and the denominator of each score."""
    numerator, denominator = F.lit(0), F.lit(1)
    for feature in features:
        columns = f"negative AS {feature}_n", f"negative + positive AS {feature}_d"
        shares = tables[feature].selectExpr("node", *columns)
        frame = _joined(frame, {"node": ends[feature == "u"]}, shares)
        n, d = (
            F.coalesce(f"{WORKING}{feature}_{p}", F.lit(half)) for p, half in (("n", 1), ("d", 2))
        )
        numerator, denominator = numerator * d + n * denominator, denominator * d
    return frame, numerator, denominator


def _check_degrees(tables: dict[str, DataFrame], n_known: int) -> None:
    # No degree exceeds the number of edges, so a small graph needs no look.
    if n_known ** len(tables) > MAX_DENOMINATOR:
        degrees = (table.agg(F.max("degree")).collect()[0][0] for table in tables.values())
        if math.prod(max(degree, 2) for degree in degrees) > MAX_DENOMINATOR:
            raise InputError("the largest out-degree times the largest in-degree exceeds 2^52")


def _hinted(table: DataFrame, n_known: int) -> DataFrame:
    is_large = n_known > _MANY_EDGES and table.count() > _MANY_NODES
    return table.hint("shuffle_hash") if is_large else table


def _cut(
    rule: dict[str, Any], known: DataFrame, tables: dict[str, DataFrame], storage: Storage
) -> Fraction:
    if rule["threshold"] is not None:
        return Fraction(*as_fraction(rule["threshold"]))
    if rule["features"] != "tu":
        return Fraction(1, 2)
    frame, n, d = _scored(known, (F.col("source"), F.col("target")), tables, "tu")
    scores = storage.keep("scores", frame.select(n.alias("n"), d.alias("d"), "sign"))
    threshold = best_threshold(scores, rule["objective"] == "mcc")
    storage.drop("scores")
    return threshold


def _side_of(threshold: Fraction, numerator: Column, denominator: Column, tie: int) -> Column:
    """+1 below `threshold` and -1 above it, exactly."""
    # No score lies strictly between the threshold and this nearest simpler fraction.
    near = threshold.limit_denominator(MAX_DENOMINATOR)
    on_it = tie if near == threshold else 1 if near < threshold else -1
    p, q, n, d = (
        part.cast("decimal(18, 0)")
        for part in (F.lit(near.numerator), F.lit(near.denominator), numerator, denominator)
    )
    rough = float(threshold) - numerator / denominator
    exact = F.when(p * d > n * q, 1).when(p * d < n * q, -1).otherwise(on_it)
    return F.when(rough > 1e-9, 1).when(rough < -1e-9, -1).otherwise(exact)


class BLC(Estimator["BLCModel"], _Params, Configured):
    """Predict that `i -> j` is negative when `t(i)`, `u(j)` or their sum exceeds a threshold.

    Trollness `t` and unpleasantness `u` are the negative shares of a node's known outgoing and
    incoming edges. This is a `pyspark.ml` estimator: `fit` takes a DataFrame of edges, and returns
    a `BLCModel` that predicts as the local `trollsign.BLC` does.

    Args:
        features: What is compared with the threshold: `"t"`, `"u"`, or `"tu"` for their sum.
        threshold: A fixed threshold. By default it is 1/2 for one feature. For two features, it is
            the best threshold on the known edges.
        objective: What the learned threshold maximises: `"accuracy"` or `"mcc"`.
        tie: The sign for a score exactly on the threshold: 1 or -1.
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        bipartite: Treat sources and targets as separate sets of nodes, so that no row is a
            self-loop and no edge has a reverse.
        source: The column of source ids, which are integers or strings.
        target: The column of target ids.
        sign: The column of signs: numbers or booleans, with 0, NaN or null for unknown.
        prediction: The column that the model's `transform` adds.

    Example:
        model = trollsign.spark.BLC("tu").fit(edges)
        model.transform(edges.where("sign is null")).show()
    """

    def __init__(
        self,
        features: str = "tu",
        *,
        threshold: float | None = None,
        objective: str = "accuracy",
        tie: int = 1,
        reciprocal: bool = False,
        bipartite: bool = False,
        source: str = "source",
        target: str = "target",
        sign: str = "sign",
        prediction: str = "prediction",
    ) -> None:
        super().__init__()
        self._configure(locals())

    def _fit(self, dataset: DataFrame) -> BLCModel:
        rule = self._rule()
        rows = _edges.rows(dataset, *self._values("source", "target", "sign", "bipartite"))
        # An unknown sign has no vote among a pair's rows, so it need not be shuffled.
        wanted = f"sign != 0 OR {_edges.NULL_ID}"
        with Storage(dataset.sparkSession) as storage:
            known = storage.keep("known", _edges.merged(rows.where(wanted)).where(wanted))
            negative, positive, n_known = _edges.sign_counts(known)
            tables = {
                feature: storage.keep(feature, _edges.tallies(known, _edges.SIDES[feature]))
                for feature in rule["features"]
            }
            _check_degrees(tables, n_known)
            tables = {feature: _hinted(table, n_known) for feature, table in tables.items()}
            threshold = _cut(rule, known, tables, storage)
            if rule["reciprocal"] and not self.getOrDefault("bipartite"):
                tables["known"] = known
            else:
                storage.drop("known")
        usual = rule["tie"] if positive == negative else 1 if positive > negative else -1
        return BLCModel(tables, threshold, usual)._fitted_by(self, storage)


class BLCModel(FittedModel, _Params):
    """What `BLC.fit` returns. `transform` adds +1 or -1 to every row, for new nodes too.

    Get one from `BLC.fit` or `BLCModel.load`; the constructor is for internal use.

    Args:
        tables: The nodes' counts for each feature, and the known edges for the reciprocal rule.
        threshold: The cut, as an exact fraction.
        usual: The sign that one feature predicts for a node without a known edge.

    Example:
        trollsign.spark.BLC().fit(edges).save("model")
        trollsign.spark.BLCModel.load("model").transform(pairs).show()
    """

    def __init__(self, tables: dict[str, DataFrame], threshold: Fraction, usual: int, /) -> None:
        super().__init__()
        self._tables, self._cut, self._usual = tables, threshold, usual

    @property
    def threshold_(self) -> float:
        """The threshold in use. With -1 or 3, every edge gets the same sign."""
        return float(self._cut)

    def unpersist(self) -> None:
        """Does nothing, since a model caches nothing. `discard` deletes its tables."""

    def _transform(self, dataset: DataFrame) -> DataFrame:
        rule, names = self._rule(), self._values("source", "target")
        frame = _edges.collectable(dataset, *names)
        kind = self._tables[rule["features"][0]].schema["node"].dataType
        ends = _edges.ids(frame, names[0], names[1], kind)
        self._check_free(frame, "prediction")
        frame, numerator, denominator = _scored(frame, ends, self._tables, rule["features"])
        sign = _side_of(self._cut, numerator, denominator, rule["tie"])
        if rule["features"] != "tu":
            sign = F.when(F.isnull(f"{WORKING}{rule['features']}_d"), self._usual).otherwise(sign)
        if "known" in self._tables:
            frame = _joined(frame, {"source": ends[1], "target": ends[0]}, self._tables["known"])
            sign = F.coalesce(f"{WORKING}sign", sign)
        frame = frame.withColumn(self.getOrDefault("prediction"), sign)
        return _edges.without_working_columns(frame)

    def _contents(self) -> Contents:
        return Contents(self._tables, {"cut": str(self._cut), "usual": self._usual})

    @classmethod
    def _restored(cls, contents: Contents) -> Self:
        return cls(contents.tables, Fraction(contents.values["cut"]), contents.values["usual"])


# A saved pipeline names its stages by module, and only the public name is sure to stay.
BLC.__module__ = BLCModel.__module__ = "trollsign.spark"
