"""Learning a regression, a head, for each situation that a pair can be in."""

import itertools
from typing import NamedTuple

import numpy as np

from trollsign._base import progress
from trollsign._base.arrays import Floats, Nodes
from trollsign._base.notes import warn
from trollsign.models._stack import logistic, trees
from trollsign.models._stack.features import Examples, Mask, Table, matching
from trollsign.models._stack.network import Network
from trollsign.models._stack.situations import ENDS, End, Situation, When, usable_columns

#: With fewer examples of either sign, there is too little to weigh the features by.
FEWEST = 15
#: Examples for a situation with an end that is not ordinary, which has far fewer features.
_LESSER_EXAMPLES = 30_000
#: An absent node may turn out like any other, but is likelier than most to stay in one role, so
#: the examples of such nodes count this many times.
_ONE_ROLE_COPIES = 3
#: The penalty on such an end's features, in units of one node's examples.
_PER_NODE = 20.0
#: The weight of an end's posterior effect where the examples cannot show it. It is below 1 since
#: the other features tell part of the same story.
_UNSEEN_EFFECT = 0.7
#: The penalty per example of a forecast. The past never quite returns, however much of it there is.
_DRIFT = {When.RECENT: 0.01, When.FUTURE: 0.03}
#: Where the progress bar of a fit stands before and after the heads are learned.
_MEASURED, LEARNED = 0.4, 0.8


class Head(NamedTuple):
    """A weight per feature, and the features' means over the examples."""

    weights: Floats
    intercept: float
    means: Floats
    forest: trees.Forest = trees.flattened([])


def posterior_head(names: list[str]) -> Head:
    """The head whose score is the posterior's log-odds alone."""
    weights = matching(names, r"^(source|target)\.log_odds$").astype(float)
    return Head(weights, 0.0, np.zeros(len(names)))


def is_enough(examples: Examples) -> bool:
    return all(np.count_nonzero(examples.signs == sign) >= FEWEST for sign in (1, -1))


def _columns_of(table: Table, columns: Mask) -> Table:
    return table if columns.all() else table.compress(columns, axis=1)


def _spread(columns: Mask, table: Table, fitted: tuple[Floats, float]) -> Head:
    """The head with `fitted` weights in `columns`, and 0 in the others."""
    weights, means = np.zeros((2, len(columns)))
    weights[columns] = fitted[0]
    means[columns] = table[:: 1 + len(table) // 10_000].mean(axis=0, dtype=float)
    return Head(weights, fitted[1], means)


def forecasting_head(network: Network, examples: Examples, when: When) -> Head:
    """One head for all pairs at a time `when`, since its examples have their share of newcomers."""
    columns = usable_columns(network.names, Situation(when), network.mirrored)
    table = _columns_of(examples.table, columns)
    return _spread(columns, table, logistic.fit_ridge(table, examples.signs, _DRIFT[when]))


def _uncovered_ends(names: list[str], examples: Table, wanted: Table) -> list[str]:
    """The ends that have a known sign in the `wanted` rows, but hardly ever in the examples."""
    ends = []
    for end in ENDS:
        column = names.index(f"{end}.along.log_known")
        shown, needed = (np.mean(table[:, column] > 0.1) for table in (examples, wanted))
        if needed > 0.5 and shown < 0.05:
            ends.append(end)
            warn(
                f"hardly any {end} has two known signs, so the examples cannot show what one is "
                "worth. TrollStack falls back on the posterior for that, and its probabilities "
                f"are rougher; label more edges of the same {end}s."
            )
    return ends


def _lesser_examples(names: list[str], examples: Examples, situation: Situation) -> Examples:
    """A sample of the examples, for a situation with an end that is not ordinary."""
    copies = np.ones(len(examples.signs), np.int64)
    if absent := [end for end in ENDS if getattr(situation, end) == End.ABSENT]:
        columns = [names.index(f"{end}.against.no_edges") for end in absent]
        copies[examples.table[:, columns].all(axis=1)] = _ONE_ROLE_COPIES
    rows = np.random.default_rng(0).permutation(np.repeat(np.arange(len(copies)), copies))
    return examples.take(np.sort(rows[: min(_LESSER_EXAMPLES, len(copies))]))


def _node_ridges(network: Network, situation: Situation) -> Floats:
    """Penalties per example on the features of an end whose own signs are denied.

    Its examples share its tendency, so they are worth only as much as there are nodes. Otherwise
    those features would serve to recognise the hubs, which says nothing of a newcomer.
    """
    ridges, topology = np.zeros(len(network.names)), network.topology
    for end, degrees in zip(ENDS, (topology.out_degrees, topology.in_degrees), strict=True):
        if getattr(situation, end) != End.ORDINARY:
            shares = degrees / len(network.signs)
            ridges[matching(network.names, rf"^{end}\.(?!.*\.time\.)")] = _PER_NODE * (
                shares @ shares
            )
    return ridges


class Trainer:
    """Learns the heads of pairs within the graph's time, all from the same hidden examples.

    Args:
        edges: The examples' positions in `network`.
        wanted: A sample of the rows that will be predicted.
    """

    def __init__(self, network: Network, examples: Examples, edges: Nodes, wanted: Table) -> None:
        self._network, self._wanted = network, wanted
        self._uncovered = _uncovered_ends(network.names, examples.table, wanted)
        self._examples = {When.UNDATED: examples}
        if network.timed:
            dated = ~np.isnan(network.times[edges])
            if is_enough(timed := examples if dated.all() else examples.take(dated)):
                self._examples[When.DURING] = timed

    def _head(self, situation: Situation, examples: Examples, boost_seed: int | None) -> Head:
        network, names = self._network, self._network.names
        unseen = [end for end in self._uncovered if getattr(situation, end) == End.ORDINARY]
        taught = situation._replace(**dict.fromkeys(unseen, End.BLANK))  # type: ignore[arg-type]
        columns = usable_columns(names, taught, network.mirrored)
        table, prior = _columns_of(examples.table, columns), posterior_head(names).weights[columns]
        is_plain = situation == Situation(situation.when)
        wanted = _columns_of(self._wanted, columns) if is_plain else None
        ridges = len(table) * _node_ridges(network, situation)[columns]
        fitted = logistic.fit(table, examples.signs, prior, wanted, ridges, 1 + network.mirrored)
        head = _spread(columns, table, fitted)
        if boost_seed is not None:
            scores = table @ head.weights[columns].astype(np.float32) + head.intercept
            forest = trees.grow(table, examples.signs, scores.astype(float), boost_seed)
            places = np.append(np.flatnonzero(columns), len(columns))
            head = head._replace(forest=trees.with_columns(forest, places))
        for end in unseen:
            head.weights[names.index(f"{end}.effect")] = _UNSEEN_EFFECT
        return head

    def heads(self, has_blanks: Mask, boost_seed: int | None) -> dict[Situation, Head]:
        """A head for each situation that can arise, with trees for the ordinary ones if seeded."""
        states = [[state for state in End if state != End.BLANK or blank] for blank in has_blanks]
        wanted = [
            Situation(when, *ends) for when in self._examples for ends in itertools.product(*states)
        ]
        heads = {}
        for at, situation in enumerate(wanted):
            done = _MEASURED + (LEARNED - _MEASURED) * at / len(wanted)
            progress.step(f"learning weights, {at + 1} of {len(wanted)}", done)
            examples = self._examples[situation.when]
            if situation == Situation(situation.when):
                heads[situation] = self._head(situation, examples, boost_seed)
            else:
                fewer = _lesser_examples(self._network.names, examples, situation)
                heads[situation] = self._head(situation, fewer, None)
        return heads
