"""Figures, with titles and legends that treat users' text as text."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from trollsign._base import display
from trollsign._base.extras import require

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure

    from trollsign.evaluation import Result


def new_figure(title: str | None, width: float, height: float) -> Figure:
    figure: Figure = require("matplotlib.figure", "plot").Figure(
        (width, height), layout="constrained"
    )
    if title:
        figure.suptitle(display.inert(str(title)), parse_math=False, usetex=False)
    return figure


def stacked_panels(
    panels: Sequence[Callable[[Figure | SubFigure, Sequence[Result]], None]],
    results: Sequence[Result],
    title: str | None,
) -> Figure:
    """A figure in which each of `panels` draws `results` under the one before."""
    figure = new_figure(title, 11, 5 * len(panels))
    places = [figure] if len(panels) == 1 else figure.subfigures(len(panels), squeeze=False)[:, 0]
    for draw, place in zip(panels, places, strict=True):
        draw(place, results)
    return figure


def add_legend(figure: Figure | SubFigure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """A legend that shows the user's labels as they are."""
    # Labels go in afterwards, because matplotlib leaves out one that starts with an underscore.
    legend = figure.legend(handles, ["-"] * len(labels), loc="outside right center", frameon=False)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=display.one_line(label), parse_math=False, usetex=False)
