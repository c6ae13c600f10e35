"""Benchmarks the daemon against Dovecot and aiosmtpd on the loopback interface."""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import partial
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.contests import RULES
from benchmarks.measure import BenchmarkRun, measure
from benchmarks.release import MAX_SLOWDOWN, Command, Comparison, compare
from robot import load_rules
from robot.demo.log_files import log_files
from robot.demo.mail_client import compose_email
from robot.demo.servers import HOST, MailServers
from robot.demo.simulation import Simulation
from robot.files.kinds import File
from robot.mail.incoming import parse_email
from tests.support.awkward import AWKWARD
from tests.support.dovecot import ADDRESS, PASSWORD, Dovecot

_CALENDAR = load_rules(RULES).calendar
_POLL_INTERVAL_S = 1
_WAIT_TIMEOUT_S = 20 * 60


def _log_emails(count: int, seed: int = 1) -> Iterator[bytes]:
    """Yield up to `count` emails of about 10 KB, each with a different station's log of about 100 QSOs."""
    rules = load_rules(RULES)
    for station in Simulation(rules, seed).run(count, 100):
        subject, files = f"{station.call} {station.category.id}", log_files(station, rules)
        yield compose_email(f"{station.call}@example.org", ADDRESS, subject, "", files).as_bytes()


class _Mailbox(NamedTuple):
    """Running mail servers, and a robot that is configured to use them."""

    dovecot: Dovecot
    smtp: MailServers
    logrobot: Command
    config: Path

    def run_command(self, now: datetime) -> Command:
        """Return the command that starts the robot with its clock at `now`."""
        return [*self.logrobot, "run", "--config", str(self.config), "--now", now.isoformat()]

    def count_sent(self, kind: str) -> int:
        """Return the number of emails of this kind that the SMTP server holds."""
        return sum(f"X-Logrobot-Kind: {kind}".encode() in raw for _, raw in self.smtp.inboxes.emails)

    def count_polls(self) -> int:
        """Return the number of IMAP sessions that have ended."""
        return len(self.dovecot.sessions())


@contextmanager
def _mailbox(logrobot: Command, emails: list[bytes], poll_seconds: float = 0.02) -> Iterator[_Mailbox]:
    """Start mail servers with these emails in the inbox, and write a config for a robot with an empty store."""
    with (
        TemporaryDirectory() as temporary,
        Dovecot() as dovecot,
        MailServers(ADDRESS, PASSWORD, tls=dovecot.server_context(), smtp_tls=True) as smtp,
    ):
        with dovecot.client() as client:
            for raw_email in emails:
                client.append("INBOX", raw_email, msg_time=_CALENDAR.end)
        folder = Path(temporary)
        (folder / "password").write_text(PASSWORD)
        (folder / "config.toml").write_text(
            f"""
            [mailbox]
            address = "{ADDRESS}"
            password_file = "password"
            imap = {{ host = "{HOST}", port = {dovecot.imap_port}, ca_file = "{dovecot.ca_file}" }}
            smtp = {{ host = "{HOST}", port = {smtp.smtp_port}, ca_file = "{dovecot.ca_file}" }}
            send_per_minute = 0
            send_per_day = 0
            poll_seconds = {poll_seconds}
            [[contest]]
            rules = "{RULES}"
            judges = ["judge@example.org"]
            """
        )
        yield _Mailbox(dovecot, smtp, logrobot, folder / "config.toml")


@contextmanager
def _run_daemon(command: Command) -> Iterator[subprocess.Popen[bytes]]:
    """Start the daemon for the duration of the `with` block, and terminate it afterwards."""
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as daemon:
        try:
            yield daemon
        finally:
            daemon.terminate()


def _wait_until(daemon: subprocess.Popen[bytes], reached: Callable[[], object], pause: float = 0.02) -> None:
    """Poll until `reached()` is true. Raise RuntimeError if the daemon exits or the wait times out."""
    end = time.monotonic() + _WAIT_TIMEOUT_S
    while not reached():
        if daemon.poll() is not None or time.monotonic() > end:
            raise RuntimeError("The daemon exited, or the wait for it timed out")
        time.sleep(pause)


def _worker_pids(daemon: subprocess.Popen[bytes]) -> set[str]:
    """Return the process ids of the daemon's child processes."""
    return {pid for path in Path(f"/proc/{daemon.pid}/task").glob("*/children") for pid in path.read_text().split()}


