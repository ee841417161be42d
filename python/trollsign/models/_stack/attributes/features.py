"""The source of features that joins the attributes' regressions to the stack."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping

import numpy as np

from trollsign import _core
from trollsign._base import progress
from trollsign._base.attribute_kinds import Attribute
from trollsign._base.saving import State, ensure
from trollsign.graph import SignedGraph
from trollsign.graph._internals import attributes_of, node_attributes_of
from trollsign.models._stack.attributes.context import Context, context_specs
from trollsign.models._stack.attributes.edge_attribute import EdgeAttribute
from trollsign.models._stack.attributes.labels import MODELS, Bytes, Labels, Singles
from trollsign.models._stack.attributes.leaks import warn_if_leak
from trollsign.models._stack.attributes.node_attribute import NodeAttribute, NodeExamples
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import FeatureSpec, Table
from trollsign.schema._attributes import AttributeTable

#: The number of edges from which the overlap between attributes is judged.
_SAMPLE = 20_000


def _columns_of(table: AttributeTable | None) -> Mapping[str, Attribute]:
    return {} if table is None else table.columns


class _ScoreSum:
    """The sum of the attributes' scores, scaled down as far as they repeat one another."""

    def __init__(self) -> None:
        self._sum: Singles = np.zeros((0, MODELS), np.float32)
        self._variances = np.zeros(MODELS)

    @staticmethod
    def _variance(scores: Singles) -> Singles:
        return np.asarray(scores[:: 1 + len(scores) // _SAMPLE].var(axis=0, dtype=float))

    def add(self, scores: Singles) -> None:
        """Add a row per edge, with a score for each model. The array may be overwritten."""
        self._variances += self._variance(scores)
        self._sum = np.add(scores, self._sum, out=scores) if len(self._sum) else scores

    def finish(self) -> tuple[Singles, float]:
        """The scaled sum, and the mean factor: 1 for unrelated scores, and 1/n for n copies."""
        factors = np.minimum(1, (self._variances + 1e-9) / (self._variance(self._sum) + 1e-9))
        if (factors < 1).any():
            self._sum *= factors.astype(np.float32)
        return self._sum, float(factors.mean())


class AttributeFeatures:
    """A `FeatureSource` for a graph's attributes and those of its nodes.

    Each attribute has a regression of its own, whose out-of-fold score is a feature. The scores of
    the edges also feed the `Context`, which describes the other edges of a pair's ends.
    """

    def __init__(
        self,
        graph: SignedGraph,
        labels: Labels,
        of_edges: list[EdgeAttribute],
        of_nodes: list[NodeAttribute],
    ) -> None:
        self._labels, self._of_edges, self._of_nodes = labels, of_edges, of_nodes
        self._graph, self._table = graph, attributes_of(graph)
        self.context: Context | None = None
        #: For each attribute of the edges, its features, with a value for each edge of the graph.
        self._features: list[list[Singles]] = []
        self.specs: list[FeatureSpec] = []
        if of_edges:
            self._scores, prior = self._score_edges()
            self.specs += [spec for attribute in of_edges for spec in attribute.specs(prior)]
            self.specs += context_specs(graph)
        self.specs += [spec for attribute in of_nodes for spec in attribute.specs]

    def _score_edges(self) -> tuple[Singles, float]:
        labels, total = self._labels, _ScoreSum()
        for attribute in self._of_edges:
            column = _columns_of(self._table)[attribute.name]
            features, scores = attribute.describe(column, labels, labels.models)
            self._features.append(features)
            total.add(scores)
        return total.finish()

    @classmethod
    def fit(cls, graph: SignedGraph, labels: Singles | None, seed: int) -> AttributeFeatures:
        """Learn from the graph's signs, or else from the `labels` of the edges that have a sign."""
        progress.step("learning from the attributes", 0)
        rng = np.random.default_rng(seed)
        drawn = Labels.draw(graph, labels, rng)
        examples, columns = drawn.examples(rng), _columns_of(attributes_of(graph))
        of_edges = [EdgeAttribute.fit(name, column, examples) for name, column in columns.items()]
        of_nodes = []
        if node_columns := _columns_of(node_attributes_of(graph)):
            node_examples = NodeExamples.of(graph, examples)
            for name, column in node_columns.items():
                of_nodes.append(NodeAttribute.fit(name, column, node_examples, drawn))
        source = cls(graph, drawn, of_edges, of_nodes)
        for (name, column), features in zip(columns.items(), source._features, strict=True):
            warn_if_leak(name, column, features[0], graph)
        return source

    def given(self, network: Network) -> AttributeFeatures:
        """The source for queries about `network`, from the signs and edges that it shows.

        The first network must have all of the graph's edges. Those that share its topology only
        hide a fold, and so they share its context too: the attributes have folds of their own,
        which already keep each query's sign out. Any other network is the graph's past.
        """
        if not self._of_edges:
            return self
        graph, labels = self._graph, self._labels
        if self.context is None:
            self.context = Context(graph, network, self._scores, labels, hides_signs=False)
        if network.topology is self.context.topology:
            return self
        past = copy.copy(self)
        past.context = Context(graph, network, self._scores, labels, hides_signs=True)
        return past

    def columns(self, queries: Queries) -> Table:
        """A row for each query, from models that have not seen the label of the query's edge."""
        models, columns = self._labels.models_of(queries.origins), []
        if self._of_edges:
            assert self.context is not None, "`given` must be called first"
            columns += [
                *self._own_columns(queries, models),
                *self.context.columns(queries, models),
            ]
        for attribute in self._of_nodes:
            columns += attribute.columns(queries.sources, queries.targets, models)
        return np.column_stack(columns)

    def _own_columns(self, queries: Queries, models: Bytes) -> Iterable[Singles]:
        """The features of the queries' own attributes."""
        assert self._table is not None
        if queries.attributes is None and (queries.origins != _core.NONE).all():
            return [values.take(queries.origins) for each in self._features for values in each]
        if queries.attributes is None:
            table = self._table.take(queries.origins)
        else:
            table = queries.attributes.conformed(self._table.kinds)
        return [
            values
            for attribute in self._of_edges
            for values in attribute.describe(table.columns[attribute.name], self._labels, models)[0]
        ]

    def state(self) -> State:
        """What was learned. The attributes themselves are saved with the graph."""
        state = State({}, {}).nested("labels", self._labels.state())
        for at, edge_attribute in enumerate(self._of_edges):
            state = state.nested(f"edges_{at}", edge_attribute.state())
        for at, node_attribute in enumerate(self._of_nodes):
            state = state.nested(f"nodes_{at}", node_attribute.state())
        return state

    @classmethod
    def from_state(cls, state: State, graph: SignedGraph) -> AttributeFeatures:
        """The inverse of `state`, for the graph that was fitted."""
        labels = Labels.from_state(state.part("labels"), graph)
        of_edges = [
            EdgeAttribute.from_state(state.part(f"edges_{at}"), name, column)
            for at, (name, column) in enumerate(_columns_of(attributes_of(graph)).items())
        ]
        of_nodes = [
            NodeAttribute.from_state(state.part(f"nodes_{at}"), name, column, labels)
            for at, (name, column) in enumerate(_columns_of(node_attributes_of(graph)).items())
        ]
        ensure(of_edges or of_nodes, "the model has weights for attributes that its graph lacks")
        return cls(graph, labels, of_edges, of_nodes)
