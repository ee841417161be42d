"""Filling in the unknown signs: `predict`."""

from typing import Any

import click

from trollsign import workflows
from trollsign.cli import _options
from trollsign.cli._options import Input


@click.command(
    epilog="""
    \b
    Example:
      trollsign predict edges.csv -o predictions.csv
      trollsign predict edges.csv --keep-columns --explain -o predictions.xlsx
      trollsign predict edges.csv --all-rows --precision 0.9 -o decisions.csv
      trollsign predict edges.csv --model blc-tu --pairs pairs.csv
    """
)
@_options.model
@_options.answers
@_options.exclude
@click.option(
    "--pairs",
    metavar="FILE",
    help="Predict the pairs in this table instead of the graph's unknown edges. It may "
    "have a column of times.",
)
@_options.keep_columns
@click.option(
    "--all-rows",
    is_flag=True,
    help="Like --keep-columns, but also write the rows whose sign is known. Each is "
    "scored without its own sign.",
)
@_options.explain
@click.option(
    "--precision",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="A target precision, such as 0.95. It adds the column decision, which says "
    "negative or positive where the prediction is that reliable, and review "
    "elsewhere.",
)
@_options.output
@_options.sets_models
@_options.reads_graph
def predict(
    given: Input, output: str, name: str | None, settings: dict[str, Any], seed: int, **wanted: Any
) -> None:
    """Predict the sign of each edge whose sign is unknown.

    The score is higher for more positive edges, and the probability is that of +1. GRAPH may also
    be a model saved by `trollsign fit` or `trollsign stream`.
    """
    model = _options.chosen_model(name, settings, seed)
    workflows.write_predictions(given.paths, output, model, seed=seed, **wanted, **given.keywords)
