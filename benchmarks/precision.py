"""How often the cut from `precision_threshold` keeps its target, and the recall that it leaves.

Run `python benchmarks/precision.py [DATASET...]`, with the real networks at hand.
"""

import sys
import warnings

import numpy as np

import trollsign as ts

TARGET, DRAWS = 0.9, 10
#: The recent blanks are the tenth of the signs that follows each of these shares.
PAST_SHARES = (0.5, 0.6, 0.7, 0.8, 0.9)


def outcome(graph: ts.SignedGraph, train: ts.SignedGraph) -> tuple[float, float]:
    """The precision and the recall among the hidden signs. No flag at all has a NaN precision."""
    model, test = ts.TrollStack().fit(train), train.unknown_edges
    cut = ts.precision_threshold(model, TARGET)
    flagged = np.where(model.predict_proba(test)[:, 0] >= cut.probability, -1, 1)
    truth = graph.signs[test]
    return ts.metrics.precision(truth, flagged), ts.metrics.recall(truth, flagged)


def recent_outcome(graph: ts.SignedGraph, share: float) -> tuple[float, float]:
    assert graph.times is not None
    start, end = np.nanquantile(graph.times, [share, min(share + 0.1, 1)])
    so_far = graph.subgraph(graph.times <= end)
    assert so_far.times is not None
    return outcome(so_far, so_far.hide_signs(so_far.times > start))


def show(name: str, blanks: str, outcomes: list[tuple[float, float]]) -> None:
    precisions, recalls = np.transpose(outcomes)
    given = precisions[~np.isnan(precisions)]
    span = f"{given.min():.3f} to {given.max():.3f}" if len(given) else ""
    held = f"{np.count_nonzero(given >= TARGET)} of {len(given)}"
    print(f"| {name} | {blanks} | {len(outcomes)} | {held} | {span} | {recalls.mean():.2f} |")


def main(names: list[str]) -> None:
    print("| Network | Blanks | Draws | Cuts that held | Precision | Mean recall |")
    print("|---|---|--:|--:|--:|--:|")
    for name in names:
        graph = ts.datasets.load(name)
        halves = (ts.split(graph, 0.5, seed)[0] for seed in range(DRAWS))
        show(name, "a random half", [outcome(graph, train) for train in halves])
        show(name, "the latest tenth", [recent_outcome(graph, share) for share in PAST_SHARES])


if __name__ == "__main__":
    warnings.simplefilter("ignore", ts.TrollsignWarning)
    main(sys.argv[1:] or ["bitcoin-otc", "bitcoin-alpha", "wikipedia"])
