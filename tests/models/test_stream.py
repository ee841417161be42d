"""TrollStream's promises: causality, batching, saving, and its accuracy on real streams."""

import io
import pickle
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trollsign as ts
from support import ends, quiet, threaded
from trollsign.graph._internals import with_attributes
from trollsign.models._internals import prediction_columns
from trollsign.models._stream_engine import TIES
from trollsign.schema._attributes import AttributeTable

EVENTS = st.lists(
    st.tuples(
        st.integers(0, 5),
        st.sampled_from([0, 1, 2, "a", "b"]),
        st.sampled_from([-3, -1, 0, 1, 1, 7]),
        st.sampled_from([np.nan, 0, 0, 1, 2.5, -4, 1000, -1000]),
    ),
    min_size=1,
    max_size=40,
)


def columns_of(events):
    """The last entry of an event is the step from the time before it, or NaN for no time."""
    sources, targets, ratings, steps = map(list, zip(*events, strict=True))
    return sources, targets, ratings, np.where(np.isnan(steps), np.nan, np.nancumsum(steps))


def answers(columns, model=None, rows=slice(None)):
    with quiet():
        return (model or ts.TrollStream()).predict_proba_and_learn(*(c[rows] for c in columns))


@pytest.fixture(scope="module")
def stream(planted):
    """About ten events a day, some of them repeats."""
    order = np.random.default_rng(0).integers(planted.n_edges, size=8000)
    return *ends(planted, order), planted.signs[order] * (1 + order % 3), np.arange(8000) // 10


@given(EVENTS, st.sampled_from(TIES), st.data())
def test_batches_saving_and_questions_in_between_change_nothing(events, ties, data):
    columns, cut = columns_of(events), data.draw(st.integers(0, len(events)))
    model = ts.TrollStream(ties=ties)
    first = answers(columns, model, slice(cut))
    model.predict_proba_pairs(columns[0], columns[1], columns[3])
    rest = answers(columns, pickle.loads(pickle.dumps(model)), slice(cut, None))
    whole = answers(columns, ts.TrollStream(ties=ties))
    assert np.array_equal(np.concatenate([first, rest]), whole)


@given(EVENTS, st.sampled_from(TIES))
def test_a_pair_is_scored_as_if_it_came_next(events, ties):
    columns, model = columns_of(events), ts.TrollStream(ties=ties)
    answers(columns, model, slice(-1))
    source, target, _, time = (column[-1:] for column in columns)
    asked, parts = (f(source, target, time) for f in (model.predict_proba_pairs, model.explain))
    assert sum(parts) == pytest.approx(model.decision_function_pairs(source, target, time))
    assert asked == pytest.approx(answers(columns, model, slice(-1, None)), abs=1e-5)


@pytest.mark.parametrize("day", [0, 1, 300, 799])
def test_later_signs_and_those_of_the_same_moment_are_not_seen(stream, day):
    sources, targets, ratings, times = stream
    changed = answers((sources, targets, np.where(times >= day, -9 * ratings, ratings), times))
    same = (changed == answers(stream)).all(axis=1)
    assert same[times <= day].all()
    assert not same[times > day].any()


def test_threads_and_a_saved_file_change_nothing(stream, tmp_path):
    model = ts.TrollStream()
    with threaded(3, grain=256):
        first = answers(stream, model, slice(4005))
        model.save(tmp_path / "state")
        rest = answers(stream, model := ts.load(tmp_path / "state"), slice(4005, None))
    whole = answers(stream)
    assert np.array_equal(np.concatenate([first, rest]), whole)
    assert model.n_events_ == 8000
    assert model.mistakes_ == np.sum((whole[:, 1] >= 0.5) != (stream[2] > 0))


def test_units_change_nothing(stream):
    sources, targets, ratings, times = stream
    assert np.allclose(answers((sources, targets, ratings / 64, times / 8 - 9)), answers(stream))


@pytest.mark.parametrize("timed", [True, False])
def test_it_learns_and_is_calibrated(stream, timed):
    chances, signs = answers(stream[: 3 + timed])[4000:], stream[2][4000:]
    assert ts.metrics.auc(signs, chances[:, 1]) > 0.88
    assert ts.metrics.calibration_error(signs, chances) < 0.03


