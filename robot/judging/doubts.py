"""What a judge would want pointed out: things that no single verdict shows."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median_low

from msgspec import Struct

from robot.judging.contest import absent_stations
from robot.judging.decisions import latest
from robot.judging.directory import Directory
from robot.judging.model import Line, Result, Results
from robot.judging.patterns import Suggestion
from robot.judging.sheet import holds
from robot.judging.suggestions import suggestions
from robot.language import Phrase
from robot.radio.locators import is_locator, is_within

_ENOUGH = 3  # logs, to call something a pattern
_ENOUGH_FOR_RATE = 10
_OWN_FAULTS = ("not_in_log", "busted_call", "busted_exchange", "band_mismatch", "mode_mismatch", "time_mismatch")


class Doubt(Struct, frozen=True):
    call: str
    phrase: Phrase
    suggestion: Suggestion | None = None  # the command that would mend it


def doubts(results: Results) -> list[Doubt]:
    rates, missing = {}, {}
    for result in results.entries:
        lost = result.lost
        rates[result] = 100 * sum(line.verdict in _OWN_FAULTS for line in lost) // (result.claimed or 1)
        missing[result] = [line for line in lost if line.verdict == "no_log"]
    absent, usual_rate = absent_stations(missing.values()), median_low(rates.values() or [0])
    offered: defaultdict[str, list[Suggestion]] = defaultdict(list)
    for suggestion in suggestions(results):
        offered[suggestion.call].append(suggestion)
    found: list[Doubt] = []
    for result, rate in rates.items():
        call = result.entry.call
        found += [Doubt(call, suggestion.phrase, suggestion) for suggestion in offered[call]]
        if not offered[call] and result.claimed >= _ENOUGH_FOR_RATE and rate >= max(25, 3 * usual_rate):
            found.append(Doubt(call, Phrase("digest.doubt.errors", percent=rate, usual=usual_rate)))
        uniques = sorted({line.qso.call for line in missing[result] if absent[line.qso.call] == 1})
        if len(results.entries) >= _ENOUGH and len(uniques) >= max(5, result.claimed // 10):
            found.append(Doubt(call, Phrase("digest.doubt.uniques", count=len(uniques), calls=uniques[:10])))
        found += [Doubt(call, phrase) for phrase in _about_the_entry(result, results)]
    return found


def missing_logs(results: Results) -> list[tuple[str, int]]:
    """Stations that several entrants worked and that sent no log, the most worked first."""
    absent = absent_stations(result.lost for result in results.entries)
    return sorted(((call, logs) for call, logs in absent.items() if logs >= 2), key=lambda pair: (-pair[1], pair[0]))


def sound_qsos(result: Result) -> int:
    """Those confirmed, and those with absent stations that the rule file credits."""
    return result.confirmed + sum(line.verdict == "no_log" for line in result.contacts)


def confirmed_percent(results: Results) -> int:
    claimed = sum(result.claimed for result in results.entries)
    return 100 * sum(map(sound_qsos, results.entries)) // (claimed or 1)


def _about_the_entry(result: Result, results: Results) -> Iterator[Phrase]:
    entry = result.entry
    if result.removal and not latest(entry.decisions, "disqualify"):
        yield result.removal
    if latest(entry.decisions, "category", "checklog", "region"):
        return  # a judge has looked at it
    for flag in results.rules.flags:
        if entry.category and holds(flag.when, entry, Directory(results.rules)):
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
        for call in sorted({line.qso.signed for line in result.lines if _is_known_by_its_lines(line)} - {""}):
            yield Phrase("standings.signed_otherwise", call=call)


def _is_known_by_its_lines(line: Line) -> bool:
    return bool(line.partner and line.own != line.partner.qso.call == line.qso.signed)
