"""Runs each contest's `publish_command` when its site has changed.

The command is a separate process that the main loop looks at from time to time, so a slow host delays no email.
"""

import logging
import os
import re
import shutil
import subprocess
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryFile

from robot import platforms
from robot.files.decoding import decode
from robot.files.names import sanitise_line
from robot.language import Language, Phrase, RobotError
from robot.service.app.config import Config, ContestConfig
from robot.service.app.core import App, Contest
from robot.service.publishing import edition_files
from robot.service.publishing.drafting import plain_data_digest
from robot.service.publishing.gate import PublicationGate
from robot.service.store.state import UploadFailure

log = logging.getLogger("logrobot")

_RETRY_DELAYS = tuple(timedelta(minutes=minutes) for minutes in (1, 2, 5, 15))  # the last one repeats
_WAIT_STEP_S = 0.5
_SHOWN_OUTPUT_CHARS = 400
_SYSTEMD_VARIABLES = ("CREDENTIALS_DIRECTORY", "NOTIFY_SOCKET")  # the first leads to the mailbox's password
_MIN_SEARCHED_PASSWORD_CHARS = 8  # a shorter one could be a part of any value by chance
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_PASSWORD_IN_URL = re.compile(r"(://[^\s:/]*:)\S+@")


class SiteUploader:
    """Starts and supervises the uploads, at most one at a time for each contest."""

    def __init__(self, app: App) -> None:
        self.has_failed = False  # True once any upload has failed
        self._app = app
        self._running: dict[Contest, _Upload] = {}

    def start_due(self) -> None:
        """Start the command of each contest whose site has changed. Call it only when no step is writing a site."""
        for contest in self._app.contests:
            if contest.settings.publish_command and contest not in self._running:
                version = _site_version(contest)
                if version and self._is_due(contest, version):
                    self._running[contest] = _Upload(self._app.config, contest, version)

    def collect(self, wait: bool = False) -> None:
        """Record the outcome of each upload that has ended. With `wait`, return only when all have ended."""
        for contest, upload in list(self._running.items()):
            while wait and not upload.has_ended(_WAIT_STEP_S):
                self._app.heartbeat()
            if upload.has_ended(0):
                del self._running[contest]
                self.has_failed |= upload.error is not None
                self._record(contest, upload)

    def stop(self) -> None:
        """Kill the commands that still run. Their sites are uploaded again after the next start."""
        while self._running:
            self._running.popitem()[1].stop()

    def _is_due(self, contest: Contest, version: str) -> bool:
        """Return True if this version of the site is not on the host yet, and may be sent now."""
        app, state = self._app, self._app.store.contest_state(contest.key)
        failure = state.upload_failure
        if failure is None and state.uploaded_site == version:
            return False
        if failure and failure.command == _command_digest(contest):
            delay = _RETRY_DELAYS[min(failure.attempts, len(_RETRY_DELAYS)) - 1]
            if failure.time <= app.now() < failure.time + delay:
                return False
        # After a restore, or while its files are missing, the host may have a newer site than the robot has.
        edition = app.store.editions.published(contest.key)
        has_files = edition is None or edition_files.contains_edition(contest.folder, edition)
        return has_files and not PublicationGate(app, contest).suspension

    def _record(self, contest: Contest, upload: "_Upload") -> None:
        """Store the outcome of an upload. Tell the judges of a failure once a day, and of the recovery from it."""
        app, state = self._app, self._app.store.contest_state(contest.key)
        with app.store.transaction():
            earlier = state.upload_failure
            if upload.error is None:
                state.uploaded_site, state.upload_failure = upload.version, None
                log.info("%s: the site is uploaded", contest.key)
                if earlier:
                    app.report(
                        contest,
                        "dates",
                        Phrase("site.upload.recovered", time=app.now()),
                        once=f"uploaded {app.now():%F}",
                    )
                return
            attempts = earlier.attempts + 1 if earlier else 1
            reason = contest.say.show(upload.error)
            state.upload_failure = UploadFailure(app.now(), attempts, _command_digest(contest), reason)
            log.error("%s: the site is not uploaded: %s", contest.key, Language("en").show(upload.error))
            message = Phrase("site.upload.failed", reason=upload.error)
            app.report(contest, "trouble", message, urgent=True, once=f"upload failure {app.now():%F}")


