"""When tours run and terms end. Every period includes its last minute."""

from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Literal, Self

from msgspec import Struct

from robot.regulation.contact_rules import Deadlines, Period

MINUTE = timedelta(minutes=1)
Timing = Literal["on_time", "checklog_only", "too_late"]


def to_minute(moment: datetime) -> int:
    return int(moment.timestamp()) // 60


def from_minute(minute: int) -> datetime:
    return datetime.fromtimestamp(minute * 60, UTC)


class Calendar(Struct, frozen=True, dict=True):
    tours: tuple[range, ...]  # in minutes since 1970
    deadline: datetime  # the last minute for a log that is to be ranked
    checklog_deadline: datetime  # the last minute for any log
    terms: Deadlines

    @classmethod
    def of(cls, period: Period, terms: Deadlines) -> Self:
        stages = [(to_minute(one.start), one.tour_minutes or period.tour_minutes, one.tours) for one in period.stages]
        tours = tuple(
            range(start + n * length, start + (n + 1) * length) for start, length, count in stages for n in range(count)
        )
        last_day = from_minute(tours[-1][-1]).replace(hour=23, minute=59)
        deadline = from_minute(to_minute(terms.logs or last_day + timedelta(days=terms.logs_days or 0)))
        return cls(tours, deadline, from_minute(to_minute(terms.checklogs or deadline)), terms)

    @property
    def start(self) -> datetime:
        return from_minute(self.tours[0][0])

    @property
    def end(self) -> datetime:
        """The last minute of the last tour."""
        return from_minute(self.tours[-1][-1])

    @property
    def closing(self) -> datetime:
        """The first moment at which no log is taken."""
        return self.checklog_deadline + MINUTE

    @property
    def preliminary_due(self) -> datetime | None:
        days = self.terms.preliminary_days
        return None if days is None else self.checklog_deadline + timedelta(days=days)

    @property
    def final_due(self) -> datetime | None:
        days = self.terms.final_days
        return None if days is None else self.end + timedelta(days=days)

    @cached_property
    def tour_by_minute(self) -> dict[int, int]:
        return {minute: number for number, tour in enumerate(self.tours, 1) for minute in tour}

    def stretches(self) -> list[tuple[datetime, datetime]]:
        """The first and last minute of each unbroken run of tours."""
        minutes = self.tour_by_minute
        firsts = [from_minute(tour[0]) for tour in self.tours if tour[0] - 1 not in minutes]
        lasts = [from_minute(tour[-1]) for tour in self.tours if tour[-1] + 1 not in minutes]
        return list(zip(firsts, lasts, strict=True))

    def timing(self, received: datetime) -> Timing:
        if received < self.deadline + MINUTE:
            return "on_time"
        return "checklog_only" if received < self.closing else "too_late"

    def protests_end(self, published: datetime) -> datetime:
        return max(published, self.closing) + timedelta(days=self.terms.protest_days)
