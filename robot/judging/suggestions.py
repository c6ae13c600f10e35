"""Faults that run through a whole log, found from its partners' logs, and what mending each would restore."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing, Line, Result, Results
from robot.judging.patterns import Suggestion, is_settled, patterns

_TRIED = 8  # of one partner's unpaired lines, which bounds the work on absurd logs


def suggestions(results: Results) -> list[Suggestion]:
    disputed = {
        result: [line for line in result.irregular if line.verdict != "no_log" and not is_settled(line)]
        for result in results.entries
    }
    unpaired: defaultdict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in (line for lines in disputed.values() for line in lines if line.partner is None):
        unpaired[line.own, line.qso.call].append(line)
    found: list[Suggestion] = []
    for result, lines in disputed.items():
        pairs = [(line, other) for line in lines if (other := line.partner or _witness(line, unpaired))]
        if not result.entry.listener and (offered := patterns(result, pairs, results.rules)):
            found += _tried(offered, result, results)
    return found


def _witness(line: Line, unpaired: dict[tuple[str, str], list[Line]]) -> Line | None:
    """Two faults at once keep lines from pairing, but the partner's exchange is still copied right."""
    others = unpaired.get((line.qso.call, line.own), [])[:_TRIED]
    return next((other for other in others if other is not line and other.qso.sent == line.qso.received), None)


def _tried(offered: list[Suggestion], result: Result, results: Results) -> Iterator[Suggestion]:
    """Those that help, each with its count: the log is judged again, against its partners' lines about it."""
    call = result.entry.call
    filings = list(_around(result, results.filings))
    last, time = max((decision.number for decision in results.journal), default=0), results.rules.calendar.end

    def credits(taken: Sequence[Suggestion]) -> Counter[tuple[str, int]]:
        trial = [
            Decision(number=number, verb=one.verb, call=call, value=one.value, reason="", author="", time=time)
            for number, one in enumerate(taken, last + 1)
        ]
        entries = judge_filings(filings, results.rules, [*results.journal, *trial]).entries
        lines = next(entry.lines for entry in entries if entry.entry.call == call)
        sides = ((line, side) for line in lines for side in (line, line.partner))
        return Counter((line.file, line.qso.line) for line, side in sides if side and side.verdict == "ok")

    def change(before: Counter[tuple[str, int]], after: Counter[tuple[str, int]]) -> tuple[int, int]:
        return len(after - before), len(before - after)

    now, mended = credits([]), credits(offered)
    for one in offered:
        others = [other for other in offered if other is not one]
        by_itself = change(now, credits([one]) if others else mended)
        together = change(credits(others), mended) if others else by_itself
        restores, costs = best = max(by_itself, together, key=lambda pair: pair[0] - pair[1])
        if restores > costs:
            yield replace(one, restores=restores, costs=costs, alone=best == by_itself)


def _around(result: Result, filings: Sequence[Filing]) -> Iterator[Filing]:
    """The entry's own files, and of each partner's only the lines that concern it."""
    call = result.entry.call
    partners = {line.partner.own if line.partner else line.qso.call for line in result.lines}
    miscopies = {line.partner.qso.call for line in result.lines if line.partner}
    for filing in filings:
        if filing.log.call == call:
            yield filing
        elif filing.log.call in partners:
            qsos = tuple(qso for qso in filing.log.qsos if qso.call == call or qso.call in miscopies)
            yield replace(filing, log=replace(filing.log, qsos=qsos))
