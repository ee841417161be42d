"""A frame goes in, and the same frame comes out with our columns."""

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import trollsign as ts

OURS = ["predicted_sign", "predicted_score", "predicted_probability"]
COLUMNS = {"source": "who", "target": "whom", "sign": "mood"}

pytestmark = pytest.mark.filterwarnings("ignore::trollsign.TrollsignWarning")


@pytest.fixture(scope="module")
def rows():
    """Repeated pairs, self-loops and blank signs. Every fifth source is hostile."""
    random = np.random.default_rng(0)
    sources, targets = random.integers(0, 40, (2, 1500))
    is_hostile = (sources % 5 == 0) != (random.random(1500) < 0.1)
    return pd.DataFrame(
        {
            "note": np.where(is_hostile, "awful service", "kind and fast"),
            "whom": [f"u{node}" for node in targets],
            "who": [f"u{node}" for node in sources],
            "mood": np.where(random.random(1500) < 0.5, np.where(is_hostile, -1, 1), np.nan),
        }
    )


@pytest.fixture(scope="module")
def scored(rows):
    return ts.predict(rows, **COLUMNS)


def fitted(rows, model=None, **options):
    graph = ts.SignedGraph.from_frame(rows, duplicates="keep", **COLUMNS | options)
    return (model or ts.TrollStack()).fit(graph)


class Stream:
    """Offers nothing but the Arrow stream, and that only once."""

    def __init__(self, table):
        self._reader = table.to_reader(max_chunksize=400)

    def __arrow_c_stream__(self, requested_schema=None):
        return self._reader.__arrow_c_stream__(requested_schema)


def test_a_pandas_frame_keeps_its_rows_index_and_types(rows, scored):
    frame = rows.astype({"who": "category", "mood": "Int8"})
    frame[7] = pd.date_range("2024-01-01", periods=len(frame), tz="Asia/Tokyo")
    frame.index = pd.MultiIndex.from_arrays([np.arange(len(frame))[::-1] % 9, rows["who"]])
    frame.columns.name, frame.attrs = "field", {"origin": "shop"}
    before = frame.copy(deep=True)
    result = ts.predict(frame, time=False, **COLUMNS)
    assert list(result.columns) == [*frame.columns, *OURS]
    pd.testing.assert_frame_equal(result.drop(columns=OURS), before)
    assert result.attrs == before.attrs
    assert np.array_equal(result[OURS], scored[OURS])
    result.iloc[0, 0] = "changed"
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("make", "kind"),
    [
        (pl.from_arrow, pl.DataFrame),
        (lambda table: pl.from_arrow(table).lazy(), pl.LazyFrame),
        (lambda table: table, pa.Table),
        (lambda table: table.to_pydict(), dict),
        (duckdb.from_arrow, duckdb.DuckDBPyRelation),
        (Stream, pa.Table),
    ],
    ids=["polars", "lazy", "arrow", "dict", "duckdb", "stream"],
)
def test_every_kind_of_table_comes_back_with_the_same_scores(rows, scored, make, kind):
    table = pa.Table.from_pandas(rows)
    result = ts.predict(make(table), **COLUMNS)
    assert type(result) is kind
    result = pa.table(result.collect() if kind is pl.LazyFrame else result)
    assert result.column_names == [*table.column_names, *OURS]
    assert result.select(table.column_names).to_pydict() == table.to_pydict()
    assert np.array_equal(result["predicted_score"], scored["predicted_score"])


def test_blank_rows_and_self_loops_get_what_the_model_says(rows, scored):
    model, is_loop = fitted(rows), rows["who"] == rows["whom"]
    edges, loops = scored[~is_loop], scored[is_loop]
    blank = edges[edges["mood"].isna()]
    assert len(loops) > 10
    assert np.array_equal(blank["predicted_sign"], model.predict(model.graph_.unknown_edges))
    assert blank["predicted_probability"].tolist() == pytest.approx(
        model.predict_proba(model.graph_.unknown_edges)[:, 1]
    )
    assert loops["predicted_score"].tolist() == pytest.approx(
        model.decision_function_pairs(loops["who"], loops["whom"])
    )


