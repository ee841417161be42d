"""Training examples: known edges, each described while its own sign is hidden."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Nodes, Positions, Signs
from trollsign.models._stack.features import Features
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import Mask, Table
from trollsign.models._stack.tables import Tables
from trollsign.models._stack.task import FeatureSource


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


def _source_columns(network: Network, sources: Sequence[FeatureSource], fold: Nodes) -> Table:
    hidden = network.hiding(fold)
    queries = Queries.of_edges(hidden, fold)
    return np.hstack([source.given(hidden).columns(queries) for source in sources])


def fold_features(network: Network, sources: Sequence[FeatureSource], fold: Nodes) -> Features:
    """The features for the edges of `fold`, while their signs are hidden."""
    hidden = network.hiding(fold)
    return Features(hidden, sources, wanted=Queries.of_edges(hidden, fold))


def _described_folds(
    network: Network, sources: Sequence[FeatureSource], folds: list[Nodes]
) -> tuple[Table, Tables | None]:
    """The features of the folds' edges, and the whole network's tables if they come cheaply."""
    if network.topology.has_repeats:
        # Hiding a row can change its pair's sign, so the folds share no index of neighbours.
        rows = []
        for fold in folds:
            features = fold_features(network, sources, fold)
            rows.append(features.of(Queries.of_edges(features.network, fold)))
        return np.concatenate(rows), None
    table, tables = _core.examples(network, network.neighbours, folds)
    if sources:
        others = np.concatenate([_source_columns(network, sources, fold) for fold in folds])
        table = np.hstack([table, others], dtype=np.float32)
    return table, Tables.from_core(tables)


def hidden_examples(
    network: Network, sources: Sequence[FeatureSource], folds: list[Nodes]
) -> tuple[Examples, Features]:
    """An example for each edge of the `folds` in turn, and the features of the whole network."""
    table, tables = _described_folds(network, sources, folds)
    return Examples.of(network, np.concatenate(folds), table), Features(network, sources, tables)
