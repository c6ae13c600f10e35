"""Compares the speed of `judge` with release 1.0.0, on the same logs and with the same libraries."""

import compileall
import os
import subprocess
from pathlib import Path

from benchmarks.contests import RULES, generate_logs
from benchmarks.measure import LOGROBOT, BenchmarkRun, measure

RELEASE = "86c2f77"
_REGULATIONS = (RULES, "amur-vhf", "omsk-vhf-2021", "samara-vhf-2024")
_ENTRIES, _QSOS_EACH = 300, 200


def documents(recorder: BenchmarkRun) -> None:
    """Compare the time to write every document for 300 entries with that of the old release."""
    logs, entries = recorder.work / "logs", recorder.scaled(_ENTRIES)
    lines = generate_logs(logs, entries, qsos_each=_QSOS_EACH)
    one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0))), *LOGROBOT]
    release_s, one_core_s, current_s = _best_times([_unpack_release(recorder.work), one_core, LOGROBOT], logs, RULES)
    ratio = current_s / release_s
    figures = f"{current_s:.1f} s, {ratio:.2f} of the release's {release_s:.1f} s; {one_core_s:.1f} s on one core"
    recorder.report(f"Every document, {entries} entries, {lines:,} lines", figures, current_s <= release_s / 2)


def regulations(recorder: BenchmarkRun) -> None:
    """Compare the time of `judge --quick` with that of the old release, under each of four regulations."""
    released = _unpack_release(recorder.work)
    for rules in _REGULATIONS:
        lines = generate_logs(recorder.work / rules, recorder.scaled(_ENTRIES), rules, _QSOS_EACH)
        release_s, current_s = _best_times([released, LOGROBOT], recorder.work / rules, rules, "--quick", repeat=5)
        figures = f"{current_s:.2f} s, {current_s / release_s:.2f} of the release's {release_s:.2f} s"
        recorder.report(f"{rules}, {lines:,} lines", figures, current_s <= release_s)


def _unpack_release(work: Path) -> list[str]:
    """Extract the old release from git into `work`, and return the command that runs it."""
    tree = work / RELEASE
    tree.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[1])
    subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
    compileall.compile_dir(tree / "robot", quiet=1)
    # This runs the installed `logrobot` script, so its entry point must also exist in the old release.
    return ["env", f"PYTHONPATH={tree}", *LOGROBOT]


def _best_times(commands: list[list[str]], logs: Path, rules: str, *options: str, repeat: int = 3) -> list[float]:
    """Run `judge` with each command in turn, `repeat` times, and return each one's best time in seconds.

    Every run writes to a new folder.
    """
    times: list[list[float]] = [[] for _ in commands]
    for run in range(repeat):
        for index, command in enumerate(commands):
            out = logs.with_suffix(f".{run}-{index}")
            times[index].append(measure(*command, "judge", "--rules", rules, logs, "--out", out, *options).seconds)
    return list(map(min, times))
