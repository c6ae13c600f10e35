"""What a judge would want pointed out: things that no single verdict shows."""

from collections.abc import Iterator
from statistics import median_low

from msgspec import Struct

from robot.judging.conditions import holds
from robot.judging.contest import absent_stations
from robot.judging.decisions import latest
from robot.judging.model import Result, Results
from robot.language import Phrase
from robot.radio.locators import is_locator, is_within

_ENOUGH = 3  # lines or logs, to call something a pattern
_ENOUGH_FOR_RATE = 10
_OWN_FAULTS = ("not_in_log", "busted_call", "busted_exchange", "band_mismatch", "mode_mismatch", "time_mismatch")


class Doubt(Struct, frozen=True):
    call: str
    phrase: Phrase
    shift: int = 0  # the minutes that would mend a wrong clock


def doubts(results: Results) -> list[Doubt]:
    absent = absent_stations(result.lines for result in results.entries)
    usual_rate = median_low([_fault_rate(result) for result in results.entries] or [0])
    found: list[Doubt] = []
    for result in results.entries:
        call = result.entry.call
        if shift := clock_shift(result, results.rules.checking.tolerance_minutes):
            found.append(Doubt(call, Phrase("digest.doubt.clock", minutes=f"{shift:+}"), shift))
        elif result.claimed >= _ENOUGH_FOR_RATE and _fault_rate(result) >= max(25, 3 * usual_rate):
            found.append(Doubt(call, Phrase("digest.doubt.errors", percent=_fault_rate(result), usual=usual_rate)))
        uniques = sorted({line.qso.call for line in result.lines if absent[line.qso.call] == 1})
        if len(results.entries) >= _ENOUGH and len(uniques) >= max(5, result.claimed // 10):
            found.append(Doubt(call, Phrase("digest.doubt.uniques", count=len(uniques), calls=uniques[:10])))
        found += [Doubt(call, phrase) for phrase in _about_the_entry(result, results)]
    return found


def missing_logs(results: Results) -> list[tuple[str, int]]:
    """Stations that several entrants worked and that sent no log, the most worked first."""
    absent = absent_stations(result.lines for result in results.entries)
    return sorted(((call, logs) for call, logs in absent.items() if logs >= 2), key=lambda pair: (-pair[1], pair[0]))


def confirmed_percent(results: Results) -> int:
    claimed = sum(result.claimed for result in results.entries)
    return 100 * sum(result.confirmed for result in results.entries) // (claimed or 1)


def clock_shift(result: Result, tolerance: int) -> int:
    """The minutes to add to a log whose clock is off throughout, or 0."""
    paired = [(line.partner.minute - line.minute, line.partner.own) for line in result.lines if line.partner]
    shift = median_low([gap for gap, _ in paired] or [0])
    agreeing = [station for gap, station in paired if abs(gap - shift) <= tolerance]
    # Against a single partner there is no telling whose clock is wrong.
    is_pattern = len(agreeing) >= max(_ENOUGH, 0.7 * len(paired)) and len(set(agreeing)) > 1
    return shift if is_pattern and abs(shift) > tolerance else 0


def _fault_rate(result: Result) -> int:
    return 100 * sum(line.verdict in _OWN_FAULTS for line in result.lines) // (result.claimed or 1)


def _about_the_entry(result: Result, results: Results) -> Iterator[Phrase]:
    entry = result.entry
    if result.removal and not latest(entry.decisions, "disqualify"):
        yield result.removal
    if latest(entry.decisions, "category", "checklog", "region"):
        return  # a judge has looked at it
    for flag in results.rules.flags:
        if entry.category and holds(flag.when, entry):
            yield Phrase("digest.doubt.flag", reason=flag.reason)
    for name, region in results.rules.regions.items():
        inside = name in entry.regions
        if region.outline and is_locator(entry.location) and is_within(entry.location, region.outline) != inside:
            key = "standings.locator_outside" if inside else "standings.locator_inside"
            yield Phrase(key, locator=entry.location, region=region.title)
    for finding in entry.findings:
        if finding.code in ("operator_count", "category_changed", "category_differs", "category_unknown"):
            yield Phrase(f"findings.{finding.code}.problem", **finding.params)
