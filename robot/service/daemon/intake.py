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
from robot.files.names import sanitise_line
from robot.language import Phrase
from robot.mail.incoming import parse_email, parse_email_headers
from robot.service.app.core import App
from robot.service.daemon.dispatch import handle_email
from robot.service.daemon.failures import run_and_report_errors
from robot.service.daemon.worker import ResourceLimits, Worker
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.store.emails import StoredEmail

FIRST_TRY_LIMITS = ResourceLimits(seconds=3, memory_bytes=300 * MEGABYTE)
RETRY_LIMITS = ResourceLimits(seconds=40, memory_bytes=1500 * MEGABYTE)
# A worker is replaced after this time, so that caches filled by earlier emails do not count against a later email's
# memory limit.
_WORKER_LIFETIME_S = 10
_REFUSE_AT_ATTEMPTS = 5
_SET_ASIDE_AT_ATTEMPTS = _REFUSE_AT_ATTEMPTS + 3
log = logging.getLogger("logrobot")


def ready_email_ids(app: App) -> list[int]:
    """Return the ids of the waiting emails for the ordinary worker: new ones, and those to be refused."""
    return [
        email_id
        for email_id, attempts in app.store.emails.unprocessed_attempts().items()
        if not 0 < attempts < _REFUSE_AT_ATTEMPTS
    ]


def slow_email_ids(app: App) -> list[int]:
    """Return the ids of the emails that exceeded a limit or killed their worker, and wait for a retry."""
    return [
        email_id
        for email_id, attempts in app.store.emails.unprocessed_attempts().items()
        if 0 < attempts < _REFUSE_AT_ATTEMPTS
    ]


def process_batch(app: App, email_ids: list[int], while_running: Callable[[Worker], None]) -> bool:
    """Process emails in one worker, until its time is up or an email exceeds a limit.

    `while_running` is called with the worker once it has started. An email that ended the worker is marked for a
    retry. Return False if the store cannot be written.
    """
    emails = app.store.emails
    worker = Worker(app, partial(_process_emails, app, email_ids), FIRST_TRY_LIMITS)
    try:
        while_running(worker)
        exit_reason = worker.wait()
    finally:
        worker.stop()
    if exit_reason != "finished" and len(worker.results) < len(email_ids):
        email_id = email_ids[len(worker.results)]
        attempts = emails.unprocessed_attempts().get(email_id)
        if attempts is not None:  # None if it was committed just before the worker ended
            log.warning("Email %d was cut short (%s), and will be tried again", email_id, exit_reason)
            emails.set_attempts(email_id, attempts + 1)
            if attempts >= _SET_ASIDE_AT_ATTEMPTS:
                _set_aside(app, emails.get(email_id), Phrase(f"worker.ending.{exit_reason}"))
    return all(worker.results)


class SlowEmailRetry:
    """A worker that retries one slow email under higher limits.

    It holds the store's lock while it runs, so it is cancelled when any other email arrives.
    """

    def __init__(self, app: App, email_id: int, on_end: Callable[[], None] = lambda: None) -> None:
        self._emails = app.store.emails
        self._email_id = email_id
        self._attempts = self._emails.unprocessed_attempts()[email_id]
        # Count the attempt first, in case the email brings the whole machine down.
        self._emails.set_attempts(email_id, self._attempts + 1)
        self.worker = Worker(app, lambda: [_process_or_set_aside(app, email_id, refuse=False)], RETRY_LIMITS, on_end)

    def finish(self) -> bool:
        """Wait for the retry to end. Return False if the store cannot be written.

        An email that exceeds a limit again is marked to be refused.
        """
        try:
            exit_reason = self.worker.wait()
        except BaseException:  # the robot is stopping
            self.cancel()
            raise
        if exit_reason in ("time", "memory"):
            log.warning("Email %d was cut short again (%s), and will be refused", self._email_id, exit_reason)
            self._emails.set_attempts(self._email_id, _REFUSE_AT_ATTEMPTS)
        elif not all(self.worker.results):
            self.cancel()
        return all(self.worker.results)

    def cancel(self) -> None:
        """Stop the retry without counting it as an attempt."""
        self.worker.stop()
        self._emails.set_attempts(self._email_id, self._attempts)


def _process_emails(app: App, email_ids: list[int]) -> Iterator[bool]:
    """Process emails in order, inside the worker, and yield whether each succeeded.

    Stop at the first failure or when the worker's time is up.
    """
    deadline, attempts = time.monotonic() + _WORKER_LIFETIME_S, app.store.emails.unprocessed_attempts()
    # A power cut may undo these commits, and the emails are then processed again. They are synced to disk before any
    # reply is sent.
    app.store.relax_durability()
    for email_id in email_ids:
        succeeded = _process_or_set_aside(app, email_id, refuse=attempts[email_id] >= _REFUSE_AT_ATTEMPTS)
        yield succeeded
        if not succeeded or time.monotonic() > deadline:
            return


def _process_or_set_aside(app: App, email_id: int, refuse: bool) -> bool:
    """Process or refuse one stored email, and set it aside if that raises an unexpected error.

    Return False if the store cannot be written.
    """

    def work() -> None:
        stored = app.store.emails.get(email_id)
        try:
            if refuse:
                _refuse(app, stored)
            else:
                handle_email(app, parse_email(stored.raw, app.config.auth_servers, stored.oversized), stored)
        except (sqlite3.OperationalError, OSError, MemoryError):  # not the email's fault, such as a full disk
            raise
        except Exception as error:
            log.exception("Email %d could not be handled", email_id)
            _set_aside(app, stored, sanitise_line(f"{type(error).__name__}: {error}"))

    return run_and_report_errors(app, None, work)


def _refuse(app: App, stored: StoredEmail) -> None:
    """Refuse an email that needs too much time or memory, reading only its headers, and tell the judges."""
    email = parse_email_headers(
        stored.raw, app.config.auth_servers, LimitError("letter_too_heavy", int(RETRY_LIMITS.seconds))
    )
    with app.store.transaction():
        handle_email(app, email, stored)
        facts = {"sender": email.sender or "—", "subject": redacted_excerpt(email.subject), "time": stored.received}
        _alert_judges(app, Phrase("worker.too_heavy", number=stored.id, **facts))


def _set_aside(app: App, stored: StoredEmail, reason: str | Phrase) -> None:
    """Take an email out of the intake queue until it is replayed, and tell the judges why."""
    with app.store.transaction():
        app.store.emails.set_state(stored.id, "aside", reason if isinstance(reason, str) else reason.key)
        _alert_judges(app, Phrase("news.set_aside", number=stored.id, time=stored.received, reason=reason))


def _alert_judges(app: App, message: Phrase) -> None:
    """Report a problem with an email to the judges.

    Only the first alarm each day is urgent, so that senders cannot trigger digests. The others wait for the next
    digest.
    """
    today = app.now().date()
    app.report(None, "trouble", message, urgent=app.store.state.last_email_alarm != today)
    app.store.state.last_email_alarm = today
