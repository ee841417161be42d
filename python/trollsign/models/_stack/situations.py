"""What is known about a pair, which decides the weights that score it.

Weights that were learned with a feature mislead where it is missing: an end without edges looks
like one that will only ever have a single edge. So each situation has a regression of its own,
which is denied the features that such a pair lacks.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions, rows_at
from trollsign.models._stack.features import Mask, Queries, matching
from trollsign.models._stack.network import Network

ENDS = ("source", "target")


class When(IntEnum):
    """A pair's time, against those of the graph."""

    UNDATED = 0
    DURING = 1
    #: After the signs end, while the edges go on.
    RECENT = 2
    #: After the last edge.
    FUTURE = 3


class End(IntEnum):
    """What the graph holds of an end, in the role that the pair gives it."""

    ORDINARY = 0
    #: Edges, whose signs are all blank, and not by chance.
    BLANK = 1
    #: No edge in this role, but some in the other.
    NEW = 2
    ABSENT = 3


class Situation(NamedTuple):
    when: When
    source: End = End.ORDINARY
    target: End = End.ORDINARY


#: A table with an entry per situation has this shape.
SHAPE = (len(When), len(End), len(End))


def _lacking(end: str, state: End) -> list[str]:
    """Patterns for the features that an `end` in this state cannot give."""
    partner, role = ("target", "out") if end == "source" else ("source", "in")
    own_triads = rf"{role}_\w+ive_(in|out)_" if end == "source" else rf"\w+ive_{role}_"
    signs = [
        rf"^{end}\.(log_odds|effect|doubt|leaning|prior|other_role_effect_by)",
        rf"^{end}\.along\.(mean_sign|log_known|sign_|rating)",
        rf"^{end}\.along\.time\.(log_negatives|sign_|mean_sign)",
        rf"^{partner}\.(log_odds|effect_by_partner_effect)",
        r"^reverse\.(forward_log_odds|sign_by_doubt)",
        rf"^triads\.(affinity|log_common_by_{end}|{own_triads})",
    ]
    edges = [
        rf"^{end}\.(along|against\.(log_reciprocated|reciprocated|.*one_way))",
        rf"^{partner}\.(leaning|effect_by_partner_log_degree)",
        r"log_degree_product|^triads\.(log_common|overlap|cosine)",
    ]
    node = [rf"^({end}|reverse|triads)\.|by_partner"]
    return [pattern for patterns in (signs, edges, node)[:state] for pattern in patterns]


def usable_columns(names: list[str], situation: Situation, mirrored: bool = False) -> Mask:
    """The features that mean the same in the examples as for a pair in this situation."""
    denied = [*_lacking("source", situation.source), *_lacking("target", situation.target)]
    if situation.when == When.UNDATED:
        denied.append(r"\.time\.")
    if mirrored:
        # An edge's reverse is the edge itself, and the flows in repeat the flows out.
        denied.append(r"^reverse\.|reciprocated|one_way|\.against\.")
    return ~matching(names, "|".join(denied) or "(?!)")


def _degrees(network: Network) -> tuple[Nodes, Nodes]:
    return network.topology.out_degrees, network.topology.in_degrees


def _unlabelled(network: Network) -> list[Mask]:
    """Which nodes have no known sign as a source, then as a target."""
    tallies = _core.tallies(network.edges, network.signs)
    return [(side[:, 0] | side[:, 1]) == 0 for side in tallies]


def blank_degrees(network: Network) -> Floats:
    """For each end, the degree from which a node without a known sign counts as blank; or 0.

    It is 0 unless such nodes hold clearly more of the unknown edges than chance would give them.
    """
    unknown = np.count_nonzero(network.signs == 0)
    share, least = unknown / len(network.signs), np.zeros(2)
    for end, unlabelled in enumerate(_unlabelled(network) if unknown else []):
        degrees = _degrees(network)[end]
        sizes = np.flatnonzero(counts := np.bincount(degrees))
        by_chance = np.sum(counts[sizes] * sizes * share**sizes)
        if degrees[unlabelled].sum() - by_chance > 0.05 * unknown:
            least[end] = np.log(0.25) / np.log(share)
    return least


