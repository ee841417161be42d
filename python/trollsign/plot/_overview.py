"""One figure with all the panels that suit an evaluation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from trollsign.evaluation import Result
from trollsign.plot._figure import stacked_panels
from trollsign.plot._mistakes import draw_mistakes
from trollsign.plot._results import draw_calibration, draw_learning, draw_precision_recall

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def overview(results: Sequence[Result], title: str | None = None) -> Figure:
    """Plot an evaluation in one figure, with all the panels that apply to it.

    The learning curves, or a stream's mistakes, are at the top. Calibration and precision are below
    them.

    Args:
        results: The rows that `trollsign.evaluate` returned.
        title: A heading for the figure.

    Returns:
        The matplotlib `Figure` that `trollsign evaluate --plot` saves.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> ts.plot.overview(ts.evaluate(graph, "blc-tu", repeats=1)).savefig("overview.png")
    """
    panels = [draw_mistakes if any(row.timeline for row in results) else draw_learning]
    # A budget has a result for each round and each way of choosing, which are too many curves.
    if not any(row.chosen_by for row in results):
        if any(row.reliability for row in results):
            panels.append(draw_calibration)
        if any(row.precision_recall for row in results):
            panels.append(draw_precision_recall)
    return stacked_panels(panels, results, title)
