"""The steps that run for each contest in a cycle. They run in a worker, while emails are received and sent.

A step must therefore judge and render outside any transaction. In the transaction that records its work, it must
check again whatever a new email could have changed.
"""

import logging
from collections.abc import Callable, Iterator
from functools import partial

from robot.language import Phrase
from robot.service.app.core import Contest, Office
from robot.service.commands.answering import answer_judges
from robot.service.daemon.confinement import machine_memory
from robot.service.daemon.failures import attempt, report_failure
from robot.service.daemon.worker import Room, Worker
from robot.service.delivery.sending import Maker, warn_of_late_receipts
from robot.service.digest.builder import digest_if_due
from robot.service.digest.ticket_forwarding import pass_on_matters
from robot.service.publishing.lifecycle import advance
from robot.service.publishing.pre_send import last_word

Step = Callable[[Office, Contest], None]
log = logging.getLogger("logrobot")

STEPS: tuple[Step, ...] = (
    advance,
    pass_on_matters,
    answer_judges,
    warn_of_late_receipts,
    digest_if_due,
)
# Called just before an email is sent. It runs in the main process, so it must never judge a contest.
MAKE: Maker = last_word

ROOM = Room(seconds=30 * 60, memory=machine_memory() * 9 // 10, renewable=True)


class Steps:
    """Runs every step for every contest in a worker. If a step kills the worker, a new one runs the remaining steps."""

    def __init__(self, office: Office, on_end: Callable[[], None]) -> None:
        self.good = True
        self._office = office
        self._on_end = on_end
        self._remaining: list[tuple[Contest, Step]] = []
        self._worker: Worker | None = None

    @property
    def under_way(self) -> bool:
        """Return True if a worker has been started and its results have not been collected."""
        return self._worker is not None

    def start(self) -> None:
        """Start running all the steps in a worker, without waiting for it."""
        self.good, self._remaining = True, self._all_steps()
        self._start_worker()

    def run_here(self) -> None:
        """Run all the steps in this process, with no worker and no limits."""
        self._remaining = self._all_steps()
        self.good = all(list(self._run_remaining()))

    def collect(self, wait: bool) -> None:
        """Collect the results of a worker that has ended. With `wait`, block until all the steps are done.

        If a step killed the worker, report it and start a new worker for the remaining steps.
        """
        while (worker := self._worker) and (wait or not worker.is_running):
            self._worker = None
            exit_reason = worker.wait()
            self.good &= all(worker.results)
            del self._remaining[: len(worker.results)]
            if self._remaining:
                contest, step = self._remaining.pop(0)
                log.error("%s: the step %s was cut short (%s)", contest.key, step.__name__, exit_reason)
                report_failure(self._office, contest, Phrase(f"worker.ending.{exit_reason}"))
                self.good = False
                self._start_worker()

    def stop(self) -> None:
        """Kill the worker, if there is one."""
        if self._worker:
            self._worker.stop()

    def _all_steps(self) -> list[tuple[Contest, Step]]:
        """Return every (contest, step) pair, in the order in which they run."""
        return [(contest, step) for contest in self._office.contests for step in STEPS]

    def _start_worker(self) -> None:
        """Start a worker for the remaining steps, if there are any."""
        if self._remaining:
            self._worker = Worker(self._office, self._run_remaining, ROOM, self._on_end)

    def _run_remaining(self) -> Iterator[bool]:
        """Run the remaining steps, and yield whether each succeeded."""
        for contest, step in self._remaining:
            yield attempt(self._office, contest, partial(step, self._office, contest))
