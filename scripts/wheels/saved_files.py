"""Checks that a model saved on one platform gives the same scores on every other.

Usage: python saved_files.py save|compare FOLDER PLATFORM

Run `save` on every platform first, and then `compare` on each of them.
"""

import json
import sys
import warnings
from pathlib import Path

import numpy as np

import trollsign as ts

#: Some features are rebuilt in single precision, with the platform's own `exp` and `log`.
TOLERANCE = 1e-5
N_NODES = 150
#: Each model, and the attributes that it learns from. Those take minutes under emulation.
MODELS = {
    "blc": (ts.BLC(reciprocal=True), None),
    "stream": (ts.TrollStream(), None),
    "stack": (ts.TrollStack(), ["comment", "amount"]),
    "stack-boost": (ts.TrollStack(boost=True), None),
    "rating": (ts.models.RatingRegressor(), None),
}


def invented_table(n_rows, n_nodes, seed):
    """Ratings with names that are not ASCII, repeated pairs, times, a comment and a number."""
    random = np.random.default_rng(seed)
    sources = random.integers(0, n_nodes, n_rows)
    targets = (sources + random.integers(1, 30, n_rows)) % n_nodes
    is_hostile = (sources % 5 == 0) | (targets % 7 == 0)
    stars = np.where(is_hostile, 2, 4) + random.integers(-1, 2, n_rows)
    sounds_hostile = stars + random.normal(size=n_rows) < 3
    return {
        "source": [f"ñ{node}" for node in sources],
        "target": [f"ñ{node}" for node in targets],
        "stars": stars,
        "time": 1_700_000_000 + 3600 * np.arange(n_rows),
        "comment": np.where(sounds_hostile, "très mauvais", "kind and fast"),
        "amount": random.integers(1, 100, n_rows).astype(float),
    }


def scores_of(model):
    """Every column that `model` adds to a table of new rows, some of them with unseen nodes."""
    rows = invented_table(500, N_NODES + 20, seed=1)
    del rows["stars"]
    scored = model.predict_frame(rows)
    return {name: scored[name].tolist() for name in scored if name not in rows}


def save(folder):
    table = invented_table(2000, N_NODES, seed=0)
    options = {"sign": "stars", "time": "time", "midpoint": 3, "duplicates": "keep"}
    folder.mkdir(parents=True)
    for name, (model, attributes) in MODELS.items():
        graph = ts.SignedGraph.from_frame(table, attributes=attributes, **options)
        model.fit(graph).save(folder / f"{name}.model")
        (folder / f"{name}.json").write_text(json.dumps(scores_of(model)))


def compare(folder):
    for origin in sorted(folder.parent.iterdir()):
        largest = 0.0
        for name in MODELS:
            expected = json.loads((origin / f"{name}.json").read_text())
            found = scores_of(ts.load(origin / f"{name}.model"))
            assert expected
            assert found.keys() == expected.keys()
            for column in expected:
                difference = np.abs(np.subtract(found[column], expected[column])).max()
                assert difference <= TOLERANCE, f"{origin.name}, {name}, {column}: {difference}"
                largest = max(largest, difference)
        print(f"saved on {origin.name}, scored on {folder.name}: differs by at most {largest:.1g}")


if __name__ == "__main__":
    action, shared_folder, platform = sys.argv[1:]
    warnings.simplefilter("ignore", ts.TrollsignWarning)
    {"save": save, "compare": compare}[action](Path(shared_folder) / platform)
