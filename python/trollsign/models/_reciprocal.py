"""The reciprocal rule: an edge takes the sign of its reverse, where that is known."""

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats, rows_at
from trollsign.graph import SignedGraph
from trollsign.graph._internals import merged_graph, topology_of
from trollsign.models._pairs import Pairs

#: The model's own scores are clipped to this, so that they still rank edges of one sign.
_CLIP = 3.0


def reciprocated(graph: SignedGraph, pairs: Pairs, scores: Floats) -> Floats:
    """Move each score past all others, towards the reverse pair's last known sign, if any."""
    merged = merged_graph(graph)
    if pairs.edges is None or merged is not graph:
        reverse = topology_of(merged).find(pairs.targets, pairs.sources)
    else:
        reverse = _core.gather(topology_of(graph).reverse_edges, pairs.edges)
    signs = rows_at(merged.signs, reverse)
    return np.where(signs != 0, (2 * _CLIP + 1) * signs + np.clip(scores, -_CLIP, _CLIP), scores)
