"""What the robot notes as a round of work begins. Commands that only look at the data note nothing."""

from datetime import datetime, timedelta

from robot.office.office import FIRST_START, Office

_DRIFT = timedelta(hours=1)  # what a clock may lose in being set right, without having been wrong


def begin_round(office: Office) -> None:
    store, now = office.store, office.now()
    if not store.fact(FIRST_START):
        store.set_fact(FIRST_START, now)
    for contest in office.contests:
        stored = store.contests.get(contest.key)
        if stored.met is None or has_come_back(office, stored.met):
            store.contests.set(contest.key, "met", now)
        if stored.doubt and (stored.doubt_since is None or has_come_back(office, stored.doubt_since)):
            store.contests.set(contest.key, "doubt_since", now)


def has_come_back(office: Office, noted: datetime | None) -> bool:
    """Whether a time was noted by a clock that ran ahead: it is still to come.

    The mail server's dates are a second clock. If they are ahead too, it is we who have fallen behind.
    """
    limit = office.now() + _DRIFT
    return noted is not None and noted > limit and not office.store.letters.any_after(limit)
