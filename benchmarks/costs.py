"""The time that a call takes, and the time and the peak memory of a whole process on Linux."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

#: The peak that the system reports for a child includes that of its parent, so the child is asked.
_REPORT_PEAK = (
    "import atexit, runpy, sys\n"
    "peak = lambda: open('/proc/self/status').read().split('VmHWM:')[1].split()[0]\n"
    "atexit.register(lambda: print(peak()))\n"
)


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _cost(code: str, arguments: tuple[str | Path, ...]) -> Cost:
    command = [sys.executable, "-c", _REPORT_PEAK + code, *map(str, arguments)]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(done.stderr)
    return Cost(seconds, 1024 * int(done.stdout))


def process_cost(script: Path, *arguments: str | Path) -> Cost:
    """The cost of a Python script that prints nothing."""
    return _cost(f"runpy.run_path({str(script)!r}, run_name='__main__')", arguments)


def trollsign_cost(*arguments: str | Path) -> Cost:
    """The cost of one of our commands that prints nothing."""
    return _cost("runpy.run_module('trollsign', run_name='__main__')", arguments)
