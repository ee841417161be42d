"""The benchmark's graphs: heavy-tailed degrees, shuffled rows and ids, 80% of signs known.

`python benchmarks/workloads.py 1000000000` writes one to standard output, for a pipe.
"""

import gzip
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

import trollsign as ts

FOLDER = Path(__file__).parent.parent / "target" / "benchmarks"
EDGES_PER_NODE = 10
#: Ends on which naive hash tables and sorts go quadratic, from the row numbers.
SHAPES: dict[str, Callable[[NDArray[Any]], tuple[NDArray[Any], ...]]] = {
    "a star": lambda steps: (0 * steps, steps + 1),
    "one pair repeated": lambda steps: (0 * steps, 0 * steps + 1),
    "ids that are multiples of 2³²": lambda steps: (steps << 32, (steps + 1) << 32),
}
_CHUNK = 10_000_000
#: Random moments within three years, which are written as ISO dates.
_DATES = pl.from_epoch(pl.int_range(pl.len()).hash(2) % 10**8 + 16 * 10**8).alias("time")
DATE_FORMAT = "%Y-%m-%d %H:%M:%S"
_ENDS = pl.col("source", "target")
_TEXT_IDS = _ENDS.hash(1).mod(10**12).cast(pl.String).str.replace("^", "user_")
_SIGNS = pl.col("sign").replace(0, None)
_COMMENTS = [
    None,
    "as described",
    "slow, but it arrived",
    'sold as "new"',
    "second order this year",
]


def generated(n_edges: int) -> Iterator[pl.DataFrame]:
    """Chunk c holds the pairs whose ranks add up to c modulo the chunks, so none comes twice."""
    rng, n_nodes = np.random.default_rng(0), n_edges // EDGES_PER_NODE
    ids, chunks = rng.permutation(n_nodes), -(-n_edges // _CHUNK)
    trollness, unpleasantness = rng.beta(0.3, 1.5, (2, n_nodes)).astype(np.float32)
    for chunk in range(chunks):
        size = min(_CHUNK, n_edges - chunk * _CHUNK)
        sources, targets = ((n_nodes - chunks) * rng.random((2, size * 11 // 10)) ** 3).astype(int)
        targets += (chunk - sources - targets) % chunks
        keys = np.sort((sources << 32 | targets)[sources != targets])
        keys = rng.permutation(keys[np.diff(keys, prepend=-1) != 0])[:size]
        sources, targets = keys >> 32, keys & 0xFFFF_FFFF
        negative = (trollness[sources] + unpleasantness[targets] > 0.6) ^ (rng.random(size) < 0.05)
        signs = np.where(negative, -1, 1).astype(np.int8) * (rng.random(size) < 0.8)
        yield pl.DataFrame({"source": ids[sources], "target": ids[targets], "sign": signs})


def _frames(size: str) -> Iterator[pl.DataFrame]:
    if size == "epinions":
        yield ts.split(ts.datasets.load(size), 0.8, seed=0)[0].to_frame("polars")
    else:
        yield from generated(int(size))


def _as_export(frame: pl.DataFrame) -> pl.DataFrame:
    """The rows as a site exports them, with ratings from -10 to 10, dates and comments.

    One row in twenty repeats the pair of another row.
    """
    rng, n_rows = np.random.default_rng(1), len(frame)
    copied = np.where(rng.random(n_rows) < 0.05, rng.integers(0, n_rows, n_rows), np.arange(n_rows))
    magnitudes = np.minimum(rng.geometric(0.5, n_rows), 10)
    comments = pl.Series("comment", _COMMENTS).gather(rng.integers(0, len(_COMMENTS), n_rows))
    ratings = (_SIGNS * pl.Series(magnitudes)).alias("rating")
    return frame[copied].select(_TEXT_IDS, ratings, _DATES.dt.to_string(DATE_FORMAT), comments)


def _write(size: str, ids: str, file: IO[bytes]) -> None:
    columns = {
        "dense": [_ENDS, _SIGNS],
        "dated": [_ENDS, _SIGNS, _DATES],
        "sparse": [_ENDS.hash(1) // 2, _SIGNS],
        "strings": [_TEXT_IDS, _SIGNS],
    }
    for at, frame in enumerate(_frames(size)):
        table = _as_export(frame) if ids == "export" else frame.select(columns[ids])
        table.write_csv(file, include_header=at == 0)


def text_file(size: str, ids: str) -> Path:
    """The CSV file of a workload, made once.

    `ids` is dense, dated, sparse, strings, export or gzip.
    """
    path = FOLDER / f"{size}-{ids}.csv{'.gz' * (ids == 'gzip')}"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        with open(partial := path.with_suffix(".part"), "wb") as file:
            if ids == "gzip":
                with text_file(size, "dense").open("rb") as plain, gzip.open(file, "wb", 6) as out:
                    shutil.copyfileobj(plain, out)
            else:
                _write(size, ids, file)
        partial.rename(path)
    return path


def arrays(size: str) -> list[NDArray[Any]]:
    """The sources and targets as 64-bit integers, and the signs as bytes with 0 for unknown."""
    schema = {"source": pl.Int64, "target": pl.Int64, "sign": pl.Int8}
    frame = pl.read_csv(text_file(size, "dense"), schema=schema).fill_null(0)
    return [np.array(column) for column in frame]


def degenerate(shape: str, n_rows: int) -> tuple[NDArray[Any], ...]:
    """The sources, targets and signs of one of `SHAPES`."""
    steps = np.arange(n_rows)
    return *SHAPES[shape](steps), steps % 3 > 0


if __name__ == "__main__":
    _write(sys.argv[1], "dense", sys.stdout.buffer)
