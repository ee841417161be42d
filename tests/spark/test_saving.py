"""Saving never costs a model, and every format that was written still opens."""

import shutil
from pathlib import Path

import pytest

import trollsign as ts

SAVED = Path(__file__).with_name("saved")
PAIRS = "SELECT * FROM VALUES (0, 1, 9), (1, 2, 1), (2, 2, 3) AS pairs(row, source, target)"


def answers(session, model):
    return [row.prediction for row in sorted(model.transform(session.sql(PAIRS)).collect())]


@pytest.fixture
def old(tmp_path):
    """A model in format 1, under folders whose names mean something in a model or an address."""
    return str(shutil.copytree(SAVED / "1", tmp_path / "metadata" / "my 100% model"))


@pytest.fixture
def friendly(session, tss):
    return tss.BLC("t").fit(session.sql("SELECT 1 source, 2 target, 1 sign"))


@pytest.mark.parametrize("folder", ["1", "2/blc"])
def test_a_saved_blc_opens(session, tss, folder):
    model = tss.BLCModel.load(str(SAVED / folder))
    assert (model.threshold_, answers(session, model)) == (5 / 6, [-1, -1, 1])


def test_a_model_is_saved_over_its_own_folder(session, tss, old):
    model = tss.BLCModel.load(old)
    model.write().overwrite().save(old)
    assert answers(session, model) == answers(session, tss.BLCModel.load(old)) == [-1, -1, 1]
    assert [path.name[:7] for path in sorted(Path(old).iterdir())] == ["metadat", "tables-"]
    assert len(list(Path(old).glob("metadata/part-*"))) == 1


def test_a_pipeline_is_saved_over_its_own_folder(session, friendly, tmp_path):
    from pyspark.ml import PipelineModel

    PipelineModel([friendly]).save(path := str(tmp_path / "model"))
    PipelineModel.load(path).write().overwrite().save(path)
    assert answers(session, PipelineModel.load(path)) == [1, 1, 1]


def test_a_failed_save_leaves_the_old_model_whole(session, tss, old, friendly):
    before = sorted(Path(old).rglob("*"))
    with pytest.raises(ts.InputError, match="already exists"):
        friendly.save(old)
    friendly._tables["broken"] = session.sql(
        "SELECT if(id = 0, raise_error('the disk is full'), id) AS node FROM range(1)"
    )
    with pytest.raises(Exception, match="the disk is full"):
        friendly.write().overwrite().save(old)
    assert sorted(Path(old).rglob("*")) == before
    assert answers(session, tss.BLCModel.load(old)) == [-1, -1, 1]


def test_a_save_that_stops_before_tidying_leaves_the_new_model(
    session, tss, old, friendly, monkeypatch
):
    monkeypatch.setattr(tss._saving, "delete", lambda session, path: None)
    friendly.write().overwrite().save(old)
    assert Path(old, "known").exists()
    assert answers(session, tss.BLCModel.load(old)) == [1, 1, 1]


def test_an_estimator_replaces_whatever_is_at_its_path(session, tss, tmp_path):
    (path := tmp_path / "stage").write_text("notes")
    with pytest.raises(ts.InputError, match="holds no saved model"):
        tss.BLCModel.load(str(tmp_path))
    for features in "tu":
        tss.BLC(features).write().overwrite().save(str(path))
    assert tss.BLC.load(str(path)).getOrDefault("features") == "u"
    with pytest.raises(ts.InputError, match="is not a BLCModel"):
        tss.BLCModel.load(str(path))
