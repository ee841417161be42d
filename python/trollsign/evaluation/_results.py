"""What an evaluation gives."""

import math
from inspect import get_annotations
from typing import Any, NamedTuple

from trollsign._base.extras import require
from trollsign._base.results import ExtendedTuple
from trollsign.evaluation import _tables


class _Fields(NamedTuple):
    model: str
    train_fraction: float | None
    queried: float
    accuracy: float
    accuracy_sd: float
    mcc: float
    mcc_sd: float
    auc: float
    auc_sd: float
    seconds: float


class Result(ExtendedTuple, _Fields):
    """One model at one training share: means over the repeats, and their standard deviations.

    It unpacks into the ten fields up to `seconds`. The others are attributes only.

    Attributes:
        model: The model's name or label.
        train_fraction: The share asked for; `None` for an active model, which chooses its own.
        queried: The share of the known signs that the model was given.
        accuracy: The share of the tested signs that it got right.
        accuracy_sd: The standard deviation of `accuracy`.
        mcc: Matthews' correlation coefficient, from -1 to 1.
        mcc_sd: The standard deviation of `mcc`.
        auc: The area under the ROC curve.
        auc_sd: The standard deviation of `auc`.
        seconds: The time to fit and to predict.
        protocol: The protocol that `evaluate` was given.
        role: Under `"newcomers"`, who is new: `"sources"`, `"targets"`, or the `"nodes"` of an
            undirected graph. Otherwise `None`.
        chosen_by: Under `"budget"`, what chose the labels: `"suggest"`, `"random"`, `"ALCone"` or
            `"ALClog"`. Otherwise `None`.
        labels: The number of signs that it was given.
        tested: The number of signs that it was asked for.
        mistakes: The number that it got wrong.
        log_loss: As in `metrics.log_loss`; NaN for a model without probabilities.
        calibration_error: As in `metrics.calibration_error`; NaN likewise.
        constant_accuracy: The accuracy of always answering the more frequent training sign.
        constant_mistakes: The mistakes of that answer.
        constant_log_loss: The log loss of always giving the positive share of the training signs.
        majority_accuracy: Under `"stream"`, the accuracy of answering the more frequent sign among
            strictly earlier edges. Otherwise NaN.
        majority_mistakes: The mistakes of that answer.
        majority_log_loss: The log loss of giving the positive share of those earlier signs.
        timeline: Under `"stream"`, up to 400 points along the stream. Each gives the number of
            signs tested so far, the time or NaN, and the mistakes so far of the model, the constant
            baseline and the running majority.
        reliability: For each bin of probability that was used: the mean probability of +1, the
            share of edges that were positive, and their number. Empty without probabilities.
        runs: The number of runs that were averaged.
        precision: The share of the edges predicted negative that are negative.
        recall: The share of the negative edges that were predicted so.
        average_precision: As in `metrics.average_precision`, for the negative sign.
        precision_recall: At 100 levels of recall of the negative sign: that recall, and the
            precision of the highest threshold that reaches it.
        rmse: For a model of ratings, the root of the mean squared error. Otherwise NaN.
        correlation: Pearson's correlation of its ratings with the true ones.
        mean_rmse: The RMSE of always answering the mean of the training ratings.
        additive_rmse: The RMSE of that mean plus an effect of the source and one of the target.
        additive_correlation: The correlation of that sum with the true ratings.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> (result,) = ts.evaluate(graph, "blc-tu", 0.5, repeats=2)
        >>> result.queried, result.accuracy > 0.7
        (0.5, True)
    """

    protocol: str = "hidden"
    role: str | None = None
    chosen_by: str | None = None
    labels: float = math.nan
    tested: float = math.nan
    mistakes: float = math.nan
    log_loss: float = math.nan
    calibration_error: float = math.nan
    constant_accuracy: float = math.nan
    constant_mistakes: float = math.nan
    constant_log_loss: float = math.nan
    majority_accuracy: float = math.nan
    majority_mistakes: float = math.nan
    majority_log_loss: float = math.nan
    timeline: tuple[tuple[float, ...], ...] = ()
    reliability: tuple[tuple[float, float, float], ...] = ()
    runs: int | None = None
    precision: float = math.nan
    recall: float = math.nan
    average_precision: float = math.nan
    precision_recall: tuple[tuple[float, float], ...] = ()
    rmse: float = math.nan
    correlation: float = math.nan
    mean_rmse: float = math.nan
    additive_rmse: float = math.nan
    additive_correlation: float = math.nan

    def __repr__(self) -> str:
        """Every figure that was measured. The curves are long, so only their lengths are shown."""
        shown = []
        for name, value in self._asdict().items():
            if name in _CURVES:
                shown += [f"{name}=<{len(value)} points>"] if value else []
            elif name in self._fields or not (value is None or value != value):
                shown.append(f"{name}={value!r}")
        return f"Result({', '.join(shown)})"


_CURVES = ("reliability", "timeline", "precision_recall")
_COLUMNS = [*Result._fields, *(name for name in get_annotations(Result) if name not in _CURVES)]


class Evaluation(list[Result]):
    """A list of results that prints as tables, with simple baselines for comparison.

    Args:
        iterable: The `Result` rows.

    Attributes:
        hint: Advice on the protocol, which is printed under the tables, or `None`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> results = ts.evaluate(graph, "blc-tu", [0.1, 0.9], repeats=2)
        >>> max(results, key=lambda result: result.mcc).train_fraction
        0.9
    """

    hint: str | None = None

    def to_records(self) -> list[dict[str, Any]]:
        """Copy the results into plain values.

        Returns:
            A dict per result, with all of its attributes except the curves.
        """
        return [{name: getattr(row, name) for name in _COLUMNS} for row in self]

    def to_frame(self) -> Any:
        """Copy the results into a table. Needs the `frames` extra.

        Returns:
            A pandas frame of `to_records`, in fractions, not percent.
        """
        return require("pandas", "frames").DataFrame(self.to_records(), columns=_COLUMNS)

    def __repr__(self) -> str:
        return _tables.as_text(self.to_records(), self.hint)

    def _repr_html_(self) -> str:
        return _tables.as_html(self.to_records(), self.hint)
