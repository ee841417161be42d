"""Filling in the unknown signs: `fit` and `predict`."""

from collections.abc import Iterator
from typing import Any

import click
import numpy as np

from trollsign import _core
from trollsign._base.notes import warn
from trollsign.cli import _options, _predictions
from trollsign.cli._job import Job, job_for
from trollsign.cli._options import Input
from trollsign.cli._outputs import check_output
from trollsign.cli._side_files import PAIR_OPTIONS, Pairs, pairs_for
from trollsign.cli._verdicts import Predictor, as_columns
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.io._layout import Layout
from trollsign.io._options import TIMING
from trollsign.io._own_rows import check_keepable
from trollsign.io._read import read_rows
from trollsign.io.sources.streams import name_of
from trollsign.io.write.files import Column, Names, Table, write_table
from trollsign.models import Model, TrollStream
from trollsign.models._internals import unknown_edge_blocks, uses_times


def _edge_rows(model: Model, graph: SignedGraph, explains: bool = False) -> Iterator[list[Column]]:
    nodes, judge = topology_of(graph).nodes, Predictor(model, explains)
    for edges in unknown_edge_blocks(model, graph):
        ends = (Names(nodes, _core.gather(side, edges)) for side in (graph.sources, graph.targets))
        yield [*ends, *as_columns(judge.of_edges(edges))]


def _wanted_pairs(job: Job, path: str, options: dict[str, Any]) -> Pairs:
    source = _options.repeatable(path)
    if isinstance(job.model, TrollStream) and job.is_fitted:
        # What it has learned since any fit is in no graph, and every option is for the pairs.
        layouts: list[Layout] = []
        rows = read_rows(source, options | {"sign": False}, layouts=layouts)
        if rows.note is not None:
            warn(rows.note)
        return Pairs(rows, options, layouts)
    assert job.graph is not None
    timed = uses_times(job.model) and job.graph.times is not None
    if not (timed or options.keys() & {*TIMING}):
        options = options | {"time": False}
    return pairs_for(job.graph, source, options, job.unused)


def _predicted_pairs(given: Input, path: str, fitting: dict[str, Any]) -> Table:
    job = job_for(given.without_columns(), **fitting, spare=PAIR_OPTIONS)
    pairs = _wanted_pairs(job, path, given.options)
    if given.keeps_columns:
        check_keepable(name_of(path), pairs.layouts)
    judge = Predictor(job.fitted(), fitting["explain"])
    return _predictions.of_pairs(judge, pairs, given.keeps_columns)


def _predicted_blanks(given: Input, fitting: dict[str, Any]) -> Table:
    job = job_for(given, **fitting)
    if job.graph is None:
        raise InputError(f"{given.name} holds a stream, with no edges to fill in; pass `pairs=`")
    given.check_keepable()
    judge = Predictor(job.fitted(), fitting["explain"])
    if given.keeps_columns:
        table = _predictions.of_blank_rows(judge, given, job.graph)
    else:
        n_rows = job.graph.n_edges - int(np.count_nonzero(job.graph.signs))
        rows = _edge_rows(judge.model, job.graph, fitting["explain"])
        table = Table(["source", "target", *judge.header()], n_rows, rows)
    if not table.n_rows:
        warn("every sign is known, so there is nothing to predict; see --pairs and evaluate.")
    return table


@click.command(
    epilog="""
    \b
    Example:
      trollsign predict edges.csv -o predictions.csv
      trollsign predict edges.csv --keep-columns --explain -o predictions.xlsx
      trollsign predict edges.csv --model blc-tu --pairs pairs.csv
    """
)
@_options.model
@_options.answers
@click.option(
    "--pairs",
    metavar="FILE",
    help="Predict these pairs of ids instead, each at its time if it has one.",
)
@_options.keep_columns
@_options.explain
@_options.output
@_options.sets_models
@_options.reads_graph
def predict(given: Input, pairs: str | None, output: str, **fitting: Any) -> None:
    """Predict the sign of each edge whose sign is unknown.

    The score is higher for more positive edges, and the probability is that of +1.
    GRAPH may also be a model that fit or stream saved.
    """
    check_output(output, given.with_others(pairs, *fitting["answers"]), "table")
    if pairs is None:
        table = _predicted_blanks(given, fitting)
    else:
        table = _predicted_pairs(given, pairs, fitting)
    write_table(output, table, raw_ids=given.raw_ids)


@click.command(
    epilog="""
    \b
    Example:
      trollsign fit edges.csv -o edges.model
      trollsign predict edges.model --pairs pairs.csv
    """
)
@_options.model
@_options.answers
@click.option("-o", "--output", required=True, metavar="MODEL", help="Where to save the model.")
@_options.sets_models
@_options.reads_graph
def fit(given: Input, output: str, **fitting: Any) -> None:
    """Fit a model and save it, for predict MODEL --pairs FILE."""
    check_output(output, given.with_others(*fitting["answers"]), "model")
    job_for(given, **fitting).fitted().save(output)
