"""Figures of an evaluation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign._base import checks
from trollsign.evaluation import Result
from trollsign.evaluation._tables import setting_of
from trollsign.exceptions import InputError
from trollsign.plot._figure import add_legend, new_figure, stacked_panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

#: The attribute, the label and the scale of each panel of the learning curves.
_SIGN_MEASURES = ("accuracy", "Accuracy (%)", 100), ("mcc", "MCC (%)", 100)
_RATING_MEASURES = ("rmse", "RMSE", 1), ("correlation", "Correlation", 1)
_MARKERS = "osD^vP<X>*"
#: These tell apart the shares of one model, which has one colour.
_DASHES = ("-", "--", ":", "-.")


def _label(result: Result, name: str) -> str:
    is_plain = result.protocol in ("hidden", "stream")
    return name if is_plain else f"{name}, {setting_of(result._asdict())}"


def _family(result: Result) -> str:
    return _label(result, result.model.removesuffix("*"))


def _family_number(result: Result, results: Sequence[Result]) -> int:
    return list(dict.fromkeys(map(_family, results))).index(_family(result))


def colour_of(result: Result, results: Sequence[Result]) -> str:
    """A model's colour, which is the same in every panel that is drawn from `results`."""
    return f"C{_family_number(result, results) % 10}"


def _mark_budgets(axes: Axes, results: Sequence[Result]) -> None:
    """A logarithmic axis, on which "three times the labels" is the same step everywhere."""
    budgets = sorted({row.labels for row in results if row.chosen_by == results[0].chosen_by})
    axes.set(xscale="log", xlabel="Labels")
    axes.set_xticks(budgets, [f"{budget:,.0f}" for budget in budgets])
    axes.minorticks_off()


