"""How TrollStack does on signs that it was not given, beside a constant answer."""

import math
import warnings
from typing import NamedTuple

import numpy as np

from trollsign.evaluation import Result, evaluate
from trollsign.exceptions import InputError, TrollsignWarning
from trollsign.graph import SignedGraph

_TRAINING_SHARE = 0.8
#: Small graphs give noisy tests and quick fits, so their splits are repeated, up to this many edges
#: in all.
_EDGES_TO_REPEAT, _MOST_REPEATS = 10_000, 3
#: With fewer test signs of either kind, no comparison is made.
_FEWEST = 10
_BANDS = 5


class Band(NamedTuple):
    """Links that were given similar chances of being hostile."""

    promised: float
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
    def auc(self) -> float | None:
        """`None` if one of the splits was tested on a single kind of sign."""
        return None if math.isnan(self.result.auc) else self.result.auc

    @property
    def verdict(self) -> str:
        ours, constant = self.result.mistakes, self.result.constant_mistakes
        if min(constant, self.result.tested - constant) < _FEWEST:
            return "unknown"
        # McNemar's test, with the most disagreements that these two counts allow.
        if abs(constant - ours) <= 2 * math.sqrt(constant + ours):
            return "promising" if self.saved >= 0.25 else "level"
        if ours > constant:
            return "worse"
        return "strong" if self.saved >= 0.5 else "useful" if self.saved >= 0.25 else "weak"

    @property
    def bands(self) -> list[Band]:
        """The evaluation's bins, merged into few, and turned into chances of a hostile sign."""
        promised, observed, links = np.array(self.result.reliability).T
        places = np.minimum((1 - promised) * _BANDS, _BANDS - 1).astype(int)
        weights = (links * (1 - promised), links * (1 - observed), links)
        sums = np.transpose([np.bincount(places, each) for each in weights]).tolist()
        return [Band(said / size, found / size, size) for said, found, size in sums if size]

    @property
    def drawn_bands(self) -> list[Band]:
        return [band for band in self.bands if band.links >= _FEWEST / 2]

    @property
    def worst_band(self) -> Band | None:
        """The band that misses most, if by over ten points and by more than luck explains."""

        def miss(band: Band) -> float:
            return abs(band.promised - band.observed)

        def luck(band: Band) -> float:
            return 2 * math.sqrt(band.promised * (1 - band.promised) / band.links)

        missed = [band for band in self.drawn_bands if miss(band) > max(0.1, luck(band))]
        return max(missed, key=miss, default=None)


class Trust(NamedTuple):
    checks: list[Check]
    #: The protocols that suit the graph, but for which it has too few signs, nodes or moments.
    untested: list[str]

    @property
    def telling(self) -> list[Check]:
        return [check for check in self.checks if check.verdict != "unknown"]

    @property
    def predicts_blanks(self) -> bool:
        verdicts = {check.name: check.verdict for check in self.telling}
        return verdicts.get("hidden") not in (None, "level", "worse")


def _results(graph: SignedGraph, protocol: str, repeats: int, seed: int) -> list[Result]:
    with warnings.catch_warnings():
        # These notes would be about the parts of a split, which the user never sees.
        warnings.simplefilter("ignore", TrollsignWarning)
        try:
            return evaluate(graph, "stack", _TRAINING_SHARE, repeats, seed, protocol=protocol)
        except InputError:
            return []


def trust_in(graph: SignedGraph, seed: int) -> Trust:
    repeats = min(max(_EDGES_TO_REPEAT // graph.n_edges, 1), _MOST_REPEATS)
    plan = {"hidden": repeats, "newcomers": repeats}
    if graph.times is not None:
        plan["future"] = 1
    trust = Trust([], [])
    for protocol, its_repeats in plan.items():
        results = _results(graph, protocol, its_repeats, seed)
        trust.checks.extend(Check(result, its_repeats) for result in results)
        if not results:
            trust.untested.append(protocol)
    return trust
