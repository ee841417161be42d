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
    help="Highest first: trolls (who sends hostility), disliked (who draws it), distrusted (who "
    "draws it from raters in good standing), or any measure.",
)
@click.option(
    "--trusted",
    metavar="FILE",
    help="For --sort distrusted: the accounts that standing flows from.  [default: the 20 most "
    "endorsed]",
)
@click.option("--top", type=click.IntRange(1), metavar="N", help="Only the first N, after --sort.")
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
    """Per node: counts, trollness, unpleasantness and consistency.

    Trollness is the negative share of what a node sends, and unpleasantness of what it receives.
    Their posterior columns allow for few edges, and have 95% intervals. Sorting by trolls or
    disliked goes by the low end of that interval. To look for fraudsters, sort by distrusted,
    which weights each rating by its size and by its rater's standing.
    """
    given.check_output(output, "table", trusted, *answers)
    ids = None if trusted is None else workflows.read_ids(trusted, raw_ids=given.raw_ids)
    graph = given.graph(answers, needs_times=False)
    table = measures.node_table(graph, sort=key, top=top, trusted=ids)
    workflows.write_table(table, output, raw_ids=given.raw_ids)