@pytest.mark.parametrize("duplicates", ["last", "sum", "drop"])
def test_rows_that_were_merged_or_dropped_are_scored_too(rows, duplicates):
    result = ts.predict(rows, "blc-tu", duplicates=duplicates, **COLUMNS)
    assert np.isfinite(result["predicted_score"]).all()
    assert (result.groupby(["who", "whom"])["predicted_score"].nunique() == 1).all()
    assert ts.metrics.auc(np.where(rows["note"] < "b", -1, 1), result["predicted_score"]) > 0.7


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame])
def test_a_row_without_an_id_stays_and_has_no_prediction(library):
    table = library(
        {"who": ["a", None, "b", "c"], "whom": ["b", "a", "c", "c"], "mood": [1, 1, -1, 1]}
    )
    with pytest.raises(ts.InputError):
        ts.predict(table, **COLUMNS)
    model = fitted(table, missing_ids="drop")
    for result in (
        ts.predict(table, explain=True, missing_ids="drop", **COLUMNS),
        model.predict_frame(table, explain=True, missing_ids="drop"),
    ):
        for name in (*OURS[1:], "situation"):
            assert pa.table(result)[name].is_null().to_pylist() == [False, True, False, False]
        assert result["predicted_sign"][1] == 0


def test_known_rows_score_no_better_than_unseen_ones(real):
    graph = real("bitcoin-otc")
    frame = graph.to_frame()[["source", "target", "sign"]]
    gaps = []
    for seed in range(5):
        is_known = np.random.default_rng(seed).random(len(frame)) < 0.03
        scores = ts.predict(frame.assign(sign=frame["sign"] * is_known))["predicted_score"]
        known, unseen = (ts.metrics.auc(graph.signs[m], scores[m]) for m in (is_known, ~is_known))
        gaps.append(known - unseen)
    assert np.mean(gaps) <= 0.01


@pytest.mark.parametrize("model", ["stack", "stream"])
def test_the_parts_of_each_row_add_up_to_its_score(rows, model):
    result = ts.predict(rows, model, explain=True, **COLUMNS)
    parts = result.filter(regex="^from_").sum(axis=1)
    assert parts.tolist() == pytest.approx(result["predicted_score"].tolist(), abs=1e-4)


def test_our_columns_give_way_to_the_users(scored):
    with pytest.warns(ts.TrollsignWarning, match="the new ones are"):
        again = ts.predict(scored, **COLUMNS)
    pd.testing.assert_frame_equal(again.iloc[:, :-3], scored)
    assert np.array_equal(again.iloc[:, -3:], scored[OURS])


def test_attributes_are_used_and_then_required(rows, scored):
    truth = np.where(rows["note"] < "b", -1, 1)
    with_notes = ts.predict(rows, attributes=["note"], **COLUMNS)
    assert ts.metrics.auc(truth, with_notes["predicted_score"]) > 0.99
    assert ts.metrics.auc(truth, scored["predicted_score"]) < 0.95
    model = fitted(rows, attributes=["note"])
    new = {"who": ["x", "x"], "whom": ["y", "y"], "note": ["awful service", "kind and fast"]}
    scores = model.predict_frame(new)["predicted_score"]
    assert scores[0] < 0 < scores[1]
    pairs = model.decision_function_pairs(new["who"], new["whom"], attributes=new)
    assert np.array_equal(pairs, scores)
    with pytest.raises(ts.InputError, match="note"):
        model.predict_frame({"who": ["x"], "whom": ["y"]})


def test_a_loaded_model_reads_new_rows_as_it_read_its_own(rows, tmp_path):
    # Alone, 20000101 would be read as a date.
    timed = rows.assign(step=20_000_000 + np.arange(len(rows)))
    fitted(timed, time="step").save(tmp_path / "model")
    model = ts.load(tmp_path / "model")
    new = timed.drop(columns="mood").iloc[:200, ::-1]
    batch = model.predict_frame(new)
    assert np.array_equal(
        batch["predicted_score"],
        model.decision_function_pairs(new["who"], new["whom"], new["step"]),
    )
    pd.testing.assert_frame_equal(model.predict_frame(new.loc[[101]]), batch.loc[[101]])
    renamed = model.predict_frame(new.rename(columns={"who": "author"}), source="author")
    assert np.array_equal(renamed[OURS], batch[OURS])
    with pytest.warns(ts.TrollsignWarning, match="scored as undated"):
        model.predict_frame(new.drop(columns="step"))
    assert list(model.predict_frame(new.iloc[:0]).columns) == list(batch.columns)


