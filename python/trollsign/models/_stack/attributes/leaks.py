"""Notes about attributes that seem to give the label away, which they will not do in real use."""

import numpy as np

from trollsign._base.arrays import Positions
from trollsign._base.attribute_kinds import Attribute
from trollsign._base.notes import warn
from trollsign.graph import SignedGraph
from trollsign.graph._internals import parts_of
from trollsign.metrics import auc
from trollsign.models._stack.attributes.labels import Singles

#: The number of known rows, and of blank ones, that are looked at.
_SAMPLE = 20_000
#: Fewer rows than this, of a kind that a check compares, could look like a leak by chance.
_FEWEST = 20
#: An attribute is as good as absent from the blank rows if it is this many times rarer there.
_RARER = 10
#: The AUC from which an attribute is taken for a copy of the label.
_COPY_AUC = 0.999
#: The AUC from which an attribute says something about the label.
_INFORMATIVE_AUC = 0.7


def warn_if_leak(name: str, column: Attribute, scores: Singles, graph: SignedGraph) -> None:
    """Warn if the attribute looks like a leak. `scores` are its out-of-fold scores of the edges."""
    if symptom := _symptom(column, scores, graph):
        warn(
            f"the attribute {name!r} may leak the label: {symptom}. If it is only written once "
            "the sign is known, leave it out of `attributes=`, or the results will be too good "
            "on known rows and poor on the others.",
            code="attribute_leak",
            option="attributes",
        )


def _spread_sample(rows: Positions) -> Positions:
    return rows[:: 1 + len(rows) // _SAMPLE]


def _symptom(column: Attribute, scores: Singles, graph: SignedGraph) -> str | None:
    signs, neutral = graph.signs, parts_of(graph).neutral
    # A row with a neutral rating has been answered, although it has no sign.
    is_blank = signs == 0 if neutral is None else (signs == 0) & ~neutral
    known, blank = (_spread_sample(np.flatnonzero(rows)) for rows in (signs != 0, is_blank))
    if len(blank):
        on_known, on_blank = (column.take(rows).is_filled().mean() for rows in (known, blank))
        if on_blank * _RARER < on_known and on_known * min(len(known), len(blank)) >= _FEWEST / 2:
            return (
                f"it is filled in on {on_known:.0%} of the labelled rows, but on {on_blank:.0%} of "
                "the others"
            )
    if min(np.count_nonzero(signs[known] == sign) for sign in (1, -1)) < _FEWEST:
        return None
    quality = auc(signs[known], scores[known])
    # Plain words can tell the sign without fail, so free text is not suspected for that alone.
    if quality >= _COPY_AUC and column.kind != "text":
        return "by itself it gives the sign of nearly every labelled row"
    if quality >= _INFORMATIVE_AUC and len(blank) >= _FEWEST and np.ptp(scores[blank]) == 0:
        return "it follows the sign on the labelled rows, but says the same on all the others"
    return None
