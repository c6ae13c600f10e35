"""A round of the robot's work: poll, take letters, reply, do each contest's steps, and send the rest.

This process only talks to the servers. Whatever reads a letter or judges a contest is a worker.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Self

from robot.daemon import steps
from robot.daemon.faults import attempt
from robot.daemon.intake import SecondTry, quick_letters, slow_letters, take_quickly
from robot.daemon.warming import warm_up
from robot.daemon.worker import Worker
from robot.mail.account import MailError
from robot.office.office import Office
from robot.office.rounds import begin_round
from robot.post.polling import poll
from robot.post.sending import Maker, flush
from robot.store.outbox import Outgoing, Priority

Fetch = Callable[[Office], object]  # raises MailError
Send = Callable[[Office, Priority, Maker], bool]

_REPLY_EVERY = 1  # second, while intake goes on
_FEW_REPLIES = 10  # intake does not wait for more of them to be sent
_MANY_REPLIES = 50  # nor do the steps
_LONGEST_LOCK = 30  # seconds; less than the store's patience, or a letter just sent would go unrecorded


class _Enough(BaseException):
    """Ends a run of sending, between two letters."""


def run_cycle(office: Office, fetch: Fetch = poll, send: Send = flush, steps_here: bool = False) -> bool:
    """Do all that is due, and say whether it went well.

    A rehearsal gives stand-ins for the servers, and saves a fork in each round with `steps_here`.
    """
    with Cycle(office, fetch, send) as cycle:
        cycle.poll()
        cycle.take_letters(meanwhile=None if steps_here else cycle.steps.start)
        cycle.do(lambda: cycle.steps.collect(wait=True))
        cycle.good &= cycle.steps.good
        cycle.do(cycle.take_slow_letters)
        cycle.do(cycle.steps.run_here if steps_here else cycle.steps.start)
        cycle.do(lambda: cycle.steps.collect(wait=True))
        cycle.send(Priority.BULK)
        return cycle.good and cycle.steps.good


class Cycle:
    """The parts of a round. `wake` is called from another thread when a worker that nobody waits for ends."""

    def __init__(
        self, office: Office, fetch: Fetch = poll, send: Send = flush, wake: Callable[[], None] = lambda: None
    ) -> None:
        self.office, self.wake, self._fetch, self._send = office, wake, fetch, send
        self.steps = steps.Steps(office, wake)
        self.good = self.can_send = True
        self._replies_due = 0.0
        office.store.while_locked = self._while_locked
        warm_up(office)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.steps.stop()

    def do(self, work: Callable[[], bool | None]) -> bool:
        """Work goes badly if it raises, which is reported, or returns False."""
        results: list[bool | None] = []
        done = attempt(self.office, None, lambda: results.append(work())) and results != [False]
        self.good &= done
        self.office.pulse()
        return done

    def poll(self) -> None:
        def fetch() -> bool:
            begin_round(self.office)
            try:
                self._fetch(self.office)
            except MailError:
                return False
            return True

        self.do(fetch)

    def take_letters(self, meanwhile: Callable[[], None] | None = None) -> bool:
        """Take them and send the replies. `meanwhile` is started if there are many. Says whether there were any."""
        numbers: list[int] = []

        def look() -> None:
            numbers[:] = quick_letters(self.office)

        def never_enough(count: int) -> bool:
            if meanwhile and count == _MANY_REPLIES:
                meanwhile()
            return False

        any_came = self.do(look) and bool(numbers)
        self._replies_due = time.monotonic() + _REPLY_EVERY
        while numbers and self.do(partial(take_quickly, self.office, numbers, self._reply_beside)):
            if not self.do(look):
                break
        self.send(Priority.REPLY, never_enough)
        return any_came

    def _reply_beside(self, worker: Worker) -> None:
        """The replies to earlier letters leave while later ones are taken, even if each of those ends a worker."""
        while worker.outlasts(self._replies_due):
            self._replies_due = time.monotonic() + _REPLY_EVERY
            self.send(Priority.REPLY, enough=lambda count: count >= _FEW_REPLIES and not worker.is_running)

    def take_slow_letters(self) -> bool:
        while numbers := slow_letters(self.office):
            if not SecondTry(self.office, numbers[0]).finish():
                return False
            self.take_letters()
        return True

    def send(self, lowest: Priority, enough: Callable[[int], bool] = lambda count: False) -> None:
        """`enough` is asked before each letter, with the count of those before it."""
        count = 0

        def make(office: Office, letter: Outgoing) -> Outgoing | None:
            nonlocal count
            if enough(count):
                raise _Enough
            count += 1
            return steps.MAKE(office, letter)

        def send_all() -> bool:
            with suppress(_Enough):
                self.can_send = self.can_send and self._send(self.office, lowest, make)
            return self.can_send

        self.do(send_all)

    def _while_locked(self, waited: float, in_all: float) -> None:
        if in_all > _LONGEST_LOCK:
            self.steps.stop()
