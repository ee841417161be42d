"""The tables that `predict` writes of the input's own rows, and of pairs."""

from collections.abc import Iterator

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Positions, blocks
from trollsign._base.notes import counted, warn
from trollsign.cli._kept import KeptRows, with_ours
from trollsign.cli._options import Input
from trollsign.cli._side_files import Pairs
from trollsign.cli._verdicts import Predictor, Values, as_columns
from trollsign.graph import SignedGraph
from trollsign.graph._topology import NodeTable
from trollsign.io._own_rows import OwnRows
from trollsign.io._read import Rows
from trollsign.io.write.files import ROWS_AT_ONCE, Column, Names, Table


def _row_values(judge: Predictor, kept: KeptRows, rows: Positions) -> Values:
    """A row gets the verdict on its edge. One that became no edge is judged as a pair."""
    edges = kept.edges[rows].astype(np.int64)
    is_edge = edges != _core.NONE
    values = judge.of_edges(edges[is_edge])
    if is_edge.all():
        return values
    others = judge.of_pairs(Rows.of(kept.rows.subgraph(rows[~is_edge])))
    places = np.argsort(np.argsort(~is_edge, kind="stable"))
    return [np.concatenate(both)[places] for both in zip(values, others, strict=True)]


def of_blank_rows(judge: Predictor, given: Input, graph: SignedGraph) -> Table:
    """A row for each row of the input whose sign is blank, in the input's order."""
    kept = KeptRows(given)
    is_blank = kept.rows.signs == 0
    edges = kept.edges[is_blank]
    if n_known := int(np.count_nonzero(graph.signs[edges[edges != _core.NONE]])):
        warn(
            f"in {counted(n_known, 'blank row')}, the pair's sign is known from another row or an "
            "answer. The predicted columns give the model's view, which may differ from that sign."
        )
    rows = (
        [*columns, *as_columns(_row_values(judge, kept, numbers))]
        for numbers, columns in kept.own.in_input_order(is_blank)
    )
    return Table(with_ours(kept.own, judge.header("predicted_")), len(edges), rows, is_own=True)


def of_pairs(judge: Predictor, pairs: Pairs, keeps_columns: bool) -> Table:
    """A row for each row of a file of pairs."""
    sides, numbers = pairs.rows[:2], np.arange(pairs.rows.size, dtype=np.uint32)
    integers = all(ids.all_integers() for ids in sides)
    ends = [Names(NodeTable(ids, integers, None), numbers) for ids in sides]
    values = judge.of_pairs(pairs.rows)

    def plain_rows() -> Iterator[list[Column]]:
        for span in blocks(len(numbers), ROWS_AT_ONCE):
            ids = (end._replace(nodes=numbers[span]) for end in ends)
            yield [*ids, *as_columns(array[span] for array in values)]

    if not keeps_columns:
        return Table(["source", "target", *judge.header()], len(numbers), plain_rows())
    own = OwnRows(pairs.layouts, ends, pairs.options)
    rows = (
        [*columns, *as_columns(array[part] for array in values)]
        for part, columns in own.in_input_order(np.ones(len(numbers), bool))
    )
    return Table(with_ours(own, judge.header("predicted_")), len(numbers), rows, is_own=True)
