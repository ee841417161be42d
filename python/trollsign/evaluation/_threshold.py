"""A cut on the probability at which a target precision holds, with a stated confidence."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from trollsign._base import checks, progress
from trollsign._base.arrays import Floats, Positions
from trollsign._base.cuts import Cuts
from trollsign._base.extras import require
from trollsign._base.notes import ignoring_notes, warn
from trollsign._base.results import html_summary
from trollsign.evaluation._protocols import Trial
from trollsign.evaluation._scoring import predict_trial
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.models import Model
from trollsign.models._internals import gives_probabilities, held_out_predictions, predict_edges
from trollsign.models._model import sample_edges

#: The known edges that a cut is validated on, at most.
_MOST_EXAMPLES = 500_000
#: Validation is in time order too if this share of the unknown edges is later than the known ones.
_RECENT_SHARE = 0.1
#: It then takes this many successive periods from the end, each with this share of the known signs.
_PERIODS, _PERIOD_SHARE = 4, 0.1


class Threshold(NamedTuple):
    """The rule "flag an edge if the probability of its sign is at least `probability`".

    Attributes:
        probability: The threshold. It is infinite if none reliably reaches the target, so that
            nothing is flagged.
        precision: The share of the flagged validation edges that had the sign; NaN if the threshold
            is infinite.
        recall: The share of the validation edges with the sign that were flagged.
        flagged: The number of the graph's unknown edges that the rule flags.

    Example:
        >>> import trollsign as ts
        >>> train, _ = ts.split(ts.datasets.synthetic(300, 9000, seed=0), 0.5, seed=0)
        >>> ts.precision_threshold(ts.TrollStack().fit(train), 0.7).precision > 0.7
        True
    """

    probability: float
    precision: float
    recall: float
    flagged: int

    def to_frame(self) -> Any:
        """Copy the threshold into a table. Needs pandas.

        Returns:
            A pandas frame with one row.
        """
        return require("pandas", "frames").DataFrame([self._asdict()])

    def _repr_html_(self) -> str:
        return html_summary("Threshold", self._asdict())


def _of_sign(positive: Floats | None, sign: int) -> Floats:
    assert positive is not None
    return positive if sign == 1 else 1 - positive


def _lower_bound(precision: Floats, size: Floats, confidence: float) -> Floats:
    """The one-sided Clopper-Pearson bound on a share that was seen in a sample of `size`."""
    from scipy.special import betaincinv

    hits = np.maximum(precision * size, 1e-9)
    return np.asarray(betaincinv(hits, size - hits + 1, 1 - confidence))


def _lowest_safe_cut(cuts: Cuts, target: float, confidence: float) -> float:
    """Test the cuts from the highest down, and stop at the first that cannot be vouched for.

    Testing in a fixed order spends no confidence on the search. The highest cuts flag too few edges
    to prove anything, so the tests start where the model's own probabilities promise the best
    bound; that choice looks at no sign. The sample counts half, because the edges that will be
    flagged are a sample too.
    """
    if not len(cuts.scores):
        return math.inf
    size = cuts.flagged / 2
    expected = np.cumsum(cuts.scores * np.diff(cuts.flagged, prepend=0)) / cuts.flagged
    start = int(np.argmax(_lower_bound(expected, size, confidence)))
    holds = _lower_bound(cuts.precision[start:], size[start:], confidence) >= target
    n_passed = int(np.argmin(np.append(holds, False)))
    return float(cuts.scores[start + n_passed - 1]) if n_passed else math.inf


def _misses_target(cuts: Cuts, cut: float, target: float) -> bool:
    """Whether the edges that `cut` flags, if there are any, fall short of the target."""
    n_above = np.count_nonzero(cuts.scores >= cut)
    return bool(n_above and cuts.precision[n_above - 1] < target)


def _predicts_later_edges(graph: SignedGraph) -> bool:
    """Whether the edges to predict are later than the known ones. Without any, assume so."""
    if graph.times is None or np.isnan(known := graph.times[graph.known_edges]).all():
        return False
    if not len(graph.unknown_edges):
        return True
    # A few wild dates must not hide the end of the known signs.
    last_sign = np.nanquantile(known, 0.99)
    return bool(np.mean(graph.times[graph.unknown_edges] > last_sign) >= _RECENT_SHARE)


def _periods(graph: SignedGraph) -> Iterator[tuple[SignedGraph, Trial]]:
    """The graph up to the end of each of its latest periods, and a trial on that period.

    The period's edges are asked as the model's unknown edges will be: as blanks, or as new pairs.
    """
    assert graph.times is not None
    shares = 1 - _PERIOD_SHARE * np.arange(_PERIODS, -1, -1)
    moments = np.unique(np.nanquantile(graph.times[graph.known_edges], shares, method="lower"))
    for start, end in itertools.pairwise(moments):
        so_far = graph.subgraph(graph.times <= end)
        assert so_far.times is not None
        is_later = so_far.times > start
        test = np.flatnonzero(is_later & (so_far.signs != 0))
        if len(graph.unknown_edges):
            yield so_far, Trial(so_far.hide_signs(is_later), test)
        else:
            yield so_far, Trial.of_pairs(so_far, ~is_later, test)


def _validation_in_time_order(model: Model, sign: int) -> tuple[Cuts, Cuts]:
    """The cuts through all of the latest periods together, and through the very last."""
    seed = model.get_params().get("seed") or 0
    is_wanted, probabilities = [np.empty(0, bool)], [np.empty(0)]
    # These notes would be about parts of the graph, which the user never sees.
    with ignoring_notes(), progress.task("validating in time order"):
        for graph, trial in _periods(model.graph_):
            columns = predict_trial(model, graph, trial, seed).columns
            probabilities.append(_of_sign(columns["predicted_probability"], sign))
            is_wanted.append(graph.signs[trial.test] == sign)
    pooled = Cuts.of(np.concatenate(is_wanted), np.concatenate(probabilities))
    return pooled, Cuts.of(is_wanted[-1], probabilities[-1])


def _validation_out_of_fold(model: Model, sign: int) -> Cuts:
    edges: Positions = sample_edges(model.graph_.signs, _MOST_EXAMPLES, seed=0)
    probabilities = _of_sign(held_out_predictions(model, edges).probabilities, sign)
    return Cuts.of(model.graph_.signs[edges] == sign, probabilities)


def precision_threshold(
    model: Model, precision: float = 0.95, *, sign: int = -1, confidence: float = 0.95
) -> Threshold:
    """Find the lowest threshold at which the edges flagged as `sign` reach a target precision.

    The threshold is validated on known edges, which are scored out of fold. If the unknown edges
    are later than the known ones, or a graph with times has no unknown edges, it is also validated
    as a forecast: the latest known signs are predicted from earlier ones, which takes four more
    fits.

    The confidence level accounts for sampling error. It does not protect against unknown edges that
    differ from all the known ones.

    Args:
        model: A fitted model that gives probabilities.
        precision: The share of the flagged edges that must have `sign`.
        sign: The sign to flag: -1 or 1.
        confidence: The confidence level with which the target must be reached.

    Returns:
        The threshold on the probability of `sign`, with the precision and recall to expect and the
        number of unknown edges that it flags. If no threshold reliably reaches the target, a note
        says so, and the threshold is infinite.

    Example:
        >>> import trollsign as ts
        >>> train, test = ts.split(ts.datasets.synthetic(300, 9000, seed=0), 0.5, seed=0)
        >>> model = ts.TrollStack().fit(train)
        >>> cut = ts.precision_threshold(model, 0.7)
        >>> flagged = test[model.predict_proba(test)[:, 0] >= cut.probability]
        >>> len(flagged) == cut.flagged
        True
    """
    if not isinstance(model, Model) or not gives_probabilities(model):
        raise InputError(
            "a threshold needs a fitted model that gives probabilities, such as "
            f"TrollStack().fit(graph); got {type(model).__name__}",
            option="model",
        )
    target, sign = checks.number("precision", precision, 0, 1), checks.choice("sign", sign, (-1, 1))
    confidence, graph = checks.number("confidence", confidence, 0.5, 1), model.graph_
    cuts = _validation_out_of_fold(model, sign)
    cut = _lowest_safe_cut(cuts, target, confidence)
    if cut < math.inf and _predicts_later_edges(graph):
        cuts, latest = _validation_in_time_order(model, sign)
        cut = max(cut, _lowest_safe_cut(cuts, target, confidence))
        # Good earlier periods must not hide that the signs have just changed.
        cut = math.inf if _misses_target(latest, cut, target) else cut
    if cut == math.inf or cut > cuts.scores[0]:
        kind = "negative" if sign == -1 else "positive"
        warn(
            f"no cut can be vouched for at a precision of {100 * target:g}%, so no edge is flagged "
            f"as {kind}. The validation had {cuts.n_wanted:,} {kind} signs; label more edges, or "
            "ask for a lower `precision=`.",
            code=f"no_{kind}_threshold",
            option="precision",
        )
        return Threshold(math.inf, math.nan, 0.0, 0)
    at = np.count_nonzero(cuts.scores >= cut) - 1
    unknown = _of_sign(predict_edges(model, graph.unknown_edges).probabilities, sign)
    recall = float(cuts.hits[at] / max(cuts.n_wanted, 1))
    return Threshold(cut, float(cuts.precision[at]), recall, int(np.count_nonzero(unknown >= cut)))
