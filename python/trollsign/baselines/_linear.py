"""Linear classifiers on features of a pair. scikit-learn fits them; predicting needs only NumPy."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Floats, Signs, row_sums, rows_at
from trollsign._base.extras import require
from trollsign.baselines._baseline import Baseline
from trollsign.graph import SignedGraph
from trollsign.graph._internals import neighbours_of, topology_of
from trollsign.models._blc import negative_shares
from trollsign.models._footprints import Footprint
from trollsign.models._model import Fit, Pairs, Uses, sample_edges

if TYPE_CHECKING:
    from trollsign.models._model import Learned, Shapes


def _sklearn(module: str) -> Any:
    return require(f"sklearn.{module}", "sklearn")


class _Linear(Baseline):
    _WIDTH = 2
    #: Training edges beyond this many are left out, at random.
    _SAMPLE = 1_000_000

    def _prepare(self, graph: SignedGraph, pairs: Pairs, seed: int) -> Learned:
        """What `_features` needs."""
        outgoing, incoming = _core.tallies(topology_of(graph).edges, graph.signs)
        return {"outgoing": outgoing, "incoming": incoming}

    def _features(self, fit: Fit, pairs: Pairs) -> Floats:
        t = negative_shares(rows_at(fit.learned["outgoing"], pairs.sources))
        return np.stack([t, negative_shares(rows_at(fit.learned["incoming"], pairs.targets))], 1)

    def _classifier(self, seed: int) -> Any:
        return _sklearn("linear_model").LogisticRegression(solver="newton-cholesky")

    def _weights(self, features: Floats, signs: Signs, seed: int) -> Floats:
        """A weight per feature, then the intercept."""
        classifier = self._classifier(seed % 2**32)
        if signs.min() == signs.max():
            return np.append(np.zeros(self._WIDTH), signs[0])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", _sklearn("exceptions").ConvergenceWarning)
            classifier.fit(features, signs)
        return np.append(classifier.coef_[0], classifier.intercept_)

    def _learn(self, graph: SignedGraph, params: dict[str, Any]) -> Learned:
        edges = sample_edges(graph.signs, self._SAMPLE, params["seed"])
        pairs = Pairs.of_edges(graph, edges)
        prepared = self._prepare(graph, pairs, params["seed"])
        features = self._features(Fit(graph, params, prepared), pairs)
        return prepared | {"weights": self._weights(features, graph.signs[edges], params["seed"])}

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        tallies = (np.uint32, graph.n_nodes, 2)
        return {"outgoing": tallies, "incoming": tallies, "weights": (np.float64, self._WIDTH + 1)}

    def _score(self, fit: Fit, pairs: Pairs) -> Floats:
        weights = fit.learned["weights"]
        return row_sums(self._features(fit, pairs), weights[:-1]) + float(weights[-1])


class Perceptron(_Linear):
    """An averaged perceptron on the source's trollness and the target's unpleasantness.

    As in the paper, it runs for 4 epochs and gives negative edges a weight of 1.4. Fitting needs
    the `sklearn` extra.

    Args:
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        seed: Fixes the order of the edges, and their sample in a large graph.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> model = ts.baselines.Perceptron().fit(train)
        >>> ts.metrics.accuracy(graph.signs[test], model.predict(test)) > 0.7
        True
    """

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return Footprint(5, 10, per_example=55, examples=self._SAMPLE)

    def _classifier(self, seed: int) -> Any:
        return _sklearn("linear_model").SGDClassifier(
            "perceptron",
            penalty=None,
            learning_rate="constant",
            eta0=1.0,
            average=True,
            max_iter=4,
            tol=None,
            class_weight={-1: 1.4, 1: 1.0},
            random_state=seed,
        )


class Logistic(_Linear):
    """Logistic regression on the source's trollness and the target's unpleasantness.

    Fitting needs the `sklearn` extra.

    Args:
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        seed: Fixes the sample of edges that is learned from in a large graph.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> model = ts.baselines.Logistic().fit(train)
        >>> ts.metrics.accuracy(graph.signs[test], model.predict(test)) > 0.7
        True
    """

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return Footprint(5, 10, per_example=95, examples=self._SAMPLE, blas=("numpy", "scipy"))


class Nystroem(_Linear):
    """Logistic regression on a Nyström approximation of the Gaussian kernel.

    The kernel is over the source's trollness and the target's unpleasantness. Fitting needs the
    `sklearn` extra.

    Args:
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        seed: Fixes the map's landmarks, and the sample of edges in a large graph.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> model = ts.baselines.Nystroem().fit(train)
        >>> ts.metrics.accuracy(graph.signs[test], model.predict(test)) > 0.7
        True
    """

    _WIDTH = 48
    _SAMPLE = 300_000
    _GAMMA = 1.0

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return Footprint(5, 10, per_example=1220, examples=self._SAMPLE, blas=("numpy", "scipy"))

    def _prepare(self, graph: SignedGraph, pairs: Pairs, seed: int) -> Learned:
        tallies = super()._prepare(graph, pairs, seed)
        points = np.unique(super()._features(Fit(graph, {}, tallies), pairs).round(2), axis=0)
        size = min(self._WIDTH, len(points))
        kernel = _sklearn("kernel_approximation").Nystroem(
            gamma=self._GAMMA, n_components=size, random_state=seed % 2**32
        )
        kernel.fit(points)
        landmarks, basis = np.zeros((self._WIDTH, 2)), np.zeros((self._WIDTH, self._WIDTH))
        landmarks[:size], basis[:size, :size] = kernel.components_, kernel.normalization_.T
        return tallies | {"landmarks": landmarks, "basis": basis}

    def _features(self, fit: Fit, pairs: Pairs) -> Floats:
        points, landmarks = super()._features(fit, pairs), fit.learned["landmarks"]
        distances = sum((points[:, [axis]] - landmarks[:, axis]) ** 2 for axis in (0, 1))
        return np.asarray(np.exp(-self._GAMMA * distances) @ fit.learned["basis"])

    def _shapes(self, graph: SignedGraph, params: dict[str, Any]) -> Shapes:
        own = {
            "landmarks": (np.float64, self._WIDTH, 2),
            "basis": (np.float64, self._WIDTH, self._WIDTH),
        }
        return super()._shapes(graph, params) | own


class Triads(_Linear):
    """Logistic regression on 16 counts of signed triads and 7 degrees, each as log(1 + count).

    An edge's own sign is left out of its degrees. A graph with repeated pairs is refused. Fitting
    needs the `sklearn` extra.

    Args:
        reciprocal: Give an edge the sign of its reverse edge, wherever that is known.
        seed: Fixes the sample of edges that is learned from in a large graph.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> train, test = ts.split(graph, 0.8, seed=0)
        >>> model = ts.baselines.Triads().fit(train)
        >>> ts.metrics.accuracy(graph.signs[test], model.predict(test)) > 0.7
        True
    """

    _WIDTH = 23
    _SIGNED = tuple(6 * a + b for a in (0, 2, 3, 5) for b in (0, 2, 3, 5))

    def _footprint(self, params: dict[str, Any]) -> Footprint:
        return Footprint(20, 45, per_example=590, examples=self._SAMPLE, blas=("numpy", "scipy"))

    def _uses(self) -> Uses:
        return Uses(repeats=False)

    def _features(self, fit: Fit, pairs: Pairs) -> Floats:
        graph, topology = fit.graph, topology_of(fit.graph)
        edges = topology.find(pairs.sources, pairs.targets) if pairs.edges is None else pairs.edges
        own = rows_at(graph.signs, edges)[:, None] == [-1, 1]
        counts = [
            neighbours_of(graph).triads(pairs.sources, pairs.targets)[:, [*self._SIGNED, -1]],
            rows_at(fit.learned["outgoing"], pairs.sources) - own,
            rows_at(fit.learned["incoming"], pairs.targets) - own,
            rows_at(topology.out_degrees, pairs.sources),
            rows_at(topology.in_degrees, pairs.targets),
        ]
        return np.asarray(np.log1p(np.column_stack(counts)))
