"""Which rows `stream` is to learn, and what the user should know about their order."""

from collections.abc import Generator, Iterator
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np

from trollsign._base.arrays import Floats
from trollsign._base.notes import counted, warn
from trollsign.cli._options import Input
from trollsign.io._events import Events, events_of, open_events
from trollsign.io._read import Rows
from trollsign.io.sources.streams import name_of
from trollsign.workflows.streams.fingerprints import Fingerprint, Marks, Repeats
from trollsign.workflows.streams.state import StreamState


class Batch(NamedTuple):
    """Rows to learn, and the record of inputs once they are."""

    rows: Rows
    is_unsorted: bool
    fed: list[Marks]


class Feed:
    """The new rows of each input in turn."""

    def __init__(self, given: Input, state: StreamState, again: bool) -> None:
        self._given, self._state, self._again = given, state, again
        self._repeats = Repeats("", [])
        self._name = ""
        self.has_skipped = False

    def batches(self) -> Generator[Batch, None, None]:
        for path in self._given.paths:
            self._name = name_of(path)
            with ExitStack() as stack:
                yield from self._new_batches(self._open(path, stack))

    def _open(self, path: str, stack: ExitStack) -> Events:
        options = {key: value for key, value in self._given.options.items() if key != "bipartite"}
        if (one := Input([path], options)).dataset() is not None:
            return events_of(Rows.of(one.graph()))
        return open_events(path, options, stack, self._while_idle)

    def _while_idle(self) -> None:
        self._state.save_if_due()
        if self._repeats.is_undecided:
            warn(
                f"{self._name} starts like an input that the state has learned, so its answers "
                "wait until it differs; `again=True` answers and learns every row at once."
            )

    def _new_batches(self, events: Events) -> Iterator[Batch]:
        earlier, latest = self._state.fed, self._state.model.latest_time_
        is_recorded = self._state.path is not None
        repeats = Repeats(self._name, earlier if is_recorded and not self._again else [])
        self._repeats, fingerprint, n_old = repeats, Fingerprint(), 0
        for number, rows in enumerate(repeats.new_rows(events.batches)):
            if number == 0:
                fingerprint = repeats.skipped.copy()
                self.has_skipped |= fingerprint.n_rows > 0
            if is_recorded:
                fingerprint.add(rows)
            if events.is_unsorted:
                warn(
                    f"{self._name} is not in time order; its rows are learned earliest first, and "
                    "answered in the order of the file."
                )
            if latest is not None and rows.times is not None and not n_old:
                n_old = self._tell_of_old(rows.times, latest)
            late = self._state.model.late_rows_
            yield Batch(rows, events.is_unsorted, [*earlier, fingerprint.marks])
            if self._state.model.late_rows_ > late and not n_old:
                warn(
                    f"{self._name}: some rows came after later ones, and count as happening when "
                    "they came. A file, unlike a pipe, is put in time order first."
                )
        self.has_skipped |= repeats.skipped.n_rows > 0

    def _tell_of_old(self, times: Floats, latest: float) -> int:
        if n_old := int(np.count_nonzero(times < latest)):
            warn(
                f"{self._name}: found at least {counted(n_old, 'row')} older than the latest time "
                f"already learned, {latest:.15g}. Such rows count as new events of the present, "
                "so any that were learned from another input now count twice."
            )
        return n_old