def test_a_pairs_earlier_signs_are_evidence():
    rng = np.random.default_rng(0)
    sources, targets = rng.integers(60, size=(2, 20_000))
    signs = rng.choice([-1, 1], (60, 60))[sources, targets]
    assert (
        ts.metrics.accuracy(signs[-2000:], answers((sources, targets, signs))[-2000:, 1] - 0.5)
        > 0.95
    )


def test_a_sign_may_follow_its_event(stream):
    sources, targets, ratings, _ = (column[:500] for column in stream)
    twice = np.repeat(sources, 2), np.repeat(targets, 2), np.ravel([0 * ratings, ratings], "F")
    assert np.array_equal(answers(twice)[::2], answers((sources, targets, ratings)))


def test_a_late_row_joins_the_present_moment_and_is_learned(stream):
    sources, targets, ratings, times = stream
    late, model = np.where(np.arange(8000) % 10 == 5, times - 3, times), ts.TrollStream()
    assert np.array_equal(answers((sources, targets, ratings, late), model), answers(stream))
    assert (model.late_rows_, model.n_events_, model.latest_time_) == (800, 8000, 799)


@pytest.mark.parametrize("at", [0, 1, 2000])
@pytest.mark.parametrize("wild", [1e9, -1e9])
def test_one_wild_time_does_no_lasting_harm(stream, at, wild):
    times = stream[3].astype(float)
    times[at] = wild
    assert ts.metrics.auc(stream[2][4000:], answers((*stream[:3], times))[4000:, 1]) > 0.88


def test_the_scale_of_time_settles_where_most_nodes_are_idle_for_long():
    rng = np.random.default_rng(0)
    sources, targets = (100_000 * rng.random((2, 300_000)) ** 3).astype(int)
    model = ts.TrollStream().partial_fit(sources, targets, rng.choice([-1, 1], 300_000))
    assert np.abs(model._state().arrays["clock"]).max() < 1e6


@pytest.mark.parametrize("ties", TIES)
def test_extreme_numbers_stay_finite(stream, ties):
    rng = np.random.default_rng(0)
    ratings, times = (10.0 ** rng.integers(-300, 300, 8000) for _ in range(2))
    columns = *stream[:2], np.sign(stream[2]) * ratings, np.sort(times * rng.choice([-1, 1], 8000))
    assert np.isfinite(answers(columns, model := ts.TrollStream(ties=ties))).all()
    assert pickle.loads(pickle.dumps(model)).n_events_ == 8000


@pytest.mark.parametrize(
    "bad",
    [
        ([1, None], [2, 3], [1, 1]),
        ([1, 2], [2, 3], [1, "maybe"]),
        ([1], [2], [1], ["soon"]),
        ([1], [2], [1], [1, 2]),
    ],
)
def test_a_batch_with_a_bad_row_changes_nothing(stream, bad):
    model = ts.TrollStream().partial_fit(*stream)
    before = pickle.dumps(model)
    with pytest.raises(ts.InputError):
        model.partial_fit(*bad)
    assert pickle.dumps(model) == before


def test_fit_replays_a_graph_in_time_order(planted):
    times = np.random.default_rng(0).permutation(planted.n_edges)
    graph = ts.SignedGraph.from_edges(*ends(planted, slice(None)), planted.signs, times=times)
    order = np.argsort(times)
    replayed = ts.TrollStream().partial_fit(*ends(graph, order), graph.signs[order], times[order])
    scores = ts.TrollStream().fit(graph).decision_function(order)
    asked = replayed.decision_function_pairs(*ends(graph, order), times[order])
    assert np.array_equal(scores, asked)


@pytest.fixture(scope="module")
def fitted(stream):
    """A model of a graph with repeated pairs, a fifth of whose signs are unknown."""
    sources, targets, ratings, times = stream
    ratings = np.where(np.arange(8000) % 5, ratings, np.nan)
    graph = ts.SignedGraph.from_edges(sources, targets, ratings, times=times, duplicates="keep")
    return ts.TrollStream().fit(graph)


def test_each_row_of_a_repeated_pair_is_an_event(fitted):
    assert fitted.graph_.has_repeats
    assert fitted.n_events_ == 6400
    assert repr(fitted) == f"<TrollStream() after 6,400 events, with {fitted.mistakes_} mistakes>"


