"""Suggest corrections for faults in a whole log, and count what each would restore by judging the log again."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

from msgspec.structs import replace

from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.entries.corrections import corrected_call
from robot.judging.model import Filing, Result, Results
from robot.judging.suggestions.differences import Disputes, Pairs, Sides
from robot.judging.suggestions.patterns import Effect, Suggestion, detect_patterns


class _Trial(NamedTuple):
    """An entry as judged with some corrections."""

    result: Result
    credit: Counter[tuple[str, int]]  # for each of its lines, how far the QSO counts for the two stations

    def effect_of(self, corrected: "_Trial") -> Effect:
        """Return what changes from this trial to the `corrected` one."""
        after = corrected.result
        restores, costs = len(corrected.credit - self.credit), len(self.credit - corrected.credit)
        points = after.score.total - self.result.score.total
        return Effect(restores, costs, points, after.status, after.entry.category_id)


def suggest_corrections(results: Results) -> list[Suggestion]:
    """Return the `shift` and `correct` commands that would gain more than they cost, for all entries."""
    disputes = Disputes(results)
    return [one for result in results.entries for one in suggest_for_entry(result, disputes.sides_of(result), results)]


def suggest_for_entry(result: Result, disputed: list[Sides], results: Results) -> list[Suggestion]:
    """Return the commands for one entry that would gain more than they cost, given its disputed QSOs."""
    # A line that is charged to the partner's systematic error is no evidence against this log.
    pairs = [
        (line, other)
        for line, other in disputed
        if line and other and not (other.verdict == "systematic_error" and line.tour)
    ]
    candidates = [
        one for one in detect_patterns(result, pairs, results.rules) if not _takes_a_call(one, result, results)
    ]
    return list(_evaluate_candidates(candidates, result, pairs, results)) if candidates else []


def changed_prize_winners(results: Results, suggestions: Sequence[Suggestion]) -> set[str]:
    """Return the calls that would gain or lose an award for a place if these suggestions were accepted.

    This judges the whole contest again. Pass all of one station's suggestions together, since one may need another.
    """
    with closing(judge_filings(results.filings, results.rules, _journal_with(suggestions, results))) as corrected:
        return {call for call, *_ in _prizes(corrected) ^ _prizes(results)}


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


def _new_call(suggestion: Suggestion, results: Results) -> str:
    """Return the call that the suggestion gives to its station, or ""."""
    return corrected_call(_journal_with([suggestion], results)[-1], results.rules)


def _takes_a_call(suggestion: Suggestion, result: Result, results: Results) -> bool:
    """Return True if the suggestion gives the entry a call that already has a log for one of its bands."""
    call, bands = _new_call(suggestion, results), {log.band for log in result.entry.logs}
    return any(log.call == call and log.band in bands for other in results.entries for log in other.entry.logs)


def _evaluate_candidates(
    candidates: list[Suggestion], result: Result, pairs: Pairs, results: Results
) -> Iterator[Suggestion]:
    """Yield the candidates that gain more than they cost, with their effect filled in.

    The log is judged again with each candidate, against its partners' lines about it.
    """
    call = result.entry.submitted_call
    filings = list(_relevant_filings(result, pairs, results))

    def judge_with(applied: Sequence[Suggestion]) -> _Trial:
        entries = judge_filings(filings, results.rules, _journal_with(applied, results)).entries
        own = next(other for other in entries if other.entry.submitted_call == call)
        scoring = {line for other in entries for line in other.contacts}
        credit: Counter[tuple[str, int]] = Counter()
        for line in own.lines:
            # A confirmed QSO is worth more than one that is only credited, in full or in part.
            sides = filter(None, (line, line.partner))
            credit[line.file, line.qso.line] = sum((side in scoring) + (side.verdict == "ok") for side in sides)
        return _Trial(own, credit)

    current, with_all = judge_with([]), judge_with(candidates)
    for suggestion in candidates:
        others = [other for other in candidates if other is not suggestion]
        by_itself = current.effect_of(judge_with([suggestion]) if others else with_all)
        together = judge_with(others).effect_of(with_all) if others else by_itself
        best = max(by_itself, together, key=lambda effect: effect.restores - effect.costs)
        # The right call matters even if it changes no score, because it is printed on the certificates.
        is_free_gain = not best.costs and (best.points > 0 or _new_call(suggestion, results))
        if best.restores > best.costs or is_free_gain:
            yield replace(suggestion, effect=best, alone=best == by_itself)


def _relevant_filings(result: Result, pairs: Pairs, results: Results) -> Iterator[Filing]:
    """Yield the entry's own files, and each partner's files reduced to the lines about this entry."""
    entry = result.entry
    partners = {line.partner.own if line.partner else line.qso.call for line in result.lines}
    partners |= {other.entry.submitted_call for other in results.entries if other.entry.call in partners}
    spellings = {entry.call, *(other.qso.call for _, other in pairs)}
    for filing in results.filings:
        if filing.log.call == entry.submitted_call:
            yield filing
        elif filing.log.call in partners:
            qsos = tuple(qso for qso in filing.log.qsos if qso.call in spellings)
            yield replace(filing, log=replace(filing.log, qsos=qsos))
