"""However a log grows, overlaps, is cut, killed and rerun, no row is learned twice or lost."""

import itertools
import tempfile
from contextlib import suppress
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

import trollsign as ts
from support import quiet
from trollsign.workflows import ResumableStream
from trollsign.workflows.streams import events
from trollsign.workflows.streams.answer_file import AnswerFile
from trollsign.workflows.streams.learned_rows import MIN_RUN
from trollsign.workflows.streams.state import StreamState


class Killed(BaseException):
    """Stands for SIGKILL, after which nothing more reaches the state's file."""


class NightlyRuns(RuleBasedStateMachine):
    """Each row has a target of its own, by which its answers can be found."""

    def __init__(self, has_times):
        super().__init__()
        self.has_times = has_times
        self.folder = tempfile.TemporaryDirectory()
        self.state, self.input, self.output = (
            Path(self.folder.name, name) for name in ("s.model", "e.csv", "o.csv")
        )
        self.n_rows = 0
        #: The rows before this one have been through a run that ended well.
        self.n_finished = 0
        self.was_killed = False
        self.answers = []
        # A state that exists is resumed, so even the first run adds to the output.
        ts.TrollStream(ties="in_order").save(self.state)
        self.grow(2)

    def teardown(self):
        self.folder.cleanup()

    @staticmethod
    def has_sign(row):
        return row % 7 != 3

    def text(self, rows):
        lines = ["source,target,sign" + ",time" * self.has_times]
        for row in rows:
            sign = (1 if row % 3 else -1) if self.has_sign(row) else ""
            lines.append(f"u{row % 5},r{row},{sign}" + f",{row // 4}" * self.has_times)
        return "\n".join(lines) + "\n"

    def export(self, data):
        """Rows that leave no gap. Without times, an overlap shows only in two rows or more."""
        start = data.draw(st.integers(0, min(self.n_finished, self.n_rows - 2)), "start")
        return range(start, data.draw(st.integers(start + 2, self.n_rows), "stop"))

    def run(self, text):
        self.input.write_text(text, newline="")
        with quiet(), mock.patch.object(events, "BATCH", MIN_RUN):
            ResumableStream(self.state, save_every=0).write_predictions(self.input, self.output)

    @rule(count=st.integers(1, 40))
    def grow(self, count):
        self.n_rows += count

    @rule()
    def run_on_the_whole_log(self):
        self.run(self.text(range(self.n_rows)))
        self.n_finished = self.n_rows

    @rule(data=st.data(), n_characters=st.integers(0, 6))
    def run_on_an_export_that_ends_in_half_a_line(self, data, n_characters):
        rows = self.export(data)
        self.run(self.text(rows) + self.text([rows.stop]).splitlines()[1][:n_characters])
        self.n_finished = max(self.n_finished, rows.stop)

    @rule(data=st.data(), n_saves=st.integers(0, 2), tears_answer=st.booleans())
    def kill_a_run_between_answering_and_saving(self, data, n_saves, tears_answer):
        calls, save = itertools.count(), ts.TrollStream.save

        def save_or_die(model, path):
            if next(calls) >= n_saves:
                raise Killed
            save(model, path)

        try:
            with mock.patch.object(ts.TrollStream, "save", save_or_die):
                self.run(self.text(self.export(data)))
        except Killed:
            self.was_killed = True
            if tears_answer and self.answers:
                self.output.write_bytes(self.output.read_bytes()[:-3])

    @rule(data=st.data(), n_batches=st.integers(0, 2), step=st.sampled_from(["answer", "flush"]))
    def interrupt_a_run(self, data, n_batches, step):
        owner = StreamState if step == "answer" else AnswerFile
        calls, method = itertools.count(), getattr(owner, step)

        def run_or_interrupt(*arguments):
            if next(calls) == n_batches:
                raise KeyboardInterrupt
            return method(*arguments)

        with suppress(KeyboardInterrupt), mock.patch.object(owner, step, run_or_interrupt):
            self.run(self.text(self.export(data)))

    @invariant()
    def no_answer_is_lost_and_no_row_is_learned_twice(self):
        lines = self.output.read_text().split("\n")[1:-1] if self.output.exists() else []
        assert lines[: len(self.answers)] == self.answers
        self.answers = lines
        assert all(line.count(",") == 3 + self.has_times for line in lines)
        answered = [int(line.split(",")[1][1:]) for line in lines]
        assert set(answered) >= set(range(self.n_finished))

        signed = [row for row in answered if self.has_sign(row)]
        assert self.was_killed or len(signed) == len(set(signed))
        state = ts.load(self.state)._state()
        n_distinct_pairs = len(np.unique(state.arrays["ends"].reshape(-1, 2), axis=0))
        n_events = ts.load(self.state).n_events_
        assert n_events == n_distinct_pairs
        assert sum(map(self.has_sign, range(self.n_finished))) <= n_events <= len(set(signed))


@pytest.mark.parametrize("has_times", [True, False])
def test_no_row_is_learned_twice_and_no_answer_is_lost(has_times):
    limits = settings(max_examples=25, stateful_step_count=12, deadline=None, derandomize=True)
    run_state_machine_as_test(lambda: NightlyRuns(has_times), settings=limits)
