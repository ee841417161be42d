"""Learning a regression, a head, for each situation that a pair can be in."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats, Signs
from trollsign._base.notes import warn
from trollsign.models._stack import logistic, trees
from trollsign.models._stack.examples import Examples
from trollsign.models._stack.situations import End, Situation, When, usable_columns
from trollsign.models._stack.specs import ENDS, Mask, Needs, Specs, Table, names_of, priors_of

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


class Head(NamedTuple):
    """A weight per feature, and the features' means over the examples."""

    weights: Floats
    intercept: float
    means: Floats
    forest: trees.Forest = trees.flattened([])


class Design(NamedTuple):
    """What a trainer must know beside its examples."""

    specs: Specs
    #: The chance that two edges share their source, then the same for their target.
    concentrations: Sequence[float]
    #: Whether each sign stands in the examples twice, once in each direction.
    mirrored: bool = False
    loss: str = "logistic"


def prior_head(specs: Specs) -> Head:
    """The head that has seen no example, whose score is the posterior's log-odds."""
    return Head(priors_of(specs), 0.0, np.zeros(len(specs)))


def is_enough(signs: Signs) -> bool:
    return all(np.count_nonzero(signs == sign) >= FEWEST for sign in (1, -1))


def _columns_of(table: Table, columns: Mask) -> Table:
    return table if columns.all() else table.compress(columns, axis=1)


def _spread(columns: Mask, table: Table, fitted: tuple[Floats, float]) -> Head:
    """The head with `fitted` weights in `columns`, and 0 in the others."""
    weights, means = np.zeros((2, len(columns)))
    weights[columns] = fitted[0]
    means[columns] = table[:: 1 + len(table) // 10_000].mean(axis=0, dtype=float)
    return Head(weights, fitted[1], means)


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
                f"are rougher; label more edges of the same {end}s.",
                code="one_sign_per_node",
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


def _node_ridges(design: Design, situation: Situation) -> Floats:
    """Penalties per example on the features of an end whose own signs are denied.

    Its examples share its tendency, so they are worth only as much as there are nodes. Otherwise
    those features would serve to recognise the hubs, which says nothing of a newcomer.
    """
    ridges = np.zeros(len(design.specs))
    for end, concentration in zip(ENDS, design.concentrations, strict=True):
        if getattr(situation, end) != End.ORDINARY:
            columns = [spec.end == end and Needs.TIMES not in spec.needs for spec in design.specs]
            ridges[columns] = _PER_NODE * concentration
    return ridges


class Trainer:
    """Learns heads one at a time. No head depends on which others were learned before it.

    Args:
        examples: Known edges from within the graph's time.
        wanted: A sample of the rows that will be predicted.
        dated: Which of the examples have a time, if the graph has times.
        boost_seed: The seed of the ordinary heads' trees, if they are to have any.
    """

    def __init__(
        self,
        design: Design,
        examples: Examples,
        wanted: Table,
        dated: Mask | None = None,
        boost_seed: int | None = None,
    ) -> None:
        self.design, self._names = design, names_of(design.specs)
        self._examples, self._wanted, self._boost_seed = examples, wanted, boost_seed
        self._rows = {When.UNDATED: np.ones(len(examples.signs), bool)}
        self._uncovered = []
        if not is_enough(examples.signs):
            positive, negative = (np.count_nonzero(examples.signs == sign) for sign in (1, -1))
            warn(
                f"only {positive:,} positive and {negative:,} negative signs are known, so "
                "TrollStack uses posterior trollness alone, and its probabilities are rough.",
                code="few_signs",
            )
            return
        self._uncovered = _uncovered_ends(self._names, examples.table, wanted)
        if dated is not None and is_enough(examples.signs[dated]):
            self._rows[When.DURING] = dated

    @property
    def whens(self) -> list[When]:
        """The times that `head` has examples for: `UNDATED`, and perhaps `DURING`."""
        return list(self._rows)

    def head(self, situation: Situation) -> Head:
        """The head of a situation whose time is among `whens`."""
        examples = self._among(self._rows[situation.when])
        if situation == Situation(situation.when):
            return self._fitted(situation, examples, self._boost_seed)
        return self._fitted(situation, _lesser_examples(self._names, examples, situation), None)

    def head_without(self, situation: Situation, left_out: Mask) -> Head:
        """The linear head of an ordinary situation, learned without some of the examples."""
        return self._fitted(situation, self._among(self._rows[situation.when] & ~left_out), None)

    def forecasting_head(self, examples: Examples, when: When) -> Head | None:
        """The head for every pair of a later time, if these `examples` of it are enough."""
        if not is_enough(examples.signs):
            return None
        columns = usable_columns(self.design.specs, Situation(when), self.design.mirrored)
        table = _columns_of(examples.table, columns)
        return _spread(columns, table, logistic.fit_ridge(table, examples.signs, _DRIFT[when]))

    def _among(self, rows: Mask) -> Examples:
        return self._examples if rows.all() else self._examples.take(rows)

    def _fitted(self, situation: Situation, examples: Examples, boost_seed: int | None) -> Head:
        specs, mirrored = self.design.specs, self.design.mirrored
        if not is_enough(self._examples.signs):
            return prior_head(specs)
        unseen = [end for end in self._uncovered if getattr(situation, end) == End.ORDINARY]
        taught = situation._replace(**dict.fromkeys(unseen, End.BLANK))  # type: ignore[arg-type]
        columns = usable_columns(specs, taught, mirrored)
        table, prior = _columns_of(examples.table, columns), priors_of(specs)[columns]
        is_plain = situation == Situation(situation.when)
        wanted = _columns_of(self._wanted, columns) if is_plain else None
        ridges = len(table) * _node_ridges(self.design, situation)[columns]
        fitted = logistic.fit(table, examples.signs, prior, wanted, ridges, 1 + mirrored)
        head = _spread(columns, table, fitted)
        if boost_seed is not None:
            scores = table @ head.weights[columns].astype(np.float32) + head.intercept
            forest = trees.grow(table, examples.signs, scores.astype(float), boost_seed)
            places = np.append(np.flatnonzero(columns), len(columns))
            head = head._replace(forest=trees.with_columns(forest, places))
        for end in unseen:
            head.weights[self._names.index(f"{end}.effect")] = _UNSEEN_EFFECT
        return head
