"""The exact k*, by refining histograms. The driver sees a few thousand bins at a time.

A score n/d is keyed by its first 106 binary places, in two integers. With d below 2⁵³ that keeps
the order of the fractions, and gives two of them one key only if they are equal.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from trollsign.spark._edges import by_sign

#: The largest denominator of a score.
MAX_DENOMINATOR = 2**52
#: Bins per round, shared among at most `_RANGES` ranges.
_BINS = 4096
_RANGES = 32

#: Edges on the positive side of a cut: negative ones, then positive ones.
Counts = tuple[int, int]


class _Range(NamedTuple):
    """Consecutive scores. `first` and `last` are rows of `head`, `tail`, `n` and `d`."""

    first: Any
    last: Any
    below: Counts
    counts: Counts
    #: The lowest score above the range.
    following: Fraction | None


def _merit(below: Counts, total: Counts, mcc: bool) -> Fraction:
    """Orders cuts as the objective does, exactly as the local scan."""
    if not mcc or 0 in total:
        return Fraction(below[1] - below[0])
    covariance = below[1] * total[0] - below[0] * total[1]
    return Fraction(covariance * abs(covariance), max(sum(below) * (sum(total) - sum(below)), 1))


def _keyed(scored: DataFrame) -> DataFrame:
    scaled = "CAST({} AS DECIMAL(18, 0)) * CAST(9007199254740992 AS DECIMAL(16, 0))"
    rest = f"({scaled.format('n')}) % d"
    key = F.struct(
        F.expr(f"({scaled.format('n')}) DIV d").alias("head"),
        F.expr(f"({scaled.format(rest)}) DIV d").alias("tail"),
        "n",
        "d",
    )
    return scored.groupBy("n", "d").agg(*by_sign()).select(key.alias("key"), "negative", "positive")


def _bin_of(ranges: Sequence[_Range]) -> Column:
    """A number that rises with the score inside `ranges`, and is null outside."""
    bins, number = max(_BINS // len(ranges), 2), F.lit(None)
    place = F.struct(F.col("key.head"), F.col("key.tail"))

    def bound(key: Any) -> Column:
        return F.struct(*(F.lit(key[part]).cast("long").alias(part) for part in ("head", "tail")))

    for at, (first, last, *_) in enumerate(ranges):
        part = "head" if first["head"] < last["head"] else "tail"
        width = (last[part] - first[part]) // bins + 1
        inside = F.expr(f"(key.{part} - {first[part]}) DIV {width}") + at * bins
        number = F.when(place.between(bound(first), bound(last)), inside).otherwise(number)
    return number


def _histogram(keyed: DataFrame, number: Column) -> list[Any]:
    totals = F.min("key"), F.max("key"), F.sum("negative"), F.sum("positive")
    binned = keyed.withColumn("bin", number).where(F.col("bin").isNotNull())
    return [row[1:] for row in sorted(binned.groupBy("bin").agg(*totals).collect())]


def _value(key: Any) -> Fraction:
    return Fraction(key["n"], key["d"])


def _parts(whole: _Range, bins: list[Any]) -> Iterator[_Range]:
    inside = [row for row in bins if whole.first[:2] <= row[0][:2] <= whole.last[:2]]
    below, starts = whole.below, [_value(row[0]) for row in inside[1:]]
    for (first, last, *counts), following in zip(inside, [*starts, whole.following], strict=True):
        yield _Range(first, last, below, (counts[0], counts[1]), following)
        below = (below[0] + counts[0], below[1] + counts[1])


def best_threshold(scored: DataFrame, mcc: bool) -> Fraction:
    """The lowest best cut for rows of `n`, `d` and a known `sign`; the outer cuts are -1 and 3."""
    keyed = _keyed(scored).persist()
    try:
        ((first, last, negative, positive),) = _histogram(keyed, F.lit(0))
        total = (negative, positive)

        def rank(negative: int, positive: int, position: int) -> tuple[Fraction, int]:
            return _merit((negative, positive), total, mcc), -position

        def promise(part: _Range) -> tuple[Fraction, int]:
            """No cut inside does better than having all its positives below, and no negative."""
            return rank(part.below[0], part.below[1] + part.counts[1], sum(part.below))

        best, threshold = rank(0, 0, 0), Fraction(-1)
        pending = [_Range(first, last, (0, 0), total, None)]
        while pending:
            chosen, pending = pending[-_RANGES:], pending[:-_RANGES]
            bins = _histogram(keyed, _bin_of(sorted(chosen, key=lambda part: part.first[:2])))
            parts = [part for whole in chosen for part in _parts(whole, bins)]
            for _, last, below, counts, following in parts:
                after = below[0] + counts[0], below[1] + counts[1]
                if (found := rank(*after, sum(after))) > best:
                    best = found
                    threshold = Fraction(3) if following is None else (_value(last) + following) / 2
            pending += [part for part in parts if part.first[:2] != part.last[:2]]
            pending = [part for part in pending if promise(part) > best]
        return threshold
    finally:
        keyed.unpersist()
