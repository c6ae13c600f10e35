"""Benchmarks `judge` on generated and real contests."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.contests import RULES, generate_logs
from benchmarks.measure import BenchmarkRun, Measurement, measure
from benchmarks.release import CHECKOUT, MAX_SLOWDOWN, Command, Comparison, compare

_LOGS_PER_MILLION_LINES = 1550
_CQWW = "cq-ww-cw"
_REGULATIONS = (RULES, "amur-vhf", "omsk-vhf-2021", "samara-vhf-2024")
_ENTRIES, _QSOS_EACH = 300, 200
_NRAU = "nrau-baltic-cw-2022"
_NRAU_LOGS = CHECKOUT.parent / "shared" / "real" / _NRAU / "logs"


def _measure_judge(logrobot: Command, logs: Path, rules: str = RULES, quick: bool = True) -> Measurement:
    """Run `judge` on a folder of logs with a new output folder, and return its time and memory."""
    with TemporaryDirectory() as out:
        return measure(*logrobot, "judge", "--rules", rules, logs, "--out", out, *(["--quick"] if quick else []))


def _compare_judge(
    recorder: BenchmarkRun, logs: Path, rules: str, rounds: int, quick: bool = True
) -> tuple[Comparison, float]:
    """Judge the logs with the release and with this checkout. Return the times, and this checkout's peak megabytes."""
    megabytes: list[float] = []

    def time_current() -> float:
        spent = _measure_judge(recorder.current, logs, rules, quick)
        megabytes.append(spent.megabytes)
        return spent.seconds

    times = compare(lambda: _measure_judge(recorder.release, logs, rules, quick).seconds, time_current, rounds)
    return times, max(megabytes)


def nrau(recorder: BenchmarkRun) -> None:
    """Compare `judge --quick` with the release on the real logs of NRAU-Baltic CW."""
    if not _NRAU_LOGS.is_dir():
        recorder.report("NRAU-Baltic CW", f"skipped, because {_NRAU_LOGS} does not exist")
        return
    times, _ = _compare_judge(recorder, _NRAU_LOGS, _NRAU, rounds=21)
    recorder.report("NRAU-Baltic CW", str(times), times.ratio <= 0.75)


def untidy(recorder: BenchmarkRun) -> None:
    """Compare judging a million QSO lines in mixed encodings and layouts with the release."""
    _judge_a_million(recorder, "Untidy logs", max_ratio=0.8, untidy=True)


def million(recorder: BenchmarkRun) -> None:
    """Compare judging a million tidy QSO lines with the release, and show the growth from a tenth of that."""
    full = _judge_a_million(recorder, "Tidy logs")
    generate_logs(recorder.work / "tenth", recorder.scaled(_LOGS_PER_MILLION_LINES // 10))
    tenth = min(_measure_judge(recorder.current, recorder.work / "tenth") for _ in range(3))
    time, memory = full.seconds / tenth.seconds, full.megabytes / tenth.megabytes
    figures = f"time grows {time:.1f}-fold, memory {memory:.1f}-fold"
    recorder.report("From a tenth of that", figures, max(time, memory) <= 12)


def cqww(recorder: BenchmarkRun) -> None:
    """Compare judging a million QSO lines under the CQ WW CW rules with the release."""
    _judge_a_million(recorder, _CQWW, rules=_CQWW)


def _judge_a_million(
    recorder: BenchmarkRun, title: str, max_ratio: float = MAX_SLOWDOWN, rules: str = RULES, untidy: bool = False
) -> Measurement:
    """Judge a million generated lines, report the comparison with the release, and return this checkout's best run.

    The target is met if the ratio is at most `max_ratio` and the memory at most 600 MB.
    """
    logs = recorder.work / "logs"
    lines = generate_logs(logs, recorder.scaled(_LOGS_PER_MILLION_LINES), rules, untidy=untidy)
    times, megabytes = _compare_judge(recorder, logs, rules, rounds=3)
    is_met = times.ratio <= max_ratio and megabytes <= 600
    recorder.report(f"{title}, {lines:,} lines", f"{times}; {megabytes:.0f} MB", is_met)
    return Measurement(min(times.current_s), megabytes)


def largest(recorder: BenchmarkRun) -> None:
    """Measure judging 8,500 logs under the CQ WW CW rules. The target is less than 4 GB of memory."""
    lines = generate_logs(recorder.work / "logs", recorder.scaled(8500), _CQWW)
    spent = _measure_judge(recorder.current, recorder.work / "logs", _CQWW)
    recorder.report(
        f"{_CQWW}, {lines:,} lines", f"{spent.seconds:.0f} s; {spent.megabytes:.0f} MB", spent.megabytes < 4096
    )


def documents(recorder: BenchmarkRun) -> None:
    """Compare the time to write every document for 300 entries with the release."""
    logs, entries = recorder.work / "logs", recorder.scaled(_ENTRIES)
    lines = generate_logs(logs, entries, qsos_each=_QSOS_EACH)
    times, _ = _compare_judge(recorder, logs, RULES, rounds=3, quick=False)
    recorder.report(f"Every document, {entries} entries, {lines:,} lines", str(times), times.ratio <= MAX_SLOWDOWN)


def regulations(recorder: BenchmarkRun) -> None:
    """Compare `judge --quick` with the release under each of four regulations."""
    for rules in _REGULATIONS:
        lines = generate_logs(recorder.work / rules, recorder.scaled(_ENTRIES), rules, _QSOS_EACH)
        times, _ = _compare_judge(recorder, recorder.work / rules, rules, rounds=5)
        recorder.report(f"{rules}, {lines:,} lines", str(times), times.ratio <= MAX_SLOWDOWN)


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
            seconds.append(min(_measure_judge(recorder.current, folder).seconds for _ in range(2)))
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
