"""Read a mailbox over IMAP. Nothing in it is changed, because people read the same mailbox."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from typing import Any, TypeVar

from msgspec import Struct

from robot.files import limits
from robot.files.grouping import group_by_size
from robot.mail.account import Credentials
from robot.mail.imap_connection import CommandError, ImapConnection
from robot.mail.imap_folders import Folder, folders_to_read

T = TypeVar("T")
_MAX_UIDS_PER_FETCH = 200
_MAX_BYTES_PER_FETCH = 4 * limits.MEGABYTE


class FolderError(Exception):
    """A folder cannot be listed, opened or searched. Other folders may still work."""


class FolderPosition(Struct, frozen=True):
    """The last UID that has been read in a folder. A UID is valid only with the same UIDVALIDITY."""

    validity: int
    uid: int


class FetchedEmail(Struct, frozen=True):
    """An email downloaded from the server, with the time at which the server received it."""

    raw: bytes  # only the headers if the email is oversized
    received: datetime
    oversized: bool


class UnfetchedEmail(Struct, frozen=True):
    """An email that the server lists but fails to return."""

    received: datetime | None
    error: str


class FetchBatch(Struct, frozen=True):
    """The emails fetched up to a position in a folder. If one could not be fetched, it is the one at that position."""

    position: FolderPosition
    emails: Sequence[FetchedEmail] = ()
    unfetched: UnfetchedEmail | None = None


@contextmanager
def open_mailbox(login: Credentials) -> Iterator["Mailbox"]:
    """Provide a `Mailbox` for one IMAP session, and log out afterwards.

    Any operation on it raises MailError if the server cannot be used or the session has run out of time.
    """
    with closing(ImapConnection(login)) as connection:
        yield Mailbox(connection)
        connection.log_out()


class Mailbox:
    """A read-only IMAP mailbox."""

    def __init__(self, connection: ImapConnection) -> None:
        self.connection = connection

    def folders(self, extra: Sequence[str] = ()) -> list[Folder]:
        """Return the folders to read: spam, the inbox with its subfolders, and those named in `extra`."""
        try:
            return folders_to_read(self.connection.run_command(lambda client: client.list_folders()), extra)
        except CommandError as error:
            raise FolderError(str(error)) from None

    def open(self, folder: Folder) -> "OpenFolder":
        """Select a folder for reading. The result is usable only until another folder is opened."""
        return OpenFolder(self.connection, folder)


class OpenFolder:
    """The folder that is currently selected, read-only, on an IMAP connection."""

    def __init__(self, connection: ImapConnection, folder: Folder) -> None:
        self._connection = connection
        self._folder = folder
        self.validity, self._email_count, self._next_uid = self._select()

    def new_uids(self, after: FolderPosition | None) -> list[int]:
        """Return the sorted UIDs after a position, or all UIDs if the position is None or no longer valid."""
        last = after.uid if after and after.validity == self.validity else 0
        if self._next_uid and self._next_uid <= last:  # UIDs never decrease, so the folder has been rebuilt
            last = 0
        if not self._email_count or self._next_uid == last + 1:
            return []
        try:
            # Search by UID, because mail.ru rejects SEARCH by date. `n:*` returns the last email even if its UID is
            # less than n.
            return sorted(uid for uid in self._search(f"{last + 1}:*") if uid > last)
        except CommandError as error:
            raise FolderError(str(error)) from None

    def read(self, after: FolderPosition | None, since: datetime) -> Iterator[FetchBatch]:
        """Yield batches of the emails after a position, skipping those received before `since`.

        One command fetches many emails. If it fails, they are fetched one at a time to find the one that fails.
        """
        new_uids = self.new_uids(after)
        for start in range(0, len(new_uids), _MAX_UIDS_PER_FETCH):
            uids, listed = new_uids[start : start + _MAX_UIDS_PER_FETCH], {}
            with suppress(CommandError):
                listed = self._fetch(uids, "INTERNALDATE RFC822.SIZE")
            old = {
                uid for uid, attributes in listed.items() if (received := _received_at(attributes)) and received < since
            }
            wanted = {
                uid: attributes for uid, attributes in listed.items() if _received_at(attributes) and uid not in old
            }
            sizes = {uid: _size(wanted.get(uid, {})) for uid in uids}
            for group in group_by_size(uids, sizes.__getitem__, _MAX_BYTES_PER_FETCH):
                emails = {}
                with suppress(CommandError):
                    emails = self._download({uid: wanted[uid] for uid in group if uid in wanted})
                if all(uid in emails or uid in old for uid in group):
                    yield FetchBatch(FolderPosition(self.validity, group[-1]), list(emails.values()))
                    continue
                for uid in group:
                    if uid in emails:
                        yield FetchBatch(FolderPosition(self.validity, uid), [emails[uid]])
                    elif uid not in old:
                        yield self.read_one(uid, since)

    def read_one(self, uid: int, since: datetime) -> FetchBatch:
        """Fetch one email by UID. The batch is empty if the email is older than `since`, deleted or moved."""
        position, received = FolderPosition(self.validity, uid), None
        try:
            if not self._email_count or uid not in self._search(str(uid)):
                return FetchBatch(position)
            # Fetch the date separately from the size. To report the size, Dovecot opens the email's file, which may be
            # unreadable.
            attributes = self._fetch([uid], "INTERNALDATE").get(uid, {})
            received = _received_at(attributes)
            if received and received < since:
                return FetchBatch(position)
            attributes |= self._fetch([uid], "RFC822.SIZE").get(uid, {})
            if email := self._download({uid: attributes}).get(uid):
                return FetchBatch(position, [email])
            return FetchBatch(
                position, unfetched=UnfetchedEmail(received, "empty BODY[]" if received else "no INTERNALDATE")
            )
        except CommandError as error:
            return FetchBatch(position, unfetched=UnfetchedEmail(received, str(error)))

    def _download(self, listed: dict[int, dict[bytes, Any]]) -> dict[int, FetchedEmail]:
        """Download the listed emails and return them by UID. Only the headers of an oversized email are fetched."""
        large = [uid for uid, attributes in listed.items() if _size(attributes) > limits.MAX_EMAIL_BYTES]
        small = [uid for uid in listed if uid not in large]
        responses = self._fetch(small, "BODY.PEEK[]", sum(_size(listed[uid]) for uid in small))
        responses |= self._fetch(large, f"BODY.PEEK[HEADER]<0.{limits.MAX_HEADER_BYTES}>")
        return {
            uid: FetchedEmail(body, received, uid in large)
            for uid, attributes in listed.items()
            for key, body in responses.get(uid, {}).items()
            if key.startswith(b"BODY[") and body and isinstance(body, bytes) and (received := _received_at(attributes))
        }

    def _search(self, uids: str) -> list[int]:
        """Return the UIDs that exist in an IMAP UID set such as `5:*`."""
        return self._run_command(lambda client: list(client.search(["UID", uids])))

    def _fetch(self, uids: list[int], items: str, size: int = 0) -> dict[int, dict[bytes, Any]]:
        """Run FETCH and return the requested items by UID. `size`, the expected bytes, extends the timeout."""
        return self._run_command(lambda client: dict(client.fetch(uids, items.split())), size) if uids else {}

    def _run_command(self, command: Callable[[Any], T], size: int = 0) -> T:
        """Run an IMAP command in this folder. If the connection was lost, select the folder again first."""
        if not self._connection.is_open and self._select()[0] != self.validity:
            raise FolderError("UIDVALIDITY changed")
        return self._connection.run_command(command, size)

    def _select(self) -> tuple[int, int, int]:
        """Select the folder read-only, and return its UIDVALIDITY, its number of emails and its UIDNEXT."""

        def select(client: Any) -> tuple[int, int, int]:
            attributes = client.select_folder(self._folder.raw_name, readonly=True)
            return (
                int(attributes[b"UIDVALIDITY"]),
                int(attributes.get(b"EXISTS", 1)),
                int(attributes.get(b"UIDNEXT", 0)),
            )

        try:
            return self._connection.run_command(select)
        except CommandError as error:
            raise FolderError(str(error)) from None


def _received_at(attributes: dict[bytes, Any]) -> datetime | None:
    """Return the INTERNALDATE of a FETCH response in UTC, or None if it is missing or invalid."""
    with suppress(OverflowError):
        if isinstance(moment := attributes.get(b"INTERNALDATE"), datetime):
            return moment.astimezone(UTC)
    return None


def _size(attributes: dict[bytes, Any]) -> int:
    """Return the RFC822.SIZE of a FETCH response, or 0 if it is missing."""
    return size if isinstance(size := attributes.get(b"RFC822.SIZE"), int) else 0
