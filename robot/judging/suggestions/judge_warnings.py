"""Find the warnings for the judges: suspicious things that no single verdict shows."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median_low

from msgspec import Struct

from robot.judging.contest import count_absent_stations
from robot.judging.decisions import latest_decision
from robot.judging.evaluation.evaluator import condition_holds
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Line, Result, Results
from robot.judging.suggestions.patterns import Suggestion
from robot.judging.suggestions.trials import suggest_corrections
from robot.language import Phrase
from robot.radio.locators import is_locator, is_within

_MIN_LOGS_FOR_UNIQUES = 3  # with fewer logs, calls that appear in only one log are normal
_MIN_QSOS_FOR_ERROR_RATE = 10
_OWN_FAULTS = ("not_in_log", "busted_call", "busted_exchange", "band_mismatch", "mode_mismatch", "time_mismatch")


class JudgeWarning(Struct, frozen=True):
    """A warning to the judges about one station."""

    call: str
    phrase: Phrase
    suggestion: Suggestion | None = None  # the command that would fix the problem


def find_warnings(results: Results) -> list[JudgeWarning]:
    """Return the warnings about every entry.

    They cover suggested corrections, high error rates, many calls that nobody else logged, and questionable categories,
    locations and own calls.
    """
    error_rates, no_log_lines = {}, {}
    for result in results.entries:
        lost = result.lost
        error_rates[result] = 100 * sum(line.verdict in _OWN_FAULTS for line in lost) // (result.claimed or 1)
        no_log_lines[result] = [line for line in lost if line.verdict == "no_log"]
    absent, usual_rate = count_absent_stations(no_log_lines.values()), median_low(error_rates.values() or [0])
    suggestions_by_call: defaultdict[str, list[Suggestion]] = defaultdict(list)
    for suggestion in suggest_corrections(results):
        suggestions_by_call[suggestion.call].append(suggestion)
    warnings: list[JudgeWarning] = []
    for result, rate in error_rates.items():
        call = result.entry.call
        warnings += [JudgeWarning(call, suggestion.phrase, suggestion) for suggestion in suggestions_by_call[call]]
        if (
            not suggestions_by_call[call]
            and result.claimed >= _MIN_QSOS_FOR_ERROR_RATE
            and rate >= max(25, 3 * usual_rate)
        ):
            warnings.append(JudgeWarning(call, Phrase("digest.doubt.errors", percent=rate, usual=usual_rate)))
        uniques = sorted({line.qso.call for line in no_log_lines[result] if absent[line.qso.call] == 1})
        if len(results.entries) >= _MIN_LOGS_FOR_UNIQUES and len(uniques) >= max(5, result.claimed // 10):
            warnings.append(JudgeWarning(call, Phrase("digest.doubt.uniques", count=len(uniques), calls=uniques[:10])))
        warnings += [JudgeWarning(call, phrase) for phrase in _entry_warnings(result, results)]
    return warnings


def missing_logs(results: Results) -> list[tuple[str, int]]:
    """Return the calls that sent no log but appear in at least two, each with that count, highest first."""
    absent = count_absent_stations(result.lost for result in results.entries)
    return sorted(((call, logs) for call, logs in absent.items() if logs >= 2), key=lambda pair: (-pair[1], pair[0]))


def count_credited_qsos(result: Result) -> int:
    """Return the number of confirmed QSOs plus the credited QSOs with stations that sent no log."""
    return result.confirmed + sum(line.verdict == "no_log" for line in result.contacts)


def confirmed_percent(results: Results) -> int:
    """Return the percentage of the contest's claimed QSOs that are confirmed, or credited without a log."""
    claimed = sum(result.claimed for result in results.entries)
    return 100 * sum(map(count_credited_qsos, results.entries)) // (claimed or 1)


def _entry_warnings(result: Result, results: Results) -> Iterator[Phrase]:
    """Yield warnings about the entry's automatic disqualification, flags, location, category and own call."""
    entry = result.entry
    if result.removal and not latest_decision(entry.decisions, "disqualify"):
        yield result.removal
    if latest_decision(entry.decisions, "category", "checklog", "region"):
        return  # a judge has already reviewed the entry
    for flag in results.rules.flags:
        if entry.category and condition_holds(flag.when, entry, StationDirectory(results.rules)):
            yield Phrase("digest.doubt.flag", reason=flag.reason)
    for name, region in results.rules.regions.items():
        inside = name in entry.regions
        if region.outline and is_locator(entry.location) and is_within(entry.location, region.outline) != inside:
            key = "standings.locator_outside" if inside else "standings.locator_inside"
            yield Phrase(key, locator=entry.location, region=region.title)
    for finding in entry.findings:
        if finding.code in ("operator_count", "category_changed", "category_differs", "category_unknown"):
            yield Phrase(f"findings.{finding.code}.problem", **finding.params)
    if any(finding.code == "own_call_differs" for finding in entry.findings):
        for call in sorted(
            {line.qso.differing_own_call for line in result.lines if _partner_logged_signed_call(line)} - {""}
        ):
            yield Phrase("standings.signed_otherwise", call=call)


def _partner_logged_signed_call(line: Line) -> bool:
    """Return True if the partner logged the own call written on this line, and the header gives another."""
    return bool(line.partner and line.own != line.partner.qso.call == line.qso.differing_own_call)