def digest(recorder: BenchmarkRun) -> None:
    """Compare with the release how long a running daemon takes to send a digest after one log of 300 has changed."""
    emails = list(_log_emails(recorder.scaled(300)))
    release, current = (partial(_time_digest, logrobot, emails) for logrobot in (recorder.release, recorder.current))
    times = compare(release, current, rounds=5)
    recorder.report(f"A digest after one log of {len(emails)} has changed", str(times), times.ratio <= 0.5)


def _time_digest(logrobot: Command, emails: list[bytes]) -> float:
    """Return the seconds from the receipt for a changed log to the digest, on the day after the first digest."""
    next_day = _CALENDAR.end + timedelta(days=1)
    with _mailbox(logrobot, emails, poll_seconds=_POLL_INTERVAL_S) as mailbox:
        measure(*mailbox.run_command(_CALENDAR.end), "--once")
        mailbox.smtp.inboxes.emails.clear()
        changed, polls = _without_last_qso(emails[0]), mailbox.count_polls()
        with _run_daemon(mailbox.run_command(next_day)) as daemon, mailbox.dovecot.client() as client:
            _wait_until(daemon, lambda: mailbox.count_polls() >= polls + 2 and not _worker_pids(daemon))
            if mailbox.count_sent("digest"):
                raise RuntimeError("A digest was sent before any log had changed")
            client.append("INBOX", changed, msg_time=next_day)
            _wait_until(daemon, lambda: mailbox.count_sent("receipt"), pause=0.005)
            started = time.perf_counter()
            _wait_until(daemon, lambda: mailbox.count_sent("digest"), pause=0.005)
            return time.perf_counter() - started


def _without_last_qso(raw_email: bytes) -> bytes:
    """Return a new email from the same sender, with the same log except for its last QSO."""
    email = parse_email(raw_email)
    (log,) = email.files
    shorter = File(log.name, log.data[: log.data.rindex(b"QSO:")] + b"END-OF-LOG:\r\n")
    return compose_email(email.sender, ADDRESS, email.subject, "", [shorter]).as_bytes()


def intake(recorder: BenchmarkRun) -> None:
    """Compare the time to answer 1,000 emails with receipts and a digest with the release."""
    emails = list(_log_emails(recorder.scaled(1000)))
    release, current = (partial(_time_intake, logrobot, emails) for logrobot in (recorder.release, recorder.current))
    times = compare(release, current, rounds=3)
    recorder.report(f"Receipts for {len(emails):,} emails", str(times), times.ratio <= MAX_SLOWDOWN)


def _time_intake(logrobot: Command, emails: list[bytes]) -> float:
    """Return the seconds that `run --once` takes for these emails. Raise RuntimeError unless each gets a receipt."""
    with _mailbox(logrobot, emails) as mailbox:
        seconds = measure(*mailbox.run_command(_CALENDAR.end), "--once").seconds
        if (receipts := mailbox.count_sent("receipt")) != len(emails):
            raise RuntimeError(f"{len(emails)} emails got {receipts} receipts")
    return seconds


def busy(recorder: BenchmarkRun) -> None:
    """Compare with the release how long a receipt takes while the daemon is judging 10,000 logs."""
    emails = list(_log_emails(recorder.scaled(10_000)))
    release, current = (_waits_while_judging(logrobot, emails) for logrobot in (recorder.release, recorder.current))
    longest = Comparison([max(release, default=inf)], [max(current, default=inf)])
    figures = f"at most {longest}, for the {len(current)} and {len(release)} that arrived during judging"
    is_met = bool(release) and longest.ratio <= MAX_SLOWDOWN
    recorder.report(f"A receipt while {len(emails):,} logs are judged", figures, is_met)


def _waits_while_judging(logrobot: Command, emails: list[bytes]) -> list[float]:
    """Send ten more logs while these are judged, and return the seconds to each receipt that came during judging.

    The logs are received first. The daemon is then started after the deadline, so that it begins to judge them.
    """
    waits: list[float] = []
    now = _CALENDAR.checklog_deadline + timedelta(hours=1)
    with _mailbox(logrobot, emails, poll_seconds=_POLL_INTERVAL_S) as mailbox:
        measure(*mailbox.run_command(_CALENDAR.end), "--once")
        with _run_daemon(mailbox.run_command(now)) as daemon, mailbox.dovecot.client() as client:
            _wait_until(daemon, lambda: _worker_pids(daemon))
            judging = _worker_pids(daemon)
            for raw_email in _log_emails(10, seed=2):
                time.sleep(len(waits) * _POLL_INTERVAL_S / 10)  # Spread the arrivals over the poll interval.
                mailbox.smtp.inboxes.emails.clear()
                started = time.perf_counter()
                client.append("INBOX", raw_email, msg_time=now)
                _wait_until(daemon, lambda: mailbox.count_sent("receipt"))
                wait = time.perf_counter() - started
                if not judging & _worker_pids(daemon):
                    break
                waits.append(wait)
    return waits


