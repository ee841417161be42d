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
    help="Keep the model in this file, and resume from it if it exists. Rows that were "
    "already learned are skipped, and new predictions are appended to the output.",
)
@click.option(
    "--again",
    is_flag=True,
    help="Learn every row, even if the model in --state has already learned it.",
)
@click.option(
    "--complete",
    is_flag=True,
    help="Also read a last line that has no line ending. With --state, such a line is "
    "otherwise left for the next run.",
)
@click.option(
    "--ties",
    type=click.Choice(["in_order", "unseen"]),
    help="Whether a row is predicted from those above it that have the same time "
    "(in_order), or not (unseen).  [default: as in --state, or in_order]",
)
@click.option(
    "--save-every",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help="The longest time between saves of the model.  [default: 60]",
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
    """Predict each row from earlier rows, then learn its sign.

    The output has the predicted sign and the probability of +1 for every row, in the order of the
    input. On a pipe, each line is answered as it arrives. Several files are learned one after
    another.
    """
    options = dict(given.options)
    bipartite = options.pop("bipartite", False)
    resumable = ResumableStream(state_path, ties=ties, bipartite=bipartite, save_every=save_every)
    resumable.write_predictions(given.paths, output, again=again, complete=complete, **options)
