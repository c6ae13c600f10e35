"""The lines that break a limit in time, each with the words that say how. Lines come in order of time."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence

from robot.judging.model import Line
from robot.language import Phrase
from robot.regulation.calendar import from_minute
from robot.regulation.limit_rules import BandChanges, BandLimit, BandStay, Gap, OperatingTime, TourLimit

Breaches = Iterator[tuple[Line, Phrase]]
_HOUR = 60


def wrong_tours(lines: Iterable[Line], limit: TourLimit) -> Breaches:
    for line in lines:
        if line.tour in limit.tours:
            if limit.modes and line.mode not in limit.modes:
                yield line, Phrase("limits.tour", tour=line.tour, allowed=limit.modes)
            elif limit.bands and line.qso.band not in limit.bands:
                yield line, Phrase("limits.tour", tour=line.tour, allowed=limit.bands)


def short_gaps(lines: Sequence[Line], limit: Gap, places: Iterable[Hashable], repeats: Iterable[Hashable]) -> Breaches:
    """`places` tell which lines a gap is measured between. A plain repeat is left to the rule for repeats."""
    last: dict[Hashable, tuple[Line, int]] = {}
    with_station: Counter[str] = Counter()
    worked: set[Hashable] = set()
    for number, (line, place, repeat) in enumerate(zip(lines, places, repeats, strict=True)):
        others = number - with_station[line.qso.call]
        with_station[line.qso.call] += 1
        earlier, others_then = last.get(place, (line, 0))
        last[place] = line, others
        minutes, between = line.minute - earlier.minute, others - others_then
        parted = (limit.minutes and minutes >= limit.minutes) or (limit.qsos and between >= limit.qsos)
        if earlier is line or parted or repeat in worked or line.verdict:
            worked.update([] if line.verdict else [repeat])
            continue
        line.earlier = earlier
        key = "either" if limit.minutes and limit.qsos else "minutes" if limit.minutes else "qsos"
        params = {"minutes": minutes, "least": limit.minutes, "between": between, "qsos": limit.qsos}
        yield line, Phrase(f"limits.gap.{key}", call=line.qso.call, **params)


def too_many_changes(lines: Iterable[Line], limit: BandChanges) -> Breaches:
    """From the change that is one too many to the end of the hour, or of whatever the changes are counted in."""
    for run in _by_transmitter(lines, limit):
        changes: deque[Line] = deque()
        for previous, line in zip([run[0], *run], run, strict=False):
            if _channel(line, limit) != _channel(previous, limit):
                changes.append(line)
            while changes and not _in_one_period(changes[0], line, limit):
                changes.popleft()
            if len(changes) > limit.at_most:
                period, what = Phrase(f"limits.period.{limit.per}"), Phrase(f"limits.changes_of.{_what(limit)}")
                time = _clock(changes[limit.at_most].minute)
                yield line, Phrase("limits.changes", what=what, most=limit.at_most, period=period, time=time)


def short_stays(lines: Iterable[Line], limit: BandStay, new_multipliers: set[Line]) -> Breaches:
    """A stay begins with its first QSO. A QSO elsewhere that comes too early does not end it."""
    for run in _by_transmitter(lines, limit):
        first, aside = run[0], None  # `aside` is the one other band that may be visited for new multipliers
        for line in run:
            channel, minutes = _channel(line, limit), line.minute - first.minute
            if channel == _channel(first, limit):
                continue
            if minutes >= limit.minutes:
                first, aside = line, None
            elif line in new_multipliers and aside in (None, channel):
                aside = channel
            else:
                line.earlier = first
                where = [first.qso.band, *([first.mode] if limit.modes_too else [])]
                time = _clock(first.minute)
                yield line, Phrase("limits.stay", where=where, time=time, minutes=minutes, least=limit.minutes)


def overtime(lines: Sequence[Line], limit: OperatingTime) -> Breaches:
    """Time runs from the first QSO, and stops for each break that is long enough."""
    elapsed, spells, end = 0, 1, None
    for previous, line in zip([*lines[:1], *lines], lines, strict=False):
        pause = line.minute - previous.minute
        if pause >= limit.break_minutes and spells != limit.spells:
            spells += 1
        else:
            elapsed += pause
        if elapsed >= limit.length:
            end = end or from_minute(line.minute - (elapsed - limit.length))
            yield line, Phrase("limits.time", length=duration(limit.length), end=end, pause=limit.break_minutes)


def duration(minutes: int) -> Phrase:
    hours, rest = divmod(minutes, _HOUR)
    return Phrase("limits.minutes", minutes=minutes) if rest else Phrase("limits.hours", hours=hours)


def _by_transmitter(lines: Iterable[Line], limit: BandLimit) -> Iterable[list[Line]]:
    runs: defaultdict[int, list[Line]] = defaultdict(list)
    for line in lines:
        runs[line.qso.transmitter if limit.per_transmitter else 0].append(line)
    return runs.values()


def _channel(line: Line, limit: BandLimit) -> Hashable:
    return (line.qso.band, line.mode) if limit.modes_too else line.qso.band


def _what(limit: BandLimit) -> str:
    return "band_or_mode" if limit.modes_too else "band"


def _in_one_period(change: Line, line: Line, limit: BandChanges) -> bool:
    match limit.per:
        case "hour":
            return change.minute // _HOUR == line.minute // _HOUR
        case "60_minutes":
            return line.minute - change.minute < _HOUR
        case "tour":
            return change.tour == line.tour
    return True


def _clock(minute: int) -> str:
    return f"{from_minute(minute):%H:%M}"
