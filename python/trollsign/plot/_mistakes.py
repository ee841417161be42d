"""The mistakes of stream models, as they add up."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base import checks
from trollsign._base.extras import require
from trollsign._base.far_times import usual_span
from trollsign.evaluation import Result
from trollsign.exceptions import InputError
from trollsign.plot._figure import add_legend, stacked_panels
from trollsign.plot._results import colour_of, draw_calibration
from trollsign.schema import TimeFormat

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure


def draw_mistakes(figure: Figure | SubFigure, results: Sequence[Result]) -> None:
    rows = [result for result in results if result.timeline]
    if not rows:
        raise InputError('none of these results is of a stream; evaluate with `protocol="stream"`')
    timelines = [np.array(row.timeline) for row in rows]
    times = np.concatenate([timeline[:, 1] for timeline in timelines])
    is_timed = not np.isnan(times).any() and times.min() < times.max()
    first, last = usual_span(times) if is_timed else (-np.inf, np.inf)
    if first == last:
        first, last = times.min(), times.max()
    is_dated = is_timed and TimeFormat.of_times(np.array([first, last])).is_dates
    axes, handles, labels = figure.subplots(), list[Any](), list[str]()

    def draw(row: Result, name: str, column: int, **style: Any) -> None:
        timeline = np.array(row.timeline)
        x: NDArray[Any] = timeline[:, 1 if is_timed else 0]
        shown = (x >= first) & (x <= last)
        x = (1000 * x[shown]).astype(np.int64).astype("datetime64[ms]") if is_dated else x[shown]
        handles.extend(axes.plot(x, timeline[shown, column], **style))
        since = f", after {row.queried:.0%}" if len(by_share) > 1 else ""
        labels.append(f"{name}{since}: {timeline[-1, column]:,.0f}")

    by_share = {row.train_fraction: row for row in rows}
    for row in rows:
        draw(row, row.model, 2, color=colour_of(row, results), linewidth=1.6)
    for row in by_share.values():
        draw(row, "running majority", 4, color="grey", linestyle="--", linewidth=1.2)
        draw(row, "constant", 3, color="black", linestyle=":", linewidth=1.2)
    label = "Time" if is_timed else "Signs tested"
    if is_timed and (first, last) != (times.min(), times.max()):
        label += " (far-off times are not drawn, but count in the legend's totals)"
    if is_dated:
        dates = require("matplotlib.dates", "plot")
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(axes.xaxis.get_major_locator()))
    axes.set(xlabel=label, ylabel="Mistakes so far", ylim=(0, None))
    axes.grid(alpha=0.3)
    add_legend(figure, handles, labels)


def mistakes(
    results: Sequence[Result], title: str | None = None, *, with_calibration: bool = False
) -> Figure:
    """Plot cumulative mistakes, with those of a constant baseline and of a running majority.

    Without times, the axis counts the signs tested. A few far-off times are left off the axis.

    Args:
        results: The rows that `trollsign.evaluate` returned for `protocol="stream"`.
        title: A heading for the figure.
        with_calibration: Draw the curves of `calibration` underneath.

    Returns:
        A matplotlib `Figure` with a curve for each result, and its total in the legend.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> results = ts.evaluate(graph, ["stream", "online"], protocol="stream")
        >>> ts.plot.mistakes(results).savefig("mistakes.png")
    """
    below = [draw_calibration] if checks.flag("with_calibration", with_calibration) else []
    return stacked_panels([draw_mistakes, *below], results, title)
