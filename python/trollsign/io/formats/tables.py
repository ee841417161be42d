"""Parquet and Arrow files."""

import os
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import accumulate, chain
from typing import IO, Any

from trollsign._base.extras import require
from trollsign.io._options import ReadOptions
from trollsign.io.formats.arrow_sizes import claimed_size, decoded_size, longest_value
from trollsign.io.formats.format import CENTRED, parsed_by_library
from trollsign.io.sources.decoding import is_ascii
from trollsign.io.sources.limits import allowed_size, check_expansion
from trollsign.schema._columns import SAMPLE, ColumnSource

_ADVICE = "load it with pyarrow and use SignedGraph.from_frame"
_BATCH_ROWS, _BATCH_BYTES = 1 << 16, 64 << 20
_ID_BATCH_ROWS = 1 << 17
#: A position in a dictionary takes at most this many bytes in a page, and a text rarely so few.
_BYTES_PER_CODE = 3


def _declared(schema: Any) -> dict[str, Any]:
    """What an Arrow schema says of its table."""
    # Our own writer put these ids and ratings there exactly as a graph had them.
    is_ours = CENTRED in (schema.metadata or {})
    return {"centred": is_ours, "exact_ids": is_ours, "types": schema.types}


def _is_ascii_text(array: Any) -> bool:
    """pyarrow makes a Parquet column's offsets itself, so only its encoding can be wrong."""
    return str(array.type) in ("string", "large_string") and is_ascii(array.buffers()[2] or b"")


def _is_coded_text(chunk: Any) -> bool:
    return chunk.physical_type == "BYTE_ARRAY" and any("DICT" in name for name in chunk.encodings)


def _is_wholly_coded(chunk: Any) -> bool:
    """Whether the writer kept to the dictionary. Most give it up once it grows large."""
    if not (_is_coded_text(chunk) and chunk.has_dictionary_page):
        return False
    dictionary_bytes = chunk.data_page_offset - chunk.dictionary_page_offset
    return bool(
        chunk.total_compressed_size - dictionary_bytes <= _BYTES_PER_CODE * chunk.num_values
    )


