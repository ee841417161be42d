"""Predicting from file to file: the unknown edges, the input's own rows, or a file of pairs."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base import checks
from trollsign._base.arrays import Nodes, Positions, blocks
from trollsign._base.notes import counted, warn
from trollsign._base.results import Columns
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._topology import NodeTable
from trollsign.io._layout import with_ours
from trollsign.io._own_rows import OwnRows, check_keepable
from trollsign.io._read import Rows
from trollsign.io.sources.folders import Sources
from trollsign.io.sources.streams import Source, name_of
from trollsign.io.write.files import ROWS_AT_ONCE, write_table
from trollsign.io.write.from_arrays import columns_of
from trollsign.io.write.table import Column, NodeIds, OutputTable, ends_of
from trollsign.models import Model
from trollsign.models._internals import (
    id_pairs_of,
    is_known,
    prediction_columns,
    row_predictions,
    unknown_edge_blocks,
)
from trollsign.models._pairs import IdPairs
from trollsign.workflows.decisions import Decider
from trollsign.workflows.fitting import Job, open_job
from trollsign.workflows.inputs import all_inputs, given_options, rereadable
from trollsign.workflows.kept_rows import KeptRows
from trollsign.workflows.networks import Network
from trollsign.workflows.outputs import Output, check_output
from trollsign.workflows.pairs import PAIR_OPTIONS, read_pairs


class _Predictor:
    """Fits the model of a job, and gives the columns that are wanted of it."""

    def __init__(self, job: Job, explain: bool, precision: float | None) -> None:
        self.model, self._explain = job.fitted(), explain
        self.decider = None if precision is None else Decider(self.model, precision)

    def _decided(self, columns: Columns, has_sign: NDArray[np.bool_] | None = None) -> Columns:
        return columns if self.decider is None else self.decider.decided(columns, has_sign)

    def columns(self, asked: IdPairs | Positions) -> Columns:
        """The columns for pairs of ids, or for unknown edges."""
        return self._decided(prediction_columns(self.model, asked, self._explain))

    def row_columns(
        self, kept: KeptRows, rows: Positions, edges: Nodes, has_sign: NDArray[np.bool_]
    ) -> Columns:
        """The columns for `rows` of the input, which became `edges`."""

        def pairs_of(positions: Nodes) -> IdPairs:
            return id_pairs_of(self.model, Rows.of(kept.graph.subgraph(rows[positions])))

        return self._decided(row_predictions(self.model, edges, pairs_of, self._explain), has_sign)


def _plain_header(columns: Columns) -> list[str]:
    """Without the input's own columns, nothing can clash with short names such as `sign`."""
    return ["source", "target", *(name.removeprefix("predicted_") for name in columns)]


def _unknown_edges(predictor: _Predictor, graph: SignedGraph) -> OutputTable:
    """A row for each unknown edge, scored a block at a time."""
    rows = (
        [*ends_of(graph, edges), *columns_of(predictor.columns(edges))]
        for edges in unknown_edge_blocks(predictor.model, graph)
    )
    header = _plain_header(predictor.columns(np.empty(0, np.int64)))
    return OutputTable(header, int(np.count_nonzero(~is_known(predictor.model, graph))), rows)


def _beside_own_rows(own: OwnRows, is_chosen: NDArray[np.bool_], columns: Columns) -> OutputTable:
    """The chosen rows of a file in its order, with `columns`, which have a value for each."""

    def rows() -> Iterator[list[Column]]:
        start = 0
        for numbers, cells in own.in_input_order(is_chosen):
            yield [*cells, *columns_of(columns, slice(start, start + len(numbers)))]
            start += len(numbers)

    n_rows = int(np.count_nonzero(is_chosen))
    return OutputTable(with_ours(own.header, list(columns)), n_rows, rows(), is_own=True)


def _own_rows(predictor: _Predictor, job: Job, network: Network, all_rows: bool) -> OutputTable:
    """The input's rows whose sign is blank, or all of them, in its order."""
    kept = KeptRows(job.data.reading, network)
    is_blank = ~is_known(predictor.model, kept.graph)
    is_chosen = kept.is_included() & (is_blank | all_rows)
    rows = np.flatnonzero(is_chosen)
    edges = kept.edges_of(rows)
    is_edge = edges != _core.NONE
    has_sign = ~is_blank[rows]
    has_sign[is_edge] |= is_known(predictor.model, network.graph, edges[is_edge])
    if n_settled := int(np.count_nonzero(has_sign & is_blank[rows])):
        warn(
            f"in {counted(n_settled, 'blank row')}, the pair's sign is known from another row or "
            "an answer. The predicted columns give the model's view, which may differ from that "
            "sign.",
            code="blank_rows_with_signs",
        )
    return _beside_own_rows(kept.own, is_chosen, predictor.row_columns(kept, rows, edges, has_sign))


