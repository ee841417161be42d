"""Floors of accuracy on real tables. benchmarks/tables.py has the full figures."""

import numpy as np
import pandas as pd
import pytest

import trollsign as ts
from support import quiet


def quality(frame, share, seed=0, **options):
    """The MCC in percent and the AUC, on the signs that are hidden."""
    with quiet():
        graph = ts.SignedGraph.from_frame(frame, duplicates="keep", **options)
        train, test = ts.split(graph, share, seed)
        model, signs = ts.TrollStack().fit(train), graph.signs[test]
    scores = model.decision_function(test)
    return 100 * ts.metrics.mcc(signs, np.where(scores > 0, 1, -1)), ts.metrics.auc(signs, scores)


@pytest.fixture(scope="module")
def otc(tables):
    frame, rng = pd.read_csv(tables / "otc-notes.csv.gz"), np.random.default_rng(12345)
    outside = 0.6 * np.sign(frame["rating"]) + rng.normal(size=len(frame))
    return frame.assign(outside=outside, noise=rng.normal(size=len(frame)))


@pytest.mark.parametrize(
    ("name", "share", "floor"),
    [("notes", 0.03, 75), ("notes", 0.15, 86), ("notes", 0.8, 92), ("outside", 0.03, 70)],
)
def test_an_attribute_lifts_the_mcc_on_otc(otc, name, share, floor):
    assert quality(otc, share, attributes=[name])[0] >= floor


def test_a_column_of_noise_costs_at_most_a_point(otc):
    assert quality(otc, 0.03, attributes=["noise"])[0] >= quality(otc, 0.03)[0] - 1


@pytest.mark.parametrize(("share", "floor"), [(0.15, 0.855), (0.8, 0.9)])
def test_reviews_tell_the_sign_on_amazon(tables, share, floor):
    frame = pd.read_csv(tables / "amazon-instruments.csv.gz")
    roles = {"source": "user", "target": "item", "sign": "stars", "midpoint": 3.5}
    _, auc = quality(frame, share, **roles, bipartite=True, attributes=["summary", "review"])
    assert auc >= floor
