"""Timestamps that are recorded at the start of a cycle, and detection of those written by a wrong clock.

Commands that only read the data record nothing.
"""

from datetime import datetime, timedelta

from robot.service.app.core import App

_CLOCK_TOLERANCE = timedelta(hours=1)  # a clock that is set back by less than this is not considered to have been wrong


def record_cycle_start(app: App) -> None:
    """Record when the robot first ran, first saw each contest, and first saw each suspension.

    Each time is recorded once. The last two are recorded again if a clock that ran ahead wrote them.
    """
    store, now = app.store, app.now()
    if not store.state.first_start:
        store.state.first_start = now
    for contest in app.contests:
        stored = store.contests.get(contest.key)
        if stored.first_seen_at is None or is_future_timestamp(app, stored.first_seen_at):
            store.contests.set_column(contest.key, "met", now)
        if stored.suspension and (stored.suspended_at is None or is_future_timestamp(app, stored.suspended_at)):
            store.contests.set_column(contest.key, "doubt_since", now)


def is_future_timestamp(app: App, recorded: datetime | None) -> bool:
    """Return True if a stored time is in the future because the clock ran ahead when it was recorded.

    The mail server's dates serve as a second clock. If they are in the future too, our clock is now behind, and the
    answer is False.
    """
    limit = app.now() + _CLOCK_TOLERANCE
    return recorded is not None and recorded > limit and not app.store.emails.any_after(limit)
