"""The known signs that are probably wrong: `audit`."""

from collections.abc import Iterator
from typing import Any

import click
import numpy as np

from trollsign._base.arrays import Positions, blocks
from trollsign._base.notes import counted, warn
from trollsign.cli import _options
from trollsign.cli._job import job_for
from trollsign.cli._kept import KeptRows, with_ours
from trollsign.cli._options import Input
from trollsign.cli._outputs import check_output
from trollsign.cli._verdicts import Predictor, as_columns
from trollsign.exceptions import InputError
from trollsign.graph._internals import topology_of
from trollsign.io.write.files import ROWS_AT_ONCE, Column, Names, Table, write_table
from trollsign.measures import _audit
from trollsign.models import Model, TrollStack


def _plain_table(judge: Predictor, edges: Positions) -> Table:
    graph = judge.model.graph_
    nodes = topology_of(graph).nodes

    def columns(span: slice) -> list[Column]:
        part = edges[span]
        ends = Names(nodes, graph.sources[part]), Names(nodes, graph.targets[part])
        return [*ends, graph.signs[part], *as_columns(judge.of_edges(part))]

    header = ["source", "target", "sign", *judge.header("predicted_")]
    return Table(header, len(edges), map(columns, blocks(len(edges), ROWS_AT_ONCE)))


def _own_table(judge: Predictor, edges: Positions, given: Input, has_answers: bool) -> Table:
    """An answer is in no row of the input, so with answers the sign in question gets a column."""
    kept = KeptRows(given)

    def rows() -> Iterator[list[Column]]:
        for span, columns in kept.of_edges(edges):
            known = [judge.model.graph_.signs[edges[span]]] if has_answers else []
            yield [*columns, *known, *as_columns(judge.of_edges(edges[span]))]

    ours = [*["known_sign"] * has_answers, *judge.header("predicted_")]
    return Table(with_ours(kept.own, ours), len(edges), rows(), is_own=True)


def _tell_of(model: Model, found: _audit.Audit, n_shown: int) -> None:
    n_against = int(np.count_nonzero(model.graph_.signs[found.edges] * found.scores < 0))
    warn(
        f"listed the {n_shown:,} most doubtful of {counted(len(found.edges), 'known sign')}; the "
        f"model would have predicted otherwise for {n_against:,}. A surprising sign may be right."
    )
    if not isinstance(model, TrollStack):
        warn(
            f"{type(model).__name__} has counted each sign that it judges, so it misses wrong "
            "signs at nodes with few edges; the default model does not."
        )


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
@_options.keep_columns
@_options.explain
@_options.output
@_options.sets_models
@_options.reads_graph
def audit(given: Input, top: int, output: str, **fitting: Any) -> None:
    """List the known signs that are probably wrong, the most doubtful first.

    Each is judged from the rest of the graph. The predicted probability is that of +1.
    GRAPH may also be a model that fit saved.
    """
    check_output(output, given.with_others(*fitting["answers"]), "table")
    job = job_for(given, **fitting)
    given.check_keepable()
    if job.graph is None:
        raise InputError(f"{given.name} holds a stream, which keeps no signs to audit")
    model = job.fitted()
    found, judge = _audit.audit(model), Predictor(model, fitting["explain"])
    edges = found.edges[:top]
    if given.keeps_columns:
        table = _own_table(judge, edges, given, bool(fitting["answers"]))
    else:
        table = _plain_table(judge, edges)
    write_table(output, table, raw_ids=given.raw_ids)
    _tell_of(model, found, len(edges))
