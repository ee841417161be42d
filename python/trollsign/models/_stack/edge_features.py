"""The features of a graph's edges, for users to train their own models on."""

import numpy as np

from trollsign._base.arrays import Nodes, Positions, blocks
from trollsign._base.results import Columns
from trollsign.models._stack.examples import fold_features
from trollsign.models._stack.features import Features
from trollsign.models._stack.folds import draw_folds, folds_in_all
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.situations import Situation, When, usable_columns

#: The edges that are described at once.
_ROWS = 1 << 16


def edge_feature_columns(features: Features, edges: Positions, seed: int) -> Columns:
    """Each feature of `edges`. A known edge is described while the signs of its fold are hidden.

    Dividing out one sign would be cheaper, but a flexible learner finds the sign again in the small
    error that is left. The folds do not depend on which edges are asked for.
    """
    network, asked = features.network, edges.astype(np.uint32)
    usable = usable_columns(features.specs, Situation(When.DURING), network.mirrored)
    table = np.empty((np.count_nonzero(usable), len(asked)), np.float32)

    def describe(given: Features, rows: Positions) -> None:
        for block in blocks(len(rows), _ROWS):
            queries = Queries.of_edges(given.network, asked[rows[block]])
            table[:, rows[block]] = given.of(queries)[:, usable].T

    is_known = network.signs[asked] != 0
    describe(features, np.flatnonzero(~is_known))
    folds: list[Nodes] = []
    if is_known.any():
        n_folds = folds_in_all(network, is_linear=False)
        # Without the signs, no sign has a part in which fold its edge falls in.
        folds = draw_folds(network, np.abs(network.signs), n_folds, len(network.signs), seed)
    for fold in folds:
        if len(rows := np.flatnonzero(np.isin(asked, fold))):
            describe(fold_features(network, features.sources, fold), rows)
    names = [spec.name for spec, is_usable in zip(features.specs, usable, strict=True) if is_usable]
    return dict(zip(names, table, strict=True))
