"""Choosing the known edges that serve as examples, and which of them are hidden together."""

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Nodes, Positions, Signs
from trollsign.models._model import sample_edges
from trollsign.models._stack.network import Network, Repeats

#: One in this many of the known signs is hidden at a time.
_FOLDS = 6
#: Each fold costs a pass over the graph. A small graph with few known signs can afford more.
_SMALL_GRAPH_FOLDS, _SMALL_GRAPH, _SCARCE_SIGNS = 10, 50_000, 5_000
#: Whatever the blank rows are like, this share of the examples should have no other known row in
#: their pair, and this share should have one, since either kind of pair may be asked about.
_LEAST_ALONE, _LEAST_ACCOMPANIED = 0.03, 0.2


def candidate_signs(network: Network, seed: int) -> Signs:
    """The signs of the edges that may be examples, and 0 for the others.

    A pair with far more rows than almost any other is thinned, or it would decide the weights.
    """
    if not network.topology.has_repeats:
        return network.signs
    pairs = network.merged.of_row
    known = np.bincount(pairs, network.signs != 0)
    most = 2 * np.quantile(known[known > 0], 0.99, method="lower")
    crowded = np.flatnonzero((known > most)[pairs])
    draws = np.random.default_rng([seed, 1]).random(len(crowded))
    signs = network.signs.copy()
    signs[crowded[draws * known[pairs[crowded]] > most]] = 0
    return signs


def _share_of_whole_pairs(network: Network) -> float:
    """The share of the pairs whose rows should be hidden together.

    If whole pairs were labelled, no blank row has a known row beside it, while every example would.
    """
    if network.repeats != Repeats.LEARNED:
        return 0.0
    negative, positive, rows, _ = network.merged.tallies.T.astype(float)
    known = negative + positive
    blank = rows - known
    of_examples = known[known > 1].sum() / known.sum()
    of_blanks = (blank[known > 0].sum() + 20 * of_examples) / (blank.sum() + 20)
    wanted = of_blanks if of_blanks < 0.9 * of_examples else of_examples
    return max(1 - float(np.clip(wanted, _LEAST_ACCOMPANIED, 1 - _LEAST_ALONE)) / of_examples, 0.0)


def _count(n_examples: int, signs: Signs) -> int:
    """The number of folds for so many examples, of which each hides its share of the `signs`."""
    n_known = np.count_nonzero(signs)
    is_small = len(signs) <= _SMALL_GRAPH and n_known <= _SCARCE_SIGNS
    folds = _SMALL_GRAPH_FOLDS if is_small else _FOLDS
    return int(np.clip(round(folds * n_examples / n_known), 1, n_examples))


def _folds_by_row(signs: Signs, limit: int, seed: int) -> list[Positions]:
    edges = np.random.default_rng(seed).permutation(sample_edges(signs, limit, seed))
    # A fold with more than its share of one sign would give that away through the baseline.
    edges, count = edges[np.argsort(signs[edges], kind="stable")], _count(len(edges), signs)
    return [edges[first::count] for first in range(count)]


def _folds_by_pair(
    signs: Signs, pairs: Nodes, share: float, limit: int, seed: int
) -> list[Positions]:
    """Folds in which the rows of a `share` of the `pairs` stay together."""
    rng, edges = np.random.default_rng([seed, 2]), _core.positions(signs, True)
    is_whole, pair_keys = rng.random((2, int(pairs.max()) + 1))
    pairs = pairs[edges]
    keys = np.where(is_whole[pairs] < share, pair_keys[pairs], rng.random(len(edges)))
    chosen = np.flatnonzero(keys <= limit / len(edges))
    edges = edges[chosen[np.argsort(keys[chosen], kind="stable")]]
    return np.array_split(edges, _count(len(edges), signs))


def draw_folds(network: Network, signs: Signs, limit: int, seed: int) -> list[Nodes]:
    """About `limit` edges at most that have `signs`, in the groups that are hidden together."""
    copies = 2 if network.mirrored else 1
    signs, limit = signs[: len(signs) // copies], limit // copies
    if share := _share_of_whole_pairs(network):
        drawn = _folds_by_pair(signs, network.merged.of_row, share, limit, seed)
    else:
        drawn = _folds_by_row(signs, limit, seed)
    folds = [np.sort(fold).astype(np.uint32) for fold in drawn]
    if network.mirrored:
        return [np.concatenate([fold, fold + len(signs)]) for fold in folds]
    return folds
