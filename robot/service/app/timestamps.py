"""Timestamps that are recorded at the start of a cycle, and detection of those written by a wrong clock.

Commands that only read the data record nothing.
"""

from datetime import datetime, timedelta

from robot.service.app.core import FIRST_START, Office

_DRIFT = timedelta(hours=1)  # a clock that is set back by less than this is not considered to have been wrong


def begin_round(office: Office) -> None:
    """Record when the robot first ran, first saw each contest, and first saw each suspension.

    Each time is recorded once. The last two are recorded again if a clock that ran ahead wrote them.
    """
    store, now = office.store, office.now()
    if not store.fact(FIRST_START):
        store.set_fact(FIRST_START, now)
    for contest in office.contests:
        stored = store.contests.get(contest.key)
        if stored.met is None or has_come_back(office, stored.met):
            store.contests.set(contest.key, "met", now)
        if stored.doubt and (stored.doubt_since is None or has_come_back(office, stored.doubt_since)):
            store.contests.set(contest.key, "doubt_since", now)


def has_come_back(office: Office, recorded: datetime | None) -> bool:
    """Return True if a stored time is in the future because the clock ran ahead when it was recorded.

    The mail server's dates serve as a second clock. If they are in the future too, our clock is now behind, and the
    answer is False.
    """
    limit = office.now() + _DRIFT
    return recorded is not None and recorded > limit and not office.store.letters.any_after(limit)