def draw_learning(figure: Figure | SubFigure, results: Sequence[Result]) -> None:
    curves: dict[str, list[Result]] = {}
    for result in results:
        curves.setdefault(_label(result, result.model), []).append(result)
    panels, counts_labels = figure.subplots(1, 2), any(row.chosen_by for row in results)
    of_ratings = all(np.isnan(row.accuracy) for row in results)
    measures = _RATING_MEASURES if of_ratings else _SIGN_MEASURES
    for axes, (measure, label, scale) in zip(panels, measures, strict=True):
        for name, curve in curves.items():
            rows = sorted(curve, key=lambda row: row.queried)
            given = [row.labels if counts_labels else 100 * row.queried for row in rows]
            points = [
                [scale * getattr(row, key, 0) for row in rows] for key in (measure, f"{measure}_sd")
            ]
            family, active = _family_number(rows[0], results), rows[0].train_fraction is None
            style: dict[str, Any] = {
                "color": colour_of(rows[0], results),
                "marker": _MARKERS[(family + family // 10) % 10],
                "markersize": 9 if active else 4,
                "markeredgecolor": "black" if active else None,
                "linestyle": "none" if active else "--" if rows[0].model.endswith("*") else "-",
            }
            if rows[0].chosen_by == "suggest":
                # It starts from the same labels as random choice, whose curve would hide it.
                style["markersize"] = 9
            axes.errorbar(given, *points, label=name, linewidth=1.2, **style)
        axes.set(xlabel="Signs known or queried (%)", ylabel=label)
        if counts_labels:
            _mark_budgets(axes, results)
        axes.grid(alpha=0.3)
    add_legend(figure, panels[0].containers, list(curves))


def _line_styles(rows: Sequence[Result], results: Sequence[Result]) -> list[dict[str, Any]]:
    styles: list[dict[str, Any]] = []
    drawn: Counter[str] = Counter()
    for row in rows:
        colour = colour_of(row, results)
        dashes = _DASHES[drawn[colour] % len(_DASHES)]
        styles.append({"color": colour, "linestyle": dashes, "linewidth": 1.2})
        drawn[colour] += 1
    return styles


def draw_calibration(figure: Figure | SubFigure, results: Sequence[Result]) -> None:
    rows = [result for result in results if result.reliability]
    if not rows:
        raise InputError("none of these results has probabilities; evaluate a model such as stack")
    axes = figure.subplots()
    handles = axes.plot([0, 1], [0, 1], ":", color="black", linewidth=1)
    labels = ["calibrated"]
    for row, style in zip(rows, _line_styles(rows, results), strict=True):
        predicted, observed, edges = np.transpose(row.reliability)
        handles += axes.plot(predicted, observed, **style)
        axes.scatter(predicted, observed, 4 + 500 * edges / edges.sum(), style["color"], alpha=0.6)
        name = _label(row, row.model)
        labels.append(f"{name}, {row.queried:.0%} known: error {row.calibration_error:.3f}")
    axes.set(xlim=(-0.04, 1.04), ylim=(-0.04, 1.04))
    axes.set(xlabel="Probability given to +1", ylabel="Share that were positive")
    axes.set_title("A dot's area is its share of the edges", fontsize="medium")
    axes.grid(alpha=0.3)
    add_legend(figure, handles, labels)


def draw_precision_recall(figure: Figure | SubFigure, results: Sequence[Result]) -> None:
    rows = [result for result in results if result.precision_recall]
    if not rows:
        raise InputError("none of these results predicts signs and was tested on a negative edge")
    axes, handles, labels = figure.subplots(), [], []
    for row, style in zip(rows, _line_styles(rows, results), strict=True):
        handles += axes.plot(*np.transpose(row.precision_recall), **style)
        axes.scatter(row.recall, row.precision, color=style["color"])
        name = _label(row, row.model)
        labels.append(f"{name}, {row.queried:.0%} known: average {row.average_precision:.3f}")
    axes.set(xlim=(0, 1.02), ylim=(0, 1.04))
    axes.set(xlabel="Recall of the negative edges", ylabel="Precision")
    axes.set_title("A dot marks the model's own cut", fontsize="medium")
    axes.grid(alpha=0.3)
    add_legend(figure, handles, labels)


def learning_curves(
    results: Sequence[Result], title: str | None = None, *, with_calibration: bool = False
) -> Figure:
    """Plot accuracy and MCC against the share of known signs, from the results of `evaluate`.

    An active model is a single point, at the share that it queried. A model with the reciprocal
    rule, named with a `*`, is dashed in the colour of the one without. Under `protocol="budget"`
    the axis counts labels, and each way of choosing them has a curve. Models of ratings show RMSE
    and correlation instead.

    Args:
        results: The rows that `trollsign.evaluate` returned.
        title: A heading for the figure.
        with_calibration: Draw the curves of `calibration` underneath.

    Returns:
        A matplotlib `Figure` with a panel for accuracy and one for MCC.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> results = ts.evaluate(graph, ["blc-tu", "alclog-tu"], repeats=2)
        >>> ts.plot.learning_curves(results).savefig("curves.png")
    """
    below = [draw_calibration] if checks.flag("with_calibration", with_calibration) else []
    return stacked_panels([draw_learning, *below], results, title)


def calibration(results: Sequence[Result], title: str | None = None) -> Figure:
    """Plot how often edges were positive, against their predicted probability of being positive.

    A curve above the diagonal belongs to a model that expects too many negative edges.

    Args:
        results: The rows that `trollsign.evaluate` returned. At least one must have probabilities.
        title: A heading for the figure.

    Returns:
        A matplotlib `Figure` with a curve for each result that has probabilities.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> results = ts.evaluate(graph, "stack", repeats=1, protocol="newcomers")
        >>> ts.plot.calibration(results).savefig("calibration.png")
    """
    figure = new_figure(title, 9.5, 5.4)
    draw_calibration(figure, results)
    return figure


def precision_recall(results: Sequence[Result], title: str | None = None) -> Figure:
    """Plot precision against recall for the negative edges, as the threshold varies.

    Args:
        results: The rows that `trollsign.evaluate` returned.
        title: A heading for the figure.

    Returns:
        A matplotlib `Figure` with a curve for each result, and a dot at the model's own threshold.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> results = ts.evaluate(graph, ["blc-tu", "stack"], 0.8, repeats=1)
        >>> ts.plot.precision_recall(results).savefig("precision.png")
    """
    figure = new_figure(title, 9.5, 5.4)
    draw_precision_recall(figure, results)
    return figure
