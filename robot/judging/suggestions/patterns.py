"""Detect a wrong clock, date, band, mode or sent value in a whole log, and suggest the command that fixes it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_low
from typing import Literal

from msgspec import Struct

from robot.judging.entries.corrections import Correction, correctable_fields, field_values
from robot.judging.model import Line, Result
from robot.language import Phrase
from robot.logs.dates import MINUTES_PER_DAY
from robot.radio.bands import Band
from robot.radio.exchange import BLANKS
from robot.regulation.calendar import Calendar
from robot.regulation.schema import Rules

_MIN_PATTERN_LINES = 3
_MIN_PATTERN_SHARE = 0.7  # of the relevant lines
_MINUTES_PER_HOUR = 60

# Each pair is a line and the partner's line for the same QSO.
Pairs = Sequence[tuple[Line, Line]]


class Suggestion(Struct, frozen=True):
    """A command that the robot suggests to the judges, with the fault that it fixes."""

    call: str
    verb: Literal["shift", "correct"]
    value: str
    fault: Phrase
    restores: int = 0  # the number of QSOs that it restores, to this station or its partner
    costs: int = 0  # the number of QSOs that count now and would be lost
    alone: bool = True  # False if it restores them only together with the log's other suggestions

    @property
    def phrase(self) -> Phrase:
        """Return the message that describes the fault, and the QSOs that the command restores and loses."""
        key = "corrections.restores" if self.alone else "corrections.restores_together"
        gain = Phrase(key, fault=self.fault, count=self.restores)
        return Phrase("corrections.costs", gain=gain, count=self.costs) if self.costs else gain


def detect_patterns(result: Result, pairs: Pairs, rules: Rules) -> list[Suggestion]:
    """Return a suggestion for each fault that repeats across the entry's disputed `pairs`.

    The suggestions' `restores` and `costs` are not counted yet.
    """
    if not _is_pattern(pairs, len(pairs)):
        return []
    return [
        *_time_suggestions(result, pairs, rules),
        *(
            suggestion
            for what in correctable_fields(rules)
            for suggestion in _value_suggestions(what, result, pairs, rules)
        ),
    ]


def is_undisputed(line: Line) -> bool:
    """Return True if the line agrees fully with its partner and is allowed.

    A mode that the contest lacks counts as disputed, even if modes are not compared.
    """
    return line.agreed and line.verdict != "not_allowed"


def _is_pattern(pairs: Pairs, total: int) -> bool:
    """Return True if the pairs are numerous enough, out of `total` lines, to show a fault of the whole log."""
    # With only one partner, it is impossible to tell whose log is wrong.
    return (
        len(pairs) >= max(_MIN_PATTERN_LINES, _MIN_PATTERN_SHARE * total) and len({other.own for _, other in pairs}) > 1
    )


def _time_suggestions(result: Result, pairs: Pairs, rules: Rules) -> Iterator[Suggestion]:
    """Yield a clock shift or a date correction if the log's times differ consistently from its partners'."""
    call, tolerance = result.entry.call, rules.checking.tolerance_minutes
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
    own_values = field_values([line.qso for line, _ in pairs], what, rules)
    partner_values = field_values([other.qso for _, other in pairs], what, rules, copied=True)
    if what == "mode" and not rules.checking.compare_modes:  # any mode of the contest is then acceptable
        usual = max(rules.qso.modes, key=partner_values.count)
        partner_values = [usual if new in rules.qso.modes else new for new in partner_values]
    if own_values == partner_values:
        return
    votes = list(zip(own_values, partner_values, strict=True))
    fixes = {}  # for each (old, new): whether the log has no third value
    for (old, new), count in Counter([vote for vote in votes if vote[0] != vote[1]]).items():
        if count < _MIN_PATTERN_LINES or new in BLANKS or count < _MIN_PATTERN_SHARE * own_values.count(old):
            continue
        voters = [pair for pair, vote in zip(pairs, votes, strict=True) if vote == (old, new)]
        values = field_values([line.qso for line in result.lines], what, rules)
        confirmed = sum(is_undisputed(line) for line, value in zip(result.lines, values, strict=True) if value == old)
        if _is_pattern(voters, confirmed + own_values.count(old)):
            fixes[old, new] = {old, new, *BLANKS}.issuperset(values)
    for (old, new), throughout in fixes.items():
        correction = Correction(what, new, "" if throughout and len(fixes) == 1 else old)
        yield Suggestion(result.entry.call, "correct", str(correction), _describe_fault(what, old, new, rules))


def _describe_fault(what: str, old: str, new: str, rules: Rules) -> Phrase:
    """Return the message that says that the log has `old` where its partners have `new`."""
    if what == "band":
        return Phrase("corrections.band", old=old if old in BLANKS else Band(old), new=Band(new))
    if what == "mode":
        return Phrase("corrections.mode", old=old, new=new)
    field = rules.exchange[rules.field_index[what]]
    return Phrase("corrections.part", part=field.label, old=old, new=new)
