"""A log's dates put right where no one shift can: they are unreadable, or did not turn at midnight."""

from msgspec.structs import replace

from robot.language import Phrase, RobotError
from robot.logs.fields import day_start
from robot.logs.model import Log, Qso
from robot.regulation.calendar import Calendar, from_minute

DAY = 24 * 60


def read_date(text: str, calendar: Calendar) -> str:
    """As the journal keeps it. Raises RobotError unless it is a day of the contest."""
    day = day_start(text)
    if day is None or not calendar.tours[0][0] - DAY < day <= calendar.tours[-1][-1]:
        raise RobotError(Phrase("corrections.not_a_day", value=text, example=calendar.start.date().isoformat()))
    return from_minute(day).date().isoformat()


def redated(log: Log, first: str, shift: int, calendar: Calendar) -> Log:
    """Each line takes the day, from the `first` on, that puts its time nearest a tour once the clock is shifted.

    A line whose own day is as good as any keeps it.
    """
    days = range(day_start(first) or 0, calendar.tours[-1].stop, DAY)

    def dated(qso: Qso) -> Qso:
        if "time" in qso.unread:
            return qso
        now = qso.minute + shift
        best = min((day + now % DAY for day in days), key=lambda minute: (_outside(minute, calendar), minute != now))
        return replace(qso, minute=best - shift).with_read("date")

    return replace(log, qsos=tuple(map(dated, log.qsos)))


def _outside(minute: int, calendar: Calendar) -> int:
    return min(max(tour[0] - minute, minute - tour[-1], 0) for tour in calendar.tours)
