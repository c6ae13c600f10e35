"""Process stored emails. A worker parses them under limits, and the main process commits each in one transaction.

So an email that is slow, uses too much memory or crashes the parser never holds the store's lock.

An email's `attempts` say what happens to it next. With 0, it is parsed in order under low limits. With more, it is
retried alone under higher limits. From `_REFUSE_AT_ATTEMPTS` on, only its headers are read and it is refused.
"""

import logging
import time
from collections import deque
from functools import partial
from itertools import islice

from msgspec import Struct

from robot.files.limits import MEGABYTE, LimitError
from robot.language import Phrase
from robot.platforms import CpuTimeExceeded, CpuTimeLimit
from robot.service.app.core import App
from robot.service.daemon.dispatch import handle_email
from robot.service.daemon.failures import describe_bug, is_storage_error
from robot.service.daemon.parsing import ParseResult, parse_emails, unpickle_email
from robot.service.daemon.worker import ExitReason, ResourceLimits, Worker
from robot.service.delivery.tokens import redacted_excerpt


class IntakeLimits(Struct, frozen=True):
    """What one email may use."""

    parsing: ResourceLimits
    commit_seconds: float  # CPU time in the main process


FIRST_TRY_LIMITS = IntakeLimits(ResourceLimits(seconds=3, memory_bytes=300 * MEGABYTE), commit_seconds=2)
RETRY_LIMITS = IntakeLimits(ResourceLimits(seconds=40, memory_bytes=1500 * MEGABYTE), commit_seconds=5)
# A worker is then replaced, so that caches filled by earlier emails do not count against a later one's memory limit.
_MAX_EMAILS_PER_WORKER = 1000
_MAX_READ_AHEAD_BYTES = 5 * MEGABYTE
_REFUSE_AT_ATTEMPTS = 5
_SET_ASIDE_AT_ATTEMPTS = _REFUSE_AT_ATTEMPTS + 3
log = logging.getLogger("logrobot")


