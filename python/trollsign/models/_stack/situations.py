"""What is known about a pair, which decides the weights that score it.

Weights that were learned with a feature mislead where it is missing: an end without edges looks
like one that will only ever have a single edge. So each situation has a regression of its own,
which is denied the features that such a pair lacks.
"""

from enum import IntEnum
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Floats, Nodes, Positions, rows_at
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.specs import Mask, Needs, Specs, needing

#: A `When`, an `End` or a route for each query.
Codes: TypeAlias = NDArray[np.uint8]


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


#: A route is the number of a situation.
N_ROUTES = len(When) * len(End) * len(End)

#: What a source lacks in each state beyond what it lacks in the one before, then a target.
_LOSSES = (
    (Needs.SOURCE_SIGNS, Needs.SOURCE_EDGES, Needs.SOURCE_NODE),
    (Needs.TARGET_SIGNS, Needs.TARGET_EDGES, Needs.TARGET_NODE),
)


def usable_columns(specs: Specs, situation: Situation, mirrored: bool = False) -> Mask:
    """The features that mean the same in the examples as for a pair in this situation."""
    lacking = Needs.NOTHING
    for need in (*_LOSSES[0][: situation.source], *_LOSSES[1][: situation.target]):
        lacking |= need
    if situation.when == When.UNDATED:
        lacking |= Needs.TIMES
    if mirrored:
        # An edge's reverse is the edge itself, and the flows in repeat the flows out.
        lacking |= Needs.DIRECTIONS
    return ~needing(specs, lacking)


def routes_of(when: Codes, source: Codes, target: Codes) -> Codes:
    """The route of each situation."""
    return (when * len(End) + source) * len(End) + target


def situation_of(route: int) -> Situation:
    """The inverse of `routes_of`."""
    when, source, target = np.unravel_index(route, SHAPE)
    return Situation(When(int(when)), End(int(source)), End(int(target)))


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


def _last_sign_time(times: Floats, blank_times: Floats, known_times: Floats) -> float:
    """The time after which next to no sign is known, unless that could be chance.

    All three arguments ascend, and the first holds the other two.
    """
    share = len(blank_times) / len(times)
    if not 0 < share < 1:
        return float(times[-1])
    # A few signs among the recent edges do not make them ordinary, but each counts against that.
    cost = 10 / (1 - share)
    latest = known_times[::-1][: int(len(blank_times) / cost) + 1]
    later_blanks = len(blank_times) - np.searchsorted(blank_times, latest, "right")
    gains = later_blanks - cost * np.arange(len(latest))
    by_chance = gains.max() * -np.log(share) < 7
    return float(times[-1] if by_chance else latest[np.argmax(gains)])


def horizons(network: Network) -> Floats:
    """The time at which the signs end, and that at which the edges do; nothing without times."""
    if not network.timed:
        return np.empty(0)

    def ascending(times: Floats, last: float) -> Floats:
        times = np.sort(times)
        return times[: np.searchsorted(times, last, "right")]

    times = ascending(network.times, np.inf)
    times = times[: _without_strays(times)]
    is_blank = network.signs == 0
    blank, known = (ascending(network.times[rows], times[-1]) for rows in (is_blank, ~is_blank))
    return np.array([_last_sign_time(times, blank, known), times[-1]])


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
            states = np.full(len(degrees[end]) + 1, End.ABSENT, np.uint8)
            states[:-1][degrees[1 - end] > 0] = End.NEW
            states[:-1][degrees[end] > 0] = End.ORDINARY
            if least_blank[end]:
                states[:-1][unlabelled[end] & (degrees[end] >= least_blank[end])] = End.BLANK
            self._states.append(states)

    def _when(self, queries: Queries) -> Codes:
        when = np.full(len(queries.edges), When.UNDATED, np.uint8)
        if self._network.timed:
            times, (last_sign, last_edge) = queries.times, self._horizons
            when[~np.isnan(times)] = When.DURING
            is_blank = rows_at(self._network.signs, queries.edges) == 0
            when[is_blank & (times > last_sign)] = When.RECENT
            when[is_blank & (times > last_edge)] = When.FUTURE
            # Where times are coarse, the graph's last day goes on after its last edge.
            when[(queries.edges == _core.NONE) & (times == last_edge)] = When.FUTURE
        return when

    def perhaps_later(self, queries: Queries) -> tuple[Positions, Queries]:
        """The undated pairs that may have come after the graph, and the same dated in the future.

        Those are the pairs with an absent end, and the further events of pairs that the graph has.
        """
        rows = np.flatnonzero(np.isnan(queries.times))
        undated = queries.take(rows)
        _, *ends = self.situations(undated)
        is_further = (undated.edges == _core.NONE) & (undated.pairs != _core.NONE)
        rows = rows[(np.maximum(*ends) == End.ABSENT) | is_further]
        return rows, queries.take(rows)._replace(times=self._horizons[-1:].repeat(len(rows)))

    def situations(self, queries: Queries) -> tuple[Codes, ...]:
        """Each pair's `When`, and the `End` of its source and of its target."""
        sources = self._states[0].take(queries.sources, mode="clip")
        targets = self._states[1].take(queries.targets, mode="clip")
        return self._when(queries), sources, targets
