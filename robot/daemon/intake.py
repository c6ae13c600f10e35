"""Taking the stored letters in turn, so that one which fails costs only itself."""

import logging
import sqlite3

from robot.daemon.policy import take
from robot.files.names import plain
from robot.language import Phrase
from robot.office.office import Office
from robot.store.letters import StoredLetter

log = logging.getLogger("logrobot")
_MOST_ATTEMPTS = 5
_GROUP = 20


def take_new_letters(office: Office) -> None:
    """In groups, since a commit costs more than a letter. After any failure, one by one, to find its cause."""
    letters = office.store.letters
    numbers = letters.ids("new")
    for start in range(0, len(numbers), _GROUP):
        group = numbers[start : start + _GROUP]
        if not (len(group) > 1 and _try_together(office, group)):
            for number in group:
                _try(office, letters.get(number))
        office.pulse()


def _try_together(office: Office, group: list[int]) -> bool:
    letters = office.store.letters
    if letters.get(group[0]).attempts:
        return False
    letters.attempt(group[0])
    try:
        with office.store.transaction():
            for number in group:
                take(office, letters.get(number))
    except Exception:
        log.warning("Letters %d to %d will be taken again, one by one", group[0], group[-1])
        return False
    return True


def _try(office: Office, stored: StoredLetter) -> None:
    if stored.attempts >= _MOST_ATTEMPTS:  # it kills or hangs the process itself
        _set_aside(office, stored, "the robot stopped each time it read this letter")
        return
    office.store.letters.attempt(stored.id)
    try:
        take(office, stored)
    except (sqlite3.OperationalError, OSError):  # a full disk is no fault of the letter's
        office.store.letters.settle(stored.id, "new")
        raise
    except Exception as error:
        log.exception("Letter %d could not be handled", stored.id)
        _set_aside(office, stored, plain(f"{type(error).__name__}: {error}"))


def _set_aside(office: Office, stored: StoredLetter, reason: str) -> None:
    with office.store.transaction():
        office.store.letters.settle(stored.id, "aside", reason)
        what = Phrase("news.set_aside", number=stored.id, time=stored.received, reason=reason)
        office.report(None, "trouble", what, urgent=True)
