"""One cycle of the robot's work: poll, process new emails, reply, run each contest's steps, and send the rest.

The main process only talks to the mail servers. Parsing emails and judging contests is done in workers.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Self

from robot.mail.account import MailError
from robot.service.app.core import Office
from robot.service.app.timestamps import begin_round
from robot.service.daemon import steps
from robot.service.daemon.failures import attempt
from robot.service.daemon.intake import SecondTry, quick_letters, slow_letters, take_quickly
from robot.service.daemon.preload import warm_up
from robot.service.daemon.worker import Worker
from robot.service.delivery.polling import poll
from robot.service.delivery.sending import Maker, flush
from robot.service.store.outbox import Outgoing, Priority

Fetch = Callable[[Office], object]  # raises MailError
Send = Callable[[Office, Priority, Maker], bool]

_REPLY_INTERVAL_S = 1  # how often replies are sent while intake is running
_MAX_REPLIES_BETWEEN_WORKERS = 10  # once its worker has ended, intake waits for no more replies than this
_MAX_REPLIES_BEFORE_STEPS = 50  # the steps are started after this many replies, without waiting for the rest
_MAX_LOCK_WAIT_S = 30  # must be below the store's lock timeout, or an email that was just sent could go unrecorded


class _StopSending(BaseException):
    """Raised between two emails to stop sending early."""


def run_cycle(office: Office, fetch: Fetch = poll, send: Send = flush, steps_here: bool = False) -> bool:
    """Run one full cycle and wait for all its workers. Return True if nothing failed.

    A rehearsal passes substitutes for `fetch` and `send`, and avoids a fork in each cycle with `steps_in_process`.
    """
    with Cycle(office, fetch, send) as cycle:
        cycle.poll()
        cycle.take_letters(on_many_replies=None if steps_here else cycle.steps.start)
        cycle.do(lambda: cycle.steps.collect(wait=True))
        cycle.good &= cycle.steps.good
        cycle.do(cycle.take_slow_letters)
        cycle.do(cycle.steps.run_here if steps_here else cycle.steps.start)
        cycle.do(lambda: cycle.steps.collect(wait=True))
        cycle.send(Priority.BULK)
        return cycle.good and cycle.steps.good


class Cycle:
    """The operations that make up a cycle. `wake` is called from another thread when a background worker ends."""

    def __init__(
        self, office: Office, fetch: Fetch = poll, send: Send = flush, wake: Callable[[], None] = lambda: None
    ) -> None:
        self.office, self.wake, self._fetch, self._send = office, wake, fetch, send
        self.steps = steps.Steps(office, wake)
        self.good = self.can_send = True
        self._next_replies_at = 0.0
        office.store.while_locked = self._on_lock_wait
        warm_up(office)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.steps.stop()

    def do(self, work: Callable[[], bool | None]) -> bool:
        """Run `work` and return True if it succeeded.

        It fails if it returns False or raises. An exception is reported to the judges and not propagated.
        """
        results: list[bool | None] = []
        succeeded = attempt(self.office, None, lambda: results.append(work())) and results != [False]
        self.good &= succeeded
        self.office.pulse()
        return succeeded

    def poll(self) -> None:
        """Begin a cycle and fetch new emails into the store. A failure is recorded, not raised."""

        def fetch() -> bool:
            begin_round(self.office)
            try:
                self._fetch(self.office)
            except MailError:
                return False
            return True

        self.do(fetch)

    def take_letters(self, on_many_replies: Callable[[], None] | None = None) -> bool:
        """Process the waiting emails, except the slow ones, and send the replies. Return True if there were any.

        `on_many_replies` is called once if there are many replies to send, so that other work can start meanwhile.
        """
        email_ids: list[int] = []

        def list_waiting() -> None:
            email_ids[:] = quick_letters(self.office)

        def notify_if_many(count: int) -> bool:
            if on_many_replies and count == _MAX_REPLIES_BEFORE_STEPS:
                on_many_replies()
            return False

        had_emails = self.do(list_waiting) and bool(email_ids)
        self._next_replies_at = time.monotonic() + _REPLY_INTERVAL_S
        while email_ids and self.do(partial(take_quickly, self.office, email_ids, self._send_replies_during)):
            if not self.do(list_waiting):
                break
        self.send(Priority.REPLY, notify_if_many)
        return had_emails

    def _send_replies_during(self, worker: Worker) -> None:
        """Send queued replies at intervals while the intake worker runs.

        The interval carries over from one worker to the next, so replies are sent even if every email kills its
        worker.
        """
        while worker.outlasts(self._next_replies_at):
            self._next_replies_at = time.monotonic() + _REPLY_INTERVAL_S
            self.send(
                Priority.REPLY,
                should_stop=lambda count: count >= _MAX_REPLIES_BETWEEN_WORKERS and not worker.is_running,
            )

    def take_slow_letters(self) -> bool:
        """Retry each slow email with higher limits, and wait for it. Return False if the store cannot be written."""
        while email_ids := slow_letters(self.office):
            if not SecondTry(self.office, email_ids[0]).finish():
                return False
            self.take_letters()
        return True

    def send(self, lowest: Priority, should_stop: Callable[[int], bool] = lambda count: False) -> None:
        """Send the due emails of priority `lowest` or more urgent.

        `should_stop` is called before each email with the number handled so far, and ends the sending by returning
        True.
        """
        count = 0

        def prepare(office: Office, email: Outgoing) -> Outgoing | None:
            nonlocal count
            if should_stop(count):
                raise _StopSending
            count += 1
            return steps.MAKE(office, email)

        def send_all() -> bool:
            with suppress(_StopSending):
                self.can_send = self.can_send and self._send(self.office, lowest, prepare)
            return self.can_send

        self.do(send_all)

    def _on_lock_wait(self, waited_s: float, total_waited_s: float) -> None:
        """Kill the steps' worker if the main process has waited too long for the store's lock."""
        if total_waited_s > _MAX_LOCK_WAIT_S:
            self.steps.stop()
