"""Measures the time and memory of whole processes."""

import subprocess
import sys
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import NamedTuple

from benchmarks.release import Command

# A child inherits its parent's peak memory figure, so a small launcher process starts the one that is measured.
_LAUNCHER = """
import os, subprocess, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[2:]).pid, 0)
open(sys.argv[1], "w").write(f"{time.perf_counter() - began} {usage.ru_maxrss / 1024}")
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Measurement(NamedTuple):
    """The wall time and peak resident memory of one run of a command."""

    seconds: float
    megabytes: float


def measure(*command: str | Path, repeat: int = 1) -> Measurement:
    """Run a command `repeat` times, and return the time and memory of the fastest run. Raise if it fails."""
    runs = []
    for _ in range(repeat):
        with NamedTemporaryFile("r") as figures:
            done = subprocess.run([sys.executable, "-c", _LAUNCHER, figures.name, *command], capture_output=True)
            if done.returncode:
                raise RuntimeError(done.stderr.decode()[-2000:])
            seconds, megabytes = figures.read().split()
            runs.append(Measurement(float(seconds), float(megabytes)))
    return min(runs)


class BenchmarkRun(NamedTuple):
    """The working folder, the scale and the commands of one benchmark, with a method to print its results."""

    work: Path  # an empty folder
    scale: float
    release: Command  # runs `logrobot` of the release
    current: Command  # runs `logrobot` of this checkout

    def scaled(self, count: int) -> int:
        """Return `count` multiplied by the scale, but at least 2."""
        return max(2, round(count * self.scale))

    def report(self, work: str, figures: str, met: bool | None = None) -> None:
        """Print one result. `met` says whether it meets its target, and is None if it has no target.

        Targets apply only at full scale.
        """
        verdict = {True: "met", False: "MISSED", None: ""}[met if self.scale == 1 else None]
        print(f"{verdict:6} {work}: {figures}", flush=True)
