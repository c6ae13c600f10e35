"""The period in which entrants may protest their results."""

from datetime import datetime, timedelta

from robot.service.app.core import App, Contest
from robot.service.app.extensions import extended_deadline

_PROTEST_TIME_AFTER_CHANGE = timedelta(days=3)
_DEFAULT_TIME_FOR_FINALS = timedelta(weeks=2)


def protest_window_end(app: App, contest: Contest) -> datetime | None:
    """Return when the protest window ends, or None if no preliminary results are published.

    The window starts when the first result is sent, not while it waits in the outbox. It is extended for each
    correction and for each result that is sent late, and by a judge's `extend protests`.
    """
    editions = app.store.editions
    publications = [edition for edition in editions.publications(contest.key) if edition.stage == "preliminary"]
    times = [edition.published for edition in publications if edition.published]
    if not times:
        return None
    first_sent, promised_end = editions.protest_time_bounds(contest.key) or (times[0], times[0])
    ends_after_changes = [time + min_protest_time(contest, changed=True) for time in times[1:]]
    extended_end = extended_deadline(app.store.journal.extensions(contest.key), "protests") or promised_end
    return max(
        contest.calendar.protests_end(max(times[0], first_sent)), promised_end, extended_end, *ends_after_changes
    )


def min_protest_time(contest: Contest, changed: bool) -> timedelta:
    """Return the minimum time for a protest that an entrant gets after a result is sent.

    `changed` says whether the result is a correction. The time is zero if the contest allows no protests.
    """
    term = timedelta(days=contest.rules.deadlines.protest_days)
    return _PROTEST_TIME_AFTER_CHANGE if changed and term else min(_PROTEST_TIME_AFTER_CHANGE, term)


def has_unsent_results(app: App, contest: Contest) -> bool:
    """Return True if a preliminary result or correction waits in the outbox.

    Emails that wait because of a problem with the recipient's own mailbox are ignored.
    """
    return any(app.store.outbox.count_awaiting_delivery(contest.key, kind) for kind in ("preliminary", "correction"))


def is_in_protest_window(app: App, contest: Contest, moment: datetime) -> bool:
    """Return True if a protest at this moment is on time. The window stays open while results are unsent."""
    end = protest_window_end(app, contest)
    return end is not None and (moment <= end or has_unsent_results(app, contest))


def finals_deadline(app: App, contest: Contest) -> datetime | None:
    """Return when the final results are due, or None if the protest window has not opened.

    That is the regulation's deadline or, if it gives none, two weeks after the window. It is never within the window.
    """
    end = protest_window_end(app, contest)
    return end and max(end, contest.calendar.final_due or end + _DEFAULT_TIME_FOR_FINALS)