class _IdleFigures(NamedTuple):
    """What a daemon with nothing to do used over 1,000 polls."""

    downloads: int
    megabytes: float  # at the end
    growth_megabytes: float
    cpu_ms_per_poll: float  # of the daemon and its workers


def idle(recorder: BenchmarkRun) -> None:
    """Compare the memory and CPU time of an idle daemon with the release, and check that it downloads nothing."""
    emails = list(_log_emails(recorder.scaled(10_000)))
    release, current = (_measure_idle(logrobot, emails) for logrobot in (recorder.release, recorder.current))
    title = f"Idle after {len(emails):,} emails"
    figures = f"{current.downloads} emails downloaded and {current.growth_megabytes:.1f} MB gained in 1,000 polls"
    recorder.report(title, figures, not current.downloads and current.growth_megabytes < 3)
    for unit, ours, theirs in (
        ("MB", current.megabytes, release.megabytes),
        ("ms of CPU a poll", current.cpu_ms_per_poll, release.cpu_ms_per_poll),
    ):
        figures = f"{ours:.1f} {unit}, {ours / theirs:.2f} of the release's {theirs:.1f}"
        recorder.report(title, figures, ours <= MAX_SLOWDOWN * theirs)


def _measure_idle(logrobot: Command, emails: list[bytes]) -> _IdleFigures:
    """Let a daemon handle these emails and judge them for a digest, and then measure it over 1,000 polls."""
    with _mailbox(logrobot, emails) as mailbox, _run_daemon(mailbox.run_command(_CALENDAR.end)) as daemon:
        _wait_until(daemon, lambda: len(mailbox.smtp.inboxes.emails) > len(emails), pause=0.2)
        first_poll = mailbox.count_polls()

        def usage_after(polls: int) -> tuple[int, float, float]:
            _wait_until(daemon, lambda: mailbox.count_polls() >= first_poll + polls, pause=0.2)
            return mailbox.count_polls(), _resident_megabytes(daemon), _cpu_seconds(daemon)

        polls_before, megabytes_before, cpu_before_s = usage_after(50)
        polls, megabytes, cpu_s = usage_after(1050)
        downloads = sum(mailbox.dovecot.sessions()[first_poll:])
    cpu_ms_per_poll = 1000 * (cpu_s - cpu_before_s) / (polls - polls_before)
    return _IdleFigures(downloads, megabytes, megabytes - megabytes_before, cpu_ms_per_poll)


def _resident_megabytes(daemon: subprocess.Popen[bytes]) -> float:
    """Return the daemon's resident memory."""
    return int(Path(f"/proc/{daemon.pid}/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def _cpu_seconds(daemon: subprocess.Popen[bytes]) -> float:
    """Return the user and system time of the daemon and of its workers that have ended."""
    after_name = Path(f"/proc/{daemon.pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, after_name[11:15])) / os.sysconf("SC_CLK_TCK")


def hostile(recorder: BenchmarkRun) -> None:
    """Measure parsing of emails that are built to be slow, at two sizes, the second four times the first."""

    def seconds(raw: bytes) -> float:
        started = time.process_time()
        parse_email(raw)
        return time.process_time() - started

    times = {name: (seconds(shape(10_000)), seconds(shape(40_000))) for name, shape in AWKWARD.items()}
    slowest = max(times, key=lambda name: times[name][1])
    growth = max(large / max(small, 0.01) for small, large in times.values())
    figures = f"at most {times[slowest][1]:.2f} s ({slowest}); at most {growth:.1f}-fold for four times the size"
    recorder.report(f"Parsing {len(times)} awkward emails", figures, times[slowest][1] < 1 and growth < 8)


def startup(recorder: BenchmarkRun) -> None:
    """Measure how long `logrobot --help` takes, next to the start-up of Python alone."""
    bare, ours = measure(sys.executable, "-c", "pass", repeat=9), measure(*recorder.current, "--help", repeat=9)
    recorder.report("logrobot --help", f"{ours.seconds:.2f} s, where Python alone takes {bare.seconds:.2f} s")
