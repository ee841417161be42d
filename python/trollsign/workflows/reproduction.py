"""Runs the paper's experiments, and sets our figures beside the published ones."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from trollsign import datasets as public_datasets
from trollsign._base import checks, progress
from trollsign._paper import tables
from trollsign.evaluation import Evaluation
from trollsign.graph import SignedGraph

_QUICK_PERCENTS = (15, 90)
_PAPER_REPEATS = 12


@dataclass(frozen=True, repr=False)
class Reproduction:
    """The paper's results beside trollsign's. It prints as Markdown tables.

    Args:
        graphs: Each network as the paper used it, by its name.
        results: The evaluation of the methods on each network, by its name.

    Example:
        import trollsign as ts
        found = ts.workflows.reproduce(["wikipedia"], ["blc-t"], quick=True)
        ts.plot.learning_curves(found.results["wikipedia"])
    """

    graphs: dict[str, SignedGraph]
    results: dict[str, Evaluation]

    def _cells(self) -> list[tables.Cell]:
        return [
            cell
            for name, graph in self.graphs.items()
            for cell in (*tables.facts(name, graph), *tables.cells(name, self.results[name]))
        ]

    def to_records(self) -> list[dict[str, Any]]:
        """The cells of all tables.

        Returns:
            A dict for each cell, with the figures `paper`, `ours` and `difference` to two decimals.
        """
        figures = ("paper", "ours", "difference")
        return [
            cell._asdict() | {name: float(f"{getattr(cell, name):z.2f}") for name in figures}
            for cell in self._cells()
        ]

    def __repr__(self) -> str:
        return tables.rendered(self._cells())


def reproduce(
    datasets: Iterable[str] = tables.DATASETS,
    methods: Iterable[str] = tables.METHODS,
    *,
    quick: bool = False,
    repeats: int | None = None,
    seed: int = 0,
) -> Reproduction:
    """Run the experiments of Le Falher and Vitale (2016). The networks are downloaded once.

    Args:
        datasets: The networks, from `CHOICES["paper_dataset"]`.
        methods: The methods, from `CHOICES["paper_method"]`.
        quick: Run only with 15% and 90% of the signs known, and by default only once.
        repeats: The runs to average. `None` is 12, as in the paper, or 1 if `quick`.
        seed: Fixes every draw.

    Returns:
        A `Reproduction`.

    Example:
        import trollsign as ts
        print(ts.workflows.reproduce(["wikipedia"], ["blc-t"], quick=True))
    """
    names = [checks.choice("a dataset", name, tables.DATASETS) for name in datasets]
    methods = [checks.choice("a method", method, tables.METHODS) for method in methods]
    percents = _QUICK_PERCENTS if quick else tables.PERCENTS
    if repeats is None:
        repeats = 1 if quick else _PAPER_REPEATS
    graphs = {name: tables.oriented(name, public_datasets.load(name)) for name in names}
    results = {}
    with progress.task("networks", len(graphs)) as advance:
        for name, graph in graphs.items():
            results[name] = tables.run(name, graph, methods, percents, repeats, seed)
            advance(1)
    return Reproduction(graphs, results)
