"""Feeds one file after another to a builder, each by its own format."""

import io
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.graph._tables import add_table
from trollsign.io import formats
from trollsign.io._content import unpacked
from trollsign.io._layout import Layout
from trollsign.io._options import EVERY_FORMAT, TEXT, ReadOptions, refuse
from trollsign.io.formats.format import SheetText
from trollsign.io.formats.text import add_text
from trollsign.io.sources.folders import File, and_others
from trollsign.io.sources.spool import rewound
from trollsign.io.sources.streams import Stream, name_of
from trollsign.io.sources.unpacking import Content
from trollsign.schema._column_names import ColumnSpec, names_role
from trollsign.schema._columns import ColumnSource
from trollsign.schema._notes import Note, fields_of


def _honoured(content: Content) -> set[str]:
    reader = formats.FORMATS.get(content.format)
    own = TEXT if reader is None else reader.options
    return {*EVERY_FORMAT, *own, *["part"] * content.chose_member}


def open_content(content: Content, options: ReadOptions) -> ColumnSource | SheetText | Stream:
    """A file's columns, or its text."""
    if content.format not in formats.FORMATS:
        return content.stream
    return formats.FORMATS[content.format].read(content.stream.as_file(content.stack), options)


@contextmanager
def reopened(layout: Layout) -> Iterator[tuple[Content, ReadOptions]]:
    """The content of a file that has been read before, and the options with which to open it."""
    with unpacked(rewound(layout.source), layout.format, layout.options.part) as content:
        yield content, layout.options._replace(part=content.part)


def _with_sample(layout: Layout) -> Layout:
    """`layout`, able to give a file's first cells. The file is opened again only if asked."""

    @cache
    def first_cells() -> list[list[str]]:
        with reopened(layout) as (content, options):
            table = open_content(content, options)
            assert isinstance(table, ColumnSource)
            return [table.sample(at) for at in range(len(table.labels))]

    is_file = isinstance(layout.source, str | os.PathLike) and os.path.isfile(layout.source)
    if layout.dialect is None and layout.names and is_file:
        return layout._replace(sample=lambda at: first_cells()[at])
    return layout


def _add_sheet(builder: Builder, sheet: SheetText) -> Layout:
    builder.strict &= not sheet.centred
    builder.notes += sheet.notes
    layout = add_text(builder, Stream(io.BytesIO(sheet.text).read), sheet.options)
    return layout._replace(sheet_text=sheet.text, margin=sheet.margin)


def _add_content(builder: Builder, content: Content, options: ReadOptions) -> Layout:
    source = open_content(content, options)
    if isinstance(source, Stream):
        return add_text(builder, source, options)
    try:
        if isinstance(source, SheetText):
            return _add_sheet(builder, source)
        schema = add_table(builder, source, options.wanted, trim=options.floats)
    except InputError as error:
        if source.advice:
            error.args = (f"{str(error).rstrip('.')}. {source.advice}",)
        raise
    # The columns of a matrix or a graph file are of our own making, and not the user's.
    names = source.names or [""] * len(source.labels)
    layout = Layout.of(names if source.spec is None else [], schema)
    return layout._replace(types=source.types, skipped=builder.skipped)


def _folder_sign(file: File, wanted: ColumnSpec) -> str | None:
    """The value of a folder such as `sign=-1`. Spark leaves that column out of the files."""
    for key, value in file.partition:
        for role in ("source", "target"):
            if getattr(wanted, role) == key or (getattr(wanted, role) is None and key == role):
                raise InputError(
                    f"the folders are partitioned by {key!r}, so the files lack the {role}; "
                    "write the table without that partition",
                    code="partitioned_ids",
                )
        if isinstance(wanted.sign, str | None) and names_role("sign", [key], wanted):
            return value
    return None


class MultiFileReader:
    """Keeps the account of several files: their notes, and the options that none has honoured.

    An option that is left over at the last file is refused, unless it is among `spare`.
    """

    def __init__(
        self, builder: Builder, given: Mapping[str, Any], n_files: int, spare: Collection[str]
    ) -> None:
        self.builder = builder
        self.unused = set(given)
        self.layouts: list[Layout] = []
        self._spare = spare
        self._n_files = n_files
        self._files_left = n_files
        self._was_strict, self._any_strict = builder.strict, False
        self._chosen_direction = builder.undirected
        self._directions: dict[bool, str] = {}
        self._files_of_note: dict[str, list[str]] = {}

    def add(self, file: File, content: Content, options: ReadOptions) -> None:
        """Add the edges of the next file."""
        if content.format == "saved":
            raise InputError(
                "this is a saved graph or model, not a list of edges", code="saved_file"
            )
        self._files_left -= 1
        name = name_of(file.source)
        if self._n_files > 1 and not content.stream.peek(1):
            self._note(
                name, [] if file.is_part else [Note("it is empty, and was skipped.", "empty_file")]
            )
            return
        self.unused -= _honoured(content)
        if options.wanted.sign is False:
            # Every format can leave its signs out.
            self.unused.discard("sign")
        if options.wanted.time is False:
            self.unused.discard("time")
        if not self._files_left:
            refuse(self.unused - {*self._spare}, f"the format {content.format!r}")

        builder, earlier = self.builder, self.builder.notes
        # What an earlier file said of itself does not hold for this one.
        builder.strict, builder.undirected = self._was_strict, self._chosen_direction
        builder.notes, builder.folder_sign = [], _folder_sign(file, options.wanted)
        own = options._replace(part=content.part)
        if builder.folder_sign is not None and own.wanted.sign is not None:
            own = own._replace(wanted=own.wanted._replace(sign=False))
        layout = _add_content(builder, content, own)._replace(
            format=content.format, source=file.source, partition=file.partition, options=options
        )
        self.layouts.append(_with_sample(layout))
        self._any_strict |= builder.strict
        self._check_direction(name)
        self._note(name, builder.notes)
        builder.notes = earlier

    def _note(self, name: str, notes: list[str]) -> None:
        for note in notes:
            self._files_of_note.setdefault(note, []).append(name)

    def _check_direction(self, name: str) -> None:
        self._directions.setdefault(bool(self.builder.undirected), name)
        if len(self._directions) > 1:
            raise InputError(
                f"{self._directions[True]} is undirected, but {self._directions[False]} is not. "
                "Pass `undirected=True` or `undirected=False` for them all.",
                code="mixed_directions",
                option="undirected",
            )

    def finish(self) -> None:
        """Hand the files' notes to the builder, each once."""
        if not self._directions:
            raise InputError("there are no edges in it", code="no_edges")
        refuse(self.unused - {*self._spare}, "these files")
        self.builder.strict = self._any_strict
        for note, names in self._files_of_note.items():
            text = note if self._n_files == 1 else f"in {and_others(names)}, {note}"
            self.builder.notes.append(Note(text, *fields_of(note)))
