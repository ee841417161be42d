"""The script that a user would write instead: group-by counts and LightGBM, tuned for speed.

python benchmarks/peer_lightgbm.py EXPORT OUTPUT
"""

import sys
from typing import Any

import lightgbm
import numpy as np
import polars as pl
from numpy.typing import NDArray

EXAMPLES, FOLDS, TREES = 120_000, 5, 100


def read(path: str) -> pl.DataFrame:
    """All categorical columns of Polars share their codes, so the two ends are numbered alike."""
    types = {"source": pl.Categorical, "target": pl.Categorical, "rating": pl.Int8}
    dates = pl.col("time").str.to_datetime("%Y-%m-%d %H:%M:%S", cache=False)
    return pl.scan_csv(path, schema_overrides=types).with_columns(dates).collect(engine="streaming")


def _counts(ends: list[NDArray[Any]], signs: NDArray[Any], n_nodes: int) -> NDArray[Any]:
    """Each node's negative, blank and positive rows, as a source and then as a target."""
    counts = [np.bincount(3 * end + (signs + 1), minlength=3 * n_nodes) for end in ends]
    return np.array(counts, np.float32).reshape(2, n_nodes, 3)


def _node_features(counts: NDArray[Any], degrees: NDArray[Any]) -> NDArray[Any]:
    """A row for each node: its negative share in both roles, and its degree in both."""
    negative, positive = counts[..., 0], counts[..., 2]
    return np.column_stack([*((negative + 0.2) / (negative + positive + 1)), *degrees])


def probabilities(frame: pl.DataFrame, asked: NDArray[Any]) -> NDArray[Any]:
    """The probability of a positive rating in each of the `asked` rows."""
    ids = frame.select(pl.col("source", "target").cast(pl.Categorical).to_physical())
    ends = [column.to_numpy() for column in ids]
    signs, times = frame["rating"].sign().fill_null(0).to_numpy(), frame["time"].to_physical()
    n_nodes = int(max(end.max() for end in ends)) + 1
    counts = _counts(ends, signs, n_nodes)
    degrees = counts.sum(axis=2)

    def features(rows: NDArray[Any], counts: NDArray[Any]) -> NDArray[Any]:
        nodes = _node_features(counts, degrees)
        of_ends = [nodes.take(end[rows], axis=0) for end in ends]
        return np.column_stack([*of_ends, times.gather(rows).cast(pl.Float32).to_numpy()])

    known = np.flatnonzero(signs)
    examples = np.random.default_rng(0).choice(known, min(EXAMPLES, len(known)), replace=False)
    tables = []
    for fold in np.array_split(examples, FOLDS):
        own = _counts([end[fold] for end in ends], signs[fold], n_nodes)
        tables.append(features(fold, counts - own))
    data = lightgbm.Dataset(np.concatenate(tables), signs[examples] > 0)
    model = lightgbm.train({"objective": "binary", "verbose": -1}, data, TREES)
    return np.asarray(model.predict(features(asked, counts)))


def scored(frame: pl.DataFrame, all_rows: bool = False) -> pl.DataFrame:
    """The rows without a rating, or else all rows, with a probability."""
    is_asked = frame["rating"].is_null() | all_rows
    found = probabilities(frame, is_asked.arg_true().to_numpy())
    return frame.filter(is_asked).with_columns(predicted_probability=found)


if __name__ == "__main__":
    scored(read(sys.argv[1])).write_csv(sys.argv[2])
