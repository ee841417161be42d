"""Groups of accounts that act in lockstep: `rings`."""

import click

import trollsign
from trollsign import workflows
from trollsign.cli import _options, _printing
from trollsign.cli._options import Input


@click.command(
    epilog="""
    \b
    Example:
      trollsign rings edges.csv
      trollsign rings edges.csv --members -o rings.csv
      trollsign predict edges.csv --exclude rings.csv
    """
)
@click.option(
    "--members", is_flag=True, help="Write a row for each account, which --exclude can read."
)
@_options.answers
@_options.exclude
@_options.output
@_options.seed
@_options.reads_graph
def rings(given: Input, members: bool, answers: tuple[str, ...], output: str, seed: int) -> None:
    """Find rings of accounts that act together.

    A ring is a group of accounts that give the same signs to the same targets. The output has a row
    of evidence for each ring, the strongest first. A ring is a pattern in the data, and not a
    finding about anyone's conduct.
    """
    given.check_output(output, "table", *answers)
    found = trollsign.rings(given.graph(answers), seed=seed)
    if not len(found):
        _printing.note("no group of accounts agrees more than chance would explain.")
    workflows.write_table(found.accounts if members else found, output, raw_ids=given.raw_ids)
