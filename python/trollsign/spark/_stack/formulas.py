"""Columns as SQL text, in which `$name` is a working column that no user's column can clash with.

TrollStack has thousands of operations, and each one on a `Column` is a call to the JVM.
"""

import re
from typing import TypeAlias

from pyspark.sql import DataFrame

from trollsign.spark._edges import WORKING

#: Formulas by the names of their results.
Formulas: TypeAlias = dict[str, str]


def working(name: str) -> str:
    """The real name of the column `$name`."""
    return WORKING + name.replace(".", "__")


def sql(formula: str) -> str:
    # Spark would read 0.5 as a decimal, whose arithmetic is slow.
    doubled = re.sub(r"\b\d+\.\d+(e[-+]\d+)?\b", r"\g<0>D", formula)
    return re.sub(r"\$([\w.]+)", lambda found: working(found[1]), doubled)


def number(value: float) -> str:
    return f"({value:.17e})"


def as_working(table: DataFrame, prefix: str = "") -> DataFrame:
    """`table` with each column `name` as `$prefixname`."""
    return table.toDF(*(working(prefix + name) for name in table.columns))


def added(frame: DataFrame, *layers: Formulas) -> DataFrame:
    """`frame` with more working columns. A layer may use those of the layers before it."""
    for layer in layers:
        frame = frame.selectExpr("*", *(sql(f"{text} AS ${name}") for name, text in layer.items()))
    return frame


def table_of(frame: DataFrame, keys: list[str], values: Formulas) -> DataFrame:
    """The working columns `keys`, then `values` as floats, all under plain names."""
    floats = (f"float({text}) AS `{name}`" for name, text in values.items())
    return frame.selectExpr(*map(sql, [*(f"${key} AS {key}" for key in keys), *floats]))
