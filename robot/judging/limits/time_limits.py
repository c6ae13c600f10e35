"""Find the lines that break a limit on tours, gaps, repeats, band changes or operating time, and say why.

Every function expects the lines in order of time.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence

from robot.judging.model import Line
from robot.language import Phrase
from robot.regulation.calendar import from_minute
from robot.regulation.tables.limits import BandChanges, BandLimit, BandStay, Gap, OperatingTime, RepeatLimit, TourLimit

Breaches = Iterator[tuple[Line, Phrase]]
_MINUTES_PER_HOUR = 60


def wrong_tours(lines: Iterable[Line], limit: TourLimit) -> Breaches:
    """Yield the lines whose mode or band is not allowed in their tour."""
    for line in lines:
        if line.tour in limit.tours:
            if limit.modes and line.mode not in limit.modes:
                yield line, Phrase("limits.tour", tour=line.tour, allowed=limit.modes)
            elif limit.bands and line.qso.band not in limit.bands:
                yield line, Phrase("limits.tour", tour=line.tour, allowed=limit.bands)


def short_gaps(
    lines: Sequence[Line], limit: Gap, gap_keys: Iterable[Hashable], repeat_keys: Iterable[Hashable]
) -> Breaches:
    """Yield the lines that work a station again too soon, and set `earlier` on each.

    The gap is measured between lines with equal `gap_keys`. A line whose key in `repeat_keys` was already worked is a
    plain repeat, and is left to the rule for repeats.
    """
    last: dict[Hashable, tuple[Line, int]] = {}
    qsos_by_call: Counter[str] = Counter()
    worked: set[Hashable] = set()
    for number, (line, gap_key, repeat_key) in enumerate(zip(lines, gap_keys, repeat_keys, strict=True)):
        other_qsos = number - qsos_by_call[line.qso.call]
        qsos_by_call[line.qso.call] += 1
        earlier, other_qsos_then = last.get(gap_key, (line, 0))
        last[gap_key] = line, other_qsos
        minutes, between = line.minute - earlier.minute, other_qsos - other_qsos_then
        is_long_enough = (limit.minutes and minutes >= limit.minutes) or (limit.qsos and between >= limit.qsos)
        if earlier is line or is_long_enough or repeat_key in worked or line.verdict:
            if not line.verdict:
                worked.add(repeat_key)
            continue
        line.earlier = earlier
        key = "either" if limit.minutes and limit.qsos else "minutes" if limit.minutes else "qsos"
        params = {"minutes": minutes, "least": limit.minutes, "between": between, "qsos": limit.qsos}
        yield line, Phrase(f"limits.gap.{key}", call=line.qso.call, **params)


def too_many_repeats(lines: Iterable[Line], limit: RepeatLimit, scopes: Iterable[Hashable]) -> Breaches:
    """Yield the lines that name a station which the allowed number of lines in the same scope already name.

    A listener's line names two stations. A line that is lost to a limit is not counted.
    """
    counts: Counter[tuple[str, Hashable]] = Counter()
    for line, scope in zip(lines, scopes, strict=True):
        calls = [station.call for station in line.qso.heard] or [line.qso.call]
        if excess := [call for call in calls if counts[call, scope] >= limit.at_most]:
            within = [Phrase(f"rules.limit.within.{name}") for name in limit.per] or Phrase("limits.period.contest")
            yield line, Phrase("limits.repeats", call=excess[0], most=limit.at_most, scope=within)
        elif not line.verdict:
            counts.update((call, scope) for call in calls)


def too_many_changes(lines: Iterable[Line], limit: BandChanges) -> Breaches:
    """Yield the lines made while the number of band changes in the period (such as an hour) exceeds the limit.

    That is from the first change over the limit to the end of the period.
    """
    for run in _by_transmitter(lines, limit):
        changes: deque[Line] = deque()
        for previous, line in zip([run[0], *run], run, strict=False):
            if _channel(line, limit) != _channel(previous, limit):
                changes.append(line)
            while changes and not _in_one_period(changes[0], line, limit):
                changes.popleft()
            if len(changes) > limit.at_most:
                period, what = Phrase(f"limits.period.{limit.per}"), Phrase(f"limits.changes_of.{_change_kind(limit)}")
                time = _format_time(changes[limit.at_most].minute)
                yield line, Phrase("limits.changes", what=what, most=limit.at_most, period=period, time=time)


def short_stays(lines: Iterable[Line], limit: BandStay, new_multipliers: set[Line]) -> Breaches:
    """Yield the lines made on another band before the minimum stay on the current band is over.

    A stay begins with its first QSO. A QSO on another band that comes too early does not end it.
    """
    for run in _by_transmitter(lines, limit):
        first, multiplier_band = run[0], None  # the one other band that may be used for new multipliers
        for line in run:
            channel, minutes = _channel(line, limit), line.minute - first.minute
            if channel == _channel(first, limit):
                continue
            if minutes >= limit.minutes:
                first, multiplier_band = line, None
            elif line in new_multipliers and multiplier_band in (None, channel):
                multiplier_band = channel
            else:
                line.earlier = first
                where = [first.qso.band, *([first.mode] if limit.modes_too else [])]
                time = _format_time(first.minute)
                yield line, Phrase("limits.stay", where=where, time=time, minutes=minutes, least=limit.minutes)


def overtime(lines: Sequence[Line], limit: OperatingTime) -> Breaches:
    """Yield the lines made after the allowed operating time ran out.

    The time runs from the first QSO, and stops during each break that is long enough.
    """
    elapsed, spells, end = 0, 1, None
    for previous, line in zip([*lines[:1], *lines], lines, strict=False):
        pause = line.minute - previous.minute
        if pause >= limit.break_minutes and spells != limit.spells:
            spells += 1
        else:
            elapsed += pause
        if elapsed >= limit.total_minutes:
            end = end or from_minute(line.minute - (elapsed - limit.total_minutes))
            yield (
                line,
                Phrase("limits.time", length=duration_phrase(limit.total_minutes), end=end, pause=limit.break_minutes),
            )


def duration_phrase(minutes: int) -> Phrase:
    """Return a phrase for a length of time: in hours if they are whole, otherwise in minutes."""
    hours, rest = divmod(minutes, _MINUTES_PER_HOUR)
    return Phrase("limits.minutes", minutes=minutes) if rest else Phrase("limits.hours", hours=hours)


def _by_transmitter(lines: Iterable[Line], limit: BandLimit) -> Iterable[list[Line]]:
    """Return the lines grouped by transmitter, or as one group if the limit applies to the whole station."""
    runs: defaultdict[int, list[Line]] = defaultdict(list)
    for line in lines:
        runs[line.qso.transmitter if limit.per_transmitter else 0].append(line)
    return runs.values()


def _channel(line: Line, limit: BandLimit) -> Hashable:
    """Return what the limit counts changes of: the line's band, or its band and mode."""
    return (line.qso.band, line.mode) if limit.modes_too else line.qso.band


def _change_kind(limit: BandLimit) -> str:
    """Return the last part of the message key that names what the limit counts changes of."""
    return "band_or_mode" if limit.modes_too else "band"


def _in_one_period(change: Line, line: Line, limit: BandChanges) -> bool:
    """Return True if the band change and the later line fall in the same counting period of the limit."""
    match limit.per:
        case "hour":
            return change.minute // _MINUTES_PER_HOUR == line.minute // _MINUTES_PER_HOUR
        case "60_minutes":
            return line.minute - change.minute < _MINUTES_PER_HOUR
        case "tour":
            return change.tour == line.tour
    return True


def _format_time(minute: int) -> str:
    """Return the time as HH:MM."""
    return f"{from_minute(minute):%H:%M}"
