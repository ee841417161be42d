"""Additive effects: a value is a mean, plus an effect of its source, plus one of its target."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions
from trollsign.graph import SignedGraph

#: Each effect is shrunk as if it had this many further values of 0.
_SHRINKAGE = 3.0
_BASELINE_SWEEPS = 10


class Effects(NamedTuple):
    """The sum and the number of the residuals in each group, such as the edges of one node."""

    sums: NDArray[Any]
    counts: NDArray[Any]

    @classmethod
    def of(cls, groups: NDArray[Any], residuals: Floats, n_groups: int) -> "Effects":
        return cls(np.bincount(groups, residuals, n_groups), np.bincount(groups, None, n_groups))

    def at(self, groups: Any, own_residuals: Any = 0.0, is_own: Any = False) -> Floats:
        """The shrunken mean of each of `groups`, without `own_residuals` where `is_own` is true."""
        sums = self.sums[groups] - is_own * own_residuals
        return np.asarray(sums / (self.counts[groups] - is_own + _SHRINKAGE))


def fit_effects(
    sources: NDArray[Any], targets: NDArray[Any], centred: Floats, n_nodes: int, sweeps: int
) -> tuple[Effects, Effects]:
    """The effects of the sources and of the targets on `centred` values, fitted in turns."""
    of_sources = Effects(np.zeros(n_nodes), np.bincount(sources, None, n_nodes))
    of_targets = Effects(np.zeros(n_nodes), np.bincount(targets, None, n_nodes))
    for _ in range(sweeps):
        residuals = centred - of_sources.at(slice(None))[sources]
        of_targets = of_targets._replace(sums=np.bincount(targets, residuals, n_nodes))
        residuals = centred - of_targets.at(slice(None))[targets]
        of_sources = of_sources._replace(sums=np.bincount(sources, residuals, n_nodes))
    return of_sources, of_targets


def additive_ratings(graph: SignedGraph, edges: Positions) -> Floats:
    """The ratings of `edges` by additive effects, within the range of the graph's known ratings."""
    known = np.flatnonzero(~np.isnan(graph.ratings))
    sources, targets, ratings = graph.sources[known], graph.targets[known], graph.ratings[known]
    if graph.undirected and not graph.bipartite:
        sources, targets = np.append(sources, targets), np.append(targets, sources)
        ratings = np.tile(ratings, 2)
    mean = ratings.mean()
    of_sources, of_targets = fit_effects(
        sources, targets, ratings - mean, graph.n_nodes, _BASELINE_SWEEPS
    )
    predicted = mean + of_sources.at(graph.sources[edges]) + of_targets.at(graph.targets[edges])
    return np.asarray(predicted.clip(ratings.min(), ratings.max()))
