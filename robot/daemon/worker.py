"""Jobs done in a child process, under caps on time and memory.

The child is a fork, so it has the office as it stands and starts in milliseconds. It commits its own
transactions, and may be killed at any instant: that loses no more than a crash would.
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

from robot.daemon.confinement import confine
from robot.office.office import Office

Jobs = Callable[[], Iterable[bool]]  # yields after each job whether it went well
Ending = Literal["finished", "time", "memory", "death"]
log = logging.getLogger("logrobot")


class Room(Struct, frozen=True):
    seconds: float  # for each job, by the clock on the wall; waiting for the store is not counted
    memory: int
    renewable: bool = False  # the time starts anew at each sign of progress


class Worker:
    """A thread keeps the time and passes on the log, so the parent is free to do other things."""

    def __init__(self, office: Office, jobs: Jobs, room: Room, on_end: Callable[[], None] = lambda: None) -> None:
        self.results: list[bool] = []  # of the jobs that it has finished
        self._office = office
        self._room = room
        self._on_end = on_end
        self._ending: Ending = "death"
        self._ended = threading.Event()
        self._reader, writer = Pipe(duplex=False)
        office.store.close()  # SQLite forbids carrying a connection across a fork; each side opens its own
        parent = os.getpid()
        with writer:
            self._pid = os.fork()
            if not self._pid:
                self._reader.close()
                _work(office, jobs, room, parent, _Relay(writer))
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def is_running(self) -> bool:
        return not self._ended.is_set()

    def outlasts(self, moment: float) -> bool:
        """Wait for its end, but not beyond this `time.monotonic()`."""
        return not self._ended.wait(max(0, moment - time.monotonic()))

    def wait(self) -> Ending:
        try:
            while not self._ended.wait(0.2):
                self._office.pulse()
        finally:
            self.stop()
        return self._ending

    def stop(self) -> None:
        """Once this returns, the child is gone and its locks are free."""
        if self._pid:
            self._kill()
            self._ended.wait()
            os.waitpid(self._pid, 0)  # only now may its number go to another process
            self._pid = 0

    def _kill(self) -> None:
        for kill in (os.kill, os.killpg):
            with suppress(ProcessLookupError, PermissionError):
                kill(self._pid, signal.SIGKILL)

    def _watch(self) -> None:
        try:
            with suppress(EOFError, OSError), self._reader:
                self._ending = self._listen()
        finally:
            self._kill()
            self._ended.set()
            self._on_end()

    def _listen(self) -> Ending:
        deadline = time.monotonic() + self._room.seconds
        while self._reader.poll(max(0, deadline - time.monotonic())):
            records, message = self._reader.recv()
            for level, text in records:
                log.log(level, "%s", text)
            match message:
                case "waited", seconds:
                    deadline += seconds
                case "progress":
                    deadline = time.monotonic() + self._room.seconds
                case "done", good:
                    self.results.append(good)
                    deadline = time.monotonic() + self._room.seconds
                case "finished":
                    return "finished"
                case "memory":
                    return "memory"
        return "time"


class _Relay(logging.Handler):
    """The child's line to its parent. Each message wakes the parent, so a routine record waits to go with the next."""

    def __init__(self, parent: Connection) -> None:
        super().__init__()
        self._parent = parent
        self._records: list[tuple[int, str]] = []

    def emit(self, record: logging.LogRecord) -> None:
        self._records.append((record.levelno, self.format(record)))
        if record.levelno > logging.INFO:
            self.send(None)

    def send(self, message: object) -> None:
        records, self._records = self._records, []
        self._parent.send((records, message))


def _work(office: Office, jobs: Jobs, room: Room, pid: int, parent: _Relay) -> NoReturn:
    """The child's whole life. It must never return into its parent's code."""
    try:
        confine(pid, room.memory)
        log.handlers, log.propagate = [parent], False
        office.pulse = _heartbeat(parent) if room.renewable else lambda: None
        office.store.while_locked = lambda waited, in_all: parent.send(("waited", waited))
        for good in jobs():
            parent.send(("done", good))
        parent.send("finished")
    except MemoryError as error:
        traceback.clear_frames(error.__traceback__)  # they hold what filled the memory
        parent.send("memory")
    except BaseException:
        log.exception("The worker failed")
    finally:
        os._exit(0)


def _heartbeat(parent: _Relay) -> Callable[[], None]:
    last = 0.0

    def beat() -> None:
        nonlocal last
        if time.monotonic() - last > 0.1:
            last = time.monotonic()
            parent.send("progress")

    return beat
