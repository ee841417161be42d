"""Signals, forks, threads, closed pipes and hostile sizes."""

import gzip
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import trollsign as ts
from support import needs_fork, needs_memory_cap, needs_pty, needs_signals, python, quiet, threaded

COMMAND = [sys.executable, "-m", "trollsign"]
CAPPED = """
    import resource, sys
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    from trollsign.cli import main
    main(sys.argv[1:])
"""


def test_ctrl_c_stops_a_kernel_that_would_run_for_days():
    outcome = python("""
        import signal, threading, trollsign as ts
        graph = ts.datasets.synthetic(100, 1000, seed=0)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            edges = graph.sources, graph.targets, graph.n_nodes
            ts._core.factorise(edges, graph.signs, (7, 10**10, 0.9, 0.01, 0))
        except KeyboardInterrupt:
            print(ts.BLC().fit(graph).predict().shape)
    """)
    assert outcome.stdout == "(1000,)\n"


@needs_signals
def test_ctrl_c_stops_a_read_that_never_ends():
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A background job inherits SIGINT as ignored.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([*COMMAND, "info", "-"], preexec_fn=heed, **pipes) as process:
        process.stdin.write(b"1,2,1\n2,3,-1\n" * 1_000_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


@needs_fork
def test_a_forked_child_can_use_threads():
    outcome = python("""
        import multiprocessing, trollsign as ts
        ts.set_num_threads(2)
        graph = ts.datasets.synthetic(20_000, 300_000, seed=0)
        def cut(_):
            return ts.BLC().fit(graph).threshold_
        ours = cut(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(cut, range(2)) == [ours, cut(0)])
    """)
    assert outcome.stdout == "True\n"


def test_python_threads_can_share_a_graph(planted):
    def work(graph):
        model = ts.ALClog(seed=0, reciprocal=True).fit(graph)
        return model.predict().tolist(), model.predict_pairs(range(99), range(1, 100)).tolist()

    with threaded(grain=64), ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, [planted.subgraph(None)] * 24)) == [work(planted)] * 24


def test_a_closed_pipe_ends_quietly(here):
    ts.write_edges(ts.datasets.synthetic(30_000, 60_000, seed=0), "g.csv")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "nodes", "g.csv"], **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@needs_pty
def test_progress_shows_on_a_terminal_only(here, planted):
    ts.write_edges(planted, "g.csv")
    command = [*COMMAND, "nodes", "g.csv", "-o", "out.csv"]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    screen, terminal = os.openpty()
    subprocess.run(command, stderr=terminal, env=os.environ | {"TERM": "xterm"}, check=True)
    os.set_blocking(screen, False)
    assert b"reading" in os.read(screen, 10_000)


@needs_memory_cap
@pytest.mark.parametrize("start", [b"", b"1,2,1\n" * 10**6, b'1,2,1\n2,3,1\n"'], ids=len)
def test_a_5_gb_line_ends_in_a_message(here, start):
    filler = (b"x\n" if start.endswith(b'"') else b"xx") * 25_000_000
    (here / "g.gz").write_bytes(gzip.compress(start) + gzip.compress(filler) * 100)
    outcome = python(CAPPED, "info", "g.gz")
    assert outcome.returncode == 2
    assert "longer than the limit of 16 MiB" in outcome.stderr


@needs_memory_cap
@pytest.mark.parametrize("sizes", ["1000000000000 1000000000000 1", "5 5 1000000000000"])
def test_a_huge_matrix_header_ends_in_a_message(here, sizes):
    (here / "g.mtx").write_text(f"%%MatrixMarket matrix coordinate real general\n{sizes}\n1 2 1\n")
    outcome = python(CAPPED, "info", "g.mtx")
    assert outcome.returncode == 2
    assert "claims 1,000,000,000,000" in outcome.stderr


@pytest.mark.parametrize("shape", ["star", "one pair", "multiples of 2**32"])
def test_degenerate_inputs_finish(shape):
    """At these sizes a quadratic step would never end. `benchmarks` measures the growth."""
    steps = np.arange(10**7 if shape == "one pair" else 10**6)
    sources, targets = {
        "star": (0 * steps, steps + 1),
        "one pair": (0 * steps, 0 * steps + 1),
        "multiples of 2**32": (steps << 32, (steps + 1) << 32),
    }[shape]
    with quiet():
        graph = ts.SignedGraph.from_edges(sources, targets, steps % 3 > 0)
    assert graph.n_edges == (1 if shape == "one pair" else len(steps))
    assert len(ts.ALClog(seed=0, reciprocal=True).fit(graph).predict()) == graph.n_edges
