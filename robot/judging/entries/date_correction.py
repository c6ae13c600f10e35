"""Correct a log's dates when one clock shift cannot: they are unreadable, or did not change at midnight."""

from msgspec.structs import replace

from robot.language import Phrase, RobotError
from robot.logs.dates import MINUTES_PER_DAY, parse_day_start
from robot.logs.model import Log, Qso
from robot.regulation.calendar import Calendar, from_minute


def parse_contest_date(text: str, calendar: Calendar) -> str:
    """Parse a date and return it in ISO format. Raise RobotError unless it is a day of the contest."""
    day = parse_day_start(text)
    if day is None or not calendar.tours[0][0] - MINUTES_PER_DAY < day <= calendar.tours[-1][-1]:
        raise RobotError(Phrase("corrections.not_a_day", value=text, example=calendar.start.date().isoformat()))
    return from_minute(day).date().isoformat()


def correct_dates(log: Log, first: str, shift: int, calendar: Calendar) -> Log:
    """Return the log with each QSO moved to the day that puts its shifted time nearest to a tour.

    Days are tried from the date `first` on, and `shift` is in minutes. A QSO keeps its own day if no other is better.
    """
    days = range(parse_day_start(first) or 0, calendar.tours[-1].stop, MINUTES_PER_DAY)

    def with_best_date(qso: Qso) -> Qso:
        if "time" in qso.unread:
            return qso
        shifted = qso.minute + shift
        best = min(
            (day + shifted % MINUTES_PER_DAY for day in days),
            key=lambda minute: (_minutes_outside_tours(minute, calendar), minute != shifted),
        )
        return replace(qso, minute=best - shift).with_field_supplied("date")

    return replace(log, qsos=tuple(map(with_best_date, log.qsos)))


def _minutes_outside_tours(minute: int, calendar: Calendar) -> int:
    """Return how many minutes this time is from the nearest tour, or 0 if it is inside one."""
    return min(max(tour[0] - minute, minute - tour[-1], 0) for tour in calendar.tours)
