"""A network with one edge for each pair of nodes, however many rows the pair has.

Rows of one pair are not independent evidence about its ends, so degrees, triads and the posterior
all come from this view.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Nodes, Signs
from trollsign.graph._topology import Topology

_NO_TALLIES = np.empty((0, 4), np.float32)


class Merged(NamedTuple):
    """The distinct pairs, as the core reads them."""

    topology: Topology
    signs: Signs
    strengths: NDArray[np.float32]
    #: The pair of each row. Empty if every row is a pair of its own.
    of_row: Nodes = np.empty(0, np.uint32)
    #: Each pair's negative rows, positive rows, all its rows, and the sum of its known ratings.
    #: Empty if the features of repeats are not wanted.
    tallies: NDArray[np.float32] = _NO_TALLIES

    @property
    def edges(self) -> tuple[Nodes, Nodes, int]:
        return self.topology.edges

    @property
    def reverse(self) -> Nodes:
        return self.topology.reverse_edges


def _pair_signs(negative: NDArray[np.int64], known: NDArray[np.int64]) -> Signs:
    """A pair counts as negative if its share of negative rows is above that of the usual pair.

    A majority would call nearly every pair positive where negative rows are rare.
    """
    shares = negative / np.maximum(known, 1)
    usual = shares.sum() / max(np.count_nonzero(known), 1)
    signs = np.where((shares > usual) | (negative == known), np.int8(-1), np.int8(1))
    signs[known == 0] = 0
    return signs


def merge(
    topology: Topology, signs: Signs, strengths: NDArray[np.float32], with_tallies: bool
) -> Merged:
    """The pairs of the rows with these `signs` and `strengths`, which may be empty."""
    if not (topology.has_repeats or with_tallies):
        return Merged(topology, signs, strengths)
    pairs, of_row = topology.pairs
    n_pairs = len(pairs.sources)
    by_sign = np.bincount(of_row * np.int64(3) + (signs + 1), minlength=3 * n_pairs)
    negative, blank, positive = by_sign.reshape(-1, 3).T
    known, ratings = negative + positive, positive - negative
    if len(strengths):
        signed = strengths * signs
        ratings = np.bincount(of_row, signed, n_pairs)
        totals = np.bincount(of_row, np.abs(signed), n_pairs)
        strengths = (totals / np.maximum(known, 1)).astype(np.float32)
    tallies = _NO_TALLIES
    if with_tallies:
        columns = [negative, positive, known + blank, ratings]
        tallies = np.stack(columns, axis=1, dtype=np.float32, casting="unsafe")
    return Merged(pairs, _pair_signs(negative, known), strengths, of_row, tallies)
