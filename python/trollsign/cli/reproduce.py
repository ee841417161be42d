"""`reproduce`: the paper's tables beside ours."""

import os
from typing import Any

import click

from trollsign import datasets, plot
from trollsign._base import progress
from trollsign._paper import tables
from trollsign.cli import _options
from trollsign.cli._outputs import check_distinct, check_output
from trollsign.cli._pictures import picture_format, save_picture
from trollsign.cli._reports import report_format, write_report
from trollsign.evaluation import Evaluation, split
from trollsign.exceptions import OutputError
from trollsign.graph import SignedGraph

_FIGURES = ("curves", "plane", "consistency", "noise")


def _pictures(folder: str, name: str) -> list[str]:
    return [os.path.join(folder, f"{name}-{kind}.png") for kind in _FIGURES]


def _prepare(folder: str, names: tuple[str, ...], output: str) -> None:
    picture_format("figure.png")
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot make the folder {folder!r}: {error.strerror}") from error
    for name in names:
        for picture in _pictures(folder, name):
            check_output(picture, [], "picture")
            check_distinct(output, picture)


def _draw(folder: str, name: str, graph: SignedGraph, results: Evaluation, seed: int) -> None:
    title = name.capitalize()
    figures = [
        plot.learning_curves(results, title),
        plot.feature_plane(split(graph, 0.9, seed)[0], title),
        plot.consistency(graph, title),
        plot.noise_sweep(graph, title, seed=seed),
    ]
    for figure, picture in zip(figures, _pictures(folder, name), strict=True):
        save_picture(figure, picture)


def _record(cell: tables.Cell, as_text: bool) -> dict[str, Any]:
    record = cell._asdict()
    for name in ("paper", "ours", "difference"):
        rounded = f"{getattr(cell, name):z.2f}"
        record[name] = rounded if as_text else float(rounded)
    return record


@click.command(
    epilog="""
    \b
    Example:
      trollsign reproduce --quick --dataset wikipedia
    """
)
@click.option(
    "--dataset",
    "names",
    type=click.Choice(tables.DATASETS),
    multiple=True,
    help="Only these networks; may be repeated.",
)
@click.option(
    "--method",
    "methods",
    type=click.Choice(tables.METHODS),
    multiple=True,
    metavar="NAME",
    help=f"Only these of {', '.join(tables.METHODS)}; may be repeated.",
)
@click.option("--quick", is_flag=True, help="One run, at 15% and 90% only: about a minute.")
@click.option(
    "--repeats", type=click.IntRange(1), help="Runs to average.  [default: 12, or 1 if quick]"
)
@click.option(
    "--csv", "as_csv", is_flag=True, help="Write CSV, as an output name in .csv does too."
)
@click.option(
    "--plot", "folder", type=click.Path(file_okay=False), help="Draw the figures into this folder."
)
@_options.report
@_options.seed
def reproduce(
    names: tuple[str, ...],
    methods: tuple[str, ...],
    quick: bool,
    repeats: int | None,
    as_csv: bool,
    folder: str | None,
    output: str,
    seed: int,
) -> None:
    """Run the paper's experiments, and print its tables beside ours."""
    names, format = names or tables.DATASETS, report_format(output, "csv" if as_csv else None)
    if folder is not None:
        _prepare(folder, names, output)
    check_output(output, [], "report")
    percents, repeats = ((15, 90), repeats or 1) if quick else (tables.PERCENTS, repeats or 12)
    graphs = {name: tables.oriented(name, datasets.load(name)) for name in names}
    cells: list[tables.Cell] = []
    with progress.task("networks", len(graphs)) as advance:
        for name, graph in graphs.items():
            results = tables.run(name, graph, methods or tables.METHODS, percents, repeats, seed)
            cells += [*tables.facts(name, graph), *tables.cells(name, results)]
            if folder is not None:
                _draw(folder, name, graph, results, seed)
            advance(1)
    records = [_record(cell, format in ("csv", "tsv")) for cell in cells]
    write_report(output, format, tables.rendered(cells), records)
