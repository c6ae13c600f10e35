"""The steps that run for each contest in a cycle. They run in a worker, while emails are received and sent.

A step must therefore judge and render outside any transaction. In the transaction that records its work, it must
check again whatever a new email could have changed.
"""

import logging
from collections.abc import Callable, Iterator
from functools import partial

from robot.language import Phrase
from robot.service.app.core import App, Contest
from robot.service.commands.answering import send_command_answers
from robot.service.daemon.confinement import physical_memory_bytes
from robot.service.daemon.failures import report_failure, run_and_report_errors
from robot.service.daemon.worker import ResourceLimits, Worker
from robot.service.delivery.sending import PreSendHook, warn_of_late_receipts
from robot.service.digest.builder import send_digest_if_due
from robot.service.digest.ticket_forwarding import forward_tickets
from robot.service.entrants.spam import drop_spam_bodies
from robot.service.publishing.lifecycle import advance_contest
from robot.service.publishing.pre_send import prepare_to_send

Step = Callable[[App, Contest], None]
log = logging.getLogger("logrobot")

STEPS: tuple[Step, ...] = (
    advance_contest,
    forward_tickets,
    send_command_answers,
    warn_of_late_receipts,
    send_digest_if_due,
    drop_spam_bodies,
)
# Called just before an email is sent. It runs in the main process, so it must never judge a contest.
PRE_SEND_HOOK: PreSendHook = prepare_to_send

STEP_LIMITS = ResourceLimits(seconds=30 * 60, memory_bytes=physical_memory_bytes() * 9 // 10, reset_on_progress=True)


class StepRunner:
    """Runs every step for every contest in a worker. If a step kills the worker, a new one runs the remaining steps."""

    def __init__(self, app: App, on_end: Callable[[], None]) -> None:
        self.ok = True
        self._app = app
        self._on_end = on_end
        self._remaining: list[tuple[Contest, Step]] = []
        self._worker: Worker | None = None

    @property
    def in_progress(self) -> bool:
        """Return True if a worker has been started and its results have not been collected."""
        return self._worker is not None

    def start(self) -> None:
        """Start running all the steps in a worker, without waiting for it."""
        self.ok, self._remaining = True, self._all_steps()
        self._start_worker()

    def run_in_process(self) -> None:
        """Run all the steps in this process, with no worker and no limits."""
        self._remaining = self._all_steps()
        self.ok = all(list(self._run_remaining()))

    def collect(self, wait: bool) -> None:
        """Collect the results of a worker that has ended. With `wait`, block until all the steps are done.

        If a step killed the worker, report it and start a new worker for the remaining steps.
        """
        while (worker := self._worker) and (wait or not worker.is_running):
            self._worker = None
            exit_reason = worker.wait()
            self.ok &= all(worker.results)
            del self._remaining[: len(worker.results)]
            if self._remaining:
                contest, step = self._remaining.pop(0)
                log.error("%s: the step %s was cut short (%s)", contest.key, step.__name__, exit_reason)
                report_failure(self._app, contest, Phrase(f"worker.ending.{exit_reason}"))
                self.ok = False
                self._start_worker()

    def stop(self) -> None:
        """Kill the worker, if there is one."""
        if self._worker:
            self._worker.stop()

    def _all_steps(self) -> list[tuple[Contest, Step]]:
        """Return every (contest, step) pair, in the order in which they run."""
        return [(contest, step) for contest in self._app.contests for step in STEPS]

    def _start_worker(self) -> None:
        """Start a worker for the remaining steps, if there are any."""
        if self._remaining:
            self._worker = Worker(self._app, self._run_remaining, STEP_LIMITS, self._on_end)

    def _run_remaining(self) -> Iterator[bool]:
        """Run the remaining steps, and yield whether each succeeded."""
        for contest, step in self._remaining:
            yield run_and_report_errors(self._app, contest, partial(step, self._app, contest))
