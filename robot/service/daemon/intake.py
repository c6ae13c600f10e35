"""Process stored emails in a worker, so that one that is slow, uses too much memory or crashes affects no other.

An email's `attempts` give its state. With 0, it is processed in order under low limits. With more, it waits to be
retried alone under higher limits. From `_REFUSE_AT_ATTEMPTS` on, only its headers are read and it is refused.
"""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator
from functools import partial

from robot.files.limits import MEGABYTE, LimitError
from robot.files.names import plain
from robot.language import Phrase
from robot.mail.incoming import parse_letter, unread_letter
from robot.service.app.core import Office
from robot.service.daemon.dispatch import take
from robot.service.daemon.failures import attempt
from robot.service.daemon.worker import Room, Worker
from robot.service.delivery.tokens import excerpt
from robot.service.store.emails import StoredLetter

QUICK = Room(seconds=3, memory=300 * MEGABYTE)
ROOMY = Room(seconds=40, memory=1500 * MEGABYTE)
# A worker is replaced after this time, so that caches filled by earlier emails do not count against a later email's
# memory limit.
_WORKER_LIFETIME_S = 10
_REFUSE_AT_ATTEMPTS = 5
_SET_ASIDE_AT_ATTEMPTS = _REFUSE_AT_ATTEMPTS + 3
log = logging.getLogger("logrobot")


def quick_letters(office: Office) -> list[int]:
    """Return the ids of the waiting emails for the ordinary worker: new ones, and those to be refused."""
    return [
        email_id
        for email_id, attempts in office.store.letters.waiting().items()
        if not 0 < attempts < _REFUSE_AT_ATTEMPTS
    ]


def slow_letters(office: Office) -> list[int]:
    """Return the ids of the emails that exceeded a limit or killed their worker, and wait for a retry."""
    return [
        email_id for email_id, attempts in office.store.letters.waiting().items() if 0 < attempts < _REFUSE_AT_ATTEMPTS
    ]


def take_quickly(office: Office, email_ids: list[int], while_running: Callable[[Worker], None]) -> bool:
    """Process emails in one worker, until its time is up or an email exceeds a limit.

    `while_running` is called with the worker once it has started. An email that ended the worker is marked for a
    retry. Return False if the store cannot be written.
    """
    emails = office.store.letters
    worker = Worker(office, partial(_process_emails, office, email_ids), QUICK)
    try:
        while_running(worker)
        exit_reason = worker.wait()
    finally:
        worker.stop()
    if exit_reason != "finished" and len(worker.results) < len(email_ids):
        email_id = email_ids[len(worker.results)]
        attempts = emails.waiting().get(email_id)
        if attempts is not None:  # None if it was committed just before the worker ended
            log.warning("Email %d was cut short (%s), and will be tried again", email_id, exit_reason)
            emails.set_attempts(email_id, attempts + 1)
            if attempts >= _SET_ASIDE_AT_ATTEMPTS:
                _set_aside(office, emails.get(email_id), Phrase(f"worker.ending.{exit_reason}"))
    return all(worker.results)


class SecondTry:
    """A worker that retries one slow email under higher limits.

    It holds the store's lock while it runs, so it is cancelled when any other email arrives.
    """

    def __init__(self, office: Office, email_id: int, on_end: Callable[[], None] = lambda: None) -> None:
        self._emails = office.store.letters
        self._email_id = email_id
        self._attempts = self._emails.waiting()[email_id]
        # Count the attempt first, in case the email brings the whole machine down.
        self._emails.set_attempts(email_id, self._attempts + 1)
        self.worker = Worker(office, lambda: [_process_or_set_aside(office, email_id, refuse=False)], ROOMY, on_end)

    def finish(self) -> bool:
        """Wait for the retry to end. Return False if the store cannot be written.

        An email that exceeds a limit again is marked to be refused.
        """
        try:
            exit_reason = self.worker.wait()
        except BaseException:  # the robot is stopping
            self.give_way()
            raise
        if exit_reason in ("time", "memory"):
            log.warning("Email %d was cut short again (%s), and will be refused", self._email_id, exit_reason)
            self._emails.set_attempts(self._email_id, _REFUSE_AT_ATTEMPTS)
        elif not all(self.worker.results):
            self.give_way()
        return all(self.worker.results)

    def give_way(self) -> None:
        """Stop the retry without counting it as an attempt."""
        self.worker.stop()
        self._emails.set_attempts(self._email_id, self._attempts)


def _process_emails(office: Office, email_ids: list[int]) -> Iterator[bool]:
    """Process emails in order, inside the worker, and yield whether each succeeded.

    Stop at the first failure or when the worker's time is up.
    """
    deadline, attempts = time.monotonic() + _WORKER_LIFETIME_S, office.store.letters.waiting()
    # A power cut may undo these commits, and the emails are then processed again. They are synced to disk before any
    # reply is sent.
    office.store.commit_lazily()
    for email_id in email_ids:
        succeeded = _process_or_set_aside(office, email_id, refuse=attempts[email_id] >= _REFUSE_AT_ATTEMPTS)
        yield succeeded
        if not succeeded or time.monotonic() > deadline:
            return


def _process_or_set_aside(office: Office, email_id: int, refuse: bool) -> bool:
    """Process or refuse one stored email, and set it aside if that raises an unexpected error.

    Return False if the store cannot be written.
    """

    def work() -> None:
        stored = office.store.letters.get(email_id)
        try:
            if refuse:
                _refuse(office, stored)
            else:
                take(office, parse_letter(stored.raw, office.config.auth_servers, stored.oversized), stored)
        except (sqlite3.OperationalError, OSError, MemoryError):  # not the email's fault, such as a full disk
            raise
        except Exception as error:
            log.exception("Email %d could not be handled", email_id)
            _set_aside(office, stored, plain(f"{type(error).__name__}: {error}"))

    return attempt(office, None, work)


def _refuse(office: Office, stored: StoredLetter) -> None:
    """Refuse an email that needs too much time or memory, reading only its headers, and tell the judges."""
    email = unread_letter(stored.raw, office.config.auth_servers, LimitError("letter_too_heavy", int(ROOMY.seconds)))
    with office.store.transaction():
        take(office, email, stored)
        facts = {"sender": email.sender or "—", "subject": excerpt(email.subject), "time": stored.received}
        _alert_judges(office, Phrase("worker.too_heavy", number=stored.id, **facts))


def _set_aside(office: Office, stored: StoredLetter, reason: str | Phrase) -> None:
    """Take an email out of the intake queue until it is replayed, and tell the judges why."""
    with office.store.transaction():
        office.store.letters.settle(stored.id, "aside", reason if isinstance(reason, str) else reason.key)
        _alert_judges(office, Phrase("news.set_aside", number=stored.id, time=stored.received, reason=reason))


def _alert_judges(office: Office, message: Phrase) -> None:
    """Report a problem with an email to the judges.

    Only the first alarm each day is urgent, so that senders cannot trigger digests. The others wait for the next
    digest.
    """
    key, today = "alarm about a letter", f"{office.now():%F}"
    office.report(None, "trouble", message, urgent=office.store.fact(key) != today)
    office.store.set_fact(key, today)
