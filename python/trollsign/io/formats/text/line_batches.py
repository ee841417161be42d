"""Rows from a text that comes in pieces, each piece's as soon as its lines are whole.

The steps are those for a whole text. The lines up to the first batch of edges settle the dialect,
and the first batch with times settles their format. Both then stay.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from trollsign import _core
from trollsign._base.notes import warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._builder import Builder
from trollsign.graph._tables import check_times_found
from trollsign.io._options import EVERY_FORMAT, TEXT, ReadOptions, refuse
from trollsign.io._rows import Rows, row_builder
from trollsign.io.formats.text import find_dialect, find_table
from trollsign.io.formats.text.delimited import parse
from trollsign.io.formats.text.dialect import Dialect
from trollsign.io.formats.text.header import find_start
from trollsign.io.formats.text.lines import Text, count_lines
from trollsign.io.formats.text.table import BLANKS, MAX_TITLES, Table
from trollsign.io.sources.pipes import UndecodableError
from trollsign.schema import Schema
from trollsign.schema._notes import Note, as_warning
from trollsign.schema._scale import ScaleEvidence, ScaleProblem

#: So many known ratings without a negative one are worth a note.
_ENOUGH_RATINGS = 20


class NotLinesError(InputError):
    """The text cannot be read a line at a time, so it must be read whole."""


class _TooEarlyError(InputError):
    """The lines so far may all be titles."""


class LineBatches:
    """Parses one text. A bad line raises its error after the rows above it have been given.

    Args:
        name: How messages call the text.
        given: The options of `read_edges` that are not at their defaults.
        is_live: Whether the text cannot be read again, as on a pipe.
        schema: The schema of an earlier table, which settles what `given` leaves open.
    """

    def __init__(
        self, name: str, given: Mapping[str, Any], *, is_live: bool, schema: Schema | None = None
    ) -> None:
        refuse(given.keys() - {*EVERY_FORMAT, *TEXT}, "an edge on each line")
        self._name, self._given, self._is_live, self._like = name, given, is_live, schema
        self._options = ReadOptions.of(given)
        self._dialect: Dialect | None = None
        #: The text that has given no rows yet, and the line on which it starts.
        self._held, self._line = b"", 1
        self._scale = ScaleEvidence()
        self._notes: list[str] = []

    @property
    def scale_doubt(self) -> ScaleProblem | None:
        """What is suspect about the ratings so far."""
        return self._scale.problem()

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
                    raise InputError(
                        f"line {self._line}: the row is longer than {_core.MAX_LINE >> 20} MiB.",
                        code="long_line",
                        line=self._line,
                    )
        except UndecodableError as error:
            line = self._line + self._held.count(b"\n")
            raise InputError(f"line {line}: {error}", code="bad_encoding", line=line) from None
        yield from self._advance(len(self._held), is_last=True)
        self._note_scale()

    def _builder(self) -> Builder:
        return row_builder(self._name, self._given, self._like)

    def _advance(self, end: int, is_last: bool) -> Iterator[Rows]:
        """The rows among the first `end` bytes that are held."""
        if end and self._dialect is None:
            with suppress(_TooEarlyError):
                end -= self._settle(self._held[:end], is_last)
        if not end or self._dialect is None:
            return
        run, fault = self._held[:end], None
        while True:
            try:
                rows = self._batch(run, self._dialect)
                break
            except InputError as error:
                lines = run.splitlines(keepends=True)
                if error.line is None or error.line - self._line >= len(lines):
                    raise
                run, fault = b"".join(lines[: error.line - self._line]), error
        self._held = self._held[len(run) :]
        self._line += count_lines(run)
        if rows.size:
            yield rows
        if self._scale.n_known >= _ENOUGH_RATINGS:
            self._note_scale()
        # A quoted cell may hold a line break, and close on a line that is yet to come.
        if fault is not None and (is_last or fault.code != "open_quote"):
            raise fault

    def _settle(self, head: bytes, is_last: bool) -> int:
        """Find the dialect, and drop the bytes above the first edge. Gives their number."""
        builder, text = self._builder(), Text(iter([head]), self._options.skip_rows)
        try:
            table = find_table(builder, text, self._options)
        except InputError as error:
            if error.code == "no_edges":
                raise _TooEarlyError from None
            raise
        dialect = self._dialect_of(builder, table, is_last)
        builder.schema = dialect.schema
        check_times_found(builder, self._options.wanted)
        above = head.index(text.head) + dialect.offset
        self._dialect, self._notes = dialect._replace(offset=0), builder.notes
        self._held, self._line = self._held[above:], dialect.first_line
        return above

    def _dialect_of(self, builder: Builder, table: Table, is_last: bool) -> Dialect:
        """The dialect, unless the lines so far may all be titles."""
        start = find_start(table)
        below = table.below(start.before)
        is_sure = is_last or len(below) > MAX_TITLES or self._options.header is not None
        is_sure = is_sure or start.header is not None or any(map(table.has_sign, below))
        # Two words may be a title as well as a pair of names.
        is_wordy = table.delimiter == BLANKS and table.width == 2 and not table.numeric
        if not below or (is_wordy and not is_sure and self._options.wanted.sign is not False):
            raise _TooEarlyError
        try:
            if (found := find_dialect(builder, table, is_whole=False)) is None:
                raise NotLinesError('this looks like a matrix; pass `format="matrix"` if it is one')
            if not is_sure:
                self._parse(self._builder(), table.text.head, found[0])
        except InputError:
            if is_sure or any(map(table.is_edge, below)):
                raise
            raise _TooEarlyError from None
        return found[0]

    def _parse(self, builder: Builder, run: bytes, dialect: Dialect) -> Schema:
        # Rows that were answered cannot lose their times afterwards, so a bad time is an error.
        notes_marks = self._options.comments is None
        text = Text(iter([run]))
        return parse(builder, text, dialect, requires_times=True, notes_marks=notes_marks)[0]

    def _batch(self, run: bytes, dialect: Dialect) -> Rows:
        builder = self._builder()
        schema = self._parse(builder, run, dialect._replace(first_line=self._line))
        notes, self._notes = self._notes + builder.notes, []
        if schema.weight != dialect.schema.weight:
            if not self._is_live:
                raise NotLinesError
            text = f"from line {self._line} on, the weights do not fit the signs, and are not read."
            notes.append(Note(text, "unfit_weights"))
        self._dialect = dialect._replace(schema=schema)
        # The scale is judged over all the batches, so what the builder says of one is left out.
        builder.strict = False
        graph = SignedGraph(builder.assemble())
        self._scale = self._scale.joined(builder.scale)
        return Rows.of(graph, as_warning(notes, self._name))

    def _note_scale(self) -> None:
        """The next line may bring a negative rating, so on a pipe a doubt is only a note."""
        if self._is_live and (problem := self._scale.problem()) is not None:
            self._scale = self._scale._replace(is_centred=True)
            text = f"{self._name}: so far, {problem.cause} {problem.options}"
            warn(text, "doubtful_scale", "midpoint")
