"""Find the warnings for the judges: suspicious things that no single verdict shows."""

from collections.abc import Iterator

from msgspec import Struct

from robot.judging.contest import count_absent_stations
from robot.judging.crosscheck.systematic_errors import undecided_runs
from robot.judging.decisions import in_force, latest_decision
from robot.judging.entries.corrections import corrected_call
from robot.judging.entries.file_checks import location_of
from robot.judging.entries.location import lacks_locator
from robot.judging.evaluation.evaluator import condition_holds
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Line, Result, Results
from robot.judging.suggestions.differences import Disputes
from robot.judging.suggestions.losses import find_losses, loss_rates
from robot.judging.suggestions.patterns import Suggestion
from robot.judging.suggestions.trials import suggest_for_entry
from robot.language import Phrase
from robot.radio.locators import is_locator, is_within

_MIN_LOGS_FOR_UNIQUES = 3  # with fewer logs, calls that appear in only one log are normal
_FLAGGED_FINDINGS = ("operator_count", "category_changed", "category_differs", "category_unknown", "power_unclear")


class JudgeWarning(Struct, frozen=True):
    """A warning to the judges about one station."""

    call: str
    phrase: Phrase
    suggestion: Suggestion | None = None  # the command that would fix the problem


def find_warnings(results: Results) -> list[JudgeWarning]:
    """Return the warnings about every entry.

    They cover suggested corrections, logs that cost many QSOs, corrections of logs that were then resent, many calls
    that nobody else logged, and questionable categories, locations and own calls.
    """
    disputes = Disputes(results)
    rates, suggested, no_log_lines = {}, {}, {}
    for result in results.entries:  # one pass, because the partners' lines are scattered in memory
        disputed = disputes.sides_of(result)
        rates[result] = loss_rates(result, disputed)
        suggested[result] = suggest_for_entry(result, disputed, results)
        no_log_lines[result] = [line for line in result.irregular if line.verdict == "no_log"]
    losses = find_losses(results, disputes, rates)
    absent = count_absent_stations(no_log_lines.values())
    directory = StationDirectory(results.rules)
    warnings = list(_resent_log_warnings(results))
    for result in results.entries:
        call, suggestions = result.entry.call, suggested[result]
        warnings += [JudgeWarning(call, suggestion.phrase, suggestion) for suggestion in suggestions]
        # A loss needs no warning of its own if the suggestions explain most of it.
        if (loss := losses.get(result)) and 2 * sum(suggestion.restores for suggestion in suggestions) <= loss.qsos:
            warnings.append(JudgeWarning(call, loss.phrase))
        uniques = sorted({line.qso.call for line in no_log_lines[result] if absent[line.qso.call] == 1})
        if len(results.entries) >= _MIN_LOGS_FOR_UNIQUES and len(uniques) >= max(5, result.claimed // 10):
            warnings.append(JudgeWarning(call, Phrase("digest.doubt.uniques", count=len(uniques), calls=uniques[:10])))
        phrases = [*_log_warnings(result, directory), *_entry_warnings(result, directory)]
        if not suggestions:
            phrases += _own_call_warnings(result)
        warnings += [JudgeWarning(call, phrase) for phrase in phrases]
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


def _resent_log_warnings(results: Results) -> Iterator[JudgeWarning]:
    """Yield a warning for each correction whose log was then resent, saying whether it still applies."""
    journal = {decision.number: decision for decision in results.journal}
    calls = {result.entry.submitted_call: result.entry.call for result in results.entries}
    for filing in results.filings:
        for key, numbers in (("corrections.carried", filing.carried), ("corrections.lapsed", filing.lapsed)):
            for number in numbers:
                what = Phrase(f"corrections.verbs.{journal[number].verb}", number=number, value=journal[number].value)
                phrase = Phrase(key, decision=what, file=filing.log.file, version=str(filing.order + 1))
                if number in filing.lapsed and (new_call := corrected_call(journal[number], results.rules)):
                    phrase = Phrase("corrections.other_sender", decision=what, call=new_call)
                yield JudgeWarning(calls.get(filing.log.call, filing.log.call), phrase)
    for decision in in_force(results.journal):
        new_call = corrected_call(decision, results.rules)
        bands = [filing.log.band for filing in results.filings if filing.log.call in (decision.call, new_call)]
        if new_call in calls and decision.call not in calls and len(set(bands)) < len(bands):
            yield JudgeWarning(new_call, Phrase("corrections.replaced", old=decision.call, number=decision.number))


def _log_warnings(result: Result, directory: StationDirectory) -> Iterator[Phrase]:
    """Yield warnings about what the robot assumed for the entry's log, or could not decide."""
    entry, rules = result.entry, directory.rules
    if lacks_locator(entry, directory):
        yield Phrase("corrections.no_locator", call=entry.call)
    if entry.logs[0].format != "edi" and (stated := location_of(entry.logs[0], rules)) != entry.location:
        yield Phrase("corrections.location", stated=stated, sent=entry.location)
    for finding in entry.findings:
        if finding.code == "other_part_sent":
            yield Phrase("corrections.other_part", count=finding.count, **finding.params)
    if rules.checking.systematic_run:
        for run in undecided_runs(result.lines, rules):
            partners = sorted({line.partner.own for line in run if line.partner})
            yield Phrase("corrections.undecided_run", count=len(run), calls=partners, line=str(run[0].qso.line))


def _entry_warnings(result: Result, directory: StationDirectory) -> Iterator[Phrase]:
    """Yield warnings about the entry's automatic disqualification, flags, region and category."""
    entry, rules = result.entry, directory.rules
    if result.removal and not latest_decision(entry.decisions, "disqualify"):
        yield result.removal
    if latest_decision(entry.decisions, "category", "checklog", "region"):
        return  # a judge has already reviewed the entry
    for flag in rules.flags:
        if entry.category and condition_holds(flag.when, entry, directory):
            yield Phrase("digest.doubt.flag", reason=flag.reason)
    for name, region in rules.regions.items():
        inside = name in entry.regions
        if region.outline and is_locator(entry.location) and is_within(entry.location, region.outline) != inside:
            key = "standings.locator_outside" if inside else "standings.locator_inside"
            yield Phrase(key, locator=entry.location, region=region.title)
    for finding in entry.findings:
        if finding.code in _FLAGGED_FINDINGS:
            yield Phrase(f"findings.{finding.code}.problem", **finding.params)


def _own_call_warnings(result: Result) -> Iterator[Phrase]:
    """Yield a warning for each own call that the lines give and a partner logged, if the header gives another."""
    if any(finding.code == "own_call_differs" for finding in result.entry.findings):
        for call in sorted(
            {line.qso.differing_own_call for line in result.lines if _partner_logged_signed_call(line)} - {""}
        ):
            yield Phrase("standings.signed_otherwise", call=call)


def _partner_logged_signed_call(line: Line) -> bool:
    """Return True if the partner logged the own call written on this line, and the header gives another."""
    return bool(line.partner and line.own != line.partner.qso.call == line.qso.differing_own_call)
