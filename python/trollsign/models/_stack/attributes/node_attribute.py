"""What one attribute of the nodes says about the edges that leave, enter or join them.

The regressions for one end are cross-validated over nodes rather than edges. Otherwise a text that
is unique to a node would memorise that node's signs, and mislead about a newcomer.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Nodes
from trollsign._base.attribute_kinds import Attribute
from trollsign._base.saving import State
from trollsign.graph import SignedGraph
from trollsign.models._stack.attributes import encoding
from trollsign.models._stack.attributes.encoding import Input, NumberScale, Weights
from trollsign.models._stack.attributes.labels import FOLDS, MASKS, Bytes, Examples, Labels, Singles
from trollsign.models._stack.network import is_mirrored
from trollsign.models._stack.specs import ENDS, FeatureSpec

#: The most known edges that the regressions learn from.
_MOST_EXAMPLES = 500_000
#: How alike the labels of one node's edges are taken to be, beyond what its attributes explain.
_CORRELATION = 0.3
#: The weight of a score before any example is seen. The graph tells part of the same story.
_PRIOR = 0.5


def _node_folds(n_nodes: int) -> Bytes:
    """The fold of each node, by the high bits of a multiplicative hash of its position."""
    hashes = np.arange(n_nodes, dtype=np.uint32) * np.uint32(0x9E3779B1)
    return ((hashes >> 16) * FOLDS >> 16).astype(np.uint8)


class NodeExamples(NamedTuple):
    """The known edges, as examples about their sources, their targets and their pairs."""

    by_source: Examples
    by_target: Examples
    #: Its rows count from 0, and stand for the rows of the other two side by side.
    by_pair: Examples

    @classmethod
    def of(cls, graph: SignedGraph, examples: Examples) -> NodeExamples:
        """An undirected edge is an example in both directions."""
        copies = 2 if is_mirrored(graph) else 1
        sample = examples.first(_MOST_EXAMPLES // copies)
        edges, targets = sample.rows.repeat(copies), sample.targets.repeat(copies)
        weights, masks = sample.weights.repeat(copies), sample.masks.repeat(copies)
        ends = np.array([graph.sources[edges], graph.targets[edges]])
        if copies == 2:
            ends[:, 1::2] = ends[::-1, 1::2].copy()
        node_masks = MASKS[_node_folds(graph.n_nodes)][ends]
        if copies == 2:
            # The edge belongs to both of its ends, so neither end's model may see it.
            node_masks[:] = node_masks[0] & node_masks[1]
        by_end = []
        for nodes, end_masks in zip(ends, node_masks, strict=True):
            design_effects = 1 + _CORRELATION * (np.bincount(nodes)[nodes] - 1)
            by_end.append(Examples.of(nodes, targets, weights / design_effects, end_masks))
        rows = np.arange(len(edges), dtype=np.uint32)
        return cls(by_end[0], by_end[1], Examples.of(rows, targets, weights / copies, masks))


class _Cells:
    """A column of the nodes, with a last, blank row for any node that the graph lacks."""

    def __init__(self, column: Attribute, scale: NumberScale | None) -> None:
        padded = column.take(np.arange(len(column) + 1))
        self.kind, self.scale, self.n_rows = column.kind, scale, len(padded)
        self.input = encoding.input_of(padded, scale)
        self._comparable = self.input[0] if scale else _core.hash_texts(padded.as_text())

    def of_pairs(self, sources: Nodes, targets: Nodes) -> Input:
        """The difference of the two ends' numbers, or both of their categories."""
        first, second = (self._comparable.take(nodes, mode="clip") for nodes in (sources, targets))
        return (first - second, self.scale.is_discrete) if self.scale else (first, second)


class NodeAttribute:
    """The regressions of the labels on one column of the nodes.

    There is one for the source's cell, one for the target's and, unless the cells are free text,
    one that compares the two.
    """

    def __init__(
        self, name: str, cells: _Cells, weights: dict[str, Weights], labels: Labels
    ) -> None:
        self.name, self._cells, self._weights, self._labels = name, cells, weights, labels
        folds = _node_folds(cells.n_rows)
        numbers = {"value": np.nan_to_num(cells.input[0])} if cells.scale else {}
        #: For each end, its features by name, with a value for each node.
        self._features: dict[str, dict[str, Singles]] = {}
        for end in ENDS:
            scores = _core.score_attribute(cells.input, weights[end])
            self._features[end] = {"score": labels.as_feature(scores, folds)} | numbers

    @classmethod
    def fit(
        cls, name: str, column: Attribute, examples: NodeExamples, labels: Labels
    ) -> NodeAttribute:
        cells = _Cells(column, NumberScale.of(column))
        weights = {
            "source": _core.fit_attribute(cells.input, examples.by_source),
            "target": _core.fit_attribute(cells.input, examples.by_target),
        }
        if column.kind != "text":
            pairs = cells.of_pairs(examples.by_source.rows, examples.by_target.rows)
            weights["pair"] = _core.fit_attribute(pairs, examples.by_pair)
        return cls(name, cells, weights, labels)

    @property
    def specs(self) -> list[FeatureSpec]:
        features = [(end, feature) for end in ENDS for feature in self._features[end]]
        if "pair" in self._weights:
            features.append(("pair", "score"))
        return [
            FeatureSpec(
                f"node_attribute.{self.name}.{role}_{feature}",
                group=f"node_attribute:{self.name}",
                prior=_PRIOR if feature == "score" else 0.0,
                attribute=self.name,
            )
            for role, feature in features
        ]

    def columns(self, sources: Nodes, targets: Nodes, models: Bytes) -> list[Singles]:
        """The columns of `specs` for some pairs, each of which `models` gives an edge's model."""
        columns = [
            values.take(nodes, mode="clip")
            for end, nodes in zip(ENDS, (sources, targets), strict=True)
            for values in self._features[end].values()
        ]
        if "pair" in self._weights:
            pairs = self._cells.of_pairs(sources, targets)
            scores = _core.score_attribute(pairs, self._weights["pair"])
            columns.append(self._labels.as_feature(scores, models))
        return columns

    def state(self) -> State:
        state = State({}, {}).nested("scale", encoding.scale_state(self._cells.scale))
        for role, weights in self._weights.items():
            state = state.nested(role, encoding.weights_state(weights))
        return state

    @classmethod
    def from_state(
        cls, state: State, name: str, column: Attribute, labels: Labels
    ) -> NodeAttribute:
        roles = ENDS if column.kind == "text" else (*ENDS, "pair")
        weights = {role: encoding.weights_from(state.part(role)) for role in roles}
        cells = _Cells(column, encoding.scale_from(state.part("scale"), column))
        return cls(name, cells, weights, labels)
