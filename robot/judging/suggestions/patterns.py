"""Propose the command that would fix a wrong clock, date, call, band, mode or sent value in a whole log."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_low
from typing import Literal

from msgspec import Struct

from robot.judging.entries.corrections import Correction, correctable_fields, field_values
from robot.judging.model import Line, Result
from robot.judging.suggestions.differences import Pairs, is_undisputed
from robot.language import Phrase
from robot.logs.dates import MINUTES_PER_DAY
from robot.radio.bands import Band
from robot.radio.exchange import BLANKS, UNKNOWN
from robot.regulation.calendar import Calendar
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Number, Status

_MIN_PATTERN_LINES = 3
_MIN_PATTERN_SHARE = 0.7  # of the relevant lines
_MINUTES_PER_HOUR = 60
_MAX_SHOWN_VALUES = 3


class Effect(Struct, frozen=True):
    """What a correction would change."""

    restores: int = 0  # the number of QSOs that it restores, to this station or its partner
    costs: int = 0  # the number of QSOs that count now and would be lost
    points: Number = 0  # how much the station's own score would grow
    status: Status = "ranked"  # of the entry after the correction
    category: str = ""


class Suggestion(Struct, frozen=True):
    """A command that the robot suggests to the judges, with the fault that it fixes."""

    call: str
    verb: Literal["shift", "correct"]
    value: str
    fault: Phrase
    effect: Effect = Effect()
    alone: bool = True  # False if it has this effect only together with the log's other suggestions

    @property
    def restores(self) -> int:
        """Return the number of QSOs that the command restores."""
        return self.effect.restores

    @property
    def phrase(self) -> Phrase:
        """Return the message that describes the fault, what the command gains and costs, and the entry's status."""
        effect = self.effect
        if effect.restores:
            key = "corrections.restores" if self.alone else "corrections.restores_together"
        else:
            key = "corrections.adds_points" if effect.points > 0 else "corrections.adds_nothing"
        gain = Phrase(key, fault=self.fault, count=effect.restores, points=effect.points)
        balance = Phrase("corrections.costs" if effect.costs else "corrections.no_cost", gain=gain, count=effect.costs)
        return Phrase("corrections.outcome", balance=balance, status=self._status)

    @property
    def reason(self) -> Phrase:
        """Return the same effect in a few words, as a reason for the decision."""
        gain = Phrase("corrections.reason" if self.restores else "corrections.bare_reason", count=self.restores)
        return Phrase("corrections.full_reason", gain=gain, count=self.effect.costs, status=self._status)

    @property
    def _status(self) -> Phrase:
        return Phrase(f"corrections.status.{self.effect.status}", category=self.effect.category)


def detect_patterns(result: Result, pairs: Pairs, rules: Rules) -> list[Suggestion]:
    """Return a suggestion for each fault that repeats across the entry's disputed `pairs`.

    Their effect is not worked out yet.
    """
    suggestions = list(_time_suggestions(result, pairs, rules)) if _is_pattern(pairs, len(pairs)) else []
    fields = correctable_fields(rules)
    if _are_most_qsos(pairs, result) and "call" not in fields:  # a wrong own call is on every line
        fields.insert(0, "call")
    for what in fields if pairs else ():
        suggestions += _value_suggestions(what, result, pairs, rules)
    return suggestions


def _is_pattern(pairs: Pairs, total: int) -> bool:
    """Return True if the pairs are numerous enough, out of `total` lines, to show a fault of the whole log."""
    # With only one partner, it is impossible to tell whose log is wrong.
    return (
        len(pairs) >= max(_MIN_PATTERN_LINES, _MIN_PATTERN_SHARE * total) and len({other.own for _, other in pairs}) > 1
    )


def _are_most_qsos(pairs: Pairs, result: Result) -> bool:
    """Return True if these disputed pairs are most of the entry's QSOs that its partners also logged."""
    agreed = len(result.lines) - len(result.irregular)
    return len(pairs) >= _MIN_PATTERN_SHARE * (len(pairs) + agreed)


