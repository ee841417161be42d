"""Spark's TrollStack has the local features, and behaves as a classifier of `pyspark.ml`."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

import trollsign as ts
from support import graph_of, rows_of
from trollsign import _core
from trollsign._base.odds import both_probabilities
from trollsign.models._model import Pairs
from trollsign.models._stack import situations
from trollsign.models._stack.features import Features
from trollsign.models._stack.network import NO_SCALES, Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import names_of, priors_of

HUB = 1000
COLUMNS = ["source", "target", "sign"]


@pytest.fixture(scope="module")
def truth():
    """Planted trolls, a hub, and reverse edges that tend to agree."""
    rows = rows_of(ts.datasets.synthetic(300, 3000, seed=2))
    pairs = {row[:2] for row in rows}
    rows += [(b, a, sign) for a, b, sign in rows[::4] if (b, a) not in pairs]
    return graph_of(rows + [(HUB, leaf, 1 if leaf % 5 else -1) for leaf in range(400)])


@pytest.fixture(scope="module")
def train(truth):
    """A third of the signs is hidden at random, and all those that a fifth of the nodes give."""
    known = ts.split(truth, 0.7, seed=0)[0].known_edges
    return truth.keep_signs(known[truth.sources[known] % 5 != 2])


@pytest.fixture(scope="module")
def pairs(train):
    """The edges, then the same turned round, then pairs with newcomers."""
    edges = [row[:2] for row in rows_of(train)]
    return [*edges, *((b, a) for a, b in edges[::5]), (-1, 3), (3, -1), (-1, -2), (399, HUB)]


def table_of(session, pairs):
    sources, targets = zip(*pairs, strict=True)
    columns = {"index": range(len(pairs)), "source": sources, "target": targets}
    return session.createDataFrame(pa.table(columns))


@pytest.fixture(scope="module")
def model(tss, cluster, train):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tss._stack.joins, "_HUB_DEGREE", 200)
        patch.setattr(tss._stack.joins, "_MANY_ROWS", 0)
        edges = cluster.createDataFrame(pa.table(train.to_frame()))
        return tss.TrollStack(objective="mcc").fit(edges)


def scored(frame):
    rows = sorted(frame.select("index", "probability", "prediction").collect())
    return np.array([row[1].toArray() for row in rows]), np.array([row[2] for row in rows])


@pytest.fixture(scope="module")
def answers(cluster, model, pairs):
    return scored(model.transform(table_of(cluster, pairs)))


def test_features_and_situations_equal_the_local_ones(tss, cluster, model, train, pairs):
    stack, least_blank = tss._stack, model._learned.weights.least_blank
    values = {name: f"${name}" for name in stack.features.NAMES}
    values["situation"] = stack.heads.situation(least_blank)
    described = model._described(table_of(cluster, pairs))
    described = described.withColumnRenamed("index", stack.formulas.working("index"))
    found = stack.formulas.table_of(described, ["index"], values).toArrow().sort_by("index")

    network = Network.of(train, False, NO_SCALES)
    places = {node: at for at, node in enumerate(train.nodes.tolist())}
    ends = np.array([[places.get(node, _core.NONE) for node in pair] for pair in pairs], np.uint32)
    queries = Queries.of(network, Pairs(*ends.T.copy()))
    local = dict(zip(names_of(network.specs), Features(network).of(queries).T, strict=True))
    shared = {name for name in local if not name.startswith("triads.")}
    assert set(stack.features.NAMES) == shared | set(stack.camps.FEATURES)
    for name in shared:
        np.testing.assert_allclose(found[name], local[name], rtol=1e-4, atol=1e-4, err_msg=name)

    assert least_blank == pytest.approx(situations.blank_degrees(network))
    router = situations.Router(network, np.array(least_blank), np.empty(0))
    _, sources, targets = router.situations(queries)
    assert set(sources) == set(situations.End)
    assert np.array_equal(found["situation"], len(situations.End) * sources + targets)


def test_hidden_signs_are_predicted_as_well_as_on_one_machine(model, answers, truth, train):
    chances, predictions = answers
    np.testing.assert_allclose(chances.sum(axis=1), 1)
    assert np.array_equal(predictions, np.where(chances[:, 1] >= model.threshold_, 1, -1))
    local, hidden = ts.TrollStack(objective="mcc").fit(train), train.unknown_edges
    assert model.threshold_ == pytest.approx(local.threshold_, abs=0.05)
    losses = [
        ts.metrics.log_loss(truth.signs[hidden], each[:, 1])
        for each in (chances[hidden], local.predict_proba(hidden))
    ]
    assert losses[0] < 1.03 * losses[1]


def test_camps_tell_signs_that_no_tendency_does(tss, cluster):
    rng = np.random.default_rng(0)
    pairs = np.unique(rng.integers(0, 200, (6000, 2)), axis=0)
    truth = np.where(pairs.sum(axis=1) % 2, -1, 1)
    signs = np.where(rng.random(len(truth)) < 0.8, truth, 0)
    edges = cluster.createDataFrame(pa.table([*pairs.T, signs, truth], [*COLUMNS, "truth"]))
    judged = tss.TrollStack().fit(edges).transform(edges.where("source != target"))
    rows = judged.select("sign", "truth", "prediction").toArrow()
    is_right = np.equal(rows["truth"], rows["prediction"])
    is_hidden = np.equal(rows["sign"], 0)
    assert is_right[is_hidden].mean() > 0.95
    # A known edge must not find its own sign in the camps.
    assert is_right[~is_hidden].mean() < 0.7


def test_the_edges_of_a_hub_meet_many_copies_of_it(tss, cluster, model):
    edges, nodes, _, joiner = model._learned.evidence
    working = tss._stack.formulas.working
    joined = joiner.with_node(tss._stack.formulas.as_working(edges), "source", nodes)
    keys = joined.groupBy(working("source"), working("source.node.world")).count()
    sizes = [size for node, _, size in keys.collect() if node == HUB]
    assert sum(sizes) == 400
    assert max(sizes) < 20


def test_executors_run_no_python(cluster, model, capsys):
    model.transform(cluster.sql("SELECT id source, id + 1 target FROM range(9)")).explain()
    plan = capsys.readouterr().out
    assert "Join" in plan
    assert "Python" not in plan
    assert "SinglePartition" not in plan


@pytest.mark.parametrize("n_edges", [10**3, 10**5, 10**6, 10**7, 10**10])
@pytest.mark.parametrize("known", [0.1, 1])
def test_the_driver_gets_a_bounded_sample_and_the_model_most_signs(tss, n_edges, known):
    n_known = int(known * n_edges)
    plan = tss._stack.folds.Folds.of(n_known // 5, n_known - n_known // 5, n_edges, 0)
    examples = len(plan.worlds) * plan.share * n_known
    assert min(n_known / 5, 120_000) <= round(examples) <= 120_000
    assert plan.query_share * (n_edges - n_known) <= 10_001
    assert plan.share <= (0.02 if 0 in plan.worlds else 0.2)


def test_a_pipeline_is_fitted_saved_and_judged(session, tss, tmp_path, monkeypatch):
    from pyspark.ml import Pipeline, PipelineModel

    # As on a very large graph, the examples are hidden from the model itself.
    monkeypatch.setattr(tss._stack.folds, "_EXAMPLES", 400)
    monkeypatch.setattr(tss._stack.folds, "_NEGLIGIBLE_SHARE", 0.5)
    monkeypatch.setattr(tss._stack.posterior, "_SWEEPS", 3)
    monkeypatch.setattr(tss._stack.camps, "_ROUNDS", 1)
    # Users and items have the same names, and every fourth item is disliked.
    columns = "string(id DIV 40) AS `from.id`", "string(id % 40) AS node", "id AS index"
    edges = session.range(0, 1600, 1, 1).selectExpr(*columns, "if(id % 4 = 0, -1, 1) AS truth")
    edges = edges.selectExpr("*", "if(index % 41 = 0, NULL, truth) AS vote")
    estimator = tss.TrollStack(bipartite=True, source="from.id", target="node", sign="vote")
    Pipeline(stages=[estimator]).save(str(tmp_path / "unfitted"))
    fitted = Pipeline.load(str(tmp_path / "unfitted")).fit(edges)
    fitted.save(str(tmp_path / "fitted"))
    blanks = edges.where("vote IS NULL")
    before = scored(fitted.transform(blanks))
    fitted.stages[0].discard()
    judged = PipelineModel.load(str(tmp_path / "fitted")).transform(blanks)
    assert judged.dtypes == [*edges.dtypes, ("probability", "vector"), ("prediction", "double")]
    assert np.array_equal(scored(judged)[0], before[0])
    assert before[1].tolist() == [-1, 1, 1, 1] * 10


@pytest.mark.parametrize(
    ("folder", "expected"),
    [
        ("stack", [0.59305794, 0.63335129, 0.71834444, 0.49803203]),
        ("stack-camps", [0.5929468, 0.6310248, 0.72108067, 0.49803203]),
    ],
)
def test_a_saved_model_opens_with_the_same_scores(session, tss, folder, expected):
    model = tss.TrollStackModel.load(str(Path(__file__).with_name("saved") / "2" / folder))
    # A known edge with a reverse, an unknown edge, a new pair and a newcomer.
    chances, signs = scored(
        model.transform(table_of(session, [(11, 22), (11, 18), (1, 9), (99, 1)]))
    )
    assert chances[:, 1] == pytest.approx(expected)
    assert signs.tolist() == [-1, -1, 1, -1]


def test_too_few_signs_leave_the_posterior_alone(tss, cluster):
    rows = [(1, 2, -1), (1, 3, -1), (2, 3, 1), (3, 2, 1), (3, 1, 1), (1, 4, 0)]
    network = Network.of(graph_of(rows), False, NO_SCALES)
    table = Features(network).of(Queries.of_edges(network, np.arange(len(rows), dtype=np.uint32)))
    local = both_probabilities(table @ priors_of(network.specs))
    # A repeated pair gets the sign of most of its rows, and a loop counts for nothing.
    repeats = [(1, 2, 1), (1, 2, -1), (2, 2, -1)]
    edges = cluster.createDataFrame(pa.table([*zip(*rows, *repeats, strict=True)], COLUMNS))
    with pytest.warns(ts.TrollsignWarning, match="posterior trollness alone"):
        model = tss.TrollStack().fit(edges)
    chances, _ = scored(model.transform(table_of(cluster, [row[:2] for row in rows])))
    np.testing.assert_allclose(chances, local, atol=1e-5)


@pytest.mark.parametrize(
    ("row", "options", "cause"),
    [
        ("1 source, 2 target, 0 sign", {}, "no known sign"),
        ("1 source, CAST(NULL AS INT) target, 1 sign", {}, "null id"),
        ("CAST(NULL AS INT) source, 2 target, 0 sign", {"bipartite": True}, "null id"),
        ("1 source, 2 target, 1 sign", {"objective": "f1"}, "objective must be one of"),
    ],
)
def test_bad_input_names_its_cause(tss, cluster, row, options, cause):
    with pytest.raises(ts.InputError, match=cause):
        tss.TrollStack(**options).fit(cluster.sql(f"SELECT {row}"))


def test_a_column_of_probabilities_is_not_overwritten(cluster, model):
    with pytest.raises(ts.InputError, match="already has a column 'Probability'"):
        model.transform(cluster.sql("SELECT 1 source, 2 target, 0.5 Probability"))
