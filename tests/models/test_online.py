import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
import trollsign as ts
from support import needs_fork, threaded

ids = st.integers(0, 5) | st.sampled_from(["a", "3", 10**20])
streams = st.lists(st.tuples(ids, ids, st.sampled_from([1, -1, 0])), max_size=40)


def columns(rows):
    return [[row[at] for row in rows] for at in range(3)]


@pytest.mark.filterwarnings("ignore:the signs are all 0 or 1")
@given(streams, st.lists(st.integers(0, 40), max_size=4), strategies.seeds)
def test_batches_threads_and_saving_change_nothing(tmp_path_factory, rows, cuts, seed):
    whole = ts.OnlineLearner(seed=seed)
    expected = whole.predict_and_learn(*columns(rows)).tolist()

    learner, predicted = ts.OnlineLearner(seed=seed), []
    path = tmp_path_factory.getbasetemp() / "learner"
    with threaded():
        for start, stop in pairwise([0, *sorted(cuts), 40]):
            predicted += learner.predict_and_learn(*columns(rows[start:stop])).tolist()
            learner.save(path)
            learner = pickle.loads(pickle.dumps(ts.load(path)))
    assert predicted == expected
    assert learner.mistakes_ == whole.mistakes_
    assert learner.expected_mistakes_ == whole.expected_mistakes_


def test_an_edge_is_predicted_before_its_sign_is_seen():
    signs = np.random.default_rng(0).choice([1, -1], 200)
    steps = np.arange(200)
    ours, flipped = (
        ts.OnlineLearner(seed=0).predict_and_learn(steps % 3, steps % 5, given)
        for given in (signs, np.where(steps < 100, signs, -signs))
    )
    assert np.array_equal(ours[:101], flipped[:101])
    assert not np.array_equal(ours, flipped)


def test_fit_is_the_graph_as_a_new_stream(planted):
    ends = planted.nodes[planted.sources], planted.nodes[planted.targets]
    streamed = ts.OnlineLearner(seed=1).partial_fit(*ends, planted.signs)
    fitted = ts.OnlineLearner(seed=1).partial_fit([1], [2], [-1]).fit(planted)
    assert fitted.mistakes_ == streamed.mistakes_
    assert np.array_equal(fitted.predict(), streamed.predict_pairs(*ends))


def test_a_bad_batch_changes_nothing():
    learner = ts.OnlineLearner(seed=0).partial_fit([1], [2], [-1])
    for batch in ([[1, 1], [2, 2], [1, "maybe"]], [[1, None], [2, 2], [1, 1]], [[1], [2], [1, 1]]):
        with pytest.raises(ts.InputError):
            learner.partial_fit(*batch)
    assert learner.expected_mistakes_ == 0.5


@needs_fork
def test_threads_share_a_learner_and_may_pickle_or_fork_meanwhile():
    sources = np.arange(100_000) % 1000
    batch = sources, sources + 1, np.where(sources % 3, 1, -1)
    shared, alone = (ts.OnlineLearner(seed=0).partial_fit(*batch) for _ in range(2))
    with ThreadPoolExecutor(2) as pool:
        learning = [pool.submit(shared.partial_fit, *batch) for _ in range(20)]
        while not learning[-1].done():
            assert pickle.loads(pickle.dumps(shared)).mistakes_ <= shared.mistakes_
            child = multiprocessing.get_context("fork").Process(
                target=shared.partial_fit, args=batch, daemon=True
            )
            child.start()
            child.join(60)
            assert child.exitcode == 0
    for future in learning:
        future.result()
        alone.partial_fit(*batch)
    assert shared.mistakes_ == alone.mistakes_


@pytest.mark.parametrize(("ratings", "doubt"), [([0, 1], "0 or 1"), ([1, 5], "stars")])
@pytest.mark.parametrize("size", [1, 2, 60])
def test_labels_and_stars_are_questioned_once(ratings, doubt, size):
    def feed(model):
        for batch in np.reshape(ratings * 30, (-1, size)):
            model.partial_fit(["a"] * size, ["b"] * size, batch)

    with pytest.warns(ts.TrollsignWarning, match=doubt) as notes:
        feed(ts.OnlineLearner())
    assert len(notes) == 1
    has_seen_a_negative = ts.OnlineLearner().partial_fit(["a"], ["b"], [-1])
    feed(pickle.loads(pickle.dumps(has_seen_a_negative)))
    feed(has_seen_a_negative)
