import numpy as np
import pytest

import trollsign as ts


def test_a_split_hides_known_signs_only(planted):
    graph = planted.hide_signs(range(1000))
    train, test = ts.split(graph, 0.15, seed=4)
    assert (len(train.known_edges), len(test)) == (750, 4250)
    assert np.array_equal(np.union1d(train.known_edges, test), graph.known_edges)
    assert np.array_equal(test, ts.split(graph, 0.15, seed=4)[1])
    assert not np.array_equal(test, ts.split(graph, 0.15, seed=5)[1])


def test_batch_models_share_their_splits_and_active_ones_choose_their_own(planted):
    models = {"a": ts.BLC(), "b": "blc-tu", "c": "alcone-t"}
    a, b, c = results = ts.evaluate(planted, models, 0.3, repeats=3)
    assert a[1:-1] == b[1:-1]
    assert a.queried == pytest.approx(0.3)
    assert a.mcc_sd > 0
    assert c.train_fraction is None
    assert c.queried == pytest.approx(len(set(planted.sources.tolist())) / 6000)
    assert f"{100 * a.mcc:.2f}" in repr(results)
    assert results.to_frame()["model"].tolist() == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("blc",), "must be one of"),
        (([],), "empty"),
        (("blc-t", 1.0), "nothing to test"),
        (("blc-t", 15), "from 0 to 1"),
    ],
)
def test_a_bad_request_is_refused(arguments, cause, planted):
    with pytest.raises(ts.InputError, match=cause):
        ts.evaluate(planted, *arguments)
