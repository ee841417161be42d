"""The graph that a workflow works on: its input, with answers and without excluded accounts."""

from collections.abc import Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Positions
from trollsign._base.columns import as_column, as_ids
from trollsign._base.notes import counted, warn
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.io.sources.folders import Sources
from trollsign.workflows.answers import add_answers
from trollsign.workflows.inputs import Input, is_path, listed, open_input, read_ids


class Network(NamedTuple):
    """A graph that is ready for a model, and how it relates to the graph that was read."""

    #: The graph as it was read.
    original: SignedGraph
    #: The same with the answers, and without the excluded accounts.
    graph: SignedGraph
    #: The edges of `graph` that a sheet offered and whose signs are still unknown, ascending.
    left_blank: Positions
    excluded: _core.Ids | None = None
    #: The position in `original` of each edge of `graph`, if any account is excluded.
    kept_edges: Positions | None = None

    def original_edges(self, edges: Positions) -> Positions:
        """The positions in `original` of these edges of `graph`."""
        return edges if self.kept_edges is None else self.kept_edges[edges]

    def is_excluded(self, ids: _core.Ids) -> NDArray[np.bool_]:
        """Whether each of `ids` is that of an excluded account."""
        if self.excluded is None:
            return np.zeros(len(ids), bool)
        index = _core.IdIndex(self.excluded, 0, len(self.excluded))
        return np.asarray(index.find(ids) != _core.NONE)


def _without_accounts(network: Network, exclude: Any, raw_ids: bool) -> Network:
    accounts = read_ids(exclude, raw_ids=raw_ids) if is_path(exclude) else exclude
    accounts = as_column(list(accounts) if isinstance(accounts, Set) else accounts, "exclude")
    excluded, graph = as_ids(accounts, "exclude")[0], network.graph
    network = network._replace(excluded=excluded)
    is_excluded = network.is_excluded(topology_of(graph).nodes.ids)
    kept = np.flatnonzero(~(is_excluded[graph.sources] | is_excluded[graph.targets]))
    network = network._replace(
        graph=graph.subgraph(kept),
        left_blank=np.flatnonzero(np.isin(kept, network.left_blank)),
        kept_edges=kept,
    )
    as_source, as_target = topology_of(graph).locate(excluded, excluded)
    if n_absent := int(np.sum((as_source == _core.NONE) & (as_target == _core.NONE))):
        warn(
            f"the graph lacks {counted(n_absent, 'id')} of the {len(excluded):,} to exclude.",
            code="unknown_excluded_ids",
            option="exclude",
        )
    return network


def prepare(
    graph: SignedGraph, answers: Any = (), exclude: Any = None, raw_ids: bool = False
) -> Network:
    """Add the answers first, since sheets number the edges of the whole graph."""
    network = Network(graph, *add_answers(graph, listed(answers), {"raw_ids": raw_ids}))
    return network if exclude is None else _without_accounts(network, exclude, raw_ids)


def network_of(data: Input, answers: Any, exclude: Any) -> Network:
    """`prepare` for the graph that `data` holds."""
    return prepare(data.graph, answers, exclude, data.raw_ids)


def read_graph(
    path: Sources,
    *,
    answers: Any = (),
    exclude: Any = None,
    needs_times: bool = True,
    **options: Any,
) -> SignedGraph:
    """Read a graph as the commands do, with its answers and without excluded accounts.

    Args:
        path: What `read_edges` takes, or `"dataset:NAME"`.
        answers: A filled-in sheet, or a list of them. A later sheet overrules an earlier one.
        exclude: The accounts to leave out: a list of ids, or a file that `read_ids` reads.
        needs_times: `False` saves parsing the times, unless one of `options` asks for them.
        **options: The reading options of `read_edges`.

    Returns:
        The graph.

    Example:
        >>> from trollsign import workflows
        >>> workflows.write_table({"source": [1, 2], "target": [2, 3], "sign": [-1, 0]}, "g.csv")
        >>> workflows.write_table({"source": [2], "target": [3], "sign": [1]}, "sheet.csv")
        >>> workflows.read_graph("g.csv", answers="sheet.csv").signs.tolist()
        [-1, 1]
    """
    with open_input(path, options, needs_times=needs_times) as data:
        return network_of(data, answers, exclude).graph
