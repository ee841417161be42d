"""Each node's standing, and the ratings that it receives weighted by their raters' standing.

Trust starts at a few trusted nodes and flows along positive edges, by personalised PageRank.
Accounts that only vouch for each other get none, however many they are. Time and memory are
linear in the edges.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Nodes
from trollsign._base.notes import warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import signed_weights, topology_of

if TYPE_CHECKING:
    from scipy.sparse import csr_array

#: PageRank's damping factor. After the last step, under 0.03% of the trust is still flowing.
_DAMPING, _STEPS = 0.85, 50
#: A node has full standing from this multiple of the median trust.
_FULL_STANDING = 2
#: By default this many nodes are trusted, or this share of the candidates if that is fewer.
_MOST_TRUSTED, _TRUSTED_SHARE = 20, 0.1
#: A strongly connected component is the graph's core if it has this share of the candidates.
_CORE_SHARE = 0.1
#: There is a note if the raters that trust reaches gave less than this share of the ratings.
_LEAST_REACH = 0.25


class _Opinions(NamedTuple):
    """What each rater thinks of each node that it rated: the magnitudes of either sign."""

    raters: Nodes
    rated: Nodes
    negative: Floats
    positive: Floats

    @classmethod
    def of(cls, graph: SignedGraph) -> _Opinions:
        """The rows of a pair share one vote, and an undirected edge is an opinion of both ends."""
        known, pairs = graph.known_edges, topology_of(graph).pairs
        ratings = signed_weights(graph, known)
        pair_of = pairs.of_edge[known]
        n_rows = np.bincount(pair_of)
        rated_pairs = np.flatnonzero(n_rows)
        negative, positive = (
            np.bincount(pair_of, np.maximum(sign * ratings, 0))[rated_pairs] / n_rows[rated_pairs]
            for sign in (-1, 1)
        )
        raters, rated = pairs.topology.sources[rated_pairs], pairs.topology.targets[rated_pairs]
        if not graph.undirected:
            return cls(raters, rated, negative, positive)
        both_ends = np.concatenate([raters, rated]), np.concatenate([rated, raters])
        return cls(*both_ends, np.tile(negative, 2), np.tile(positive, 2))

    def endorsements(self, n_nodes: int) -> csr_array:
        """A matrix with a 1 in row `j` and column `i` if `i` is positive about `j` on balance."""
        from scipy.sparse import csr_array

        is_positive = self.positive > self.negative
        ends = self.rated[is_positive], self.raters[is_positive]
        return csr_array((np.ones(len(ends[0])), ends), shape=(n_nodes, n_nodes))


class WeightedRatings(NamedTuple):
    """For each node, the weighted ratings that it receives, and its own weight as a rater."""

    #: A row of negative and positive weight for each node.
    tallies: Floats
    #: From 0 to 1.
    standing: Floats
    is_trusted: NDArray[np.bool_]


def _named_trusted(graph: SignedGraph, ids: Any) -> NDArray[np.bool_]:
    is_trusted = topology_of(graph).nodes.mask_of(ids)
    if not is_trusted.any():
        raise InputError(
            "`trusted=` names no account of this graph; give ids as they stand in the input",
            code="unknown_trusted",
            option="trusted",
        )
    n_named = 1 if np.isscalar(ids) else len(set(ids))
    n_found = len(set(graph.nodes[is_trusted].tolist()))
    if n_found < n_named:
        warn(
            f"the graph has only {n_found:,} of the {n_named:,} accounts in `trusted=`; "
            "the others were passed over.",
            code="unknown_trusted",
            option="trusted",
        )
    return is_trusted


def _default_trusted(endorsements: csr_array, is_rater: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The raters with the most endorsements, counted within the core if the graph has one."""
    from scipy.sparse.csgraph import connected_components

    counts = np.diff(endorsements.indptr) * is_rater
    if not counts.any():
        raise InputError(
            "trust cannot flow in this graph, because no account that gives ratings has received "
            "a positive one, as when buyers rate products. Name the raters whose ratings should "
            'count with `trusted=`, or use the ranking "disliked"',
            code="no_trust_flow",
            option="trusted",
        )
    # Fake accounts that endorse each other are outside the core, so they cannot elect themselves.
    _, components = connected_components(endorsements, connection="strong")
    in_core = components == np.argmax(np.bincount(components))
    if np.count_nonzero(in_core) >= max(2, _CORE_SHARE * np.count_nonzero(counts)):
        counts = (endorsements @ in_core) * in_core
    n_trusted = min(_MOST_TRUSTED, math.ceil(_TRUSTED_SHARE * np.count_nonzero(counts)))
    # Nodes that tie with the last one are trusted too, so the order of the rows does not matter.
    return np.asarray(counts >= np.sort(counts)[-n_trusted])


def _standing(endorsements: csr_array, is_trusted: NDArray[np.bool_]) -> Floats:
    n_given = np.bincount(endorsements.indices, minlength=len(is_trusted))
    passed_on = _DAMPING / np.maximum(n_given, 1)
    trust = is_trusted.astype(np.float64)
    for _ in range(_STEPS):
        trust = is_trusted + endorsements @ (passed_on * trust)
    standing = np.minimum(trust / (_FULL_STANDING * np.median(trust[trust > 0])), 1)
    return np.where(is_trusted, 1.0, standing)


def _check_reach(weights: Floats) -> None:
    """Refuse or give a note if few of the opinions with these `weights` count at all."""
    n_counted = np.count_nonzero(weights)
    if not n_counted:
        raise InputError(
            "no account in `trusted=` has given a rating of known sign, so trust cannot flow",
            code="no_trust_flow",
            option="trusted",
        )
    if n_counted < _LEAST_REACH * len(weights):
        warn(
            f"trust reaches the raters of only {n_counted:,} of the {len(weights):,} rated pairs, "
            "and the other ratings do not count. Name more accounts with `trusted=`, or compare "
            'with the ranking "disliked".',
            code="little_trust_flow",
            option="trusted",
        )


def weighted_ratings(graph: SignedGraph, trusted: Any = None) -> WeightedRatings:
    """Weight each known rating by its magnitude and its rater's standing, and sum them by node."""
    opinions, n_nodes = _Opinions.of(graph), graph.n_nodes
    endorsements = opinions.endorsements(n_nodes)
    if trusted is None:
        is_rater = np.bincount(opinions.raters, minlength=n_nodes) > 0
        is_trusted = _default_trusted(endorsements, is_rater)
    else:
        is_trusted = _named_trusted(graph, trusted)
    standing = _standing(endorsements, is_trusted)
    weights = standing[opinions.raters]
    _check_reach(weights)
    # A median rating counts as one edge, whatever the scale. Raters without standing have no say.
    unit = np.median((opinions.negative + opinions.positive)[weights > 0])
    sums = [
        np.bincount(opinions.rated, weights * magnitudes / unit, n_nodes)
        for magnitudes in (opinions.negative, opinions.positive)
    ]
    return WeightedRatings(np.column_stack(sums), standing, is_trusted)
