"""Only a pool with a thread for every core binds its threads, and never the caller."""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs two Linux cores"
)

SCRIPT = """
import json, os, sys
import numpy as np
import trollsign as ts

os.sched_setaffinity(0, json.loads(sys.argv[1]))
ts.set_num_threads(int(sys.argv[2]))
before = set(os.listdir("/proc/self/task"))
rows = np.arange(200_000)
ts.SignedGraph.from_edges(rows, rows + 1, rows % 2 > 0)
pool = set(os.listdir("/proc/self/task")) - before
print(json.dumps([sorted(os.sched_getaffinity(int(thread))) for thread in (0, *pool)]))
"""


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_threads_keep_to_one_core_only_if_there_is_one_each(threads):
    cores = sorted(os.sched_getaffinity(0))[-2:]
    command = [sys.executable, "-c", SCRIPT, json.dumps(cores), str(threads)]
    caller, *pool = json.loads(subprocess.check_output(command))
    assert caller == cores
    assert sorted(pool) == ([[core] for core in cores] if threads == 2 else [cores] * threads)
