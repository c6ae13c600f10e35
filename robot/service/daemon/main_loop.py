"""The main loop of `run`, `run --once` and `rehearse`.

A cycle polls, commits the new emails, sends the replies, runs the contests' steps, and sends the rest. Workers parse
the emails and run the steps, so the next cycle can begin while a contest is being judged or a slow email is parsed.
"""

import sqlite3
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any, Protocol

from robot.mail.account import MailError
from robot.platforms import release_free_memory
from robot.service.app.core import App
from robot.service.app.timestamps import record_cycle_start
from robot.service.daemon import steps
from robot.service.daemon.failures import run_and_report_errors
from robot.service.daemon.intake import IntakeQueue
from robot.service.daemon.worker import ChildWorker, Pipe, Worker
from robot.service.delivery.sending import PreSendHook, record_sent_emails, send_due
from robot.service.publishing.site_upload import SiteUploader
from robot.service.store.outbox import OutboxEmail, Priority

Fetch = Callable[[App], object]  # raises MailError
Send = Callable[[App, Priority, PreSendHook], bool]

_REPLY_INTERVAL_S = 1  # how often replies are sent while emails are being committed
# How many replies are sent before the loop goes back to committing, or starts the steps. The rest of a large batch is
# then sent while the steps run on another core.
_MAX_REPLIES_IN_A_ROW = 50
_MIN_STEPS_INTERVAL_S = 1  # between two runs of the steps, unless an email has arrived
_MIN_SEND_TIME_S = 2  # time allowed for sending in a cycle, however short the poll interval is
_MAX_WAIT_S = 0.5  # how often the loop checks the workers' time limits, and whether it must stop


class Schedule(Protocol):
    """Tells the loop when to begin a cycle and when to end."""

    pipe: Pipe  # becomes readable when a cycle is due

    def take_due_cycle(self) -> bool:
        """Return True, once, if a cycle is due."""

    def should_continue(self, last_cycle_ok: bool) -> bool:
        """Return False to end the loop instead of beginning the cycle that is due."""


class _StopSending(BaseException):
    """Raised between two emails to stop sending early."""


