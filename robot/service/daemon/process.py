"""The daemon process: the data folder's lock, the poll timer, signals, systemd and config reloading."""

import logging
import multiprocessing
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC
from functools import partial
from pathlib import Path
from typing import Self

from robot.files.folders import make_folder
from robot.language import Phrase, RobotError, UsageError
from robot.mail.account import MailError
from robot.platforms import inherit_owner, notify_systemd
from robot.service.app.config import Config
from robot.service.app.core import App, Clock
from robot.service.daemon.failures import run_and_report_errors
from robot.service.daemon.main_loop import MainLoop
from robot.service.delivery.polling import poll

_MAX_LOGIN_DELAY_S = 15 * 60
_LOCK_TIMEOUT_S = 2  # time for a robot that was just killed to release its lock
log = logging.getLogger("logrobot")


class _Stop(BaseException):
    """Raised to stop the daemon. An open transaction is rolled back, as after a crash."""


@contextmanager
def lock_data_dir(data_dir: Path) -> Iterator[None]:
    """Lock the data folder for the block. Raise RobotError if another robot holds the lock.

    The system releases the lock when the process ends, however it ends.
    """
    from filelock import FileLock, Timeout  # slow to import

    make_folder(data_dir)
    path = data_dir / "logrobot.lock"
    try:
        lock = FileLock(path, mode=0o600).acquire(timeout=_LOCK_TIMEOUT_S)
    except Timeout:
        raise RobotError(Phrase("service.already_running", folder=data_dir)) from None
    with lock:
        inherit_owner(path)
        yield


class _PollTimer:
    """The main loop's schedule in a running daemon. APScheduler's thread only signals that a cycle is due."""

    def __init__(self, interval_s: float, should_continue: Callable[[bool], bool]) -> None:
        from apscheduler.schedulers.background import BackgroundScheduler

        self.pipe, self._writer = multiprocessing.Pipe(duplex=False)
        self._should_continue = should_continue
        self._is_due = threading.Event()
        self._scheduler = BackgroundScheduler(timezone=UTC)
        self._scheduler.add_job(self._tick, "interval", seconds=interval_s, misfire_grace_time=None, coalesce=True)

    def __enter__(self) -> Self:
        self._scheduler.start()
        return self

    def __exit__(self, *details: object) -> None:
        self._scheduler.shutdown()
        self.pipe.close()
        self._writer.close()

    def take_due_cycle(self) -> bool:
        if is_due := self._is_due.is_set():
            self.pipe.recv_bytes()
            self._is_due.clear()
        return is_due

    def should_continue(self, last_cycle_ok: bool) -> bool:
        return self._should_continue(last_cycle_ok)

    def _tick(self) -> None:
        if not self._is_due.is_set():
            self._is_due.set()
            self._writer.send_bytes(b"due")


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
        self._next_poll = 0.0

    def run(self, once: bool) -> bool:
        """Run until stopped, or for one cycle if `once` is set. Return False if that single cycle had a failure."""
        previous_handlers = {
            signal_number: signal.signal(signal_number, self._on_signal)
            for signal_number in (signal.SIGTERM, signal.SIGINT)
        }
        try:
            with lock_data_dir(self._config.data_dir):
                while True:  # once for each version of the config
                    with App(self._config, self._clock, self._pulse) as app:
                        app.store.state.config_error = ""
                        if once:
                            return MainLoop(app, self._poll).run()
                        self._serve(app)
        except _Stop:
            notify_systemd("STOPPING=1")
            log.info("Stopped")
            return True
        finally:
            for signal_number, handler in previous_handlers.items():
                signal.signal(signal_number, handler)

    def _serve(self, app: App) -> None:
        """Run the main loop until the config changes."""
        log.info("Serving %s at %s", ", ".join(contest.key for contest in app.contests), self._config.address)
        notify_systemd("READY=1")
        with _PollTimer(self._config.mailbox.poll_seconds, partial(self._between_cycles, app)) as timer:
            MainLoop(app, self._poll).run(timer)

    def _between_cycles(self, app: App, last_cycle_ok: bool) -> bool:
        """Report the status, and check the password and the config. Return False if a new config has been loaded."""
        notify_systemd(f"STATUS={'Working' if last_cycle_ok else 'In trouble: see the journal'}")
        self._check_password_change()
        run_and_report_errors(app, None, partial(self._reload_config, app))
        return self._config is app.config

    def _poll(self, app: App) -> None:
        """Poll the mailbox, allowing a signal to interrupt.

        After a refused login, delay the next poll exponentially.
        """
        if time.monotonic() < self._next_poll:
            raise MailError("login", "waiting after a refused login")
        failed_logins = self._failed_logins
        self._failed_logins = 0
        try:
            with self._allow_interrupt():
                poll(app)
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

    def _reload_config(self, app: App) -> None:
        """Load the config again if its files have changed, or if it was rejected the last time.

        A rejected config may name files that the old one does not, so it is retried in every cycle. Meanwhile the old
        one stays in force, the judges are told, and `status` fails.
        """
        stamp = self._config.modification_times()
        if stamp == self._config_stamp and not app.store.state.config_error:
            return
        try:
            config = Config(self._config.path)
            config.login("imap")
            if config.data_dir != self._config.data_dir:
                raise UsageError(Phrase("service.needs_restart"))
        except UsageError as error:
            with app.store.transaction():
                if app.store.state.config_error != str(error):
                    app.store.state.config_error = str(error)
                    app.report(None, "trouble", Phrase("news.bad_config", reason=error.phrases[0]), urgent=True)
            return
        self._config, self._config_stamp, self._next_poll = config, config.modification_times(), 0.0
        log.info("The config has been read again")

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
