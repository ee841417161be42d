"""Each protocol asks what it says it asks, and lets nothing of the answer reach the model."""

import math

import numpy as np
import pytest

import trollsign as ts
from support import ends, quiet, rows_of
from trollsign.evaluation._protocols import PROTOCOLS, Task
from trollsign.models import Model
from trollsign.models._pairs import IdPairs

# The rolling protocol has many fits for one result, and a file of its own.
each_protocol = pytest.mark.parametrize("protocol", ["hidden", "pairs", "newcomers", "future"])


def rebuilt(planted, ratings=None, times=None, **options):
    """The planted graph with ratings, a tenth of them blank, and times that often tie."""
    rng = np.random.default_rng(0)
    usual_ratings = planted.signs * rng.integers(0, 10, planted.n_edges)
    usual_times = rng.integers(0, 300, planted.n_edges)
    with quiet():
        return ts.SignedGraph.from_edges(
            *ends(planted, slice(None)),
            usual_ratings if ratings is None else ratings,
            times=usual_times if times is None else times,
            **options,
        )


@pytest.fixture(scope="module")
def timed(planted):
    return rebuilt(planted)


@pytest.fixture(scope="module", params=["directed", "bipartite", "reversed", "undirected"])
def graph(request, planted):
    kind = request.param
    made = rebuilt(
        planted, bipartite=kind in ("bipartite", "reversed"), undirected=kind == "undirected"
    )
    return made.reverse() if kind == "reversed" else made


def trials(graph, protocol, seed=3):
    return list(PROTOCOLS[protocol].trials(Task(graph, graph.known_edges), 0.8, seed))


@each_protocol
def test_the_training_graph_holds_no_tested_edge_or_sign(graph, protocol):
    for trial in trials(graph, protocol):
        test, rows = trial.test, rows_of(graph)
        asked = IdPairs.of_edges(graph, test)
        assert [ids.to_list(True) for ids in asked[:2]] == np.array(ends(graph, test)).tolist()
        assert len(test) + len(trial.train.known_edges) == len(graph.known_edges)
        given = {row[:2]: row[2] for row in rows_of(trial.train)}
        assert {given.get(rows[at][:2]) for at in test} == {0 if protocol == "hidden" else None}
        if protocol != "hidden":
            assert np.array_equal(asked.times, graph.times[test])


@each_protocol
def test_the_figures_equal_a_direct_computation(graph, protocol):
    seed = int(np.random.SeedSequence(0).generate_state(1)[0])
    results = ts.evaluate(graph, "stack", 0.8, 1, protocol=protocol)
    for result, trial in zip(results, trials(graph, protocol, seed), strict=True):
        test, model = trial.test, ts.TrollStack(seed=seed).fit(trial.train)
        if protocol == "hidden":
            chances = model.predict_proba(test)[:, 1]
        else:
            chances = model.predict_proba_pairs(*ends(graph, test), graph.times[test])[:, 1]
        truth = graph.signs[test]
        assert (result.protocol, result.role, result.tested) == (protocol, trial.role, len(test))
        assert result.mistakes == np.sum((chances >= model.threshold_) != (truth > 0))
        assert result.log_loss == pytest.approx(ts.metrics.log_loss(truth, chances))
        error = ts.metrics.calibration_error(truth, chances)
        assert result.calibration_error == pytest.approx(error)
        gaps = sum(abs(promised - happened) * n for promised, happened, n in result.reliability)
        assert gaps / len(test) == pytest.approx(error)


@each_protocol
@pytest.mark.parametrize("flip", [1, -1])
def test_the_constant_is_the_training_majority_and_its_share(timed, protocol, flip):
    graph = timed.with_signs(None, flip * timed.signs)
    seed = int(np.random.SeedSequence(0).generate_state(1)[0])
    results = ts.evaluate(graph, "blc-tu", 0.8, 1, protocol=protocol)
    for result, trial in zip(results, trials(graph, protocol, seed), strict=True):
        share = np.mean(trial.train.signs[trial.train.known_edges] > 0)
        wrong = graph.signs[trial.test] != (1 if share >= 0.5 else -1)
        assert result.constant_mistakes == wrong.sum()
        assert result.constant_accuracy == pytest.approx(1 - wrong.mean())
        losses = -np.log(np.where(graph.signs[trial.test] > 0, share, 1 - share))
        assert result.constant_log_loss == pytest.approx(losses.mean())
        assert math.isnan(result.log_loss)


