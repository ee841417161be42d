"""The known signs that are probably wrong: `audit`."""

from typing import Any

import click

from trollsign import workflows
from trollsign.cli import _options
from trollsign.cli._options import Input


@click.command(
    epilog="""
    \b
    Example:
      trollsign audit edges.csv --top 20
      trollsign audit edges.csv --keep-columns --explain -o doubtful.xlsx
    """
)
@click.option(
    "--top",
    type=click.IntRange(1),
    default=100,
    show_default=True,
    metavar="N",
    help="How many signs to list.",
)
@_options.model
@_options.answers
@_options.exclude
@_options.keep_columns
@_options.explain
@_options.output
@_options.sets_models
@_options.reads_graph
def audit(
    given: Input, output: str, name: str | None, settings: dict[str, Any], seed: int, **wanted: Any
) -> None:
    """List the known signs that are probably wrong.

    Each sign is compared with what the rest of the graph predicts, and the most doubtful come
    first. The probability in the output is that of +1. GRAPH may also be a model saved by
    `trollsign fit`.
    """
    model = _options.chosen_model(name, settings, seed)
    workflows.write_audit(given.paths, output, model, seed=seed, **wanted, **given.keywords)
