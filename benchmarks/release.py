"""`judge` against release 1.0.0, on the same logs and with the same libraries."""

import compileall
import os
import subprocess
from pathlib import Path

from benchmarks.contests import RULES, generate
from benchmarks.measure import LOGROBOT, Bench, cost

RELEASE = "86c2f77"
_REGULATIONS = (RULES, "amur-vhf", "omsk-vhf-2021", "samara-vhf-2024")
_ENTRIES, _QSOS_EACH = 300, 200


def documents(bench: Bench) -> None:
    logs, entries = bench.work / "logs", bench.scaled(_ENTRIES)
    lines = generate(logs, entries, qsos_each=_QSOS_EACH)
    one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0))), *LOGROBOT]
    theirs, alone, ours = _in_turn([_released(bench.work), one_core, LOGROBOT], logs, RULES)
    figures = f"{ours:.1f} s, {ours / theirs:.2f} of the release's {theirs:.1f} s; {alone:.1f} s on one core"
    bench.report(f"Every document, {entries} entries, {lines:,} lines", figures, ours <= theirs / 2)


def regulations(bench: Bench) -> None:
    released = _released(bench.work)
    for rules in _REGULATIONS:
        lines = generate(bench.work / rules, bench.scaled(_ENTRIES), rules, _QSOS_EACH)
        theirs, ours = _in_turn([released, LOGROBOT], bench.work / rules, rules, "--quick", repeat=5)
        figures = f"{ours:.2f} s, {ours / theirs:.2f} of the release's {theirs:.2f} s"
        bench.report(f"{rules}, {lines:,} lines", figures, ours <= theirs)


def _released(work: Path) -> list[str]:
    """The command that runs it."""
    tree = work / RELEASE
    tree.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[1])
    subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
    compileall.compile_dir(tree / "robot", quiet=1)
    return ["env", f"PYTHONPATH={tree}", *LOGROBOT]


def _in_turn(robots: list[list[str]], logs: Path, rules: str, *options: str, repeat: int = 3) -> list[float]:
    """Each one's best time, into a new folder every time."""
    times: list[list[float]] = [[] for _ in robots]
    for run in range(repeat * len(robots)):
        at, out = run % len(robots), logs.with_suffix(f".{run}")
        times[at].append(cost(*robots[at], "judge", "--rules", rules, logs, "--out", out, *options).seconds)
    return list(map(min, times))
