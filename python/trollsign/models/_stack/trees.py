"""Boosted trees that correct the linear score. LightGBM grows them; the core evaluates them."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Positions, Signs
from trollsign._base.extras import require
from trollsign._base.odds import sigmoid
from trollsign._base.threads import get_num_threads
from trollsign.exceptions import MissingExtraError
from trollsign.models._stack.examples import Examples
from trollsign.models._stack.specs import Table

Forest = dict[str, NDArray[Any]]

SHAPES = {"roots": (np.uint32, None), "links": (np.uint32, None, 3), "values": (np.float64, None)}
_TREES = 250
#: An example is always kept if the linear score gives the opposite sign at least this chance.
_ALWAYS_KEPT = 0.25
#: No example's chance of being kept is below that in a plain sample of this size.
_PLAIN_SAMPLE = 20_000
_SETTINGS = {
    "num_leaves": 31,
    "feature_fraction": 0.3,
    "extra_trees": True,
    "max_bin": 63,
    "use_missing": False,
    "deterministic": True,
    "force_col_wise": True,
    "verbose": -1,
}
_FOR_SIGNS = {"objective": "binary", "learning_rate": 0.07, "min_data_in_leaf": 40, "lambda_l2": 50}
_FOR_LABELS = {"objective": "l2", "learning_rate": 0.04, "min_data_in_leaf": 20, "lambda_l2": 20}


def require_lightgbm() -> Any:
    """Import LightGBM, or say what is missing."""
    try:
        return require("lightgbm", "boost")
    except OSError as error:
        raise MissingExtraError(
            "LightGBM is installed, but cannot load a library that it needs, which is usually "
            "OpenMP. On macOS run: brew install libomp. On Debian or Ubuntu run: apt install "
            f"libgomp1. Or do without boosted trees. The system said: {error}"
        ) from error


def _inputs(table: Table, scores: Floats) -> Table:
    return np.column_stack([table, scores.astype(np.float32)])


def flattened(trees: list[dict[str, Any]]) -> Forest:
    links: list[list[int]] = []
    values: list[float] = []

    def add(node: dict[str, Any]) -> int:
        at = len(links)
        links.append([node.get("split_feature", 0), at, at])
        values.append(node["threshold"] if "threshold" in node else node["leaf_value"])
        if "threshold" in node:
            links[at][1:] = add(node["left_child"]), add(node["right_child"])
        return at

    roots = np.array([add(tree["tree_structure"]) for tree in trees], np.uint32)
    return {
        "roots": roots,
        "links": np.array(links, np.uint32).reshape(-1, 3),
        "values": np.array(values, float),
    }


class _Cancelled(Exception):
    """The caller was interrupted, so the training should stop."""


def _importance_sample(signs: Signs, scores: Floats, seed: int) -> tuple[Positions, Floats]:
    """A sample of the examples, and the weights that make it stand for all.

    Those that the linear score is sure and right about have little to teach, and few are kept.
    """
    chances = np.maximum(sigmoid(-signs * scores) / _ALWAYS_KEPT, _PLAIN_SAMPLE / len(signs)).clip(
        max=1
    )
    rows = np.flatnonzero(np.random.default_rng(seed).random(len(signs)) < chances)
    return rows, 1 / chances[rows]


def _train(data: Any, settings: dict[str, Any], cancelled: threading.Event) -> Forest:
    def stop_if_cancelled(_: object) -> None:
        if cancelled.is_set():
            raise _Cancelled

    booster = require_lightgbm().train(settings, data, _TREES, callbacks=[stop_if_cancelled])
    return flattened(booster.dump_model()["tree_info"])


def grow(table: Table, signs: Signs, log_odds: Floats, seed: int) -> Forest:
    """Trees that correct the `log_odds` of `signs`."""
    sample = _importance_sample(signs, log_odds, seed)
    return _grow(table, signs > 0, log_odds, sample, seed, _FOR_SIGNS)


def grow_for_labels(examples: Examples, log_odds: Floats, expected: Floats, seed: int) -> Forest:
    """Trees that correct the `expected` labels, which err most where the sign is wrong."""
    sample = _importance_sample(examples.signs, log_odds, seed)
    return _grow(examples.table, examples.labels, expected, sample, seed, _FOR_LABELS)


def _grow(
    table: Table,
    labels: NDArray[Any],
    scores: Floats,
    sample: tuple[Positions, Floats],
    seed: int,
    objective: dict[str, Any],
) -> Forest:
    rows, weights = sample
    inputs = _inputs(table[rows], scores[rows])
    data = require_lightgbm().Dataset(inputs, labels[rows], weight=weights, init_score=scores[rows])
    # OpenMP's threads spin while they wait, which on a small table costs far more than it saves.
    threads = min(get_num_threads(), 1 + len(rows) // 30_000)
    settings = _SETTINGS | objective | {"seed": seed % 2**31, "num_threads": threads}
    # OpenMP's workers belong to the thread that first used them, and a forked child would wait for
    # its parent's for ever. A new thread has its own, and leaves this one free to answer Ctrl-C.
    cancelled, pool = threading.Event(), ThreadPoolExecutor(1)
    try:
        training = pool.submit(_train, data, settings, cancelled)
        while not training.done():
            wait([training], timeout=0.05)
        pool.shutdown()
        return training.result()
    finally:
        cancelled.set()
        pool.shutdown(wait=False)


def with_columns(forest: Forest, places: NDArray[Any]) -> Forest:
    """The same trees for a table in which column `k` stands at `places[k]`."""
    links = forest["links"].copy()
    links[:, 0] = places[links[:, 0]]
    return {name: forest[name] for name in SHAPES} | {"links": links}


def joined(forests: list[Forest]) -> Forest:
    """Several forests in one set of arrays, with the number of each tree's forest in `owners`."""
    starts = np.cumsum([0, *(len(forest["links"]) for forest in forests[:-1])], dtype=np.uint32)
    placed = list(zip(forests, starts, strict=True))
    counts = [len(forest["roots"]) for forest in forests]
    return {
        "roots": np.concatenate([forest["roots"] + start for forest, start in placed]),
        "links": np.concatenate([f["links"] + np.array([0, s, s], np.uint32) for f, s in placed]),
        "values": np.concatenate([forest["values"] for forest in forests]),
        "owners": np.repeat(np.arange(len(forests), dtype=np.uint8), counts),
    }


def of_head(forests: Forest, head: int) -> Forest:
    """The inverse of `joined`, for one of its forests."""
    own = {name: forests[name] for name in SHAPES}
    return own | {"roots": forests["roots"][forests["owners"] == head]}


def corrections(forest: Forest, table: Table, scores: Floats) -> Floats:
    roots, links, values = (forest[name] for name in SHAPES)
    return _core.forest_sums(roots, links, values, _inputs(table, scores))


def is_sound(forest: Forest, width: int) -> bool:
    """Whether every walk stays inside the arrays and a row of `width` features, and ends."""
    roots, links, values = (forest[name] for name in SHAPES)
    own, children = np.arange(len(links))[:, None], links[:, 1:]
    onward = ((children > own) & (children < len(links))).all(axis=1) | (children == own).all(
        axis=1
    )
    in_range = (roots < len(links)).all() and (links[:, 0] <= width).all()
    return bool(len(values) == len(links) and in_range and onward.all())
