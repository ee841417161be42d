"""A network with one edge for each pair of nodes, however many rows the pair has.

Rows of one pair are not independent evidence about its ends, so degrees, triads and the posterior
all come from this view. In most tables few pairs repeat, so only the rows of those are tallied.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Signs
from trollsign.graph._topology import Topology

_NO_POSITIONS = np.empty(0, np.uint32)


class RepeatedPairs(NamedTuple):
    """The pairs that have several rows, whatever their signs. Without any, all arrays are empty."""

    #: Their positions among all pairs, ascending. A pair's *number* is its place in this array.
    pairs: Nodes = _NO_POSITIONS
    #: The number of every pair, which is `NONE` for a pair with one row.
    numbers: Nodes = _NO_POSITIONS
    #: Their rows, ascending, and the number of each one's pair.
    rows: Nodes = _NO_POSITIONS
    row_numbers: Nodes = _NO_POSITIONS
    #: The last row of every pair.
    last_rows: Nodes = _NO_POSITIONS

    @classmethod
    def of(cls, topology: Topology) -> "RepeatedPairs":
        if not topology.has_repeats:
            return cls()
        of_row, last_rows = topology.pairs.of_edge, topology.last_edges
        is_repeat = np.ones(len(of_row), bool)
        is_repeat[last_rows] = False
        has_repeats = np.zeros(len(last_rows), bool)
        has_repeats[of_row[is_repeat]] = True
        pairs = np.flatnonzero(has_repeats).astype(np.uint32)
        numbers = np.full(len(last_rows), _core.NONE, np.uint32)
        numbers[pairs] = np.arange(len(pairs))
        is_repeat[last_rows[pairs]] = True
        rows = np.flatnonzero(is_repeat).astype(np.uint32)
        return cls(pairs, numbers, rows, numbers[of_row[rows]], last_rows)

    def sums(self, values: NDArray[np.generic]) -> Floats:
        """For each pair, the sum over its rows of `values`, which has one for each of `rows`."""
        return np.asarray(np.bincount(self.row_numbers, values, len(self.pairs)), float)


class Merged(NamedTuple):
    """The distinct pairs, as the core reads them."""

    topology: Topology
    signs: Signs
    strengths: NDArray[np.float32]
    #: The pair of each row. Empty if every row is a pair of its own.
    of_row: Nodes = _NO_POSITIONS
    repeated: RepeatedPairs = RepeatedPairs()
    #: Each repeated pair's negative rows, positive rows, all its rows, and the sum of its ratings.
    tallies: NDArray[np.float32] = np.empty((0, 4), np.float32)

    @property
    def edges(self) -> tuple[Nodes, Nodes, int]:
        return self.topology.edges

    @property
    def reverse(self) -> Nodes:
        return self.topology.reverse_edges

    @property
    def known_rows(self) -> NDArray[np.int64]:
        """How many rows of each repeated pair have a sign."""
        return (self.tallies[:, 0] + self.tallies[:, 1]).astype(np.int64)


def _repeated_signs(negative: Floats, known: Floats, other_signs: Signs) -> Signs:
    """A pair counts as negative if its share of negative rows is above that of the usual pair.

    A majority would call nearly every pair positive where negative rows are rare.
    """
    shares = negative / np.maximum(known, 1)
    n_pairs = np.count_nonzero(known) + np.count_nonzero(other_signs)
    usual = (shares.sum() + np.count_nonzero(other_signs < 0)) / max(n_pairs, 1)
    signs = np.where((shares > usual) | (negative == known), np.int8(-1), np.int8(1))
    signs[known == 0] = 0
    return signs


def merge(
    topology: Topology, repeated: RepeatedPairs, signs: Signs, strengths: NDArray[np.float32]
) -> Merged:
    """The pairs of the rows with these `signs` and `strengths`, which may be empty."""
    if not topology.has_repeats:
        return Merged(topology, signs, strengths)
    row_signs = signs[repeated.rows]
    negative, positive = repeated.sums(row_signs < 0), repeated.sums(row_signs > 0)
    known, ratings = negative + positive, positive - negative

    pair_signs = signs.take(repeated.last_rows)
    pair_signs[repeated.pairs] = 0
    pair_signs[repeated.pairs] = _repeated_signs(negative, known, other_signs=pair_signs)
    if len(strengths):
        row_ratings = strengths[repeated.rows] * row_signs
        ratings = repeated.sums(row_ratings)
        strengths = strengths.take(repeated.last_rows)
        strengths[repeated.pairs] = repeated.sums(np.abs(row_ratings)) / np.maximum(known, 1)

    columns = [negative, positive, np.bincount(repeated.row_numbers), ratings]
    tallies = np.stack(columns, axis=1, dtype=np.float32, casting="unsafe")
    pairs, of_row = topology.pairs
    return Merged(pairs, pair_signs, strengths, of_row, repeated, tallies)
