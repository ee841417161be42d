"""The bytes that Arrow data would take, found before they are allocated."""

import struct
from typing import Any

import numpy as np

from trollsign._base.extras import require

#: Positions of fields in the tables of Arrow's Message.fbs.
_MESSAGE_HEADER, _DICTIONARY_DATA, _BATCH_BUFFERS, _BATCH_COMPRESSION = 2, 1, 2, 3


def _field(metadata: bytes, table: int, number: int) -> int | None:
    """Where a FlatBuffers table's field points, if it is present."""
    fields = table - struct.unpack_from("<i", metadata, table)[0]
    entry = 4 + 2 * number
    if entry >= struct.unpack_from("<H", metadata, fields)[0]:
        return None
    offset = struct.unpack_from("<H", metadata, fields + entry)[0]
    if not offset:
        return None
    return int(table + offset + struct.unpack_from("<I", metadata, table + offset)[0])


def _claimed_by(message: Any) -> int:
    """A compressed buffer starts with the length that it has when unpacked."""
    metadata = message.metadata.to_pybytes()
    batch = _field(metadata, struct.unpack_from("<I", metadata)[0], _MESSAGE_HEADER)
    if batch is not None and message.type == "dictionary":
        batch = _field(metadata, batch, _DICTIONARY_DATA)
    if batch is None or _field(metadata, batch, _BATCH_COMPRESSION) is None:
        return 0
    if (buffers := _field(metadata, batch, _BATCH_BUFFERS)) is None:
        return 0
    count = struct.unpack_from("<I", metadata, buffers)[0]
    spans = struct.iter_unpack("<qq", metadata[buffers + 4 : buffers + 4 + 16 * count])
    starts = (start for start, length in spans if length >= 8)
    return sum(max(struct.unpack_from("<q", message.body, start)[0], 0) for start in starts)


def claimed_size(stream: Any) -> int:
    """What the compressed buffers of a stream of messages say that they hold."""
    arrow, total = require("pyarrow", "frames"), 0
    try:
        for message in arrow.ipc.MessageReader.open_stream(stream):
            total += 0 if message.type == "schema" else _claimed_by(message)
    except (arrow.ArrowException, OSError, struct.error):
        # The reader proper judges the damage. Some writers frame a file's messages loosely.
        pass
    return total


def _lengths(values: Any) -> Any:
    """The bytes in each of a column's distinct values."""
    arrow, compute = require("pyarrow", "frames"), require("pyarrow.compute", "frames")
    try:
        return np.asarray(compute.binary_length(values).fill_null(0))
    except arrow.ArrowNotImplementedError:
        return np.full(len(values), values.get_total_buffer_size() // max(len(values), 1))


def longest_value(array: Any) -> int:
    """The bytes of the longest value in an array, or in its dictionary."""
    return int(_lengths(getattr(array, "dictionary", array)).max(initial=0))


def decoded_size(column: Any) -> int:
    """The bytes in a chunked array once each row has a value of its own."""
    types = require("pyarrow", "frames").types
    total = 8 * len(column)
    for chunk in column.chunks:
        if types.is_dictionary(chunk.type) and len(chunk.dictionary):
            rows = np.asarray(chunk.indices.drop_null())
            total += int(_lengths(chunk.dictionary)[rows].sum(dtype=np.int64))
        elif types.is_run_end_encoded(chunk.type):
            runs = np.diff(np.asarray(chunk.run_ends), prepend=0)
            total += int(np.dot(_lengths(chunk.values)[: len(runs)], runs.astype(float)))
        elif (types.is_string_view(chunk.type) or types.is_binary_view(chunk.type)) and len(chunk):
            # A view is four words, of which the first is its length.
            words = np.frombuffer(chunk.buffers()[1], np.uint32, 4 * (chunk.offset + len(chunk)))
            total += int(words[4 * chunk.offset :: 4].sum(dtype=np.int64))
    return total
