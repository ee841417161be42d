"""What one attribute of the edges says about each edge's label."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base.attribute_kinds import Attribute
from trollsign._base.saving import State
from trollsign.models._stack.attributes import encoding
from trollsign.models._stack.attributes.encoding import NumberScale, Weights
from trollsign.models._stack.attributes.labels import Bytes, Examples, Labels, Singles
from trollsign.models._stack.specs import FeatureSpec

#: A text is learned from this many labels, or from this share of them if that is more. Further
#: labels add little accuracy, and would cost more time than the rest of the attributes' work.
_TEXT_EXAMPLES, _TEXT_SHARE = 250_000, 0.25


class EdgeAttribute(NamedTuple):
    """The regression of the labels on one column of the edges."""

    name: str
    scale: NumberScale | None
    weights: Weights

    @classmethod
    def fit(cls, name: str, column: Attribute, examples: Examples) -> EdgeAttribute:
        if column.kind == "text":
            examples = examples.first(max(_TEXT_EXAMPLES, int(_TEXT_SHARE * len(examples.rows))))
        scale = NumberScale.of(column)
        return cls(name, scale, _core.fit_attribute(encoding.input_of(column, scale), examples))

    def specs(self, prior: float) -> list[FeatureSpec]:
        """Its score, with the weight `prior`; and for a number, the number itself."""
        name, group = self.name, f"attribute:{self.name}"
        specs = [FeatureSpec(f"attribute.{name}.score", group, prior=prior, attribute=name)]
        if self.scale is not None:
            specs.append(FeatureSpec(f"attribute.{name}.value", group, attribute=name))
        return specs

    def describe(
        self, column: Attribute, labels: Labels, models: Bytes
    ) -> tuple[list[Singles], Singles]:
        """The columns of `specs`, each cell from its entry of `models`; and all models' scores."""
        cells = encoding.input_of(column, self.scale)
        scores = _core.score_attribute(cells, self.weights)
        features = [labels.as_feature(scores, models)]
        if self.scale is not None:
            features.append(np.nan_to_num(cells[0]))
        return features, scores

    def state(self) -> State:
        return encoding.weights_state(self.weights).nested(
            "scale", encoding.scale_state(self.scale)
        )

    @classmethod
    def from_state(cls, state: State, name: str, column: Attribute) -> EdgeAttribute:
        scale = encoding.scale_from(state.part("scale"), column)
        return cls(name, scale, encoding.weights_from(state))
