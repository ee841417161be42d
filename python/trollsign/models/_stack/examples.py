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


def _hidden(network: Network, fold: Nodes) -> tuple[Network, Queries]:
    """The network without the signs of `fold`, and the queries about those edges."""
    hidden = network.hiding(fold)
    return hidden, Queries.of_edges(hidden, fold)


def fold_features(network: Network, sources: Sequence[FeatureSource], fold: Nodes) -> Features:
    """The features for the edges of `fold`, while their signs are hidden."""
    hidden, queries = _hidden(network, fold)
    return Features(hidden, sources, wanted=queries)


def described_folds(
    network: Network, sources: Sequence[FeatureSource], folds: list[Nodes]
) -> tuple[Examples, Tables]:
    """An example for each edge of the `folds` in turn, and the tables of the whole network."""
    hidden_folds = [_hidden(network, fold) for fold in folds]
    table, tables = _core.examples(network, network.neighbours, hidden_folds)
    if sources:
        others = [
            np.hstack([source.given(hidden).columns(queries) for source in sources])
            for hidden, queries in hidden_folds
        ]
        table = np.hstack([table, np.concatenate(others)], dtype=np.float32)
    return Examples.of(network, np.concatenate(folds), table), Tables.from_core(tables)
