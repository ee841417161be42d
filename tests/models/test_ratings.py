"""RatingRegressor, and the additive effects that it is compared with."""

import pickle

import numpy as np
import pandas as pd
import pytest

import trollsign as ts
from support import changed, quiet, threaded
from trollsign.graph._internals import without_times
from trollsign.models import RatingRegressor
from trollsign.models._ratings import additive_ratings

#: The highest RMSE with 90% known, without and with times.
CEILINGS = {"bitcoin-alpha": (2.16, 2.0), "bitcoin-otc": (2.32, 2.2)}


def reviews(count=3000):
    """Stars from additive effects, with a column that tells part of the rest."""
    rng = np.random.default_rng(0)
    users, items = np.divmod(rng.permutation(120 * 80)[:count], 80)
    mood = rng.normal(0, 0.6, count)
    exact = 3.3 + rng.normal(0, 0.7, 120)[users] + rng.normal(0, 0.7, 80)[items] + mood
    stars = exact.round().clip(1, 5)
    return pd.DataFrame({"source": users, "target": items, "rating": stars, "mood": mood})


def graph_from(frame, **options):
    with quiet():
        return ts.SignedGraph.from_frame(frame, sign="rating", bipartite=True, **options)


def rmse(graph, test, predicted):
    return np.sqrt(np.mean((predicted - graph.ratings[test]) ** 2))


def held_out(graph, model=None):
    """A model without a random tenth of the ratings, and that tenth."""
    test = np.sort(np.random.default_rng(0).permutation(graph.n_edges)[: graph.n_edges // 10])
    return (model or RatingRegressor()).fit(graph.hide_signs(test)), test


@pytest.fixture(scope="module")
def stars():
    return graph_from(reviews(), midpoint=3)


@pytest.mark.parametrize("name", CEILINGS)
def test_the_bitcoin_ratings_are_predicted_well(real, name):
    for graph, ceiling in zip((without_times(real(name)), real(name)), CEILINGS[name], strict=True):
        model, test = held_out(graph)
        assert rmse(graph, test, model.predict(test)) < ceiling


@pytest.mark.parametrize(
    ("factor", "shift", "midpoint"), [(1, 0, 3), (1, 0, None), (-20, 7, None), (1e-9, 0, None)]
)
def test_any_scale_is_predicted_within_its_range_as_well_as_by_the_true_model(
    factor, shift, midpoint
):
    frame = reviews()
    graph = graph_from(frame.assign(rating=factor * frame.rating + shift), midpoint=midpoint)
    model, test = held_out(graph)
    predicted, additive = model.predict(test), additive_ratings(model.graph_, test)
    assert graph.ratings.min() <= predicted.min() < predicted.max() <= graph.ratings.max()
    assert rmse(graph, test, additive) < 0.7 * graph.ratings.std()
    assert rmse(graph, test, predicted) < 1.04 * rmse(graph, test, additive)


def test_neutral_ratings_are_learned_from():
    frame = reviews()
    frame.loc[frame.target < 10, "rating"] = 3
    frame.loc[frame.target >= 10, "rating"] = 5
    model = RatingRegressor().fit(graph_from(frame, midpoint=3))
    assert model.predict_pairs([0, "new"], [4, 4]) == pytest.approx([3, 3], abs=0.15)


@pytest.mark.parametrize("ratings", [[4, None, None], [3, 3, None], [2, 5, None]])
def test_a_few_ratings_give_answers_within_their_range(ratings):
    graph = graph_from({"source": [1, 1, 2], "target": [1, 2, 2], "rating": ratings}, midpoint=3)
    predicted = RatingRegressor().fit(graph).predict()
    assert np.nanmin(graph.ratings) <= predicted.min()
    assert predicted.max() <= np.nanmax(graph.ratings)


def test_signs_alone_are_refused(planted):
    with pytest.raises(ts.InputError, match="signs alone") as refusal:
        RatingRegressor().fit(planted)
    assert refusal.value.code == "no_ratings"


def test_an_explanation_is_refused(stars):
    with pytest.raises(ts.InputError, match="cannot explain"):
        RatingRegressor().fit(stars).explain([0])


def test_shuffled_ratings_teach_nothing_even_about_known_edges():
    frame = reviews(8000)
    frame["rating"] = np.random.default_rng(1).permutation(frame.rating)
    graph = graph_from(frame, midpoint=3)
    correlation = np.corrcoef(RatingRegressor().fit(graph).predict(), graph.ratings)[0, 1]
    assert abs(correlation) < 5 / np.sqrt(8000)


def test_an_attribute_lowers_the_error(stars):
    plain, test = held_out(stars)
    informed, _ = held_out(graph_from(reviews(), midpoint=3, attributes=["mood"]))
    errors = [rmse(stars, test, model.predict(test)) for model in (informed, plain)]
    assert errors[0] < 0.7 * errors[1]


def test_the_other_rows_of_a_pair_lower_the_error():
    frame = reviews(800)
    frame["rating"] = np.random.default_rng(1).integers(1, 11, 800)
    graph = graph_from(pd.concat([frame] * 5), midpoint=5.5, duplicates="keep")
    model, test = held_out(graph)
    assert rmse(graph, test, model.predict(test)) < 0.25 * graph.ratings.std()


def test_an_undirected_pair_has_one_rating():
    frame = reviews().query("source < target")
    graph = ts.SignedGraph.from_frame(frame, sign="rating", midpoint=3, undirected=True)
    forward, backward = RatingRegressor().fit(graph).predict_pairs([3, 100], [100, 3])
    assert forward == backward


@pytest.mark.parametrize("boost", [False, True])
def test_saving_pickling_and_threads_keep_every_rating(boost, tmp_path):
    frame = reviews(1500).assign(time=np.arange(1500))
    graph = graph_from(frame, midpoint=3, time="time", attributes=["mood"])
    model, _ = held_out(graph, RatingRegressor(boost=boost))
    model.save(tmp_path / "model")
    with threaded(3, grain=64):
        again, _ = held_out(graph, RatingRegressor(boost=boost))
    pairs = [0, "new", 0, "new"], [1, 1, "new", "new"], [5, 700, None, 10**6]
    for copy in (ts.load(tmp_path / "model"), pickle.loads(pickle.dumps(model)), again):
        assert np.array_equal(copy.predict(), model.predict())
        assert np.array_equal(copy.predict_pairs(*pairs), model.predict_pairs(*pairs))


def test_a_file_without_its_sides_is_refused(stars, tmp_path):
    RatingRegressor().fit(stars).save(tmp_path / "model")
    damaged = changed((tmp_path / "model").read_bytes(), "model/sides.npy", np.zeros((1, 2, 3)))
    (tmp_path / "model").write_bytes(damaged.getvalue())
    with pytest.raises(ts.InputError):
        ts.load(tmp_path / "model")


def test_a_frame_gets_a_column_of_ratings():
    frame = reviews()
    truth = frame.rating[:300].copy()
    frame.loc[:299, "rating"] = np.nan
    with quiet():
        answered = ts.predict(frame, "rating", sign="rating", midpoint=3, bipartite=True)
    assert list(answered) == [*frame, "predicted_rating"]
    assert np.corrcoef(answered.predicted_rating[:300], truth)[0, 1] > 0.7
    model = RatingRegressor().fit(graph_from(frame, midpoint=3))
    asked = model.predict_frame(frame[["source", "target"]][:300])
    assert asked.predicted_rating.tolist() == pytest.approx(model.predict(np.arange(300)))
