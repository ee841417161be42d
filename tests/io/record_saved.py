"""Records the saved files of the present format version, which must open for ever after.

Run it once, just before the release that raises the version: python tests/io/record_saved.py
"""

import json
import sys
from pathlib import Path

import numpy as np

import trollsign as ts
from trollsign._base.saving import VERSION

NEW_ROWS = {
    "who": ["n0", "n1", "n2", "new", "n5"],
    "whom": ["n1", "n0", "n7", "n3", "other"],
    "when": [20_000_050, 20_000_095, 20_000_900, None, 20_000_020],
    "note": ["awful service", "kind and fast", None, "unheard of", "kind and fast"],
    "amount": [3.5, None, 80.0, 1.0, 20.0],
}
COLUMNS = {"source": "who", "target": "whom", "sign": "stars", "time": "when"}


def invented_table(n_rows=600):
    """Repeated pairs, five stars with neutral and blank ones, a comment and a number."""
    random = np.random.default_rng(0)
    sources = random.integers(0, 30, n_rows)
    targets = (sources + random.integers(1, 12, n_rows)) % 30
    stars = np.clip(np.where(sources % 5, 4, 2) + random.integers(-1, 2, n_rows), 1, 5)
    return {
        "who": [f"n{node}" for node in sources],
        "whom": [f"n{node}" for node in targets],
        "stars": np.where(random.random(n_rows) < 0.2, np.nan, stars),
        "when": 20_000_000 + np.arange(n_rows),
        "note": np.where(stars + random.normal(size=n_rows) < 3, "awful service", "kind and fast"),
        "amount": random.integers(1, 100, n_rows).astype(float),
    }


def plain_list(values):
    return [None if value != value else value for value in values.tolist()]


def graph_facts(graph):
    ends = [graph.nodes[side].tolist() for side in (graph.sources, graph.targets)]
    return {
        "rows": list(zip(*ends, graph.signs.tolist(), strict=True)),
        "weights": graph.weights.tolist(),
        "report": list(graph.report),
        "times": plain_list(graph.times),
        "ratings": plain_list(graph.ratings),
        "repeats": graph.has_repeats,
        "notes": graph.to_frame("arrow")["note"].to_pylist(),
    }


def main(folder):
    table = invented_table()
    options = COLUMNS | {"midpoint": 3, "duplicates": "keep"}
    accounts = {"id": [f"n{node}" for node in range(30)], "age": list(range(30))}
    plain = ts.SignedGraph.from_frame(table, **options)
    rich = ts.SignedGraph.from_frame(
        table, attributes=["note", "amount"], node_attributes=accounts, **options
    )
    models = {
        "blc-tu": ts.BLC(reciprocal=True).fit(plain),
        "stack": ts.TrollStack().fit(plain),
        "stack-attributes": ts.TrollStack().fit(rich),
        "stream": ts.TrollStream().fit(plain),
        "rating": ts.models.RatingRegressor().fit(rich),
    }
    # A folder that exists holds released files, which are never replaced.
    folder.mkdir()
    small = rich.subgraph(np.arange(40))
    small.save(folder / "graph.zip")
    columns = {}
    for name, model in models.items():
        model.save(folder / f"{name}.zip")
        scored = model.predict_frame(NEW_ROWS)
        columns[name] = {key: scored[key].tolist() for key in scored if key not in NEW_ROWS}
    facts = {"graph": graph_facts(small), "table": NEW_ROWS, "columns": columns}
    (folder / "expected.json").write_text(json.dumps(facts) + "\n")


if __name__ == "__main__":
    default = Path(__file__).with_name("saved") / str(VERSION)
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else default)
