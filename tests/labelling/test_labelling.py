"""`suggest`, the order of a sampler's sheet, and the estimate of the model's quality."""

import numpy as np
import pandas as pd
import pytest

import trollsign as ts
from support import quiet
from trollsign.labelling import estimate_quality, sheet_order
from trollsign.labelling._random_sample import next_drawn
from trollsign.labelling._sheet_order import selection_chances

TRUTH = ts.datasets.synthetic(150, 2500, seed=0)


def in_rounds(truth, sizes, **options):
    edges = np.empty(0, np.int64)
    with quiet():
        for size in sizes:
            edges = np.concatenate([edges, ts.suggest(truth.keep_signs(edges), size, **options)])
    return edges


def fitted(truth, edges):
    with quiet():
        return ts.TrollStack().fit(truth.keep_signs(edges))


@pytest.mark.parametrize("shape", [{}, {"bipartite": True}, {"undirected": True}])
def test_rounds_give_distinct_unknown_edges_from_among(shape):
    once = TRUTH.sources < TRUTH.targets
    ends = TRUTH.sources[once], TRUTH.targets[once]
    truth = ts.SignedGraph.from_edges(*ends, TRUTH.signs[once], **shape)
    among = np.arange(0, truth.n_edges, 2)
    edges = in_rounds(truth, [200, 101, 3], among=np.repeat(among, 2))
    assert len(set(edges)) == len(edges) == 304
    assert set(edges) <= set(among)
    assert sorted(in_rounds(truth, [200, 10**30, 5], among=among)) == among.tolist()


def test_the_seed_fixes_the_choice():
    first, again, other = (in_rounds(TRUTH, [150, 50], seed=seed).tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_a_first_round_is_a_uniform_sample():
    blank = TRUTH.hide_signs(None)
    drawn = np.concatenate([ts.suggest(blank, 50, seed=seed) for seed in range(200)])
    degrees = np.bincount(TRUTH.sources)[TRUTH.sources]
    assert abs(degrees[drawn].mean() - degrees.mean()) < 4 * degrees.std() / np.sqrt(len(drawn))


def test_chosen_edges_are_doubtful_and_every_fifth_continues_the_random_sample():
    edges = in_rounds(TRUTH, [300, 200])
    later, is_drawn = edges[300:], np.arange(200) % 5 == 4
    assert later[is_drawn].tolist() == in_rounds(TRUTH, [340])[300:].tolist()
    sureness = np.abs(fitted(TRUTH, edges[:300]).decision_function(later))
    assert sureness[~is_drawn].mean() < sureness[is_drawn].mean() / 2


def test_the_model_guides_from_ten_labels_even_of_one_kind():
    positive = np.flatnonzero(TRUTH.signs > 0)
    is_random = []
    for count in (9, 10):
        graph = TRUTH.keep_signs(positive[:count])
        with quiet():
            edges = ts.suggest(graph, 20)
        is_random.append(np.array_equal(edges, next_drawn(graph, graph.unknown_edges, 20, 0)))
    assert is_random == [True, False]


def test_a_sheet_spreads_over_pairs_and_the_estimate_holds_where_pairs_repeat():
    # A tenth of the pairs have 30 rows each, and so three quarters of all rows.
    pairs = np.repeat(np.arange(2500), np.where(np.arange(2500) % 10, 1, 30))
    flips = np.where(np.random.default_rng(0).random(len(pairs)) < 0.1, -1, 1)
    ends = TRUTH.sources[pairs], TRUTH.targets[pairs]
    truth = ts.SignedGraph.from_edges(*ends, TRUTH.signs[pairs] * flips, duplicates="keep")
    edges = in_rounds(truth, [300, 200])
    chosen = edges[300:][np.arange(200) % 5 != 4]
    assert len(set(pairs[chosen])) > 0.9 * len(chosen)
    model = fitted(truth, edges)
    rest, (_, low, high) = model.graph_.unknown_edges, estimate_quality(model).accuracy
    assert low < ts.metrics.accuracy(truth.signs[rest], model.predict(rest)) < high


def test_an_attribute_guides_the_choice_and_counts_in_the_estimate():
    # The hint settles the sign of every other edge, and says nothing of the rest.
    has_hint = np.arange(2500) % 2 == 0
    columns = {"source": TRUTH.sources, "target": TRUTH.targets, "sign": TRUTH.signs}
    frame = pd.DataFrame(columns | {"hint": np.where(has_hint, TRUTH.signs, 0)})
    truth = ts.SignedGraph.from_frame(frame, sign="sign", attributes=["hint"])
    edges = in_rounds(truth, [400, 200])
    assert has_hint[edges[400:][np.arange(200) % 5 != 4]].mean() < 0.2
    model = fitted(truth, edges)
    rest, (_, low, high) = model.graph_.unknown_edges, estimate_quality(model).mcc
    assert low < ts.metrics.mcc(truth.signs[rest], model.predict(rest)) < high


def test_rounds_beat_random_choice_on_edges_that_neither_may_choose():
    truth = ts.datasets.synthetic(300, 6000, seed=1)
    test, pool = np.arange(2000), np.arange(2000, 6000)

    def mcc(sizes, seed):
        model = fitted(truth, in_rounds(truth, sizes, among=pool, seed=seed))
        return ts.metrics.mcc(truth.signs[test], model.predict(test))

    assert np.mean([mcc([200] * 4, seed) - mcc([800], seed) for seed in range(4)]) > 0.02


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"n": -1}, "n must"), ({"n": 0.5}, "n must"), ({"n": 1, "among": [2500]}, "out of range")],
)
def test_suggest_refuses_bad_arguments(arguments, message):
    with pytest.raises(ts.InputError, match=message):
        ts.suggest(TRUTH, **arguments)


