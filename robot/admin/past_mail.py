"""Collects the emails for a rehearsal from saved files or from a mailbox."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from msgspec import Struct

from robot.admission.batch import read_files
from robot.files import limits
from robot.language import Phrase, RobotError, first_few
from robot.mail.account import MailError
from robot.mail.headers import address
from robot.mail.imap import FolderError, Position, open_mailbox
from robot.mail.incoming import parse_letter
from robot.mail.mime import parse_headers
from robot.mail.saved import Saved, Unused, saved_letters
from robot.regulation.calendar import Calendar
from robot.regulation.schema import Rules
from robot.service.app.config import Config
from robot.service.delivery.unread import describe
from robot.service.store.fetch_failures import Unread

_NEAR = timedelta(days=90)
_NAMED = 5


class PastLetter(Struct, frozen=True):
    """One collected email. Its bytes are in the file at `path`."""

    received: datetime
    path: Path
    spam: bool
    oversized: bool
    sender: str
    recipient: str
    guessed: bool  # True if `received` is a guess


class PastMail:
    """The emails of a rehearsal, copied to a working folder, with notes for the organiser."""

    def __init__(self, folder: Path) -> None:
        self.letters: list[PastLetter] = []
        self.remarks: list[Phrase] = []  # what was left out or guessed
        self._folder = folder

    @property
    def mailbox(self) -> str:
        """Return the contest's probable address: the one that most people wrote to, or '' if none has two senders."""
        senders: defaultdict[str, set[str]] = defaultdict(set)
        for letter in self.letters:
            senders[letter.recipient].add(letter.sender)
        shared = [recipient for recipient, writers in senders.items() if recipient and len(writers) > 1]
        return max(shared, key=lambda recipient: len(senders[recipient]), default="")

    def add_saved(self, path: Path, contests: Sequence[Rules]) -> None:
        """Add the emails of an mbox, a Maildir, an .eml file or a folder of these."""

        def unused(file: Path, why: Unused) -> None:
            self.remarks.append(Phrase(f"rehearsal.unused.{why}", path=file))

        end = min(rules.calendar.end for rules in contests)
        for letter in saved_letters(path, unused):
            received = _time_of(letter, contests)
            oversized = len(letter.raw) > limits.LETTER_BYTES
            raw = letter.raw[: limits.HEADER_BYTES] if oversized else letter.raw
            self._add(raw, received or end, letter.spam, oversized, guessed=not received)
        self._leave_out_sent()
        if undated := [letter.sender or "—" for letter in self.letters if letter.guessed]:
            senders = first_few(undated, _NAMED)
            self.remarks.append(Phrase("rehearsal.undated", count=len(undated), senders=senders))

    def add_mailbox(self, config: Config, since: datetime) -> None:
        """Add the mailbox's emails since the given time. Reconnect after an error, as long as reading advances."""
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

    def keep_near(self, calendars: Sequence[Calendar]) -> Phrase | None:
        """Drop the emails that are far in time from every contest, and return a note about them, or None.

        A contest keeps its mailbox for years. Raise RobotError if no email came during the term for logs.
        """
        known = [letter for letter in self.letters if not letter.guessed]
        far = {email for email in known if not any(_is_near(email.received, calendar) for calendar in calendars)}
        # Emails with no date fit any contest, so they do not show that this is the right one.
        times = [letter.received for letter in (known if 2 * len(known) > len(self.letters) else self.letters)]
        if not any(calendar.start <= time < calendar.closing for calendar in calendars for time in times):
            first = calendars[0]
            raise RobotError(
                Phrase("rehearsal.span", first=min(times), last=max(times))
                if times
                else Phrase("rehearsal.no_letters"),
                Phrase("rehearsal.dates", start=first.start, end=first.checklog_deadline),
            )
        self.letters = [letter for letter in self.letters if letter not in far]
        days = [letter.received.date() for letter in far]
        return Phrase("rehearsal.other_years", count=len(far), first=min(days), last=max(days)) if far else None

    def _read(self, config: Config, since: datetime, positions: dict[str, Position]) -> Iterator[Unread]:
        """Add new emails from each folder in one IMAP session, and yield what could not be read."""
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

    def _add(self, raw: bytes, received: datetime, spam: bool, oversized: bool, guessed: bool = False) -> None:
        """Save one email in the working folder and add it to the list."""
        (path := self._folder / f"{len(self.letters)}.eml").write_bytes(raw)
        headers = parse_headers(raw)
        sender, recipient = address(headers.get("From", "")), address(headers.get("To", ""))
        self.letters.append(PastLetter(received, path, spam, oversized, sender, recipient, guessed))

    def _leave_out_sent(self) -> None:
        """Drop the emails that the committee sent. An export may include them, and they carry other people's logs."""
        own = self.mailbox
        sent = {letter for letter in self.letters if own and letter.sender == own != letter.recipient}
        if sent:
            self.letters = [letter for letter in self.letters if letter not in sent]
            self.remarks.append(Phrase("rehearsal.sent", count=len(sent), address=own))


def _is_near(time: datetime, calendar: Calendar) -> bool:
    """Return True if the time is within 90 days of the period from the contest's start to its closing."""
    return calendar.start - _NEAR <= time <= calendar.closing + _NEAR


def _time_of(letter: Saved, contests: Sequence[Rules]) -> datetime | None:
    """Return when a saved email was received, or None if that is unknown.

    A Date far from the contest is either from another year or from a wrong clock.
    It is ignored if the email holds a log of this contest.
    """

    def near(time: datetime | None) -> datetime | None:
        return time if time and any(_is_near(time, rules.calendar) for rules in contests) else None

    if letter.stamped or near(letter.received) or (letter.received and not _holds_a_log(letter, contests)):
        return letter.received
    return near(letter.filed)


def _holds_a_log(letter: Saved, contests: Sequence[Rules]) -> bool:
    """Return True if the email has a log with a QSO inside the period of one of the contests."""
    files = parse_letter(letter.raw, oversized=len(letter.raw) > limits.LETTER_BYTES).files
    return any(
        qso.minute in rules.calendar.tour_by_minute
        for rules in contests
        for log in read_files(files, rules).logs
        for qso in log.qsos
    )


def _unread(unread: Unread) -> Phrase:
    """Describe an email or folder that could not be read."""
    return Phrase("servers.unread.status", what=describe(unread))


def _no_mailbox(error: MailError) -> RobotError:
    """Return the error that tells the organiser why the mailbox cannot be read."""
    return RobotError(
        Phrase("rehearsal.no_mailbox", why=Phrase(f"service.trouble.{error.trouble}"), detail=error.detail)
    )
