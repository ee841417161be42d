"""How accurate the models are on the real networks, as Markdown tables.

python benchmarks/accuracy.py [SECTION ...]
"""

from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import numpy as np

import trollsign as ts
from sections import BITCOIN, LARGE, TIMED, load, print_sections
from tables import tables
from trollsign._base.arrays import Floats, Signs
from trollsign._base.display import table
from trollsign._paper import tables as paper_tables
from trollsign._registry import make_model
from trollsign.models._stack import heads
from trollsign.models._stack.situations import Situation, usable_columns
from trollsign.models._stack.specs import FeatureSpec, Specs

SEEDS = range(5)


def _stack(**options: Any) -> ts.TrollStack:
    """The model for comparisons with methods that know neither times nor magnitudes."""
    return ts.TrollStack(signs_only=True, **options)


def timed() -> Iterator[str]:
    """MCC / AUC with 80% of the signs known at random, under the default objective."""
    rows = []
    for name in ("blc-tu", "triads", "stack-signs", "stack"):
        results = [ts.evaluate(load(network), name, 0.8)[0] for network in TIMED]
        rows.append([name, *(f"{100 * r.mcc:.1f} / {r.auc:.3f}" for r in results)])
    yield table(["80% known", *TIMED], rows)


def _against_constant(train: ts.SignedGraph, signs: Signs, probabilities: Floats) -> str:
    share = np.mean(train.signs[train.known_edges] > 0)
    loss, usual = (
        ts.metrics.log_loss(signs, p) for p in (probabilities, np.full(len(signs), share))
    )
    mistakes = np.sum((probabilities >= 0.5) != (signs > 0)) / np.sum((share >= 0.5) != (signs > 0))
    error = ts.metrics.calibration_error(signs, probabilities)
    return f"{loss / usual:.2f} / {mistakes:.2f} / {error:.3f}"


def _forecasts(graph: ts.SignedGraph) -> dict[str, str]:
    assert graph.times is not None
    blanks, test = ts.split(graph, 0.8, by="time")
    ends = graph.nodes[graph.sources[test]], graph.nodes[graph.targets[test]]
    model = ts.TrollStack().fit(graph.subgraph(blanks.known_edges))
    probabilities = {
        "new pairs, with their times": model.predict_proba_pairs(*ends, graph.times[test]),
        "new pairs, without times": model.predict_proba_pairs(*ends),
        "blanks in the graph": ts.TrollStack().fit(blanks).predict_proba(test),
        "blanks, with signs_only": _stack().fit(blanks).predict_proba(test),
    }
    return {
        k: _against_constant(blanks, graph.signs[test], p[:, 1]) for k, p in probabilities.items()
    }


def known() -> Iterator[str]:
    """The AUC on the known edges / on the blank ones, from one fit."""
    rows = []
    for share in (0.03, 0.15, 0.8):
        cells = []
        for graph in map(load, BITCOIN):
            runs = []
            for seed in range(10):
                train, test = ts.split(graph, share, seed)
                scores = ts.TrollStack().fit(train).decision_function()
                both = train.known_edges, test
                runs.append([ts.metrics.auc(graph.signs[edges], scores[edges]) for edges in both])
            cells.append(" / ".join(f"{auc:.3f}" for auc in np.mean(runs, axis=0)))
        rows.append([f"{share:.0%}", *cells])
    yield table(["known", *BITCOIN], rows)


def future() -> Iterator[str]:
    """The last fifth: log loss / mistakes, each over a constant's / calibration error."""
    columns = [_forecasts(load(network)) for network in TIMED]
    rows = [[case, *(column[case] for column in columns)] for case in columns[0]]
    yield table(["the last 20% as", *TIMED], rows)


def newcomers() -> Iterator[str]:
    """MCC / calibration error on the edges of a fifth of the nodes, absent in one role."""
    rows = []
    for name in ("blc-tu", "triads", "stack-signs", "stack"):
        results = [ts.evaluate(load(network), name, protocol="newcomers") for network in TIMED]
        for role in zip(*results, strict=True):
            cells = [f"{100 * r.mcc:.1f} / {r.calibration_error:.3f}" for r in role]
            rows.append([f"new {role[0].role}", name, *(c.removesuffix(" / nan") for c in cells)])
    yield table(["newcomers", "model", *TIMED], sorted(rows, key=lambda row: row[0]), left=2)


def _without_directions(graph: ts.SignedGraph) -> tuple[ts.SignedGraph, ts.SignedGraph]:
    """Each pair once, with its ends in random order: as a directed graph, and as undirected."""
    turned = np.random.default_rng(0).random(graph.n_edges) < 0.5
    first = graph.nodes[np.where(turned, graph.targets, graph.sources)]
    second = graph.nodes[np.where(turned, graph.sources, graph.targets)]
    plain = ts.SignedGraph.from_edges(
        first, second, graph.signs, undirected=True, duplicates="drop"
    )
    first, second = plain.nodes[plain.sources], plain.nodes[plain.targets]
    return ts.SignedGraph.from_edges(first, second, plain.signs), plain


def undirected() -> Iterator[str]:
    """MCC with 15% known, once directions are dropped, and pairs with both signs with them."""
    rows = []
    for network in TIMED[1:]:
        graphs = _without_directions(load(network))
        scores = (ts.evaluate(graph, _stack(), 0.15)[0].mcc for graph in graphs)
        rows.append([network, *(f"{100 * score:.1f}" for score in scores)])
    yield table(["15% known", "read as directed", "as undirected"], rows)