def test_the_intervals_hold_the_truth_about_the_unlabelled_edges():
    held = []
    for seed in range(30):
        edges = in_rounds(TRUTH, [150, 400], seed=seed)
        model = fitted(TRUTH, edges)
        quality, rest = estimate_quality(model, seed=seed), model.graph_.unknown_edges
        counts = ts.metrics.confusion(TRUTH.signs[rest], model.predict(rest))
        figures = counts.accuracy, counts.mcc, np.mean(TRUTH.signs[rest] > 0)
        held.append([low <= x <= high for x, (_, low, high) in zip(figures, quality, strict=False)])
        assert quality.n_tested >= 230
        assert quality.accuracy.high - quality.accuracy.low < 0.2
    # True 95% intervals hold fewer than 26 times in 30 with a chance of 1.6%.
    assert np.sum(held, axis=0).min() >= 26


def test_labels_that_were_picked_for_their_sign_do_not_bias_the_estimate():
    edges = np.union1d(in_rounds(TRUTH, [500]), np.flatnonzero(TRUTH.signs < 0)[::2])
    model = fitted(TRUTH, edges)
    _, low, high = estimate_quality(model).constant_accuracy
    left = TRUTH.signs[model.graph_.unknown_edges]
    assert (
        np.mean(TRUTH.signs[edges] > 0) < np.mean(TRUTH.signs > 0) < low < np.mean(left > 0) < high
    )


def test_an_edge_left_blank_does_not_end_the_random_sample_once_it_is_left_out():
    edges = in_rounds(TRUTH, [200])
    model = fitted(TRUTH, edges[1:])
    with pytest.raises(ts.InputError, match="only 0 can be recognised"):
        estimate_quality(model)
    assert estimate_quality(model, among=np.arange(2500) != edges[0]).n_tested == 199


def test_the_constant_answer_is_the_sign_that_is_more_frequent():
    hostile = TRUTH.with_signs(None, -TRUTH.signs)
    quality = estimate_quality(fitted(hostile, in_rounds(hostile, [300])))
    assert quality.constant_accuracy.low > 0.6
    assert "always answering negative" in str(quality)


def test_there_is_no_estimate_without_unknown_edges_or_from_another_model():
    with pytest.raises(ts.InputError, match="every sign is known"):
        estimate_quality(fitted(TRUTH, None))
    with pytest.raises(ts.InputError, match="TrollStack"):
        estimate_quality(ts.BLC().fit(TRUTH))


@pytest.mark.parametrize("features", ["t", "u", "tu"])
@pytest.mark.parametrize("draws", [None, "theorem", "capped"])
def test_selection_chances_match_how_often_edges_are_selected(features, draws):
    kind, settings = (ts.ALClog, {"draws": draws}) if draws else (ts.ALCone, {})
    samples = [kind(features, seed=seed, **settings).select(TRUTH) for seed in range(400)]
    shares = np.bincount(np.concatenate(samples), minlength=2500) / 400
    chances = selection_chances(kind(features, **settings), TRUTH, np.arange(2500))
    assert np.abs(shares - chances).max() < 5 * np.sqrt(0.25 / 400)
    assert abs(shares.mean() - chances.mean()) < 0.002


def test_the_top_of_a_sheet_is_more_like_the_graph_than_a_shuffle_is():
    graph, sampler = ts.datasets.synthetic(5000, 60_000, seed=0), ts.ALClog(seed=0)
    sheet = sheet_order(sampler, graph)
    assert sorted(sheet) == sampler.select(graph).tolist()
    sizes = np.log(np.bincount(graph.sources)[graph.sources])
    assert abs(sizes[sheet[:1000]].mean() - sizes.mean()) < (sizes.mean() - sizes[sheet].mean()) / 3


def test_the_budget_protocol_has_a_curve_for_each_way_of_choosing():
    with quiet():
        results = ts.evaluate(TRUTH, "blc-tu", [0.2, 0.06, 0.4], repeats=2, protocol="budget")
    labels = {}
    for row in results:
        labels.setdefault(row.chosen_by, []).append(row.labels)
    assert labels["suggest"] == labels["random"] == labels["ALClog"] == [150, 500, 1000]
    assert labels["ALCone"][0] == 150 < labels["ALCone"][1] < 300
    assert len(labels["ALCone"]) == 2
    assert {row.tested for row in results} == {625}
    assert "chosen by" in repr(results)
    axes = ts.plot.learning_curves(results).axes[1]
    assert (axes.get_xlabel(), len(axes.containers)) == ("Labels", 4)
    assert axes.containers[0][0].get_xdata().tolist() == [150, 500, 1000]


@pytest.mark.parametrize(
    ("model", "share", "message"),
    [
        ("alcone-t", 0.1, "chooses its own"),
        ("stack", 0.8, "from 1 to 1,875"),
        ("stack", 0, "of 0,"),
    ],
)
def test_the_budget_protocol_refuses_what_it_cannot_do(model, share, message):
    with pytest.raises(ts.InputError, match=message):
        ts.evaluate(TRUTH, model, share, protocol="budget")
