"""A fitted model rests on tables of its own."""

import pytest

import trollsign as ts

EDGE = "SELECT 1 source, 2 target, -1 sign"


def answer(session, model):
    return model.transform(session.sql(EDGE)).collect()[0].prediction


def test_a_model_does_not_follow_its_training_table(session, tss):
    session.sql(f"CREATE TABLE edges USING parquet AS {EDGE}")
    try:
        model = tss.BLC("t", reciprocal=True).fit(session.table("edges"))
        session.sql("INSERT INTO edges VALUES (1, 3, 1), (1, 4, 1), (2, 1, 1)")
        model.unpersist()
        assert answer(session, model) == -1
    finally:
        session.sql("DROP TABLE edges")
    assert answer(session, model) == -1


def test_tables_live_in_the_chosen_folder_until_discarded(session, tss, configure, tmp_path):
    configure("spark.trollsign.storage", str(tmp_path))
    with pytest.raises(ts.InputError, match="no known sign"):
        tss.BLC().fit(session.sql("SELECT 1 source, 2 target, 0 sign"))
    model = tss.BLC().fit(session.sql(EDGE))
    (folder,) = tmp_path.iterdir()
    assert model.storage_ == str(folder)
    assert sorted(path.name for path in folder.iterdir()) == ["t", "u"]
    model.discard()
    assert not folder.exists()


@pytest.mark.classic_only
def test_without_a_shared_folder_two_executors_hold_the_tables(session, tss, monkeypatch):
    settings = {"spark.master": "yarn", "spark.sql.warehouse.dir": "file:/home/ann/warehouse"}
    monkeypatch.setattr(tss._storage, "_setting", lambda session, name: settings.get(name, ""))
    with pytest.warns(ts.TrollsignWarning, match="names no shared folder"):
        model = tss.BLC("t").fit(session.sql(EDGE))
    assert (model.storage_, answer(session, model)) == (None, -1)
    held = model._tables["t"]._jdf.queryExecution().analyzed().rdd()
    assert held.getStorageLevel().replication() == 2
