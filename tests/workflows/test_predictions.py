"""`write_predictions`: repeated pairs, attributes, excluded accounts, ratings and decisions."""

import numpy as np
import pandas as pd
import pytest

import trollsign as ts
from trollsign import workflows

pytestmark = [
    pytest.mark.filterwarnings("ignore::trollsign.TrollsignWarning"),
    pytest.mark.usefixtures("here"),
]


@pytest.fixture
def log(here):
    """The rows of `log.csv`, with repeats and self-loops. The comment tells the sign."""
    rng = np.random.default_rng(0)
    stars = rng.choice([1, 2, 3, 4, 5], 1200, p=[0.15, 0.1, 0.05, 0.3, 0.4])
    frame = pd.DataFrame(
        {
            "rater": [f"u{at}" for at in rng.integers(40, size=1200)],
            "rated": [f"u{at}" for at in rng.integers(40, size=1200)],
            "stars": np.where(rng.random(1200) < 0.7, stars, np.nan),
            "comment": np.where(stars < 3, "never arrived", "all fine"),
        }
    )
    frame.to_csv("log.csv", index=False)
    return frame


def predicted(*model, path="log.csv", **options):
    scale = {"midpoint": 3} if path == "log.csv" else {}
    workflows.write_predictions(path, "out.csv", *model, **scale, **options)
    return pd.read_csv("out.csv")


@pytest.mark.parametrize(("model", "attributes"), [("stack", ["comment"]), ("blc-tu", None)])
def test_all_rows_are_scored_as_in_a_frame(log, model, attributes):
    written = predicted(model, all_rows=True, attributes=attributes)
    expected = ts.predict(log, model, midpoint=3, attributes=attributes)
    pd.testing.assert_frame_equal(written, expected, check_dtype=False, atol=1e-6)


def test_kept_columns_keep_repeats_unless_told_otherwise(log):
    kept = predicted("blc-tu", keep_columns=True)
    assert kept.equals(predicted("blc-tu", keep_columns=True, duplicates="keep"))
    assert not kept.equals(predicted("blc-tu", keep_columns=True, duplicates="last"))
    assert len(kept) == (log["stars"].isna() | (log["stars"] == 3)).sum()


def test_a_baseline_that_cannot_take_repeats_still_keeps_columns(log):
    merged = predicted("triads", keep_columns=True, duplicates="last")
    assert predicted("triads", keep_columns=True).equals(merged)


def test_pairs_are_read_with_the_models_columns_and_attributes(log):
    pairs = {"comment": ["never arrived", "all fine"], "rated": "u2", "rater": "new"}
    pd.DataFrame(pairs).to_csv("pairs.csv", index=False)
    direct = predicted(pairs="pairs.csv", attributes=["comment"])
    assert direct[["source", "sign"]].values.tolist() == [["new", -1], ["new", 1]]
    workflows.fit_model("log.csv", midpoint=3, attributes=["comment"]).save("m.model")
    assert predicted(path="m.model", pairs="pairs.csv").equals(direct)
    pd.DataFrame(pairs).drop(columns="comment").to_csv("pairs.csv", index=False)
    with pytest.raises(ts.InputError) as caught:
        predicted(path="m.model", pairs="pairs.csv")
    assert caught.value.code == "missing_attribute"


@pytest.mark.parametrize("options", [{}, {"all_rows": True}])
def test_excluding_accounts_is_like_deleting_their_rows(log, options):
    workflows.write_table({"node": ["u1", "u7", "nobody"]}, "banned.csv")
    with pytest.warns(ts.TrollsignWarning, match="lacks 1 id"):
        excluded = predicted("blc-tu", exclude="banned.csv", **options)
    log[~log[["rater", "rated"]].isin(["u1", "u7"]).any(axis=1)].to_csv("log.csv", index=False)
    assert excluded.equals(predicted("blc-tu", **options))


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("ash\n007\nAnn Lee", ["ash", "007", "Ann Lee"]),
        ("12\n", ["12"]),
        ("reason,user\nspam,'@ash\n", ["@ash"]),
        ("ash,spam\nbirch,abuse\n", ["ash", "birch"]),
        ("node\n", []),
        ("", []),
    ],
)
def test_a_list_of_accounts_may_have_a_header_or_none(here, text, ids):
    (here / "ids.txt").write_text(text)
    assert workflows.read_ids("ids.txt") == ids


def test_rows_without_an_id_are_skipped_on_request(log):
    log.loc[::9, "rated"] = None
    log.to_csv("log.csv", index=False)
    written = predicted("blc-tu", all_rows=True, missing_ids="drop")
    assert written[log.columns].equals(log.dropna(subset="rated").reset_index(drop=True))


def test_a_model_of_ratings_predicts_the_blanks_on_the_users_scale(log):
    written = predicted("rating", keep_columns=True, attributes=["comment"])
    assert list(written.columns) == [*log.columns, "predicted_rating"]
    assert len(written) == log["stars"].isna().sum()
    assert ((written["predicted_rating"] < 3) == (written["comment"] != "all fine")).all()
    assert list(predicted("rating").columns) == ["source", "target", "rating"]


def test_decisions_follow_the_thresholds_and_the_note_counts_the_queue(log):
    log.loc[::2, "comment"] = "no comment"
    log[log["rater"] != log["rated"]].to_csv("log.csv", index=False)
    options = {"attributes": ["comment"], "duplicates": "keep"}
    with pytest.warns(ts.TrollsignWarning) as notes:
        written = predicted(all_rows=True, precision=0.9, **options)
    queue = written[written["stars"].isna() | (written["stars"] == 3)]
    counts = queue["decision"].value_counts()
    model = workflows.fit_model("log.csv", midpoint=3, **options)
    assert counts["negative"] == ts.precision_threshold(model, 0.9).flagged
    assert set(queue["decision"][queue["comment"] == "all fine"]) == {"positive"}
    assert set(queue["comment"][queue["decision"] == "review"]) == {"no comment"}
    (note,) = [str(each.message) for each in notes if each.message.code == "review_queue"]
    assert f"has {counts['review']:,} rows of the {len(queue):,}" in note


def test_a_request_that_the_model_cannot_meet_is_refused_before_reading():
    with pytest.raises(ts.InputError, match="needs probabilities"):
        predicted("blc-t", path="absent.csv", precision=0.9)
    with pytest.raises(ts.InputError, match="not a sum of parts"):
        predicted("rating", path="absent.csv", explain=True)
    with pytest.raises(ts.InputError, match="predicts ratings"):
        workflows.write_audit("absent.csv", "out.csv", "rating")


def test_the_callers_model_is_left_unfitted(log):
    predicted(model := ts.BLC())
    with pytest.raises(ts.NotFittedError):
        model.predict()


@pytest.mark.parametrize(
    ("name", "options", "n_rows"),
    [
        ("amazon-instruments", {"midpoint": 3, "bipartite": True}, 10_261),
        ("otc-notes", {}, 35_857),
        ("polis-uberx", {}, 43_211),
        ("reddit-top500", {}, 171_669),
    ],
)
def test_every_row_of_a_real_table_comes_back(tables, name, options, n_rows):
    path = tables / f"{name}.csv.gz"
    workflows.write_predictions(path, "out.csv", "blc-tu", all_rows=True, raw_ids=True, **options)
    given, written = (pd.read_csv(each, dtype=str) for each in (path, "out.csv"))
    assert len(written) == n_rows
    assert written.iloc[:, :3].equals(given.iloc[:, :3])
    assert written["predicted_sign"].notna().all()
