"""Attributes as users meet them: in frames, files, evaluations and saved models."""

import contextlib
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import trollsign as ts
from support import quiet
from trollsign.cli import main

N_ROWS, N_NODES = 3000, 200
ENGLISH = ["kind", "honest", "quick"], ["rude", "scam", "liar"], ["the", "a", "deal", "was", "he"]
CHINESE = ["可靠", "诚实", "很快"], ["骗子", "粗鲁", "说谎"], ["这个", "卖家", "交易", "我们", "他"]


def comments(signs, words, space, rng):
    good, bad, filler = words
    cues = np.where(signs > 0, rng.choice(good, len(signs)), rng.choice(bad, len(signs)))
    around = rng.choice(filler, (len(signs), 4))
    return [space.join([*row[:2], cue, *row[2:]]) for row, cue in zip(around, cues, strict=True)]


def interactions(seed=0):
    """Random pairs with random signs, so that only the attributes can tell a sign."""
    rng = np.random.default_rng(seed)
    sources = rng.integers(N_NODES, size=N_ROWS)
    targets = (sources + rng.integers(1, N_NODES, N_ROWS)) % N_NODES
    signs = rng.choice([1, 1, -1], N_ROWS)
    hints = np.where(rng.random(N_ROWS) < 0.92, signs, -signs)
    frame = pd.DataFrame({"source": sources, "target": targets, "time": np.arange(N_ROWS)})
    frame["sign"] = np.where(rng.random(N_ROWS) < 0.6, signs, np.nan)
    frame["comment"] = comments(hints, ENGLISH, " ", rng)
    frame["chinese"] = comments(hints, CHINESE, "", rng)
    frame["score"] = np.exp(5 * (1.2 * signs + rng.normal(size=N_ROWS)))
    frame["extreme"] = np.where(hints > 0, 0, rng.choice([-4, 4], N_ROWS)) + rng.normal(size=N_ROWS)
    frame["forum"] = np.where(hints > 0, rng.choice(list("abc"), N_ROWS), "d")
    frame["code"] = 2 * rng.integers(20, size=N_ROWS) + (hints > 0)
    frame["flag"] = hints < 0
    frame.loc[::20, ["comment", "score", "forum"]] = None
    return frame, signs


FRAME, SIGNS = interactions()
BLANK = FRAME["sign"].isna().to_numpy()
USED = ["comment", "score", "forum"]


@pytest.fixture(scope="module")
def model():
    return ts.TrollStack().fit(ts.SignedGraph.from_frame(FRAME, attributes=USED, duplicates="keep"))


def scores_of(frame, **options):
    return np.asarray(ts.predict(frame, **options)["predicted_score"])


@pytest.mark.parametrize(
    "name", ["comment", "chinese", "score", "extreme", "forum", "code", "flag"]
)
def test_each_kind_of_attribute_is_learned(name):
    assert ts.metrics.auc(SIGNS[BLANK], scores_of(FRAME, attributes=[name])[BLANK]) > 0.87


def test_no_attribute_is_used_unasked():
    assert ts.metrics.auc(SIGNS[BLANK], scores_of(FRAME)[BLANK]) < 0.56


def test_shuffled_signs_cannot_be_predicted_even_on_known_rows():
    rng = np.random.default_rng(1)
    signs = rng.permutation(SIGNS)
    frame = FRAME.assign(sign=np.where(BLANK, np.nan, signs), who="u" + FRAME["source"].astype(str))
    frame["unique"] = [f"row number {row} of many" for row in range(N_ROWS)]
    nodes = pd.DataFrame({"id": range(N_NODES), "bio": [f"I am user {n}" for n in range(N_NODES)]})
    scores = scores_of(frame, attributes=[*USED, "who", "unique"], node_attributes=nodes)
    for rows in (BLANK, ~BLANK):
        assert abs(ts.metrics.auc(signs[rows], scores[rows]) - 0.5) < 0.05


def test_the_comments_on_a_targets_blank_edges_tell_of_its_other_edges():
    rng = np.random.default_rng(2)
    signs = np.where(FRAME["target"] % 3, 1, -1)
    is_labelled, is_silent = FRAME["target"] < N_NODES // 2, rng.random(N_ROWS) < 0.3
    frame = FRAME.assign(sign=np.where(is_labelled, signs, np.nan))
    frame["comment"] = np.where(is_silent, "", comments(signs, ENGLISH, " ", rng))
    asked = ~is_labelled & is_silent
    assert ts.metrics.auc(signs[asked], scores_of(frame, attributes=["comment"])[asked]) > 0.9


@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("parties", [list("abcde"), [1, 2, 3, 4, 5]])
def test_node_attributes_tell_that_like_sides_with_like(parties, undirected):
    nodes = pd.DataFrame({"id": range(N_NODES), "party": np.resize(parties, N_NODES)})
    signs = np.where(FRAME["source"] % 5 == FRAME["target"] % 5, 1, -1)
    frame = FRAME.assign(sign=np.where(np.arange(N_ROWS) % 8, np.nan, signs))
    blank = frame["sign"].isna().to_numpy()
    with quiet():
        scores = scores_of(frame, node_attributes=nodes[::-1], undirected=undirected)
    assert ts.metrics.auc(signs[blank], scores[blank]) > 0.97


def test_pandas_polars_and_a_file_give_the_same_scores(here):
    expected = scores_of(FRAME, attributes=USED)
    assert np.array_equal(scores_of(pl.from_pandas(FRAME), attributes=USED), expected)
    FRAME.to_csv("log.csv", index=False)
    graph = ts.read_edges("log.csv", attributes=USED, duplicates="keep")
    assert np.allclose(ts.TrollStack().fit(graph).decision_function(BLANK), expected[BLANK])


