"""A round of the robot's work: poll, take letters, reply, do each contest's steps, and send the rest.

This process only talks to the servers. Whatever reads a letter or judges a contest is a worker.
"""

import logging
import sqlite3
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import Self

from robot.daemon import steps
from robot.daemon.faults import attempt
from robot.daemon.intake import SecondTry, quick_letters, slow_letters, take_quickly
from robot.daemon.warming import warm_up
from robot.mail.account import MailError
from robot.office.office import Office
from robot.office.rounds import begin_round
from robot.post.peeking import has_new_letters
from robot.post.polling import poll
from robot.post.sending import Maker, flush
from robot.store.outbox import Outgoing, Priority

Fetch = Callable[[Office], object]  # raises MailError
Send = Callable[[Office, Priority, Maker], bool]
log = logging.getLogger("logrobot")

_MANY_REPLIES = 50  # the steps need not wait for the rest of so many
_REST = 1  # seconds between two passes through the steps, unless a letter has come
_SHORTEST_STINT = 2  # seconds of sending, however often the mailbox is polled
_LONGEST_LOCK = 30  # seconds; less than the store's patience, or a letter just sent would go unrecorded


class _TimeToPoll(BaseException):
    """Ends a long run of sending, between two letters."""


def run_cycle(office: Office, fetch: Fetch = poll, send: Send = flush, steps_here: bool = False) -> bool:
    """Do all that is due, and say whether it went well.

    A rehearsal gives stand-ins for the servers, and saves a fork in each round with `steps_here`.
    """
    with Cycle(office, fetch, send) as cycle:
        return cycle.complete(steps_here)


class Cycle:
    """`wake` is called from another thread when a worker ends, and the next `turn` is then due."""

    def __init__(
        self, office: Office, fetch: Fetch = poll, send: Send = flush, wake: Callable[[], None] = lambda: None
    ) -> None:
        self._office, self._fetch, self._send, self._wake = office, fetch, send, wake
        self._steps = steps.Steps(office, wake)
        self._second_try: SecondTry | None = None
        self._steps_due = 0.0
        self._poll_due = False
        self._written = True  # by the last second try; if not, the next waits for a poll
        self._good = self._can_send = True
        office.store.while_locked = self._while_locked
        warm_up(office)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._steps.stop()
        if self._second_try:
            with suppress(sqlite3.Error):
                self._second_try.give_way()

    def complete(self, steps_here: bool) -> bool:
        self._do(self._poll)
        self._take_and_reply(overlap=not steps_here)
        self._do(self._take_slow_letters)
        self._collect_steps(wait=True)
        self._do(self._steps.run_here if steps_here else self._steps.start)
        self._collect_steps(wait=True)
        self._do(lambda: self._flush(Priority.BULK))
        return self._good

    def turn(self, polling: bool) -> bool:
        """A daemon's round, which waits neither for the steps nor for a slow letter."""
        self._good = self._can_send = True
        self._poll_due |= polling
        self._do(lambda: self._tend_second_try(polling))
        if self._second_try:
            return self._good
        if self._poll_due:
            self._poll_due, self._written = False, True
            self._do(self._poll)
        self._take_and_reply(overlap=False)
        self._collect_steps(wait=False)
        if not self._steps.under_way and time.monotonic() >= self._steps_due:
            self._start_steps()
        self._do(self._send_for_a_while)
        self._do(self._begin_second_try)
        return self._good

    def _do(self, step: Callable[[], object]) -> bool:
        done = attempt(self._office, None, step)
        self._good &= done
        self._office.pulse()
        return done

    def _poll(self) -> None:
        begin_round(self._office)
        try:
            self._fetch(self._office)
        except MailError:
            self._good = False

    def _take_and_reply(self, overlap: bool) -> None:
        more = True

        def stint() -> None:
            nonlocal more
            if more := bool(numbers := quick_letters(self._office)):
                self._steps_due = 0
                written = take_quickly(self._office, numbers)
                self._good &= written
                more = written and bool(quick_letters(self._office))

        def between_replies(count: int) -> None:
            if overlap and count == _MANY_REPLIES and not more:
                self._start_steps()

        while more:
            more = self._do(stint) and more
            self._do(lambda: self._flush(Priority.REPLY, between_replies))

    def _flush(self, lowest: Priority, before_each: Callable[[int], None] = lambda count: None) -> None:
        count = 0

        def make(office: Office, letter: Outgoing) -> Outgoing | None:
            nonlocal count
            before_each(count)
            count += 1
            return steps.MAKE(office, letter)

        self._can_send = self._can_send and self._send(self._office, lowest, make)
        self._good &= self._can_send

    def _send_for_a_while(self) -> None:
        end = time.monotonic() + max(self._office.config.mailbox.poll_seconds, _SHORTEST_STINT)

        def mind_the_time(count: int) -> None:
            if count and time.monotonic() > end:
                raise _TimeToPoll

        with suppress(_TimeToPoll):
            self._flush(Priority.BULK, mind_the_time)

    def _start_steps(self) -> None:
        self._steps_due = float("inf")
        if not (self._do(self._steps.start) and self._steps.under_way):
            self._steps_due = 0

    def _collect_steps(self, wait: bool) -> None:
        was_under_way = self._steps.under_way
        self._do(lambda: self._steps.collect(wait))
        if was_under_way and not self._steps.under_way:
            self._steps_due = min(self._steps_due, time.monotonic() + _REST)
        self._good &= self._steps.good

    def _while_locked(self, waited: float, in_all: float) -> None:
        if in_all > _LONGEST_LOCK:
            self._steps.stop()

    def _take_slow_letters(self) -> None:
        while numbers := slow_letters(self._office):
            self._steps.collect(wait=True)
            self._second_try = SecondTry(self._office, numbers[0], self._wake)
            if not self._finish_second_try():
                return
            self._take_and_reply(overlap=False)

    def _begin_second_try(self) -> None:
        """Only when nothing else waits: no step, and no reply that the next minute's budget will let go."""
        outbox, now = self._office.store.outbox, self._office.now()
        if self._steps.under_way or not self._written or not (numbers := slow_letters(self._office)):
            return
        if not (outbox.sent_within(timedelta(minutes=1), now) and outbox.any_due(now, Priority.REPLY)):
            self._second_try = SecondTry(self._office, numbers[0], self._wake)

    def _tend_second_try(self, polling: bool) -> None:
        if not self._second_try:
            return
        if not self._second_try.worker.is_running:
            self._finish_second_try()
        elif polling and has_new_letters(self._office):
            log.info("A slow letter gives way to new ones")
            second_try, self._second_try = self._second_try, None
            second_try.give_way()

    def _finish_second_try(self) -> bool:
        assert self._second_try
        try:
            written = self._second_try.finish()
        except Exception:
            self._second_try = None
            raise
        self._second_try, self._steps_due, self._written = None, 0, written
        self._good &= written
        return written