def _time_suggestions(result: Result, pairs: Pairs, rules: Rules) -> Iterator[Suggestion]:
    """Yield a clock shift or a date correction if the log's times differ consistently from its partners'."""
    call, tolerance = result.entry.submitted_call, rules.checking.tolerance_minutes
    gaps = [other.minute - line.minute for line, other in pairs]
    median_gap = median_low(gaps)
    shift = median_gap + median_low(_without_whole_days(gap - median_gap) for gap in gaps)
    whole_hours = round(shift / _MINUTES_PER_HOUR) * _MINUTES_PER_HOUR
    if abs(shift - whole_hours) <= min(tolerance, 1):  # the clock is accurate, but the date or time zone is wrong
        shift = whole_hours
    clock_error = _without_whole_days(shift)
    on_time = [
        pair for pair, gap in zip(pairs, gaps, strict=True) if abs(_without_whole_days(gap - shift)) <= tolerance
    ]
    agreeing = [(line, other) for line, other in on_time if abs(other.minute - line.minute - shift) <= tolerance]
    wrong_dates = _misdated_pairs(on_time, clock_error, rules.calendar)
    if abs(shift) <= tolerance and len(wrong_dates) < _MIN_PATTERN_LINES:
        return
    # Two stations that both log local time agree outside the contest, which proves neither right.
    total = len(pairs) + sum(line.agreed and bool(line.tour) for line in result.lines)
    # Suggest a date correction only if the whole log is at fault. A few wrong dates are the entrant's own loss.
    has_one_date = len({line.qso.minute // MINUTES_PER_DAY for line in result.lines}) == 1
    misdated = wrong_dates if _is_pattern(wrong_dates, 0 if has_one_date else total) else []
    is_one_shift = (
        _is_pattern(agreeing, total) and len(on_time) - len(agreeing) < _MIN_PATTERN_LINES and abs(shift) > tolerance
    )
    if misdated and (not is_one_shift or any("date" in line.qso.unread for line, _ in misdated)):
        yield from _shift_suggestion(call, clock_error, on_time, total, tolerance)
        correction = Correction("date", rules.calendar.start.date().isoformat())
        yield Suggestion(call, "correct", str(correction), Phrase("corrections.dates", count=len(misdated)))
    else:
        yield from _shift_suggestion(call, shift, agreeing, total, tolerance)


def _shift_suggestion(call: str, shift: int, agreeing: Pairs, total: int, tolerance: int) -> Iterator[Suggestion]:
    """Yield a `shift` suggestion if the shift exceeds the tolerance and enough pairs support it."""
    if abs(shift) > tolerance and _is_pattern(agreeing, total):
        if shift % MINUTES_PER_DAY:
            fault = Phrase("digest.doubt.clock", minutes=f"{shift:+}")
        else:
            fault = Phrase("corrections.date", days=abs(shift) // MINUTES_PER_DAY, minutes=f"{shift:+}")
        yield Suggestion(call, "shift", f"{shift:+}", fault)


def _misdated_pairs(on_time: Pairs, clock_error: int, calendar: Calendar) -> Pairs:
    """Return the pairs whose line has an unreadable date, or misses the contest only because of its date."""
    return [
        (line, other)
        for line, other in on_time
        if "date" in line.qso.unread or (other.tour and line.minute + clock_error not in calendar.tour_by_minute)
    ]


def _without_whole_days(minutes: int) -> int:
    """Return a time difference without its whole days, in the range of -12 to +12 hours."""
    return (minutes + MINUTES_PER_DAY // 2) % MINUTES_PER_DAY - MINUTES_PER_DAY // 2


def _value_suggestions(what: str, result: Result, pairs: Pairs, rules: Rules) -> Iterator[Suggestion]:
    """Yield a correction for each value of the field `what` that the partners consistently logged as another."""
    own_values = _values([line for line, _ in pairs], what, rules)
    partner_values = _values([other for _, other in pairs], what, rules, copied=True)
    if what == "mode" and not rules.checking.compare_modes:  # any mode of the contest is then acceptable
        usual = max(rules.qso.modes, key=partner_values.count)
        partner_values = [usual if new in rules.qso.modes else new for new in partner_values]
    if own_values == partner_values:
        return
    votes = list(zip(own_values, partner_values, strict=True))
    call = result.entry.submitted_call
    if what not in ("band", "mode") and (new := _constant_value(what, result, pairs, votes, rules)):
        olds = list(dict.fromkeys(old for old in own_values if old != new))
        shown = ", ".join(olds if len(olds) <= _MAX_SHOWN_VALUES else [*olds[:_MAX_SHOWN_VALUES], "…"])
        yield Suggestion(call, "correct", str(Correction(what, new)), _describe_fault(what, shown, new, rules))
        return
    fixes = {}  # for each (old, new): whether the log has no third value
    for (old, new), count in Counter([vote for vote in votes if vote[0] != vote[1]]).items():
        if count < _MIN_PATTERN_LINES or new in BLANKS or count < _MIN_PATTERN_SHARE * own_values.count(old):
            continue
        voters = [pair for pair, vote in zip(pairs, votes, strict=True) if vote == (old, new)]
        values = _values(result.lines, what, rules)
        confirmed = sum(is_undisputed(line) for line, value in zip(result.lines, values, strict=True) if value == old)
        if _is_pattern(voters, confirmed + own_values.count(old)):
            fixes[old, new] = {old, new, *BLANKS}.issuperset(values)
    for (old, new), throughout in fixes.items():
        correction = Correction(what, new, "" if throughout and len(fixes) == 1 else old)
        yield Suggestion(call, "correct", str(correction), _describe_fault(what, old, new, rules))


def _constant_value(what: str, result: Result, pairs: Pairs, votes: list[tuple[str, str]], rules: Rules) -> str:
    """Return the one value that the partners copied where the log has others on most lines, or "".

    `votes` has the log's and the partner's value for each pair. If the log has no value at all, nothing contradicts
    the partners, so any number of them is enough.
    """
    if not _are_most_qsos(pairs, result):
        return ""
    new, count = Counter(copied for _, copied in votes).most_common(1)[0]
    voters = [pair for pair, (own, copied) in zip(pairs, votes, strict=True) if copied == new != own]
    agreed = len(result.lines) - len(result.irregular)
    if new in BLANKS or len(voters) < _MIN_PATTERN_SHARE * (len(pairs) + agreed):
        return ""
    return new if _is_pattern(voters, count) or set(_values(result.lines, what, rules)) == {UNKNOWN} else ""


def _values(lines: Sequence[Line], what: str, rules: Rules, copied: bool = False) -> list[str]:
    """Return each line's own value of the field `what`, or its copy of the partner's if `copied` is true."""
    if what == "call" and what not in rules.field_index:
        return [line.qso.call if copied else line.own for line in lines]
    return field_values([line.qso for line in lines], what, rules, copied)


def _describe_fault(what: str, old: str, new: str, rules: Rules) -> Phrase:
    """Return the message that says that the log has `old` where its partners have `new`."""
    if what == "band" and old in BLANKS:
        return Phrase("corrections.unread_band", new=Band(new))
    if what == "band":
        return Phrase("corrections.band", old=Band(old), new=Band(new))
    if what == "mode":
        return Phrase("corrections.unread_mode" if old == "UNKNOWN" else "corrections.mode", old=old, new=new)
    if what not in rules.field_index:
        return Phrase("corrections.call", old=old, new=new)
    field = rules.exchange[rules.field_index[what]]
    return Phrase(
        "corrections.blank_part" if old == UNKNOWN else "corrections.part", part=field.label, old=old, new=new
    )