def test_edges_are_scored_and_explained_at_their_own_times(fitted):
    graph, edges = fitted.graph_, np.arange(0, 8000, 7)
    pairs = *ends(graph, edges), graph.times[edges]
    parts = fitted.explain(edges)
    assert sum(parts) == pytest.approx(fitted.decision_function(edges))
    assert np.array_equal(fitted.predict_proba(edges), fitted.predict_proba_pairs(*pairs))
    for same in (fitted.explain(edges=edges), fitted.explain(*pairs), fitted.explain_pairs(*pairs)):
        assert same.to_frame().equals(parts.to_frame())
    assert list(parts.to_frame())[:4] == ["source", "target", "time", "from_source"]
    with pytest.raises(ts.InputError, match="either edges alone"):
        fitted.explain(edges, times=pairs[2])


def test_a_known_edge_is_scored_for_a_table_without_its_own_sign(planted):
    signs = np.random.default_rng(0).choice([-1, 1], planted.n_edges)
    model = ts.TrollStream().fit(ts.SignedGraph.from_edges(*ends(planted, slice(None)), signs))
    columns = prediction_columns(model, np.arange(planted.n_edges), explain=True)
    assert ts.metrics.auc(signs, columns["predicted_score"]) == pytest.approx(0.5, abs=0.03)
    parts = [column for name, column in columns.items() if name.startswith("from_")]
    assert sum(parts) == pytest.approx(columns["predicted_score"])


def test_attributes_are_refused(planted):
    notes = AttributeTable.from_columns({"note": np.arange(planted.n_edges)})
    with pytest.raises(ts.InputError, match="cannot use attributes"):
        ts.TrollStream().fit(with_attributes(planted, edges=notes))
    with pytest.raises(ts.InputError, match="cannot use attributes"):
        ts.TrollStream().predict_proba_pairs([1], [2], attributes={"note": [3]})


@pytest.mark.parametrize("way", ["partial_fit", "fit"])
def test_the_unit_of_time_is_kept_with_the_model(stream, way):
    """Alone, 20000102 looks like a date."""
    sources, targets, ratings = (column[:100] for column in stream[:3])
    times, model = 20_000_000 + np.arange(100), ts.TrollStream()
    if way == "fit":
        model.fit(ts.SignedGraph.from_edges(sources, targets, ratings, times=times))
    else:
        model.partial_fit(sources, targets, ratings, times)
    for copy in (model, pickle.loads(pickle.dumps(model))):
        together = copy.decision_function_pairs(sources[:2], targets[:2], [20_000_102, 20_000_199])
        assert copy.decision_function_pairs(sources[:1], targets[:1], [20_000_102]) == together[0]
    assert model.partial_fit([1], [2], [-1], [20_000_102]).latest_time_ == 20_000_102


def test_ties_in_order_see_the_rows_above_them(stream):
    sources, targets, ratings, times = stream
    changed = np.where(np.arange(8000) >= 4003, -ratings, ratings)
    before, after = (
        answers((sources, targets, each, times), ts.TrollStream(ties="in_order"))
        for each in (ratings, changed)
    )
    assert np.array_equal(before[:4004], after[:4004])
    assert (before[4004:4010] != after[4004:4010]).all()


def test_the_rule_for_ties_matters_only_where_there_are_ties(stream):
    columns = *stream[:3], np.cumsum(np.random.default_rng(0).pareto(1, 8000))
    assert np.array_equal(answers(columns, ts.TrollStream(ties="in_order")), answers(columns))


