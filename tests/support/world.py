"""A test contest with its mail servers, entrants and judges. It runs the robot through the real command line."""

import json
import os
import re
import subprocess
import time
from contextlib import closing, nullcontext
from datetime import UTC, datetime, timedelta
from email import policy
from email.parser import BytesHeaderParser
from functools import cached_property

from robot.admission.envelopes import FILE_NAME, read_envelopes
from robot.demo.mail_client import body_of, compose_email, mailto_links, open_email
from robot.demo.servers import HOST, Inboxes, MailServers
from robot.service.store import Store
from tests.support.command import AS_PROCESS, run_command
from tests.support.dovecot import ADDRESS, PASSWORD
from tests.support.logs import DFO, dfo
from tests.support.shortcuts import shortcuts

JUDGE, SECOND_JUDGE = "judge@example.org", "second@example.org"
OPEN = datetime(2025, 3, 1, 8, tzinfo=UTC)
LATE = datetime(2025, 3, 6, 8, tzinfo=UTC)
CLOSED = datetime(2025, 3, 11, 8, tzinfo=UTC)
FINAL = datetime(2025, 3, 22, 8, tzinfo=UTC)
DAY = timedelta(days=1)
PAST_UNDO_WINDOW = timedelta(minutes=61)  # just past the undo window of a decision made by email

# Three stations. R0CAA's third QSO, on line 8, is lost to a miscopy. Each scores 10.
LOGS = {
    "R0CAA": dfo(
        "R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13", "3650 1205 2 R0LCC 1 PK01", "1850 1210 3 R0JBB 9 AM13"
    ),
    "R0JBB": dfo(
        "R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06", "1850 1210 2 R0CAA 3 HK06", "7080 1215 3 R0LCC 2 PK01"
    ),
    "R0LCC": dfo("R0LCC", "PK01", "3650 1205 1 R0CAA 2 HK06", "7080 1215 2 R0JBB 3 AM13"),
}  # fmt: skip


def address_of(call):
    return f"{call.lower()}@example.org"


EVERYONE = sorted(map(address_of, LOGS))


def wait_for(condition):
    """Wait until `condition()` is true. Fail after two minutes, so that a fault does not hang the test."""
    limit = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < limit
        time.sleep(0.02)


class SentEmail:
    """An email that the robot sent, parsed as its recipient sees it."""

    def __init__(self, recipient, raw):
        self.to, self.raw = recipient, raw
        # The body is slow to parse, so it is left until a test reads it.
        headers = BytesHeaderParser(policy=policy.default).parsebytes(re.split(rb"\r?\n\r?\n", raw, maxsplit=1)[0])
        self.kind, self.status = headers["X-Logrobot-Kind"], headers["X-Logrobot-Status"]
        self.subject, self.id = str(headers["Subject"]), headers["Message-ID"]

    @cached_property
    def message(self):
        return open_email(self.raw)

    @cached_property
    def text(self):
        return body_of(self.message)

    @cached_property
    def html(self):
        return body_of(self.message, "html")

    @cached_property
    def files(self):
        """The contents of the attachments, by file name."""
        return {part.get_filename(): part.get_payload(decode=True) for part in self.message.iter_attachments()}

    def link(self, word):
        """Return the subject and body of the first `mailto:` link whose body starts with `word`."""
        return next(link for link in mailto_links(self.message) if link[1].startswith(word))

    def __repr__(self):
        return f"<{self.kind} {self.status or ''} to {self.to}>"


class SentEmails(list):
    """A list of sent emails that can be filtered by kind and recipient."""

    def of(self, kind, to=None):
        """Return the emails of this kind, optionally only those to one recipient."""
        return SentEmails(email for email in self if email.kind == kind and to in (None, email.to))

    def one(self, kind, to=None):
        """Return the only email of this kind (and recipient). Fail unless there is exactly one."""
        (email,) = self.of(kind, to)
        return email

    @property
    def recipients(self):
        return sorted(email.to for email in self)