class MainLoop:
    """One run of the loop. A rehearsal passes its own `fetch` and `send`, and workers that run in this process."""

    def __init__(
        self,
        app: App,
        fetch: Fetch,
        send: Send = send_due,
        parser_class: type[Worker[Any]] = ChildWorker,
        steps_class: type[Worker[Any]] = ChildWorker,
    ) -> None:
        self._app, self._fetch, self._send = app, fetch, send
        self._new_emails = IntakeQueue(app, parser_class, retries=False)
        self._slow_emails = IntakeQueue(app, parser_class, retries=True)
        self._steps = steps.StepRunner(app, steps_class)
        self._uploads = SiteUploader(app)
        self._replies_due = self._steps_due = False
        self._steps_ended_at = float("-inf")
        self._ok = self._can_commit = self._can_send = True  # each is about the current cycle

    def run(self, schedule: Schedule | None = None) -> bool:
        """Run cycles as the schedule says, or else one whole cycle. Return True if nothing failed in the last one."""
        try:
            self._begin_cycle()
            while True:
                has_more_work = self._work(once=schedule is None)
                if schedule and not self._new_emails.worker and schedule.take_due_cycle():
                    if not schedule.should_continue(self._ok and self._steps.ok):
                        break
                    self._begin_cycle()
                elif not has_more_work:
                    workers = [worker for worker in (self._slow_emails.worker, self._steps.worker) if worker]
                    if workers or schedule:
                        self._wait([worker.pipe for worker in workers] + ([schedule.pipe] if schedule else []))
                    elif not self._finish_uploads():
                        break
            return self._ok and self._steps.ok
        finally:
            self._steps.stop()
            self._uploads.stop()
            self._stop_intake()
            with suppress(sqlite3.Error):  # no worker holds the lock now
                record_sent_emails(self._app)

    def _begin_cycle(self) -> None:
        """Fetch new emails into the store, and allow whatever failed in the last cycle to be tried again."""

        def fetch() -> None:
            record_cycle_start(self._app)
            try:
                self._fetch(self._app)
            except MailError:  # `fetch` has recorded it
                self._ok = False

        self._ok = self._can_commit = self._can_send = True
        self._replies_due = True
        self._steps_due |= time.monotonic() - self._steps_ended_at >= _MIN_STEPS_INTERVAL_S
        self._guard(fetch)

    def _work(self, once: bool) -> bool:
        """Do the work that is ready. Return True if there may be more that needs no waiting."""
        has_committed = self._commit_emails()
        self._replies_due |= has_committed
        self._steps_due |= has_committed
        self._guard(self._uploads.collect)
        if self._steps.worker:
            self._guard(self._steps.collect)
            if not self._steps.worker:
                self._steps_ended_at = time.monotonic()
                self._guard(self._uploads.start_due)
                self._send_all(once)
                release_free_memory()
                return True
        if self._steps_due and not self._steps.worker and not self._steps_must_wait(once):
            self._send_until(Priority.REPLY, lambda count: count >= _MAX_REPLIES_IN_A_ROW)
            self._steps_due = False
            self._guard(self._steps.start)
        if self._replies_due:
            is_committing = self._new_emails.worker is not None
            self._replies_due = is_committing
            self._send_until(Priority.REPLY, lambda count: is_committing and count >= _MAX_REPLIES_IN_A_ROW)
        return has_committed or bool(self._new_emails.worker)

    def _steps_must_wait(self, once: bool) -> bool:
        """Return True while new emails are being committed. A single cycle also waits for the slow ones."""
        return bool(self._new_emails.worker or (once and self._slow_emails.worker))

    def _finish_uploads(self) -> bool:
        """Wait for the uploads at the end of a single cycle. Return True if the steps must run again.

        They run once more after a failed upload, to tell the judges of it.
        """
        self._guard(lambda: self._uploads.collect(wait=True))
        self._steps_due = self._uploads.has_failed and self._ok
        self._ok &= not self._uploads.has_failed
        return self._steps_due

    def _commit_emails(self) -> bool:
        """Commit the emails that have been parsed, for about a second. Return True if there were any."""
        advanced: list[bool] = []

        def advance() -> None:
            advanced.append(self._new_emails.advance(_REPLY_INTERVAL_S))
            if self._slow_emails.advance(0):
                advanced.append(True)
                self._new_emails.advance(0)  # an email that failed its retry has moved there, to be refused

        if self._can_commit and not self._guard(advance):
            self._can_commit = False
            self._stop_intake()
        return any(advanced)

    def _stop_intake(self) -> None:
        """End the workers that parse emails."""
        for queue in (self._new_emails, self._slow_emails):
            with suppress(sqlite3.Error):
                queue.stop()

    def _send_all(self, once: bool) -> None:
        """Send the due emails of every priority. Unless this is the only cycle, stop in time for the next one."""
        end = time.monotonic() + max(self._app.config.mailbox.poll_seconds, _MIN_SEND_TIME_S)
        self._send_until(Priority.BULK, lambda count: not once and count > 0 and time.monotonic() > end)

    def _send_until(self, lowest: Priority, should_stop: Callable[[int], bool]) -> None:
        """Send the due emails of priority `lowest` or more urgent.

        `should_stop` is called before each email, with the number handled so far.
        """
        count = 0

        def prepare(app: App, email: OutboxEmail) -> OutboxEmail | None:
            nonlocal count
            if should_stop(count):
                raise _StopSending
            count += 1
            self._new_emails.read_ahead()
            return steps.PRE_SEND_HOOK(app, email)

        def send() -> None:
            with suppress(_StopSending):
                self._can_send = self._send(self._app, lowest, prepare)

        if self._can_send and not self._guard(send):
            self._can_send = False
        self._ok &= self._can_send

    def _wait(self, pipes: list[Pipe]) -> None:
        """Wait briefly until a pipe is readable. A worker that runs in this process has none, and is always ready."""
        if all(pipes):
            wait(pipes, _MAX_WAIT_S)
        self._app.heartbeat()

    def _guard(self, work: Callable[[], object]) -> bool:
        """Run `work` and return True if it finished. An exception is reported to the judges and not raised."""
        finished = run_and_report_errors(self._app, None, work)
        self._ok &= finished
        self._app.heartbeat()
        return finished
