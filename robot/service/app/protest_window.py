"""The period in which entrants may protest their results."""

from datetime import datetime, timedelta

from robot.service.app.core import Contest, Office

_AFTER_A_CHANGE = timedelta(days=3)


def window_end(office: Office, contest: Contest) -> datetime | None:
    """Return when the protest window ends, or None if no preliminary results are published.

    The window starts when the first result is sent, not while it waits in the outbox. It is extended for each
    correction and for each result that is sent late.
    """
    editions = office.store.editions
    publications = [edition for edition in editions.publications(contest.key) if edition.stage == "preliminary"]
    times = [edition.published for edition in publications if edition.published]
    if not times:
        return None
    first_sent, promised_end = editions.sent_span(contest.key) or (times[0], times[0])
    ends_after_changes = [time + grace(contest, changed=True) for time in times[1:]]
    return max(contest.calendar.protests_end(max(times[0], first_sent)), promised_end, *ends_after_changes)


def grace(contest: Contest, changed: bool) -> timedelta:
    """Return the minimum time for a protest that an entrant gets after a result is sent.

    `changed` says whether the result is a correction. The time is zero if the contest allows no protests.
    """
    term = timedelta(days=contest.rules.deadlines.protest_days)
    return _AFTER_A_CHANGE if changed and term else min(_AFTER_A_CHANGE, term)


def results_unsent(office: Office, contest: Contest) -> bool:
    """Return True if a preliminary result or correction waits in the outbox.

    Emails that wait because of a problem with the recipient's own mailbox are ignored.
    """
    return any(office.store.outbox.untried(contest.key, kind) for kind in ("preliminary", "correction"))


def is_in_window(office: Office, contest: Contest, moment: datetime) -> bool:
    """Return True if a protest at this moment is on time. The window stays open while results are unsent."""
    end = window_end(office, contest)
    return end is not None and (moment <= end or results_unsent(office, contest))
