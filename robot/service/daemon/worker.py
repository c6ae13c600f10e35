"""Run jobs in a child process, with limits on time and memory.

The child is a fork, so it inherits the app's state and starts in milliseconds. It commits its own transactions and
may be killed at any moment, which loses no more than a crash would.
"""

import logging
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Literal, NoReturn

from msgspec import Struct

from robot.service.app.core import App
from robot.service.daemon.confinement import confine

Jobs = Callable[[], Iterable[bool]]  # yields, after each job, whether it succeeded
ExitReason = Literal["finished", "time", "memory", "death"]
log = logging.getLogger("logrobot")


class ResourceLimits(Struct, frozen=True):
    """The time and memory that a worker may use."""

    seconds: float  # wall-clock time for each job, not counting waits for the store's lock
    memory_bytes: int  # bytes, beyond what the worker inherits
    reset_on_progress: bool = False  # the timer restarts whenever the job reports progress


class Worker:
    """A forked process that runs jobs under resource limits. It starts when it is created.

    A thread in the parent enforces the time limit and forwards log records, so the parent is free to do other work.
    """

    def __init__(self, app: App, jobs: Jobs, limits: ResourceLimits, on_end: Callable[[], None] = lambda: None) -> None:
        self.results: list[bool] = []  # whether each finished job succeeded
        self._app = app
        self._limits = limits
        self._on_end = on_end
        self._exit_reason: ExitReason = "death"
        self._ended = threading.Event()
        self._reader, writer = Pipe(duplex=False)
        app.store.close()  # SQLite forbids carrying a connection across a fork; each side opens its own
        parent_pid = os.getpid()
        with writer:
            self._pid = os.fork()
            if not self._pid:
                self._reader.close()
                _run_child(app, jobs, limits, parent_pid, _ParentChannel(writer))
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def is_running(self) -> bool:
        """Return True until the worker has finished, died or been killed."""
        return not self._ended.is_set()

    def is_running_at(self, deadline: float) -> bool:
        """Wait until the worker ends or `time.monotonic()` reaches `deadline`. Return True if it is still running."""
        return not self._ended.wait(max(0, deadline - time.monotonic()))

    def wait(self) -> ExitReason:
        """Wait for the worker to end, and return why it ended."""
        try:
            while not self._ended.wait(0.2):
                self._app.heartbeat()
        finally:
            self.stop()
        return self._exit_reason

    def stop(self) -> None:
        """Kill the worker and wait for it. When this returns, the process is gone and its locks are released."""
        if self._pid:
            self._kill()
            self._ended.wait()
            os.waitpid(self._pid, 0)  # the pid cannot be reused before this
            self._pid = 0

    def _kill(self) -> None:
        """Send SIGKILL to the worker and to its process group."""
        for kill in (os.kill, os.killpg):
            with suppress(ProcessLookupError, PermissionError):
                kill(self._pid, signal.SIGKILL)

    def _watch(self) -> None:
        """Monitor the worker until it ends or times out, then kill it and call `on_end`. Runs in a thread."""
        try:
            with suppress(EOFError, OSError), self._reader:
                self._exit_reason = self._listen()
        finally:
            self._kill()
            self._ended.set()
            self._on_end()

    def _listen(self) -> ExitReason:
        """Handle the worker's messages until it finishes or exceeds a limit, and return which of these happened."""
        deadline = time.monotonic() + self._limits.seconds
        while self._reader.poll(max(0, deadline - time.monotonic())):
            records, message = self._reader.recv()
            for level, text in records:
                log.log(level, "%s", text)
            match message:
                case "waited", seconds:
                    deadline += seconds
                case "progress":
                    deadline = time.monotonic() + self._limits.seconds
                case "done", succeeded:
                    self.results.append(succeeded)
                    deadline = time.monotonic() + self._limits.seconds
                case "finished":
                    return "finished"
                case "memory":
                    return "memory"
        return "time"


class _ParentChannel(logging.Handler):
    """The log handler that sends the worker's log records and status messages to its parent.

    Each message wakes the parent, so records of level INFO and below are buffered until the next message.
    """

    def __init__(self, parent: Connection) -> None:
        super().__init__()
        self._parent = parent
        self._records: list[tuple[int, str]] = []

    def emit(self, record: logging.LogRecord) -> None:
        self._records.append((record.levelno, self.format(record)))
        if record.levelno > logging.INFO:
            self.send(None)

    def send(self, message: object) -> None:
        """Send a status message to the parent, together with the buffered log records."""
        records, self._records = self._records, []
        self._parent.send((records, message))


def _run_child(app: App, jobs: Jobs, limits: ResourceLimits, parent_pid: int, parent: _ParentChannel) -> NoReturn:
    """Run the jobs in the child process, report to the parent, and exit.

    It must never return into the parent's code.
    """
    try:
        confine(parent_pid, limits.memory_bytes)
        log.handlers, log.propagate = [parent], False
        app.heartbeat = _heartbeat(parent) if limits.reset_on_progress else lambda: None
        app.store.on_lock_wait = lambda waited_s, total_waited_s: parent.send(("waited", waited_s))
        for succeeded in jobs():
            parent.send(("done", succeeded))
        parent.send("finished")
    except MemoryError as error:
        traceback.clear_frames(error.__traceback__)  # the frames hold the objects that filled the memory
        parent.send("memory")
    except BaseException:
        log.exception("The worker failed")
    finally:
        os._exit(0)


def _heartbeat(parent: _ParentChannel) -> Callable[[], None]:
    """Return a function that reports progress to the parent, at most ten times a second."""
    last_sent_at = 0.0

    def beat() -> None:
        nonlocal last_sent_at
        if time.monotonic() - last_sent_at > 0.1:
            last_sent_at = time.monotonic()
            parent.send("progress")

    return beat
