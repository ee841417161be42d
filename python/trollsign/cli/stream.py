"""Scoring events as they come: `stream`."""

import click

from trollsign.cli import _options
from trollsign.cli._options import Input
from trollsign.workflows import ResumableStream


@click.command(
    epilog="""
    \b
    Example:
      trollsign stream edges.csv -o scores.csv
      trollsign stream edges.csv --state queue.model -o scores.csv
    """
)
@click.option(
    "--state",
    "state_path",
    metavar="FILE",
    help="Resume from this model if it exists, and save to it. Rows learned before are skipped, "
    "and new answers are added to the output.",
)
@click.option("--again", is_flag=True, help="Learn rows even if the state has learned them.")
@click.option(
    "--complete",
    is_flag=True,
    help="Take a last line without a line end, which a state holds back.",
)
@click.option(
    "--ties",
    type=click.Choice(["in_order", "unseen"]),
    help="Whether a row sees those above it that have the same time.  "
    "[default: the state's rule, or in_order]",
)
@click.option(
    "--save-every",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help="How long new rows may stay unsaved.  [default: 60]",
)
@_options.output
@_options.reads_graph
def stream(
    given: Input,
    state_path: str | None,
    again: bool,
    complete: bool,
    ties: str | None,
    save_every: float | None,
    output: str,
) -> None:
    """Predict each row from the earlier ones, and then learn its sign.

    Writes the predicted sign and the probability of +1 for every row, in the order of the input.
    On a pipe, each line is answered as it arrives. Several files are learned one after another.
    """
    options = dict(given.options)
    bipartite = options.pop("bipartite", False)
    resumable = ResumableStream(state_path, ties=ties, bipartite=bipartite, save_every=save_every)
    resumable.write_predictions(given.paths, output, again=again, complete=complete, **options)
