"""Rows from a text that comes in pieces, each piece's as soon as its lines are whole.

The dialect is settled by the lines up to the first batch of edges, and then stays.
"""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from trollsign import _core
from trollsign._base.notes import warn
from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io._options import EVERY_FORMAT, TEXT, ReadOptions, refuse
from trollsign.io._read import Rows, row_builder
from trollsign.io._weighted_text import has_weights_beside
from trollsign.io.formats.text import attributes, matrix_clues, sif, sizes
from trollsign.io.formats.text.delimited import parse
from trollsign.io.formats.text.dialect import Dialect, of_columns
from trollsign.io.formats.text.header import find_start
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.table import BLANKS, MAX_TITLES, Table, best_table
from trollsign.io.sources.pipes import UndecodableError
from trollsign.io.sources.streams import Stream
from trollsign.schema._scale import Doubt, scale_doubt
from trollsign.schema._time_column import check_found

#: So many known ratings without a negative one are worth a question.
_ENOUGH_RATINGS = 20


class NotLinesError(InputError):
    """The text is not a plain edge on each line, so it must be read whole."""


class _TooEarlyError(InputError):
    """The lines so far may all be titles."""


def _line_of(error: InputError) -> int | None:
    found = re.match(r"line (\d+)", str(error))
    return None if found is None else int(found[1])