class _Upload:
    """One run of a contest's command. It starts when it is created."""

    def __init__(self, config: Config, contest: Contest, version: str) -> None:
        self.version = version
        self.error: Phrase | None = None
        self._timeout_s = contest.settings.publish_timeout_seconds
        self._deadline = time.monotonic() + self._timeout_s
        self._process: subprocess.Popen[bytes] | None = None
        self._output = TemporaryFile()  # noqa: SIM115 (`stop` closes it; a pipe would block the command when full)
        program, *arguments = contest.settings.publish_command
        try:
            self._process = subprocess.Popen(
                [_program_path(program, config), *arguments],
                cwd=contest.folder / "site",
                env=_environment(config),
                stdin=subprocess.DEVNULL,
                stdout=self._output,
                stderr=subprocess.STDOUT,
                start_new_session=True,  # so that it cannot ask for a password, and its children are killed with it
            )
        except (RobotError, OSError, ValueError) as error:
            reason = _why_not_started(error)
            self.error = Phrase("site.upload.not_started", program=program, reason=reason)
            self.stop()

    def has_ended(self, wait_s: float) -> bool:
        """Wait up to `wait_s`, and return True if the command has ended. Kill it if it is past its timeout."""
        if self._process is None:
            return True
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(wait_s)
        status = self._process.returncode
        if status is None and time.monotonic() < self._deadline:
            return False
        if status is None:
            self.error = Phrase("site.upload.timeout", seconds=f"{self._timeout_s:g}", output=self._last_output())
        elif status:
            self.error = Phrase("site.upload.exit_status", status=status, output=self._last_output())
        self.stop()
        return True

    def stop(self) -> None:
        """Kill the command if it still runs, and release its resources."""
        if self._process and self._process.poll() is None:
            platforms.kill_worker(self._process.pid)
            self._process.wait()
        self._process = None
        self._output.close()

    def _last_output(self) -> str:
        """Return the end of the command's output as one line, without any password in a URL, or a dash if none."""
        size = self._output.seek(0, os.SEEK_END)
        self._output.seek(max(0, size - 10 * _SHOWN_OUTPUT_CHARS))
        text = _COLOUR_CODE.sub("", decode(self._output.read()))
        text = _PASSWORD_IN_URL.sub(r"\1…@", " ".join(text.split()))
        if len(text) > _SHOWN_OUTPUT_CHARS:
            text = "…" + text[1 - _SHOWN_OUTPUT_CHARS :]
        return sanitise_line(text, _SHOWN_OUTPUT_CHARS) or "—"


def _program_path(program: str, config: Config) -> str:
    """Return the full path of a program, or raise RobotError. A relative path starts at the config's folder."""
    is_bare_name = Path(program).name == program
    if path := shutil.which(program if is_bare_name else config.folder / program):
        return path
    exists = not is_bare_name and (config.folder / program).is_file()
    raise RobotError(Phrase("site.upload.not_executable" if exists else "site.upload.no_program", program=program))


def _why_not_started(error: RobotError | OSError | ValueError) -> Phrase | str:
    """Explain why a command could not be started."""
    if isinstance(error, RobotError):
        return error.phrases[0]
    if isinstance(error, FileNotFoundError):  # The program exists, so its interpreter is what is missing.
        return Phrase("site.upload.no_interpreter")
    return error.strerror if isinstance(error, OSError) and error.strerror else str(error)


def check_program(contest: ContestConfig, config: Config) -> None:
    """Raise RobotError if the program of the contest's `publish_command` is not installed. It is not run."""
    _program_path(contest.settings.publish_command[0], config)


def upload_problems(app: App) -> list[Phrase]:
    """Return a problem for `status` about each contest whose last upload failed."""
    return [
        Phrase("site.upload.problem", name=contest.key, time=failure.time, reason=failure.reason)
        for contest in app.contests
        if contest.settings.publish_command and (failure := app.store.contest_state(contest.key).upload_failure)
    ]


def _site_version(contest: Contest) -> str:
    """Return a digest that changes when a page of the site or the command does, or "" if there is no site yet.

    Other files do not count, because the command itself may write some there.
    """
    folder = contest.folder / "site"
    pages = sorted([*folder.glob("*.html"), *folder.glob("stations/*.html")])
    stamps = [(page.name, (status := page.stat()).st_size, status.st_mtime_ns) for page in pages]
    return plain_data_digest((stamps, _command_digest(contest))) if pages else ""


def _command_digest(contest: Contest) -> str:
    """Return a digest of the command. Its arguments may hold a password, so they are not stored."""
    return plain_data_digest(contest.settings.publish_command)


def _environment(config: Config) -> dict[str, str]:
    """Return the robot's environment without the variables that hold the mailbox's password or lead to it."""
    password = config.password.read()
    hidden_names = {name.upper() for name in (config.mailbox.password_env, *_SYSTEMD_VARIABLES)}

    def holds_password(value: str) -> bool:
        return password in value if len(password) >= _MIN_SEARCHED_PASSWORD_CHARS else password == value.strip()

    return {
        name: value
        for name, value in os.environ.items()
        if name.upper() not in hidden_names and not (password and holds_password(value))
    }
