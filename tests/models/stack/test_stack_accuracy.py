"""TrollStack on the real networks. The floors lie just under its results."""

import math

import numpy as np
import pytest

import trollsign as ts
from support import ends, quiet
from trollsign._paper import tables
from trollsign.models._stack import heads

#: The MCC with 15% and 90% of the signs known.
MCC_FLOORS = {"wikipedia": (58.0, 66.4), "slashdot": (60.9, 71.2), "epinions": (80.0, 84.5)}


@pytest.mark.parametrize(
    ("sampler", "side"),
    [(ts.ALCone, "t"), (ts.ALCone, "u"), (ts.ALCone, "tu"), (ts.ALClog, "t"), (ts.ALClog, "tu")],
)
def test_it_beats_the_papers_rule_on_the_signs_that_a_sampler_chose(real, sampler, side):
    graph = real("slashdot")
    paper = sampler(side, seed=0).fit(graph)
    train = graph.keep_signs(paper.queried_)
    with quiet():
        test, stack = train.unknown_edges, ts.TrollStack(objective="mcc").fit(train)
    ours, theirs = (ts.metrics.mcc(graph.signs[test], m.predict(test)) for m in (stack, paper))
    assert ours > theirs


@pytest.mark.parametrize(("name", "side"), [("slashdot", "t"), ("wikipedia", "u")])
def test_one_sign_per_node_does_not_mislead_the_weights(real, name, side):
    """No example then has a known edge at that end, unlike every edge to be predicted."""
    graph = real(name)
    train = graph.keep_signs(ts.ALCone(side, seed=0).select(graph))
    test, negative = train.unknown_edges, np.mean(graph.signs < 0)
    with pytest.warns(ts.TrollsignWarning, match="falls back on the posterior"):
        chances = ts.TrollStack().fit(train).predict_proba(test)
    loss = -np.log(np.where(graph.signs[test] > 0, chances[:, 1], chances[:, 0])).mean()
    assert loss < -negative * math.log(negative) - (1 - negative) * math.log(1 - negative)
    assert ts.metrics.calibration_error(graph.signs[test], chances[:, 1]) <= 0.06


@pytest.mark.parametrize("name", MCC_FLOORS)
def test_it_beats_the_paper_and_is_calibrated(real, name):
    graph = real(name)
    for percent, floor in zip((15, 90), MCC_FLOORS[name], strict=True):
        train, test = ts.split(graph, percent / 100, seed=0)
        model = ts.TrollStack(objective="mcc", signs_only=True).fit(train)
        signs = graph.signs[test]
        chances = model.predict_proba(test)[:, 1]
        rows = [
            r
            for r in tables._PUBLISHED
            if (r["dataset"], r["train_percent"]) == (name, str(percent))
        ]
        assert 100 * ts.metrics.mcc(signs, chances >= model.threshold_) >= floor
        assert 100 * ts.metrics.accuracy(signs, chances >= 0.5) > max(
            float(r["accuracy"]) for r in rows
        )
        assert ts.metrics.calibration_error(signs, chances) <= 0.012


@pytest.mark.parametrize(
    ("name", "floor"), [("bitcoin-alpha", 0.954), ("bitcoin-otc", 0.968), ("wikipedia", 0.932)]
)
def test_new_pairs_are_ranked_well_and_calibrated(real, name, floor):
    graph = real(name)
    train, test = ts.split(graph, 0.8, seed=0)
    model = ts.TrollStack().fit(graph.subgraph(train.known_edges))
    chances = model.predict_proba_pairs(*ends(graph, test))[:, 1]
    assert ts.metrics.auc(graph.signs[test], chances) >= floor
    assert ts.metrics.calibration_error(graph.signs[test], chances) <= 0.012


GROUPS = {
    "source": lambda spec: spec.group == "source" and not spec.prior,
    "target": lambda spec: spec.group == "target" and not spec.prior,
    "reverse": lambda spec: spec.group == "reverse",
    "triads": lambda spec: spec.group == "triads" and spec.name != "triads.affinity",
    "affinity": lambda spec: spec.name == "triads.affinity",
}


@pytest.mark.parametrize("group", GROUPS)
def test_the_floors_notice_a_missing_group_of_features(real, monkeypatch, group):
    usable = heads.usable_columns

    def without_group(specs, *others):
        return usable(specs, *others) & ~np.array([GROUPS[group](spec) for spec in specs])

    monkeypatch.setattr(heads, "usable_columns", without_group)
    train, test = ts.split(real("slashdot"), 0.15, seed=0)
    predicted = ts.TrollStack(objective="mcc").fit(train).predict(test)
    assert 100 * ts.metrics.mcc(real("slashdot").signs[test], predicted) < MCC_FLOORS["slashdot"][0]


@pytest.mark.parametrize(
    ("name", "floor"), [("bitcoin-alpha", 75), ("bitcoin-otc", 81), ("wikipedia", 67.5)]
)
def test_times_and_ratings_raise_the_mcc(real, name, floor):
    assert 100 * ts.evaluate(real(name), "stack", 0.8, repeats=1)[0].mcc >= floor


@pytest.mark.parametrize("name", ["bitcoin-alpha", "bitcoin-otc", "wikipedia"])
def test_the_last_fifth_is_forecast_better_than_by_a_constant(real, name):
    (pairs,) = ts.evaluate(real(name), "stack", repeats=1, protocol="future")
    assert pairs.log_loss <= 0.95 * pairs.constant_log_loss
    assert pairs.mistakes <= 1.02 * pairs.constant_mistakes


@pytest.mark.parametrize(
    ("name", "most_mistakes"), [("bitcoin-alpha", 1.0), ("bitcoin-otc", 0.9), ("wikipedia", 0.9)]
)
def test_recent_blanks_are_judged_far_better_than_by_a_constant(real, name, most_mistakes):
    train, test = ts.split(real(name), 0.8, by="time")
    model, signs = ts.TrollStack().fit(train), real(name).signs[test]
    share = np.full(len(test), np.mean(train.signs[train.known_edges] > 0))
    losses = [ts.metrics.log_loss(signs, p) for p in (model.predict_proba(test), share)]
    assert losses[0] <= 0.85 * losses[1]
    mistakes = np.sum(model.predict(test) != signs) / np.sum(signs < 0)
    assert mistakes <= most_mistakes


@pytest.mark.parametrize(("name", "floors"), [("bitcoin-otc", (62, 62)), ("wikipedia", (48, 26))])
def test_newcomers_are_judged_well_and_calibrated(real, name, floors):
    results = ts.evaluate(real(name), "stack", repeats=1, protocol="newcomers")
    for result, floor in zip(results, floors, strict=True):
        assert 100 * result.mcc >= floor
        assert result.calibration_error <= 0.04
