"""Run jobs in a child process, with limits on time and memory.

On Linux the child is a fork, which starts in milliseconds. Elsewhere it is spawned, and gets a pickled copy of the app
and of its jobs. It may be killed at any moment, which loses no more than a crash would.
"""

import gc
import logging
import multiprocessing
import os
import threading
import time
import traceback
from collections.abc import Callable, Iterable
from copy import copy
from typing import Any, Generic, Literal, NoReturn, TypeVar

from msgspec import Struct

from robot import platforms
from robot.service.app.core import App, no_heartbeat

T = TypeVar("T")
Jobs = Callable[[App], Iterable[T]]  # yields the result of each job, which is never None
ExitReason = Literal["finished", "time", "memory", "death"]
Pipe = Any  # one end of a multiprocessing pipe; its class differs between platforms

_SPAWN_TIME_S = 60  # for a spawned child to start Python and import the robot
log = logging.getLogger("logrobot")


class ResourceLimits(Struct, frozen=True):
    """The time and memory that a worker may use."""

    seconds: float  # wall-clock time for each job
    memory_bytes: int | None  # beyond what the worker inherits; None means most of the machine's memory
    reset_on_progress: bool = False  # the timer restarts whenever the job reports progress


class Worker(Generic[T]):
    """A source of the results of jobs. This base class runs them in the current process, with no limits."""

    pipe: Pipe = None  # becomes readable when `next_result` has something new
    exit_reason: ExitReason | None = None  # None while it is running

    def __init__(self, app: App, jobs: Jobs[T], limits: ResourceLimits) -> None:
        self._results = iter(jobs(app))

    def next_result(self, timeout_s: float = 0) -> T | None:
        """Return the next job's result. Return None if it is not ready in time, or if the worker has ended."""
        result = next(self._results, None)
        if result is None:
            self.exit_reason = "finished"
        return result

    def stop(self) -> None:
        """End the worker. When this returns, its process is gone and its locks are released."""


class ChildWorker(Worker[T]):
    """A worker that runs its jobs in a child process, under limits. It starts when it is created."""

    def __init__(self, app: App, jobs: Jobs[T], limits: ResourceLimits) -> None:
        self._limits = limits
        self._deadline = time.monotonic() + _SPAWN_TIME_S
        context: Any = multiprocessing.get_context("fork" if platforms.can_fork() else "spawn")
        self.pipe, child_pipe = context.Pipe()
        app.store.close()  # SQLite forbids carrying a connection into a child; each side opens its own
        child_app = copy(app)
        child_app.heartbeat = no_heartbeat
        with child_pipe:
            self._process = context.Process(
                target=_run_child, args=(child_app, jobs, limits, child_pipe, log.getEffectiveLevel())
            )
            self._process.start()

    def next_result(self, timeout_s: float = 0) -> T | None:
        """Return the next job's result, as the base class does. Kill the child if it is past its time limit."""
        give_up_at = time.monotonic() + timeout_s
        while not self.exit_reason:
            try:
                if not self.pipe.poll(max(0, min(give_up_at, self._deadline) - time.monotonic())):
                    if time.monotonic() >= self._deadline:
                        self._end("time")
                    return None
                message, result, records = self.pipe.recv()
            except (EOFError, OSError):
                message, records = "death", []
            for level, text in records:
                log.log(level, "%s", text)
            self._deadline = time.monotonic() + self._limits.seconds
            if message == "result":
                job_result: T = result
                return job_result
            if message != "progress":
                self._end(message)
        return None

    def stop(self) -> None:
        self._end("death")

    def _end(self, reason: ExitReason) -> None:
        """Kill the child, wait for it and record why it ended, unless it has ended already."""
        if not self.exit_reason:
            self.exit_reason = reason
            platforms.kill_worker(self._process.pid)
            self._process.join()
            self._process.close()
            self.pipe.close()


class _ParentChannel(logging.Handler):
    """The child's end of the pipe, and its log handler.

    Log records wait for the next message. A full pipe blocks the child, which must not happen inside a transaction.
    """

    def __init__(self, pipe: Pipe, progress_interval_s: float) -> None:
        super().__init__()
        self._pipe = pipe
        self._progress_interval_s = progress_interval_s
        self._records: list[tuple[int, str]] = []
        self._last_sent_at = 0.0

    def emit(self, record: logging.LogRecord) -> None:
        self._records.append((record.levelno, self.format(record)))

    def send(self, message: Literal["result", "progress"] | ExitReason, result: object = None) -> None:
        """Send a message to the parent, together with the waiting log records."""
        records, self._records = self._records, []
        self._pipe.send((message, result, records))
        self._last_sent_at = time.monotonic()

    def report_progress(self) -> None:
        """Restart the parent's timer, unless that was done recently."""
        if time.monotonic() - self._last_sent_at > self._progress_interval_s:
            self._pipe.send(("progress", None, []))
            self._last_sent_at = time.monotonic()


def _run_child(app: App, jobs: Jobs[object], limits: ResourceLimits, pipe: Pipe, log_level: int) -> NoReturn:
    """Run the jobs in the child process, report to the parent, and exit."""
    parent = _ParentChannel(pipe, progress_interval_s=limits.seconds / 20)
    try:
        gc.freeze()  # collecting the parent's garbage could close the parent's sockets
        threading.Thread(target=_exit_with_parent, daemon=True).start()
        platforms.isolate_worker(limits.memory_bytes)
        log.handlers, log.propagate = [parent], False
        log.setLevel(log_level)
        if limits.reset_on_progress:
            app.heartbeat = parent.report_progress
        parent.send("progress")
        for result in jobs(app):
            parent.send("result", result)
        parent.send("finished")
    except MemoryError as error:
        traceback.clear_frames(error.__traceback__)  # the frames hold the objects that filled the memory
        parent.send("memory")
    except BaseException:
        log.exception("The worker failed")
        parent.send("death")
    finally:
        os._exit(0)


def _exit_with_parent() -> None:
    """Wait until the parent process has ended, and then end this one. Runs in a thread."""
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)
