"""What a fit is asked to learn, and from which features beside the core's."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from trollsign.graph import SignedGraph
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import Specs, Table


class FeatureSource(Protocol):
    """Columns that are appended to the core's features."""

    @property
    def specs(self) -> Specs:
        """The declaration of each column."""

    def given(self, network: Network) -> "FeatureSource":
        """The source for queries about `network`, from the signs and edges that it shows.

        That is the whole graph, the graph with the signs of one fold hidden, or the graph as it was
        at an earlier time. `network.origins_of` leads from its edges to those of the graph.
        """

    def columns(self, queries: Queries) -> Table:
        """A row for each query, which never depends on the sign of the edge that is asked about."""


class Task(NamedTuple):
    """A problem that the stack's features can be fitted to."""

    #: An edge is a training example if it has a sign here.
    graph: SignedGraph
    #: How a score is compared with a label. Only `heads.Trainer` reads it.
    loss: str = "logistic"
    #: The value to predict for each known edge, if that is not its sign.
    labels: NDArray[np.float32] | None = None
    sources: tuple[FeatureSource, ...] = ()
