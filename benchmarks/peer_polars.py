"""BLC(t,u) and ALClog(t,u) in Polars."""

from pathlib import Path
from typing import Any

import polars as pl

SIGN = pl.col("sign")


def load(sources: Any, targets: Any, signs: Any) -> pl.DataFrame:
    frame = pl.DataFrame({"source": sources, "target": targets, "sign": signs})
    return frame.with_columns(SIGN.replace(0, None))


def read(path: Path, ids: str) -> pl.DataFrame:
    kind = {"strings": pl.Categorical, "sparse": pl.Int64}.get(ids, pl.UInt32)
    frame = pl.read_csv(path, schema={"source": kind, "target": kind, "sign": pl.Int8})
    source, target = (pl.col(end).to_physical().cast(pl.UInt64) for end in ("source", "target"))
    key = pl.struct(source, target) if ids == "sparse" else source * 2**32 + target
    assert frame.select(key.n_unique()).item() == len(frame), "a pair is repeated"
    return frame


def blc(frame: pl.DataFrame, wanted: pl.Series | None = None) -> tuple[Any, float]:
    t, u = ((SIGN < 0).mean().over(end).fill_null(0.5) for end in ("source", "target"))
    scored = frame.lazy().select(SIGN, score=t + u).collect()
    cuts = scored.lazy().drop_nulls().group_by("score").agg(gain=SIGN.sum()).sort("score")
    cut, gain = cuts.with_columns(pl.col("gain").cum_sum()).top_k(1, by="gain").collect().row(0)
    predicted = scored.filter(SIGN.is_null() if wanted is None else wanted).select(
        pl.col("score") <= cut
    )
    return predicted, (gain + (frame["sign"] < 0).sum()) / frame["sign"].count()


def alclog(frame: pl.DataFrame) -> tuple[Any, float]:
    queried = pl.zeros(len(frame), pl.Boolean, eager=True)
    degree = pl.col("len")
    for seed, end in enumerate(("source", "target")):
        order = frame[end].arg_sort()
        nodes = frame[end].sort().rle().struct.unnest()
        draws = 4 * degree.log1p().ceil().cast(pl.UInt32)
        nodes = nodes.select(degree, start=degree.cum_sum() - degree, draw=pl.int_ranges(draws))
        lot = pl.int_range(pl.len()).hash(seed).hash(seed) % degree
        slots = nodes.explode("draw").select(pl.col("start") + lot).to_series()
        queried = queried.scatter(order.gather(slots), True)
    return blc(frame.with_columns(sign=pl.when(queried).then(SIGN)), frame["sign"].is_null())
