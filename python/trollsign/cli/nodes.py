"""A row for each node, and who the trolls are: `nodes`."""

import click

from trollsign import measures, workflows
from trollsign.cli import _options
from trollsign.cli._options import Input


@click.command(
    epilog="""
    \b
    Example:
      trollsign nodes edges.csv --sort trolls --top 20
      trollsign nodes edges.csv --sort distrusted --trusted staff.txt --top 20
      trollsign nodes edges.csv -o nodes.csv
    """
)
@click.option(
    "--sort",
    "key",
    type=click.Choice(measures.NODE_ORDERS),
    metavar="COLUMN",
    help="Sort by this, highest first: trolls (hostility sent), disliked (hostility "
    "received), distrusted (hostility received from trusted raters), or a column of "
    "counts or shares.",
)
@click.option(
    "--trusted",
    metavar="FILE",
    help="For --sort distrusted: a list of accounts that you trust.  [default: the 20 "
    "with the most positive ratings]",
)
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help="Write only the first N nodes. This needs --sort.",
)
@_options.answers
@_options.exclude
@_options.output
@_options.reads_graph
def nodes(
    given: Input,
    key: str | None,
    trusted: str | None,
    top: int | None,
    answers: tuple[str, ...],
    output: str,
) -> None:
    """List the hostility that each node sends and receives.

    Trollness is the share of a node's outgoing edges that are negative, and unpleasantness is that
    share of its incoming edges. The posterior columns estimate both with 95% intervals, which are
    wide for nodes with few edges. The orders "trolls" and "disliked" use the lower end of those
    intervals.

    To look for fraudsters, sort by "distrusted". It weights each rating by its magnitude, and by
    how much trust reaches its rater from trusted accounts.
    """
    given.check_output(output, "table", trusted, *answers)
    ids = None if trusted is None else workflows.read_ids(trusted, raw_ids=given.raw_ids)
    graph = given.graph(answers, needs_times=False)
    table = measures.node_table(graph, sort=key, top=top, trusted=ids)
    workflows.write_table(table, output, raw_ids=given.raw_ids)
