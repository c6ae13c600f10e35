"""Suggest corrections for faults in a whole log, and count what each would restore by judging the log again."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing, Line, Result, Results
from robot.judging.suggestions.patterns import Suggestion, detect_patterns, is_undisputed

_MAX_CANDIDATE_LINES = 8  # unpaired lines tried for each partner; limits the work on pathological logs


def suggest_corrections(results: Results) -> list[Suggestion]:
    """Return the `shift` and `correct` commands that would restore more QSOs than they lose, for all entries."""
    disputed = {
        result: [line for line in result.irregular if line.verdict != "no_log" and not is_undisputed(line)]
        for result in results.entries
    }
    unpaired: defaultdict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in (line for lines in disputed.values() for line in lines if line.partner is None):
        unpaired[line.own, line.qso.call].append(line)
    useful: list[Suggestion] = []
    for result, lines in disputed.items():
        pairs = [(line, other) for line in lines if (other := line.partner or _probable_partner(line, unpaired))]
        if not result.entry.listener and (candidates := detect_patterns(result, pairs, results.rules)):
            useful += _evaluate_candidates(candidates, result, results)
    return useful


def changes_a_prize(results: Results, suggestions: Sequence[Suggestion]) -> bool:
    """Return True if accepting these suggestions would change who gets an award for a place.

    This judges the whole contest again. Pass all of one station's suggestions together, since one may need another.
    """
    corrected = judge_filings(results.filings, results.rules, _journal_with(suggestions, results))
    return _prizes(corrected) != _prizes(results)


def _prizes(results: Results) -> set[tuple[str, str, str, int]]:
    """Return the call, kind, standing and place of each award for a place."""
    return {
        (result.entry.call, grant.award.kind, grant.placing.table.standing.id, grant.placing.row.place)
        for result in results.entries
        for grant in result.awards
        if grant.placing and grant.award.places
    }


def _journal_with(suggestions: Sequence[Suggestion], results: Results) -> list[Decision]:
    """Return the journal as it would be if a judge accepted these suggestions."""
    last_number, time = max((decision.number for decision in results.journal), default=0), results.rules.calendar.end
    accepted = (
        Decision(number=number, verb=one.verb, call=one.call, value=one.value, reason="", author="", time=time)
        for number, one in enumerate(suggestions, last_number + 1)
    )
    return [*results.journal, *accepted]


def _probable_partner(line: Line, unpaired: dict[tuple[str, str], list[Line]]) -> Line | None:
    """Return an unpaired line of the partner whose sent exchange this line received, or None.

    Two faults at once prevent pairing, but the partner's exchange is still copied correctly.
    """
    others = unpaired.get((line.qso.call, line.own), [])[:_MAX_CANDIDATE_LINES]
    return next((other for other in others if other is not line and other.qso.sent == line.qso.received), None)


def _evaluate_candidates(candidates: list[Suggestion], result: Result, results: Results) -> Iterator[Suggestion]:
    """Yield the candidates that restore more QSOs than they lose, with both counts filled in.

    The log is judged again with each candidate, against its partners' lines about it.
    """
    call = result.entry.call
    filings = list(_relevant_filings(result, results.filings))

    def confirmed_sides(applied: Sequence[Suggestion]) -> Counter[tuple[str, int]]:
        """Judge with these suggestions applied. Count, for each of the entry's lines, its sides that are `ok`."""
        entries = judge_filings(filings, results.rules, _journal_with(applied, results)).entries
        lines = next(entry.lines for entry in entries if entry.entry.call == call)
        sides = ((line, side) for line in lines for side in (line, line.partner))
        return Counter((line.file, line.qso.line) for line, side in sides if side and side.verdict == "ok")

    def change(before: Counter[tuple[str, int]], after: Counter[tuple[str, int]]) -> tuple[int, int]:
        """Return the numbers of QSOs that are restored and lost."""
        return len(after - before), len(before - after)

    current, with_all = confirmed_sides([]), confirmed_sides(candidates)
    for suggestion in candidates:
        others = [other for other in candidates if other is not suggestion]
        by_itself = change(current, confirmed_sides([suggestion]) if others else with_all)
        together = change(confirmed_sides(others), with_all) if others else by_itself
        restores, costs = best = max(by_itself, together, key=lambda pair: pair[0] - pair[1])
        if restores > costs:
            yield replace(suggestion, restores=restores, costs=costs, alone=best == by_itself)


def _relevant_filings(result: Result, filings: Sequence[Filing]) -> Iterator[Filing]:
    """Yield the entry's own files, and each partner's files reduced to the lines about this entry."""
    call = result.entry.call
    partners = {line.partner.own if line.partner else line.qso.call for line in result.lines}
    miscopies = {line.partner.qso.call for line in result.lines if line.partner}
    for filing in filings:
        if filing.log.call == call:
            yield filing
        elif filing.log.call in partners:
            qsos = tuple(qso for qso in filing.log.qsos if qso.call == call or qso.call in miscopies)
            yield replace(filing, log=replace(filing.log, qsos=qsos))
