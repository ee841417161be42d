import copy
import io
import pickle
import warnings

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


@pytest.mark.parametrize(
    ("models", "share", "protocol", "cause"),
    [
        ("blc-t", 0.8, "tomorrow", "must be one of"),
        (["blc-t", "alcone-t"], 0.8, "pairs", "alcone-t chooses its own signs"),
        ("blc-t", 0.9995, "newcomers", "sources leaves nothing"),
    ],
)
def test_a_protocol_that_cannot_be_followed_is_refused(models, share, protocol, cause, planted):
    with pytest.raises(ts.InputError, match=cause):
        ts.evaluate(planted, models, share, protocol=protocol)


def test_the_default_shares_depend_on_the_protocol(planted):
    def shares(*given, **options):
        results = ts.evaluate(planted, "blc-t", *given, repeats=1, **options)
        return [result.train_fraction for result in results]

    assert shares() == shares((0.15, 0.5, 0.9), protocol="pairs") == [0.15, 0.5, 0.9]
    assert shares(protocol="pairs") == [0.8]


@pytest.fixture(scope="module")
def newcomers(planted):
    return ts.evaluate(planted, ["blc-tu", "stack"], repeats=2, protocol="newcomers")


def test_a_result_has_ten_fields_and_keeps_its_other_attributes(newcomers):
    result = newcomers[1]
    assert len(result) == len(result._fields) == 10
    pickled = [pickle.loads(pickle.dumps(newcomers, protocol))[1] for protocol in (0, 2, 5)]
    for twin in (*pickled, copy.copy(result), copy.deepcopy(result), result._replace()):
        assert (twin, twin.role, repr(vars(twin))) == (result, "sources", repr(vars(result)))
    frame = newcomers.to_frame()
    assert tuple(frame.columns[:10]) == result._fields
    assert frame["log_loss"].isna().tolist() == [True, False, True, False]


def test_the_tables_are_narrow_and_show_the_constant(newcomers):
    text, stack = repr(newcomers), newcomers[1]
    assert max(map(len, text.splitlines())) <= 110
    assert f"{stack.log_loss:.3f} ({stack.constant_log_loss:.3f})" in text
    assert "nan" not in text


def test_repeated_fits_give_a_note_once():
    graph, show = ts.datasets.synthetic(20, 30, seed=0), warnings.showwarning
    for _ in range(2):
        with pytest.warns(ts.TrollsignWarning, match="rough") as notes:
            ts.evaluate(graph, "stack", [0.3, 0.5])
        assert len(notes) == 1
    assert warnings.showwarning is show


def test_each_role_has_curves_of_its_own(newcomers):
    figure = ts.plot.calibration(newcomers)
    figure.savefig(io.BytesIO(), format="png")
    _, sources, targets = figure.axes[0].lines
    for line, result in ((sources, newcomers[1]), (targets, newcomers[3])):
        assert line.get_xydata().tolist() == [list(point[:2]) for point in result.reliability]
    assert len(ts.plot.learning_curves(newcomers).legends[0].get_texts()) == 4
    with pytest.raises(ts.InputError, match="none of these results has probabilities"):
        ts.plot.calibration(newcomers[:1])
