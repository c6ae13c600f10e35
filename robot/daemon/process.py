"""The long-running process: the lock, the ticks, signals, systemd and reloading the config."""

import fcntl
import logging
import os
import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC
from pathlib import Path

from robot.daemon.cycle import Cycle, run_cycle
from robot.daemon.turns import Turns
from robot.files.folders import create_private
from robot.language import Phrase, RobotError, UsageError
from robot.mail.account import MailError
from robot.office.config import Config
from robot.office.office import Clock, Office
from robot.post.polling import poll

_LONGEST_LOGIN_WAIT = 15 * 60
_DYING = 2  # seconds in which the workers of a robot that was killed let go of its lock
log = logging.getLogger("logrobot")


class _Stop(BaseException):
    """Unwinds to the top. An open transaction rolls back, as after any crash."""


@contextmanager
def exclusive(data_dir: Path) -> Iterator[None]:
    """One robot to a data folder. Its workers share the lock, and the kernel drops it however they all end."""
    create_private(path := data_dir / "logrobot.lock")
    with path.open("a") as lock:
        limit = time.monotonic() + _DYING
        while True:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if time.monotonic() > limit:
                    raise RobotError(Phrase("service.already_running", folder=data_dir)) from None
                time.sleep(0.02)
        yield


def notify(state: str) -> None:
    """sd_notify(3), which is one datagram."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(state.encode(), "\0" + address[1:] if address.startswith("@") else address)


class Daemon:
    def __init__(self, config: Config, clock: Clock) -> None:
        config.login("imap")  # a missing password is a mistake in the config, so say it now
        self._config = config
        self._clock = clock
        self._stamp = config.stamp()
        self._password_stamp = config.password.stamp()
        self._stopping = False
        self._interruptible = False
        self._last_pulse = 0.0
        self._failed_logins = 0
        self._poll_failed = False
        self._next_poll = 0.0

    def run(self, once: bool) -> bool:
        """Returns whether all went well."""
        previous = {number: signal.signal(number, self._on_signal) for number in (signal.SIGTERM, signal.SIGINT)}
        try:
            with exclusive(self._config.data_dir):
                if once:
                    with Office(self._config, self._clock, self._pulse) as office:
                        return run_cycle(office, self._poll)
                while True:
                    self._serve()
        except _Stop:
            notify("STOPPING=1")
            log.info("Stopped")
            return True
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)

    def _serve(self) -> None:
        """Until the config changes. APScheduler only ticks; the work starts from this thread."""
        from apscheduler.schedulers.background import BackgroundScheduler

        tick, wake = threading.Event(), threading.Event()

        def on_tick() -> None:
            tick.set()
            wake.set()

        scheduler = BackgroundScheduler(timezone=UTC)
        scheduler.add_job(
            on_tick, "interval", seconds=self._config.mailbox.poll_seconds, misfire_grace_time=None, coalesce=True
        )
        with (
            Office(self._config, self._clock, self._pulse) as office,
            Cycle(office, self._poll, wake=wake.set) as cycle,
            closing(Turns(cycle)) as turns,
        ):
            log.info("Serving %s at %s", ", ".join(contest.key for contest in office.contests), self._config.address)
            notify("READY=1")
            scheduler.start()
            tick.set()
            try:
                while not self._reloaded(office):
                    self._mind_the_password()
                    wake.clear()
                    if ticked := tick.is_set():
                        tick.clear()
                    good = turns.turn(polling=ticked and time.monotonic() >= self._next_poll)
                    notify(f"STATUS={'Working' if good and not self._poll_failed else 'In trouble: see the journal'}")
                    with self._waiting():
                        while not wake.wait(30):
                            self._pulse()
            finally:
                scheduler.shutdown(wait=False)

    def _poll(self, office: Office) -> None:
        failed_logins, self._failed_logins, self._poll_failed = self._failed_logins, 0, True
        try:
            with self._waiting():
                poll(office)
            self._poll_failed = False
        except MailError as error:
            if error.trouble == "login":  # providers lock an account that keeps trying a bad password
                self._failed_logins = failed_logins + 1
                wait = self._config.mailbox.poll_seconds * (2 ** min(self._failed_logins, 20) - 1)
                self._next_poll = time.monotonic() + min(wait, _LONGEST_LOGIN_WAIT)
            raise

    def _mind_the_password(self) -> None:
        """A new one is tried at once."""
        password = self._config.password
        if password.stamp() != self._password_stamp:
            self._password_stamp, self._next_poll = password.stamp(), 0.0
            if password.needs_new_copy():
                log.info("The password has changed. Stopping, for systemd to start the robot with the new one")
                raise _Stop

    def _reloaded(self, office: Office) -> bool:
        """A saved config takes effect at the next tick. One with a mistake leaves the old one in force."""
        stamp = self._config.stamp()
        if stamp == self._stamp:
            return False
        self._stamp = stamp
        try:
            config = Config(self._config.path)
            config.login("imap")
            if config.data_dir != self._config.data_dir:
                raise UsageError(Phrase("service.needs_restart"))
        except UsageError as error:
            office.report(None, "trouble", Phrase("news.bad_config", reason=error.phrases[0]), urgent=True)
            return False
        self._config, self._stamp, self._next_poll = config, config.stamp(), 0.0
        log.info("The config has been read again")
        return True

    def _pulse(self) -> None:
        """The watchdog is fed by finished steps, so a hung connection starves it."""
        if self._stopping:
            raise _Stop
        if time.monotonic() - self._last_pulse > 1:
            self._last_pulse = time.monotonic()
            notify("WATCHDOG=1")

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        self._interruptible = True
        try:
            self._pulse()
            yield
        finally:
            self._interruptible = False

    def _on_signal(self, *details: object) -> None:
        """A letter that is being sent is finished and recorded first, so that it is not sent twice."""
        self._stopping = True
        if self._interruptible:
            self._interruptible = False
            raise _Stop
