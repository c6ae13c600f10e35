"""The daemon against Dovecot and aiosmtpd, on loopback."""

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
from benchmarks.measure import LOGROBOT, Bench, cost
from robot import load_rules
from robot.demo.loggers import files_of
from robot.demo.people import write_letter
from robot.demo.servers import HOST, MailServers
from robot.demo.simulation import Simulation
from robot.mail.incoming import parse_letter
from tests.support.awkward import AWKWARD
from tests.support.dovecot import ADDRESS, PASSWORD, Dovecot

_POLL = 1  # seconds
_PATIENCE = 20 * 60


def _letters(count: int, seed: int = 1) -> Iterator[bytes]:
    """Of about 10 KB, each with a log of its own."""
    rules = load_rules(RULES)
    for station in Simulation(rules, seed).run(count, 100):
        subject, files = f"{station.call} {station.category.id}", files_of(station, rules)
        yield write_letter(f"{station.call}@example.org", ADDRESS, subject, "", files).as_bytes()


@contextmanager
def _mailbox(
    folder: Path, letters: int, poll_seconds: float = 0.02
) -> Iterator[tuple[Dovecot, MailServers, list[str]]]:
    """Also gives the command that runs the robot, which ends with the time on its clock."""
    rules = load_rules(RULES)
    folder.mkdir()
    with Dovecot() as dovecot, MailServers(ADDRESS, PASSWORD, tls=dovecot.server_context(), smtp_tls=True) as smtp:
        with dovecot.client() as client:
            for letter in _letters(letters):
                client.append("INBOX", letter, msg_time=rules.calendar.end)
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


def intake(bench: Bench) -> None:
    letters = bench.scaled(1000)
    with _mailbox(bench.work / "intake", letters) as (dovecot, smtp, run):
        bare = min(_bare(dovecot, smtp) for _ in range(3))
        smtp.inboxes.letters.clear()
        ours = cost(*run, "--once").seconds
        receipts = _receipts(smtp)
    figures = f"{ours:.1f} s, {ours / bare:.1f} times bare fetch and send ({bare:.1f} s)"
    bench.report(f"{letters:,} letters to {receipts:,} receipts", figures, ours < 4 * bare and receipts == letters)


def _receipts(smtp: MailServers) -> int:
    return sum(b"X-Logrobot-Kind: receipt" in raw for _, raw in smtp.inboxes.letters)


def _bare(dovecot: Dovecot, smtp: MailServers) -> float:
    async def send(letters: list[bytes]) -> None:
        client = aiosmtplib.SMTP(
            hostname=HOST,
            port=smtp.smtp_port,
            use_tls=True,
            cert_bundle=str(dovecot.ca_file),
            local_hostname="localhost",
        )
        async with client:
            await client.login(ADDRESS, PASSWORD)
            for raw in letters:
                await client.sendmail(ADDRESS, ["entrant@example.org"], raw)

    began = time.perf_counter()
    with dovecot.client() as client:
        client.select_folder("INBOX", readonly=True)
        letters = [answer[b"BODY[]"] for answer in client.fetch(client.search(), ["BODY.PEEK[]"]).values()]
    asyncio.run(send(letters))
    return time.perf_counter() - began


@contextmanager
def _running(command: list[str]) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as daemon:
        try:
            yield daemon
        finally:
            daemon.terminate()


def _wait(daemon: subprocess.Popen[bytes], reached: Callable[[], object], pause: float = 0.02) -> None:
    end = time.monotonic() + _PATIENCE
    while not reached():
        if daemon.poll() is not None or time.monotonic() > end:
            raise RuntimeError("The daemon has ended, or does not do what is waited for")
        time.sleep(pause)


def _workers(daemon: subprocess.Popen[bytes]) -> set[str]:
    return {pid for path in Path(f"/proc/{daemon.pid}/task").glob("*/children") for pid in path.read_text().split()}


def busy(bench: Bench) -> None:
    """The logs are taken first. Then the daemon starts after the deadline, and so begins to judge them."""
    letters, calendar = bench.scaled(10_000), load_rules(RULES).calendar
    waits: list[float] = []
    with _mailbox(bench.work / "busy", letters, poll_seconds=_POLL) as (dovecot, smtp, run):
        cost(*run, "--once")
        now = calendar.checklog_deadline + timedelta(hours=1)
        with _running([*run[:-1], now.isoformat()]) as daemon, dovecot.client() as client:
            _wait(daemon, lambda: _workers(daemon))
            judging = _workers(daemon)
            for letter in _letters(10, seed=2):
                time.sleep(len(waits) * _POLL / 10)  # so that they come at every moment between two polls
                smtp.inboxes.letters.clear()
                began = time.perf_counter()
                client.append("INBOX", letter, msg_time=now)
                _wait(daemon, lambda: _receipts(smtp))
                waits += [time.perf_counter() - began] if judging & _workers(daemon) else []
    longest = max(waits, default=inf)
    figures = f"at most {longest:.1f} s, or {longest / _POLL:.1f} polls, for the {len(waits)} that came meanwhile"
    bench.report(f"A receipt while {letters:,} logs are judged", figures, longest <= 2 * _POLL)


def idle(bench: Bench) -> None:
    """The daemon that is measured has itself handled the letters, and judged them for a digest."""
    letters = bench.scaled(10_000)
    with _mailbox(bench.work / "idle", letters) as (dovecot, smtp, run), _running(run) as daemon:

        def megabytes_once(reached: Callable[[], bool]) -> float:
            _wait(daemon, reached, pause=0.2)
            return int(Path(f"/proc/{daemon.pid}/statm").read_text().split()[1]) * resource.getpagesize() / 2**20

        megabytes_once(lambda: len(smtp.inboxes.letters) > letters)
        before = len(dovecot.sessions())
        first = megabytes_once(lambda: len(dovecot.sessions()) >= before + 50)
        last = megabytes_once(lambda: len(dovecot.sessions()) >= before + 1050)
        downloads = sum(dovecot.sessions()[before:])
    figures = f"{downloads} letters downloaded; {first:.1f} MB, and {last:.1f} MB 1,000 polls later"
    bench.report(f"Idle polls after {letters:,} letters", figures, not downloads and last < min(100, first + 3))


def hostile(bench: Bench) -> None:
    """Each awkward letter is parsed at two sizes, the second four times the first."""

    def seconds(raw: bytes) -> float:
        began = time.process_time()
        parse_letter(raw)
        return time.process_time() - began

    times = {name: (seconds(shape(10_000)), seconds(shape(40_000))) for name, shape in AWKWARD.items()}
    slowest = max(times, key=lambda name: times[name][1])
    growth = max(large / max(small, 0.01) for small, large in times.values())
    figures = f"at most {times[slowest][1]:.2f} s ({slowest}); at most {growth:.1f}-fold for four times the size"
    bench.report(f"Parsing {len(times)} awkward letters", figures, times[slowest][1] < 1 and growth < 8)


def startup(bench: Bench) -> None:
    bare, ours = cost(sys.executable, "-c", "pass", repeat=9), cost(*LOGROBOT, "--help", repeat=9)
    bench.report("logrobot --help", f"{ours.seconds:.2f} s, where Python alone takes {bare.seconds:.2f} s")