def test_new_rows_may_hold_blanks_unseen_categories_and_new_accounts(model):
    rows = pd.DataFrame({"source": [1, 1, 1, 999], "target": [2, 2, 2, 998], "score": np.nan})
    rows["comment"] = ["he was honest", None, "a scam deal", "a scam deal"]
    rows["time"] = N_ROWS
    rows["forum"] = ["never seen", "never seen", "never seen", "d"]
    good, blank, bad, stranger = model.predict_frame(rows)["predicted_probability"]
    assert good > blank > bad
    assert stranger < 0.5


def test_a_missing_column_is_named(model):
    with pytest.raises(ts.InputError, match="forum"):
        model.predict_frame(FRAME.drop(columns="forum"))


def test_explain_gives_each_attribute_its_part(model):
    parts = model.explain(BLANK)
    assert list(parts.attributes) == USED
    assert np.allclose(parts.total, model.decision_function(BLANK), atol=1e-4)
    assert ts.metrics.auc(SIGNS[BLANK], parts.attributes["score"]) > 0.9


def test_saved_and_pickled_models_keep_their_scores(model, here):
    new, _ = interactions(seed=3)
    model.save("model.trollsign")
    for copy in (ts.load("model.trollsign"), pickle.loads(pickle.dumps(model))):
        assert np.array_equal(copy.decision_function(), model.decision_function())
        assert copy.predict_frame(new).equals(model.predict_frame(new))


def test_the_command_line_reads_the_attributes_of_pairs(model, here, capsys):
    new, signs = interactions(seed=3)
    model.save("model.trollsign")
    new.drop(columns="sign").to_csv("new.csv", index=False)
    new.drop(columns=["sign", "score"]).to_csv("lacking.csv", index=False)
    command = ["predict", "model.trollsign", "-o", "out.csv", "--pairs"]
    with pytest.raises(SystemExit, match="2"):
        main([*command, "lacking.csv"])
    assert "'score'" in capsys.readouterr().err
    with contextlib.suppress(SystemExit):
        main([*command, "new.csv"])
    scores = pd.read_csv("out.csv").filter(like="score").iloc[:, -1]
    assert ts.metrics.auc(signs, scores) > 0.95


@pytest.mark.parametrize(
    "protocol", ["hidden", "pairs", "future", "newcomers", "rolling", "budget"]
)
def test_every_protocol_uses_the_attributes(protocol):
    graph = ts.SignedGraph.from_frame(FRAME.assign(sign=SIGNS), attributes=USED, duplicates="keep")
    options = {"rolling": {"every": 1000}}.get(protocol, {"repeats": 1})
    with quiet():
        results = ts.evaluate(graph, "stack", protocol=protocol, **options)
    assert results[-1].auc > 0.9


def test_audit_doubts_the_signs_that_the_attributes_contradict():
    flipped = np.flatnonzero(~BLANK)[::60]
    frame = FRAME.copy()
    frame.loc[flipped, "sign"] *= -1
    graph = ts.SignedGraph.from_frame(frame, attributes=USED, duplicates="keep")
    doubted = ts.audit(ts.TrollStack().fit(graph)).edges[: len(flipped)]
    assert np.isin(doubted, flipped).mean() > 0.5


def test_suggest_prefers_the_rows_that_the_attributes_leave_open():
    is_silent = np.arange(N_ROWS) % 5 == 0
    texts = comments(SIGNS, ENGLISH, " ", np.random.default_rng(4))
    frame = FRAME.assign(comment=np.where(is_silent, "", texts))
    graph = ts.SignedGraph.from_frame(frame, attributes=["comment"], duplicates="keep")
    assert is_silent[ts.suggest(graph, 100)].mean() > 0.6


def test_a_rating_is_learned_from_the_attributes():
    ratings = SIGNS * (1 + FRAME["code"] // 8)
    frame = FRAME.assign(sign=ratings.mask(BLANK))
    found = ts.predict(frame, ts.RatingRegressor(), attributes=["code", "score"])
    errors = (found["predicted_rating"] - ratings)[BLANK]
    assert errors.std() < 0.6 * ratings.std()


@pytest.mark.parametrize(
    ("column", "symptom"),
    [
        (FRAME["comment"].mask(BLANK), "filled in on 96% of the labelled rows, but on 0%"),
        (np.where(SIGNS > 0, "approved", "banned"), "gives the sign of nearly every"),
        (FRAME["forum"].mask(BLANK, "pending"), "says the same on all the others"),
    ],
)
def test_a_likely_leak_gets_a_warning(column, symptom):
    with pytest.warns(ts.TrollsignWarning) as caught:
        ts.predict(FRAME.assign(review=column), attributes=["review"])
    [note] = [str(each.message) for each in caught if each.message.code == "attribute_leak"]
    assert "'review'" in note
    assert symptom in note


def test_neutral_ratings_do_not_hide_a_leak():
    stars = (3.0 + 2 * FRAME["sign"]).where(~BLANK).mask(np.arange(len(FRAME)) % 4 == 0, 3)
    frame = FRAME.assign(sign=stars, review=FRAME["comment"].mask(stars.isna()))
    with pytest.warns(ts.TrollsignWarning) as caught:
        ts.predict(frame, midpoint=3, attributes=["review"])
    assert "attribute_leak" in [each.message.code for each in caught]
