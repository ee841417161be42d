"""Users' frames as clean edges, and the counts at their ends."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from trollsign._base import checks
from trollsign._base.notes import warn
from trollsign.exceptions import InputError

SIDES = {"t": "source", "u": "target"}
#: Starts the names of working columns, beside those of the user.
WORKING = "__trollsign_"
NULL_ID = "source IS NULL OR target IS NULL"


def column(frame: DataFrame, name: str) -> tuple[Column, T.DataType]:
    if not isinstance(frame, DataFrame):
        raise InputError(f"frame must be a Spark DataFrame; got {type(frame).__name__}")
    found = [field for field in frame.schema if field.name == name]
    found = found or [field for field in frame.schema if field.name.lower() == str(name).lower()]
    if len(found) != 1:
        raise InputError(f"no single column is called {name!r}; the columns are {frame.columns}")
    return F.col(f"`{found[0].name.replace('`', '``')}`"), found[0].dataType


def ids(
    frame: DataFrame, source: str, target: str, like: T.DataType | None = None
) -> tuple[Column, Column]:
    """Both ends as 64-bit integers, or else both as plain text, which loses nothing.

    With `like`, they have that one of the two types, and are null where no id of it is spelled so.
    """
    ends = [column(frame, name) for name in (source, target)]
    for name, (_, kind) in zip((source, target), ends, strict=True):
        whole = isinstance(kind, T.DecimalType) and kind.scale == 0
        if not whole and not isinstance(kind, T.IntegralType | T.StringType):
            raise InputError(f"ids must be integers or strings; {name!r} is {kind.simpleString()}")
    kinds = [kind for _, kind in ends] if like is None else [like]
    if all(isinstance(kind, T.IntegralType) for kind in kinds):
        return _as_long(*ends[0]), _as_long(*ends[1])
    return ends[0][0].cast("string"), ends[1][0].cast("string")


def _as_long(end: Column, kind: T.DataType) -> Column:
    if isinstance(kind, T.IntegralType):
        return end.cast("long")
    number = end.try_cast("long")
    return F.when(number.cast("string") == end.cast("string"), number)


def collectable(frame: DataFrame, *names: str) -> DataFrame:
    """`frame`, without the collations of these id columns where they would cost it its rows."""
    for name in names:
        end, kind = column(frame, name)
        is_collated = isinstance(kind, T.StringType) and kind != T.StringType()
        if is_collated and frame.sparkSession.version == "4.0.0":
            warn(
                f"on Spark 4.0.0, collect() finds no rows in a frame with a collation, so {name!r} "
                "comes back as a plain string. Spark 4.0.1 has no such fault."
            )
            frame = frame.withColumn(name, end.cast("string"))
    return frame


def without_working_columns(frame: DataFrame) -> DataFrame:
    return frame.drop(*(name for name in frame.columns if name.startswith(WORKING)))


def signs(frame: DataFrame, name: str) -> Column:
    """+1, -1, or 0 for a zero, NaN or null."""
    value, kind = column(frame, name)
    if isinstance(kind, T.BooleanType):
        return F.when(value, 1).when(~value, -1).otherwise(0)
    if not isinstance(kind, T.NumericType | T.NullType):
        raise InputError(
            f"signs must be numbers or booleans; {name!r} is {kind.simpleString()}, so cast it"
        )
    number = value.cast("double")
    return F.when(F.isnan(number), 0).when(number > 0, 1).when(number < 0, -1).otherwise(0)


def rows(
    frame: DataFrame, source: str, target: str, sign: str | None, bipartite: bool
) -> DataFrame:
    """`source`, `target` and `sign`, without self-loops. Null ids stay, to be refused."""
    start, end = ids(frame, source, target)
    value = F.lit(0) if sign is None else signs(frame, sign)
    found = frame.select(start.alias("source"), end.alias("target"), value.alias("sign"))
    if checks.flag("bipartite", bipartite):
        return found
    return found.where(f"source != target OR {NULL_ID}")


def merged(edges: DataFrame) -> DataFrame:
    """One row per pair, with the sign of most of its rows. Costs one shuffle."""
    # Few pairs repeat, so summing before the shuffle would only fill memory.
    pairs = edges.repartition("source", "target").groupBy("source", "target")
    return pairs.agg(F.signum(F.sum("sign")).cast("int").alias("sign"))


def check_ids(any_null: bool) -> None:
    if any_null:
        raise InputError("some row has a null id; every row needs two ids")


def sign_counts(edges: DataFrame) -> tuple[int, int, int]:
    """The negative edges, the positive ones and all, once they are found fit to learn from."""
    totals = edges.agg(*by_sign(), F.count("*"), F.count_if(F.expr(NULL_ID)))
    negative, positive, count, nulls = totals.collect()[0]
    check_ids(nulls > 0)
    if not negative + positive:
        raise InputError("the frame has no known sign to learn from")
    return negative, positive, count


def cleaned(
    frame: DataFrame, source: str, target: str, sign: str | None, bipartite: bool
) -> DataFrame:
    """The merged rows, for a result that stays lazy. Costs one scan now, to check the ids."""
    found = rows(frame, source, target, sign, bipartite)
    check_ids(not found.where(NULL_ID).isEmpty())
    return merged(found)


def by_sign() -> tuple[Column, Column]:
    """The aggregates `negative` and `positive`."""
    sign = F.col("sign")
    return F.count_if(sign < 0).alias("negative"), F.count_if(sign > 0).alias("positive")


def tallies(edges: DataFrame, end: str) -> DataFrame:
    """`node`, `negative`, `positive` and `degree`, over the edges of which a node is the `end`."""
    return edges.groupBy(F.col(end).alias("node")).agg(*by_sign(), F.count("*").alias("degree"))
