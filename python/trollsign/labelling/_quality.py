"""How good the model probably is on the edges that are still unknown.

Every edge of the pool has an outcome, such as "negative, and predicted positive", when it is scored
without its own sign. The random share of the labels shows how common each outcome is in the whole
pool. Taking away the labelled edges, whose outcomes are seen, leaves those of the unknown ones, so
it does not matter how the other labels were chosen.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trollsign._base import checks
from trollsign._base.arrays import Floats, Positions
from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.labelling._random_sample import already_drawn, pool_of
from trollsign.models import TrollStack
from trollsign.models._internals import held_out_predictions

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_QUANTILES = (0.5, 0.025, 0.975)
_POSTERIOR_DRAWS = 4000
#: With fewer random labels, the interval would be most of the scale.
_MIN_RANDOM_LABELS = 20
#: The random labels count for this share of their number. Each also helps to predict the others,
#: so their outcomes vary more than independent ones would.
_INDEPENDENT_SHARE = 0.5


class Estimate(NamedTuple):
    """An estimated value with its 95% interval.

    Attributes:
        value: The best guess.
        low: The interval's lower end.
        high: Its upper end.

    Example:
        >>> import trollsign as ts
        >>> value, low, high = ts.labelling.Estimate(0.9, 0.85, 0.93)
    """

    value: float
    low: float
    high: float


class Quality(NamedTuple):
    """What to expect of a model on the unknown edges. `str` gives it in plain words.

    Attributes:
        accuracy: The share of those edges that it predicts correctly.
        mcc: Matthews' correlation coefficient on them, from -1 to 1.
        constant_accuracy: The share that always answering `constant_sign` gets right.
        constant_sign: The sign that seems more frequent among them.
        n_tested: The number of randomly drawn labels that the estimates are based on.
        n_unknown: The number of edges that the figures are about.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> labelled = graph.keep_signs(ts.suggest(graph.hide_signs(None), 400))
        >>> ts.labelling.estimate_quality(ts.TrollStack().fit(labelled)).n_unknown
        2600
    """

    accuracy: Estimate
    mcc: Estimate
    constant_accuracy: Estimate
    constant_sign: int
    n_tested: int
    n_unknown: int

    def __str__(self) -> str:
        def shown(estimate: Estimate, unit: str) -> str:
            value, low, high = (round(100 * figure) for figure in estimate)
            return f"{value}{unit} (probably {low} to {high}{unit})"

        answer = "positive" if self.constant_sign > 0 else "negative"
        return (
            f"the model gets about {shown(self.accuracy, '%')} of the "
            f"{counted(self.n_unknown, 'unlabelled edge')} right; always answering {answer} gets "
            f"{shown(self.constant_accuracy, '%')}. Its MCC, which is 0 for guessing and 100 for "
            f"no mistakes, is about {shown(self.mcc, '')}. These are 95% intervals, from the "
            f"{self.n_tested:,} labels that were drawn at random."
        )


def _outcomes(model: TrollStack, edges: Positions) -> Floats:
    """The counts of tp, fp, fn and tn, from predictions that each edge's sign had no part in."""
    signs, predicted = model.graph_.signs[edges], held_out_predictions(model, edges).signs
    return np.bincount(2 * (predicted < 0) + (signs < 0), minlength=4).astype(float)


def _metrics(outcomes: Floats) -> Floats:
    """Rows for the accuracy, the MCC and the positive share, from a row of counts per draw."""
    tp, fp, fn, tn = np.maximum(outcomes, 1e-9).T
    mcc = (tp * tn - fp * fn) / np.sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn))
    total = tp + fp + fn + tn
    return np.array([(tp + tn) / total, mcc, (tp + fn) / total])


def _posterior_outcomes(tested: Floats, known: Floats, n_unknown: int) -> Floats:
    """Draws of the unknown edges' outcomes, from Jeffreys' posterior for the untested edges."""
    rng, chosen = np.random.default_rng(0), known - tested
    shares = rng.dirichlet(_INDEPENDENT_SHARE * tested + 0.5, _POSTERIOR_DRAWS)
    untested = rng.multinomial(n_unknown + int(chosen.sum()), shares)
    return np.asarray(untested - chosen)


def estimate_quality(
    model: TrollStack, *, among: ArrayLike | None = None, seed: int = 0
) -> Quality:
    """Estimate how well `model` predicts the unknown edges of its graph, with 95% intervals.

    The edges that `suggest` chooses are harder than most, so testing on all labels would mislead.
    This tests on those that it drew at random, which it recognises by the seed.

    Args:
        model: A `TrollStack`, fitted on the graph with all the labels so far.
        among: The edges that `suggest` chose from, including those that have been labelled since,
            as positions or a boolean mask. Leave out any that were offered but left blank. For
            narrower intervals, also leave out those that were known from the start. `None` is every
            edge.
        seed: The seed that `suggest` was given in every round.

    Returns:
        A `Quality`, about the unknown edges of `among`.

    Raises:
        InputError: If fewer than 20 of the labels were drawn at random, or no edge is unknown.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> labelled = graph.keep_signs(ts.suggest(graph.hide_signs(None), 400))
        >>> quality = ts.labelling.estimate_quality(ts.TrollStack().fit(labelled))
        >>> quality.accuracy.low < quality.accuracy.value < quality.accuracy.high
        True
    """
    if not isinstance(model, TrollStack):
        raise InputError(f"model must be a fitted TrollStack; got {type(model).__name__}")
    graph, seed = model.graph_, checks.integer("seed", seed, 0, 2**64 - 1)
    pool = pool_of(graph, among)
    known, drawn = pool[graph.signs[pool] != 0], already_drawn(graph, pool, seed)
    if not (n_unknown := len(pool) - len(known)):
        raise InputError("every sign is known, so there is nothing to estimate; see evaluate")
    if len(drawn) < _MIN_RANDOM_LABELS:
        raise InputError(
            f"it takes {_MIN_RANDOM_LABELS} randomly drawn labels to tell how good the model is, "
            f"and only {len(drawn)} can be recognised; label more suggested edges, from the top of "
            "each sheet, and keep the same `seed=` in every round",
            code="too_few_random_labels",
        )
    tested, labelled = _outcomes(model, drawn), _outcomes(model, known)
    draws = _metrics(_posterior_outcomes(tested, labelled, n_unknown))
    sign = 1 if np.median(draws[2]) >= 0.5 else -1
    if sign < 0:
        draws[2] = 1 - draws[2]
    accuracy, mcc, constant = np.quantile(draws, _QUANTILES, axis=1).T.tolist()
    return Quality(
        Estimate(*accuracy), Estimate(*mcc), Estimate(*constant), sign, len(drawn), n_unknown
    )
