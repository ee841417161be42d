"""Rings as a result, with the evidence that lets a person judge each of them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Nodes, Positions, Signs
from trollsign._base.results import Columns, TableResult
from trollsign.graph import SignedGraph
from trollsign.graph._internals import time_format_of, topology_of
from trollsign.graph._labels import node_columns
from trollsign.schema._times import as_dates


class Ring(NamedTuple):
    """One ring, by positions in the graph."""

    score: float
    members: Nodes
    targets: Nodes
    #: The sign that the members give to each target, or 0 if all their edges to it are blank.
    signs: Signs
    edges: Positions


def _objects(values: Sequence[Any]) -> NDArray[Any]:
    """A column with a list in each cell."""
    return np.fromiter(values, object, len(values))


def _median(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else math.nan


def _shortest_span(times: Floats) -> float:
    """The length of the shortest period that holds three quarters of the known `times`."""
    known = np.sort(times[~np.isnan(times)])
    count = math.ceil(0.75 * len(known))
    return (
        float(np.min(known[count - 1 :] - known[: len(known) - count + 1])) if count else math.nan
    )


class RingAccounts(TableResult):
    def __init__(self, graph: SignedGraph, found: Sequence[Ring]) -> None:
        self._graph, self._found = graph, found

    def _columns(self) -> Columns:
        members = [ring.members for ring in self._found]
        rings = np.repeat(np.arange(len(members)), [len(nodes) for nodes in members])
        scores = np.array([ring.score for ring in self._found])
        ids = node_columns(self._graph, np.concatenate([np.empty(0, np.uint32), *members]))
        return ids | {"ring": rings + 1, "score": scores[rings]}


class Rings(TableResult):
    """The rings of a graph, the strongest first, with their evidence. `len` counts them.

    A ring is a pattern in the data, and not a finding about anyone's conduct: accounts that warn
    others about the same fraudsters, or that a campaign brought in together, can form one too.

    Args:
        graph: For internal use: the graph that was searched.
        found: For internal use: the rings.
        cut: The score that a group had to exceed. It stays as an attribute.

    Example:
        >>> import trollsign as ts
        >>> len(ts.rings(ts.datasets.synthetic(200, 3000, seed=0)))
        0
    """

    def __init__(self, graph: SignedGraph, found: Sequence[Ring], cut: float) -> None:
        self._graph, self._found, self.cut = graph, found, cut

    def __len__(self) -> int:
        return len(self._found)

    @property
    def members(self) -> list[NDArray[Any]]:
        """For each ring, the original ids of its accounts."""
        return [self._graph.nodes[ring.members] for ring in self._found]

    @property
    def targets(self) -> list[NDArray[Any]]:
        """For each ring, the original ids of the targets that its members share."""
        return [self._graph.nodes[ring.targets] for ring in self._found]

    @property
    def edges(self) -> list[Positions]:
        """For each ring, the positions of its members' edges to those targets, ascending."""
        return [ring.edges for ring in self._found]

    @property
    def accounts(self) -> TableResult:
        """A table with a row for each member: its `node`, and the number and score of its ring."""
        return RingAccounts(self._graph, self._found)

    def _first_times(self, times: Floats, edges: Positions) -> Floats:
        """For each node, the time of the earliest of `edges` that it gave, or NaN."""
        graph, first = self._graph, np.full(self._graph.n_nodes, np.nan)
        for ends in (graph.sources, graph.targets) if graph.undirected else (graph.sources,):
            np.fmin.at(first, ends[edges], times[edges])
        return first

    def _time_columns(self, times: Floats) -> Columns:
        found, time_format = self._found, time_format_of(self._graph)
        began = self._first_times(times, np.arange(len(times)))
        joined = self._first_times(times, np.concatenate([np.empty(0, np.int64), *self.edges]))
        moments = {
            "start": [np.fmin.reduce(times[ring.edges]) for ring in found],
            "end": [np.fmax.reduce(times[ring.edges]) for ring in found],
        }
        durations = {
            "median_age": [_median(joined[ring.members] - began[ring.members]) for ring in found],
            "began_within": [_shortest_span(began[ring.members]) for ring in found],
        }
        columns = {
            name: as_dates(np.array(values), time_format) for name, values in moments.items()
        }
        for name, values in durations.items():
            lengths = np.array(values)
            columns[name] = lengths.round().astype("m8[s]") if time_format.is_dates else lengths
        return columns

    def _share_of_activity(self, ring: Ring) -> float:
        topology = topology_of(self._graph)
        n_edges = topology.out_degrees[ring.members].sum()
        if self._graph.undirected:
            n_edges += topology.in_degrees[ring.members].sum()
        return float(len(ring.edges) / n_edges)

    def _columns(self) -> Columns:
        found, nodes = self._found, self._graph.nodes
        columns: Columns = {
            "ring": np.arange(1, len(found) + 1),
            "score": np.array([ring.score for ring in found]),
            "n_members": np.array([len(ring.members) for ring in found], int),
            "n_targets": np.array([len(ring.targets) for ring in found], int),
            "n_edges": np.array([len(ring.edges) for ring in found], int),
            "share_of_activity": np.array([self._share_of_activity(ring) for ring in found]),
        }
        if self._graph.times is not None:
            columns |= self._time_columns(self._graph.times)
        columns["members"] = _objects([ids.tolist() for ids in self.members])
        for name, sign in {"negative": -1, "positive": 1, "blank": 0}.items():
            targets = [nodes[ring.targets[ring.signs == sign]].tolist() for ring in found]
            columns[f"{name}_targets"] = _objects(targets)
        return columns
