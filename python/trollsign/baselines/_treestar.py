"""The active baseline, which assumes that the signs round a cycle multiply to +1."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, Nodes, Signs, rows_at
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of, usual_sign
from trollsign.models._active import ActiveModel
from trollsign.models._footprints import Footprint
from trollsign.models._model import Fit, Pairs, Uses

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from trollsign.models._model import Learned, Shapes

_SPANNING, _BRIDGE = 1, 2


def _key(a: Nodes, b: Nodes) -> NDArray[np.uint64]:
    return np.asarray(np.minimum(a, b).astype(np.uint64) << np.uint64(32) | np.maximum(a, b))


class TreeStar(ActiveModel):
    """Query a sparse subgraph, and predict the product of the signs along a path in it.

    A breadth-first tree from the node of highest degree is cut into subtrees, which are joined into
    stars, with one bridge between any two stars that touch. Directions are ignored. An unanswered
    query counts as the more frequent sign, and a pair that no path joins gets that sign too. A
    graph with repeated pairs is refused.

    Args:
        height: The height of the subtrees. A lower one queries more edges.
        seed: Fixes the order in which the search takes a node's neighbours.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> model = ts.baselines.TreeStar(height=2).fit(graph)
        >>> len(model.queried_) < graph.n_edges / 2
        True
        >>> model.predict().shape
        (3000,)
    """

    def __init__(self, height: int = 8, *, seed: int | None = 0) -> None:
        self.height = height
        self.seed = seed

    def _uses(self) -> Uses:
        return Uses(repeats=False)

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return Footprint(per_edge=15, per_node=35, replaceable=False)

    def _checked_params(self) -> dict[str, Any]:
        return {
            "height": checks.integer("height", self.height, 1, 2**31),
            "seed": self._kept_seed(self.seed),
        }

    def _choose(self, graph: SignedGraph, params: dict[str, Any]) -> Signs:
        return np.sign(
            _core.tree_star_roles(topology_of(graph).edges, params["height"], params["seed"])
        )

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        roles = _core.tree_star_roles(topology_of(graph).edges, params["height"], params["seed"])
        signs = np.where(graph.signs == 0, np.int8(usual_sign(graph)), graph.signs)
        # Each node has two copies, and a negative edge crosses between them. Two copies are then
        # connected exactly when the path between their nodes has the matching product.
        spanning = roles == _SPANNING
        starts = 2 * graph.sources[spanning]
        ends = 2 * graph.targets[spanning] + (signs[spanning] < 0)
        copies = np.concatenate([starts, starts ^ 1]), np.concatenate([ends, ends ^ 1])
        lowest = _core.components((*copies, 2 * graph.n_nodes))[::2]
        stars, sides = lowest // 2, 1 - 2 * (lowest % 2).astype(np.int8)
        bridges = roles == _BRIDGE
        starts, ends = graph.sources[bridges], graph.targets[bridges]
        keys, order = np.unique(_key(stars[starts], stars[ends]), return_index=True)
        products = (signs[bridges] * sides[starts] * sides[ends])[order]
        return {"stars": stars, "sides": sides, "bridges": keys, "products": products}

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        return {
            "stars": (np.uint32, graph.n_nodes),
            "sides": (np.int8, graph.n_nodes),
            "bridges": (np.uint64, None),
            "products": (np.int8, None),
            "queried": (np.int8, graph.n_edges),
        }

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        stars, sides, bridges = (fit.learned[name] for name in ("stars", "sides", "bridges"))
        starts, ends = rows_at(stars, pairs.sources), rows_at(stars, pairs.targets)
        at = np.searchsorted(bridges, keys := _key(starts, ends))
        across = rows_at(fit.learned["products"], at) * (rows_at(bridges, at) == keys)
        product = rows_at(sides, pairs.sources) * rows_at(sides, pairs.targets)
        product = product * np.where(starts == ends, 1.0, across)
        return np.where(product == 0, usual_sign(fit.graph) / 2, product)
