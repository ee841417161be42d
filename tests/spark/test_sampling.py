"""Spark's samplers follow the same laws as the local ones."""

import numpy as np
import pytest

import trollsign as ts
from properties import chance

#: Two stars that share leaves, and a reciprocal pair.
ROWS = [(0, leaf, -1 if leaf < 5 else 1) for leaf in range(2, 11)]
ROWS += [(1, 2, 1), (1, 3, -1), (1, 4, 1), (2, 0, 1)]


def rows_chosen(tss, frame, *arguments, **options):
    chosen = tss.select(frame, *arguments, **options).join(frame, ["source", "target"])
    return np.sort(chosen.toPandas()["row"].to_numpy())


@pytest.mark.classic_only
@pytest.mark.parametrize("feature", ["t", "u"])
@pytest.mark.parametrize("draws", ["one", "theorem", "capped"])
def test_queries_and_mistakes_have_their_exact_expectations(tss, frame_of, feature, draws):
    graph = chance.copied(ROWS, chance.RUNS)
    options = {"strategy": "alcone"} if draws == "one" else {"strategy": "alclog", "draws": draws}
    edges = rows_chosen(tss, frame_of(graph), features=feature, seed=1, **options)

    splits = chance.splits(ROWS, feature)
    degrees = [sum(splits[row["tu".index(feature)]]) for row in ROWS]
    chances = [1 - (1 - 1 / degree) ** chance.DRAWS[draws](degree) for degree in degrees]
    assert chance.plausible(np.bincount(edges % len(ROWS)), chances).all()

    wrong = np.delete(ts.BLC(feature).fit(graph.keep_signs(edges)).predict() != graph.signs, edges)
    mean, variance = np.sum([chance.exact_moments(*s, draws) for s in splits.values()], axis=0)
    assert wrong.sum() / chance.RUNS == pytest.approx(mean, abs=chance.margin(variance, 9))


def test_the_seed_alone_decides_and_executors_run_no_python(tss, frame_of, planted, capsys):
    frame = frame_of(planted)
    chosen = rows_chosen(tss, frame, "alclog", seed=5)
    assert np.array_equal(
        rows_chosen(tss, frame.repartition(7, "target"), "alclog", seed=5), chosen
    )
    assert not np.array_equal(rows_chosen(tss, frame, "alclog", seed=6), chosen)
    sides = [rows_chosen(tss, frame, "alclog", feature, seed=5) for feature in "tu"]
    assert np.array_equal(np.union1d(*sides), chosen)
    for result in (tss.select(frame, seed=5), tss.BLC().fit(frame).transform(frame)):
        result.explain()
        plan = capsys.readouterr().out
        assert "Join" in plan
        assert "Python" not in plan
        assert "SinglePartition" not in plan
