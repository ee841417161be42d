"""Records of KEY:value lines, as in SNAP's wiki-RfA."""

import re
from array import array
from typing import IO

from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.format import malformed
from trollsign.io.formats.records import Record, RecordColumns, line_batches
from trollsign.schema._columns import ColumnSource
from trollsign.schema._notes import Note

_KEY = re.compile(r"[A-Z]{3}:")
_BATCH = 1 << 14


class _Votes:
    def __init__(self) -> None:
        self.table = RecordColumns()
        self.lines = array("q")
        self.nameless = array("q")
        self._batch: list[Record] = []
        self._record: Record = {}
        self._start = 0

    def read(self, line: int, text: str) -> None:
        if _KEY.match(text):
            if text[:3] in self._record:
                self.end_record()
            if not self._record:
                self._start = line
            self._record[text[:3]] = text[4:].strip()
        elif not text.strip():
            self.end_record()
        elif next(reversed(self._record), None) == "TXT":
            self._record["TXT"] += "\n" + text.strip()
        else:
            raise malformed(
                f"expected KEY:value or a blank line, and found {text[:40]!r}. "
                "Join it to the line above, or remove it.",
                line,
            )

    def end_record(self) -> None:
        record, self._record = self._record, {}
        if not record:
            return
        for key in ("SRC", "TGT"):
            if key not in record:
                raise malformed(f"the record has no {key} line; add one", self._start)
        if record["SRC"] and record["TGT"]:
            self._batch.append(record)
            self.lines.append(self._start)
        else:
            self.nameless.append(self._start)
        if len(self._batch) == _BATCH:
            self.flush()

    def flush(self) -> None:
        self.table.extend(self._batch)
        self._batch = []


def read_rfa(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    votes = _Votes()
    notes: list[str] = []
    texts = (text for batch in line_batches(file, options.encoding, notes) for text in batch)
    for line, text in enumerate(texts, 1):
        votes.read(line, text)
    votes.end_record()
    votes.flush()
    if not votes.lines:
        raise InputError(
            "it holds no record with both a SRC and a TGT, so no edges", code="no_edges"
        )
    if votes.nameless:
        notes.append(
            Note(
                f"dropped {counted(len(votes.nameless), 'record')} with an empty SRC or TGT, "
                f"the first on line {votes.nameless[0]}.",
                "missing_ids",
            )
        )
    # A vote of 0 is neutral here, never the lower of two labels.
    return ColumnSource.of(votes.table.columns(), lines=votes.lines, centred=True, notes=notes)