def test_new_rows_signs_are_not_read(rows):
    model = fitted(rows)
    blank, spoiled = (model.predict_frame(rows.assign(mood=mood)) for mood in (None, "perhaps"))
    assert np.array_equal(blank[OURS], spoiled[OURS])


def test_a_stream_without_a_graph_predicts_a_frame():
    model = ts.TrollStream().partial_fit(["troll"] * 20, range(20), [-1] * 20)
    result = model.predict_frame({"source": ["troll"], "target": ["newcomer"]})
    assert result["predicted_sign"].tolist() == [-1]


def test_the_callers_model_is_left_as_it_was(rows):
    model = ts.BLC()
    ts.predict(rows, model, **COLUMNS)
    assert repr(model) == "BLC()"
    graph = fitted(rows.iloc[:100], model).graph_
    with pytest.warns(ts.TrollsignWarning, match="predict_frame"):
        ts.predict(rows, model, **COLUMNS)
    assert model.graph_ is graph


def test_a_model_that_cannot_take_repeats_gets_them_merged_on_request(rows):
    with pytest.raises(ts.InputError, match="duplicates="):
        ts.predict(rows, "triads", **COLUMNS)
    assert len(ts.predict(rows, "triads", duplicates="last", **COLUMNS)) == len(rows)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda rows: ts.predict("rows.csv"), "write_predictions"),
        (lambda rows: ts.predict(rows["who"]), "got Series"),
        (lambda rows: ts.predict(rows[["who", "whom", "mood", "who"]]), "same name"),
        (lambda rows: ts.predict(rows, 3, **COLUMNS), "model must be"),
        (lambda rows: ts.predict(rows, colour=1, **COLUMNS), "colour"),
        (lambda rows: ts.predict(rows, "blc-t", explain=True, **COLUMNS), "explain="),
        (lambda rows: ts.predict(rows, "blc-t", attributes=["note"], **COLUMNS), "attributes="),
        (lambda rows: ts.predict(rows.assign(mood=np.nan), **COLUMNS), "no known sign"),
        (lambda rows: fitted(rows, ts.BLC()).predict_frame(rows[["who", "note"]]), "whom"),
        (lambda rows: fitted(rows, ts.BLC()).predict_frame(rows, bipartite=True), "bipartite="),
    ],
)
def test_misuse_names_its_cause(rows, call, cause):
    with pytest.raises(ts.InputError, match=cause):
        call(rows)


def test_an_unfitted_model_cannot_predict_a_frame(rows):
    with pytest.raises(ts.NotFittedError):
        ts.TrollStack().predict_frame(rows, source="who", target="whom")


def test_a_target_precision_adds_decisions_and_counts_the_blank_rows(rows):
    n_blank = rows["mood"].isna().sum()
    with pytest.warns(ts.TrollsignWarning, match=f"of the {n_blank:,} without a sign"):
        result = ts.predict(rows, precision=0.7, **COLUMNS)
    flagged = result[result["decision"] == "negative"]
    assert len(flagged) > 50
    assert (flagged["note"] == "awful service").mean() > 0.7
    assert fitted(rows).predict_frame(rows[:9], precision=0.7).columns[-1] == "decision"


def test_answers_count_as_known_signs(rows, scored):
    sheet = ts.labelling.sheet(rows, 30, **COLUMNS).assign(mood=-1)
    by_hand = rows.copy()
    by_hand.loc[sheet.index, "mood"] = -1
    answered = ts.predict(rows, answers=sheet.sort_values("whom"), **COLUMNS)
    assert np.array_equal(answered[OURS], ts.predict(by_hand, **COLUMNS)[OURS])
    assert not np.array_equal(answered[OURS], scored[OURS])


def test_columns_without_names_are_found_at_their_former_positions(rows):
    bare = rows.set_axis(range(4), axis=1)
    model = fitted(bare, ts.BLC(), source=2, target=1, sign=3)
    scores = model.decision_function_pairs(rows["who"], rows["whom"])
    assert np.array_equal(model.predict_frame(bare)["predicted_score"], scores)


def test_a_model_of_ratings_answers_on_the_tables_scale(rows):
    stars = rows.assign(mood=3 + rows["mood"] * (np.arange(len(rows)) % 3))
    result = ts.predict(stars, "rating", midpoint=3, **COLUMNS)
    assert list(result.columns) == [*rows.columns, "predicted_rating"]
    assert result["predicted_rating"].between(1, 5).all()
    assert result["predicted_rating"].corr(stars["mood"]) > 0.4
