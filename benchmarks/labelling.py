"""What a budget of labels buys, and what a round costs, as Markdown tables.

python benchmarks/labelling.py [SECTION ...]

LABELLING_NETWORKS, a list with commas, replaces the three usual networks. Every figure for a real
network is measured without the starting weights that were learned from it or from its relatives.
"""

import os
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import trollsign as ts
from sections import load, print_sections
from transfer import left_out
from trollsign._base.arrays import Floats, Positions
from trollsign._base.display import table

NETWORKS = os.environ.get("LABELLING_NETWORKS", "bitcoin-otc,wikipedia,slashdot").split(",")
BUDGETS = (1000, 5000)
SEEDS = range(8)
_MOST_SCORED = 20_000


class Job:
    """A network whose signs are all hidden, with a quarter of its edges kept from every method."""

    def __init__(self, graph: ts.SignedGraph, seed: int) -> None:
        self.graph, self.seed = graph, seed
        shuffled = np.random.default_rng(seed).permutation(graph.known_edges)
        kept, self.pool = np.split(shuffled, [len(shuffled) // 4])
        self.test = np.sort(kept[:_MOST_SCORED])

    def labelled(self, *rounds: int) -> Positions:
        """The edges of some rounds. The first is always random, so one round is the rival."""
        edges = self.pool[:0]
        for size in rounds:
            more = ts.suggest(self.graph.keep_signs(edges), size, among=self.pool, seed=self.seed)
            edges = np.concatenate([edges, more])
        return edges

    def fitted(self, edges: Positions) -> ts.TrollStack:
        return ts.TrollStack(seed=self.seed).fit(self.graph.keep_signs(edges))

    def scores(self, model: ts.TrollStack) -> Floats:
        """The MCC and the AUC in points."""
        truth, scores = self.graph.signs[self.test], model.decision_function(self.test)
        signs = np.where(scores >= 0, 1, -1)
        return np.array([100 * ts.metrics.mcc(truth, signs), 100 * ts.metrics.auc(truth, scores)])

    def scores_of(self, *rounds: int) -> Floats:
        return self.scores(self.fitted(self.labelled(*rounds)))

    def intervals_hold(self, model: ts.TrollStack) -> list[float]:
        """Whether each interval holds the truth about the unlabelled edges; then its half width."""
        quality = ts.labelling.estimate_quality(model, among=self.pool, seed=self.seed)
        rest = np.sort(self.pool[model.graph_.signs[self.pool] == 0][: 3 * _MOST_SCORED])
        truth = self.graph.signs[rest]
        counts = ts.metrics.confusion(truth, model.predict(rest))
        figures = counts.accuracy, counts.mcc, np.mean(truth == quality.constant_sign)
        holds = [low <= x <= high for x, (_, low, high) in zip(figures, quality[:3], strict=True)]
        return [*holds, 50 * (quality.accuracy.high - quality.accuracy.low)]


def _each(networks: list[str]) -> Iterator[str]:
    """Each network in turn, while TrollStack knows nothing of it."""
    for network in networks:
        with left_out(network):
            yield network


def _first_label_scores(graph: ts.SignedGraph, n_labels: int, seed: int) -> list[float]:
    """The MCC at the cut for it and at one half, the AUC, and the log loss over a constant's."""
    rng = np.random.default_rng(seed)
    edges = rng.choice(graph.known_edges, n_labels + _MOST_SCORED, replace=False)
    labelled, test = edges[:n_labels], np.sort(edges[n_labels:])
    model = ts.TrollStack(objective="mcc", signs_only=True).fit(graph.keep_signs(labelled))
    truth, probabilities = graph.signs[test], model.predict_proba(test)[:, 1]
    cuts = model.threshold_, 0.5
    mccs = [100 * ts.metrics.mcc(truth, np.where(probabilities >= cut, 1, -1)) for cut in cuts]
    # The constant is the best one in hindsight, which no model could know from the labels.
    constant = np.full(len(test), np.mean(truth > 0))
    loss = ts.metrics.log_loss(truth, probabilities) / ts.metrics.log_loss(truth, constant)
    return [*mccs, ts.metrics.auc(truth, probabilities), loss]


def first() -> Iterator[str]:
    """100 random labels and signs alone: a mean of 24 draws, with the MCC's standard error."""
    header = ["network", "MCC", "MCC at one half", "AUC", "log loss over a constant's"]
    rows = []
    for network in _each(["epinions", "bitcoin-otc", "bitcoin-alpha", "wikipedia", "slashdot"]):
        runs = np.array([_first_label_scores(load(network), 100, seed) for seed in range(24)])
        mcc, plain_mcc, auc, loss = runs.mean(axis=0)
        error = runs[:, 0].std(ddof=1) / np.sqrt(len(runs))
        cells = f"{mcc:.1f} ± {error:.1f}", f"{plain_mcc:.1f}", f"{auc:.3f}", f"{loss:.3f}"
        rows.append([network, *cells])
    yield table(header, rows)


def _gain(ours: Floats, theirs: Floats) -> str:
    gains = ours - theirs
    return f"{gains.mean():+.1f} ± {gains.std(ddof=1) / np.sqrt(len(gains)):.1f}"


def _beside_random(ours: Floats, random: Floats) -> list[str]:
    return [
        f"{random[:, 0].mean():.1f}",
        f"{ours[:, 0].mean():.1f}",
        _gain(ours[:, 0], random[:, 0]),
    ]


def _coverage_cells(held: list[list[float]]) -> list[str]:
    *holds, widths = np.transpose(held)
    return [*(f"{int(each.sum())} of {len(each)}" for each in holds), f"± {widths.mean():.1f}"]


_COVERAGE = ["accuracy held", "MCC held", "constant held", "accuracy's interval"]


def rounds() -> Iterator[str]:
    """Five rounds against random choice. A gain comes with its standard error over the seeds."""
    header = ["network", "labels", "random", "suggest", "gain", "random, 3x labels", "AUC gain"]
    for network in _each(NETWORKS):
        for budget in BUDGETS:
            runs, held = [], []
            for job in (Job(load(network), seed) for seed in SEEDS):
                model = job.fitted(job.labelled(*[budget // 5] * 5))
                runs.append([job.scores(model), job.scores_of(budget), job.scores_of(3 * budget)])
                held.append(job.intervals_hold(model))
            ours, random, triple = np.transpose(runs, (1, 0, 2))
            row = [network, f"{budget:,}", *_beside_random(ours, random)]
            row += [f"{triple[:, 0].mean():.1f}", _gain(ours[:, 1], random[:, 1])]
            yield table([*header, *_COVERAGE], [row + _coverage_cells(held)])


def small() -> Iterator[str]:
    """A budget of 100, and a single round on top of 200 random labels."""
    rows = []
    for network in _each(NETWORKS):
        jobs = [Job(load(network), seed) for seed in SEEDS]
        for name, sizes in {"5 x 20": [20] * 5, "200 + 800": [200, 800]}.items():
            ours = np.array([job.scores_of(*sizes) for job in jobs])
            random = np.array([job.scores_of(sum(sizes)) for job in jobs])
            rows.append([network, name, *_beside_random(ours, random)])
    yield table(["network", "rounds", "random", "suggest", "gain"], rows)


def _generated(n_nodes: int, n_edges: int, bias: float, **options: bool) -> ts.SignedGraph:
    """Signs from noisy node effects, and from two camps where the graph is undirected."""
    rng = np.random.default_rng(0)
    ends = ts.datasets.synthetic(n_nodes, n_edges, seed=0)
    sources, targets = ends.sources, ends.targets
    giving, getting = rng.normal(0, 1.5, (2, n_nodes))
    odds = bias + giving[sources] + getting[targets]
    if options.get("undirected"):
        sources, targets = sources[sources < targets], targets[sources < targets]
        camps = rng.choice([-1, 1], n_nodes)
        odds = bias + giving[sources] + giving[targets] + camps[sources] * camps[targets]
    signs = odds > rng.logistic(size=len(odds))
    return ts.SignedGraph.from_edges(sources, targets, signs, **options)  # type: ignore[arg-type]


_FIVE_ROUNDS = ["random", "suggest", "gain", "AUC gain", *_COVERAGE]


def _five_rounds(graph: ts.SignedGraph) -> list[str]:
    """The cells for five rounds of 200, beside 1,000 random labels."""
    runs, held = [], []
    for job in (Job(graph, seed) for seed in SEEDS):
        model = job.fitted(job.labelled(*[200] * 5))
        runs.append([job.scores(model), job.scores_of(1000)])
        held.append(job.intervals_hold(model))
    ours, random = np.transpose(runs, (1, 0, 2))
    return [*_beside_random(ours, random), _gain(ours[:, 1], random[:, 1]), *_coverage_cells(held)]


def shapes() -> Iterator[str]:
    """Five rounds of 200 on generated networks of other shapes, on which nothing was tuned."""
    graphs = {
        "dense": _generated(150, 12_000, 2),
        "sparse": _generated(8000, 12_000, 2),
        "bipartite": _generated(1500, 12_000, 2, bipartite=True),
        "undirected, with camps": _generated(1000, 24_000, 2, undirected=True),
        "balanced signs": _generated(1500, 12_000, 0),
    }
    rows = [[name, *_five_rounds(graph)] for name, graph in graphs.items()]
    yield table(["network", *_FIVE_ROUNDS], rows)


def tables() -> Iterator[str]:
    """Five rounds of 200 on rows with repeats or text, from the folder in TROLLSIGN_TEST_TABLES."""
    folder, rows = Path(os.environ["TROLLSIGN_TEST_TABLES"]), []
    for name, attributes in {"polis-uberx": None, "otc-notes": ["notes"]}.items():
        graph = ts.read_edges(folder / f"{name}.csv.gz", duplicates="keep", attributes=attributes)
        with left_out("bitcoin-otc" if name == "otc-notes" else name):
            rows.append([name, *_five_rounds(graph)])
    yield table(["table", *_FIVE_ROUNDS], rows)


def sheets() -> Iterator[str]:
    """The MCC from the first 1,000 rows of ALCone's sheet, over four seeds."""
    rows = []
    for network in _each(NETWORKS):
        runs = []
        for job in (Job(load(network), seed) for seed in SEEDS[:4]):
            sheet = ts.labelling.sheet_order(ts.ALCone(seed=job.seed), job.graph, seed=job.seed)
            sheet = sheet[np.isin(sheet, job.pool)]
            shuffled = np.random.default_rng(job.seed).permutation(sheet)
            orders = np.sort(sheet), shuffled, sheet, job.labelled(1000)
            runs.append([job.scores(job.fitted(order[:1000]))[0] for order in orders])
        rows.append([network, *(f"{mcc:.1f}" for mcc in np.mean(runs, axis=0))])
    yield table(["network", "in file order", "shuffled", "as ordered", "any random edges"], rows)


def speed() -> Iterator[str]:
    """CPU seconds on Epinions with 4,000 labels: the best of two, taking turns."""
    graph = load("epinions")
    graph = graph.keep_signs(Job(graph, 0).labelled(4000))
    seconds = []
    for _ in range(2):
        start = time.process_time()
        ts.TrollStack().fit(graph).predict(graph.unknown_edges)
        middle = time.process_time()
        ts.suggest(graph, 1000)
        seconds.append([middle - start, time.process_time() - middle])
    fit, suggest = np.min(seconds, axis=0)
    row = [f"{fit:.1f}", f"{suggest:.1f}", f"{suggest / fit:.2f}"]
    yield table(["fit and predict", "a round of 1,000", "ratio"], [row])


if __name__ == "__main__":
    print_sections(first, rounds, small, shapes, tables, sheets, speed)
