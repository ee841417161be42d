"""Figures of a graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from trollsign import measures
from trollsign._base import checks
from trollsign._paper.flips import flip_experiment
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.measures._shares import node_tallies
from trollsign.models import BLC
from trollsign.models._model import sample_edges
from trollsign.plot._figure import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BLUE, _RED = "#0072b2", "#d55e00"


def feature_plane(graph: SignedGraph, title: str | None = None) -> Figure:
    """Plot known edges by their source's trollness and their target's unpleasantness.

    It shows up to 20,000 edges, and the line at which BLC's prediction changes sign.

    Args:
        graph: A graph with some known signs.
        title: A heading for the figure.

    Returns:
        A matplotlib `Figure` with a point per edge, coloured by its sign.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> ts.plot.feature_plane(graph, "A generated network").savefig("feature_plane.png")
    """
    model, edges = BLC().fit(graph), sample_edges(graph.signs, 20_000, 0)
    edges = np.random.default_rng(0).permutation(edges)
    figure = new_figure(title, 5.6, 6)
    axes = figure.subplots()
    t, u = model.trollness_[graph.sources[edges]], model.unpleasantness_[graph.targets[edges]]
    colours = np.where(graph.signs[edges] > 0, _BLUE, _RED).tolist()
    axes.scatter(t, u, s=6 if len(edges) > 1000 else 20, c=colours, alpha=0.45, linewidths=0)
    for label, colour in (("positive", _BLUE), ("negative", _RED)):
        axes.plot([], [], "o", color=colour, label=label)
    cut = model.threshold_
    axes.plot([-1, 2], [cut + 1, cut - 2], "k", label=f"k* = {cut:.3f}")
    axes.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02), aspect="equal")
    axes.set(xlabel="Trollness of the source", ylabel="Unpleasantness of the target")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def consistency(graph: SignedGraph, title: str | None = None) -> Figure:
    """Plot how consistently the nodes give one sign, for those with a known outgoing edge.

    Args:
        graph: A graph with some known signs.
        title: A heading for the figure.

    Returns:
        A matplotlib `Figure` of |1/2 - trollness| against the nodes' percentile.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> ts.plot.consistency(graph, "A generated network").savefig("consistency.png")
    """
    values = np.sort(measures.consistency(graph)[node_tallies(graph, "out").any(axis=1)])
    if not len(values):
        raise InputError("the graph has no known sign to plot")
    figure = new_figure(title, 6, 4)
    axes = figure.subplots()
    shares = np.linspace(0, 1, 2001)
    axes.plot(100 * shares, np.quantile(values, shares, method="inverted_cdf"), color=_BLUE)
    axes.set(xticks=[0, 25, 50, 75, 100], xlim=(0, 100), ylim=(-0.02, 0.52))
    axes.set(xlabel=f"Percentile of {len(values):,} nodes", ylabel="Consistency, |1/2 - trollness|")
    axes.grid(alpha=0.3)
    return figure


def noise_sweep(
    graph: SignedGraph, title: str | None = None, *, repeats: int = 3, seed: int | None = 0
) -> Figure:
    """Plot ALClog's mistakes, Psi and Theorem 3's bound, as noise is added to consistent signs.

    Each edge starts with its source's majority sign, and is flipped with probability p.

    Args:
        graph: A graph with some known signs.
        title: A heading for the figure.
        repeats: The runs to average at each p.
        seed: Fixes the flips and the draws. `None` draws fresh ones.

    Returns:
        A matplotlib `Figure` with the counts against p, and their ratios to Psi against Psi.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> ts.plot.noise_sweep(graph, "A generated network").savefig("noise_sweep.png")
    """
    figure = new_figure(title, 10, 4)
    trials = flip_experiment(graph, checks.integer("repeats", repeats, 1), checks.seed(seed))
    probability, psi, mistakes, bound = np.transpose(trials)
    by_noise, by_psi = figure.subplots(1, 2)
    for values, label, colour in (
        (bound, "Theorem 3's bound", _RED),
        (psi, "Ψ", "grey"),
        (mistakes, "Mistakes", _BLUE),
    ):
        by_noise.plot(probability, values, "o-", color=colour, label=label, markersize=4)
        by_psi.plot(psi[psi > 0], values[psi > 0] / psi[psi > 0], "o-", color=colour, markersize=4)
    by_noise.set(xlabel="Probability of a flip", ylabel="Edges")
    by_psi.set(xlabel="Ψ", ylabel="Multiple of Ψ", ylim=(0, None))
    by_psi.locator_params("x", nbins=5)
    by_noise.legend(frameon=False)
    for axes in (by_noise, by_psi):
        axes.grid(alpha=0.3)
    return figure
