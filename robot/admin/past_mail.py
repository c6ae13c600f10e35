"""Collects the emails for a rehearsal from saved files or from a mailbox."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from msgspec import Struct

from robot.admission.batch import read_files
from robot.files import limits
from robot.language import Phrase, RobotError, truncate_list
from robot.mail.account import MailError
from robot.mail.headers import sender_address
from robot.mail.imap import FolderError, FolderPosition, open_mailbox
from robot.mail.incoming import parse_email
from robot.mail.mime import parse_headers
from robot.mail.saved import SavedEmail, SkipReason, read_saved_emails
from robot.regulation.calendar import Calendar
from robot.regulation.schema import Rules
from robot.service.app.config import Config
from robot.service.delivery.unread import describe_unread
from robot.service.store.fetch_failures import StoredFetchFailure

_MAX_TIME_FROM_CONTEST = timedelta(days=90)
_MAX_LISTED = 5


class PastEmail(Struct, frozen=True):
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
        self.emails: list[PastEmail] = []
        self.remarks: list[Phrase] = []  # what was left out or guessed
        self._folder = folder

    @property
    def mailbox(self) -> str:
        """Return the contest's probable address: the one that most people wrote to, or '' if none has two senders."""
        senders: defaultdict[str, set[str]] = defaultdict(set)
        for email in self.emails:
            senders[email.recipient].add(email.sender)
        shared = [recipient for recipient, writers in senders.items() if recipient and len(writers) > 1]
        return max(shared, key=lambda recipient: len(senders[recipient]), default="")

    def add_saved(self, path: Path, contests: Sequence[Rules]) -> None:
        """Add the emails of an mbox, a Maildir, an .eml file or a folder of these."""

        def unused(file: Path, why: SkipReason) -> None:
            self.remarks.append(Phrase(f"rehearsal.unused.{why}", path=file))

        end = min(rules.calendar.end for rules in contests)
        for email in read_saved_emails(path, unused):
            received = _received_time(email, contests)
            oversized = len(email.raw) > limits.MAX_EMAIL_BYTES
            raw = email.raw[: limits.MAX_HEADER_BYTES] if oversized else email.raw
            self._add(raw, received or end, email.spam, oversized, guessed=not received)
        self._leave_out_sent()
        if undated := [email.sender or "—" for email in self.emails if email.guessed]:
            senders = truncate_list(undated, _MAX_LISTED)
            self.remarks.append(Phrase("rehearsal.undated", count=len(undated), senders=senders))

    def add_mailbox(self, config: Config, since: datetime) -> None:
        """Add the mailbox's emails since the given time. Reconnect after an error, as long as reading advances."""
        positions: dict[str, FolderPosition] = {}
        while True:
            before = dict(positions)
            try:
                self.remarks += map(_describe_unread, self._read(config, since, positions))
                return
            except FolderError as error:
                raise _mailbox_error(MailError("protocol", str(error))) from error
            except MailError as error:
                if positions == before:
                    raise _mailbox_error(error) from error

    def drop_distant_emails(self, calendars: Sequence[Calendar]) -> Phrase | None:
        """Drop the emails that are far in time from every contest, and return a note about them, or None.

        A contest keeps its mailbox for years. Raise RobotError if no email came during the term for logs.
        """
        known = [email for email in self.emails if not email.guessed]
        far = {email for email in known if not any(_is_near(email.received, calendar) for calendar in calendars)}
        # Emails with no date fit any contest, so they do not show that this is the right one.
        times = [email.received for email in (known if 2 * len(known) > len(self.emails) else self.emails)]
        if not any(calendar.start <= time < calendar.closing for calendar in calendars for time in times):
            first = calendars[0]
            raise RobotError(
                Phrase("rehearsal.span", first=min(times), last=max(times))
                if times
                else Phrase("rehearsal.no_letters"),
                Phrase("rehearsal.dates", start=first.start, end=first.checklog_deadline),
            )
        self.emails = [email for email in self.emails if email not in far]
        days = [email.received.date() for email in far]
        return Phrase("rehearsal.other_years", count=len(far), first=min(days), last=max(days)) if far else None

    def _read(
        self, config: Config, since: datetime, positions: dict[str, FolderPosition]
    ) -> Iterator[StoredFetchFailure]:
        """Add new emails from each folder in one IMAP session, and yield what could not be read."""
        with open_mailbox(config.login("imap")) as mailbox:
            for folder in mailbox.folders(config.mailbox.folders):
                try:
                    for batch in mailbox.open(folder).read(positions.get(folder.name), since):
                        for email in batch.emails:
                            self._add(email.raw, email.received, folder.spam, email.oversized)
                        positions[folder.name] = batch.position
                        if lost := batch.unfetched:
                            uid, received = batch.position.uid, lost.received
                            yield StoredFetchFailure(
                                folder=folder.name, uid=uid, received=received, error=lost.error, noticed=since
                            )
                except FolderError as error:
                    yield StoredFetchFailure(folder=folder.name, error=str(error), noticed=since)

    def _add(self, raw: bytes, received: datetime, spam: bool, oversized: bool, guessed: bool = False) -> None:
        """Save one email in the working folder and add it to the list."""
        (path := self._folder / f"{len(self.emails)}.eml").write_bytes(raw)
        headers = parse_headers(raw)
        sender, recipient = sender_address(headers.get("From", "")), sender_address(headers.get("To", ""))
        self.emails.append(PastEmail(received, path, spam, oversized, sender, recipient, guessed))

    def _leave_out_sent(self) -> None:
        """Drop the emails that the committee sent. An export may include them, and they carry other people's logs."""
        own = self.mailbox
        sent = {email for email in self.emails if own and email.sender == own != email.recipient}
        if sent:
            self.emails = [email for email in self.emails if email not in sent]
            self.remarks.append(Phrase("rehearsal.sent", count=len(sent), address=own))


def _is_near(time: datetime, calendar: Calendar) -> bool:
    """Return True if the time is within 90 days of the period from the contest's start to its closing."""
    return calendar.start - _MAX_TIME_FROM_CONTEST <= time <= calendar.closing + _MAX_TIME_FROM_CONTEST


def _received_time(email: SavedEmail, contests: Sequence[Rules]) -> datetime | None:
    """Return when a saved email was received, or None if that is unknown.

    A Date far from the contest is either from another year or from a wrong clock.
    It is ignored if the email holds a log of this contest.
    """

    def near(time: datetime | None) -> datetime | None:
        return time if time and any(_is_near(time, rules.calendar) for rules in contests) else None

    if email.has_server_time or near(email.received) or (email.received and not _holds_a_log(email, contests)):
        return email.received
    return near(email.file_time)


def _holds_a_log(email: SavedEmail, contests: Sequence[Rules]) -> bool:
    """Return True if the email has a log with a QSO inside the period of one of the contests."""
    files = parse_email(email.raw, oversized=len(email.raw) > limits.MAX_EMAIL_BYTES).files
    return any(
        qso.minute in rules.calendar.tour_by_minute
        for rules in contests
        for log in read_files(files, rules).logs
        for qso in log.qsos
    )


def _describe_unread(unread: StoredFetchFailure) -> Phrase:
    """Describe an email or folder that could not be read."""
    return Phrase("servers.unread.status", what=describe_unread(unread))


def _mailbox_error(error: MailError) -> RobotError:
    """Return the error that tells the organiser why the mailbox cannot be read."""
    return RobotError(Phrase("rehearsal.no_mailbox", why=Phrase(f"service.trouble.{error.kind}"), detail=error.detail))
