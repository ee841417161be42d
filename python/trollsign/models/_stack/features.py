"""The features of queries: the core's columns, followed by those of any other sources."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, blocks, row_sums
from trollsign.models._pairs import Pairs
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import FeatureSpec, Specs, Table
from trollsign.models._stack.tables import Tables
from trollsign.models._stack.task import FeatureSource

#: The queries whose columns from other sources are held at once while they are scored.
_ROWS = 1 << 16


def all_specs(core: Specs, sources: Sequence[FeatureSource]) -> list[FeatureSpec]:
    """The declaration of each column, in order."""
    return [*core, *(spec for source in sources for spec in source.specs)]


class Features:
    """What the known signs of a network say about queries.

    Args:
        network: The edges and signs to draw on.
        sources: Further columns, which are rebuilt here from the same network.
        tables: What was fitted to the network, if that has been done.
        wanted: The only queries that will be described, if they are known and few.
    """

    def __init__(
        self,
        network: Network,
        sources: Sequence[FeatureSource] = (),
        tables: Tables | None = None,
        wanted: Pairs | Queries | None = None,
    ) -> None:
        self.network, self.sources = network, sources
        self.specs = all_specs(network.specs, sources)
        self.tables = Tables.fitted_to(network) if tables is None else tables
        self._given = [source.given(network) for source in sources]
        ends = None if wanted is None else [wanted.sources, wanted.targets]
        self._evidence = _core.Evidence(network, self.tables, network.neighbours, ends)

    def of(self, queries: Queries) -> Table:
        """A row for each query."""
        table = self._evidence.table(self.network, self.tables, queries)
        others = [source.columns(queries) for source in self._given]
        return np.hstack([table, *others], dtype=np.float32) if others else table

    def weighted_sums(self, queries: Queries, heads: NDArray[np.uint8], weights: Floats) -> Floats:
        """Each query's features times the row of `weights` that `heads` gives it."""
        width = len(self.network.specs)
        core_weights = np.ascontiguousarray(weights[:, :width])
        sums = self._evidence.scores(self.network, self.tables, queries, heads, core_weights)
        for source in self._given:
            source_weights = np.ascontiguousarray(weights[:, width : width + len(source.specs)])
            width += len(source.specs)
            for block in blocks(len(heads), _ROWS):
                columns = source.columns(queries.take(block))
                sums[block] += row_sums(columns, source_weights.take(heads[block], axis=0))
        return sums
