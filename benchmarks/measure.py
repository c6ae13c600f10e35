"""Timing whole processes."""

import subprocess
import sys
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


class Bench(NamedTuple):
    """What a benchmark is given."""

    work: Path  # an empty folder
    scale: float = 1

    def scaled(self, count: int) -> int:
        return max(2, round(count * self.scale))

    def report(self, work: str, figures: str, met: bool | None = None) -> None:
        """`met` is left out where nothing is held against a target. Targets hold at full size only."""
        verdict = {True: "met", False: "MISSED", None: ""}[met if self.scale == 1 else None]
        print(f"{verdict:6} {work}: {figures}", flush=True)
