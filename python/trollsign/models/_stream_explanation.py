"""The parts of TrollStream's scores."""

from typing import NamedTuple

from trollsign._base.arrays import Floats
from trollsign._base.results import Columns, ExtendedTuple, TableResult


class _Parts(NamedTuple):
    source: Floats
    target: Floats
    pair: Floats
    network: Floats


class StreamExplanation(TableResult, ExtendedTuple, _Parts):
    """Four parts per pair, which add up to its log-odds of a positive sign.

    It unpacks into those four, and `to_frame()` puts them beside the pairs' ids.

    Attributes:
        source: How the source has treated others and been treated, especially recently.
        target: The same for the target.
        pair: The earlier events between the two, either way, and how well the two go together.
        network: How friendly the whole stream is, both overall and recently.

    Example:
        >>> import trollsign as ts
        >>> model = ts.TrollStream().partial_fit(["troll"] * 20, range(20), [-1] * 20)
        >>> parts = model.explain_pairs(["troll"], ["newcomer"])
        >>> bool(parts.source[0] < 0)
        True
        >>> list(parts.to_frame())[:4]
        ['source', 'target', 'from_source', 'from_target']
    """

    #: The columns that say which pair each row is about.
    _labels: Columns | None = None

    def _columns(self) -> Columns:
        parts = {f"from_{name}": part for name, part in zip(self._fields, self, strict=True)}
        return (self._labels or {}) | parts
