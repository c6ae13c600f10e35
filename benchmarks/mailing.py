"""Benchmarks the daemon against Dovecot and aiosmtpd on the loopback interface."""

import asyncio
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from math import inf
from pathlib import Path

import aiosmtplib

from benchmarks.contests import RULES
from benchmarks.measure import LOGROBOT, BenchmarkRun, measure
from robot import load_rules
from robot.demo.log_files import log_files
from robot.demo.mail_client import compose_email
from robot.demo.servers import HOST, MailServers
from robot.demo.simulation import Simulation
from robot.mail.incoming import parse_email
from tests.support.awkward import AWKWARD
from tests.support.dovecot import ADDRESS, PASSWORD, Dovecot

_POLL_INTERVAL_S = 1
_WAIT_TIMEOUT_S = 20 * 60


def _log_emails(count: int, seed: int = 1) -> Iterator[bytes]:
    """Yield up to `count` emails of about 10 KB, each with a different station's log."""
    rules = load_rules(RULES)
    for station in Simulation(rules, seed).run(count, 100):
        subject, files = f"{station.call} {station.category.id}", log_files(station, rules)
        yield compose_email(f"{station.call}@example.org", ADDRESS, subject, "", files).as_bytes()


@contextmanager
def _mailbox(
    folder: Path, email_count: int, poll_seconds: float = 0.02
) -> Iterator[tuple[Dovecot, MailServers, list[str]]]:
    """Start mail servers with logs in the inbox, and yield Dovecot, the SMTP server and the robot's command.

    The last argument of the command is the time at which the robot's clock starts.
    """
    rules = load_rules(RULES)
    folder.mkdir()
    with Dovecot() as dovecot, MailServers(ADDRESS, PASSWORD, tls=dovecot.server_context(), smtp_tls=True) as smtp:
        with dovecot.client() as client:
            for raw_email in _log_emails(email_count):
                client.append("INBOX", raw_email, msg_time=rules.calendar.end)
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
        now = rules.calendar.end.isoformat()
        yield dovecot, smtp, [*LOGROBOT, "run", "--config", str(folder / "config.toml"), "--now", now]


def intake(recorder: BenchmarkRun) -> None:
    """Measure the time to answer 1,000 emails with receipts, relative to just fetching and sending them."""
    email_count = recorder.scaled(1000)
    with _mailbox(recorder.work / "intake", email_count) as (dovecot, smtp, run):
        bare = min(_time_fetch_and_send(dovecot, smtp) for _ in range(3))
        smtp.inboxes.emails.clear()
        ours = measure(*run, "--once").seconds
        receipts = _count_receipts(smtp)
    figures = f"{ours:.1f} s, {ours / bare:.1f} times bare fetch and send ({bare:.1f} s)"
    recorder.report(
        f"{email_count:,} emails to {receipts:,} receipts", figures, ours < 4 * bare and receipts == email_count
    )


def _count_receipts(smtp: MailServers) -> int:
    """Return the number of receipts that the SMTP server has received."""
    return sum(b"X-Logrobot-Kind: receipt" in raw for _, raw in smtp.inboxes.emails)


def _time_fetch_and_send(dovecot: Dovecot, smtp: MailServers) -> float:
    """Return the seconds that it takes to fetch every email over IMAP and send it over SMTP, with no processing."""

    async def send(emails: list[bytes]) -> None:
        client = aiosmtplib.SMTP(
            hostname=HOST,
            port=smtp.smtp_port,
            use_tls=True,
            cert_bundle=str(dovecot.ca_file),
            local_hostname="localhost",
        )
        async with client:
            await client.login(ADDRESS, PASSWORD)
            for raw in emails:
                await client.sendmail(ADDRESS, ["entrant@example.org"], raw)

    started = time.perf_counter()
    with dovecot.client() as client:
        client.select_folder("INBOX", readonly=True)
        emails = [answer[b"BODY[]"] for answer in client.fetch(client.search(), ["BODY.PEEK[]"]).values()]
    asyncio.run(send(emails))
    return time.perf_counter() - started


@contextmanager
def _run_daemon(command: list[str]) -> Iterator[subprocess.Popen[bytes]]:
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


def busy(recorder: BenchmarkRun) -> None:
    """Measure how long a receipt takes while the daemon is judging 10,000 logs.

    The logs are received first. The daemon is then started after the deadline, so that it begins to judge them.
    """
    email_count, calendar = recorder.scaled(10_000), load_rules(RULES).calendar
    waits: list[float] = []
    with _mailbox(recorder.work / "busy", email_count, poll_seconds=_POLL_INTERVAL_S) as (dovecot, smtp, run):
        measure(*run, "--once")
        now = calendar.checklog_deadline + timedelta(hours=1)
        with _run_daemon([*run[:-1], now.isoformat()]) as daemon, dovecot.client() as client:
            _wait_until(daemon, lambda: _worker_pids(daemon))
            judging = _worker_pids(daemon)
            for raw_email in _log_emails(10, seed=2):
                time.sleep(len(waits) * _POLL_INTERVAL_S / 10)  # Spread the arrivals over the poll interval.
                smtp.inboxes.emails.clear()
                started = time.perf_counter()
                client.append("INBOX", raw_email, msg_time=now)
                _wait_until(daemon, lambda: _count_receipts(smtp))
                wait = time.perf_counter() - started
                if judging & _worker_pids(daemon):
                    waits.append(wait)
    longest = max(waits, default=inf)
    polls = longest / _POLL_INTERVAL_S
    figures = f"at most {longest:.1f} s, or {polls:.1f} polls, for the {len(waits)} that arrived during judging"
    recorder.report(f"A receipt while {email_count:,} logs are judged", figures, longest <= 2 * _POLL_INTERVAL_S)


def idle(recorder: BenchmarkRun) -> None:
    """Check that an idle daemon downloads nothing and does not grow in memory over 1,000 polls.

    The same daemon has first handled 10,000 emails and judged their logs for a digest.
    """
    email_count = recorder.scaled(10_000)
    with _mailbox(recorder.work / "idle", email_count) as (dovecot, smtp, run), _run_daemon(run) as daemon:

        def megabytes_once(reached: Callable[[], bool]) -> float:
            _wait_until(daemon, reached, pause=0.2)
            return int(Path(f"/proc/{daemon.pid}/statm").read_text().split()[1]) * resource.getpagesize() / 2**20

        megabytes_once(lambda: len(smtp.inboxes.emails) > email_count)
        before = len(dovecot.sessions())
        first = megabytes_once(lambda: len(dovecot.sessions()) >= before + 50)
        last = megabytes_once(lambda: len(dovecot.sessions()) >= before + 1050)
        downloads = sum(dovecot.sessions()[before:])
    figures = f"{downloads} emails downloaded; {first:.1f} MB, and {last:.1f} MB 1,000 polls later"
    recorder.report(f"Idle polls after {email_count:,} letters", figures, not downloads and last < min(100, first + 3))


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
    recorder.report(f"Parsing {len(times)} awkward letters", figures, times[slowest][1] < 1 and growth < 8)


def startup(recorder: BenchmarkRun) -> None:
    """Measure how long `logrobot --help` takes, next to the start-up of Python alone."""
    bare, ours = measure(sys.executable, "-c", "pass", repeat=9), measure(*LOGROBOT, "--help", repeat=9)
    recorder.report("logrobot --help", f"{ours.seconds:.2f} s, where Python alone takes {bare.seconds:.2f} s")
