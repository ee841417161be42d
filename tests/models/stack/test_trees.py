import signal
import subprocess
import sys
import threading

import lightgbm
import numpy as np
import pytest

from support import needs_fork
from trollsign.models._stack import trees

FORKED = """
import os, signal
import numpy as np
import trollsign as ts
from trollsign.models._stack import trees

table = np.random.default_rng(0).random((110_000, 4), np.float32)
signs = np.where(table[:, 0] > table[:, 1], 1, -1)
trees._TREES = 3

def grown(threads):
    ts.set_num_threads(threads)
    return trees.grow(table, signs, np.zeros(len(table)), 0)["values"].tolist()

expected = grown(2)
if not os.fork():
    signal.alarm(60)
    os._exit(0 if grown(2) == expected == grown(1) else 1)
assert os.wait()[1] == 0
"""


@needs_fork
def test_a_forked_child_grows_the_same_trees_on_any_threads():
    subprocess.run([sys.executable, "-c", FORKED], check=True)


def test_ctrl_c_is_answered_while_lightgbm_is_busy_and_stops_it(monkeypatch):
    answered, ended, errors = threading.Event(), threading.Event(), []
    train = lightgbm.train

    def busy(*arguments, **options):
        signal.raise_signal(signal.SIGINT)
        try:
            answered.wait(60)
            return train(*arguments, **options)
        except Exception as error:
            errors.append(type(error))
            raise
        finally:
            ended.set()

    monkeypatch.setattr(lightgbm, "train", busy)
    table = np.random.default_rng(0).random((500, 4), np.float32)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            trees.grow(table, np.sign(table[:, 0] - 0.5), np.zeros(500), 0)
    finally:
        signal.signal(signal.SIGINT, before)
    assert not ended.is_set()
    answered.set()
    assert ended.wait(60)
    assert errors == [trees._Cancelled]
