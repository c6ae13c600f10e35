"""Work out the deadlines that judges have moved with `extend`. They are derived from the journal, so undo works."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time
from typing import Literal

from robot.judging.decisions import Decision

_LAST_MINUTE = time(23, 59, tzinfo=UTC)


def last_minute_of(day: date) -> datetime:
    """Return the last minute of a day in UTC."""
    return datetime.combine(day, _LAST_MINUTE)


def extended_deadline(extensions: Iterable[Decision], deadline: Literal["logs", "protests"]) -> datetime | None:
    """Return the last minute to which these `extend` decisions move the deadline, or None if they do not move it."""
    values = [decision.value.split() for decision in extensions]
    return max((last_minute_of(date.fromisoformat(day)) for name, day in values if name == deadline), default=None)