class FaultyInboxes(Inboxes):
    """An SMTP handler that a test can make refuse recipients, refuse data or drop the connection."""

    def __init__(self):
        super().__init__()
        self.refuse_recipients = {}
        self.refuse_data = ""
        self.drops = 0
        self.attempts = 0

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        self.attempts += 1
        if address in self.refuse_recipients:
            return self.refuse_recipients[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.refuse_data:
            return self.refuse_data
        answer = await super().handle_DATA(server, session, envelope)
        if self.drops:
            self.drops -= 1
            server.transport.abort()
        return answer


class World:
    """One contest under test: its config, data folder, mail servers and clock (`now`).

    Commands use `tests.support.shortcuts` unless the IMAP server is Dovecot or `takes_shortcuts` is set to False.
    """

    def __init__(self, folder, dovecot=None, tls=None):
        self.folder, self.config, self.data = folder, folder / "config.toml", folder / "data"
        self.results_folder = self.data / "results" / DFO
        self.smtp = FaultyInboxes()
        self.servers = MailServers(ADDRESS, PASSWORD, self.smtp, tls)
        self.dovecot, self.imap = dovecot, dovecot or self.servers
        self.takes_shortcuts = dovecot is None
        self.now = OPEN
        self.sent = SentEmails()
        self._processes = []

    def __enter__(self):
        self.servers.__enter__()
        (self.folder / "password").write_text(PASSWORD)
        self.configure()
        return self

    def __exit__(self, *details):
        for process in self._processes:
            process.kill()
            process.wait()
        self.servers.__exit__(*details)

    def configure(self, contest="", mailbox="", top="", rules=DFO, imap=None, smtp=None, per_minute=0):
        """Write the config file. The text arguments are TOML to add to its sections."""
        protection = f'ca_file = "{self.dovecot.ca_file}"' if self.dovecot else 'security = "none"'
        imap = imap or f"port = {self.imap.imap_port}, {protection}"
        smtp = smtp or f'port = {self.servers.smtp_port}, security = "none"'
        lines = [top, "[mailbox]", f'address = "{ADDRESS}"', 'password_file = "password"', mailbox]
        lines += [f'imap = {{ host = "{HOST}", {imap} }}', f'smtp = {{ host = "{HOST}", {smtp} }}']
        lines += [f"send_per_minute = {per_minute}", "[[contest]]", f'rules = "{rules}"']
        lines += [f'judges = ["{JUDGE}"]' if "judges" not in contest.partition("[[")[0] else "", contest]
        draft = self.config.with_suffix(".new")  # a running daemon must not read half of it
        draft.write_text("\n".join(lines) + "\n", "utf-8")
        draft.replace(self.config)

    def deliver(self, email, at=None, folder="INBOX"):
        """Put an email in the robot's mailbox, at time `at` or else one second after `now`."""
        self.now = at or self.now + timedelta(seconds=1)
        self.imap.deliver(email if isinstance(email, bytes) else email.as_bytes(), self.now, folder)
        return email

    def mail(self, sender, subject, text="", files=(), *, at=None, folder="INBOX", answering=None, headers=None):
        """Compose an email and put it in the robot's mailbox."""
        email = compose_email(sender, ADDRESS, subject, text, files, answering.id if answering else "")
        for name, value in (headers or {}).items():
            email[name] = value
        return self.deliver(email, at, folder)

    def submit(self, call="R0CAA", file=None, *, sender=None, subject=None, **more):
        """Email a station's log to the robot. By default it is the station's file in `LOGS`."""
        return self.mail(sender or address_of(call), subject or f"{call} SOAB", "", [file or LOGS[call]], **more)

    def submit_all(self):
        """Email all the logs in `LOGS`, run one cycle, and return the emails that it sent."""
        for call in LOGS:
            self.submit(call)
        return self.tick()

    def reply(self, email, text, sender=None, **more):
        """Reply to one of the robot's emails, by default from its recipient."""
        return self.mail(sender or email.to, f"Re: {email.subject}", text, answering=email, **more)

    def command(self, *arguments):
        """Run a `logrobot` command with this contest's config."""
        with shortcuts() if self.takes_shortcuts else nullcontext():
            return run_command(arguments[0], "--config", self.config, *arguments[1:])

    def decide(self, words):
        """Record a judge's decision with `logrobot decide`, which must succeed."""
        done = self.command("decide", "--now", self.now.isoformat(), "--by", "Судья", "--", *words.split())
        assert done.status == 0, done.err

    def tick(self, at=None, status=0):
        """Run one cycle of the robot, check its exit status, and return the emails that it sent.

        `at` is the time of the cycle, or how far to advance the clock. By default the clock advances one minute.
        """
        self.now = self.now + at if isinstance(at, timedelta) else at or self.now + timedelta(minutes=1)
        self.last_run = self.command("run", "--once", "--now", self.now.isoformat())
        assert self.last_run.status == status, self.last_run.err
        return self.collect()

    def collect(self):
        """Return the emails sent since the last call, and add them to `sent`."""
        new = SentEmails(SentEmail(*email) for email in self.smtp.emails[len(self.sent) :])
        self.sent += new
        return new

    def start(self, *options, program=AS_PROCESS, env=None, **more):
        """Start the robot as a separate process that logs to `robot.log`, and return the process."""
        command = [*program, "run", "--config", self.config, "--now", self.now.isoformat(), *options]
        with (self.folder / "robot.log").open("a") as log:
            self._processes.append(subprocess.Popen(command, stderr=log, env=os.environ | (env or {}), **more))
        return self._processes[-1]

    def status(self):
        """Return the parsed output of `logrobot status --json`."""
        return json.loads(run_command("status", "--json", "--config", self.config, "--now", self.now.isoformat()).out)

    def store(self):
        """Return a context manager that opens the robot's database."""
        return closing(Store(self.data))

    def results(self):
        """Judge the current logs and decisions, and return the entries of `results.json` by call."""
        assert self.command("results", "--quick", "--out", self.folder / "now").status == 0
        return {
            entry["call"]: entry for entry in json.loads((self.folder / "now/results.json").read_bytes())["entries"]
        }

    def counted_files(self):
        """Return the sorted contents of the exported log files that were not refused."""
        folder = self.folder / f"export-{time.monotonic_ns()}"
        assert self.command("export", "--out", folder).status == 0
        others = {FILE_NAME, *(envelope.file for envelope in read_envelopes(folder) if envelope.refused)}
        return sorted(path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name not in others)
