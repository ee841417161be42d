"""The features of pairs, and the examples to learn from."""

import re
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions, Signs, rows_at
from trollsign.models._model import Pairs, sample_edges
from trollsign.models._stack.network import Network
from trollsign.models._stack.tables import Tables

Table: TypeAlias = NDArray[np.float32]
Mask: TypeAlias = NDArray[np.bool_]

_FOLDS = 6


def matching(names: list[str], pattern: str) -> Mask:
    """Which of the features' `names` hold a match of `pattern`."""
    return np.array([re.search(pattern, name) is not None for name in names])


class Queries(NamedTuple):
    """Pairs as the core takes them. Any position may be `NONE`, and `times` may be empty."""

    sources: Nodes
    targets: Nodes
    edges: Nodes
    reverse: Nodes
    times: Floats

    @classmethod
    def of(cls, network: Network, pairs: Pairs) -> "Queries":
        """A pair without a time of its own takes that of its edge, if it is one."""
        sources, targets = pairs.sources, pairs.targets
        if pairs.edges is None:
            edges = network.topology.find(sources, targets)
            reverse = network.topology.find(targets, sources)
        else:
            edges = pairs.edges.astype(np.uint32)
            reverse = _core.gather(network.reverse, pairs.edges)
        times = network.times
        if network.timed:
            times = np.where(edges == _core.NONE, np.nan, rows_at(network.times, edges))
            if pairs.times is not None:
                times = np.where(np.isnan(pairs.times), times, pairs.times)
        return cls(sources, targets, edges, reverse, times)

    def take(self, rows: Positions) -> "Queries":
        times = self.times[rows] if len(self.times) else self.times
        nodes = self.sources[rows], self.targets[rows]
        return Queries(*nodes, self.edges[rows], self.reverse[rows], times)

    def turned(self) -> "Queries":
        """The same pairs, from target to source."""
        return Queries(self.targets, self.sources, self.reverse, self.edges, self.times)


class Examples(NamedTuple):
    """Rows of features, with the signs that they should predict."""

    table: Table
    signs: Signs

    def take(self, rows: Mask | Positions) -> "Examples":
        return Examples(self.table[rows], self.signs[rows])


class Features:
    """What the known signs of `network` say about any pair, or about the `wanted` pairs alone."""

    def __init__(
        self, network: Network, tables: Tables | None = None, wanted: Pairs | None = None
    ) -> None:
        self.network = network
        self.tables = Tables.fitted_to(network) if tables is None else tables
        ends = None if wanted is None else [wanted.sources, wanted.targets]
        self._evidence = _core.Evidence(network, self.tables, network.neighbours, ends)

    def of(self, questions: Queries) -> Table:
        """A row per pair."""
        return self._evidence.table(self.network, self.tables, questions)

    def weighed(self, questions: Queries, heads: NDArray[np.uint8], weights: Floats) -> Floats:
        """Each pair's features times the row of `weights` that `heads` gives it."""
        return self._evidence.scores(self.network, self.tables, questions, heads, weights)


def _folds(network: Network, limit: int, seed: int) -> list[Nodes]:
    """Up to `limit` known edges, in groups of about a sixth of all that are known."""
    copies = 2 if network.mirrored else 1
    signs = network.signs[: len(network.signs) // copies]
    edges = np.random.default_rng(seed).permutation(sample_edges(signs, limit // copies, seed))
    count = max(round(_FOLDS * len(edges) / np.count_nonzero(signs)), 1)
    folds = [np.sort(fold).astype(np.uint32) for fold in np.array_split(edges, count)]
    if network.mirrored:
        return [np.concatenate([fold, fold + len(signs)]) for fold in folds]
    return folds


def hidden_examples(network: Network, limit: int, seed: int) -> tuple[Examples, Nodes, Features]:
    """Known edges, each described while its fold's signs are hidden; and their positions.

    The features of the whole network come too, since they build on the last fold's.
    """
    folds = _folds(network, limit, seed)
    table, tables = _core.examples(network, network.neighbours, folds)
    edges = np.concatenate(folds)
    features = Features(network, Tables.from_core(tables))
    return Examples(table, network.signs[edges]), edges, features
