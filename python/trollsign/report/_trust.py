"""How TrollStack does on signs that it was not given, beside a constant answer."""

import math
from typing import NamedTuple

import numpy as np

from trollsign._base.notes import ignoring_notes
from trollsign.evaluation import Result, evaluate
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import with_attributes

_TRAINING_SHARE = 0.8
#: Small graphs give noisy tests and quick fits, so their splits are repeated, up to this many edges
#: in all.
_EDGES_TO_REPEAT, _MOST_REPEATS = 10_000, 3
#: With fewer test signs of either kind, no comparison is made.
_FEWEST = 10
_BANDS = 5
#: The rolling test costs ten fits, so a larger graph gets only the stream, which costs about one.
_MOST_EDGES_TO_REFIT = 200_000
#: The two ways to keep a model up to date.
_UPDATED = ("rolling", "stream")
#: The verdicts under which a model is not shown to be of any use.
_FAILED = ("level", "worse")
#: The page says how many hostile links could be found at this precision.
_HIGH_PRECISION = 0.9


def _is_within_luck(mistakes: float, other_mistakes: float) -> bool:
    """McNemar's test, with the most disagreements that these two counts allow."""
    return abs(mistakes - other_mistakes) <= 2 * math.sqrt(mistakes + other_mistakes)


class Band(NamedTuple):
    """Links that were given similar chances of being hostile."""

    predicted: float
    observed: float
    links: float


class Check(NamedTuple):
    """One test of the model, and what it comes to."""

    result: Result
    repeats: int

    @property
    def name(self) -> str:
        return self.result.role or self.result.protocol

    @property
    def saved(self) -> float:
        """The share of the constant answer's mistakes that the model avoids."""
        return 1 - self.result.mistakes / self.result.constant_mistakes

    @property
    def is_forecast(self) -> bool:
        return self.name in ("future", *_UPDATED)

    @property
    def precision(self) -> float | None:
        """`None` if the model found no hostile link, or if some split did not let it."""
        is_measured = self.result.recall > 0 and not math.isnan(self.result.precision)
        return self.result.precision if is_measured else None

    @property
    def recall_when_sure(self) -> float:
        """The highest recall on the curve at which the precision is high."""
        curve = self.result.precision_recall
        return max((recall for recall, at in curve if at >= _HIGH_PRECISION), default=0)

    @property
    def auc(self) -> float | None:
        """`None` if one of the splits was tested on a single kind of sign."""
        return None if math.isnan(self.result.auc) else self.result.auc

    @property
    def verdict(self) -> str:
        ours, constant = self.result.mistakes, self.result.constant_mistakes
        if min(constant, self.result.tested - constant) < _FEWEST:
            return "unknown"
        if _is_within_luck(ours, constant):
            return "promising" if self.saved >= 0.25 else "level"
        if ours > constant:
            return "worse"
        return "strong" if self.saved >= 0.5 else "useful" if self.saved >= 0.25 else "weak"

    @property
    def bands(self) -> list[Band]:
        """The evaluation's bins, merged into few, and turned into chances of a hostile sign."""
        predicted, observed, links = np.array(self.result.reliability).T
        places = np.minimum((1 - predicted) * _BANDS, _BANDS - 1).astype(int)
        weights = (links * (1 - predicted), links * (1 - observed), links)
        sums = np.transpose([np.bincount(places, each) for each in weights]).tolist()
        return [Band(expected / size, found / size, size) for expected, found, size in sums if size]

    @property
    def drawn_bands(self) -> list[Band]:
        return [band for band in self.bands if band.links >= _FEWEST / 2]

    @property
    def worst_band(self) -> Band | None:
        """The band that misses most, if by over ten points and by more than luck explains."""

        def miss(band: Band) -> float:
            return abs(band.predicted - band.observed)

        def luck(band: Band) -> float:
            return 2 * math.sqrt(band.predicted * (1 - band.predicted) / band.links)

        missed = [band for band in self.drawn_bands if miss(band) > max(0.1, luck(band))]
        return max(missed, key=miss, default=None)


class Trust(NamedTuple):
    checks: list[Check]
    #: The protocols that suit the graph, but for which it has too few signs, nodes or moments.
    untested: list[str]
    is_too_large_to_refit: bool
    high_precision: float = _HIGH_PRECISION

    @property
    def conclusive(self) -> list[Check]:
        return [check for check in self.checks if check.verdict != "unknown"]

    @property
    def predicts_blanks(self) -> bool:
        verdicts = {check.name: check.verdict for check in self.conclusive}
        return verdicts.get("hidden") not in (None, *_FAILED)

    @property
    def frozen(self) -> Check | None:
        """The test on later links of a model that is never updated."""
        return next((check for check in self.conclusive if check.name == "future"), None)

    @property
    def updated(self) -> Check | None:
        """The better test on later links of a model that is kept up to date."""
        checks = [check for check in self.conclusive if check.name in _UPDATED]
        return max(checks, key=lambda check: check.saved, default=None)

    @property
    def forecast_verdict(self) -> str | None:
        """What the tests on later links come to together, if there are several to compare."""
        frozen, updated = self.frozen, self.updated
        if frozen is None or updated is None:
            return None
        if frozen.verdict in _FAILED and updated.verdict in _FAILED:
            return "fails"
        # The stream may be tested on a few more signs, so its mistakes are brought to scale.
        mistakes = (1 - updated.saved) * frozen.result.constant_mistakes
        if updated.saved > frozen.saved and not _is_within_luck(mistakes, frozen.result.mistakes):
            return "needs_updates"
        return "unclear" if frozen.verdict in (*_FAILED, "promising") else "lasts"


def _results(graph: SignedGraph, protocol: str, repeats: int, seed: int) -> list[Result]:
    model = "stack"
    if protocol == "stream":
        graph, model = with_attributes(graph, edges=None, nodes=None), "stream"
    # These notes would be about the parts of a split, which the user never sees.
    with ignoring_notes():
        try:
            return evaluate(graph, model, _TRAINING_SHARE, repeats, seed, protocol=protocol)
        except InputError:
            return []


def trust_in(graph: SignedGraph, seed: int) -> Trust:
    trust = Trust([], [], is_too_large_to_refit=graph.n_edges > _MOST_EDGES_TO_REFIT)

    def run(protocol: str, repeats: int = 1) -> bool:
        results = _results(graph, protocol, repeats, seed)
        trust.checks.extend(Check(result, repeats) for result in results)
        if not results:
            trust.untested.append(protocol)
        return bool(results)

    repeats = min(max(_EDGES_TO_REPEAT // graph.n_edges, 1), _MOST_REPEATS)
    run("hidden", repeats)
    run("newcomers", repeats)
    if graph.times is not None and run("future"):
        if not trust.is_too_large_to_refit:
            run("rolling")
        run("stream")
    return trust
