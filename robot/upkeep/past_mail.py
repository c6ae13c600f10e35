"""The letters of a rehearsal, gathered on disk from files or from a mailbox."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from msgspec import Struct

from robot.files import limits
from robot.language import Phrase, RobotError
from robot.mail.account import MailError
from robot.mail.headers import address
from robot.mail.imap import FolderError, Position, open_mailbox
from robot.mail.mime import parse_headers
from robot.mail.saved import Unused, saved_letters
from robot.office.config import Config
from robot.post.unread import describe
from robot.regulation.calendar import Calendar
from robot.store.unread import Unread

_NEAR = timedelta(days=90)


class PastLetter(Struct, frozen=True):
    received: datetime
    path: Path
    spam: bool
    oversized: bool


class PastMail:
    def __init__(self, folder: Path) -> None:
        self.letters: list[PastLetter] = []
        self.remarks: list[Phrase] = []  # on what was left out or guessed
        self._folder = folder
        self._recipients: Counter[str] = Counter()

    @property
    def mailbox(self) -> str:
        """The address that most of them were written to."""
        return max(filter(None, self._recipients), key=self._recipients.__getitem__, default="")

    def add_saved(self, path: Path, calendar: Calendar) -> None:
        def unused(file: Path, why: Unused) -> None:
            self.remarks.append(Phrase(f"rehearsal.unused.{why}", path=file))

        undated = 0
        for letter in saved_letters(path, unused):
            is_plausible = letter.filed and calendar.start - _NEAR <= letter.filed <= calendar.closing + _NEAR
            received = letter.received or (letter.filed if is_plausible else None)
            undated += received is None
            oversized = len(letter.raw) > limits.LETTER_BYTES
            raw = letter.raw[: limits.HEADER_BYTES] if oversized else letter.raw
            self._add(raw, received or calendar.end, letter.spam, oversized)
        if undated:
            self.remarks.append(Phrase("rehearsal.undated", count=undated))

    def add_mailbox(self, config: Config, since: datetime) -> None:
        """In as many sessions as it takes, while each gets further."""
        positions: dict[str, Position] = {}
        while True:
            before = dict(positions)
            try:
                self.remarks += map(_unread, self._read(config, since, positions))
                return
            except FolderError as error:
                raise _no_mailbox(MailError("protocol", str(error))) from error
            except MailError as error:
                if positions == before:
                    raise _no_mailbox(error) from error

    def keep_near(self, calendars: Sequence[Calendar]) -> int:
        """A contest keeps its mailbox for years. Returns how many letters were of other times."""
        times = [letter.received for letter in self.letters]
        if not any(calendar.start <= time < calendar.closing for calendar in calendars for time in times):
            first = calendars[0]
            raise RobotError(
                Phrase("rehearsal.span", first=min(times), last=max(times))
                if times
                else Phrase("rehearsal.no_letters"),
                Phrase("rehearsal.dates", start=first.start, end=first.checklog_deadline),
            )
        self.letters = [
            letter
            for letter in self.letters
            if any(calendar.start - _NEAR <= letter.received <= calendar.closing + _NEAR for calendar in calendars)
        ]
        return len(times) - len(self.letters)

    def _read(self, config: Config, since: datetime, positions: dict[str, Position]) -> Iterator[Unread]:
        with open_mailbox(config.login("imap")) as mailbox:
            for folder in mailbox.folders(config.mailbox.folders):
                try:
                    for batch in mailbox.open(folder).read(positions.get(folder.name), since):
                        for letter in batch.letters:
                            self._add(letter.raw, letter.received, folder.spam, letter.oversized)
                        positions[folder.name] = batch.position
                        if lost := batch.withheld:
                            uid, received = batch.position.uid, lost.received
                            yield Unread(
                                folder=folder.name, uid=uid, received=received, error=lost.error, noticed=since
                            )
                except FolderError as error:
                    yield Unread(folder=folder.name, error=str(error), noticed=since)

    def _add(self, raw: bytes, received: datetime, spam: bool, oversized: bool) -> None:
        (path := self._folder / f"{len(self.letters)}.eml").write_bytes(raw)
        self.letters.append(PastLetter(received, path, spam, oversized))
        self._recipients[address(parse_headers(raw).get("To", ""))] += 1


def _unread(unread: Unread) -> Phrase:
    return Phrase("servers.unread.status", what=describe(unread))


def _no_mailbox(error: MailError) -> RobotError:
    return RobotError(
        Phrase("rehearsal.no_mailbox", why=Phrase(f"service.trouble.{error.trouble}"), detail=error.detail)
    )
