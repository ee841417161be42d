"""A picture in two columns: the first trolls, and the accounts that they are hostile to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Nodes
from trollsign.graph import SignedGraph
from trollsign.report._rankings import Account
from trollsign.report._wording import names_of

_TROLLS, _TARGETS = 8, 14


class Line(NamedTuple):
    #: Places in the left and the right column.
    troll: int
    target: int
    is_returned: bool


class Picture(NamedTuple):
    trolls: list[object]
    targets: list[object]
    lines: list[Line]
    #: All the pairs of a troll and an account that it is hostile to, drawn or not.
    total: int


def _ends(starts: Nodes, ends: Nodes, nodes: list[int]) -> list[Nodes]:
    """For each of `nodes`, where the links that start at it end."""
    return [ends[starts == node] for node in nodes]


def _chosen(attacked: list[Nodes]) -> list[int]:
    """A target of every troll, and then those that the most trolls share."""
    nodes, counts = np.unique(np.concatenate(attacked), return_counts=True)
    by_count = nodes[np.argsort(-counts, kind="stable")]
    favourites = [by_count[np.isin(by_count, its)][:_TARGETS].tolist() for its in attacked]
    # The trolls take turns, so that one large group does not crowd out the others.
    turns = [its[turn] for turn in range(_TARGETS) for its in favourites if turn < len(its)]
    return list(dict.fromkeys(turns))[:_TARGETS]


def _untangled(linked: NDArray[np.bool_]) -> tuple[list[int], list[int]]:
    """Orders of the rows and the columns in which few lines cross, by the barycentre method."""
    rows = np.arange(len(linked))
    for _ in range(8):
        columns = np.argsort(np.argsort(rows) @ linked / linked.sum(axis=0), kind="stable")
        rows = np.argsort(linked @ np.argsort(columns) / linked.sum(axis=1), kind="stable")
    return rows.tolist(), columns.tolist()


def hostile_links(graph: SignedGraph, ranked: list[Account]) -> Picture | None:
    trolls = [account.node for account in ranked[:_TROLLS]]
    if not trolls:
        return None
    starts, ends = graph.sources[graph.signs < 0], graph.targets[graph.signs < 0]
    attacked, attackers = _ends(starts, ends, trolls), _ends(ends, starts, trolls)
    if graph.undirected:
        attacked = [np.concatenate(both) for both in zip(attacked, attackers, strict=True)]
    attacked = [np.unique(its) for its in attacked]
    targets = _chosen(attacked)
    linked = np.array([np.isin(targets, its) for its in attacked])
    returned = np.array([np.isin(targets, its) for its in attackers]) & (not graph.undirected)
    rows, columns = _untangled(linked)
    lines = [
        Line(left, right, bool(returned[row, column]))
        for left, row in enumerate(rows)
        for right, column in enumerate(columns)
        if linked[row, column]
    ]
    return Picture(
        names_of(graph, [trolls[row] for row in rows]),
        names_of(graph, [targets[column] for column in columns]),
        lines,
        sum(map(len, attacked)),
    )
