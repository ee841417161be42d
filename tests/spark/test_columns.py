"""Ids keep their types, and a user's columns are left alone."""

import pytest

import trollsign as ts

LONG_IDS = """
    SELECT CAST(4000000000000000000 + id DIV 20 AS DECIMAL(19, 0)) AS source,
           CAST(4000000000000000100 + id % 20 AS DECIMAL(19, 0)) AS target, 1 AS sign
    FROM range(100)
"""
COLLATED = """
    SELECT a COLLATE UTF8_LCASE AS source, b COLLATE UTF8_LCASE AS target, sign
    FROM VALUES ('Ann', 'bo', -1), ('ann', 'cy', 1), ('Ann', 'dee', NULL) AS edges(a, b, sign)
"""


def test_selected_pairs_join_back_on_decimal_ids(session, tss):
    edges = session.sql(LONG_IDS)
    chosen = tss.select(edges, features="t", seed=0)
    assert chosen.dtypes == edges.dtypes[:2]
    assert edges.join(chosen, ["source", "target"]).count() == 5


@pytest.mark.parametrize(
    ("source", "target", "node"),
    [
        ("int", "int", "int"),
        ("smallint", "int", "bigint"),
        ("decimal(19,0)", "decimal(19,0)", "decimal(19,0)"),
        ("decimal(19,0)", "bigint", "decimal(38,0)"),
        ("int", "string", "string"),
    ],
)
def test_ids_come_back_in_their_types(session, tss, source, target, node):
    edges = session.sql(f"SELECT CAST(1 AS {source}) source, CAST(2 AS {target}) target, 1 sign")
    assert tss.select(edges).dtypes == [("source", source), ("target", target)]
    assert tss.nodes(edges).dtypes[0] == ("node", node)


def test_text_finds_an_integer_id_only_by_its_exact_spelling(session, tss):
    edges = "SELECT * FROM VALUES (7, 1, -1), (2, 1, 1), (3, 1, 1) AS edges(source, target, sign)"
    model = tss.BLC("t").fit(session.sql(edges))
    pairs = session.sql("SELECT explode(array('7', '07', 'seven')) AS source, '1' AS target")
    found = model.transform(pairs).select("source", "prediction").collect()
    assert dict(found) == {"7": -1, "07": 1, "seven": 1}


@pytest.mark.filterwarnings("ignore:on Spark 4.0.0")
def test_ids_with_a_collation_are_told_apart_by_their_spelling(session, tss):
    edges = session.sql(COLLATED)
    found = tss.BLC("t").fit(edges).transform(edges).select("target", "prediction").collect()
    assert dict(found) == {"bo": -1, "cy": 1, "dee": -1}
    assert len(tss.select(edges, features="t").collect()) == 2


def test_results_shed_collations_on_the_spark_that_cannot_collect_them(session, tss, monkeypatch):
    edges = session.sql(COLLATED)
    model = tss.BLC("t").fit(edges)
    monkeypatch.setattr(type(session), "version", property(lambda self: "4.0.1"))
    assert model.transform(edges).dtypes[:2] == edges.dtypes[:2]
    monkeypatch.setattr(type(session), "version", property(lambda self: "4.0.0"))
    for result_of in (model.transform, tss.select, tss.nodes):
        with pytest.warns(ts.TrollsignWarning, match="plain string"):
            assert "collate" not in str(result_of(edges).dtypes)


def test_a_column_is_not_overwritten_for_its_case(session, tss, configure):
    edges = session.sql("SELECT 1 source, 2 target, 1 sign, 'mine' Prediction")
    model = tss.BLC("t").fit(edges)
    with pytest.raises(ts.InputError, match="already has a column 'Prediction'"):
        model.transform(edges)
    configure("spark.sql.caseSensitive", "true")
    assert model.transform(edges).select("Prediction", "prediction").collect() == [("mine", 1)]
