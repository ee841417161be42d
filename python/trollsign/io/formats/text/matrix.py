"""Adjacency matrices as text: a row for each source, and a column for each target."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.io.formats.text.header import titles_note
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.matrix_clues import (
    are_respelled,
    column_names,
    is_named,
    lacks_row_names,
    mostly_shared,
    titles_of,
)
from trollsign.io.formats.text.table import BLANKS, Row, Table, column, split
from trollsign.io.formats.text.totals import in_totals
from trollsign.schema._columns import ColumnSource
from trollsign.schema._matrices import check_shape, keeps_one_triangle
from trollsign.schema._notes import Note
from trollsign.schema._sign_codes import SignCodes

#: The splitter gives no more cells of a row than this.
_MAX_CELLS = 1 << 14
_ABSENT, _UNKNOWN, _KNOWN, _BAD = range(4)


class _Kinds(dict[str, int]):
    """What each spelling of a cell stands for."""

    def __init__(self, codes: SignCodes | None) -> None:
        self.codes = codes

    def __missing__(self, cell: str) -> int:
        rating = _core.rating(cell, self.codes)
        coded = self.codes is not None and rating is not None and rating != 0
        if not cell or (_core.rating(cell) == 0 and not coded):
            kind = _ABSENT
        else:
            kind = _BAD if rating is None else _UNKNOWN if math.isnan(rating) else _KNOWN
        self[cell] = kind
        return kind


def _rows(text: Text, table: Table, offset: int, named: bool) -> Iterator[Row]:
    mark = re.escape(table.delimiter.encode())
    for line, run in text.runs(offset):
        if not named and table.delimiter != BLANKS:
            # A row of blanks still stands for a node.
            run = re.sub(rb"(?<![^\r\n])(?=%s)" % mark, b"0", run)
        for row in split(run, line, table.delimiter, len(run)):
            if len(row.cells) >= _MAX_CELLS:
                raise InputError(
                    f"line {row.line}: a matrix in text may have {_MAX_CELLS - 2:,} columns at "
                    "most. Save it as Matrix Market, or as a list of edges.",
                    code="too_large",
                    line=row.line,
                )
            comment = row.marked and table.options.comments is not False
            if not comment or (named and table.options.comments is None and row.filled > 1):
                yield row


def _has_names(table: Table, first: Row) -> bool:
    if table.options.header is not None:
        return table.options.header
    words = any(table.rating(cell) is None for cell in first.cells)
    numbered = not first.cells[0] and len(set(first.cells)) == len(first.cells) > 3
    return words or numbered or is_named(table)


def _ids(names: list[str], side: str) -> NDArray[Any]:
    if "" in names or len(set(names)) < len(names):
        raise InputError(
            f"each {side} of the matrix needs a name of its own", code="malformed_file"
        )
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", name) for name in names):
        return np.array(names, np.int64)
    return np.array(names, object)


class _Cells:
    """The cells of a matrix that are not zero or blank, gathered a row at a time."""

    def __init__(self, codes: SignCodes | None, width: int) -> None:
        self.kinds, self.width = _Kinds(codes), width
        self.columns: list[NDArray[np.intp]] = []
        self.texts: list[NDArray[Any]] = []
        self.unknown = self.absent = 0

    def add_row(self, cells: list[str], line: int, diagonal: int | None) -> None:
        if any(cells[self.width :]) or len(cells) < self.width:
            raise InputError(
                f"line {line}: found {counted(len(cells), 'value')}, but the matrix has "
                f"{counted(self.width, 'column')}.",
                code="malformed_file",
                line=line,
            )
        kinds = np.fromiter(map(self.kinds.__getitem__, cells), np.int8, self.width)
        if diagonal is not None and diagonal < self.width:
            self.absent -= 1 if kinds[diagonal] != _KNOWN else 0
            kinds[diagonal] = _KNOWN if kinds[diagonal] == _KNOWN else _ABSENT
        if _BAD in kinds:
            raise InputError(
                f"line {line}: the sign is {cells[int(kinds.argmax())][:60]!r}. Say what the "
                "values mean with `positive=`, `negative=` and `unknown=`.",
                code="bad_sign",
                option="positive",
                line=line,
            )
        self.unknown += int(np.sum(kinds == _UNKNOWN))
        self.absent += int(np.sum(kinds == _ABSENT))
        self.columns.append(np.flatnonzero(kinds))
        self.texts.append(np.array(cells, object)[self.columns[-1]])

    def entries(self, notes: list[str]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """The row, the column and the text of each edge."""
        rows = np.repeat(np.arange(len(self.columns)), [*map(len, self.columns)])
        columns, texts = np.concatenate(self.columns), np.concatenate(self.texts)
        cells = counted(self.unknown, "cell")
        if self.unknown and not self.absent and self.kinds.codes is None:
            notes.append(
                Note(
                    f"no cell is zero or blank, so {cells} without a value gave no edge.",
                    "blank_cells",
                )
            )
            keep = np.fromiter(map(self.kinds.__getitem__, texts), np.int8) == _KNOWN
            return rows[keep], columns[keep], texts[keep]
        if self.unknown:
            notes.append(
                Note(f"read {cells} without a value as edges of unknown sign.", "blank_cells")
            )
        return rows, columns, texts


def _gather(
    text: Text, table: Table, notes: list[str]
) -> tuple[list[str], list[str], _Cells, bool]:
    """The rows' names, the columns' names, the cells, and whether the file names its rows."""
    titles, bipartite = titles_of(table), table.options.bipartite
    if len(table.rows) <= len(titles):
        raise InputError("there are no edges in it", code="no_edges")
    notes += titles_note(table, titles)
    first = table.rows[len(titles)]
    headed = _has_names(table, first)
    named = headed and not lacks_row_names(table)
    if named:
        names = column_names(table, first)
    elif headed:
        names = first.cells
        notes.append(
            Note(
                "read it as a matrix whose rows are in the order of its columns.", "guessed_matrix"
            )
        )
    else:
        names = [*map(str, range(len(first.cells)))]
    in_order = not named or are_respelled(names, column(table.below(first), 0))
    position_of = {name: at for at, name in enumerate(names)}
    cells, row_names = _Cells(table.codes, len(names)), list[str]()
    for row in _rows(text, table, first.offset if headed or titles else 0, named):
        if headed and row.line == first.line:
            continue
        at = len(row_names)
        unnamed = names[at] if at < len(names) else str(at)
        row_names.append(row.cells[0] if named else unnamed)
        diagonal = at if in_order else position_of.get(row_names[-1])
        cells.add_row(row.cells[named:], row.line, None if bipartite else diagonal)
    if not row_names:
        raise InputError("there are no edges in it", code="no_edges")
    if not bipartite and len(names) == len(row_names) and are_respelled(names, row_names):
        notes.append(
            Note(
                "took the columns for the rows, in their order, as R renames them; if they are "
                "different things, pass `bipartite=True`.",
                "two_kinds_of_node",
                "bipartite",
            )
        )
        names = row_names
    return row_names, names, cells, named


def _positions(row_names: list[str], names: list[str], named: bool, notes: list[str]) -> Any:
    """Each row's place among the columns. Rows that have none come after them."""
    position_of = {name: at for at, name in enumerate(names)}
    strangers = [name for name in row_names if name not in position_of]
    if named and (strangers or len(names) > len(row_names)) and mostly_shared(names, row_names):
        lone = len(set(names) ^ set(row_names))
        notes.append(
            Note(
                f"the matrix has only a row or only a column for {counted(lone, 'name')}. "
                "Equal names were read as one node; `bipartite=True` keeps them apart.",
                "two_kinds_of_node",
                "bipartite",
            )
        )
        position_of |= {name: at for at, name in enumerate(strangers, len(names))}
    else:
        check_shape((len(row_names), len(names)), bipartite=False)
        if strangers:
            raise InputError(
                f"the row {strangers[0][:60]!r} has no column of that name. If the rows and the "
                "columns are different things, pass `bipartite=True`.",
                code="two_kinds_of_node",
                option="bipartite",
                suggestion={"bipartite": True},
            )
    return np.array([position_of[name] for name in row_names])