def _without_strays(times: Floats) -> int:
    """How many of the ascending `times` are left without the few that lie far beyond the rest."""
    early, late = times[len(times) // 20], times[-1 - len(times) // 20]
    first = len(times) - 1 - len(times) // 200
    leaps = np.flatnonzero(np.diff(times[first:]) > (late - early) / 2)
    return first + int(leaps[0]) + 1 if len(leaps) and late > early else len(times)


def _last_sign_time(times: Floats, blank: Mask) -> float:
    """The time after which next to no sign is known, unless that could be chance."""
    share = np.mean(blank)
    if not 0 < share < 1:
        return float(times[-1])
    # A few signs among the recent edges do not make them ordinary.
    tails = np.cumsum(np.where(blank, 1.0, -10 / (1 - share))[::-1])
    length = int(np.argmax(tails)) + 1
    by_chance = tails[length - 1] * -np.log(share) < 7
    return float(times[-1] if by_chance or length == len(times) else times[-length - 1])


def horizons(network: Network) -> Floats:
    """The time at which the signs end, and that at which the edges do; nothing without times."""
    if not network.timed:
        return np.empty(0)
    edges = network.by_time[: _without_strays(network.times[network.by_time])]
    times = network.times[edges]
    return np.array([_last_sign_time(times, network.signs[edges] == 0), times[-1]])


class Router:
    """Tells each pair's situation.

    Args:
        least_blank: As `blank_degrees` gives it.
        horizons: As the function of that name gives them.
    """

    def __init__(self, network: Network, least_blank: Floats, horizons: Floats) -> None:
        self._network, self._horizons = network, horizons
        degrees = _degrees(network)
        unlabelled = _unlabelled(network) if least_blank.any() else []
        self._states = []
        for end in (0, 1):
            # The last entry stands for every node that the graph lacks.
            states = np.full(len(degrees[end]) + 1, End.ABSENT, np.int8)
            states[:-1][degrees[1 - end] > 0] = End.NEW
            states[:-1][degrees[end] > 0] = End.ORDINARY
            if least_blank[end]:
                states[:-1][unlabelled[end] & (degrees[end] >= least_blank[end])] = End.BLANK
            self._states.append(states)

    def _when(self, questions: Queries) -> NDArray[np.int8]:
        when = np.full(len(questions.edges), When.UNDATED, np.int8)
        if self._network.timed:
            times, (last_sign, last_edge) = questions.times, self._horizons
            when[~np.isnan(times)] = When.DURING
            is_blank = rows_at(self._network.signs, questions.edges) == 0
            when[is_blank & (times > last_sign)] = When.RECENT
            when[is_blank & (times > last_edge)] = When.FUTURE
            # Where times are coarse, the graph's last day goes on after its last edge.
            when[(questions.edges == _core.NONE) & (times == last_edge)] = When.FUTURE
        return when

    def perhaps_later(self, questions: Queries) -> tuple[Positions, Queries]:
        """The pairs that have no time and an absent end, and the same as pairs of the future."""
        rows = np.flatnonzero(np.isnan(questions.times))
        _, *ends = self.situations(questions.take(rows))
        rows = rows[np.maximum(*ends) == End.ABSENT]
        return rows, questions.take(rows)._replace(times=self._horizons[-1:].repeat(len(rows)))

    def situations(self, questions: Queries) -> tuple[NDArray[np.int8], ...]:
        """Each pair's `When`, and the `End` of its source and of its target."""
        sources = self._states[0].take(questions.sources, mode="clip")
        targets = self._states[1].take(questions.targets, mode="clip")
        return self._when(questions), sources, targets
