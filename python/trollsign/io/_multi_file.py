"""Feeds one file after another to a builder, each by its own format."""

from collections.abc import Collection, Mapping
from typing import Any

from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io import _split_signs, formats
from trollsign.io._flagged_text import add_flagged_text, flag_names
from trollsign.io._layout import Layout
from trollsign.io._options import EVERY_FORMAT, TEXT, ReadOptions, refuse
from trollsign.io._weighted_text import add_weighted_text, has_weights_beside
from trollsign.io.formats.text import add_text
from trollsign.io.sources.folders import File, and_others
from trollsign.io.sources.streams import name_of
from trollsign.io.sources.unpacking import Content


def _honoured(content: Content) -> set[str]:
    reader = formats.FORMATS.get(content.format)
    own = TEXT if reader is None else reader.options
    return {*EVERY_FORMAT, *own, *["part"] * content.chose_member}


def _add_content(builder: Builder, content: Content, options: ReadOptions) -> None:
    if content.format in formats.FORMATS:
        file = content.stream.as_file(content.stack)
        formats.FORMATS[content.format].add(builder, file, options)
    elif has_weights_beside(builder, content.stream, options):
        add_weighted_text(builder, content.stream.as_file(content.stack), options)
    elif flags := flag_names(builder, content.stream, options):
        add_flagged_text(builder, content.stream.as_file(content.stack), options, flags)
    else:
        add_text(builder, content.stream, options)


class MultiFileReader:
    """Keeps the account of several files: their notes, and the options that none has honoured.

    An option that is left over at the last file is refused, unless it is among `spare`.
    """

    def __init__(
        self, builder: Builder, given: Mapping[str, Any], n_files: int, spare: Collection[str]
    ) -> None:
        self.builder = builder
        self.unused = set(given)
        self._spare = spare
        self._n_files = n_files
        self._files_left = n_files
        self._was_strict, self._any_strict = builder.strict, False
        self._trims = builder.trims
        self._chosen_direction = builder.undirected
        self._directions: dict[bool, str] = {}
        self._files_of_note: dict[str, list[str]] = {}

    def add(self, file: File, content: Content, options: ReadOptions) -> None:
        if content.format == "saved":
            raise InputError("this is a saved graph or model, not a list of edges")
        self._files_left -= 1
        name = name_of(file.source)
        if self._n_files > 1 and not content.stream.peek(1):
            self._note(name, [] if file.is_part else ["it is empty, and was skipped."])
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
        builder.start_file(self._was_strict, self._trims, self._chosen_direction)
        asked, found = options, None if options.layouts is None else list[Layout]()
        options = options._replace(part=content.part, layouts=found)
        if (sign := _split_signs.partition_sign(file, options.wanted)) is None:
            _add_content(builder, content, options)
        else:
            _split_signs.add_partition(
                builder, sign, options, lambda rows, chosen: _add_content(rows, content, chosen)
            )
        if asked.layouts is not None:
            layout = (found[0] if found else Layout())._replace(format=content.format)
            asked.layouts.append(
                layout._replace(source=file.source, partition=file.partition, options=asked)
            )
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
                "Pass `undirected=True` or `undirected=False` for them all."
            )

    def finish(self) -> None:
        """Hand the files' notes to the builder, each once."""
        if not self._directions:
            raise InputError("there are no edges in it")
        refuse(self.unused - {*self._spare}, "these files")
        self.builder.strict = self._any_strict
        for note, names in self._files_of_note.items():
            self.builder.notes.append(
                note if self._n_files == 1 else f"in {and_others(names)}, {note}"
            )
