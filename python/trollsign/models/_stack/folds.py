"""Choosing the known edges that serve as examples, and which of them are hidden together."""

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Nodes, Positions, Signs, rows_at
from trollsign.models._model import sample_edges
from trollsign.models._stack.network import Network
from trollsign.models._stack.specs import Mask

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
    merged = network.merged
    repeated, known = merged.repeated, merged.known_rows
    # How many pairs have one known row, how many have two, and so on.
    counts = np.bincount(known, minlength=2)[1:]
    counts[0] += np.count_nonzero(merged.signs) - np.count_nonzero(known)
    usual = 1 + np.searchsorted(np.cumsum(counts), int(0.99 * (counts.sum() - 1)), "right")
    of_rows = known[repeated.row_numbers]
    crowded = np.flatnonzero(of_rows > 2 * usual)
    draws = np.random.default_rng([seed, 1]).random(len(crowded))
    signs = network.signs.copy()
    signs[repeated.rows[crowded[draws * of_rows[crowded] > 2 * usual]]] = 0
    return signs


def _share_of_whole_pairs(network: Network) -> float:
    """The share of the pairs whose rows should be hidden together.

    If whole pairs were labelled, no blank row has a known row beside it, while every example would.
    """
    if not network.learns_repeats:
        return 0.0
    known, n_known = network.merged.known_rows, np.count_nonzero(network.signs)
    blank, n_blank = network.merged.tallies[:, 2] - known, len(network.signs) - n_known
    of_examples = known[known > 1].sum() / n_known
    of_blanks = (blank[known > 0].sum() + 20 * of_examples) / (n_blank + 20)
    wanted = of_blanks if of_blanks < 0.9 * of_examples else of_examples
    return max(1 - float(np.clip(wanted, _LEAST_ACCOMPANIED, 1 - _LEAST_ALONE)) / of_examples, 0.0)


def folds_in_all(network: Network, is_linear: bool) -> int:
    """The number of folds that all the known signs would make.

    Trees can find an example's sign again from how its fold differs from the others, which is the
    easier the smaller the folds are. So only a linear model gets more of them.
    """
    is_small = len(network.signs) <= _SMALL_GRAPH
    is_scarce = np.count_nonzero(network.signs) <= _SCARCE_SIGNS
    return _SMALL_GRAPH_FOLDS if is_linear and is_small and is_scarce else _FOLDS


def _pairs_in_random_order(
    signs: Signs, pairs: Nodes, share: float, limit: int, seed: int
) -> Positions:
    """Known rows in a random order, in which those of a `share` of the `pairs` stay together."""
    rng, edges = np.random.default_rng([seed, 2]), _core.positions(signs, True)
    is_whole, pair_keys = rng.random((2, int(pairs.max()) + 1))
    pairs = pairs[edges]
    keys = np.where(is_whole[pairs] < share, pair_keys[pairs], rng.random(len(edges)))
    chosen = np.flatnonzero(keys <= max(limit / len(edges), keys.min()))
    return edges[chosen[np.argsort(keys[chosen], kind="stable")]]


def draw_folds(network: Network, signs: Signs, n_folds: int, limit: int, seed: int) -> list[Nodes]:
    """About `limit` edges at most that have `signs`, in folds of one in `n_folds` of those."""
    copies = 2 if network.mirrored else 1
    signs, limit = signs[: len(signs) // copies], limit // copies
    if share := _share_of_whole_pairs(network):
        edges = _pairs_in_random_order(signs, network.merged.of_row, share, limit, seed)
    else:
        edges = np.random.default_rng(seed).permutation(sample_edges(signs, limit, seed))
    count = int(np.clip(round(n_folds * len(edges) / np.count_nonzero(signs)), 1, len(edges)))
    if share or len(edges) > _SCARCE_SIGNS:
        drawn = np.array_split(edges, count)
    else:
        # A small fold with more than its share of one sign gives that away through the baseline.
        edges = edges[np.argsort(signs[edges], kind="stable")]
        drawn = [edges[first::count] for first in range(count)]
    folds = [np.sort(fold).astype(np.uint32) for fold in drawn]
    if network.mirrored:
        return [np.concatenate([fold, fold + len(signs)]) for fold in folds]
    return folds


def independent_examples(network: Network, folds: list[Nodes]) -> Mask:
    """Which of the folds' edges to learn from. A pair that is hidden whole gives only one.

    Its rows have much the same features and signs, and would be taken for separate evidence.
    """
    if not _share_of_whole_pairs(network):
        return np.ones(sum(map(len, folds)), bool)
    merged, masks = network.merged, []
    known, numbers = merged.known_rows, merged.repeated.numbers
    for fold in folds:
        distinct, firsts, places, counts = np.unique_all(merged.of_row[fold])
        is_kept = (counts < rows_at(known, numbers[distinct]))[places]
        is_kept[firsts] = True
        masks.append(is_kept)
    return np.concatenate(masks)
