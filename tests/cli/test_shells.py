"""What the commands do for shells that differ from a POSIX one."""

import errno
import sys
from pathlib import Path

import pytest

from trollsign import cli, workflows
from trollsign.cli._printing import shell_line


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
