"""The daemon against Dovecot and aiosmtpd, on loopback."""

import asyncio
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import aiosmtplib

from benchmarks.judging import RULES
from benchmarks.measure import LOGROBOT, cost, report
from robot import load_rules
from robot.demo.loggers import files_of
from robot.demo.people import write_letter
from robot.demo.servers import HOST, MailServers
from robot.demo.simulation import Simulation
from robot.mail.incoming import parse_letter
from tests.support.awkward import AWKWARD
from tests.support.dovecot import ADDRESS, PASSWORD, Dovecot


@contextmanager
def _mailbox(folder: Path, letters: int) -> Iterator[tuple[Dovecot, MailServers, list[str]]]:
    """Letters of about 10 KB, each with a log of its own. Also gives the command that runs the robot."""
    rules = load_rules(RULES)
    folder.mkdir()
    with Dovecot() as dovecot, MailServers(ADDRESS, PASSWORD, tls=dovecot.server_context(), smtp_tls=True) as smtp:
        with dovecot.client() as client:
            for station in Simulation(rules).run(letters, 100):
                subject, files = f"{station.call} {station.category.id}", files_of(station, rules)
                letter = write_letter(f"{station.call}@example.org", ADDRESS, subject, "", files)
                client.append("INBOX", letter.as_bytes(), msg_time=rules.calendar.end)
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
            poll_seconds = 0.02
            [[contest]]
            rules = "{RULES}"
            judges = ["judge@example.org"]
            """
        )
        now = rules.calendar.end.isoformat()
        yield dovecot, smtp, [*LOGROBOT, "run", "--config", str(folder / "config.toml"), "--now", now]


def intake(work: Path) -> None:
    with _mailbox(work / "intake", 1000) as (dovecot, smtp, run):
        bare = min(_bare(dovecot, smtp) for _ in range(3))
        smtp.inboxes.letters.clear()
        ours = cost(*run, "--once").seconds
        receipts = sum(b"X-Logrobot-Kind: receipt" in raw for _, raw in smtp.inboxes.letters)
    figures = f"{ours:.1f} s, {ours / bare:.1f} times bare fetch and send ({bare:.1f} s)"
    report(f"1,000 letters to {receipts:,} receipts", figures, ours < 4 * bare and receipts == 1000)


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


def idle(work: Path) -> None:
    """The daemon that is measured has itself handled the letters, and judged them for a digest."""
    with _mailbox(work / "idle", 10_000) as (dovecot, smtp, run):
        daemon = subprocess.Popen(run, stderr=subprocess.DEVNULL)

        def megabytes_once(reached: Callable[[], bool]) -> float:
            while not reached() and daemon.poll() is None:
                time.sleep(0.2)
            return int(Path(f"/proc/{daemon.pid}/statm").read_text().split()[1]) * resource.getpagesize() / 2**20

        try:
            megabytes_once(lambda: len(smtp.inboxes.letters) > 10_000)
            before = len(dovecot.sessions())
            first = megabytes_once(lambda: len(dovecot.sessions()) >= before + 50)
            last = megabytes_once(lambda: len(dovecot.sessions()) >= before + 1050)
        finally:
            daemon.terminate()
            daemon.wait()
        downloads = sum(dovecot.sessions()[before:])
    figures = f"{downloads} letters downloaded; {first:.1f} MB, and {last:.1f} MB 1,000 polls later"
    report("Idle polls after 10,000 letters", figures, not downloads and last < min(100, first + 3))


def hostile(work: Path) -> None:
    """Each awkward letter is parsed at two sizes, the second four times the first."""

    def seconds(raw: bytes) -> float:
        began = time.process_time()
        parse_letter(raw)
        return time.process_time() - began

    times = {name: (seconds(shape(10_000)), seconds(shape(40_000))) for name, shape in AWKWARD.items()}
    slowest = max(times, key=lambda name: times[name][1])
    growth = max(large / max(small, 0.01) for small, large in times.values())
    figures = f"at most {times[slowest][1]:.2f} s ({slowest}); at most {growth:.1f}-fold for four times the size"
    report(f"Parsing {len(times)} awkward letters", figures, times[slowest][1] < 1 and growth < 8)


def startup(work: Path) -> None:
    bare, ours = cost(sys.executable, "-c", "pass", repeat=9), cost(*LOGROBOT, "--help", repeat=9)
    report("logrobot --help", f"{ours.seconds:.2f} s, where Python alone takes {bare.seconds:.2f} s")