def _pair_rows(predictor: _Predictor, pairs: Rows, keep_columns: bool) -> OutputTable:
    """A row for each row of a file of pairs."""
    sides, n_rows = (pairs.sources, pairs.targets), pairs.size
    numbers = np.arange(n_rows, dtype=np.uint32)
    are_integers = all(ids.all_integers() for ids in sides)
    ends = [NodeIds(NodeTable(ids, are_integers, None), numbers) for ids in sides]
    columns = predictor.columns(id_pairs_of(predictor.model, pairs))
    if keep_columns:
        own = OwnRows(pairs.layouts, ends)
        return _beside_own_rows(own, np.ones(n_rows, bool), columns)
    rows = (
        [*(end._replace(nodes=numbers[span]) for end in ends), *columns_of(columns, span)]
        for span in blocks(n_rows, ROWS_AT_ONCE)
    )
    return OutputTable(_plain_header(columns), n_rows, rows)


def _edge_table_maker(
    job: Job, keep_columns: bool, all_rows: bool
) -> Callable[[_Predictor], OutputTable]:
    """Check that the input has what is asked for, which must not wait until after the fit."""
    if job.network is None:
        raise InputError(
            f"{job.data.name} holds a stream, with no edges to fill in; pass `pairs=`",
            option="pairs",
        )
    if not keep_columns:
        return partial(_unknown_edges, graph=job.network.graph)
    job.data.check_keepable()
    return partial(_own_rows, job=job, network=job.network, all_rows=all_rows)


def write_predictions(
    path: Sources,
    output: Output = "-",
    model: Model | str | None = None,
    *,
    answers: Any = (),
    exclude: Any = None,
    pairs: Source | None = None,
    keep_columns: bool = False,
    all_rows: bool = False,
    explain: bool = False,
    precision: float | None = None,
    seed: int = 0,
    **options: Any,
) -> None:
    """Fit a model on a file, and write its predictions for the unknown signs to another.

    This is the command `predict`. The input's own cells are streamed, so the file may be larger
    than a frame that would fit in memory.

    Args:
        path: A file, a list of files, a folder, `"dataset:NAME"`, or a saved model.
        output: The file, whose suffix chooses the format, or `"-"` for standard output.
        model: A model, which is copied, or a name such as `"blc-tu"`. `None` is `TrollStack`.
        answers: A filled-in sheet, or a list of them. A later sheet overrules an earlier one.
        exclude: The accounts to leave out, with their rows: a list of ids, or a file of them.
        pairs: A file of pairs to predict, in place of the unknown edges.
        keep_columns: Write the input's own rows, with all their columns. Each row is then an edge
            of its own, unless `duplicates` is given.
        all_rows: Like `keep_columns`, and also write the rows whose sign is known. Each is scored
            without its own sign.
        explain: Add the parts of each score as columns.
        precision: Add the column `decision`, which says `negative` or `positive` where that is
            right at least this often, and `review` elsewhere. See `precision_threshold`.
        seed: The model's seed. A model object keeps its own seed instead.
        **options: The reading options of `read_edges`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0).hide_signs(range(100))
        >>> ts.write_edges(graph, "edges.csv")
        >>> ts.workflows.write_predictions("edges.csv", "predictions.csv", keep_columns=True)
        >>> open("predictions.csv").readline().strip()
        'source,target,sign,predicted_sign,predicted_score,predicted_probability'
    """
    check_output(output, inputs=[*all_inputs(path, answers, exclude, options), pairs])
    options = given_options(options)
    keep_columns = checks.flag("keep_columns", keep_columns) | checks.flag("all_rows", all_rows)
    opening = open_job(
        path,
        model,
        options,
        answers=answers,
        exclude=exclude,
        seed=seed,
        explain=explain,
        precision=precision,
        keep_columns=keep_columns,
        spare=() if pairs is None else PAIR_OPTIONS,
    )
    with opening as job, ExitStack() as stack:
        if pairs is None:
            table_from = _edge_table_maker(job, keep_columns, all_rows)
        else:
            asked = read_pairs(job, rereadable(pairs, stack), options)
            if keep_columns:
                check_keepable(name_of(pairs), asked.layouts)
            table_from = partial(_pair_rows, pairs=asked, keep_columns=keep_columns)
        predictor = _Predictor(job, explain, precision)
        table = table_from(predictor)
        write_table(output, table, raw_ids=job.data.raw_ids)
    if pairs is None and not table.n_rows:
        warn(
            "every sign is known, so there is nothing to predict; see `all_rows=True`, `pairs=` "
            "and evaluate.",
            code="nothing_to_predict",
        )
    elif predictor.decider is not None:
        predictor.decider.note_queue()
