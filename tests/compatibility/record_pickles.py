"""Pickles one of each public class of the installed trollsign, with the answers that they give.

To record a release, install it and run `python record_pickles.py released/COMMIT/pickles`.
"""

import json
import pickle
import sys
import warnings
from pathlib import Path

import joblib
import numpy as np

import trollsign as ts
from trollsign import baselines
from trollsign.sklearn import EdgeSignClassifier

PAIRS = ["n0", "n1", "n2", "new", "n5"], ["n1", "n0", "n7", "n3", "other"]


def small_graph():
    """A graph with text ids, ratings, times and a few unknown signs."""
    planted, random = ts.datasets.synthetic(40, 400, seed=0), np.random.default_rng(0)
    ratings = planted.signs * random.integers(1, 4, planted.n_edges)
    ratings[::10] = 0
    ends = [[f"n{node}" for node in side] for side in (planted.sources, planted.targets)]
    times = 1.6e9 + 3600.0 * np.arange(planted.n_edges)
    return ts.SignedGraph.from_edges(*ends, ratings, times=times)


def unfitted_models():
    return {
        "blc-tu": ts.BLC(),
        "alcone-tu": ts.ALCone("tu"),
        "alclog-tu": ts.ALClog("tu"),
        "stack": ts.TrollStack(),
        "stack-boost": ts.TrollStack(boost=True),
        "stream": ts.TrollStream(),
        "online": ts.OnlineLearner(),
    } | {name.lower(): getattr(baselines, name)() for name in baselines.__all__}


def estimated_quality():
    planted = ts.datasets.synthetic(200, 3000, seed=0)
    labelled = planted.keep_signs(ts.suggest(planted.keep_signs([]), 300))
    return ts.labelling.estimate_quality(ts.TrollStack().fit(labelled))


def results_of(graph, models):
    stack, signs = models["stack"], graph.signs[graph.known_edges]
    return {
        "report": graph.report,
        "evaluation": ts.evaluate(graph, ["blc-tu", "stack"], [0.8], 2),
        "explanation": stack.explain([0, 1]),
        "stream_explanation": models["stream"].explain(*PAIRS),
        "audit": ts.audit(stack),
        "estimates": ts.measures.posterior_trollness(graph),
        "bounds": ts.measures.bounds(graph),
        "quality": estimated_quality(),
        "confusion": ts.metrics.confusion(signs, stack.predict(graph.known_edges)),
        "errors": [ts.InputError("bad"), ts.NotFittedError("early"), ts.TrollsignWarning("note")],
    }


def record(folder):
    graph = small_graph()
    labelled = graph.subgraph(graph.known_edges)
    models = {
        name: model.fit(labelled if hasattr(model, "select") else graph)
        for name, model in unfitted_models().items()
    }
    results = results_of(graph, models)
    others = {"graph": graph, "results": results, "unfitted": list(unfitted_models().values())}
    for name, value in (models | others).items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))

    ends = [labelled.nodes[side] for side in (labelled.sources, labelled.targets)]
    labels = np.where(labelled.signs > 0, "trust", "wary")
    classifier = EdgeSignClassifier().fit(np.column_stack(ends), labels)
    joblib.dump(classifier, folder / "classifier.joblib")

    pairs = np.array(PAIRS, object).T
    ids = [graph.nodes[side].tolist() for side in (graph.sources, graph.targets)]
    expected = {
        "graph": {
            "rows": list(zip(*ids, graph.signs.tolist(), strict=True)),
            "weights": graph.weights.tolist(),
            "report": list(graph.report),
        },
        "scores": {
            name: model.decision_function_pairs(*PAIRS).tolist() for name, model in models.items()
        },
        "edge_scores": {name: model.decision_function().tolist() for name, model in models.items()},
        "classifier": {
            "scores": classifier.decision_function(pairs).tolist(),
            "labels": classifier.predict(pairs).tolist(),
        },
        "accuracy": results["evaluation"][0].accuracy,
    }
    (folder / "expected.json").write_text(json.dumps(expected))


if __name__ == "__main__":
    warnings.simplefilter("ignore", ts.TrollsignWarning)
    record(Path(sys.argv[1]))
