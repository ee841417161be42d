"""Spark's BLC gives the local answers."""

from fractions import Fraction

import numpy as np
import pytest

import trollsign as ts
from support import graph_of, rows_of


def predictions(model, frame):
    return model.transform(frame).toPandas().sort_values("row")["prediction"].to_numpy()


@pytest.fixture(scope="module")
def tied():
    """Low degrees, so that many scores tie, and one hub."""
    rows = rows_of(ts.datasets.synthetic(1500, 4000, seed=3, noise=0.2))
    rows += [(5000, leaf, 1 if leaf % 3 else -1) for leaf in range(1500)]
    return ts.split(graph_of(rows), 0.7, seed=0)[0]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"objective": "mcc", "reciprocal": True},
        {"features": "t", "tie": -1},
        {"features": "u", "reciprocal": True},
        {"threshold": 5 / 6, "tie": -1},
    ],
    ids=str,
)
def test_predictions_equal_the_local_ones(tss, frame_of, tied, options):
    local, frame = ts.BLC(**options).fit(tied), frame_of(tied)
    model = tss.BLC(**options).fit(frame)
    assert model.threshold_ == local.threshold_
    assert np.array_equal(predictions(model, frame), local.predict())


@pytest.mark.classic_only
def test_epinions_is_equal_edge_for_edge(tss, frame_of, real):
    train = ts.split(real("epinions"), 0.6, seed=0)[0]
    local, frame = ts.BLC().fit(train), frame_of(train)
    model = tss.BLC().fit(frame)
    assert model.threshold_ == local.threshold_
    assert np.array_equal(predictions(model, frame), local.predict())


@pytest.mark.classic_only
def test_large_node_tables_are_hashed_to_the_same_predictions(
    tss, frame_of, tied, monkeypatch, capsys
):
    monkeypatch.setattr(tss._blc, "_MANY_EDGES", 0)
    monkeypatch.setattr(tss._blc, "_MANY_NODES", 0)
    model = tss.BLC().fit(frame := frame_of(tied))
    model.transform(frame).explain()
    assert "ShuffledHashJoin" in capsys.readouterr().out
    assert np.array_equal(predictions(model, frame), ts.BLC().fit(tied).predict())


def test_the_search_is_exact_beyond_floats(session, tss):
    big = 2**51
    rows = [(big // 3 + at, big + 3 * at, 1 if at > 3 else -1) for at in range(8)]
    rows = [(n, d, -sign) for n, d, sign in rows] + [(0, 1, 1), (1, 1, -1), (3, 3, -1)]
    low, high = (Fraction(*row[:2]) for row in rows[3:5])
    assert low < high
    assert float(low) == float(high)
    scored = session.createDataFrame(rows, "n long, d long, sign int")
    assert tss._threshold.best_threshold(scored, False) == (low + high) / 2


@pytest.mark.classic_only
@pytest.mark.parametrize("objective", ["accuracy", "mcc"])
def test_the_search_is_exact_over_many_rounds(session, tss, tied, monkeypatch, objective):
    monkeypatch.setattr(tss._threshold, "_BITS", 3)
    monkeypatch.setattr(tss._threshold, "_FEW", 0)
    shares = (
        ts.measures.trollness(tied)[tied.sources],
        ts.measures.unpleasantness(tied)[tied.targets],
    )
    exact = [[Fraction(share).limit_denominator(2000) for share in side] for side in shares]
    rows = [
        f"({(t + u).numerator}L, {(t + u).denominator}L, {sign})"
        for t, u, sign in zip(*exact, tied.signs, strict=True)
        if sign
    ]
    scored = session.sql(f"SELECT * FROM VALUES {', '.join(rows)} AS scores(n, d, sign)")
    found = tss._threshold.best_threshold(scored, objective == "mcc")
    assert float(found) == ts.BLC(objective=objective).fit(tied).threshold_


@pytest.mark.parametrize("sign", [1, -1])
def test_one_sign_alone_is_learned(tss, frame_of, sign):
    frame = frame_of(graph_of([(1, 2, sign), (2, 3, 0)]))
    assert predictions(tss.BLC().fit(frame), frame).tolist() == [sign] * 2


def test_a_pipeline_on_string_ids_is_saved_and_loaded(session, tss, frame_of, tied, tmp_path):
    from pyspark.ml import Pipeline, PipelineModel

    named = graph_of([(f"n{a}", f"n{b}", sign) for a, b, sign in rows_of(tied)])
    frame = frame_of(named).toDF("row", "from.id", "to", "vote")
    estimator = tss.BLC("t", reciprocal=True, source="from.id", target="to", sign="vote")
    Pipeline(stages=[estimator]).save(str(tmp_path / "unfitted"))
    Pipeline.load(str(tmp_path / "unfitted")).fit(frame).save(str(tmp_path / "fitted"))
    model, local = PipelineModel.load(str(tmp_path / "fitted")), ts.BLC("t", reciprocal=True)
    assert np.array_equal(predictions(model, frame), local.fit(named).predict())
    new = session.createDataFrame([(0, 7, 8)], ["row", "from.id", "to"])
    assert predictions(model, new) == local.predict_pairs([7], [8])


def test_measures_equal_the_local_ones(tss, frame_of, tied):
    frame, summary = frame_of(tied), ts.measures.summary(tied)
    assert tss.psi(frame)._asdict().items() <= summary.items()
    nodes = tss.nodes(frame).toPandas().sort_values("node")
    assert np.array_equal(nodes["node"], tied.nodes)
    assert np.array_equal(nodes["trollness"], ts.measures.trollness(tied))
    assert np.array_equal(nodes["unpleasantness"], ts.measures.unpleasantness(tied))
    known = tied.known_edges
    local = ts.metrics.confusion(tied.signs[known], ts.BLC("t").fit(tied).predict(known))
    scored = tss.BLC("t").fit(frame).transform(frame)
    assert (tss.accuracy(scored), tss.mcc(scored)) == (local.accuracy, local.mcc)


def test_repeats_vote_and_loops_count_only_when_bipartite(session, tss):
    rows = [(1, 2, 9.0), (1, 2, -1.0), (1, 2, -1.0), (1, 3, 1.0), (1, 3, -1.0), (1, 1, 1.0)]
    rows += [(1, 4, float("nan")), (1, 5, None)]
    frame = session.createDataFrame(rows, "source int, target long, sign double")
    counts = "out_degree", "out_positive", "out_negative"
    assert tss.nodes(frame).where("node = 1").select(*counts).collect() == [(4, 0, 1)]
    apart = tss.nodes(frame, bipartite=True).where("node = 1").sort("side")
    assert apart.select(*counts).collect() == [(5, 1, 1), (0, 0, 0)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1 source, 2 target, 0 sign", "no known sign"),
        ("1.5D source, 2 target, 1 sign", "ids must be"),
        ("1 source, CAST(NULL AS INT) target, 1 sign", "null id"),
        ("1 source, CAST(NULL AS INT) target, 0 sign", "null id"),
        ("1 source, 2 target, '+' sign", "signs must be"),
        ("1 source, 2 other, 1 sign", "no single column is called 'target'"),
    ],
)
def test_bad_input_names_its_cause(session, tss, row, cause):
    with pytest.raises(ts.InputError, match=cause):
        tss.BLC().fit(session.sql(f"SELECT {row}"))