class LineBatches:
    """Parses one text. A bad line raises its error after the rows above it have been given."""

    def __init__(self, name: str, given: Mapping[str, Any], *, is_live: bool) -> None:
        refuse(given.keys() - {*EVERY_FORMAT, *TEXT}, "an edge on each line")
        self._name, self._given, self._is_live = name, given, is_live
        self._options = ReadOptions.of(given)
        self._dialect: Dialect | None = None
        self._knows_dates = False
        #: The text that has given no rows yet, and the line on which it starts.
        self._held, self._line = b"", 1
        self._is_scale_clear = bool(given.keys() & {"midpoint", "positive", "negative"})
        self._n_rated, self._largest, self._has_zeros = 0, 0.0, False
        self._notes: list[str] = []

    @property
    def scale_doubt(self) -> Doubt | None:
        """What is suspect about the ratings so far."""
        if self._is_scale_clear or not self._n_rated:
            return None
        return scale_doubt(self._largest, self._has_zeros)

    def rows(self, blocks: Iterator[bytes]) -> Iterator[Rows]:
        """A batch for each block of UTF-8 that completes a row."""
        after_return = False
        try:
            for block in filter(None, blocks):
                # The two halves of a Windows line break may arrive apart.
                self._held += block.removeprefix(b"\n") if after_return else block
                after_return = block.endswith(b"\r")
                end = max(self._held.rfind(b"\n"), self._held.rfind(b"\r")) + 1
                yield from self._advance(end, is_last=False)
                if len(self._held) > _core.MAX_LINE:
                    limit = _core.MAX_LINE >> 20
                    raise InputError(f"line {self._line}: the row is longer than {limit} MiB.")
        except UndecodableError as error:
            line = self._line + self._held.count(b"\n")
            raise InputError(f"line {line}: {error}") from None
        yield from self._advance(len(self._held), is_last=True)
        self._validate_scale()

    def _builder(self) -> Builder:
        return row_builder(self._name, self._given)

    def _advance(self, end: int, is_last: bool) -> Iterator[Rows]:
        if end and self._dialect is None:
            with suppress(_TooEarlyError):
                end -= self._settle(self._held[:end], is_last)
        if not end or self._dialect is None:
            return
        run, fault = self._held[:end], None
        while True:
            try:
                rows = self._parsed(run, self._dialect)
                break
            except InputError as error:
                lines = run.splitlines(keepends=True)
                if (line := _line_of(error)) is None or line - self._line >= len(lines):
                    raise
                run, fault = b"".join(lines[: line - self._line]), error
        self._held = self._held[len(run) :]
        self._line += run.count(b"\n") + run.count(b"\r") - run.count(b"\r\n")
        if rows.size:
            yield rows
        if self._n_rated >= _ENOUGH_RATINGS:
            self._validate_scale()
        # A quoted id may hold a line break, and close on a line that is yet to come.
        if fault is not None and (is_last or "never closes" not in str(fault)):
            raise fault

    def _settle(self, head: bytes, is_last: bool) -> int:
        """Find the dialect, and drop the bytes above the first edge. Gives their number."""
        builder, text = self._builder(), Text(iter([head]), self._options.skip_rows)
        try:
            table = best_table(text, self._options, builder.codes)
        except InputError as error:
            if "no edges" in str(error):
                raise _TooEarlyError from None
            raise
        start = find_start(table)
        below = table.below(start.before)
        is_sure = is_last or len(below) > MAX_TITLES or self._options.header is not None
        is_sure = is_sure or start.header is not None or any(map(table.has_sign, below))
        # Two words may be a title as well as a pair of names.
        is_wordy = table.delimiter == BLANKS and table.width == 2 and not table.numeric
        if not below or (is_wordy and not is_sure and self._options.wanted.sign is not False):
            raise _TooEarlyError
        try:
            dialect = self._dialect_of(head, table, builder)
            if not is_sure:
                parse(self._builder(), Text(iter([text.head])), dialect, self._options)
        except InputError:
            if is_sure or any(map(table.is_edge, below)):
                raise
            raise _TooEarlyError from None
        builder.has_time_column = dialect.time_column is not None
        check_found(builder, self._options.wanted)
        if dialect.time_column is not None:
            # Rows that were answered cannot lose their times afterwards.
            dialect = dialect._replace(time_column=dialect.time_column._replace(required=True))
        above = head.index(text.head) + dialect.offset
        self._dialect, self._notes = dialect._replace(offset=0), builder.notes
        self._held, self._line = self._held[above:], dialect.first_line
        return above

    def _dialect_of(self, head: bytes, table: Table, builder: Builder) -> Dialect:
        text = table.text
        if has_weights_beside(self._builder(), Stream(io.BytesIO(head).read), self._options):
            if not self._is_live:
                raise NotLinesError
            builder.notes.append("on a pipe, the weights beside the signs are not read.")
        if dialect := attributes.dialect_of(text, table, builder):
            return dialect
        if not self._options.wanted.has_ends and matrix_clues.is_named(table):
            raise NotLinesError('this looks like a matrix; pass `format="matrix"` if it is one')
        if dialect := sif.recognised(text, table, builder):
            return dialect
        start = sizes.without_short_line(text, table, find_start(table), builder.notes)
        builder.notes += start.notes
        return of_columns(table, start, builder)

    def _built(self, run: bytes, dialect: Dialect) -> Builder:
        builder = self._builder()
        parse(builder, Text(iter([run])), dialect._replace(first_line=self._line), self._options)
        return builder

    def _parsed(self, run: bytes, dialect: Dialect) -> Rows:
        builder = self._built(run, dialect)
        built = builder.core.finish()
        builder.notes, self._notes = self._notes + builder.notes, []
        times = None if dialect.time_column is None else built["times"]
        if times is not None and not self._knows_dates and not np.isnan(times).all():
            self._keep_date_order(run, dialect)
        signs, (*_, zeros) = built["signs"], built["counts"]
        self._is_scale_clear |= bool(signs.any()) and not built["only_positive"]
        self._n_rated += int(np.count_nonzero(signs))
        self._largest = max(self._largest, built["largest"])
        self._has_zeros |= zeros > 0
        ends = built["ids"].take(built["sources"]), built["ids"].take(built["targets"])
        weights = built["weights"] if len(built["weights"]) else None
        return Rows(*ends, signs, weights, times, builder.note())

    def _keep_date_order(self, run: bytes, dialect: Dialect) -> None:
        """If the first dates show whether the day comes first, later ones need not."""
        self._knows_dates = True
        assert dialect.time_column is not None
        fitting = []
        for day_first in (True, False):
            format = dialect.time_column.format._replace(day_first=day_first)
            styled = dialect._replace(time_column=dialect.time_column._replace(format=format))
            with suppress(InputError):
                self._built(run, styled)
                fitting.append(styled)
        if len(fitting) == 1:
            (self._dialect,) = fitting

    def _validate_scale(self) -> None:
        """The next line may bring a negative rating, so on a pipe a doubt is only a note."""
        if self._is_live and (doubt := self.scale_doubt) is not None:
            self._is_scale_clear = True
            warn(f"{self._name}: so far, {doubt.cause} {doubt.options}")