class _Parquet:
    """Reads columns when they are asked for."""

    def __init__(self, file: IO[bytes]) -> None:
        parquet = require("pyarrow.parquet", "frames")
        self._size = file.seek(0, os.SEEK_END)
        # Unbuffered, even the first rows of a column would cost the bytes of its whole row group.
        opened = partial(parquet.ParquetFile, file, buffer_size=1 << 16, pre_buffer=False)
        self._plain = opened()
        self.schema, metadata = self._plain.schema_arrow, self._plain.metadata
        groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
        self._chunks = [list(map(group.column, range(metadata.num_columns))) for group in groups]
        self._groups = range(len(groups))
        #: The rows up to the end of each group.
        self._ends = list(accumulate(group.num_rows for group in groups))
        coded = {chunk.path_in_schema for chunk in chain(*self._chunks) if _is_coded_text(chunk)}
        self._coded = opened(metadata=metadata, read_dictionary=list(coded))
        self._lengths: dict[tuple[int, str], int] = {}
        #: The bytes of the columns that were read so far.
        self._decoded = 0

    def _longest(self, group: int, names: Sequence[str]) -> list[int]:
        """The bytes of the longest value in each of a row group's dictionaries."""
        if new := [name for name in dict.fromkeys(names) if (group, name) not in self._lengths]:
            # Columns that are asked for together are decoded side by side.
            batch = next(self._coded.iter_batches(1, [group], new))
            for name, column in zip(batch.column_names, batch.columns, strict=True):
                known = self._lengths.get((group, name), 0)
                self._lengths[group, name] = max(known, longest_value(column))
        return [self._lengths[group, name] for name in names]

    def _widest_row(self, group: int, names: Sequence[str]) -> int:
        """The bytes that dictionaries could give to one row of these columns."""
        chunks = [chunk for chunk in self._chunks[group] if chunk.path_in_schema in names]
        coded = [chunk for chunk in chunks if _is_coded_text(chunk) and chunk.num_values]
        return sum(self._longest(group, [chunk.path_in_schema for chunk in coded]))

    def _count_values(self, names: Sequence[str], groups: Sequence[int]) -> list[int]:
        """The most values in one of these columns, for each group. Refuses absurd stated sizes."""
        counts, stated = [], 0
        for group in groups:
            n_values = self._plain.metadata.row_group(group).num_rows
            for chunk in self._chunks[group]:
                path = chunk.path_in_schema
                if path in names or path.partition(".")[0] in names:
                    n_values = max(n_values, chunk.num_values)
                    stated += max(chunk.total_uncompressed_size, 8 * n_values)
            check_expansion(stated, self._size, _ADVICE)
            counts.append(n_values)
        return counts

    def _reader_for(self, names: Sequence[str], groups: Sequence[int]) -> Any:
        """One long value may fill every row. Where it could, text stays coded, which is slower."""
        counts = zip(groups, self._count_values(names, groups), strict=True)
        repeated = sum(n_values * self._widest_row(group, names) for group, n_values in counts)
        return self._plain if repeated <= allowed_size(self._size) else self._coded

    def _tables_of(self, group: int, names: Sequence[str]) -> Iterator[Any]:
        """A row group with its dictionaries as they are, or else as plain text in batches."""
        arrow = require("pyarrow", "frames")
        chunks = [chunk for chunk in self._chunks[group] if chunk.path_in_schema in names]
        texts = [chunk for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"]
        is_coded = bool(texts) and all(map(_is_wholly_coded, texts))
        is_coded |= any(
            arrow.types.is_dictionary(field.type) for field in self.schema if field.name in names
        )
        # Batches reuse their memory, but each would get a dictionary of its own.
        if is_coded or self._reader_for(names, [group]) is self._coded:
            yield self._coded.read_row_group(group, names)
        else:
            yield from map(arrow.table, self._plain.iter_batches(_ID_BATCH_ROWS, [group], names))

    def _pick(self, table: Any, at: int) -> Any:
        """Names may repeat, and then every column with the name has been read."""
        name = self.schema.names[at]
        namesakes = table.schema.get_all_field_indices(name)
        return table.column(namesakes[self.schema.names[:at].count(name)])

    def head(self, at: int) -> Any:
        names = [self.schema.names[at]]
        groups = range(min(bisect_left(self._ends, SAMPLE) + 1, len(self._ends)))
        with parsed_by_library("Parquet"):
            reader = self._reader_for(names, groups)
            batch = next(reader.iter_batches(SAMPLE, list(groups), names), None)
            return [] if batch is None else self._pick(batch, at)

    def _checked(self, table: Any, positions: list[int]) -> Sequence[Any]:
        table.validate()
        for chunk in (chunk for column in table.columns for chunk in column.chunks):
            chunk.validate(full=not _is_ascii_text(chunk))
        columns = [self._pick(table, at) for at in positions]
        self._decoded += sum(map(decoded_size, columns))
        check_expansion(self._decoded, self._size, _ADVICE)
        return columns

    def _names(self, positions: list[int]) -> list[str]:
        return list(dict.fromkeys(self.schema.names[at] for at in positions))

    def load(self, positions: list[int]) -> Sequence[Any]:
        if not (names := self._names(positions)):
            return []
        with parsed_by_library("Parquet"):
            return self._checked(self._reader_for(names, self._groups).read(names), positions)

    def stream(self, positions: list[int]) -> Iterator[Sequence[Any]] | None:
        """The columns in batches of rows, or `None` if they are short enough to be loaded."""
        names = self._names(positions)

        def batches() -> Iterator[Sequence[Any]]:
            with parsed_by_library("Parquet"):
                self._count_values(names, self._groups)
                for group in self._groups:
                    for table in self._tables_of(group, names):
                        yield self._checked(table, positions)

        return batches() if self._plain.metadata.num_rows > _ID_BATCH_ROWS else None

    def batches(self) -> Iterator[Any]:
        """Every column. The longer a value that could fill every row, the fewer rows at once."""
        yield require("pyarrow", "frames").RecordBatch.from_pylist([], self.schema)
        for group in range(self._plain.num_row_groups):
            n_rows = min(
                _BATCH_ROWS, 1 + _BATCH_BYTES // (1 + self._widest_row(group, self.schema.names))
            )
            for batch in self._plain.iter_batches(n_rows, [group]):
                batch.validate(full=True)
                yield batch


def parquet_batches(file: IO[bytes]) -> Iterator[Any]:
    """All rows and columns, a batch at a time. The first is empty, and shows the types."""
    with parsed_by_library("Parquet"):
        yield from _Parquet(file).batches()


def read_parquet(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    with parsed_by_library("Parquet"):
        reader = _Parquet(file)
        return ColumnSource(
            reader.schema.names,
            cache(reader.head),
            reader.load,
            batches=reader.stream,
            **_declared(reader.schema),
        )


def read_arrow(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    arrow = require("pyarrow", "frames")
    with parsed_by_library("Arrow"):
        data = arrow.py_buffer(file.read())
        is_file = data[:6].to_pybytes() == b"ARROW1"
        check_expansion(claimed_size(data[8:] if is_file else data), data.size, _ADVICE)
        whole = (arrow.ipc.open_file if is_file else arrow.ipc.open_stream)(data).read_all()
        whole.validate(full=True)
        labels = whole.column_names

    def load(positions: list[int]) -> Sequence[Any]:
        columns = [whole.column(at) for at in positions]
        check_expansion(sum(map(decoded_size, columns)), data.size, _ADVICE)
        return columns

    return ColumnSource(labels, whole.column, load, **_declared(whole.schema))