@pytest.mark.parametrize("rows_per_time", [1000, 8000])
def test_ties_that_hide_much_get_one_note(stream, rows_per_time):
    columns, model = (*stream[:3], np.arange(8000) // rows_per_time), ts.TrollStream()
    with pytest.warns(ts.TrollsignWarning, match="in_order") as notes:  # noqa: PT031
        model.partial_fit(*(column[:4000] for column in columns))
        model.partial_fit(*(column[4000:] for column in columns))
    assert [note.message.code for note in notes] == ["costly_ties"]
    assert ts.TrollStream(ties="in_order").partial_fit(*columns).mistakes_ < model.mistakes_


@pytest.mark.parametrize("ties", TIES)
@pytest.mark.parametrize("first", [0, 1, 49])
def test_a_wild_date_in_every_fiftieth_row_freezes_nothing(stream, ties, first):
    times = np.arange(8000.0)
    times[first::50] = 1e11
    model = ts.TrollStream(ties=ties)
    chances = answers((*stream[:3], times), model)
    assert ts.metrics.auc(stream[2][4000:], chances[4000:, 1]) > 0.88
    assert model.late_rows_ < 5


def test_threads_may_share_a_model(stream):
    model = ts.TrollStream()

    def feed(start):
        answers(stream[:3], model, slice(start, start + 500))
        return model.predict_proba_pairs([1], [2])

    with ThreadPoolExecutor(4) as pool:
        assert np.isfinite(list(pool.map(feed, range(0, 8000, 500)))).all()
    assert model.n_events_ == 8000


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("ends", lambda array: array + 1000, "out of range"),
        ("nodes", lambda array: array[1:], "wrong size"),
        ("nodes", lambda array: -array, "unsound"),
        ("covariance", lambda array: array * np.nan, "not finite"),
        ("covariance", lambda array: -array, "unsound"),
    ],
)
def test_a_damaged_state_is_refused(stream, tmp_path, name, change, cause):
    ts.TrollStream().partial_fit(*stream).save(tmp_path / "state")
    damaged = io.BytesIO()
    with zipfile.ZipFile(tmp_path / "state") as old, zipfile.ZipFile(damaged, "w") as new:
        for member in old.namelist():
            with new.open(member, "w") as file:
                if member == f"{name}.npy":
                    np.save(file, change(np.load(old.open(member))))
                else:
                    file.write(old.read(member))
    with pytest.raises(ts.InputError, match=cause):
        ts.load(io.BytesIO(damaged.getvalue()))


@pytest.mark.parametrize(
    "name", ["nodes", "pasts", "waiting", "mood", "means", "covariance", "clock"]
)
def test_no_edited_number_gives_a_probability_that_is_not_finite(stream, name):
    columns = [column[:305] for column in stream]
    state, random = ts.TrollStream().partial_fit(*columns)._state(), np.random.default_rng(0)
    size, n_refused = len(state.arrays[name]), 0
    for at in random.permutation(size)[:20]:
        for value in (3e38, -3e38, 1e8, -1, 0):
            edited = state.arrays[name].copy()
            edited[at::64] = value
            try:
                model = ts.TrollStream._from_state(
                    state._replace(arrays=state.arrays | {name: edited})
                )
            except ValueError:
                n_refused += 1
                continue
            assert np.isfinite(model.decision_function_pairs(*columns[:2])).all()
            assert np.isfinite(answers((*columns[:3], columns[3] + 40), model)).all()
    assert n_refused


@pytest.mark.parametrize(
    ("case", "ties"),
    [*((case, "in_order") for case in ("D", "Y", "one time", "wild")), ("wild", "unseen")],
)
def test_coarse_and_wild_dates_cost_few_mistakes_on_otc(real, case, ties):
    graph = real("bitcoin-otc")
    order = np.argsort(graph.times, kind="stable")
    dates = graph.times[order].astype("datetime64[s]")
    if case == "wild":
        dates[49::50] = np.datetime64("9999-12-31")
    elif case == "one time":
        dates[:] = dates[0]
    else:
        dates = dates.astype(f"datetime64[{case}]")
    model = ts.TrollStream(ties=ties).partial_fit(*ends(graph, order), graph.ratings[order], dates)
    assert model.mistakes_ < 1500


@pytest.mark.parametrize(
    ("name", "floor"), [("bitcoin-alpha", 0.885), ("bitcoin-otc", 0.93), ("wikipedia", 0.915)]
)
def test_the_last_fifth_of_a_real_stream(real, name, floor):
    graph = real(name)
    order = np.argsort(graph.times, kind="stable")
    ratings = graph.signs * (1 if graph.weights is None else graph.weights)
    chances = answers((*ends(graph, order), ratings[order], graph.times[order]))
    last = slice(round(0.8 * graph.n_edges), None)
    assert ts.metrics.auc(ratings[order][last], chances[last, 1]) >= floor
    assert ts.metrics.calibration_error(ratings[order][last], chances[last]) <= 0.025
