"""A row for each node, and who the trolls are: `nodes`."""

from typing import Any

import click
import numpy as np
from numpy.typing import NDArray

from trollsign import measures
from trollsign._base.arrays import Positions, blocks
from trollsign._base.notes import warn
from trollsign.cli import _options
from trollsign.cli._answers import answered
from trollsign.cli._options import Input
from trollsign.cli._outputs import check_output
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import tallies_of, topology_of
from trollsign.io.write.files import ROWS_AT_ONCE, Column, Names, Numbers, Table, write_table

Columns = dict[str, NDArray[Any]]

_RANKINGS = {"out": "trolls", "in": "disliked"}
_COUNTS = [f"{way}_{what}" for way in _RANKINGS for what in ("degree", "positive", "negative")]
_ENDINGS = ("", "_low", "_high")
#: Each column that is a share, in the order of the table, and the edges that it is a share of.
_SHARES = {"trollness": "out", "unpleasantness": "in", "consistency": "out"}
_SHARES |= {f"posterior_trollness{ending}": "out" for ending in _ENDINGS}
_SHARES |= {f"posterior_unpleasantness{ending}": "in" for ending in _ENDINGS}
#: A share of fewer known signs than this is called thin, among so many of the first nodes.
_THIN, _FIRST = 10, 20


def _columns_of(graph: SignedGraph) -> Columns:
    topology = topology_of(graph)
    outgoing, incoming = tallies_of(graph, "out"), tallies_of(graph, "in")
    values: list[NDArray[Any]] = [
        *(topology.out_degrees, outgoing[:, 1], outgoing[:, 0]),
        *(topology.in_degrees, incoming[:, 1], incoming[:, 0]),
        *(measures.trollness(graph), measures.unpleasantness(graph), measures.consistency(graph)),
        *measures.posterior_trollness(graph),
        *measures.posterior_unpleasantness(graph),
    ]
    columns: Columns = dict(zip([*_COUNTS, *_SHARES], values, strict=True))
    if (boundary := topology.nodes.boundary) is None:
        return columns
    return {"side": np.arange(graph.n_nodes) >= boundary} | columns


def _by_share(graph: SignedGraph, shares: NDArray[Any], key: str, top: int | None) -> Positions:
    """Equal shares go by their evidence, and a node without any comes last."""
    evidence = tallies_of(graph, _SHARES[key]).sum(axis=1, dtype=np.int64)
    order = np.lexsort([-evidence, -shares, evidence == 0])
    first = evidence[order[: top or _FIRST]]
    n_thin = np.count_nonzero(first < _THIN)
    if not key.endswith("_low") and (n_thin or top is None):
        warn(
            f"{key} can be high by chance: {n_thin:,} of the first "
            f"{len(first):,} nodes have fewer than {_THIN} known signs. "
            f'`sort="{_RANKINGS[_SHARES[key]]}"` ranks by the hostility that is clearly shown.'
        )
    return order


def _order(graph: SignedGraph, columns: Columns, key: str | None, top: int | None) -> Positions:
    if key is None:
        return np.arange(graph.n_nodes)
    if key in _RANKINGS.values():
        return measures.ranking(graph, key)
    if key in _SHARES:
        return _by_share(graph, columns[key], key, top)
    return np.argsort(-columns[key].astype(np.int64), kind="stable")


@click.command(
    epilog="""
    \b
    Example:
      trollsign nodes edges.csv --sort trolls --top 20
      trollsign nodes edges.csv -o nodes.csv
    """
)
@click.option(
    "--sort",
    "key",
    type=click.Choice([*_RANKINGS.values(), *_COUNTS, *_SHARES]),
    metavar="COLUMN",
    help="Highest first: trolls (who sends hostility), disliked (who draws it), or any measure.",
)
@click.option("--top", type=click.IntRange(1), metavar="N", help="Only the first N, after --sort.")
@_options.answers
@_options.output
@_options.reads_graph
def nodes(
    given: Input, key: str | None, top: int | None, answers: tuple[str, ...], output: str
) -> None:
    """Per node: counts, trollness, unpleasantness and consistency.

    Trollness is the negative share of what a node sends, and unpleasantness of what it receives.
    Their posterior columns allow for few edges, and have 95% intervals. Sorting by trolls or
    disliked goes by the low end of that interval.
    """
    if top is not None and key is None:
        raise InputError('`top=` needs an order, such as `sort="trolls"` or `sort="disliked"`')
    check_output(output, given.with_others(*answers), "table")
    graph = answered(given, given.without_times().graph(), answers).graph
    columns = _columns_of(graph)
    order = _order(graph, columns, key, top)[:top].astype(np.uint32)

    def rows(span: slice) -> list[Column]:
        part = order[span]
        numbers = (Numbers(values[part].astype(float).round(6)) for values in columns.values())
        return [Names(topology_of(graph).nodes, part), *numbers]

    table = Table(["node", *columns], len(order), map(rows, blocks(len(order), ROWS_AT_ONCE)))
    write_table(output, table, raw_ids=given.raw_ids)
