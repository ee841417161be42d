"""A cut that is vouched for keeps its precision."""

import math

import numpy as np
import pytest

import trollsign as ts
from support import ends, quiet
from trollsign._base.cuts import Cuts
from trollsign.evaluation._threshold import _lowest_safe_cut


def precision_and_recall(graph, model, test, cut):
    flagged = np.where(model.predict_proba(test)[:, 0] >= cut.probability, -1, 1)
    assert np.count_nonzero(flagged < 0) == cut.flagged
    truth = graph.signs[test]
    return ts.metrics.precision(truth, flagged), ts.metrics.recall(truth, flagged)


@pytest.mark.parametrize("boast", [1, 3])
def test_the_target_holds_as_often_as_promised_even_if_the_model_is_overconfident(boast):
    random, held, flagged = np.random.default_rng(0), [], []
    for _ in range(200):
        chances = random.beta(0.3, 0.6, (2, 1500))
        said, is_wanted = chances ** (1 / boast), random.random(chances.shape) < chances
        cut = _lowest_safe_cut(Cuts.of(is_wanted[0], said[0]), 0.85, 0.9)
        chosen = is_wanted[1][said[1] >= cut]
        held.append(not len(chosen) or chosen.mean() >= 0.85)
        flagged.append(len(chosen))
    assert np.mean(held) >= 0.87
    assert np.median(flagged) > 250


def test_nothing_is_flagged_when_the_signs_are_noise(planted):
    noise = planted.with_signs(None, np.random.default_rng(0).permutation(planted.signs))
    model = ts.TrollStack().fit(ts.split(noise, 0.5, seed=0)[0])
    with pytest.warns(ts.TrollsignWarning, match="no cut can be vouched for"):
        cut = ts.precision_threshold(model, 0.9)
    assert (cut.probability, cut.recall, cut.flagged) == (math.inf, 0, 0)
    assert cut.to_frame().probability.tolist() == [math.inf]


def test_recent_blanks_are_validated_in_time_order(planted):
    """Late in this graph the signs turn to noise, which random folds mostly overlook."""
    signs, late = np.where(planted.sources % 3, 1, -1), slice(3900, None)
    signs[late] = np.random.default_rng(0).permutation(signs[late])
    times = np.arange(planted.n_edges)
    graph = ts.SignedGraph.from_edges(*ends(planted, slice(None)), signs, times=times)
    scattered, recent = (ts.split(graph, 0.9, 0, by=by)[0] for by in ("random", "time"))
    with quiet():
        cuts = [
            ts.precision_threshold(ts.TrollStack(signs_only=True).fit(train), 0.65)
            for train in (scattered, recent)
        ]
    assert cuts[0].probability < 1
    assert cuts[1].probability == math.inf


def test_a_model_without_probabilities_is_refused(planted):
    with pytest.raises(ts.InputError, match="gives probabilities"):
        ts.precision_threshold(ts.BLC().fit(planted))


def test_ninety_percent_holds_on_bitcoin_otc(real):
    graph, figures = real("bitcoin-otc"), []
    for seed in range(3):
        train, test = ts.split(graph, 0.5, seed)
        model = ts.TrollStack().fit(train)
        figures.append(precision_and_recall(graph, model, test, ts.precision_threshold(model, 0.9)))
    precisions, recalls = np.transpose(figures)
    assert precisions.min() >= 0.9
    assert recalls.mean() >= 0.72
