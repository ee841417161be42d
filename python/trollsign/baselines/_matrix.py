"""Baselines that complete the symmetrised matrix of known signs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Floats, row_sums
from trollsign.baselines._baseline import Baseline
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of, usual_sign
from trollsign.models._footprints import Footprint
from trollsign.models._model import Fit, Pairs

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from trollsign.models._model import Learned, Shapes


def _has_known_edge(graph: SignedGraph) -> NDArray[np.bool_]:
    outgoing, incoming = _core.tallies(topology_of(graph).edges, graph.signs)
    return np.asarray((outgoing | incoming).any(axis=1))


class _Factored(Baseline):
    """Scores a pair by products of rows. Each table ends in the row for a node never seen."""

    rank: int

    def _checked_params(self) -> dict[str, Any]:
        return super()._checked_params() | {"rank": checks.integer("rank", self.rank, 1, 256)}

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        return dict.fromkeys(("left", "right"), (np.float64, graph.n_nodes + 1, params["rank"]))

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        left, right = fit.learned["left"], fit.learned["right"]
        ends = [np.minimum(nodes, len(left) - 1) for nodes in (pairs.sources, pairs.targets)]
        scores = row_sums(left[ends[0]], right[ends[1]]) + row_sums(left[ends[1]], right[ends[0]])
        return np.where(scores == 0, usual_sign(fit.graph) * np.finfo(float).tiny, scores / 2)


class LowRank(_Factored):
    """Predict signs from a low-rank factorisation of the symmetrised sign matrix.

    It minimises the sigmoid loss by 10 passes of stochastic gradient descent, with a step size of
    0.9 and a penalty of 0.01.

    Args:
        rank: The number of factors per node, from 1 to 256.
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        seed: Fixes the start and the order of the steps.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> model = ts.baselines.LowRank(rank=5).fit(train)
        >>> ts.metrics.accuracy(graph.signs[test], model.predict(test)) > 0.6
        True
    """

    def __init__(self, rank: int = 7, *, reciprocal: bool = False, seed: int | None = 0) -> None:
        super().__init__(reciprocal=reciprocal, seed=seed)
        self.rank = rank

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return Footprint(5, 60 * params["rank"], per_example=16)

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        # The start predicts +1 everywhere, so it is made to stand for the more frequent sign.
        signs = graph.signs * np.int8(usual_sign(graph))
        tables = _core.factorise(
            topology_of(graph).edges, signs, (params["rank"], 10, 0.9, 0.01, params["seed"])
        )
        seen, learned = np.append(_has_known_edge(graph), False), {}
        for name, flat in zip(("left", "right"), tables, strict=True):
            table = np.resize(flat, (graph.n_nodes + 1, params["rank"]))
            table[~seen] = table[seen].mean(axis=0)
            learned[name] = table
        return learned | {"left": learned["left"] * usual_sign(graph)}


class AsymExp(_Factored):
    """Predict signs from the matrix exponential of the symmetrised sign matrix, `A + A^T`.

    The exponential is approximated from the eigenpairs of largest magnitude.

    Args:
        rank: The number of eigenpairs, from 1 to 256.
        clip: Count a pair once, even if both directions are known. Otherwise a small, densely
            reciprocated group can take over the leading eigenvector.
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        seed: Fixes the eigensolver's start.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> model = ts.baselines.AsymExp(rank=10).fit(train)
        >>> ts.metrics.accuracy(graph.signs[test], model.predict(test)) > 0.6
        True
    """

    def __init__(
        self, rank: int = 15, *, clip: bool = True, reciprocal: bool = False, seed: int | None = 0
    ) -> None:
        super().__init__(reciprocal=reciprocal, seed=seed)
        self.rank = rank
        self.clip = clip

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return Footprint(5, 20 * params["rank"], per_example=95, blas=("numpy", "scipy"))

    def _checked_params(self) -> dict[str, Any]:
        return super()._checked_params() | {"clip": checks.flag("clip", self.clip)}

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        from scipy import sparse
        from scipy.sparse import linalg

        known, rank = graph.known_edges, params["rank"]
        seen = np.flatnonzero(_has_known_edge(graph))
        entries = graph.signs[known].astype(float), (graph.sources[known], graph.targets[known])
        matrix = sparse.csr_array(entries, shape=(graph.n_nodes, graph.n_nodes))
        matrix = (matrix + matrix.T)[seen][:, seen]
        if params["clip"]:
            matrix.data = np.sign(matrix.data)
        vectors, scaled = np.zeros((2, graph.n_nodes + 1, rank))
        if matrix.count_nonzero():
            if len(seen) <= 10 * rank:
                values, basis = np.linalg.eigh(matrix.toarray())
            else:
                start = np.random.default_rng(params["seed"]).normal(size=len(seen))
                values, basis = linalg.eigsh(matrix, rank, v0=start, tol=1e-8)
            top = np.argsort(-np.abs(values))[:rank]
            vectors[seen, : len(top)] = basis[:, top]
            # Dividing by the largest exponential keeps every sign, and cannot overflow.
            scaled[seen, : len(top)] = basis[:, top] * np.exp(values[top] - values[top].max())
        return {"left": vectors, "right": scaled}
