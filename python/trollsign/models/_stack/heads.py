"""Learning a regression, a head, for each situation that a pair can be in."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from trollsign._base.arrays import Floats, Signs
from trollsign._base.notes import warn
from trollsign.models._stack import mixture, priors, transfer, trees
from trollsign.models._stack.examples import Examples
from trollsign.models._stack.penalties import Penalty, covariate_shift_penalty
from trollsign.models._stack.regression import LogisticFit, fit_logistic
from trollsign.models._stack.situations import End, Situation, When, usable_columns
from trollsign.models._stack.specs import ENDS, Mask, Needs, Specs, Table, names_of, priors_of

#: With fewer examples of either sign, probabilities are rough, and there are no trees or forecasts.
FEWEST = 15
#: Examples for a situation with an end that is not ordinary, which has far fewer features.
_NEWCOMER_EXAMPLES = 30_000
#: An absent node may turn out like any other, but is likelier than most to stay in one role, so
#: the examples of such nodes count this many times.
_ONE_ROLE_COPIES = 3
#: The penalty on such an end's features, in units of one node's examples.
_PER_NODE = 20.0
#: The weight of an end's posterior effect where the examples cannot show it. It is below 1 since
#: the other features tell part of the same story.
_UNSEEN_EFFECT = 0.7
#: The penalty per example of a forecast. It grows with the examples because the data drifts.
_DRIFT = {When.RECENT: 0.01, When.FUTURE: 0.03}
_LEAST_FORECAST_RIDGE = 30.0
#: The rows from which the features' means and spreads are estimated.
_SAMPLE_ROWS = 10_000


class Head(NamedTuple):
    """A weight per feature for the log-odds of +1, and the features' means over the examples."""

    weights: Floats
    intercept: float
    means: Floats
    forest: trees.Forest = trees.flattened([])
    #: For ratings, the regressions that `mixture.fit_sides` gives. For signs, nothing.
    sides: Floats = mixture.NO_SIDES


class Design(NamedTuple):
    """What a trainer must know beside its examples."""

    specs: Specs
    #: The chance that two edges share their source, then the same for their target.
    concentrations: Sequence[float]
    #: Whether each sign stands in the examples twice, once in each direction.
    mirrored: bool = False
    #: `"logistic"` to predict signs, or `"squared"` to predict the examples' labels as well.
    loss: str = "logistic"
    #: The columns that no head may use.
    denied: Mask | None = None


def prior_head(specs: Specs) -> Head:
    """The head that has seen no example, whose score is the posterior's log-odds."""
    return Head(priors_of(specs), 0.0, np.zeros(len(specs)))


def _is_enough(signs: Signs) -> bool:
    return all(np.count_nonzero(signs == sign) >= FEWEST for sign in (1, -1))


