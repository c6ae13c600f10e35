"""Benchmarks `judge --quick` on generated and real contests."""

import sys
from collections.abc import Iterable
from math import inf
from pathlib import Path

from benchmarks.contests import RULES, generate_logs
from benchmarks.measure import LOGROBOT, BenchmarkRun, Measurement, measure

_LOGS_PER_MILLION_LINES = 1550
_CQWW = "cq-ww-cw"
NRAU = Path(__file__).parents[2] / "shared" / "real" / "nrau-baltic-cw-2022" / "logs"
_READ_AND_SPLIT = """
import pathlib, sys
for path in pathlib.Path(sys.argv[1]).iterdir():
    for line in path.read_bytes().decode("cp1251", "replace").splitlines():
        line.split()
"""
_CABRILLO_PACKAGE = """
import pathlib, sys
from cabrillo.parser import parse_log_text
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        text = path.read_bytes().decode("latin-1")
        parse_log_text(text, ignore_unknown_key=True, check_categories=False, ignore_order=True)
    except Exception:
        pass
"""


def measure_judge(folder: Path, rules: str = RULES, repeat: int = 1, out: Path | None = None) -> Measurement:
    """Run `logrobot judge --quick` on a folder of logs, and return the time and memory of the fastest run."""
    out = out or folder.with_suffix(".out")
    return measure(*LOGROBOT, "judge", "--rules", rules, folder, "--out", out, "--quick", repeat=repeat)


def million(recorder: BenchmarkRun) -> None:
    """Measure judging a million tidy QSO lines, and how time and memory grow from a tenth of that."""
    full = _compare_with_baseline(recorder, "Tidy logs", max_ratio=12, max_megabytes=600)
    generate_logs(recorder.work / "tenth", recorder.scaled(_LOGS_PER_MILLION_LINES // 10))
    tenth = measure_judge(recorder.work / "tenth", repeat=3)
    time, memory = full.seconds / tenth.seconds, full.megabytes / tenth.megabytes
    figures = f"time grows {time:.1f}-fold, memory {memory:.1f}-fold"
    recorder.report("From a tenth of that", figures, max(time, memory) <= 12)


def untidy(recorder: BenchmarkRun) -> None:
    """Measure judging a million QSO lines in mixed encodings and layouts."""
    _compare_with_baseline(recorder, "Untidy logs", max_ratio=16, untidy=True)


def cqww(recorder: BenchmarkRun) -> None:
    """Measure judging a million QSO lines under the CQ WW CW rules."""
    _compare_with_baseline(recorder, _CQWW, max_ratio=18, rules=_CQWW)


def _compare_with_baseline(
    recorder: BenchmarkRun,
    title: str,
    max_ratio: int,
    max_megabytes: float = inf,
    rules: str = RULES,
    untidy: bool = False,
) -> Measurement:
    """Judge a million generated lines, report the time relative to just reading and splitting them, and return it.

    The target is met if the ratio is at most `max_ratio` and the memory at most `max_megabytes`.
    """
    logs = recorder.work / "logs"
    lines = generate_logs(logs, recorder.scaled(_LOGS_PER_MILLION_LINES), rules, untidy=untidy)
    runs = [(measure(sys.executable, "-c", _READ_AND_SPLIT, logs), measure_judge(logs, rules)) for _ in range(3)]
    bare, ours = min(run[0] for run in runs), min(run[1] for run in runs)
    ratio = ours.seconds / bare.seconds
    figures = f"{ours.seconds:.1f} s, {ratio:.1f} times read-and-split ({bare.seconds:.2f} s); {ours.megabytes:.0f} MB"
    recorder.report(f"{title}, {lines:,} lines", figures, ratio <= max_ratio and ours.megabytes <= max_megabytes)
    return ours


def largest(recorder: BenchmarkRun) -> None:
    """Measure judging 8,500 logs under the CQ WW CW rules. The target is less than 4 GB of memory."""
    lines = generate_logs(recorder.work / "logs", recorder.scaled(8500), _CQWW)
    spent = measure_judge(recorder.work / "logs", _CQWW)
    recorder.report(
        f"{_CQWW}, {lines:,} lines", f"{spent.seconds:.0f} s; {spent.megabytes:.0f} MB", spent.megabytes < 4096
    )


def nrau(recorder: BenchmarkRun) -> None:
    """Compare judging the real NRAU-Baltic logs with only parsing them using the `cabrillo` package."""
    if not NRAU.is_dir():
        recorder.report("NRAU-Baltic", f"skipped, because {NRAU} does not exist")
        return
    ours = measure_judge(NRAU, "nrau-baltic-cw-2022", repeat=9, out=recorder.work / "nrau").seconds
    theirs = measure(sys.executable, "-c", _CABRILLO_PACKAGE, NRAU, repeat=9).seconds
    figures = f"{ours:.2f} s, {ours / theirs:.2f} times the cabrillo package's parsing ({theirs:.2f} s)"
    recorder.report("NRAU-Baltic CW, whole process", figures, ours < theirs)


def awkward(recorder: BenchmarkRun) -> None:
    """Check that judging time grows linearly on worst-case logs: four times the lines take about four times as long."""
    for shape in ("two stations", "two stations, one exchange", "two stations, nothing agrees", "unique calls"):
        seconds = []
        for count in (5000, 20_000):
            folder = recorder.work / f"{shape} {count}"
            folder.mkdir()
            for call, lines in _worst_case_lines(shape, count).items():
                header = f"START-OF-LOG: 3.0\nCALLSIGN: {call}\nLOCATION: HK01\n"
                (folder / f"{call}.LOG").write_text(header + "".join(lines))
            seconds.append(measure_judge(folder, repeat=2).seconds)
        growth = seconds[1] / seconds[0]
        recorder.report(f"20,000 QSOs, {shape}", f"{seconds[1]:.1f} s, {growth:.1f} times that of 5,000", growth < 6)


def _worst_case_lines(shape: str, count: int) -> dict[str, Iterable[str]]:
    """Return `count` QSO lines for each of two stations, by call, in the named worst-case pattern."""

    def line(own: str, other: str, n: int) -> str:
        minute = n * 240 // count
        sent, received = (1, 1) if "one exchange" in shape else (n + 1, n + 1)
        district = "HK02" if "nothing agrees" in shape else "HK01"
        if shape == "unique calls" and own == "R0CAA":
            other = f"UA{n % 10}" + "".join(chr(65 + n // 10 // 26**place % 26) for place in range(3))
        time = f"{12 + minute // 60}{minute % 60:02}"
        return f"QSO: 3650 PH 2025-02-28 {time} {own} {sent:03} HK01 {other} {received:03} {district}\n"

    return {own: [line(own, other, n) for n in range(count)] for own, other in (("R0CAA", "R0CBB"), ("R0CBB", "R0CAA"))}
