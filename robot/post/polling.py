"""From the mailbox to the store. A letter's bytes are committed before anything looks at them."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.imap import Batch, FolderError, Mailbox, Position, open_mailbox
from robot.mail.imap_folders import INBOX, Folder
from robot.office.office import Office
from robot.post.unread import report_unread
from robot.store.unread import FOLDER_LIST, Unread

LAST_GOOD_POLL = "last good poll"  # it read everything but what `store.unread` lists
POLL_ERROR = "poll error"
_FIRST_FAILURE = "first failed poll"
_PATIENCE = timedelta(hours=1)
_MOST_DROPS = 3  # in one poll's retries: providers lock an account that keeps logging in
log = logging.getLogger("logrobot")


def poll(office: Office) -> None:
    """Fetch what is new, passing by a letter or a folder that fails. Raises MailError unless all was read."""
    store, began = office.store, office.now()
    for key in (LAST_GOOD_POLL, _FIRST_FAILURE):
        if (moment := store.moment(key)) and moment > began:  # the clock was wrong then
            store.set_fact(key, "")
    try:
        with open_mailbox(office.config.login("imap")) as mailbox:
            _Poll(office, mailbox).run()
    except MailError as error:
        _record_failure(office, error)
        raise
    with store.transaction():
        if store.fact(POLL_ERROR):
            log.info("The mailbox can be read again")
            store.set_fact(POLL_ERROR, "")
        # The time at which it began: a letter that came while it ran may have been missed.
        store.set_fact(LAST_GOOD_POLL, began)
        report_unread(office)
    if unread := store.unread.all():
        raise MailError("protocol", unread[0].error)


def has_new_letters(office: Office) -> bool:
    """A fault is left for the next poll to meet and report."""
    since = office.reads_since()
    with suppress(MailError, FolderError), open_mailbox(office.config.login("imap")) as mailbox:
        for folder in mailbox.folders(office.config.mailbox.folders):
            stored = office.store.letters.position(office.config.account, folder.name, since)
            with suppress(FolderError):
                if mailbox.open(folder).new_uids(Position(*stored) if stored else None):
                    return True
    return False


class _Poll:
    def __init__(self, office: Office, mailbox: Mailbox) -> None:
        self.office = office
        self.store = office.store
        self.mailbox = mailbox
        self.account = office.config.account
        self.since = office.reads_since()
        self.earlier = office.store.unread.all()

    def run(self) -> None:
        """What failed before comes last, so that it cannot use up the poll's time."""
        folders = [INBOX]
        with self._passing_by(FOLDER_LIST):
            folders = self.mailbox.folders(self.office.config.mailbox.folders)
            self.store.unread.keep_only([folder.name for folder in folders])
        failed = {found.folder for found in self.earlier if not found.uid}
        sound = {}
        for folder in sorted(folders, key=lambda folder: folder.name in failed):
            with self._passing_by(folder.name):
                self._read(folder)
                sound[folder.name] = folder
        self._retry(sound)

    def _read(self, folder: Folder) -> None:
        stored = self.store.letters.position(self.account, folder.name, self.since)
        for batch in self.mailbox.open(folder).read(Position(*stored) if stored else None, self.since):
            with self.store.transaction():
                self._keep(folder, batch)
                position = batch.position
                self.store.letters.advance(self.account, folder.name, self.since, position.validity, position.uid)
            self.office.pulse()

    def _retry(self, folders: dict[str, Folder]) -> None:
        """As many as a few drops and one time-out allow; the least tried first, so that each gets its turn."""
        line = self.mailbox.line
        most_drops, ends = line.drops + _MOST_DROPS, time.monotonic() + line.timeout
        for unread in sorted(self.earlier, key=lambda found: found.attempts):
            if not (unread.uid and (folder := folders.get(unread.folder))):
                continue
            if line.drops >= most_drops or time.monotonic() > ends:
                return
            with self._passing_by(folder.name):
                opened = self.mailbox.open(folder)
                # Under another UIDVALIDITY the folder has just been read from its start.
                batch = opened.read_one(unread.uid, self.since) if opened.validity == unread.validity else None
                with self.store.transaction():
                    if batch:
                        self._keep(folder, batch)
                    if not (batch and batch.withheld):
                        self.store.unread.forget(unread)
            self.office.pulse()

    def _keep(self, folder: Folder, batch: Batch) -> None:
        add = self.store.letters.add
        new = sum(add(found.raw, found.received, folder.name, folder.spam, found.oversized) for found in batch.letters)
        if new:
            log.info("Fetched %d from %s", new, folder.name)
        if batch.withheld:
            self._note(folder.name, batch.withheld.error, batch.position, batch.withheld.received)

    @contextmanager
    def _passing_by(self, folder: str) -> Iterator[None]:
        try:
            yield
        except FolderError as error:
            self._note(folder, str(error), Position(0, 0))
            self.office.pulse()
        else:
            for unread in self.earlier:
                if unread.folder == folder and not unread.uid:
                    self.store.unread.forget(unread)

    def _note(self, folder: str, error: str, place: Position, received: datetime | None = None) -> None:
        if not any((found.folder, found.uid) == (folder, place.uid) for found in self.earlier):
            log.warning("Passing by %r%s: %r", folder or "LIST", f", UID {place.uid}" if place.uid else "", error)
        now = self.office.now()
        self.store.unread.note(
            Unread(folder=folder, validity=place.validity, uid=place.uid, received=received, error=error, noticed=now)
        )


def _record_failure(office: Office, error: MailError) -> None:
    store, now = office.store, office.now()
    problem = f"{error.trouble}: {error.detail}"
    if store.fact(POLL_ERROR) != problem:  # once, not every half minute
        log.error("The mailbox cannot be read (%s)", problem)
    with store.transaction():
        store.set_fact(POLL_ERROR, problem)
        since = store.moment(LAST_GOOD_POLL) or store.moment(_FIRST_FAILURE)
        if since is None:
            store.set_fact(_FIRST_FAILURE, now)
        elif now - since >= _PATIENCE:
            what = Phrase(
                "news.polling_fails", since=since, why=Phrase(f"service.trouble.{error.trouble}"), detail=error.detail
            )
            office.report(None, "trouble", what, urgent=True, once=f"poll {since} {(now - since).days}")
