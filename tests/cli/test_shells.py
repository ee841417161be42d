"""What the commands do in the shells of each platform, and with files that Windows locks."""

import errno
import json
import os
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import pytest

from support import needs_file_locks
from trollsign import cli, workflows
from trollsign.cli._printing import shell_line


def in_shell(line):
    """Runs a line in the platform's own shell, where `trollsign` is the installed command."""
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    options = {"shell": True, "capture_output": True, "encoding": "utf-8", "timeout": 120}
    return subprocess.run(line, env=os.environ | {"PATH": path}, **options)


def test_the_installed_command_takes_wildcards_and_prints_utf8(here):
    Path("part1.csv").write_text("Zoë,李,1\n李,c,-1\n", encoding="utf-8")
    Path("part2.csv").write_text("李,Zoë,\n", encoding="utf-8")
    done = in_shell("trollsign predict part*.csv --model blc-t")
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[1].startswith("李,Zoë,")


@pytest.mark.parametrize("command", ["info", "predict", "stream"])
def test_redirected_standard_input_is_called_by_that_name(here, command):
    Path("g.csv").write_text("a,b,1\n" * 30 + "a,c,maybe\n")
    assert "error: standard input, line 31" in in_shell(f"trollsign {command} - < g.csv").stderr


def test_the_shell_reads_a_suggested_command_as_it_was_meant(here):
    Path("echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    words = [r"C:\data\e.csv", "my files\\", "a&b", 'say "no"', ";", "it's", "a|b", "^", ""]
    assert json.loads(in_shell(shell_line([sys.executable, "echo.py", *words])).stdout) == words


@needs_file_locks
def test_an_output_that_is_held_open_is_refused_before_anything_is_read(run):
    Path("out.csv").write_text("old")
    with _held_as_by_excel("out.csv"):
        assert "open in another program" in run("predict absent.csv -o out.csv", 2).err
    assert Path("out.csv").read_text() == "old"


@needs_file_locks
def test_the_result_is_kept_beside_an_output_that_cannot_be_replaced(run, train):
    Path("out.csv").write_text("old")
    # Python lets others write to a file that it has open, so only the final rename can fail.
    with open("out.csv"):
        assert "new-1-out.csv" in run("predict g.csv --model blc-t -o out.csv", 2).err
    assert Path("new-1-out.csv").read_text() == run("predict g.csv --model blc-t").out
    assert Path("out.csv").read_text() == "old"


@contextmanager
def _held_as_by_excel(path):
    """Opens a file on Windows, and lets other programs only read it."""
    import _winapi

    share_read = 1
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    handle = _winapi.CreateFile(path, access, share_read, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


def test_wildcards_are_expanded_in_inputs_and_answers_only(run):
    Path("part[a]1.csv").write_text("a,b,1\nb,c,-1\nc,a,\n")
    Path("part[a]2.csv").write_text("a,c,\nb,a,\n")
    Path("round1.csv").write_text("source,target,sign\nc,a,1\n")
    Path("round2.csv").write_text("source,target,sign\na,c,-1\n")
    Path("blc-t.csv").touch()
    rows = run("predict part[a]?.csv --answers round*.csv --model blc-t*").rows
    assert [(row["source"], row["target"]) for row in rows] == [("b", "a")]
    assert "absent*.csv" in run("info absent*.csv", 2).err


@pytest.mark.parametrize(
    ("platform", "line"),
    [
        ("linux", r"""'C:\data\e.csv' 'my files\' 'a&b' 'say "no"' ';'"""),
        ("win32", r'''C:\data\e.csv "my files\\" "a&b" "say ""no""" ";"'''),
    ],
)
def test_suggested_commands_are_quoted_for_the_platform(monkeypatch, platform, line):
    monkeypatch.setattr(sys, "platform", platform)
    assert shell_line([r"C:\data\e.csv", "my files\\", "a&b", 'say "no"', ";"]) == line


@pytest.mark.parametrize(("platform", "status"), [("win32", 0), ("linux", 2)])
def test_windows_calls_a_closed_pipe_an_invalid_argument(run, monkeypatch, platform, status):
    def write(*arguments, **options):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(workflows, "write_predictions", write)
    monkeypatch.setattr(cli, "_discard_output", lambda: None)
    monkeypatch.setattr(cli, "sys", _Platform(platform))
    assert bool(run("predict g.csv", status).err) == bool(status)


class _Platform:
    """Stands in for `sys` in one module, so that click goes on seeing the real platform."""

    def __init__(self, platform):
        self.platform = platform

    def __getattr__(self, name):
        return getattr(sys, name)