def _sample(table: Table) -> Table:
    return table[:: 1 + len(table) // _SAMPLE_ROWS]


def _columns_of(table: Table, columns: Mask) -> Table:
    return table if columns.all() else table.compress(columns, axis=1)


def _widened(head: Head, columns: Mask) -> Head:
    """A head that was learned on `columns` alone, with a weight of 0 for every other feature."""

    def padded(values: Floats, places: Mask) -> Floats:
        wide = np.zeros((*values.shape[:-1], len(places)))
        wide[..., places] = values
        return wide

    # The sides' intercept and the trees' linear score each take a column after the features.
    extended = np.append(columns, True)
    return Head(
        padded(head.weights, columns),
        head.intercept,
        padded(head.means, columns),
        trees.with_columns(head.forest, np.flatnonzero(extended)),
        padded(head.sides, extended) if len(head.sides) else head.sides,
    )


def _forest(head: Head, examples: Examples, seed: int) -> trees.Forest:
    """Trees that correct what `head` predicts for its own `examples`."""
    log_odds = (examples.table @ head.weights.astype(np.float32) + head.intercept).astype(float)
    if not len(head.sides):
        return trees.grow(examples.table, examples.signs, log_odds, seed)
    expected = mixture.expected_labels(head.sides, examples.table, log_odds)
    return trees.grow_for_labels(examples, log_odds, expected, seed)


def _note_few_signs(signs: Signs, copies: int) -> None:
    positive, negative = (np.count_nonzero(signs == sign) // copies for sign in (1, -1))
    advice = ""
    if not (positive and negative):
        missing = "negative" if positive else "positive"
        advice = (
            f" It still ranks the edges, but cannot tell how common {missing} ones are; label some "
            f"of those that it finds likeliest to be {missing}."
        )
    warn(
        f"TrollStack learns from only {positive:,} positive and {negative:,} negative signs, so "
        f"its probabilities are rough.{advice}",
        code="few_signs",
    )


def _uncovered_ends(names: list[str], examples: Table, queries: Table) -> list[str]:
    """The ends that have a known sign in the `queries` rows, but hardly ever in the examples."""
    ends = []
    for end in ENDS:
        column = names.index(f"{end}.along.log_known")
        shown, needed = (np.mean(table[:, column] > 0.1) for table in (examples, queries))
        if needed > 0.5 and shown < 0.05:
            ends.append(end)
            warn(
                f"hardly any {end} has two known signs, so the examples cannot show what one is "
                "worth. TrollStack falls back on the posterior for that, and its probabilities "
                f"are rougher; label more edges of the same {end}s.",
                code="one_sign_per_node",
            )
    return ends


def _newcomer_examples(names: list[str], examples: Examples, situation: Situation) -> Examples:
    """A sample of the examples, for a situation with an end that is not ordinary."""
    copies = np.ones(len(examples.signs), np.int64)
    if absent := [end for end in ENDS if getattr(situation, end) == End.ABSENT]:
        columns = [names.index(f"{end}.against.no_edges") for end in absent]
        copies[examples.table[:, columns].all(axis=1)] = _ONE_ROLE_COPIES
    rows = np.random.default_rng(0).permutation(np.repeat(np.arange(len(copies)), copies))
    return examples.take(np.sort(rows[: min(_NEWCOMER_EXAMPLES, len(copies))]))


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
        self._examples, self._wanted = examples, wanted
        self._copies = 2 if design.mirrored else 1
        self._ordinary_fits: dict[Situation, LogisticFit] = {}

        self._rows = {When.UNDATED: np.ones(len(examples.signs), bool)}
        if dated is not None and (dated.mean() > 0.5 or _is_enough(examples.signs[dated])):
            self._rows[When.DURING] = dated

        is_enough = _is_enough(examples.signs)
        self._boost_seed = boost_seed if is_enough else None
        self._uncovered = _uncovered_ends(self._names, examples.table, wanted) if is_enough else []
        if not is_enough and design.loss == "logistic":
            _note_few_signs(examples.signs, self._copies)

        # A few examples say little about a feature's spread, so the unknown edges help.
        samples = _sample(examples.table), wanted
        has_two_roles = any(map(self._has_two_roles, samples))
        strength = transfer.strength(examples.signs, self._copies) * has_two_roles
        self._prior = priors.sign_prior(design.specs, samples, strength)

    @property
    def whens(self) -> list[When]:
        """The times that `head` has examples for: `UNDATED`, and perhaps `DURING`."""
        return list(self._rows)

    def head(self, situation: Situation) -> Head:
        """The head of a situation whose time is among `whens`."""
        examples, columns = self._training_set(situation)
        is_ordinary = situation == Situation(situation.when)
        if is_ordinary:
            fit = self._ordinary_fit(situation, examples, columns)
        else:
            ridges = np.append(_node_ridges(self.design, situation)[columns], 0)
            fit = self._fit(examples, columns, np.diag(ridges))
        head = self._head(examples, fit)
        if is_ordinary and self._boost_seed is not None:
            head = head._replace(forest=_forest(head, examples, self._boost_seed))
        return self._with_unseen_effects(_widened(head, columns), situation)

    def head_without(self, situation: Situation, left_out: Mask) -> Head:
        """The linear head of an ordinary situation, learned without some of the examples."""
        examples, columns = self._training_set(situation)
        kept = ~left_out[self._rows[situation.when]]
        fit = self._ordinary_fit(situation, examples, columns)
        head = self._head(examples, fit.refitted(examples.table, examples.signs, kept), kept)
        return self._with_unseen_effects(_widened(head, columns), situation)

    def forecasting_head(self, examples: Examples, when: When) -> Head | None:
        """The head for every pair of a later time, if these `examples` of it are enough."""
        if not _is_enough(examples.signs):
            return None
        specs, columns = self.design.specs, self._columns(Situation(when))
        ridge = max(_DRIFT[when] * len(examples.signs), _LEAST_FORECAST_RIDGE)
        prior = priors.forecast_prior(specs, _sample(examples.table), ridge).of_columns(columns)
        examples = examples._replace(table=_columns_of(examples.table, columns))
        fit = fit_logistic(examples.table, examples.signs, Penalty(prior))
        return _widened(self._head(examples, fit), columns)

    def _has_two_roles(self, rows: Table) -> bool:
        """Whether sources are targets too, as in the networks that weights are transferred from."""
        return not rows[:, self._names.index("source.against.no_edges")].all()

    def _columns(self, situation: Situation) -> Mask:
        columns = usable_columns(self.design.specs, situation, self.design.mirrored)
        return columns if self.design.denied is None else columns & ~self.design.denied

    def _unseen_ends(self, situation: Situation) -> list[str]:
        """The ends whose known signs a query has, although the examples do not."""
        return [end for end in self._uncovered if getattr(situation, end) == End.ORDINARY]

    def _with_unseen_effects(self, head: Head, situation: Situation) -> Head:
        for end in self._unseen_ends(situation):
            head.weights[self._names.index(f"{end}.effect")] = _UNSEEN_EFFECT
        return head

    def _training_set(self, situation: Situation) -> tuple[Examples, Mask]:
        """The examples of a situation in only the columns that it may use, and those columns."""
        rows = self._rows[situation.when]
        examples = self._examples if rows.all() else self._examples.take(rows)
        if situation != Situation(situation.when):
            examples = _newcomer_examples(self._names, examples, situation)
        blank_ends: dict[str, Any] = dict.fromkeys(self._unseen_ends(situation), End.BLANK)
        columns = self._columns(situation._replace(**blank_ends))
        return examples._replace(table=_columns_of(examples.table, columns)), columns

    def _fit(self, examples: Examples, columns: Mask, penalty_per_example: Floats) -> LogisticFit:
        fixed = len(examples.signs) * penalty_per_example
        penalty = Penalty(self._prior.of_columns(columns), fixed, self._copies)
        return fit_logistic(examples.table, examples.signs, penalty)

    def _ordinary_fit(self, situation: Situation, examples: Examples, columns: Mask) -> LogisticFit:
        """The fit for an ordinary situation, which is kept for `head_without` to start from."""
        if situation not in self._ordinary_fits:
            tables = _sample(examples.table), _columns_of(self._wanted, columns)
            shift = covariate_shift_penalty(self._prior.of_columns(columns), *tables)
            self._ordinary_fits[situation] = self._fit(examples, columns, shift)
        return self._ordinary_fits[situation]

    def _head(self, examples: Examples, fit: LogisticFit, kept: Mask | None = None) -> Head:
        """The head in the examples' own columns. Any sides are fitted to the `kept` examples."""
        head = Head(*fit.model, _sample(examples.table).mean(axis=0, dtype=float))
        if self.design.loss == "logistic":
            return head
        return head._replace(sides=mixture.fit_sides(examples, fit.penalty, kept))
