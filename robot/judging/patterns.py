"""The ways in which a whole log can disagree with its partners', each with the command that would mend it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_low
from typing import Literal

from msgspec import Struct

from robot.judging.corrections import Correction, correctable, values_on
from robot.judging.model import Line, Result
from robot.judging.redating import DAY
from robot.language import Phrase
from robot.radio.bands import Band
from robot.radio.exchange import BLANKS
from robot.regulation.calendar import Calendar
from robot.regulation.schema import Rules

_ENOUGH = 3  # lines, to call something a pattern
_MOST = 0.7  # of the lines concerned
_HOUR = 60

# A line, and the partner's line that tells of the same QSO.
Pairs = Sequence[tuple[Line, Line]]


class Suggestion(Struct, frozen=True):
    """A judge's command that the robot would offer, and why."""

    call: str
    verb: Literal["shift", "correct"]
    value: str
    fault: Phrase
    restores: int = 0  # QSOs that it gives back, to this station or its partner
    costs: int = 0  # QSOs that count as things stand, and would not
    alone: bool = True  # false if it restores them only with the log's other suggestions

    @property
    def phrase(self) -> Phrase:
        key = "corrections.restores" if self.alone else "corrections.restores_together"
        gain = Phrase(key, fault=self.fault, count=self.restores)
        return Phrase("corrections.costs", gain=gain, count=self.costs) if self.costs else gain


def patterns(result: Result, pairs: Pairs, rules: Rules) -> list[Suggestion]:
    """`pairs` are its lines in dispute. What each command would restore is not counted yet."""
    if not _is_pattern(pairs, len(pairs)):
        return []
    return [
        *_times(result, pairs, rules),
        *(one for what in correctable(rules) for one in _values(what, result, pairs, rules)),
    ]


def is_settled(line: Line) -> bool:
    """A mode that the contest lacks is in dispute, even where modes are not compared."""
    return line.agreed and line.verdict != "not_allowed"


def _is_pattern(pairs: Pairs, among: int) -> bool:
    # Against a single partner there is no telling whose log is wrong.
    return len(pairs) >= max(_ENOUGH, _MOST * among) and len({other.own for _, other in pairs}) > 1


def _times(result: Result, pairs: Pairs, rules: Rules) -> Iterator[Suggestion]:
    call, tolerance = result.entry.call, rules.checking.tolerance_minutes
    gaps = [other.minute - line.minute for line, other in pairs]
    middle = median_low(gaps)
    shift = middle + median_low(_but_for_days(gap - middle) for gap in gaps)
    hours = round(shift / _HOUR) * _HOUR
    if abs(shift - hours) <= min(tolerance, 1):  # a wrong date or zone, on a clock that is as good as any
        shift = hours
    clock = _but_for_days(shift)
    on_time = [pair for pair, gap in zip(pairs, gaps, strict=True) if abs(_but_for_days(gap - shift)) <= tolerance]
    agreeing = [(line, other) for line, other in on_time if abs(other.minute - line.minute - shift) <= tolerance]
    kept_out = _kept_out(on_time, clock, rules.calendar)
    if abs(shift) <= tolerance and len(kept_out) < _ENOUGH:
        return
    # Two stations that both keep local time agree with each other, which speaks for neither.
    among = len(pairs) + sum(line.agreed and bool(line.tour) for line in result.lines)
    # They are misdated if the whole log is at fault: a few are the entrant's own loss.
    never_turns = len({line.qso.minute // DAY for line in result.lines}) == 1
    misdated = kept_out if _is_pattern(kept_out, 0 if never_turns else among) else []
    is_one_shift = _is_pattern(agreeing, among) and len(on_time) - len(agreeing) < _ENOUGH and abs(shift) > tolerance
    if misdated and (not is_one_shift or any("date" in line.qso.unread for line, _ in misdated)):
        yield from _shift(call, clock, on_time, among, tolerance)
        correction = Correction("date", rules.calendar.start.date().isoformat())
        yield Suggestion(call, "correct", str(correction), Phrase("corrections.dates", count=len(misdated)))
    else:
        yield from _shift(call, shift, agreeing, among, tolerance)


def _shift(call: str, shift: int, agreeing: Pairs, among: int, tolerance: int) -> Iterator[Suggestion]:
    if abs(shift) > tolerance and _is_pattern(agreeing, among):
        if shift % DAY:
            fault = Phrase("digest.doubt.clock", minutes=f"{shift:+}")
        else:
            fault = Phrase("corrections.date", days=abs(shift) // DAY, minutes=f"{shift:+}")
        yield Suggestion(call, "shift", f"{shift:+}", fault)


def _kept_out(on_time: Pairs, clock: int, calendar: Calendar) -> Pairs:
    """The lines that only their date keeps out."""
    return [
        (line, other)
        for line, other in on_time
        if "date" in line.qso.unread or (other.tour and line.minute + clock not in calendar.tour_by_minute)
    ]


def _but_for_days(minutes: int) -> int:
    return (minutes + DAY // 2) % DAY - DAY // 2


def _values(what: str, result: Result, pairs: Pairs, rules: Rules) -> Iterator[Suggestion]:
    olds = values_on([line.qso for line, _ in pairs], what, rules)
    news = values_on([other.qso for _, other in pairs], what, rules, copied=True)
    if what == "mode" and not rules.checking.compare_modes:  # then any of the contest's modes will do
        usual = max(rules.qso.modes, key=news.count)
        news = [usual if new in rules.qso.modes else new for new in news]
    if olds == news:
        return
    votes = list(zip(olds, news, strict=True))
    found = {}
    for (old, new), count in Counter([vote for vote in votes if vote[0] != vote[1]]).items():
        if count < _ENOUGH or new in BLANKS or count < _MOST * olds.count(old):
            continue
        voters = [pair for pair, vote in zip(pairs, votes, strict=True) if vote == (old, new)]
        values = values_on([line.qso for line in result.lines], what, rules)
        right = sum(is_settled(line) for line, value in zip(result.lines, values, strict=True) if value == old)
        if _is_pattern(voters, right + olds.count(old)):
            found[old, new] = {old, new, *BLANKS}.issuperset(values)
    for (old, new), throughout in found.items():
        correction = Correction(what, new, "" if throughout and len(found) == 1 else old)
        yield Suggestion(result.entry.call, "correct", str(correction), _fault(what, old, new, rules))


def _fault(what: str, old: str, new: str, rules: Rules) -> Phrase:
    if what == "band":
        return Phrase("corrections.band", old=old if old in BLANKS else Band(old), new=Band(new))
    if what == "mode":
        return Phrase("corrections.mode", old=old, new=new)
    field = rules.exchange[rules.field_index[what]]
    return Phrase("corrections.part", part=field.label, old=old, new=new)
