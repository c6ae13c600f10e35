"""The daemon process: the data folder's lock, the poll timer, signals, systemd and config reloading."""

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

from robot.files.folders import create_private_file
from robot.language import Phrase, RobotError, UsageError
from robot.mail.account import MailError
from robot.service.app.config import Config
from robot.service.app.core import App, Clock
from robot.service.daemon.cycle import Cycle, run_cycle
from robot.service.daemon.main_loop import MainLoop
from robot.service.delivery.polling import poll

_MAX_LOGIN_DELAY_S = 15 * 60
_LOCK_TIMEOUT_S = 2  # time for the workers of a killed robot to release its lock
log = logging.getLogger("logrobot")


class _Stop(BaseException):
    """Raised to stop the daemon. An open transaction is rolled back, as after a crash."""


@contextmanager
def lock_data_dir(data_dir: Path) -> Iterator[None]:
    """Lock the data folder for the block. Raises RobotError if another robot holds the lock.

    Workers share the lock. The kernel releases it when all the processes have ended, however they end.
    """
    create_private_file(path := data_dir / "logrobot.lock")
    with path.open("a") as lock:
        deadline = time.monotonic() + _LOCK_TIMEOUT_S
        while True:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if time.monotonic() > deadline:
                    raise RobotError(Phrase("service.already_running", folder=data_dir)) from None
                time.sleep(0.02)
        yield


def notify_systemd(state: str) -> None:
    """Send a state string to systemd, as sd_notify(3) does. Does nothing when not run by systemd."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(state.encode(), "\0" + address[1:] if address.startswith("@") else address)


class Daemon:
    """The robot as a service: runs cycles until a signal stops it."""

    def __init__(self, config: Config, clock: Clock) -> None:
        config.login("imap")  # a missing password is a config error, so raise it now
        self._config = config
        self._clock = clock
        self._config_stamp = config.modification_times()
        self._password_stamp = config.password.modified_at()
        self._stopping = False
        self._interruptible = False
        self._last_pulse = 0.0
        self._failed_logins = 0
        self._poll_failed = False
        self._next_poll = 0.0

    def run(self, once: bool) -> bool:
        """Run until stopped, or for one cycle if `once` is set. Return False if that single cycle had a failure."""
        previous_handlers = {
            signal_number: signal.signal(signal_number, self._on_signal)
            for signal_number in (signal.SIGTERM, signal.SIGINT)
        }
        try:
            with lock_data_dir(self._config.data_dir):
                if once:
                    with App(self._config, self._clock, self._pulse) as app:
                        return run_cycle(app, self._poll)
                while True:
                    self._serve()
        except _Stop:
            notify_systemd("STOPPING=1")
            log.info("Stopped")
            return True
        finally:
            for signal_number, handler in previous_handlers.items():
                signal.signal(signal_number, handler)

    def _serve(self) -> None:
        """Run the main loop until the config changes.

        APScheduler only signals that a poll is due. All work starts from this thread.
        """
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
            App(self._config, self._clock, self._pulse) as app,
            Cycle(app, self._poll, wake=wake.set) as cycle,
            closing(MainLoop(cycle)) as main_loop,
        ):
            log.info("Serving %s at %s", ", ".join(contest.key for contest in app.contests), self._config.address)
            notify_systemd("READY=1")
            scheduler.start()
            tick.set()
            try:
                while not self._reload_config_if_changed(app):
                    self._check_password_change()
                    wake.clear()
                    if ticked := tick.is_set():
                        tick.clear()
                    ok = main_loop.run_once(polling=ticked and time.monotonic() >= self._next_poll)
                    notify_systemd(
                        f"STATUS={'Working' if ok and not self._poll_failed else 'In trouble: see the journal'}"
                    )
                    with self._allow_interrupt():
                        while not wake.wait(30):
                            self._pulse()
            finally:
                scheduler.shutdown(wait=False)

    def _poll(self, app: App) -> None:
        """Poll the mailbox, allowing a signal to interrupt.

        After a refused login, delay the next poll exponentially.
        """
        failed_logins = self._failed_logins
        self._failed_logins = 0
        self._poll_failed = True
        try:
            with self._allow_interrupt():
                poll(app)
            self._poll_failed = False
        except MailError as error:
            if error.kind == "login":  # providers lock an account that keeps trying a wrong password
                self._failed_logins = failed_logins + 1
                delay_s = self._config.mailbox.poll_seconds * (2 ** min(self._failed_logins, 20) - 1)
                self._next_poll = time.monotonic() + min(delay_s, _MAX_LOGIN_DELAY_S)
            raise

    def _check_password_change(self) -> None:
        """If the password has changed, end any login delay, or stop so that systemd can supply the new one."""
        password = self._config.password
        if password.modified_at() != self._password_stamp:
            self._password_stamp, self._next_poll = password.modified_at(), 0.0
            if password.is_readable_only_via_systemd():
                log.info("The password has changed. Stopping, for systemd to start the robot with the new one")
                raise _Stop

    def _reload_config_if_changed(self, app: App) -> bool:
        """Reload the config if its files have changed, and return True if a new config was loaded.

        If the new config has an error, the old one stays in force and the judges are told.
        """
        stamp = self._config.modification_times()
        if stamp == self._config_stamp:
            return False
        self._config_stamp = stamp
        try:
            config = Config(self._config.path)
            config.login("imap")
            if config.data_dir != self._config.data_dir:
                raise UsageError(Phrase("service.needs_restart"))
        except UsageError as error:
            app.report(None, "trouble", Phrase("news.bad_config", reason=error.phrases[0]), urgent=True)
            return False
        self._config, self._config_stamp, self._next_poll = config, config.modification_times(), 0.0
        log.info("The config has been read again")
        return True

    def _pulse(self) -> None:
        """Notify the systemd watchdog, at most once a second, and raise `_Stop` if a stop was requested.

        It is called only when work makes progress, so a hung connection triggers the watchdog.
        """
        if self._stopping:
            raise _Stop
        if time.monotonic() - self._last_pulse > 1:
            self._last_pulse = time.monotonic()
            notify_systemd("WATCHDOG=1")

    @contextmanager
    def _allow_interrupt(self) -> Iterator[None]:
        """Let a stop signal interrupt the block immediately."""
        self._interruptible = True
        try:
            self._pulse()
            yield
        finally:
            self._interruptible = False

    def _on_signal(self, *details: object) -> None:
        """Request a stop, and raise `_Stop` at once if the current work can be interrupted.

        An email that is being sent is finished and recorded first, so that it is not sent twice.
        """
        self._stopping = True
        if self._interruptible:
            self._interruptible = False
            raise _Stop
