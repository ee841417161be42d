"""The evaluator, alone and inside a tuner."""

import pytest

import trollsign as ts

JUDGED = """
    SELECT * FROM VALUES (1, 1), (1, 1), (1, -1), (-1, -1), (0, 1), (NULL, -1) AS rows(vote, guess)
"""


def test_rows_of_unknown_sign_are_left_out(session, tss):
    frame, judge = session.sql(JUDGED), tss.Evaluator(truth="vote", prediction="guess")
    assert judge.evaluate(frame) == pytest.approx(3**-0.5)
    assert judge.evaluate(frame, {judge.metric: "accuracy"}) == 0.75
    with pytest.raises(ts.InputError, match="no row has both"):
        judge.evaluate(frame.where("vote = 0"))
    with pytest.raises(ts.InputError, match="metric must be one of"):
        judge.setParams(metric="f1").evaluate(frame)


def test_cross_validation_finds_the_feature_that_matters(session, tss, tmp_path, monkeypatch):
    from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder

    # This keeps the tuner itself from caching.
    monkeypatch.setenv("SPARKML_TEMP_DFS_PATH", str(tmp_path / "scratch"))
    columns = "id DIV 20 AS source", "100 + id % 20 AS target", "if(id % 4 = 0, -1, 1) AS sign"
    edges, blc = session.range(0, 400, 1, 1).selectExpr(*columns), tss.BLC()
    grid = ParamGridBuilder().addGrid(blc.features, ["t", "u"]).build()
    tuner = CrossValidator(
        estimator=blc, estimatorParamMaps=grid, evaluator=tss.Evaluator(), numFolds=2, seed=0
    )
    tuner.fit(edges).save(path := str(tmp_path / "tuned"))
    tuned = CrossValidatorModel.load(path)
    assert tuned.bestModel.getOrDefault("features") == "u"
    assert tuned.avgMetrics[0] < 0.1
    assert tuned.avgMetrics[1] == 1
