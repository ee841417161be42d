"""JSON and JSON Lines: records, rows, the tables of pandas, and node-link documents."""

import json
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import IO, Any, TypeAlias

from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats import node_link
from trollsign.io.formats.format import malformed
from trollsign.io.formats.nested import arrays_in, nested_source
from trollsign.io.formats.network import network_source
from trollsign.io.formats.records import Record, RecordColumns, line_batches, part_at
from trollsign.schema._column_names import ColumnSpec, listed, names_role
from trollsign.schema._columns import ColumnSource

#: Values, and the line of each if that is known.
_Batch: TypeAlias = tuple[list[Any], Sequence[int]]

_SPACE = re.compile(r"\s*")


def _values_in(text: str, line: int = 1) -> list[Any]:
    """The JSON values that follow one another in `text`, which starts on `line`."""
    decoder, values = json.JSONDecoder(), []
    at = len(text) - len(text.lstrip())
    try:
        while at < len(text):
            value, at = decoder.raw_decode(text, at)
            values.append(value)
            at = space.end() if (space := _SPACE.match(text, at)) else at
    except json.JSONDecodeError as error:
        raise malformed(
            f"it is not valid JSON, or is cut short ({error.msg}, "
            f'column {error.colno}). If it is delimited text, pass `format="text"`.',
            line + error.lineno - 1,
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "the JSON is nested too deeply, or has a number of thousands of digits",
            code="too_large",
        ) from None
    return values


def _is_whole(line: str) -> bool:
    try:
        json.loads(line)
    except (RecursionError, ValueError):
        return False
    return True


def _parsed_lines(batches: Iterable[list[str]]) -> Iterator[_Batch]:
    first = 1
    for batch in batches:
        lines = [line for line, text in enumerate(batch, first) if text.strip()]
        texts = [batch[line - first] for line in lines]
        first += len(batch)
        try:
            # One call for the whole batch is several times faster than one for each line.
            values = json.loads("[" + ",\n".join(texts) + "]")
        except (RecursionError, ValueError):
            values = []
        if len(values) != len(texts):
            parsed = [_values_in(text, line) for line, text in zip(lines, texts, strict=True)]
            lines = [line for line, found in zip(lines, parsed, strict=True) for _ in found]
            values = list(chain.from_iterable(parsed))
        yield values, lines


def _names_ends(names: Iterable[Any], wanted: ColumnSpec) -> bool:
    names = [str(name) for name in names]
    return names_role("source", names, wanted) and names_role("target", names, wanted)


def _is_header(row: list[Any], options: ReadOptions) -> bool:
    if options.header is not None:
        return options.header
    if not all(isinstance(cell, str) for cell in row):
        return False
    has_sign = names_role("sign", row[2:], options.wanted)
    return has_sign or {"source", "target"} <= set(map(str.lower, row)) or row[:2] == ["from", "to"]


def _as_records(
    values: list[Any], lines: Sequence[int], kind: type, header: list[str] | None
) -> list[Record]:
    if set(map(type, values)) - {kind}:
        at = next(at for at, value in enumerate(values) if type(value) is not kind)
        raise InputError(
            f"{f'line {lines[at]}' if lines else f'record {at + 1}'}: every edge must be a JSON "
            f"object, or every one an array; found {str(values[at])[:40]!r}",
            code="malformed_file",
            line=lines[at] if lines else None,
        )
    if kind is dict:
        return values
    if header is None:
        return [_row_record(row) for row in values]
    if max(map(len, values), default=0) > len(header) or len(set(header)) < len(header):
        raise malformed(f"the JSON rows do not match their header, {listed(header)}")
    return [dict(zip(header, row, strict=False)) for row in values]


def _row_record(row: list[Any]) -> Record:
    if len(row) == 3 and isinstance(row[2], dict):
        return row[2] | {"source": row[0], "target": row[1]}
    return dict(enumerate(row))


