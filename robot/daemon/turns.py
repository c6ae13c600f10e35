"""A daemon's rounds, which wait neither for the steps nor for a slow letter."""

import logging
import sqlite3
import time
from contextlib import suppress
from datetime import timedelta

from robot.daemon.cycle import Cycle
from robot.daemon.intake import SecondTry, slow_letters
from robot.post.polling import has_new_letters
from robot.store.outbox import Priority

log = logging.getLogger("logrobot")
_REST = 1  # seconds between two passes through the steps, unless a letter has come
_SHORTEST_STINT = 2  # seconds of sending, however often the mailbox is polled


class Turns:
    """The next turn is due at each tick, and whenever the cycle calls its `wake`."""

    def __init__(self, cycle: Cycle) -> None:
        self._cycle, self._office, self._steps = cycle, cycle.office, cycle.steps
        self._second_try: SecondTry | None = None
        self._may_try = True  # not again before the next poll, if the store could not be written
        self._poll_due = False
        self._steps_due = 0.0

    def close(self) -> None:
        if self._second_try:
            with suppress(sqlite3.Error):
                self._second_try.give_way()

    def turn(self, polling: bool) -> bool:
        """Whether all went well."""
        cycle = self._cycle
        cycle.good = cycle.can_send = True
        self._poll_due |= polling
        if self._second_try:
            self._may_try = cycle.do(lambda: self._tend_second_try(polling))
        if self._second_try:
            return cycle.good
        if self._poll_due:
            self._poll_due, self._may_try = False, True
            cycle.poll()
        if cycle.take_letters():
            self._steps_due = 0
        cycle.do(self._tend_steps)
        end = time.monotonic() + max(self._office.config.mailbox.poll_seconds, _SHORTEST_STINT)
        cycle.send(Priority.BULK, enough=lambda count: count > 0 and time.monotonic() > end)
        cycle.do(self._begin_second_try)
        return cycle.good and self._steps.good

    def _tend_steps(self) -> None:
        self._steps.collect(wait=False)
        if self._steps.under_way:
            return
        self._steps_due = min(self._steps_due, time.monotonic() + _REST)
        if time.monotonic() >= self._steps_due:
            self._steps.start()
            self._steps_due = float("inf")  # until they have ended, or a letter has come

    def _begin_second_try(self) -> None:
        """Only when nothing else waits: no step, and no reply that the next minute's budget will let go."""
        outbox, now = self._office.store.outbox, self._office.now()
        if self._steps.under_way or not self._may_try or not (numbers := slow_letters(self._office)):
            return
        if not (outbox.sent_within(timedelta(minutes=1), now) and outbox.any_due(now, Priority.REPLY)):
            self._second_try = SecondTry(self._office, numbers[0], self._cycle.wake)

    def _tend_second_try(self, polling: bool) -> bool:
        second_try = self._second_try
        assert second_try
        if not second_try.worker.is_running:
            self._second_try, self._steps_due = None, 0
            return second_try.finish()
        if polling and has_new_letters(self._office):
            log.info("A slow letter gives way to new ones")
            self._second_try = None
            second_try.give_way()
        return True
