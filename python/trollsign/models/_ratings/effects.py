"""Features for how high or low a rating is, given the side of the pivot that it is on.

The stack's own features already say which side is likely. These are additive effects that are
fitted to the low ratings and to the high ones separately.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Nodes, rows_at
from trollsign.models._ratings.additive import Effects, fit_effects
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import FeatureSpec, Needs, Table

_SIDES = {"low": -1, "high": 1}
_SWEEPS = 2
_SOURCE = Needs.SOURCE_NODE | Needs.RATINGS
_TARGET = Needs.TARGET_NODE | Needs.RATINGS
_SOURCE_RATINGS = _SOURCE | Needs.SOURCE_EDGES | Needs.SOURCE_SIGNS
_TARGET_RATINGS = _TARGET | Needs.TARGET_EDGES | Needs.TARGET_SIGNS
_REVERSE = _SOURCE | _TARGET | Needs.DIRECTIONS
#: The columns of one side, in the order of `_SideEffects.columns`.
_SPECS = (
    FeatureSpec("source.along.{}_effect", "source", "source", _SOURCE_RATINGS),
    FeatureSpec("target.along.{}_effect", "target", "target", _TARGET_RATINGS),
    FeatureSpec("source.against.{}_effect", "source", "source", _SOURCE | Needs.DIRECTIONS),
    FeatureSpec("target.against.{}_effect", "target", "target", _TARGET | Needs.DIRECTIONS),
    FeatureSpec("reverse.{}_rating", "reverse", None, _REVERSE),
    FeatureSpec("reverse.{}_residual", "reverse", None, _REVERSE),
)
_REPEAT_NEEDS = _SOURCE_RATINGS | _TARGET_RATINGS | Needs.REPEATS
_REPEAT_SPECS = (FeatureSpec("pair.{}_effect", "pair", None, _REPEAT_NEEDS),)


class _SideEffects:
    """The effects on the labels of the edges of `network` that have one `sign`.

    Every table has a last, empty entry for the nodes or the pairs that the network lacks.
    """

    def __init__(self, network: Network, sign: int, repeats: bool) -> None:
        self._network, self._sign = network, sign
        sources, targets, n_nodes = network.edges
        edges = np.flatnonzero(network.signs == sign)
        labels = network.labels[edges].astype(float)
        self._mean = labels.mean() if len(edges) else 0.0
        ends = sources[edges].astype(np.intp), targets[edges].astype(np.intp)
        self._giving, self._getting = fit_effects(*ends, labels - self._mean, n_nodes + 1, _SWEEPS)
        self._of_pairs = None
        if repeats:
            pairs = network.topology.pairs
            n_pairs = len(pairs.topology.sources)
            self._of_pairs = Effects.of(pairs.of_edge[edges], labels - self._mean, n_pairs + 1)

    def _centred(self, edges: Nodes) -> tuple[Floats, NDArray[Any]]:
        """The centred label of each of `edges` that is on this side, and which of them are."""
        is_here = rows_at(self._network.signs, edges) == self._sign
        return np.where(is_here, rows_at(self._network.labels, edges) - self._mean, 0), is_here

    def columns(self, queries: Queries) -> Iterator[Floats]:
        giving, getting, n_nodes = self._giving, self._getting, self._network.edges[2]
        sources, targets = (
            np.minimum(queries.sources, n_nodes),
            np.minimum(queries.targets, n_nodes),
        )
        own, is_own = self._centred(queries.edges)
        yield giving.at(sources, own - getting.at(targets), is_own)
        yield getting.at(targets, own - giving.at(sources), is_own)

        source_gets, target_gives = getting.at(sources), giving.at(targets)
        reverse, has_reverse = self._centred(queries.reverse)
        yield from (source_gets, target_gives, reverse)
        yield has_reverse * (reverse - source_gets - target_gives)
        if self._of_pairs is not None:
            pairs = np.minimum(queries.pairs, len(self._of_pairs.sums) - 1)
            yield self._of_pairs.at(pairs, own, is_own)


class RatingEffects:
    """A `FeatureSource` for the labels of a network, which has a column for pairs if `repeats`."""

    def __init__(self, repeats: bool, network: Network | None = None) -> None:
        self._repeats = repeats
        templates = _SPECS + _REPEAT_SPECS if repeats else _SPECS
        self.specs = [
            spec._replace(name=spec.name.format(side)) for side in _SIDES for spec in templates
        ]
        self._sides = []
        if network is not None:
            self._sides = [_SideEffects(network, sign, repeats) for sign in _SIDES.values()]

    def given(self, network: Network) -> RatingEffects:
        return RatingEffects(self._repeats, network)

    def columns(self, queries: Queries) -> Table:
        columns = [column for side in self._sides for column in side.columns(queries)]
        return np.stack(columns, axis=1, dtype=np.float32)
