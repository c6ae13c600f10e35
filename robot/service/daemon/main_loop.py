"""The daemon's main loop. Its cycles do not wait for the steps or for a slow email."""

import logging
import sqlite3
import time
from contextlib import suppress
from datetime import timedelta

from robot.service.daemon.cycle import Cycle
from robot.service.daemon.intake import SlowEmailRetry, slow_email_ids
from robot.service.delivery.polling import has_new_emails
from robot.service.store.outbox import Priority

log = logging.getLogger("logrobot")
_STEPS_INTERVAL_S = 1  # between two runs of the steps, unless an email has arrived
_MIN_SEND_TIME_S = 2  # time allowed for sending in a cycle, however short the poll interval is


class MainLoop:
    """The state that the main loop keeps between cycles.

    A cycle is due at each tick of the poll timer, and whenever a background worker ends.
    """

    def __init__(self, cycle: Cycle) -> None:
        self._cycle, self._app, self._steps = cycle, cycle.app, cycle.steps
        self._slow_retry: SlowEmailRetry | None = None
        self._may_retry = True  # False until the next poll if the store could not be written
        self._poll_due = False
        self._steps_due_at = 0.0

    def close(self) -> None:
        """Cancel the retry of a slow email, if one is running."""
        if self._slow_retry:
            with suppress(sqlite3.Error):
                self._slow_retry.cancel()

    def run_once(self, polling: bool) -> bool:
        """Run one cycle without waiting for background workers, and return True if nothing failed.

        `polling` says that a poll is due. While a slow email is being retried, the cycle only checks on that retry.
        """
        cycle = self._cycle
        cycle.ok = cycle.can_send = True
        self._poll_due |= polling
        if self._slow_retry:
            self._may_retry = cycle.run_guarded(lambda: self._update_slow_retry(polling))
        if self._slow_retry:
            return cycle.ok
        if self._poll_due:
            self._poll_due, self._may_retry = False, True
            cycle.poll()
        if cycle.process_emails():
            self._steps_due_at = 0
        cycle.run_guarded(self._update_steps)
        deadline = time.monotonic() + max(self._app.config.mailbox.poll_seconds, _MIN_SEND_TIME_S)
        cycle.send(Priority.BULK, should_stop=lambda count: count > 0 and time.monotonic() > deadline)
        cycle.run_guarded(self._start_slow_retry)
        return cycle.ok and self._steps.ok

    def _update_steps(self) -> None:
        """Collect the results of the steps if they have ended, and start them again when they are due."""
        self._steps.collect(wait=False)
        if self._steps.in_progress:
            return
        self._steps_due_at = min(self._steps_due_at, time.monotonic() + _STEPS_INTERVAL_S)
        if time.monotonic() >= self._steps_due_at:
            self._steps.start()
            self._steps_due_at = float("inf")  # not due until they have ended or an email has arrived

    def _start_slow_retry(self) -> None:
        """Start retrying a slow email, if there is one and no other work is waiting.

        Other work means running steps, or a reply that waits only for the per-minute quota.
        """
        outbox, now = self._app.store.outbox, self._app.now()
        if self._steps.in_progress or not self._may_retry or not (email_ids := slow_email_ids(self._app)):
            return
        if not (outbox.sent_within(timedelta(minutes=1), now) and outbox.any_due(now, Priority.REPLY)):
            self._slow_retry = SlowEmailRetry(self._app, email_ids[0], self._cycle.wake)

    def _update_slow_retry(self, polling: bool) -> bool:
        """Finish the slow email's retry if it has ended, or cancel it if new emails have arrived.

        Return False if the store cannot be written.
        """
        retry = self._slow_retry
        assert retry
        if not retry.worker.is_running:
            self._slow_retry, self._steps_due_at = None, 0
            return retry.finish()
        if polling and has_new_emails(self._app):
            log.info("The retry of a slow email is postponed, because new emails have arrived")
            self._slow_retry = None
            retry.cancel()
        return True
