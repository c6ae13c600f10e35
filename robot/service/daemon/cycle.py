"""One cycle of the robot's work: poll, process new emails, reply, run each contest's steps, and send the rest.

The main process only talks to the mail servers. Parsing emails and judging contests is done in workers.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Self

from robot.mail.account import MailError
from robot.service.app.core import App
from robot.service.app.timestamps import record_cycle_start
from robot.service.daemon import steps
from robot.service.daemon.failures import run_and_report_errors
from robot.service.daemon.intake import SlowEmailRetry, process_batch, ready_email_ids, slow_email_ids
from robot.service.daemon.preload import preload_caches
from robot.service.daemon.worker import Worker
from robot.service.delivery.polling import poll
from robot.service.delivery.sending import PreSendHook, send_due
from robot.service.store.outbox import OutboxEmail, Priority

Fetch = Callable[[App], object]  # raises MailError
Send = Callable[[App, Priority, PreSendHook], bool]

_REPLY_INTERVAL_S = 1  # how often replies are sent while intake is running
_MAX_REPLIES_BETWEEN_WORKERS = 10  # once its worker has ended, intake waits for no more replies than this
_MAX_REPLIES_BEFORE_STEPS = 50  # the steps are started after this many replies, without waiting for the rest
_MAX_LOCK_WAIT_S = 30  # must be below the store's lock timeout, or an email that was just sent could go unrecorded


class _StopSending(BaseException):
    """Raised between two emails to stop sending early."""


def run_cycle(app: App, fetch: Fetch = poll, send: Send = send_due, steps_in_process: bool = False) -> bool:
    """Run one full cycle and wait for all its workers. Return True if nothing failed.

    A rehearsal passes substitutes for `fetch` and `send`, and avoids a fork in each cycle with `steps_in_process`.
    """
    with Cycle(app, fetch, send) as cycle:
        cycle.poll()
        cycle.process_emails(on_many_replies=None if steps_in_process else cycle.steps.start)
        cycle.run_guarded(lambda: cycle.steps.collect(wait=True))
        cycle.ok &= cycle.steps.ok
        cycle.run_guarded(cycle.process_slow_emails)
        cycle.run_guarded(cycle.steps.run_in_process if steps_in_process else cycle.steps.start)
        cycle.run_guarded(lambda: cycle.steps.collect(wait=True))
        cycle.send(Priority.BULK)
        return cycle.ok and cycle.steps.ok


class Cycle:
    """The operations that make up a cycle. `wake` is called from another thread when a background worker ends."""

    def __init__(
        self, app: App, fetch: Fetch = poll, send: Send = send_due, wake: Callable[[], None] = lambda: None
    ) -> None:
        self.app, self.wake, self._fetch, self._send = app, wake, fetch, send
        self.steps = steps.StepRunner(app, wake)
        self.ok = self.can_send = True
        self._next_replies_at = 0.0
        app.store.on_lock_wait = self._on_lock_wait
        preload_caches(app)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.steps.stop()

    def run_guarded(self, work: Callable[[], bool | None]) -> bool:
        """Run `work` and return True if it succeeded.

        It fails if it returns False or raises. An exception is reported to the judges and not propagated.
        """
        results: list[bool | None] = []
        succeeded = run_and_report_errors(self.app, None, lambda: results.append(work())) and results != [False]
        self.ok &= succeeded
        self.app.heartbeat()
        return succeeded

    def poll(self) -> None:
        """Begin a cycle and fetch new emails into the store. A failure is recorded, not raised."""

        def fetch() -> bool:
            record_cycle_start(self.app)
            try:
                self._fetch(self.app)
            except MailError:
                return False
            return True

        self.run_guarded(fetch)

    def process_emails(self, on_many_replies: Callable[[], None] | None = None) -> bool:
        """Process the waiting emails, except the slow ones, and send the replies. Return True if there were any.

        `on_many_replies` is called once if there are many replies to send, so that other work can start meanwhile.
        """
        email_ids: list[int] = []

        def list_waiting() -> None:
            email_ids[:] = ready_email_ids(self.app)

        def notify_if_many(count: int) -> bool:
            if on_many_replies and count == _MAX_REPLIES_BEFORE_STEPS:
                on_many_replies()
            return False

        had_emails = self.run_guarded(list_waiting) and bool(email_ids)
        self._next_replies_at = time.monotonic() + _REPLY_INTERVAL_S
        while email_ids and self.run_guarded(partial(process_batch, self.app, email_ids, self._send_replies_during)):
            if not self.run_guarded(list_waiting):
                break
        self.send(Priority.REPLY, notify_if_many)
        return had_emails

    def _send_replies_during(self, worker: Worker) -> None:
        """Send queued replies at intervals while the intake worker runs.

        The interval carries over from one worker to the next, so replies are sent even if every email kills its
        worker.
        """
        while worker.is_running_at(self._next_replies_at):
            self._next_replies_at = time.monotonic() + _REPLY_INTERVAL_S
            self.send(
                Priority.REPLY,
                should_stop=lambda count: count >= _MAX_REPLIES_BETWEEN_WORKERS and not worker.is_running,
            )

    def process_slow_emails(self) -> bool:
        """Retry each slow email with higher limits, and wait for it. Return False if the store cannot be written."""
        while email_ids := slow_email_ids(self.app):
            if not SlowEmailRetry(self.app, email_ids[0]).finish():
                return False
            self.process_emails()
        return True

    def send(self, lowest: Priority, should_stop: Callable[[int], bool] = lambda count: False) -> None:
        """Send the due emails of priority `lowest` or more urgent.

        `should_stop` is called before each email with the number handled so far, and ends the sending by returning
        True.
        """
        count = 0

        def prepare(app: App, email: OutboxEmail) -> OutboxEmail | None:
            nonlocal count
            if should_stop(count):
                raise _StopSending
            count += 1
            return steps.PRE_SEND_HOOK(app, email)

        def send_all() -> bool:
            with suppress(_StopSending):
                self.can_send = self.can_send and self._send(self.app, lowest, prepare)
            return self.can_send

        self.run_guarded(send_all)

    def _on_lock_wait(self, waited_s: float, total_waited_s: float) -> None:
        """Kill the steps' worker if the main process has waited too long for the store's lock."""
        if total_waited_s > _MAX_LOCK_WAIT_S:
            self.steps.stop()
