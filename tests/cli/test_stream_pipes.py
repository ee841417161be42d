"""`stream` as a process at the end of a pipe."""

import gzip
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import trollsign as ts
from support import needs_fifos, needs_signals

COMMAND = [sys.executable, "-m", "trollsign", "stream"]
LINES = [f"u{at % 7},u{at % 5},{at % 3 - 1 or 1}\n".encode() for at in range(40)]


#: The command where `select` takes no pipe, as on Windows.
WITHOUT_SELECT = [
    sys.executable,
    "-c",
    """
import select
from trollsign.cli import main

def refuse(*arguments):
    raise OSError("not a socket")

select.select = refuse
main()
""",
    "stream",
]


def can_open(name):
    # On Windows a file has its new name a moment before the rename lets go of it.
    try:
        open(name, "rb").close()
    except (FileNotFoundError, PermissionError):
        return False
    return True


def wait_for_state(process):
    while process.poll() is None and not can_open("s.model"):
        time.sleep(0.05)


@contextmanager
def started(*arguments, command=COMMAND):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)

    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    setup = hear_ctrl_c if os.name == "posix" else None
    with subprocess.Popen([*command, *arguments], bufsize=0, preexec_fn=setup, **pipes) as it:
        # A command that hangs fails its test instead of the run.
        (watchdog := threading.Timer(60, it.kill)).start()
        try:
            yield it
        finally:
            watchdog.cancel()
            it.kill()


def piped(data, *arguments):
    return subprocess.run([*COMMAND, "-", *arguments], input=data, capture_output=True, timeout=60)


@pytest.mark.parametrize(
    ("header", "ending"),
    [
        pytest.param(b"", "SIGINT", marks=needs_signals),
        pytest.param(b"from,to,vote\n", "SIGTERM", marks=needs_signals),
        (b"", None),
    ],
)
def test_each_line_is_answered_before_the_next_and_the_end_saves(here, header, ending):
    with started("-", "--state", "s.model") as process:
        process.stdin.write(header + LINES[0])
        answers = [process.stdout.readline(), process.stdout.readline()]
        for line in LINES[1:]:
            process.stdin.write(line)
            answers.append(process.stdout.readline())
        if ending is None:
            process.stdin.close()
        else:
            process.send_signal(getattr(signal, ending))
        assert process.wait() == {None: 0, "SIGINT": 130, "SIGTERM": -signal.SIGTERM}[ending]
    assert ts.load("s.model").n_events_ == len(LINES)
    assert b"".join(answers) == piped(b"".join(LINES)).stdout


@pytest.mark.parametrize("command", [COMMAND, WITHOUT_SELECT], ids=["usual", "without select"])
def test_a_silent_pipe_is_saved_at_intervals(here, command):
    with started("-", "--state", "s.model", "--save-every", "2", command=command) as process:
        process.stdin.write(LINES[0])
        wait_for_state(process)
        assert ts.load("s.model").n_events_ == 1
        process.stdin.write(LINES[1])
        process.stdin.close()
        assert process.wait() == 0
    assert ts.load("s.model").n_events_ == 2


def test_a_half_written_last_line_is_held_back(here):
    done = piped(b"".join(LINES)[:-3], "--state", "s.model")
    assert b"--complete" in done.stderr
    assert ts.load("s.model").n_events_ == len(LINES) - 1


def test_a_log_that_is_sent_again_line_by_line_is_learned_once(here, run):
    Path("e.csv").write_bytes(b"".join(LINES[:30]))
    run("stream e.csv --state s.model")
    with started("-", "--state", "s.model") as process:
        process.stdin.write(LINES[0])
        assert b"answers wait" in process.stderr.readline()
        answers, _ = process.communicate(b"".join(LINES[1:]))
    assert len(answers.splitlines()) == 11
    assert ts.load("s.model").n_events_ == len(LINES)


@needs_fifos
def test_a_silent_fifo_is_saved_at_intervals(here):
    os.mkfifo("fifo")
    with started("fifo", "--state", "s.model", "--save-every", "1", "-o", "o.csv") as process:
        with open("fifo", "wb", buffering=0) as fifo:
            fifo.write(LINES[0])
            wait_for_state(process)
            assert ts.load("s.model").n_events_ == 1
            assert len(Path("o.csv").read_text().splitlines()) == 2
        assert process.wait() == 0


def test_a_bad_line_ends_the_run_after_the_rows_above_it(here, run):
    done = piped(b"".join([*LINES[:30], b"a,b,maybe\n", *LINES[30:]]), "--state", "s.model")
    assert done.returncode == 2
    assert b"standard input, line 31" in done.stderr
    assert len(done.stdout.splitlines()) == 31
    Path("mended.csv").write_bytes(b"".join(LINES))
    assert len(run("stream mended.csv --state s.model").rows) == 10


def test_what_a_file_taught_is_known_on_a_pipe_in_any_form(here, run):
    Path("e.csv").write_bytes(b"".join(LINES[:30]))
    run("stream e.csv --state s.model")
    assert len(piped(b"".join(LINES), "--state", "s.model").stdout.splitlines()) == 11
    assert b"first 40 rows" in piped(gzip.compress(b"".join(LINES)), "--state", "s.model").stderr
    assert ts.load("s.model").n_events_ == len(LINES)


def test_a_closed_output_leaves_only_the_answered_rows_in_the_state(here):
    with started("-", "--state", "s.model") as process:
        process.stdin.write(LINES[0])
        assert process.stdout.readline().startswith(b"source")
        assert process.stdout.readline().startswith(b"u0")
        process.stdout.close()
        process.stdin.write(LINES[1])
        assert process.wait() == 0
    assert ts.load("s.model").n_events_ == 1


@needs_signals
def test_a_signal_ends_a_run_whose_reader_has_stalled(here):
    Path("e.csv").write_bytes(b"".join(LINES) * 1000)
    with started("e.csv", "--state", "s.model") as process:
        process.stdout.readline()
        process.send_signal(signal.SIGTERM)
        assert process.wait() == -signal.SIGTERM
    assert not Path("s.model").exists()