class IntakeQueue:
    """Either the emails that wait for their first try, or, with `retries`, those that wait for a retry.

    The two queues run side by side, each with at most one worker.
    """

    def __init__(self, app: App, worker_class: type[Worker[ParseResult]], retries: bool) -> None:
        self.worker: Worker[ParseResult] | None = None  # None after `advance` means that the queue is empty
        self._app = app
        self._worker_class = worker_class
        self._retries = retries
        self._limits = RETRY_LIMITS if retries else FIRST_TRY_LIMITS
        self._batch: dict[int, int] = {}  # the attempts so far of each of the worker's uncommitted emails
        self._parsed: deque[ParseResult] = deque()  # see `read_ahead`
        self._parsed_bytes = 0

    def advance(self, seconds: float) -> bool:
        """Commit parsed emails until the queue is empty or the time is up. Return True if any email was dealt with.

        An error of the store or the disk is raised, and the email stays in the queue.
        """
        end, any_done = time.monotonic() + seconds, False
        while worker := self.worker or self._start_worker():
            if any_done and time.monotonic() > end:
                break
            result = self._next_result(worker, max(0, end - time.monotonic()))
            if not result and not worker.exit_reason:
                break
            email_id, attempts = next(iter(self._batch.items()))
            if result:
                self._commit(email_id, attempts, result)
                del self._batch[email_id]
            elif worker.exit_reason:
                self._record_cut_short(email_id, attempts, worker.exit_reason)
                self._batch.clear()
            if not self._batch:
                self.stop()
            any_done = True
            self._app.heartbeat()
        return any_done

    def read_ahead(self) -> None:
        """Take the results that are ready, without committing them, so that the worker can go on parsing."""
        while self.worker and self._parsed_bytes < _MAX_READ_AHEAD_BYTES:
            if not (result := self.worker.next_result()):
                return
            self._parsed.append(result)
            self._parsed_bytes += len(result.pickled)

    def _next_result(self, worker: Worker[ParseResult], timeout_s: float) -> ParseResult | None:
        """Return the next result that was read ahead, or else wait for the worker's next one."""
        if not self._parsed:
            return worker.next_result(timeout_s)
        self._parsed_bytes -= len(self._parsed[0].pickled)
        return self._parsed.popleft()

    def stop(self) -> None:
        """End the worker. Its uncommitted emails stay in the queue, and no attempt is counted."""
        worker, batch = self.worker, self._batch
        self.worker, self._batch = None, {}
        self._parsed, self._parsed_bytes = deque(), 0
        if worker:
            worker.stop()
        if self._retries:
            for email_id, attempts in batch.items():
                self._app.store.emails.set_attempts(email_id, attempts)

    def _start_worker(self) -> Worker[ParseResult] | None:
        """Start a worker for the next emails of this queue and return it, or return None if there are none."""
        emails = self._app.store.emails
        waiting = (
            (email_id, attempts)
            for email_id, attempts in emails.unprocessed_attempts().items()
            if (0 < attempts < _REFUSE_AT_ATTEMPTS) == self._retries
        )
        if not (batch := dict(islice(waiting, 1 if self._retries else _MAX_EMAILS_PER_WORKER))):
            return None
        too_heavy = LimitError("letter_too_heavy", int(RETRY_LIMITS.parsing.seconds))
        refusals = {key: too_heavy if attempts >= _REFUSE_AT_ATTEMPTS else None for key, attempts in batch.items()}
        self._batch = batch
        if self._retries:  # count the attempt first, in case the email brings the whole machine down
            for email_id, attempts in batch.items():
                emails.set_attempts(email_id, attempts + 1)
        self.worker = self._worker_class(self._app, partial(parse_emails, refusals), self._limits.parsing)
        return self.worker

    def _commit(self, email_id: int, attempts: int, result: ParseResult) -> None:
        """Record a parsed email's outcome and queue its reply, or set the email aside if it triggers a bug."""
        app = self._app
        if result.storage_error:
            raise result.storage_error
        if result.bug:
            _set_aside(app, email_id, result.bug)
            return
        stored = app.store.emails.get(email_id)
        try:
            # A power cut may undo this commit, and the email is then processed again. It is synced to disk before any
            # reply is sent.
            with app.store.relaxed_durability(), app.store.transaction(), CpuTimeLimit(self._limits.commit_seconds):
                parsed = unpickle_email(app, result.pickled)
                handle_email(app, parsed, stored)
                if attempts >= _REFUSE_AT_ATTEMPTS:
                    sender, subject = parsed.email.sender or "—", redacted_excerpt(parsed.email.subject)
                    message = Phrase(
                        "worker.too_heavy", number=email_id, sender=sender, subject=subject, time=stored.received
                    )
                    _alert_judges(app, message)
        except CpuTimeExceeded:
            self._record_cut_short(email_id, attempts, "time")
        except Exception as error:
            if is_storage_error(error):
                raise
            log.exception("Email %d could not be handled", email_id)
            _set_aside(app, email_id, describe_bug(error))

    def _record_cut_short(self, email_id: int, attempts: int, reason: ExitReason) -> None:
        """Mark an email that exceeded a limit or killed its worker: to be retried, refused or set aside."""
        log.warning("Email %d was cut short (%s) on attempt %d", email_id, reason, attempts + 1)
        if attempts >= _SET_ASIDE_AT_ATTEMPTS:
            _set_aside(self._app, email_id, Phrase(f"worker.ending.{reason}"))
        elif self._retries and reason != "death":  # a death may not be the email's fault, but a limit is
            self._app.store.emails.set_attempts(email_id, _REFUSE_AT_ATTEMPTS)
        else:
            self._app.store.emails.set_attempts(email_id, attempts + 1)


def _set_aside(app: App, email_id: int, reason: str | Phrase) -> None:
    """Take an email out of the intake queue until it is replayed, and tell the judges why."""
    with app.store.transaction():
        received = app.store.emails.get(email_id).received
        app.store.emails.set_state(email_id, "aside", reason if isinstance(reason, str) else reason.key)
        _alert_judges(app, Phrase("news.set_aside", number=email_id, time=received, reason=reason))


def _alert_judges(app: App, message: Phrase) -> None:
    """Report a problem with an email to the judges.

    Only the first alarm each day is urgent, so that senders cannot trigger digests. The others wait for the next
    digest.
    """
    today = app.now().date()
    app.report(None, "trouble", message, urgent=app.store.state.last_email_alarm != today)
    app.store.state.last_email_alarm = today