@each_protocol
def test_shuffled_signs_cannot_be_predicted(timed, protocol):
    ratings = np.random.default_rng(1).permutation(timed.signs * timed.weights)
    for result in ts.evaluate(timed.with_signs(None, ratings), "stack", 0.8, 2, protocol=protocol):
        negatives = result.constant_mistakes
        noise = math.sqrt((result.tested + 1) / (12 * negatives * (result.tested - negatives)))
        assert abs(result.auc - 0.5) < 3 * noise < 0.1


@each_protocol
def test_the_magnitude_of_a_tested_rating_changes_nothing(timed, protocol):
    seed = int(np.random.SeedSequence(0).generate_state(1)[0])
    before = ts.evaluate(timed, "stack", 0.8, 1, protocol=protocol)
    for at, trial in enumerate(trials(timed, protocol, seed)):
        test = trial.test
        telling = timed.with_signs(test, np.where(timed.signs[test] > 0, 1000, -0.001))
        after = ts.evaluate(telling, "stack", 0.8, 1, protocol=protocol)[at]
        assert (after[:-1], vars(after)) == (before[at][:-1], vars(before[at]))


def test_a_newcomer_has_no_edge_in_its_role_not_even_a_blank_one(graph):
    made = trials(graph, "newcomers")
    roles = ["nodes"] if graph.undirected else ["sources", "targets"]
    assert [trial.role for trial in made] == roles
    for trial in made:
        asked, left = ends(graph, trial.test), ends(trial.train, slice(None))
        if trial.role == "nodes":
            assert not np.isin(asked, trial.train.nodes).all(axis=0).any()
        else:
            side = roles.index(trial.role)
            new, old = set(asked[side].tolist()), set(left[side].tolist())
            assert not new & old
            assert len(new) / len(new | old) == pytest.approx(0.2, abs=0.01)


def test_the_past_holds_no_later_or_undated_edge(planted, timed):
    graph = rebuilt(planted, times=np.where(np.arange(6000) % 7, timed.times, np.nan))
    with pytest.warns(ts.TrollsignWarning, match="without a time"):
        (trial,) = trials(graph, "future")
    assert trial.train.times.max() < graph.times[trial.test].min()
    assert len(trial.train.unknown_edges)
    with pytest.warns(ts.TrollsignWarning, match="without a time"):
        train, test = ts.split(graph, 0.8, by="time")
    assert train.n_edges == graph.n_edges
    assert np.array_equal(test, trial.test)
    assert graph.times[train.known_edges].max() < graph.times[test].min()


@pytest.mark.parametrize(
    ("share", "kept"), [(0, 0), (0.1, 2), (0.4, 2), (0.6, 7), (0.9, 7), (1, 10)]
)
def test_equal_times_stay_on_one_side(share, kept):
    times = [3, 3, 3, 2, 2, 2, 2, 2, 1, 1]
    graph = ts.SignedGraph.from_edges(range(10), range(1, 11), [1, -1] * 5, times=times)
    train, test = ts.split(graph, share, by="time")
    assert (len(train.known_edges), test.tolist()) == (kept, list(range(10 - kept)))


def test_the_future_needs_times_that_differ(planted):
    for graph, cause in [(planted, "needs times"), (rebuilt(planted, times=[5] * 6000), "same")]:
        with pytest.raises(ts.InputError, match=cause):
            ts.evaluate(graph, "blc-t", protocol="future")
        with pytest.raises(ts.InputError, match=cause):
            ts.split(graph, 0.8, by="time")


def test_the_future_is_repeated_only_for_models_with_a_seed(timed, monkeypatch):
    fitted, fit = [], Model.fit

    def counted_fit(model, graph):
        fitted.append(model.get_params().get("seed"))
        return fit(model, graph)

    monkeypatch.setattr(Model, "fit", counted_fit)
    ts.evaluate(timed, ["blc-t", "stack"], repeats=3, protocol="future")
    assert fitted[0] is None
    assert len(fitted) == len(set(fitted)) == 4


def test_the_future_is_pointed_out_under_the_tables(planted, timed):
    assert 'protocol="future"' in repr(ts.evaluate(timed, "blc-t", 0.5, 1)).splitlines()[-1]
    assert ts.evaluate(timed, "blc-t", 0.5, 1, protocol="pairs").hint is None
    assert ts.evaluate(planted, "blc-t", 0.5, 1).hint is None
