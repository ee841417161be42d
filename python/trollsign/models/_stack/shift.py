"""Noticing when the edges to predict are unlike those that the model learns from."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats
from trollsign._base.notes import counted, warn
from trollsign.graph import SignedGraph
from trollsign.models._pairs import Pairs
from trollsign.models._stack.network import Network
from trollsign.models._stack.specs import ENDS, Mask, Specs, Table
from trollsign.models._stack.units import NO_STAMP, within

#: The rows from which a distribution is judged.
_SAMPLE = 20_000
#: Fewer rows or pairs than this show nothing about their distribution.
_FEWEST = 10
#: A stamp covers less than this share of the time that the known signs do.
_STAMP_WIDTH = 1e-3
#: It holds this many times as many rows as any other period of its length.
_STAMP_CROWDING = 3


def _sample(values: NDArray[Any]) -> NDArray[Any]:
    return values[:: 1 + len(values) // _SAMPLE]


def _densest_half(times: Floats) -> tuple[float, float]:
    """The ends of the shortest period that holds half of `times`."""
    times, half = np.sort(times), len(times) // 2
    start = int(np.argmin(times[half:] - times[: len(times) - half]))
    return float(times[start]), float(times[start + half])


def _busiest_count(times: Floats, width: float) -> int:
    """The most of `times` that any period of this `width` holds."""
    times = np.sort(times)
    return int(np.max(np.searchsorted(times, times + width, "right") - np.arange(len(times))))


def export_stamp(graph: SignedGraph) -> Floats:
    """The first and last time of a moment at which far too many blank edges are dated; or nothing.

    A queue that is stamped when it is exported has such a moment. Those edges would look like one
    great burst, after a long silence, which none of the examples resembles.
    """
    if graph.times is None:
        return NO_STAMP
    is_dated, is_blank = ~np.isnan(graph.times), graph.signs == 0
    blank, known = graph.times[is_dated & is_blank], graph.times[is_dated & ~is_blank]
    if min(len(blank), len(known)) < 2 * _FEWEST:
        return NO_STAMP
    start, end = _densest_half(_sample(blank))
    early, late = np.quantile(_sample(known), [0.05, 0.95])
    if not end - start < _STAMP_WIDTH * (late - early):
        return NO_STAMP
    # An export that takes a while stamps its other rows just before and after that half.
    margin = 2 * (end - start)
    stamp = np.array([start - margin, end + margin])
    inside = within(graph.times, stamp)
    n_blank, n_known = (int(np.sum(inside & rows)) for rows in (is_blank, ~is_blank))
    has_usual_signs = 10 * n_known * len(blank) > n_blank * len(known)
    others = graph.times[is_dated & ~inside]
    if has_usual_signs or n_blank < _STAMP_CROWDING * _busiest_count(others, stamp[1] - stamp[0]):
        return NO_STAMP
    warn(
        f"{counted(n_blank, 'blank edge')} carry one and the same time, or nearly so, unlike the "
        "known edges. It looks like the time of an export, so they are scored without their times. "
        "Give the time at which each one happened, if you have it.",
        code="stamped_blanks",
        option="time",
    )
    return stamp


def uninformative_attributes(specs: Specs, examples: Table, queries: Table) -> Mask:
    """The columns of each attribute that tells the examples apart, but not the `queries`.

    The weights would lean on such an attribute, and neglect the features that the queries do have.
    """
    denied = np.zeros(len(specs), bool)
    for name in dict.fromkeys(spec.attribute for spec in specs if spec.attribute is not None):
        columns = np.array([spec.attribute == name for spec in specs])
        shown, asked = (_sample(rows)[:, columns].std(axis=0) for rows in (examples, queries))
        if asked.max() < 0.02 * shown.max():
            denied |= columns
            warn(
                f"the attribute {name!r} varies among the known edges but hardly among the blank "
                "ones, so the model does without it.",
                code="attribute_shift",
                option="attributes",
            )
    return denied


def note_selected_nodes(network: Network, least_blank: Floats) -> None:
    """Warn if the nodes that have labels seem to have been chosen for having a negative edge.

    Nodes differ, so more of them usually lack a negative sign than chance would give. Clearly fewer
    means that such nodes were left out.
    """
    if not least_blank.any():
        return
    by_end = _core.tallies(network.edges, network.signs)
    for end, tallies, least in zip(ENDS, by_end, least_blank, strict=True):
        negative, known = tallies[:, 0], tallies.sum(axis=1)
        negative, known = negative[known > 0], known[known > 0]
        expected = np.sum((1 - negative.sum() / known.sum()) ** known)
        found = np.count_nonzero(negative == 0)
        if least and found < min(0.8 * expected, expected - 3 * np.sqrt(expected)):
            warn(
                f"only some {end}s have labelled edges, and {1 - found / len(known):.0%} of those "
                "have a negative one, as if they had been chosen after a complaint. The model will "
                "then expect too many negative edges elsewhere; label a random sample as well.",
                code="selected_labels",
            )


def note_unfamiliar_pairs(pairs: Pairs, horizons: Floats, scales: Floats) -> None:
    """Warn if most of the `pairs` are dated far past the graph, or nearly all their ids are new."""
    if len(horizons) and pairs.times is not None:
        # The longest scale is an eighth of the time that the graph spans.
        n_far = np.count_nonzero(pairs.times > horizons[-1] + 4 * scales[-1])
        if 2 * n_far > len(pairs.times):
            warn(
                f"{n_far:,} of {counted(len(pairs.times), 'pair')} lie far past the model's data, "
                "by more than half of the time that it spans, so the answers may be out of date. "
                "Fit the model on recent edges, or check the unit of the times.",
                code="far_future",
                option="time",
            )
    n_ids = 2 * len(pairs.sources)
    n_new = sum(np.count_nonzero(end == _core.NONE) for end in (pairs.sources, pairs.targets))
    if len(pairs.sources) >= _FEWEST and n_new >= 0.9 * n_ids:
        warn(
            f"{n_new:,} of the {n_ids:,} ids in these pairs are new to the model, so it can say "
            "little about them. Check that they are spelled as in the graph that it was fitted on.",
            code="new_ids",
        )
