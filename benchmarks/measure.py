"""Timing whole processes."""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import NamedTuple

LOGROBOT = [str(Path(sys.executable).with_name("logrobot"))]
# A child inherits its parent's peak memory, so a small process stands between this one and the one measured.
_LAUNCHER = """
import os, subprocess, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[2:]).pid, 0)
open(sys.argv[1], "w").write(f"{time.perf_counter() - began} {usage.ru_maxrss / 1024}")
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(*command: str | Path, repeat: int = 1) -> Cost:
    """The best of several runs."""
    runs = []
    for _ in range(repeat):
        with NamedTemporaryFile("r") as figures:
            done = subprocess.run([sys.executable, "-c", _LAUNCHER, figures.name, *command], capture_output=True)
            if done.returncode:
                raise RuntimeError(done.stderr.decode()[-2000:])
            runs.append(Cost(*map(float, figures.read().split())))
    return min(runs)


class Stopwatch:
    def __init__(self) -> None:
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began


def report(work: str, figures: str, met: bool) -> None:
    print(f"{'met   ' if met else 'MISSED'} {work}: {figures}", flush=True)
