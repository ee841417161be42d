"""The paper's tables beside ours."""

import csv
import itertools
from collections.abc import Collection, Iterator, Sequence
from importlib import resources
from typing import NamedTuple

from trollsign import measures
from trollsign._base import display
from trollsign._registry import make_model
from trollsign.evaluation import Evaluation, evaluate
from trollsign.graph import SignedGraph
from trollsign.models._active import ActiveModel

_FACTS = ("nodes", "edges", "positive %", "psi_in %", "psi_out %")
#: The paper's table of datasets, which gives the two Psi shares to whole percents.
_NETWORKS = {
    "wikipedia": (7115, 103108, 78.79, 19, 14),
    "slashdot": (82140, 549202, 77.40, 17, 14),
    "epinions": (131580, 840799, 85.29, 7, 9),
}
_TREE_HEIGHTS = {"wikipedia": 7, "slashdot": 8, "epinions": 9}
_PUBLISHED = list(
    csv.DictReader(resources.files(__package__).joinpath("published.csv").read_text().splitlines())
)

DATASETS = tuple(_NETWORKS)
METHODS = tuple(dict.fromkeys(row["method"] for row in _PUBLISHED))
PERCENTS = (15, 30, 45, 60, 75, 90)


class Cell(NamedTuple):
    """One figure of the paper's tables, with ours."""

    table: str
    dataset: str
    method: str
    train_percent: int | None
    measure: str
    paper: float
    ours: float

    @property
    def difference(self) -> float:
        return self.ours - self.paper


def oriented(name: str, graph: SignedGraph) -> SignedGraph:
    """The graph as the paper used it: its Wikipedia edges run from candidate to voter."""
    return graph.reverse() if name == "wikipedia" else graph


def facts(name: str, graph: SignedGraph) -> Iterator[Cell]:
    """The cells of the paper's table of datasets."""
    found = measures.summary(graph)
    shares = (100 * found[key] / graph.n_edges for key in ("positive", "psi_in", "psi_out"))
    for fact, paper, ours in zip(
        _FACTS, _NETWORKS[name], (graph.n_nodes, graph.n_edges, *shares), strict=True
    ):
        yield Cell("datasets", name, "", None, fact, paper, ours)


def run(
    name: str,
    graph: SignedGraph,
    methods: Collection[str],
    percents: Sequence[int],
    repeats: int,
    seed: int,
) -> Evaluation:
    """Evaluate `methods` with the settings that the paper's tables were made with."""
    settings = {"tie": -1, "draws": "capped", "height": _TREE_HEIGHTS[name]}
    models = {method: make_model(method, **settings) for method in METHODS if method in methods}
    samplers = {method: model for method, model in models.items() if isinstance(model, ActiveModel)}
    others = {method: model for method, model in models.items() if method not in samplers}
    fractions = [percent / 100 for percent in percents]
    results = Evaluation()
    if samplers:
        results += evaluate(graph.largest_component(), samplers, fractions, repeats, seed)
    if others:
        results += evaluate(graph, others, fractions, repeats, seed)
    return results


def cells(name: str, results: Evaluation) -> Iterator[Cell]:
    """The cells of the paper's tables of results, for the methods in `results`."""
    published = {
        (row["method"], row["train_percent"]): row for row in _PUBLISHED if row["dataset"] == name
    }
    for result in results:
        percent = None if result.train_fraction is None else round(100 * result.train_fraction)
        row = published[result.model, str(percent or "")]
        for measure in ("accuracy", "mcc", "queried"):
            if row[measure]:
                ours = 100 * getattr(result, measure)
                yield Cell(
                    "batch" if percent else "active",
                    name,
                    result.model,
                    percent,
                    measure,
                    float(row[measure]),
                    ours,
                )


def _shown(cell: Cell) -> str:
    digits = 0 if cell.measure in ("nodes", "edges") else 1
    return f"{cell.paper:,.{digits}f} / {cell.ours:,.{digits}f} ({cell.difference:+z.{digits}f})"


def _pivot(title: str, chosen: list[Cell], across: str) -> str:
    """One row per dataset and method, and one column per value of the field `across`."""
    header = [str(value) for value in dict.fromkeys(getattr(cell, across) for cell in chosen)]
    chosen = sorted(
        chosen, key=lambda cell: (DATASETS.index(cell.dataset), ("", *METHODS).index(cell.method))
    )
    labels = ["dataset", "method"] if chosen[0].method else ["dataset"]
    groups = itertools.groupby(chosen, lambda cell: (cell.dataset, cell.method)[: len(labels)])
    rows = [[*key, *map(_shown, group)] for key, group in groups]
    return f"### {title}\n\n{display.table(labels + header, rows, left=len(labels))}"


def rendered(found: Sequence[Cell]) -> str:
    """The tables, as Markdown."""
    tables = [
        ("Datasets", "datasets", None, "measure"),
        ("Active learning, in percent", "active", None, "measure"),
        (
            "Batch accuracy in percent, by percent of signs known",
            "batch",
            "accuracy",
            "train_percent",
        ),
        ("Batch MCC in percent, by percent of signs known", "batch", "mcc", "train_percent"),
    ]
    parts = ["Each cell is: the paper's / ours (difference)."]
    for title, table, measure, across in tables:
        if chosen := [
            cell for cell in found if cell.table == table and measure in (None, cell.measure)
        ]:
            parts.append(_pivot(title, chosen, across))
    return "\n\n".join(parts)
