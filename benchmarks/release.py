"""Provides the commands that run this checkout and release 1.1.1, and compares their times."""

import compileall
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

RELEASE_COMMIT = "9d71cd0"
CHECKOUT = Path(__file__).resolve().parents[1]
MAX_SLOWDOWN = 1.2  # the target for work that only has to stay as fast as it was

Command = list[str]


def logrobot_command(tree: Path) -> Command:
    """Return the command that runs `logrobot` from this source tree, with the installed libraries."""
    compileall.compile_dir(tree / "robot", quiet=1)  # as pip does on installation
    return ["env", f"PYTHONPATH={tree}", sys.executable, "-P", "-m", "robot"]


def unpack_release(folder: Path) -> Path:
    """Extract the release from git into an empty folder, and return the folder."""
    archive = subprocess.check_output(["git", "archive", RELEASE_COMMIT], cwd=CHECKOUT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


class Comparison(NamedTuple):
    """The seconds that the release and this checkout took for the same work, in each of several rounds."""

    release_s: list[float]
    current_s: list[float]

    @property
    def ratios(self) -> list[float]:
        """Return this checkout's time as a share of the release's, for each round."""
        return [current / release for current, release in zip(self.current_s, self.release_s, strict=True)]

    @property
    def ratio(self) -> float:
        """Return the median of the rounds' ratios."""
        return median(self.ratios)

    def __str__(self) -> str:
        text = f"{median(self.current_s):.2f} s, {self.ratio:.2f} of the release's {median(self.release_s):.2f} s"
        return f"{text} (rounds: {min(self.ratios):.2f} to {max(self.ratios):.2f})" if len(self.ratios) > 1 else text


def compare(time_release: Callable[[], float], time_current: Callable[[], float], rounds: int) -> Comparison:
    """Call the two timing functions in turn, so that a change in the machine's speed affects both alike."""
    comparison = Comparison([], [])
    for _ in range(rounds):
        comparison.release_s.append(time_release())
        comparison.current_s.append(time_current())
    return comparison
