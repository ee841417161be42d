"""The accounts that give, or draw, clearly more hostility than is usual in their graph."""

from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats, Positions, Tallies
from trollsign._base.notes import ignoring_notes
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.measures._ranking import RANKINGS, by_distrust, ranking
from trollsign.measures._shares import beta_estimates, beta_prior, node_tallies, posterior
from trollsign.measures._standing import weighted_ratings
from trollsign.report._wording import names_of

_SHOWN = 10
_NARROW_REACH = 0.25


class Account(NamedTuple):
    #: The position in `graph.nodes`.
    node: int
    name: object
    hostile: int
    friendly: int
    mean: float
    low: float
    high: float


class TopAccounts(NamedTuple):
    accounts: list[Account]
    #: How many stand out, shown or not.
    total: int
    #: The hostile share of the whole graph, which their intervals lie above.
    usual: float


class Distrust(NamedTuple):
    ranking: TopAccounts
    n_trusted: int
    #: The share of the accounts that have any standing.
    reach: float

    @property
    def is_narrow(self) -> bool:
        """Whether so few accounts have a say that the ranking is only their view."""
        return self.reach < _NARROW_REACH


def _outstanding(
    graph: SignedGraph, by: str, order: Positions, tallies: Tallies | Floats, lows: Floats
) -> TopAccounts:
    """The nodes whose interval, which starts at `lows`, lies above the share of all `tallies`."""
    usual = float(tallies[:, 0].sum() / tallies.sum())
    outstanding = order[(lows[order] > usual) & (tallies[order, 0] > 0)]
    first = outstanding[:_SHOWN]
    counts = node_tallies(graph, RANKINGS[by])[first].T
    estimates = beta_estimates(tallies[first] + beta_prior(tallies))
    figures = (values.tolist() for values in (*counts, *estimates))
    rows = zip(first.tolist(), names_of(graph, first), *figures, strict=True)
    return TopAccounts([Account(*row) for row in rows], len(outstanding), usual)


def ranking_of(graph: SignedGraph, by: str) -> TopAccounts:
    """The `"trolls"` or the `"disliked"` of a graph that has a known sign."""
    tallies, order = node_tallies(graph, RANKINGS[by]), np.asarray(ranking(graph, by))
    return _outstanding(graph, by, order, tallies, posterior(tallies, graph).low)


def distrust_in(graph: SignedGraph) -> Distrust | None:
    """The distrusted accounts, or `None` if trust cannot flow."""
    # The page itself says how far trust reaches.
    with ignoring_notes():
        try:
            ratings = weighted_ratings(graph)
        except InputError:
            return None
    order, columns = by_distrust(ratings)
    return Distrust(
        _outstanding(graph, "distrusted", order, ratings.tallies, columns["distrust"]),
        n_trusted=int(np.count_nonzero(ratings.is_trusted)),
        reach=float(np.mean(ratings.standing > 0)),
    )
