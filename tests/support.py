"""Helpers that several test files share."""

import csv
import io
import os
import subprocess
import sys
import textwrap
import warnings
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest

import trollsign as ts
from trollsign import _core

# Each of these skips a test on the platforms that lack a feature.
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="this platform has no fork")
needs_signals = pytest.mark.skipif(os.name != "posix", reason="this platform has no POSIX signals")
needs_fifos = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this platform has no FIFOs")
needs_pty = pytest.mark.skipif(
    not hasattr(os, "openpty"), reason="this platform has no pseudo-terminals"
)
needs_memory_cap = pytest.mark.skipif(
    sys.platform != "linux", reason="only Linux enforces a cap on the address space"
)
needs_file_locks = pytest.mark.skipif(
    sys.platform != "win32", reason="only Windows refuses to replace a file that is open"
)


@contextmanager
def threaded(threads=3, grain=2):
    """Cuts work so fine that even a few edges take the parallel path."""
    old_threads, old_grain = ts.get_num_threads(), _core.set_grain(grain)
    ts.set_num_threads(threads)
    try:
        yield
    finally:
        _core.set_grain(old_grain)
        ts.set_num_threads(old_threads)


@contextmanager
def quiet():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ts.TrollsignWarning)
        yield


def graph_of(rows, **options):
    """A graph from (source, target, sign) rows, whatever notes it gives."""
    with quiet():
        return ts.SignedGraph.from_edges(*([row[at] for row in rows] for at in range(3)), **options)


def rows_of(graph):
    """Each edge as (source id, target id, sign)."""
    ends = (graph.nodes[side].tolist() for side in (graph.sources, graph.targets))
    return list(zip(*ends, graph.signs.tolist(), strict=True))


def read(data, **options):
    return ts.read_edges(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


def python(code, *arguments, **options):
    """Runs `code` in a new interpreter."""
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def missing(reason):
    """Skips a test for want of data or a tool, except in CI."""
    (pytest.fail if os.environ.get("TROLLSIGN_TEST_NO_SKIPS") else pytest.skip)(reason)


def symlink(target, name):
    """Makes a symbolic link, which Windows allows only to some accounts."""
    with suppress(OSError):
        os.symlink(target, name)
    if not os.path.islink(name):
        missing("symbolic links cannot be made here")


def ends(graph, edges):
    return graph.nodes[graph.sources[edges]], graph.nodes[graph.targets[edges]]


def with_times(graph, times):
    """`graph` with these times, and with its signs in place of any ratings."""
    return ts.SignedGraph.from_edges(*ends(graph, slice(None)), graph.signs, times=times)


def save_csv(name, rows, delimiter=","):
    with open(name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)


def load_csv(name):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def write_files(**texts):
    for name, text in texts.items():
        Path(name).write_text(text, encoding="utf-8")


def changed(saved, name, content):
    """The saved file with one member replaced, and its checksums right."""
    if isinstance(content, np.ndarray):
        np.save(file := io.BytesIO(), content, allow_pickle=True)
        content = file.getvalue()
    with (
        zipfile.ZipFile(io.BytesIO(saved)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        assert name in old.namelist()
        for member in old.namelist():
            new.writestr(member, content if member == name else old.read(member))
    return io.BytesIO(file.getvalue())
