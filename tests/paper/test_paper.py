"""The paper's tables, on the real networks."""

import pytest

from trollsign._paper import tables

pytestmark = pytest.mark.parametrize("name", tables.DATASETS)


def cells(real, name, prefixes, percents=tables.PERCENTS, repeats=12):
    methods = [method for method in tables.METHODS if method.startswith(prefixes)]
    results = tables.run(name, tables.oriented(name, real(name)), methods, percents, repeats, 0)
    return list(tables.cells(name, results))


def misses(found, **limits):
    return [cell for cell in found if abs(cell.difference) > limits[cell.measure]]


def test_blc_meets_every_batch_row(real, name):
    found = cells(real, name, "blc")
    assert len(found) == 4 * 6 * 2
    assert misses(found, accuracy=0.6, mcc=1.5) == []


def test_the_samplers_meet_every_active_row(real, name):
    found = cells(real, name, "alc")
    assert len(found) == 4 * 3
    assert misses(found, accuracy=1.0, mcc=2.5, queried=1.2) == []


def test_the_perceptron_meets_its_columns(real, name):
    found = cells(real, name, "perceptron", (15, 90))
    assert len(found) == 2 * 2 * 2
    assert misses(found, accuracy=0.7, mcc=1.5) == []


@pytest.mark.parametrize("method", ["triads", "lowrank", "asymexp"])
def test_the_other_baselines_are_fair_rivals(real, name, method):
    differences = [
        c.difference for c in cells(real, name, method, (15, 90), 1) if c.measure == "mcc"
    ]
    assert min(differences) > -3


def test_treestar_is_a_fair_rival(real, name, request):
    if name != "slashdot":
        reason = "the mean over search orders misses this cell; see docs/explanations/methods.md"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True))
    (difference,) = (c.difference for c in cells(real, name, "treestar") if c.measure == "mcc")
    assert difference > -3


def test_the_search_order_accounts_for_treestars_gap(real, name):
    graph = tables.oriented(name, real(name))
    runs = [tables.run(name, graph, ["treestar"], [], 1, seed) for seed in range(12)]
    found = [c.difference for run in runs for c in tables.cells(name, run) if c.measure == "mcc"]
    assert max(found) > -3
