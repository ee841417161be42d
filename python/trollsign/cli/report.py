"""One page about a network: `report`."""

import os

import click

from trollsign.cli import _options
from trollsign.cli._options import Input
from trollsign.report import write


def _default_title(paths: list[str]) -> str | None:
    """The inputs' names without their folders, since the page is meant to be passed on."""
    names = [os.path.basename(os.path.abspath(path)) for path in paths if path != "-"]
    return ", ".join(names) or None


@click.command(
    epilog="""
    \b
    Example:
      trollsign report edges.csv -o report.html
    """
)
@click.option("-o", "--output", required=True, metavar="FILE", help="The .html file to write.")
@click.option("--title", help="The page's heading.  [default: the name of GRAPH]")
@_options.answers
@_options.exclude
@_options.seed
@_options.reads_graph
def report(given: Input, output: str, title: str | None, answers: list[str], seed: int) -> None:
    """Write a report on the network as a single web page.

    It shows what was read, the signs over time, how far the predictions can be trusted, the trolls
    and the doubtful labels. The page needs no other file and no internet connection.
    """
    given.check_output(output, "page", *answers)
    heading = _default_title(given.paths) if title is None else title
    write(given.graph(answers), output, title=heading, seed=seed)
