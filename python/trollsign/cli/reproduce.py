"""The paper's tables beside ours: `reproduce`."""

import os

import click

from trollsign import SignedGraph, plot, split, workflows
from trollsign.cli import _options
from trollsign.evaluation import Evaluation
from trollsign.exceptions import OutputError

_DATASETS, _METHODS = workflows.CHOICES["paper_dataset"], workflows.CHOICES["paper_method"]
_FIGURES = ("curves", "plane", "consistency", "noise")


def _pictures(folder: str, name: str) -> list[str]:
    return [os.path.join(folder, f"{name}-{kind}.png") for kind in _FIGURES]


def _prepare(folder: str, names: tuple[str, ...], output: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot make the folder {folder!r}: {error.strerror}") from error
    for name in names:
        for picture in _pictures(folder, name):
            workflows.check_output(picture, "picture", outputs=[output])


def _draw(folder: str, name: str, graph: SignedGraph, results: Evaluation, seed: int) -> None:
    title = name.capitalize()
    figures = [
        plot.learning_curves(results, title),
        plot.feature_plane(split(graph, 0.9, seed)[0], title),
        plot.consistency(graph, title),
        plot.noise_sweep(graph, title, seed=seed),
    ]
    for figure, picture in zip(figures, _pictures(folder, name), strict=True):
        workflows.write_figure(figure, picture)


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
    type=click.Choice(_DATASETS),
    multiple=True,
    help="Only these networks; may be repeated.",
)
@click.option(
    "--method",
    "methods",
    type=click.Choice(_METHODS),
    multiple=True,
    metavar="NAME",
    help=f"Only these of {', '.join(_METHODS)}; may be repeated.",
)
@click.option(
    "--quick",
    is_flag=True,
    help="Make one run, with only 15% and 90% of the signs known. This takes about a minute.",
)
@click.option(
    "--repeats", type=click.IntRange(1), help="Runs to average.  [default: 12, or 1 if quick]"
)
@click.option("--csv", "as_csv", is_flag=True, help="Write CSV instead of Markdown.")
@click.option(
    "--plot", "folder", type=click.Path(file_okay=False), help="Draw the figures into this folder."
)
@_options.results_output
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
    """Rerun the experiments of the paper "Even Trolls Are Useful".

    The output is the paper's tables, with trollsign's result beside each figure.
    """
    names, format = names or _DATASETS, "csv" if as_csv else None
    if folder is not None:
        _prepare(folder, names, output)
    workflows.check_output(output, "results", format=format)
    found = workflows.reproduce(names, methods or _METHODS, quick=quick, repeats=repeats, seed=seed)
    workflows.write_results(found.to_records(), output, text=str(found), format=format, decimals=2)
    if folder is not None:
        for name, graph in found.graphs.items():
            _draw(folder, name, graph, found.results[name], seed)
