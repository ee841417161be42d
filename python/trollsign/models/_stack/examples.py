"""Training examples: known edges, each described while its own sign is hidden."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Nodes, Positions, Signs
from trollsign.models._model import sample_edges
from trollsign.models._stack.features import Features
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import Mask, Table
from trollsign.models._stack.tables import Tables
from trollsign.models._stack.task import FeatureSource

#: One in this many of the known signs is hidden at a time.
FOLDS = 6


class Examples(NamedTuple):
    """Rows of features, with what they should predict."""

    table: Table
    signs: Signs
    #: The task's label of each example, which is its sign unless the task has other labels.
    labels: NDArray[np.float32]

    @classmethod
    def of(cls, network: Network, edges: Nodes, table: Table) -> "Examples":
        """The `table` that describes `edges`, with their signs and labels."""
        signs = network.signs[edges]
        labels = network.labels[edges] if len(network.labels) else signs.astype(np.float32)
        return cls(table, signs, labels)

    def take(self, rows: Mask | Positions) -> "Examples":
        return Examples(self.table[rows], self.signs[rows], self.labels[rows])


def draw_folds(network: Network, limit: int, seed: int) -> list[Nodes]:
    """Up to `limit` known edges, in groups of about a sixth of all that are known."""
    copies = 2 if network.mirrored else 1
    signs = network.signs[: len(network.signs) // copies]
    edges = np.random.default_rng(seed).permutation(sample_edges(signs, limit // copies, seed))
    count = int(np.clip(round(FOLDS * len(edges) / np.count_nonzero(signs)), 1, len(edges)))
    # A fold with more than its share of one sign would give that away through the baseline.
    edges = edges[np.argsort(signs[edges], kind="stable")]
    folds = [np.sort(edges[first::count]).astype(np.uint32) for first in range(count)]
    if network.mirrored:
        return [np.concatenate([fold, fold + len(signs)]) for fold in folds]
    return folds


def _source_columns(network: Network, sources: Sequence[FeatureSource], fold: Nodes) -> Table:
    hidden = network.hiding(fold)
    queries = Queries.of_edges(hidden, fold)
    return np.hstack([source.given(hidden).columns(queries) for source in sources])


def described_folds(
    network: Network, sources: Sequence[FeatureSource], folds: list[Nodes]
) -> tuple[Table, Tables]:
    """The features of each fold while its signs are hidden, and the whole network's tables.

    The tables come with the features because their fit goes on from that of the last fold.
    """
    table, tables = _core.examples(network, network.neighbours, folds)
    if sources:
        others = np.concatenate([_source_columns(network, sources, fold) for fold in folds])
        table = np.hstack([table, others], dtype=np.float32)
    return table, Tables.from_core(tables)


def hidden_examples(
    network: Network, sources: Sequence[FeatureSource], limit: int, seed: int
) -> tuple[Examples, Nodes, Features]:
    """Up to `limit` examples, their positions, and the features of the whole network."""
    folds = draw_folds(network, limit, seed)
    table, tables = described_folds(network, sources, folds)
    edges = np.concatenate(folds)
    return Examples.of(network, edges, table), edges, Features(network, sources, tables)
