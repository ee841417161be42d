"""The notes about edges and pairs that are unlike the examples. Any other note fails a test."""

import pickle
import warnings

import numpy as np
import pytest

import trollsign as ts
from support import ends


def note_codes(action):
    with warnings.catch_warnings(record=True, action="always") as notes:
        result = action()
    return [note.message.code for note in notes], result


def rebuilt(graph, times, **options):
    return ts.SignedGraph.from_edges(*ends(graph, slice(None)), graph.signs, times=times, **options)


@pytest.fixture(scope="module")
def timed():
    graph = ts.datasets.synthetic(400, 5000, seed=0)
    return rebuilt(graph, np.random.default_rng(0).random(graph.n_edges) * 1e6)


@pytest.fixture(scope="module")
def model(timed):
    return ts.TrollStack().fit(ts.split(timed, 0.8, seed=0)[0])


@pytest.mark.parametrize(("stamp", "duration"), [(1.1e6, 0), (1e6, 60), (0, 0)])
def test_stamped_blanks_are_scored_without_their_times(timed, stamp, duration):
    train, test = ts.split(timed, 0.8, seed=0)
    times = train.times.copy()
    times[test] = stamp + np.linspace(0, duration, len(test))
    codes, model = note_codes(lambda: ts.TrollStack().fit(rebuilt(train, times)))
    assert codes == ["stamped_blanks"]
    undated = ts.TrollStack().fit(rebuilt(train, np.where(train.signs, times, np.nan)))
    for scores in (
        model.decision_function(test),
        pickle.loads(pickle.dumps(model)).decision_function_pairs(*ends(train, test), times[test]),
    ):
        assert np.array_equal(scores, undated.decision_function(test))


def test_a_last_day_of_blanks_is_no_stamp(timed):
    days = rebuilt(timed, timed.times // 20_000)
    blanks = days.times == days.times.max()
    assert set(ts.TrollStack().fit(days.hide_signs(blanks)).explain(blanks).situation) == {"recent"}


def test_stamped_blanks_cost_little_on_a_real_network(real):
    graph = real("bitcoin-otc")
    train, test = ts.split(graph, 0.8, seed=0)
    stamped = rebuilt(train, np.where(train.signs, train.times, train.times.max() + 86_400))
    with pytest.warns(ts.TrollsignWarning, match="time of an export"):
        models = ts.TrollStack().fit(stamped), ts.TrollStack(signs_only=True).fit(train)
    ours, untimed = (np.sum(model.predict(test) != graph.signs[test]) for model in models)
    assert ours <= 1.1 * untimed


def test_labels_that_follow_complaints_get_a_note():
    graph = ts.datasets.synthetic(2000, 8000, seed=0)
    rng = np.random.default_rng(0)
    complaints = graph.targets[(graph.signs < 0) & (rng.random(graph.n_edges) < 0.3)]
    for targets, expected in ((complaints, ["selected_labels"]), (np.arange(0, 2000, 3), [])):
        labelled = graph.keep_signs(np.isin(graph.targets, targets))
        assert note_codes(lambda labelled=labelled: ts.TrollStack().fit(labelled))[0] == expected


@pytest.mark.parametrize(("time", "expected"), [(1.2e6, []), (3e6, ["far_future"])])
def test_times_far_past_the_data_get_a_note(model, time, expected):
    assert note_codes(lambda: model.predict_pairs([1, 2], [3, 4], [time] * 2))[0] == expected


def test_a_batch_of_new_ids_gets_a_note(model):
    old, new = np.arange(50), np.arange(1000, 1050)
    assert note_codes(lambda: model.predict_pairs(new, new + 50))[0] == ["new_ids"]
    assert note_codes(lambda: model.predict_pairs(new, old))[0] == []
    assert note_codes(lambda: model.predict_pairs(new[:1], new[1:2]))[0] == []


@pytest.mark.parametrize("name", ["bitcoin-alpha", "bitcoin-otc"])
@pytest.mark.parametrize("share", [0.03, 0.99])
def test_random_blanks_get_no_note(real, name, share):
    train, test = ts.split(real(name), share, seed=0)
    assert note_codes(lambda: ts.TrollStack().fit(train).predict(test))[0] == []
