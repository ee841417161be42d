"""Fitting a model and saving it: `fit`."""

from typing import Any

import click

from trollsign import workflows
from trollsign.cli import _options
from trollsign.cli._options import Input


@click.command(
    epilog="""
    \b
    Example:
      trollsign fit edges.csv -o edges.model
      trollsign predict edges.model --pairs pairs.csv
    """
)
@_options.model
@_options.answers
@_options.exclude
@click.option("-o", "--output", required=True, metavar="MODEL", help="Where to save the model.")
@_options.sets_models
@_options.reads_graph
def fit(
    given: Input,
    output: str,
    name: str | None,
    answers: list[str],
    settings: dict[str, Any],
    seed: int,
) -> None:
    """Fit a model and save it to a file.

    To use it later, give that file to `trollsign predict` in place of GRAPH.
    """
    given.check_output(output, "model", *answers)
    model = _options.chosen_model(name, settings, seed)
    fitted = workflows.fit_model(given.paths, model, answers=answers, seed=seed, **given.keywords)
    fitted.save(output)