def read(text: Text, table: Table) -> ColumnSource:
    """The cells that are neither zero nor blank, as edges."""
    options, notes = table.options, list[str]()
    wanted, bipartite = options.wanted, options.bipartite
    if wanted.has_ends or not (wanted.sign is None or wanted.sign is False):
        raise InputError(
            "a matrix has no columns for `source=`, `target=` or `sign=` to choose",
            code="option_does_not_apply",
            option="source",
        )
    row_names, names, cells, named = _gather(text, table, notes)
    places = None if bipartite else _positions(row_names, names, named, notes)
    sources, targets = _ids(row_names, "row"), _ids(names, "column")
    at_rows, at_columns, texts = cells.entries(notes)
    totals = in_totals((row_names, names), (at_rows, at_columns), texts, notes)
    at_rows, at_columns, texts = at_rows[~totals], at_columns[~totals], texts[~totals]
    keep = np.ones(len(texts), bool)
    if places is not None and keeps_one_triangle(
        places[at_rows], at_columns, texts, options.undirected, bipartite, notes
    ):
        keep = places[at_rows] <= at_columns
    signs = None if wanted.sign is False else texts[keep]
    return ColumnSource.of_edges(
        sources[at_rows[keep]], targets[at_columns[keep]], signs, notes=notes
    )
