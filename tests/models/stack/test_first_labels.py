"""TrollStack with few labels, or with labels of one kind."""

import numpy as np
import pytest

import trollsign as ts
from support import quiet
from trollsign.models._stack import transfer
from trollsign.models._stack.specs import core_specs, names_of

#: The least MCC from 100 random labels, in points.
FLOORS = {"bitcoin-otc": 42, "bitcoin-alpha": 26, "wikipedia": 14, "slashdot": 13, "epinions": 47}


def leave_out(monkeypatch, name):
    """Takes away the starting weights that were learned from this network and its relatives."""
    others = dict(transfer.family_weights())
    del others[name.split("-")[0]]
    monkeypatch.setattr(transfer, "family_weights", lambda: others)


def scored(graph, labelled, **options):
    """A model of the `labelled` edges, then the signs and the probabilities of some others."""
    with quiet():
        model = ts.TrollStack(signs_only=True, **options).fit(graph.keep_signs(labelled))
    test = np.setdiff1d(np.arange(0, graph.n_edges, 1 + graph.n_edges // 10_000), labelled)
    return model, graph.signs[test], model.predict_proba(test)[:, 1]


@pytest.mark.parametrize("name", FLOORS)
def test_a_hundred_labels_rank_well_and_beat_a_constant(real, monkeypatch, name):
    leave_out(monkeypatch, name)
    graph, mccs, losses = real(name), [], []
    for seed in range(3 if graph.n_edges > 500_000 else 8):
        labelled = np.random.default_rng(seed).choice(graph.n_edges, 100, replace=False)
        model, truth, probabilities = scored(graph, labelled, objective="mcc")
        mccs.append(100 * ts.metrics.mcc(truth, probabilities >= model.threshold_))
        constant = np.full(len(truth), np.mean(graph.signs[labelled] > 0))
        losses.append([ts.metrics.log_loss(truth, each) for each in (probabilities, constant)])
    assert np.mean(mccs) >= FLOORS[name]
    ours, constants = np.mean(losses, axis=0)
    assert ours < constants


@pytest.mark.parametrize(("sign", "count"), [(1, 50), (1, 3000), (-1, 50)])
def test_labels_of_one_kind_still_rank_the_edges(real, monkeypatch, sign, count):
    leave_out(monkeypatch, "bitcoin-otc")
    graph = real("bitcoin-otc")
    labelled = np.random.default_rng(0).choice(np.flatnonzero(graph.signs == sign), count, False)
    _, truth, probabilities = scored(graph, labelled)
    assert ts.metrics.auc(truth, probabilities) > 0.75


@pytest.mark.parametrize("shape", [{}, {"bipartite": True}, {"undirected": True}])
@pytest.mark.parametrize("signs", [[1], [-1], [1, -1], [1] * 40])
def test_any_number_of_signs_gives_probabilities_and_a_note(planted, shape, signs):
    once = planted.sources < planted.targets
    ends = planted.sources[once], planted.targets[once]
    blank = ts.SignedGraph.from_edges(*ends, np.full(once.sum(), np.nan), **shape)
    with pytest.warns(ts.TrollsignWarning) as notes:
        model = ts.TrollStack().fit(blank.with_signs(np.arange(len(signs)), signs))
    assert [note.message.code for note in notes] == ["few_signs"]
    probabilities = model.predict_proba()[:, 1]
    assert np.all((probabilities > 0) & (probabilities < 1))
    if len(set(signs)) == 1:
        assert np.sign(np.median(probabilities) - 0.5) == signs[0]


def test_the_fifteenth_negative_sign_changes_the_scores_no_more_than_the_fourteenth(planted):
    positive, negative = (np.flatnonzero(planted.signs == sign) for sign in (1, -1))
    scores = []
    for count in (13, 14, 15):
        with quiet():
            model = ts.TrollStack().fit(planted.keep_signs([*positive[:60], *negative[:count]]))
        scores.append(model.decision_function(np.arange(3000, 6000)))
    before, across = np.diff(scores, axis=0).std(axis=1)
    assert across < 2 * before


def test_the_transferred_weights_fade_out_by_a_thousand_labels():
    signs = np.tile(np.array([1] * 9 + [-1], np.int8), 200)
    strengths = [transfer.strength(signs[:count], 1) for count in range(10, 2001, 10)]
    assert strengths[0] > 0.99
    assert -0.03 < np.diff(strengths).min() <= np.diff(strengths).max() <= 0
    assert not any(strengths[99:])


def test_every_transferred_weight_belongs_to_a_feature():
    names = set(names_of(core_specs(False, False, False)))
    assert all(set(weights) == names for weights in transfer.family_weights().values())