def _table_source(
    batches: Iterable[_Batch], options: ReadOptions, notes: list[str]
) -> ColumnSource:
    if options.names is not None:
        raise InputError(
            "this JSON lists no nodes, so `names=` does not apply; leave it out",
            code="option_does_not_apply",
            option="names",
        )
    table, all_lines = RecordColumns(), array("q")
    kind: type | None = None
    header = None
    for values, lines in batches:
        if kind is None and values:
            kind = list if isinstance(values[0], list) else dict
            if kind is dict:
                _refuse_header(options)
            if kind is list and _is_header(values[0], options):
                header, values, lines = [str(cell) for cell in values[0]], values[1:], lines[1:]
        table.extend(_as_records(values, lines, kind or dict, header))
        all_lines.extend(lines)
    if not (columns := table.columns()):
        raise InputError("the JSON holds no edges", code="no_edges")
    _refuse_matrix(columns, options)
    return nested_source(columns, options, lines=all_lines, notes=notes)


def _refuse_matrix(columns: dict[Any, Any], options: ReadOptions) -> None:
    """Rows of numbers that form a square with zeros down its diagonal are no list of edges."""
    size = len(columns)
    if list(columns) != list(range(size)) or len(columns[0]) != size or size < 3:
        return
    if options.wanted.source is None and all(columns[at][at] == 0 for at in range(size)):
        raise InputError(
            "the JSON rows look like an adjacency matrix. Save it as .npy or CSV; "
            "if they are edges, pass `source=0` and `target=1`.",
            code="looks_like_matrix",
            option="source",
        )


def _rows_in(document: Record, options: ReadOptions) -> tuple[list[Any], ReadOptions]:
    """The records or rows of an object that is no node-link document."""
    values = list(document.values())
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        names = document["columns"]
        if names == list(range(len(names))):
            return document["data"], options._replace(header=False)
        return [names, *document["data"]], options._replace(header=True)
    if _names_ends(document, options.wanted):
        if all(isinstance(column, dict) for column in values):
            index = dict.fromkeys(chain.from_iterable(values))
            values = [[column.get(row) for row in index] for column in values]
        if not all(isinstance(column, list) for column in values):
            return [document], options
        if len(set(map(len, values))) > 1:
            raise malformed(f"the JSON columns {listed(document)} differ in length")
        rows = [list(document), *map(list, zip(*values, strict=True))]
        return rows, options._replace(header=True)
    are_records = bool(values) and all(isinstance(value, dict) for value in values)
    if are_records and _names_ends(values[0], options.wanted):
        return values, options
    arrays = arrays_in(document)
    # Arrays at the top are the likelier, and their positions do not count the nested ones.
    at_top = [path for path in arrays if path in document]
    paths = at_top if at_top and options.part not in arrays.keys() - at_top else list(arrays)
    if not paths:
        raise InputError(
            f"found no edges in the JSON, whose keys are {listed(document) or 'none'}. Export an "
            "array of records, or name their fields with `source=` and `target=`.",
            code="no_edges",
        )
    longest = max(range(len(paths)), key=lambda at: len(arrays[paths[at]]))
    rows = arrays[paths[part_at(paths, options.part, "JSON arrays", longest)]]
    return rows, options._replace(part=None)


def _document_source(document: Any, options: ReadOptions, notes: list[str]) -> ColumnSource:
    if (network := node_link.network_in(document, options.part)) is not None:
        _refuse_header(options)
        return network_source(network, options, notes)
    if isinstance(document, dict):
        document, options = _rows_in(document, options)
    _refuse_part(options)
    rows = document if isinstance(document, list) else [document]
    return _table_source([(rows, ())], options, notes)


def _refuse_header(options: ReadOptions) -> None:
    if options.header is not None:
        raise InputError(
            "JSON objects name their own fields; leave out `header=`",
            code="option_does_not_apply",
            option="header",
        )


def _refuse_part(options: ReadOptions) -> None:
    if options.part is not None:
        raise InputError(
            "this JSON holds one list of edges; leave out `part=`",
            code="option_does_not_apply",
            option="part",
        )


def read_json(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    notes: list[str] = []
    batches = line_batches(file, options.encoding, notes)
    head: list[str] = []
    filled: list[str] = []
    while len(filled) < 2 and (batch := next(batches, None)) is not None:
        head += batch
        filled += [text for text in batch if text.strip()]
    if len(filled) > 1 and _is_whole(filled[0]):
        _refuse_part(options)
        return _table_source(_parsed_lines(chain([head], batches)), options, notes)
    values = _values_in("\n".join(chain(head, chain.from_iterable(batches))))
    return _document_source(values[0] if len(values) == 1 else values, options, notes)