def hidden() -> Iterator[str]:
    """MCC with 15% / 90% of the signs known, and the seconds to fit and predict Epinions."""
    rows = []
    for name in ("blc-tu", "triads", "stack", "stack-boost"):
        model = make_model(name, objective="mcc", signs_only=True)
        results = [ts.evaluate(load(network), model, (0.15, 0.9)) for network in LARGE]
        cells = [" / ".join(f"{100 * row.mcc:.1f}" for row in pair) for pair in results]
        rows.append([name, *cells, " / ".join(f"{row.seconds:.2f}" for row in results[-1])])
    yield table(["model", *LARGE, "seconds"], rows)


def paper() -> Iterator[str]:
    """Accuracy, and its lead over the best method of each row of the paper's batch table."""
    rows = []
    for network in LARGE:
        cells, errors = [], []
        for percent in paper_tables.PERCENTS:
            train, test = ts.split(load(network), percent / 100, seed=0)
            signs, probabilities = (
                load(network).signs[test],
                _stack().fit(train).predict_proba(test),
            )
            key = (network, str(percent))
            rivals = [
                r for r in paper_tables._PUBLISHED if (r["dataset"], r["train_percent"]) == key
            ]
            ours = 100 * ts.metrics.accuracy(signs, probabilities[:, 1] >= 0.5)
            cells.append(f"{ours:.1f} ({ours - max(float(r['accuracy']) for r in rivals):+.1f})")
            errors.append(ts.metrics.calibration_error(signs, probabilities[:, 1]))
        rows.append([network, *cells, f"{max(errors):.3f}"])
    yield table(
        ["accuracy", *(f"{p}%" for p in paper_tables.PERCENTS), "worst calibration error"], rows
    )


def pairs() -> Iterator[str]:
    """A fifth of the edges is removed from the graph, and scored as new pairs."""
    rows = []
    for network in (*BITCOIN, *LARGE):
        graph, runs = load(network), []
        for seed in SEEDS:
            train, test = ts.split(graph, 0.8, seed)
            model = _stack().fit(graph.subgraph(train.known_edges))
            ends = (graph.nodes[side[test]] for side in (graph.sources, graph.targets))
            signs, probabilities = graph.signs[test], model.predict_proba_pairs(*ends)[:, 1]
            runs.append(
                [
                    ts.metrics.auc(signs, probabilities),
                    ts.metrics.calibration_error(signs, probabilities),
                ]
            )
        rows.append([network, *(f"{value:.3f}" for value in np.mean(runs, axis=0))])
    yield table(["new pairs", "AUC", "calibration error"], rows)


def sampled() -> Iterator[str]:
    """MCC on the edges that a sampler left, of the paper's rule / of TrollStack / its error."""
    rows = []
    for name in ("alcone-t", "alcone-u", "alcone-tu", "alclog-tu"):
        cells = []
        for graph in map(load, LARGE):
            rule: Any = make_model(name, seed=0, objective="mcc").fit(graph)
            train = graph.keep_signs(rule.queried_)
            test, models = train.unknown_edges, (rule, _stack(objective="mcc").fit(train))
            scores = (ts.metrics.mcc(graph.signs[test], model.predict(test)) for model in models)
            error = ts.metrics.calibration_error(graph.signs[test], models[1].predict_proba(test))
            cells.append(" / ".join([*(f"{100 * score:.1f}" for score in scores), f"{error:.3f}"]))
        rows.append([name, *cells])
    yield table(["signs from", *LARGE], rows)


def ablation() -> Iterator[str]:
    """The change in MCC when the regression is denied some columns."""
    affinity = "triads.affinity"
    denied: dict[str, Callable[[FeatureSpec], bool]] = {
        "all but the posterior's log-odds": lambda spec: not spec.prior,
        "each end's other features": lambda spec: spec.end is not None and not spec.prior,
        "the reverse edge": lambda spec: spec.group == "reverse",
        "the triads": lambda spec: spec.group == "triads" and spec.name != affinity,
        "the affinity": lambda spec: spec.name == affinity,
    }
    model = _stack(objective="mcc")

    def score(network: str, share: float, is_denied: Callable[[FeatureSpec], bool]) -> float:
        def usable(specs: Specs, situation: Situation, mirrored: bool) -> Any:
            allowed = np.array([not is_denied(spec) for spec in specs])
            return usable_columns(specs, situation, mirrored) & allowed

        with mock.patch.object(heads, "usable_columns", usable):
            return 100 * ts.evaluate(load(network), model, share, 2)[0].mcc

    full = {(n, share): score(n, share, lambda _: False) for n in LARGE for share in (0.15, 0.9)}
    rows = [
        [
            name,
            *(
                " / ".join(f"{score(n, s, c) - full[n, s]:+z.1f}" for s in (0.15, 0.9))
                for n in LARGE
            ),
        ]
        for name, c in denied.items()
    ]
    yield table(["without", *LARGE], rows)


def weighted() -> Iterator[str]:
    """Accuracy / MCC / AUC of BLC(t,u) on the networks that have ratings, with 80% known."""
    models = {"unweighted": ts.BLC(), "weighted": ts.BLC(weighted=True)}
    results = [ts.evaluate(load(network), models, 0.8, 12) for network in BITCOIN]
    rows = [
        [name, *(" / ".join(f"{100 * x:.1f}" for x in (r.accuracy, r.mcc, r.auc)) for r in pair)]
        for name, *pair in zip(models, *results, strict=True)
    ]
    yield table(["BLC(t,u)", *BITCOIN], rows)


if __name__ == "__main__":
    print_sections(
        timed,
        known,
        tables,
        future,
        newcomers,
        undirected,
        hidden,
        paper,
        pairs,
        sampled,
        ablation,
        weighted,
    )
