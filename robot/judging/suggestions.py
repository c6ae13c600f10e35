"""Faults that run through a whole log, found from its partners' logs, and what mending each would restore."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import median_low
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from robot.judging.contest import judge_filings
from robot.judging.corrections import Correction, correctable, values_on
from robot.judging.decisions import Decision
from robot.judging.model import Filing, Line, Result, Results
from robot.language import Phrase
from robot.radio.bands import Band
from robot.radio.exchange import BLANKS
from robot.regulation.schema import Rules

_ENOUGH = 3  # lines, to call something a pattern
_MOST = 0.7  # of the lines concerned
_HOUR, _DAY = 60, 24 * 60
_TRIED = 8  # of one partner's unpaired lines, which bounds the work on absurd logs

# A line, and the partner's line that tells of the same QSO.
_Pairs = Sequence[tuple[Line, Line]]


class Suggestion(Struct, frozen=True):
    """A judge's command that the robot would offer, and why."""

    call: str
    verb: Literal["shift", "correct"]
    value: str
    fault: Phrase
    restores: int = 0  # QSOs that it gives back, to this station or its partner
    alone: bool = True  # false if it restores them only with the log's other suggestions

    @property
    def phrase(self) -> Phrase:
        key = "corrections.restores" if self.alone else "corrections.restores_together"
        return Phrase(key, fault=self.fault, count=self.restores)


def suggestions(results: Results) -> list[Suggestion]:
    disputed = {result: [line for line in result.irregular if not line.agreed] for result in results.entries}
    unpaired: defaultdict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in (line for lines in disputed.values() for line in lines if line.partner is None):
        unpaired[line.own, line.qso.call].append(line)
    found: list[Suggestion] = []
    for result, lines in disputed.items():
        pairs = [(line, other) for line in lines if (other := line.partner or _witness(line, unpaired))]
        if _is_pattern(pairs, len(pairs)) and not result.entry.listener:
            offered = [*_shift(result, pairs, results.rules), *_corrections(result, pairs, results.rules)]
            found += _tried(offered, result, results) if offered else []
    return found


def _witness(line: Line, unpaired: dict[tuple[str, str], list[Line]]) -> Line | None:
    """Two faults at once keep lines from pairing, but the partner's exchange is still copied right."""
    others = unpaired.get((line.qso.call, line.own), [])[:_TRIED]
    return next((other for other in others if other is not line and other.qso.sent == line.qso.received), None)


def _is_pattern(pairs: _Pairs, among: int) -> bool:
    # Against a single partner there is no telling whose log is wrong.
    return len(pairs) >= max(_ENOUGH, _MOST * among) and len({other.own for _, other in pairs}) > 1


def _shift(result: Result, pairs: _Pairs, rules: Rules) -> Iterator[Suggestion]:
    tolerance = rules.checking.tolerance_minutes
    shift = median_low(other.minute - line.minute for line, other in pairs)
    hours = round(shift / _HOUR) * _HOUR
    if abs(shift - hours) <= min(tolerance, 1):  # a wrong date or zone, on a clock that is as good as any
        shift = hours
    agreeing = [(line, other) for line, other in pairs if abs(other.minute - line.minute - shift) <= tolerance]
    if abs(shift) > tolerance and _is_pattern(agreeing, len(pairs) + sum(line.agreed for line in result.lines)):
        if shift % _DAY:
            fault = Phrase("digest.doubt.clock", minutes=f"{shift:+}")
        else:
            fault = Phrase("corrections.date", days=abs(shift) // _DAY, minutes=f"{shift:+}")
        yield Suggestion(result.entry.call, "shift", f"{shift:+}", fault)


def _corrections(result: Result, pairs: _Pairs, rules: Rules) -> Iterator[Suggestion]:
    mine, theirs = [line.qso for line, _ in pairs], [other.qso for _, other in pairs]
    for what in correctable(rules):
        olds = values_on(mine, what, rules)
        votes = list(zip(olds, values_on(theirs, what, rules, copied=True), strict=True))
        for (old, new), count in Counter([vote for vote in votes if vote[0] != vote[1]]).items():
            if count < _ENOUGH or new in BLANKS or count < _MOST * olds.count(old):
                continue
            voters = [pair for pair, vote in zip(pairs, votes, strict=True) if vote == (old, new)]
            values = values_on([line.qso for line in result.lines], what, rules)
            agreed = sum(line.agreed for line, value in zip(result.lines, values, strict=True) if value == old)
            if _is_pattern(voters, agreed + olds.count(old)):
                throughout = {old, new, *BLANKS}.issuperset(values)
                correction = Correction(what, new, "" if throughout else old)
                yield Suggestion(result.entry.call, "correct", str(correction), _fault(what, old, new, rules))


def _fault(what: str, old: str, new: str, rules: Rules) -> Phrase:
    if what == "band":
        return Phrase("corrections.band", old=old if old in BLANKS else Band(old), new=Band(new))
    if what == "mode":
        return Phrase("corrections.mode", old=old, new=new)
    field = rules.exchange[rules.field_index[what]]
    return Phrase("corrections.part", part=field.title or Phrase(f"words.field.{field.kind}"), old=old, new=new)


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

    def gain(before: Counter[tuple[str, int]], after: Counter[tuple[str, int]]) -> int:
        return len(after - before) - len(before - after)

    now, mended = credits([]), credits(offered)
    for one in offered:
        others = [other for other in offered if other is not one]
        by_itself = gain(now, credits([one]) if others else mended)
        together = gain(credits(others), mended) if others else by_itself
        if max(by_itself, together) > 0:
            yield replace(one, restores=max(by_itself, together), alone=by_itself >= together)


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
