"""Fetch new emails from the mailbox into the store. An email's bytes are committed before anything parses them."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.imap import FetchBatch, FolderError, FolderPosition, Mailbox, open_mailbox
from robot.mail.imap_folders import INBOX, Folder
from robot.service.app.core import App
from robot.service.delivery.unread import report_unread
from robot.service.store.fetch_failures import FOLDER_LIST, StoredFetchFailure

_ALERT_AFTER = timedelta(hours=1)
_MAX_DISCONNECTS = 3  # lost connections during one poll's retries; providers lock an account that keeps logging in
log = logging.getLogger("logrobot")


def poll(app: App) -> None:
    """Fetch new emails into the store, skipping any email or folder that cannot be read.

    Raises MailError if the server cannot be used or if anything remains unread.
    """
    store, started_at = app.store, app.now()
    # Forget the times that were recorded while the clock was ahead.
    if (store.state.last_good_poll or started_at) > started_at:
        store.state.last_good_poll = None
    if (store.state.first_failed_poll or started_at) > started_at:
        store.state.first_failed_poll = None
    try:
        with open_mailbox(app.config.login("imap")) as mailbox:
            _Poll(app, mailbox).run()
    except MailError as error:
        _record_failure(app, error)
        raise
    with store.transaction():
        if store.state.poll_error:
            log.info("The mailbox can be read again")
            store.state.poll_error = ""
        # Record the start time, because an email that arrived during the poll may have been missed.
        store.state.last_good_poll = started_at
        report_unread(app)
    if unread := store.unread.all():
        raise MailError("protocol", unread[0].error)


class _Poll:
    """One pass over the mailbox's folders."""

    def __init__(self, app: App, mailbox: Mailbox) -> None:
        self.app = app
        self.store = app.store
        self.mailbox = mailbox
        self.account = app.config.imap_account
        self.since = app.mail_cutoff()
        self.earlier_failures = app.store.unread.all()

    def run(self) -> None:
        """Read every folder, then retry the emails that could not be fetched before.

        Folders that failed before are read last, so that they cannot use up the poll's time.
        """
        folders = [INBOX]
        with self._skip_on_folder_error(FOLDER_LIST):
            folders = self.mailbox.folders(self.app.config.mailbox.folders)
            self.store.unread.keep_only([folder.name for folder in folders])
        failed_names = {failure.folder for failure in self.earlier_failures if not failure.uid}
        readable = {}
        for folder in sorted(folders, key=lambda folder: folder.name in failed_names):
            with self._skip_on_folder_error(folder.name):
                self._read_folder(folder)
                readable[folder.name] = folder
        self._retry_failed_emails(readable)

    def _read_folder(self, folder: Folder) -> None:
        """Store a folder's new emails, committing each batch together with the new position in the folder."""
        stored = self.store.emails.position(self.account, folder.name, self.since)
        for batch in self.mailbox.open(folder).read(FolderPosition(*stored) if stored else None, self.since):
            with self.store.transaction():
                self._store_batch(folder, batch)
                position = batch.position
                self.store.emails.save_position(self.account, folder.name, self.since, position.validity, position.uid)
            self.app.heartbeat()

    def _retry_failed_emails(self, folders: dict[str, Folder]) -> None:
        """Try again to fetch the emails that failed in earlier polls.

        Stop after a few lost connections or after one timeout period. Emails with the fewest attempts go first, so
        that each is tried eventually.
        """
        connection = self.mailbox.connection
        max_drops, deadline = connection.disconnect_count + _MAX_DISCONNECTS, time.monotonic() + connection.timeout
        for unread in sorted(self.earlier_failures, key=lambda failure: failure.attempts):
            if not (unread.uid and (folder := folders.get(unread.folder))):
                continue
            if connection.disconnect_count >= max_drops or time.monotonic() > deadline:
                return
            with self._skip_on_folder_error(folder.name):
                opened = self.mailbox.open(folder)
                # If UIDVALIDITY has changed, the folder has just been read again from its start.
                batch = opened.read_one(unread.uid, self.since) if opened.validity == unread.validity else None
                with self.store.transaction():
                    if batch:
                        self._store_batch(folder, batch)
                    if not (batch and batch.unfetched):
                        self.store.unread.remove(unread)
            self.app.heartbeat()

    def _store_batch(self, folder: Folder, batch: FetchBatch) -> None:
        """Store a batch's emails, and record the one that could not be fetched, if any."""
        new_count = sum(
            self.store.emails.add(email.raw, email.received, folder.name, folder.spam, email.oversized)
            for email in batch.emails
        )
        if new_count:
            log.info("Fetched %d from %s", new_count, folder.name)
        if batch.unfetched:
            self._record_unread(folder.name, batch.unfetched.error, batch.position, batch.unfetched.received)

    @contextmanager
    def _skip_on_folder_error(self, folder: str) -> Iterator[None]:
        """Record and suppress a FolderError in the block. If the block succeeds, clear the folder's earlier failure."""
        try:
            yield
        except FolderError as error:
            self._record_unread(folder, str(error), FolderPosition(0, 0))
            self.app.heartbeat()
        else:
            for unread in self.earlier_failures:
                if unread.folder == folder and not unread.uid:
                    self.store.unread.remove(unread)

    def _record_unread(
        self, folder: str, error: str, position: FolderPosition, received: datetime | None = None
    ) -> None:
        """Record that a folder (UID 0) or an email could not be read. Only the first failure is logged."""
        if not any((failure.folder, failure.uid) == (folder, position.uid) for failure in self.earlier_failures):
            log.warning("Skipping %r%s: %r", folder or "LIST", f", UID {position.uid}" if position.uid else "", error)
        now = self.app.now()
        self.store.unread.record(
            StoredFetchFailure(
                folder=folder, validity=position.validity, uid=position.uid, received=received, error=error, noticed=now
            )
        )


def _record_failure(app: App, error: MailError) -> None:
    """Record that a poll failed. Once polls have failed for an hour, alert the judges, once a day."""
    store, now = app.store, app.now()
    problem = f"{error.kind}: {error.detail}"
    if store.state.poll_error != problem:  # log each problem once, not at every poll
        log.error("The mailbox cannot be read (%s)", problem)
    with store.transaction():
        store.state.poll_error = problem
        since = store.state.last_good_poll or store.state.first_failed_poll
        if since is None:
            store.state.first_failed_poll = now
        elif now - since >= _ALERT_AFTER:
            message = Phrase(
                "news.polling_fails", since=since, why=Phrase(f"service.trouble.{error.kind}"), detail=error.detail
            )
            app.report(None, "trouble", message, urgent=True, once=f"poll {since} {(now - since).days}")
