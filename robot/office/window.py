"""The term for protests."""

from datetime import datetime, timedelta

from robot.office.office import Contest, Office

_AFTER_A_CHANGE = timedelta(days=3)


def window_end(office: Office, contest: Contest) -> datetime | None:
    """It opens when the first result leaves, not while that waits in the queue, and stretches for each late letter."""
    editions = office.store.editions
    publications = [found for found in editions.publications(contest.key) if found.stage == "preliminary"]
    times = [found.published for found in publications if found.published]
    if not times:
        return None
    first_sent, promised = editions.sent_span(contest.key) or (times[0], times[0])
    changes = [time + grace(contest, changed=True) for time in times[1:]]
    return max(contest.calendar.protests_end(max(times[0], first_sent)), promised, *changes)


def grace(contest: Contest, changed: bool) -> timedelta:
    """The least time that a letter with a result leaves for protesting it. A contest without protests has none."""
    term = timedelta(days=contest.rules.deadlines.protest_days)
    return _AFTER_A_CHANGE if changed and term else min(_AFTER_A_CHANGE, term)


def results_unsent(office: Office, contest: Contest) -> bool:
    """Whether anybody has yet to get a result, other than through a fault of their own mailbox."""
    return any(office.store.outbox.untried(contest.key, kind) for kind in ("preliminary", "correction"))


def is_in_window(office: Office, contest: Contest, moment: datetime) -> bool:
    end = window_end(office, contest)
    return end is not None and (moment <= end or results_unsent(office, contest))
