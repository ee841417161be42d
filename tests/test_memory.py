"""Running out of memory is an error that says what to do, and never the end of the interpreter."""

import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import trollsign as ts
from trollsign._base import memory
from trollsign.exceptions import InputError, OutOfMemoryError, TrollsignWarning

ADVICE = '`model="blc-tu"`'
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, /proc and RLIMIT_AS")


@pytest.fixture(scope="module")
def capped_runs(tmp_path_factory):
    """A fresh interpreter makes them, since this one's free blocks would hide the caps."""
    script = Path(__file__).with_name("capped_runs.py")
    command = [sys.executable, script, tmp_path_factory.mktemp("capped")]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


@linux_only
def test_every_capped_run_succeeds_or_raises_memory_error(capped_runs):
    for job, runs in capped_runs.items():
        if job != "command":
            assert {run["status"] for run in runs} == {0}, (job, runs)
            assert {run["outcome"] for run in runs} == {"done", "MemoryError"}, (job, runs)
            assert not any(run["stderr"] for run in runs), (job, runs)


@linux_only
def test_a_capped_command_succeeds_or_exits_with_one_line(capped_runs):
    runs = capped_runs["command"]
    assert {run["status"] for run in runs} == {0}, runs
    assert {run["outcome"] for run in runs} == {"done", "exit 2"}, runs
    errors = []
    for run in runs:
        if run["outcome"] != "done":
            (error,) = [line for line in run["stderr"].splitlines() if not line.startswith("note")]
            assert "not enough memory" in error
            errors.append(error)
    assert any("--model blc-tu" in error for error in errors), errors


@pytest.fixture(scope="module")
def graph():
    return ts.datasets.synthetic(200, 3000, seed=0)


def failing(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize(
    ("kind", "advised"),
    [
        (ts.TrollStack, True),
        (ts.baselines.LowRank, True),
        (ts.BLC, False),
        (ts.ALClog, False),
        (ts.baselines.TreeStar, False),
    ],
)
@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("std::bad_alloc")])
def test_blc_is_suggested_only_where_it_helps(graph, monkeypatch, kind, advised, error):
    model = kind().fit(graph)
    monkeypatch.setattr(kind, "_learn", failing(error))
    monkeypatch.setattr(kind, "_score", failing(error))
    for call in (
        lambda: model.fit(graph),
        model.decision_function,
        lambda: model.predict_pairs([1], [2]),
    ):
        with pytest.raises(OutOfMemoryError, match="on 3,000 edges") as raised:
            call()
        assert (ADVICE in str(raised.value)) == advised


def test_other_errors_keep_their_class(graph, monkeypatch):
    monkeypatch.setattr(ts.BLC, "_learn", failing(InputError("the id 'bad_alloc' is unknown")))
    with pytest.raises(InputError):
        ts.BLC().fit(graph)


@pytest.mark.parametrize(("room", "advised"), [(30_000_000, True), (1000, False)])
def test_a_fit_that_may_not_have_room_warns_first(monkeypatch, room, advised):
    nodes = np.arange(200_000)
    chain = ts.SignedGraph.from_edges(nodes, nodes + 1, np.ones(len(nodes)))
    monkeypatch.setattr(memory, "available", lambda: room)
    monkeypatch.setattr(ts.TrollStack, "_learn", lambda *_: {})
    with pytest.warns(TrollsignWarning, match="TrollStack needs about") as notes:
        ts.TrollStack().fit(chain)
    assert (ADVICE in str(notes[0].message)) == advised
    for enough in (10**10, None):
        monkeypatch.setattr(memory, "available", lambda enough=enough: enough)
        ts.TrollStack().fit(chain)


def test_a_small_fit_does_not_ask_the_system(graph, monkeypatch):
    monkeypatch.setattr(memory, "available", failing(AssertionError()))
    ts.TrollStack().fit(graph)


@pytest.mark.parametrize(
    ("address_limit", "files", "expected"),
    [
        (None, {}, 51_200),
        (20_240, {}, 10_000),
        (10, {}, 0),
        (
            None,
            {
                "proc/self/cgroup": "0::/pod/job\n",
                "cgroup/pod/job/memory.max": "max\n",
                "cgroup/pod/job/memory.current": "100\n",
                "cgroup/pod/memory.max": "9000\n",
                "cgroup/pod/memory.current": "4000\n",
                "cgroup/pod/memory.stat": "active_file 7\ninactive_file 500\n",
            },
            5500,
        ),
        (
            None,
            {
                "proc/self/cgroup": "5:cpu:/\n4:memory:/outside/the/container\n",
                "cgroup/memory/memory.limit_in_bytes": "9000\n",
                "cgroup/memory/memory.usage_in_bytes": "1000\n",
            },
            8000,
        ),
    ],
)
def test_the_tightest_limit_decides_what_is_available(
    tmp_path, monkeypatch, address_limit, files, expected
):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=51_200))
    monkeypatch.setattr(psutil.Process, "memory_info", lambda self: SimpleNamespace(vms=10_240))
    monkeypatch.setattr(memory, "_address_limit", lambda: address_limit)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "_PROC", tmp_path / "proc")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path / "cgroup")
    assert memory.available() == expected
