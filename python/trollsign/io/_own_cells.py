"""Goes through one file again, for every cell of the rows that are chosen."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign.io._layout import Layout
from trollsign.io.formats.tables import parquet_batches
from trollsign.io.formats.text.lines import Text
from trollsign.io.sources.spool import rewound
from trollsign.io.sources.unpacking import unpacked
from trollsign.io.write.table import Texts, Typed
from trollsign.schema._sign_codes import SignCodes

Mask: TypeAlias = NDArray[np.bool_]
#: How many rows were passed, and the columns of the chosen ones among them.
Run: TypeAlias = tuple[int, list[Texts | Typed]]


def _text_runs(layout: Layout, text: Text, chosen: Mask, codes: SignCodes | None) -> Iterator[Run]:
    reader = _core.TextReader(layout.dialect, codes)
    from_sheet, unfinished = layout.sheet_text is not None, b""
    for _, lines in text.runs(layout.dialect.offset):
        lines = unfinished + lines
        columns, n_rows, n_bytes = reader.whole_rows(lines, chosen, len(layout.names))
        chosen, unfinished = chosen[n_rows:], lines[n_bytes:]
        cells = (np.array(column.to_list(False), object) for column in columns)
        yield n_rows, [Texts(values, numbers=True, dates=from_sheet) for values in cells]


def runs_of(layout: Layout, chosen: Mask, codes: SignCodes | None) -> Iterator[Run]:
    """The file's rows, a run at a time. `chosen` starts at its first row, and may go on beyond."""
    if layout.sheet_text is not None:
        text = Text(iter([layout.sheet_text]), layout.options.skip_rows)
        yield from _text_runs(layout, text, chosen, codes)
        return
    with unpacked(rewound(layout.source), layout.format, layout.options.part) as content:
        stream = content.stream
        if layout.dialect is not None:
            yield from _text_runs(layout, Text.of(stream, layout.options, []), chosen, codes)
            return
        for batch in parquet_batches(stream.as_file(content.stack)):
            rows, chosen = np.flatnonzero(chosen[: len(batch)]), chosen[len(batch) :]
            yield len(batch), [Typed(column.take(rows)) for column in batch.columns]
