"""The times of a contest's tours and deadlines. Every period includes its last minute."""

from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Literal, Self

from msgspec import Struct

from robot.regulation.tables.qsos import Deadlines, Period

MINUTE = timedelta(minutes=1)
Timing = Literal["on_time", "checklog_only", "too_late"]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def to_minute(moment: datetime) -> int:
    """Return the time as whole minutes since the Unix epoch."""
    return int(moment.timestamp()) // 60


def from_minute(minute: int) -> datetime:
    """Return the UTC time for a number of minutes since the Unix epoch."""
    return _EPOCH + timedelta(minutes=minute)  # on Windows, `fromtimestamp` fails for years before 1970


class Calendar(Struct, frozen=True, dict=True):
    """The tours and deadlines of one contest, as absolute times."""

    tours: tuple[range, ...]  # minutes since the Unix epoch
    deadline: datetime  # the last minute to submit a log that will be ranked
    checklog_deadline: datetime  # the last minute to submit any log
    deadlines: Deadlines

    @classmethod
    def from_rules(cls, period: Period, deadlines: Deadlines) -> Self:
        """Build the calendar from the rule file's `period` and `deadlines` tables."""
        tours = []
        for stage in period.stages:
            length = stage.tour_minutes or period.tour_minutes
            for index in range(stage.tours):
                start = to_minute(stage.start) + index * length
                tours.append(range(start, start + length))
        last_day = from_minute(tours[-1][-1]).replace(hour=23, minute=59)
        deadline = from_minute(to_minute(deadlines.logs or last_day + timedelta(days=deadlines.logs_days or 0)))
        checklog_deadline = from_minute(to_minute(deadlines.checklogs or deadline))
        return cls(tuple(tours), deadline, checklog_deadline, deadlines)

    @property
    def start(self) -> datetime:
        """Return the first minute of the first tour."""
        return from_minute(self.tours[0][0])

    @property
    def end(self) -> datetime:
        """Return the last minute of the last tour."""
        return from_minute(self.tours[-1][-1])

    @property
    def closing(self) -> datetime:
        """Return the time from which logs are no longer accepted."""
        return self.checklog_deadline + MINUTE

    @property
    def preliminary_due(self) -> datetime | None:
        """Return when the preliminary results are due, or None if the rules do not say."""
        days = self.deadlines.preliminary_days
        return None if days is None else self.checklog_deadline + timedelta(days=days)

    @property
    def final_due(self) -> datetime | None:
        """Return when the final results are due, or None if the rules do not say."""
        days = self.deadlines.final_days
        return None if days is None else self.end + timedelta(days=days)

    @cached_property
    def tour_by_minute(self) -> dict[int, int]:
        """Map each minute of the contest (since the Unix epoch) to its tour number, counted from 1."""
        return {minute: number for number, tour in enumerate(self.tours, 1) for minute in tour}

    def continuous_periods(self) -> list[tuple[datetime, datetime]]:
        """Return the first and last minute of each run of tours that has no break in it."""
        minutes = self.tour_by_minute
        firsts = [from_minute(tour[0]) for tour in self.tours if tour[0] - 1 not in minutes]
        lasts = [from_minute(tour[-1]) for tour in self.tours if tour[-1] + 1 not in minutes]
        return list(zip(firsts, lasts, strict=True))

    def timing(self, received: datetime) -> Timing:
        """Return whether a log received at this time is on time, accepted only as a check log, or too late."""
        if received < self.deadline + MINUTE:
            return "on_time"
        return "checklog_only" if received < self.closing else "too_late"

    def protests_end(self, published: datetime) -> datetime:
        """Return the end of the protest window for results published at the given time.

        The window starts at publication, or when logs stop being accepted if that is later.
        """
        end = max(published, self.closing) + timedelta(days=self.deadlines.protest_days)
        if self.deadlines.protests_to_end_of_day and self.deadlines.protest_days:
            return end.astimezone(UTC).replace(hour=23, minute=59, second=59, microsecond=0)
        return end
