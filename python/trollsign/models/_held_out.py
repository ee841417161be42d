"""Scores of known edges from fits that did not see them, and their merging with other rows."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats, Positions
from trollsign._base.results import Columns

_FOLDS = 5


def cross_validated_scores(
    is_known: NDArray[np.bool_],
    score_fold: Callable[[Positions], Floats],
    shape: tuple[int, ...] = (),
) -> Floats:
    """A score of this `shape` for each known edge, and 0 for the others.

    `score_fold` is given the edges of one fold, and scores them from a fit without their signs.
    """
    known, scores = np.flatnonzero(is_known), np.zeros((len(is_known), *shape))
    # A lone known edge leaves nothing to learn from, and keeps the score of a tie.
    if len(known) > 1:
        shuffled = np.random.default_rng(0).permutation(known)
        for fold in np.array_split(shuffled, min(_FOLDS, len(known))):
            scores[fold] = score_fold(fold)
    return scores


def interleaved(mask: NDArray[np.bool_], chosen: Columns, others: Columns) -> Columns:
    """Columns with the rows of `chosen` where `mask` is true, and those of `others` elsewhere."""
    merged = {}
    chosen_rows, other_rows = np.flatnonzero(mask), np.flatnonzero(~mask)
    for name, values in chosen.items():
        merged[name] = np.empty(len(mask), np.result_type(values, others[name]))
        merged[name][chosen_rows] = values
        merged[name][other_rows] = others[name]
    return merged
