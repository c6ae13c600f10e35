"""The demo's story, from the first log to the last diploma."""

import json
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from email.message import EmailMessage
from pathlib import Path
from tempfile import TemporaryDirectory

from robot.daemon.process import Daemon
from robot.demo.loggers import files_of
from robot.demo.people import body_of, links_in, open_letter, write_letter
from robot.demo.servers import HOST, MailServers
from robot.demo.simulation import Simulation
from robot.demo.stations import Station
from robot.files.folders import write_folder
from robot.files.kinds import File
from robot.files.names import safe_name
from robot.judging.decisions import Verb
from robot.language import Language, LanguageCode, Phrase, RobotError
from robot.office.config import Config
from robot.post.commands import spell, verb_of
from robot.regulation.loading import read_rules

_MAILBOX, _JUDGE, _PASSWORD = "contest@example.org", "judge@example.org", "demo"
_NOVICE = "novice@example.org"
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)


class Play:
    def __init__(self, rules_file: Path, language: LanguageCode, narrate: Callable[[Phrase], None]) -> None:
        self.rules_file = rules_file.resolve()
        self.rules = read_rules(rules_file)
        self.say = Language(language)
        self.narrate = narrate
        self.stations = Simulation(self.rules).run(stations=18, qsos_each=50)
        self.servers = MailServers(_MAILBOX, _PASSWORD)
        self.now = self.rules.calendar.end
        self._pause = min(_HOUR, (self.rules.calendar.deadline - self.now) / 8)  # between rounds, while logs are taken
        self.mailed: list[bytes] = []
        self.sent: list[EmailMessage] = []

    def run(self, out: Path) -> None:
        with self.servers, TemporaryDirectory() as folder:
            self.config = self._configure(Path(folder))
            self.narrate(Phrase("demo.start", title=self.rules.title, count=len(self.stations)))
            self._logs_come_in()
            self._closing()
            (results,) = (self.config.data_dir / "results").iterdir()
            self._save(results, out)
        standing = json.loads((out / "results.json").read_bytes())["standings"][0]
        self.narrate(Phrase("demo.winner", standing=standing["id"], call=standing["rows"][0]["name"]))
        self.narrate(Phrase("demo.end", folder=out))

    def _logs_come_in(self) -> None:
        forgetful, exporter, victim, *others = self.stations
        for station in (victim, *others):
            self._mail_log(station)
        self._mail_log(forgetful, files=[])
        self._mail_log(exporter, files=[File(f"{exporter.call}.adi", b"<EOH>\n<CALL:6>UA0AAA <EOR>\n")])
        self._mail(write_letter(_NOVICE, _MAILBOX, self.say("demo.question_subject"), self.say("demo.question_text")))
        receipts = self._tick(self.now + self._pause)
        self._tell("demo.first_letters", accepted=receipts["accepted"] + receipts["checklog"])

        self._mail_log(forgetful)
        self._mail_log(exporter, folder="Spam")
        self._mail_log(victim, sender="stranger@example.org")
        self._reply(self._last("digest", _JUDGE), spell("answer", self.say.code, 3, self.say("demo.answer_text")))
        self._tick(self.now + self._pause)
        self._tell("demo.corrections", first=forgetful.call, second=exporter.call, victim=victim.call)
        self._reply(self._last("confirmation", _address(victim)), self.say("demo.not_me_text"))
        self._tick(self.now + self._pause)
        self._tell("demo.disowned", call=victim.call)

    def _closing(self) -> None:
        calendar, (protester, grateful) = self.rules.calendar, self.stations[3:5]
        self.now = max(self.now + _DAY, calendar.closing)
        self._mail_log(self.stations[-1], sender="latecomer@example.org")
        self._tell("demo.preliminary", count=self._tick(self.now + _HOUR)["preliminary"], late=self.stations[-1].call)
        window_end = calendar.protests_end(self.now)
        if window_end > self.now + 2 * _HOUR:
            self._reply(self._last("preliminary", _address(grateful)), self.say("demo.thanks_text"))
            self._mail(write_letter(_address(protester), _MAILBOX, protester.call, self.say("demo.protest_text")))
            self._tick(self.now + _HOUR)
            self._tell("demo.protest", call=protester.call, grateful=grateful.call)
            self._reply(self._last("protest", _JUDGE), self.say("demo.musing_text", call=protester.call))
            self._tick(self.now + _HOUR)
            self._tell("demo.musing", text=self.say("demo.musing_text", call=protester.call))
            self._click("protest", "answer", which=1)
            self._tick(self.now + _HOUR)
            self._tick(self.now + 2 * _HOUR)
            self._last("protest-answer", _address(protester))
            self._tell("demo.answered", call=protester.call)
        self._tick(max(self.now, window_end) + 2 * _HOUR)
        self._last("final", _address(grateful))
        finals = [letter for letter in self.sent if letter["X-Logrobot-Kind"] == "final"]
        pdfs = {
            part.get_filename() for letter in finals for part in letter.walk() if part.get_content_subtype() == "pdf"
        }
        self._tell("demo.final", count=len(finals), pdfs=len(pdfs))

    def _tell(self, key: str, **params: object) -> None:
        self.narrate(Phrase("demo.dated", time=self.now, text=Phrase(key, **params)))

    def _tick(self, now: datetime) -> Counter[str]:
        """One round of the real robot. Counts its new letters by kind, and its receipts by status."""
        self.now = now
        if not Daemon(self.config, lambda: now).run(once=True):
            raise RobotError(Phrase("demo.failed"))
        new = [open_letter(raw) for _, raw in self.servers.inboxes.letters[len(self.sent) :]]
        self.sent += new
        return Counter(letter["X-Logrobot-Status"] or letter["X-Logrobot-Kind"] for letter in new)

    def _mail_log(
        self, station: Station, files: Sequence[File] | None = None, sender: str = "", folder: str = "INBOX"
    ) -> None:
        files = files_of(station, self.rules) if files is None else files
        subject = f"{station.call} {station.category.id}"
        self._mail(write_letter(sender or _address(station), _MAILBOX, subject, "", files), folder)

    def _mail(self, letter: EmailMessage, folder: str = "INBOX") -> None:
        self.now += self._pause / 60
        self.mailed.append(letter.as_bytes())
        self.servers.deliver(self.mailed[-1], self.now, folder)

    def _reply(self, letter: EmailMessage, text: str) -> None:
        """As a mail program does it, with the whole letter quoted underneath."""
        quotation = "".join(f"\n> {line}" for line in body_of(letter).splitlines())
        subject, body = f"Re: {letter['Subject']}", f"{text}\n{quotation}"
        self._mail(write_letter(letter["To"], _MAILBOX, subject, body, (), letter["Message-ID"]))

    def _click(self, kind: str, verb: Verb, which: int = 0) -> None:
        links = [(subject, text) for subject, text in links_in(self._last(kind, _JUDGE)) if verb_of(text) == verb]
        self._mail(write_letter(_JUDGE, _MAILBOX, *links[which]))

    def _last(self, kind: str, to: str) -> EmailMessage:
        found = [letter for letter in self.sent if (letter["X-Logrobot-Kind"], letter["To"]) == (kind, to)]
        if not found:
            raise RobotError(Phrase("demo.failed"))
        return found[-1]

    def _configure(self, folder: Path) -> Config:
        (folder / "password").write_text(_PASSWORD)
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

    def _save(self, results: Path, out: Path) -> None:
        for name, suffix in (("reports", ".txt"), ("certificates", ".pdf"), ("site/stations", ".html")):
            write_folder(out / name, suffix, [])  # those of an earlier demo
        shutil.copytree(results, out, dirs_exist_ok=True)
        write_folder(out / "letters" / "in", ".eml", [(f"{n:03}.eml", raw) for n, raw in enumerate(self.mailed, 1)])
        names = [
            safe_name(f"{n:03}-{letter['X-Logrobot-Kind']}-{letter['To'].partition('@')[0]}")
            for n, letter in enumerate(self.sent, 1)
        ]
        forms = {
            ".eml": [raw for _, raw in self.servers.inboxes.letters],
            ".txt": [body_of(letter).encode() for letter in self.sent],
            ".html": [body_of(letter, "html").encode() for letter in self.sent],
        }
        for suffix, contents in forms.items():
            write_folder(out / "letters" / "out", suffix, zip((name + suffix for name in names), contents, strict=True))


def _address(station: Station) -> str:
    return f"{station.call.lower()}@example.org"
