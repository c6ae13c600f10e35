"""Runs the demo scenario, from the first log to the last diploma."""

import json
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from email.message import EmailMessage
from pathlib import Path
from tempfile import TemporaryDirectory

from robot.demo.log_files import log_files
from robot.demo.mail_client import body_of, compose_email, mailto_links, open_email
from robot.demo.servers import HOST, MailServers
from robot.demo.simulation import Simulation
from robot.demo.stations import Station
from robot.files.folders import write_folder
from robot.files.kinds import File
from robot.files.names import safe_name
from robot.judging.decisions import Verb
from robot.language import Language, LanguageCode, Phrase, RobotError
from robot.regulation.loading import read_rules
from robot.service.app.config import Config
from robot.service.app.core import SimulatedClock
from robot.service.daemon.process import Daemon
from robot.service.delivery.command_grammar import format_command_line, verb_of

_MAILBOX, _JUDGE, _PASSWORD = "contest@example.org", "judge@example.org", "demo"
_NOVICE = "novice@example.org"
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)


class DemoScenario:
    """Plays the entrants and the judge of an invented contest against the real robot, and narrates each step."""

    def __init__(self, rules_file: Path, language: LanguageCode, narrate: Callable[[Phrase], None]) -> None:
        self.rules_file = rules_file.resolve()
        self.rules = read_rules(rules_file)
        self.say = Language(language)
        self.narrate = narrate
        self.stations = Simulation(self.rules).run(stations=18, qsos_each=50)
        self.servers = MailServers(_MAILBOX, _PASSWORD)
        self.now = self.rules.calendar.end
        self._pause = min(_HOUR, (self.rules.calendar.deadline - self.now) / 8)  # between cycles, until the deadline
        self.incoming: list[bytes] = []
        self.outgoing: list[EmailMessage] = []

    def run(self, out: Path) -> None:
        """Run the whole scenario, and save the results and all emails in `out`."""
        with self.servers, TemporaryDirectory() as folder:
            self.config = self._write_config(Path(folder))
            self.narrate(Phrase("demo.start", title=self.rules.title, count=len(self.stations)))
            self._before_deadline()
            self._after_deadline()
            (results,) = (self.config.data_dir / "results").iterdir()
            self._save_output(results, out)
        # No invented station may fit a standing that has unusual conditions.
        for standing in json.loads((out / "results.json").read_bytes())["standings"][:1]:
            self.narrate(Phrase("demo.winner", standing=standing["id"], call=standing["rows"][0]["name"]))
        self.narrate(Phrase("demo.end", folder=out))

    def _before_deadline(self) -> None:
        """Send the logs, with two faulty emails, a question and a stranger's log, and then resolve each of those."""
        no_attachment, adif_sender, impersonated, *others = self.stations
        for station in (impersonated, *others):
            self._send_log(station)
        self._send_log(no_attachment, files=[])
        self._send_log(adif_sender, files=[File(f"{adif_sender.call}.adi", b"<EOH>\n<CALL:6>UA0AAA <EOR>\n")])
        self._deliver(
            compose_email(_NOVICE, _MAILBOX, self.say("demo.question_subject"), self.say("demo.question_text"))
        )
        receipts = self._run_cycle(self.now + self._pause)
        self._narrate_step("demo.first_letters", accepted=receipts["accepted"] + receipts["checklog"])

        self._send_log(no_attachment)
        self._send_log(adif_sender, folder="Spam")
        self._send_log(impersonated, sender="stranger@example.org")
        self._reply(
            self._last_email("digest", _JUDGE),
            format_command_line("answer", self.say.code, 3, self.say("demo.answer_text")),
        )
        self._run_cycle(self.now + self._pause)
        self._narrate_step(
            "demo.corrections", first=no_attachment.call, second=adif_sender.call, victim=impersonated.call
        )
        self._reply(self._last_email("confirmation", _email_address(impersonated)), self.say("demo.not_me_text"))
        self._run_cycle(self.now + self._pause)
        self._narrate_step("demo.disowned", call=impersonated.call)

    def _after_deadline(self) -> None:
        """Play the rest: a late log, preliminary results, a protest and its answer, and final results."""
        calendar, (protester, grateful) = self.rules.calendar, self.stations[3:5]
        self.now = max(self.now + _DAY, calendar.closing)
        self._send_log(self.stations[-1], sender="latecomer@example.org")
        self._narrate_step(
            "demo.preliminary", count=self._run_cycle(self.now + _HOUR)["preliminary"], late=self.stations[-1].call
        )
        window_end = calendar.protests_end(self.now)
        if window_end > self.now + 2 * _HOUR:
            self._reply(self._last_email("preliminary", _email_address(grateful)), self.say("demo.thanks_text"))
            self._deliver(
                compose_email(_email_address(protester), _MAILBOX, protester.call, self.say("demo.protest_text"))
            )
            self._run_cycle(self.now + _HOUR)
            self._narrate_step("demo.protest", call=protester.call, grateful=grateful.call)
            self._reply(self._last_email("protest", _JUDGE), self.say("demo.musing_text", call=protester.call))
            self._run_cycle(self.now + _HOUR)
            self._narrate_step("demo.musing", text=self.say("demo.musing_text", call=protester.call))
            self._click_button("protest", "answer", index=1)
            self._run_cycle(self.now + _HOUR)
            self._run_cycle(self.now + 2 * _HOUR)
            self._last_email("protest-answer", _email_address(protester))
            self._narrate_step("demo.answered", call=protester.call)
        self._run_cycle(max(self.now, window_end) + 2 * _HOUR)
        self._last_email("final", _email_address(grateful))
        finals = [message for message in self.outgoing if message["X-Logrobot-Kind"] == "final"]
        pdfs = {
            part.get_filename() for message in finals for part in message.walk() if part.get_content_subtype() == "pdf"
        }
        self._narrate_step("demo.final", count=len(finals), pdfs=len(pdfs))

    def _narrate_step(self, key: str, **params: object) -> None:
        """Narrate the message `key`, with the simulated time in front."""
        self.narrate(Phrase("demo.dated", time=self.now, text=Phrase(key, **params)))

    def _run_cycle(self, now: datetime) -> Counter[str]:
        """Run one cycle of the robot at the time `now`.

        Return counts of the emails it sent, by receipt status or by kind.
        """
        self.now = now
        if not Daemon(self.config, SimulatedClock(now)).run(once=True):
            raise RobotError(Phrase("demo.failed"))
        new = [open_email(raw) for _, raw in self.servers.inboxes.emails[len(self.outgoing) :]]
        self.outgoing += new
        return Counter(message["X-Logrobot-Status"] or message["X-Logrobot-Kind"] for message in new)

    def _send_log(
        self, station: Station, files: Sequence[File] | None = None, sender: str = "", folder: str = "INBOX"
    ) -> None:
        """Send the robot an email with a station's log, or with `files` in its place."""
        files = log_files(station, self.rules) if files is None else files
        subject = f"{station.call} {station.category.id}"
        self._deliver(compose_email(sender or _email_address(station), _MAILBOX, subject, "", files), folder)

    def _deliver(self, message: EmailMessage, folder: str = "INBOX") -> None:
        """Put an email in the robot's mailbox, and advance the simulated clock a little."""
        self.now += self._pause / 60
        self.incoming.append(message.as_bytes())
        self.servers.deliver(self.incoming[-1], self.now, folder)

    def _reply(self, message: EmailMessage, text: str) -> None:
        """Reply to one of the robot's emails with `text`, quoting the whole email below it as a mail program does."""
        quotation = "".join(f"\n> {line}" for line in body_of(message).splitlines())
        subject, body = f"Re: {message['Subject']}", f"{text}\n{quotation}"
        self._deliver(compose_email(message["To"], _MAILBOX, subject, body, (), message["Message-ID"]))

    def _click_button(self, kind: str, verb: Verb, index: int = 0) -> None:
        """Send the command of a button in the judge's latest email of this kind.

        `index` picks among those for `verb`.
        """
        links = [
            (subject, text) for subject, text in mailto_links(self._last_email(kind, _JUDGE)) if verb_of(text) == verb
        ]
        self._deliver(compose_email(_JUDGE, _MAILBOX, *links[index]))

    def _last_email(self, kind: str, to: str) -> EmailMessage:
        """Return the robot's latest email of this kind to this address. Raise RobotError if there is none."""
        matches = [message for message in self.outgoing if (message["X-Logrobot-Kind"], message["To"]) == (kind, to)]
        if not matches:
            raise RobotError(Phrase("demo.failed"))
        return matches[-1]

    def _write_config(self, folder: Path) -> Config:
        """Write a config for the local mail servers in `folder`, and load it."""
        (folder / "password").write_text(_PASSWORD, "utf-8")
        chief, secretary = (self.say(f"protocol.chief_{role}") for role in ("judge", "secretary"))
        (folder / "config.toml").write_text(
            f"""
            language = "{self.say.code}"
            [mailbox]
            address = "{_MAILBOX}"
            password_file = "password"
            imap = {{ host = "{HOST}", port = {self.servers.imap_port}, security = "none" }}
            smtp = {{ host = "{HOST}", port = {self.servers.smtp_port}, security = "none" }}
            send_per_minute = 0
            [[contest]]
            rules = {json.dumps(str(self.rules_file), ensure_ascii=False)}
            judges = ["{_JUDGE}"]
            officials = [
                {{ role = "{chief}", name = "И. И. Образцов", address = "{_JUDGE}" }},
                {{ role = "{secretary}", name = "П. П. Примерова" }},
            ]
            """,
            "utf-8",
        )
        return Config(folder / "config.toml")

    def _save_output(self, results: Path, out: Path) -> None:
        """Copy the results folder to `out`, and save every incoming and outgoing email there."""
        for name, suffix in (("reports", ".txt"), ("certificates", ".pdf"), ("site/stations", ".html")):
            write_folder(out / name, suffix, [])  # Delete the files of an earlier demo.
        shutil.copytree(results, out, dirs_exist_ok=True)
        write_folder(out / "letters" / "in", ".eml", [(f"{n:03}.eml", raw) for n, raw in enumerate(self.incoming, 1)])
        names = [
            safe_name(f"{n:03}-{message['X-Logrobot-Kind']}-{message['To'].partition('@')[0]}")
            for n, message in enumerate(self.outgoing, 1)
        ]
        forms = {
            ".eml": [raw for _, raw in self.servers.inboxes.emails],
            ".txt": [body_of(message).encode() for message in self.outgoing],
            ".html": [body_of(message, "html").encode() for message in self.outgoing],
        }
        for suffix, contents in forms.items():
            write_folder(out / "letters" / "out", suffix, zip((name + suffix for name in names), contents, strict=True))


def _email_address(station: Station) -> str:
    """Return the invented email address of a station's operator."""
    return f"{station.call.lower()}@example.org"
